"""A limit in %, for readings with a unit of their own: a share of each contact's first reading."""

from dataclasses import replace

import numpy as np

from pinlife._errors import InputError
from pinlife._types import Floats
from pinlife._units import Quantity, dimension
from pinlife._wording import amount
from pinlife.document.common import WarningEntry, warning
from pinlife.tables.readers.drift import DriftReadings
from pinlife.tables.readers.readings import in_limit_unit

_NEAR_WHOLE = 15.0  # first readings this near to 100 are percentages already


def in_terms_of(
    readings: DriftReadings, limits: list[Quantity], measure: str, fails: str
) -> tuple[DriftReadings, list[WarningEntry]]:
    """The readings in the terms of the limits, and any doubt about what those mean."""
    if _is_share(readings, limits[0]):
        return _as_shares(readings, limits, measure, fails)
    return in_limit_unit(readings, limits[0]), []


def _is_share(readings: DriftReadings, limit: Quantity) -> bool:
    """Readings without a unit are in % themselves, unless their first values speak against it."""
    if limit.unit != "%":
        return False
    if readings.unit is not None:
        return dimension(readings.unit) != dimension("%")
    first = readings.lower[readings.time == 0]
    if readings.changes or not first.size or (first <= 0).any():
        return False
    if abs(np.median(first) - 100) <= _NEAR_WHOLE:
        return False
    raise InputError(
        f"{readings.source}: the readings have no unit and start near {np.median(first):.3g}, so "
        f"the limit {limit} may be a share of the first reading. If it is, put the readings' unit "
        "in their header, as in 'force (N)'. If they are percentages, head them 'value (%)'."
    )


def _as_shares(
    readings: DriftReadings, limits: list[Quantity], measure: str, fails: str
) -> tuple[DriftReadings, list[WarningEntry]]:
    doubts = [doubt for limit in limits for doubt in _check(limit.value, measure, fails)]
    first = _first_readings(readings, limits[0])
    note = (
        f"The readings are taken in % of each contact's first, which is from {first.min():.6g} "
        f"to {first.max():.6g} {readings.unit}."
    )
    lower, upper = (100 * (e / first[readings.contact]) for e in (readings.lower, readings.upper))
    shares = replace(readings, lower=lower, upper=upper, unit="%", share_of_first=True)
    return replace(shares, notes=(*readings.notes, note)), doubts[:1]


def _check(limit: float, measure: str, fails: str) -> list[WarningEntry]:
    if measure == "change":
        return []
    if fails == "above" and limit <= 100:
        raise InputError(
            f"Every contact starts above {limit:g} % of its first reading. If it fails on falling "
            "to that, add `--fails below`. If on rising by that much, add `--measure change`."
        )
    if fails == "below" and not 0 < limit < 100:
        raise InputError(
            f"A reading cannot fall to {limit:g} % of its first. Give the share that must remain, "
            "as in `--limit 70%`, or the loss, as in `--limit -30% --measure change`."
        )
    if fails == "below" and limit < 50:
        message = (
            f"A contact fails here when only {limit:g} % of its first reading remains. If a loss "
            f"of {limit:g} % is meant, give --limit {100 - limit:g}%."
        )
        return [warning("share_remaining", message)]
    return []


def _first_readings(readings: DriftReadings, limit: Quantity) -> Floats:
    rows = np.flatnonzero(np.diff(readings.contact, prepend=-1))
    first, unit = readings.lower[rows], readings.unit
    start = f"{readings.source}: the limit {limit} is a share of each unit's first reading, but"
    if readings.changes:
        raise InputError(f"{start} the values are changes. Give the limit in {unit}.")
    if len(rows) == len(readings.contact):
        unaged = first[(readings.time == 0) & np.isfinite(first)]
        hint = ""
        if unaged.size:
            value = amount(float(unaged.mean()) * limit.value / 100, unit)
            hint = f" That share of the unaged units' mean is {value}."
        raise InputError(f"{start} each is read once. Give `--limit` in {unit}.{hint}")
    for bad, fault in (
        (readings.time[rows] > 0, "has none at time 0. Add it, or take its rows out"),
        ((first != readings.upper[rows]) | np.isinf(first), "has no exact one. Correct it"),
        (first <= 0, "starts at zero or below. Correct it"),
    ):
        if bad.any():
            name = readings.names[int(bad.argmax())]
            raise InputError(f"{start} {name} {fault}, or give the limit in {unit}.")
    return first
