"""The steps of an assessment in order, and the document that they fill."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from pinlife._errors import FitError, prefixed, with_flags
from pinlife.analyses.assess import (
    alternatives,
    checks,
    connector,
    diagnostics,
    pass_fail,
    plot_data,
    stage_table,
    warnings,
)
from pinlife.analyses.assess.connector import AssessChoice
from pinlife.analyses.assess.groups import ContactGroup, split
from pinlife.analyses.assess.measure import Ends, History, Measure
from pinlife.analyses.assess.spec import AssessSpec
from pinlife.analyses.sections.assumptions import INTRINSIC
from pinlife.analyses.sections.claim import check_entry, settle
from pinlife.analyses.sections.groups import one_or_by_name
from pinlife.analyses.sections.warnings import doubtful_maxima
from pinlife.document.assess import (
    AssessFields,
    AssessFindings,
    AssessInput,
    AssessModel,
    WorstValue,
)
from pinlife.document.common import LimitRequirement, WarningEntry, warning
from pinlife.document.plot_data import Paper
from pinlife.plugin._base import Plugin
from pinlife.tables.readers.readings import Readings


@dataclass(frozen=True)
class _Answer:
    """`overruled` says that the count of failures, and not the model, gave the verdict."""

    findings: AssessFindings
    overruled: bool
    warnings: Sequence[WarningEntry]
    assumptions: Sequence[str] = ()
    papers: Sequence[Paper] = ()


def from_count(tested: int, failed: int, spec: AssessSpec) -> AssessFields:
    """The document of a pass/fail test."""
    count = pass_fail.Count(tested, failed)
    fields: AssessFields = {
        "requirement": _requirement(spec, []),
        "unit": None,
        "measure": None,
        **pass_fail.answer(count, spec),
        "distribution_free": pass_fail.describe(count, spec),
        "alternatives": [],
        "effects": [],
        "warnings": [],
        "assumptions": [INTRINSIC, warnings.END_OF_LIFE],
        "input": None,
        "data": [],
    }
    settle(fields, [check_entry("model", fields)], spec.side)
    return fields


def from_readings(
    readings: Readings,
    measure: Measure,
    stated: list[int | None],
    chosen: AssessChoice,
    constants: Mapping[str, float],
    spec: AssessSpec,
) -> tuple[AssessFields, list[Plugin]]:
    """The document of a test with readings, and the plugins that it used."""
    history = History(readings, measure, spec)
    contacts, measured = history.judged(), history.ends
    groups = split(readings, contacts, spec, stated)
    with prefixed(f"{readings.source}: "):
        count = pass_fail.count_failures(groups, chosen.rule, spec, len(readings.connector.names))
        answer = _answer(groups, chosen, constants, count, spec)

    further = checks.Checked()
    if answer.findings["model"] or answer.findings["groups"]:
        further = checks.run(history, groups, stated, chosen, spec)
    claimed = [check_entry("model", answer.findings), *further.checks]
    by_stage = stage_table.describe(history, stated, chosen, spec, further.stage_fits)
    effects = diagnostics.effects(groups, readings, spec)
    has_effects = any(effect["significant"] for effect in effects)
    others = alternatives.refit(chosen, groups, spec)
    entries = [alternatives.describe(other, spec, has_effects=has_effects) for other in others]
    for entry in entries:
        entry["verdict"] = pass_fail.overrule(entry["verdict"], count, spec)

    tolerance = pass_fail.tolerance_bound(groups, count, spec)
    free = pass_fail.describe(count, spec, tolerance=tolerance, overrules=answer.overruled)
    fields: AssessFields = {
        "requirement": _requirement(spec, groups),
        "unit": readings.unit,
        "measure": measure.kind,
        **answer.findings,
        "distribution_free": free if spec.limits else {**free, "bound": None},
        "alternatives": entries,
        "effects": effects,
        "warnings": [
            *warnings.about_readings(readings, contacts, groups),
            *further.warnings,
            *answer.warnings,
            *warnings.about_effects(effects, chosen.rule.pooled),
            *warnings.about_alternatives(entries, claimed, chosen.method),
            *stage_table.doubts(by_stage, groups, claimed, spec),
        ],
        "assumptions": [
            *further.assumptions,
            *answer.assumptions,
            *readings.assumptions,
            INTRINSIC,
            warnings.END_OF_LIFE,
        ],
        "input": _input(history, spec),
        "data": plot_data.describe(
            readings, groups, measure, measured, answer.papers, high_fails=spec.high_fails
        ),
        "by_stage": by_stage,
        "tails": further.tails,
    }
    settle(fields, claimed, spec.side)
    choices = (chosen, *(other.choice for other in others))
    return fields, [plugin for choice in choices for plugin in (choice.rule, *choice.distributions)]


def _answer(
    groups: Sequence[ContactGroup],
    chosen: AssessChoice,
    constants: Mapping[str, float],
    count: pass_fail.Count,
    spec: AssessSpec,
) -> _Answer:
    """The chosen model's answer; or the count's, where failures leave too little to fit."""
    try:
        model = connector.fit_model(groups, chosen, spec)
        answers = connector.answers(model.parts, spec, chosen.method)
    except FitError as error:
        censored = any((group.worst.lower != group.worst.upper).any() for group in groups)
        if not (censored and spec.limits and count.rejects(spec)):
            raise
        note = warning("no_fit", f"No distribution could be fitted. {with_flags(error)}")
        return _Answer({**pass_fail.answer(count, spec), "verdict": "not_met"}, True, [note])

    entries: list[AssessModel] = [
        {
            **connector.describe(group, fit, chosen.rule),
            "constants": dict(constants),
            "goodness_of_fit": diagnostics.goodness_of_fit(fit, spec.simulation.seed),
        }
        for group, fit in zip(groups, model.fits, strict=True)
    ]
    verdict = answers["verdict"]
    stands = pass_fail.overrule(verdict, count, spec)
    found = [*doubtful_maxima(*model.fits), *warnings.about_model(model, entries, spec)]
    if verdict and stands and stands != verdict:
        found.insert(0, warnings.about_count(count, spec, verdict, stands))
    one, by_name = one_or_by_name(groups, entries)
    return _Answer(
        {"model": one, "groups": by_name, **answers, "verdict": stands},
        stands != verdict,
        found,
        warnings.assumptions(model),
        plot_data.papers(model, spec, chosen.method),
    )


def _requirement(spec: AssessSpec, groups: Sequence[ContactGroup]) -> LimitRequirement:
    by_group = dict(zip((str(group.name) for group in groups), spec.limits, strict=False))
    return {"limit": spec.shared_limit if spec.has_quantile else by_group, **spec.required()}


def _input(history: History, spec: AssessSpec) -> AssessInput:
    readings, measure, measured = history.readings, history.measure, history.ends
    contact, contacts = history.contact, history.count
    connectors = len(readings.connector.names)
    stages = list(readings.stage.names) if readings.stage else []
    return {
        "source": readings.source,
        "readings": readings.lower.size,
        "stages": stages,
        "baseline": None if measure.baseline is None else stages[measure.baseline],
        "stage": stages[measure.stage] if stages else None,
        "over_all": measure.over_all,
        "notes": list(readings.notes),
        "connectors": connectors,
        "contacts": contacts if readings.position or contacts > connectors else None,
        "open": len(np.unique(contact[readings.open])),
        "worst": _worst(readings, measure, measured, spec.high_fails),
    }


def _worst(readings: Readings, measure: Measure, ends: Ends, high_fails: bool) -> WorstValue | None:
    near, far = ends if high_fails else (-ends[1], -ends[0])
    known = np.isfinite(near) & ~readings.open
    if readings.stage and measure.baseline is not None:
        known &= readings.stage.codes > measure.baseline
    if not known.any():
        return None
    at = int(np.where(known, near, -np.inf).argmax())
    value = float(near[at] if high_fails else -near[at])
    return {"value": value + 0.0, "censored": bool(far[at] > near[at])}
