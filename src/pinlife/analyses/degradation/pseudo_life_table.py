"""Each contact's path and pseudo life, as the result and the CSV file hold them."""

from collections.abc import Sequence
from typing import Any, cast

import numpy as np

from pinlife._types import Floats
from pinlife.analyses.degradation.groups import DriftGroup, GroupContacts
from pinlife.analyses.degradation.spec import DegradationSpec
from pinlife.document.degradation import PathSummary, PseudoLife, Range
from pinlife.tables.cells.labels import Labels


def entries(spec: DegradationSpec, groups: Sequence[DriftGroup]) -> list[PseudoLife]:
    """The document's `pseudo_lives`: a flat entry for each contact, group by group."""
    found = []
    for group in groups:
        columns = _columns(spec, group)
        found += [
            dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)
        ]
    return cast("list[PseudoLife]", found)  # built by columns, for speed


def life_columns(
    spec: DegradationSpec, group: GroupContacts, lower: Floats, upper: Floats
) -> dict[str, list[Any]]:
    """Which contact each is, and its life, from the ends of that life's interval."""
    readings = spec.readings

    def names(labels: Labels | None) -> list[str | None]:
        if labels is None:
            return [None] * len(group.members)
        return [labels.names[code] for code in labels.codes[group.members].tolist()]

    return {
        "contact": list(group.drift.names),
        "connector": names(readings.connector),
        "position": names(readings.position),
        "group": names(readings.group),
        **{name: values[group.members].tolist() for name, values in readings.stress.items()},
        "life": lower.tolist(),
        "status": _status(lower, upper),
        "failed_by": numbers(np.where(lower < upper, upper, np.nan)),
        "last_reading": _last_reading(group).tolist(),
    }


def _columns(spec: DegradationSpec, group: DriftGroup) -> dict[str, list[Any]]:
    paths, screened = group.paths(spec.exponent), group.found.screened
    other = group.paths("own" if spec.exponent == "shared" else "shared")
    none = [None] * len(paths.lower)
    return {
        **life_columns(spec, group, paths.lower, paths.upper),
        "r0": numbers(paths.r0),
        "alpha": numbers(paths.alpha),
        "exponent": numbers(np.where(np.isfinite(paths.alpha), paths.exponent, np.nan)),
        "rms": numbers(paths.rms),
        "fitted_on": np.where(paths.on_logs, "logarithms", "readings").tolist(),
        "readings": screened.traces.count.astype(int).tolist(),
        "set_aside": screened.set_aside.astype(int).tolist(),
        "other_life": none if other is paths else other.lower.tolist(),
        "other_status": none if other is paths else _status(other.lower, other.upper),
    }


def numbers(values: Floats) -> list[float | None]:
    found: list[float | None] = np.where(np.isfinite(values), values.astype(object), None).tolist()  # type: ignore[call-overload]
    return found


def _status(lower: Floats, upper: Floats) -> list[str]:
    kinds = [lower == upper, np.isinf(upper)]
    found: list[str] = np.select(kinds, ["fitted", "censored"], "between").tolist()
    return found


def _last_reading(group: GroupContacts) -> Floats:
    last = np.zeros(len(group.members))
    np.maximum.at(last, group.drift.contact, group.drift.time)
    return last


def summary(spec: DegradationSpec, group: DriftGroup) -> PathSummary:
    """A group's paths in brief, and how far its fitted lives lie beyond the readings."""
    paths, screened, shared = group.paths(spec.exponent), group.found.screened, group.found.shared
    fitted, censored = paths.lower == paths.upper, np.isinf(paths.upper)
    ratio = (paths.lower / _last_reading(group))[fitted]
    common = np.empty(0) if shared is None else shared.exponent[np.unique(screened.pool, True)[1]]
    return {
        "fitted": int(fitted.sum()),
        "censored": int(censored.sum()),
        "between": int((~fitted & ~censored).sum()),
        "beyond_test": int((ratio > 1).sum()),
        "life_over_test": _range(ratio),
        "r0_from": screened.origin_from,
        "own_exponent": _range(group.found.own.exponent[fitted]),
        "shared_exponents": numbers(common),
        "rms": _range(paths.rms),
        "on_logarithms": int(paths.on_logs.sum()),
        "noise": group.found.noise,
        "set_aside": int(screened.set_aside.sum()),
    }


def _range(values: Floats) -> Range | None:
    values = values[np.isfinite(values)]
    if not values.size:
        return None
    return {"lowest": values.min(), "median": float(np.median(values)), "highest": values.max()}
