"""From a group's readings to the steps of a process, and the contacts that fail abruptly."""

from dataclasses import dataclass

import numpy as np

from pinlife._errors import FitError, InputError
from pinlife._types import Flags, Floats
from pinlife.analyses.degradation.abrupt import sudden_times
from pinlife.analyses.degradation.processes.group import ProcessGroup
from pinlife.inference.degradation.screening import first_time, last_time, screen
from pinlife.inference.processes.increments import Increments

_JUMP = 5.0  # times the step that nine in ten at its level stay below


@dataclass(frozen=True, eq=False)
class Stepped:
    """`steps` are those of the contacts `used`. The other arrays go by contact of the group."""

    steps: Increments
    used: Flags
    origin: Floats
    origin_from: str
    last: Floats  # the time of the last reading that is fitted
    failed_by: Floats  # the reading that found it open or jumped; else infinite
    sudden: Flags  # of those, the ones whose drift was far from due, or is not among the steps
    inexact: Flags


def stepped(group: ProcessGroup) -> Stepped:
    spec, drift = group.spec, group.drift
    sign, count = 1.0 if spec.fails == "above" else -1.0, len(drift.names)
    with np.errstate(all="ignore"):
        found = screen(drift, spec.path, group.limit, spec.measure == "change", spec.fails)
    contact, time = drift.contact, drift.time
    near, far = (drift.lower, drift.upper) if sign > 0 else (-drift.upper, -drift.lower)
    value = np.where(np.isfinite(near), near, far)
    inexact = np.bincount(contact, (far > near) & (time < found.crossed[contact]), count) > 0
    lost = np.isinf(value) | ((far > near) & (time >= found.crossed[contact]))
    if found.origin_from == "zero":
        first = np.flatnonzero(np.diff(contact, prepend=-1))
        contact, lost = np.insert(contact, first, contact[first]), np.insert(lost, first, False)
        time, value = np.insert(time, first, 0.0), np.insert(value, first, 0.0)
    first = np.flatnonzero(np.diff(contact, prepend=-1))
    if spec.measure == "change" and (late := time[first] > 0).any():
        raise InputError(
            f"{drift.names[int(late.argmax())]} has no reading at time 0, from which its change "
            "would count. Add it, or use `--method pseudo_life`, which fits the start."
        )
    margin = found.distance(value[first])
    if (margin <= 0).any():
        raise InputError(
            f"{drift.names[int(margin.argmin())]} starts at or past the limit. Check the limit, "
            "`--fails` and `--measure`."
        )

    rise = np.diff(np.where(lost, 0.0, value), prepend=0.0)
    plain = ~lost & (np.diff(contact, prepend=-1) == 0)
    jumped = plain & (time == found.crossed[contact]) & (rise > margin[contact] / 2)
    sudden = sudden_times(spec, group, found)
    jumped &= np.isfinite(sudden[1])[contact]
    for level in np.unique(drift.level[contact[jumped]]):
        here = drift.level[contact] == level
        jumped &= ~here | (
            rise > _JUMP * np.quantile(np.abs(rise[plain & here]), 0.9, method="lower")
        )
    ended = first_time(contact, time, lost | jumped, count)
    kept = time < ended[contact]
    failed_by = np.where(ended <= found.crossed, ended, np.inf)
    used = np.bincount(contact, kept, count) > 1
    if (short := ~used & np.isinf(failed_by)).any():
        raise InputError(
            f"{drift.names[int(short.argmax())]} has one reading, and a process needs two. Add "
            "readings, or take its rows out."
        )
    last = last_time(contact[kept], time[kept], count)
    kept &= used[contact]
    unit = (np.cumsum(used) - 1)[contact[kept]]
    steps = Increments.between(unit, time[kept], value[kept], drift.level[used], margin[used])
    _require_drift(steps, spec.fails)
    ends = last, failed_by, np.isfinite(failed_by) & (np.isfinite(sudden[1]) | ~used)
    return Stepped(steps, used, sign * value[first], found.origin_from, *ends, inexact)


def _require_drift(steps: Increments, fails: str) -> None:
    if len(steps.level) < 3 or len(steps.rise) < len(steps.level) + 3:
        raise FitError(
            "A process needs three or more contacts, each read at the start and at least twice "
            "more, to tell chance from differences between them. With two contacts, try "
            "`--method pseudo_life`. One reading after ageing is judged by 'pinlife assess'."
        )
    if steps.rise.sum() <= 0:
        raise FitError(
            f"The readings do not head for the limit. If they move the other way, "
            f"`--fails {fails}` is wrong. If they stay level, judge them with 'pinlife assess'."
        )
