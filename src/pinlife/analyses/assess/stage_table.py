"""The table of a lab report: the values at each stage, the failures, and that stage's own bound."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pinlife._errors import FitError, InputError, with_flags
from pinlife._types import Codes
from pinlife._wording import some
from pinlife.analyses.assess import connector
from pinlife.analyses.assess.connector import AssessChoice
from pinlife.analyses.assess.groups import ContactGroup, group_of
from pinlife.analyses.assess.measure import Contacts, History
from pinlife.analyses.assess.spec import AssessSpec
from pinlife.analyses.sections.warnings import Warnings
from pinlife.document.assess import GroupFit, StageRow, StageTable
from pinlife.document.claim import CheckEntry
from pinlife.document.common import warning

_MOST_STAGES = 40


def describe(
    history: History,
    stated: list[int | None],
    chosen: AssessChoice,
    spec: AssessSpec,
    worst: list[GroupFit],
) -> StageTable | None:
    """Every stage that the limit applies to, also after the judged one. None without stages."""
    readings = history.readings
    if readings.stage is None or len(readings.stage.names) < 2:
        return None
    stages = range(history.measure.stages.start, len(readings.stage.names))
    rows: list[list[StageRow]] = [[] for _ in stated]
    for stage in _worst_stages(history, stages):
        there, contacts = history.readings_at(stage), history.at(stage)
        for index, of_group in enumerate(rows):
            own, group = there, None
            if readings.group and len(stated) > 1:
                own, group = (
                    there[readings.group.codes[there] == index],
                    readings.group.names[index],
                )
            row = _summary(history, own, readings.stage.names[stage], group, bool(spec.limits))
            try:
                row["bound"] = _bound(history, contacts, index, stated, chosen, spec)
            except (FitError, InputError) as error:
                row["error"] = with_flags(error)
            of_group.append(row)
    return {
        "rows": [row for of_group in rows for row in of_group],
        "truncated": len(stages) > _MOST_STAGES,
        "worst": worst,
    }


def doubts(
    table: StageTable | None,
    groups: Sequence[ContactGroup],
    checks: Sequence[CheckEntry],
    spec: AssessSpec,
) -> Warnings:
    """A stage whose own bound is past the limit, though the worst of all stages is within it."""
    limits = {group.name: group.limit for group in groups}
    if table is None or any(check["verdict"] != "met" for check in checks):
        return
    past = {
        f"'{row['stage']}'": None
        for row in table["rows"]
        if (limit := limits[row["group"]]) is not None
        and row["bound"] is not None
        and not spec.within(row["bound"], limit)
    }
    if past and any(check["check"] == "stages" for check in checks):
        yield warning(
            "stage_sensitive",
            f"Judged alone, {some(list(past))} would not show the requirement, since its values "
            "are fewer or scatter more. The claim includes them, through each contact's worst.",
        )


def _worst_stages(history: History, stages: range) -> list[int]:
    """All, in order; or of too many, those with an open contact or the worst values."""
    if len(stages) <= _MOST_STAGES:
        return list(stages)
    near = history.ends[0] if history.high_fails else -history.ends[1]
    near = np.where(history.readings.open, np.inf, near)
    worst = [np.fmax.reduce(near[history.readings_at(s)], initial=-np.inf) for s in stages]
    return sorted(stages[at] for at in np.argsort(worst, kind="stable")[-_MOST_STAGES:])


def _summary(
    history: History, own: Codes, stage: str, group: str | None, limited: bool
) -> StageRow:
    lower, upper = history.ends[0][own], history.ends[1][own]
    read, opened = ~np.isnan(lower), int(np.count_nonzero(history.readings.open[own]))
    values = np.where(np.isfinite(lower), lower, upper)[read] + 0.0
    return {
        "stage": stage,
        "group": group,
        "contacts": values.size + opened,
        "least": float(values.min()) if values.size else None,
        "mean": float(values.mean()) if values.size else None,
        "largest": float(values.max()) if values.size else None,
        "censored": int(np.count_nonzero(lower[read] != upper[read])),
        "past": int(np.count_nonzero(history.past[own])) - opened if limited else None,
        "open": opened,
        "bound": None,
        "error": None,
    }


def _bound(
    history: History,
    contacts: Contacts,
    index: int,
    stated: list[int | None],
    chosen: AssessChoice,
    spec: AssessSpec,
) -> float | None:
    group = group_of(history.readings, contacts, spec, index, stated)
    alone = replace(chosen, distributions=[chosen.distributions[index]])
    model = connector.fit_model([group], alone, spec)
    return connector.quantile(model.parts, spec, chosen.method)["bound"]
