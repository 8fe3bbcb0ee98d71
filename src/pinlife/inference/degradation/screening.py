"""One contact group's readings over time, checked, and cut off where a contact failed abruptly."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pinlife._errors import InputError
from pinlife._types import Codes, Flags, Floats
from pinlife.inference.degradation.path_fits import ExponentSearch, Traces, time_to
from pinlife.inference.numerics.small_arrays import dense
from pinlife.plugin import Path

_LEAST_GROWTH = 0.1  # in log value against log time; below it, values are mostly an offset
_CLEAR_GROWTH = 0.4  # above it, there is no room for much of an offset
JUMP = 2.0  # the factor by which a jump exceeds the path


@dataclass(frozen=True)
class Drift:
    """Readings in any order, none missing, at most one for each contact and time.

    `lower` and `upper` are equal for an exact reading; an open circuit has both at infinity.
    """

    contact: Codes
    time: Floats
    lower: Floats
    upper: Floats
    names: Sequence[str]  # by contact, for messages
    level: Codes  # by contact: which temperature it was at


@dataclass(frozen=True)
class Screened:
    """The readings that are left to fit, and what screening found. Arrays are by contact."""

    traces: Traces
    origin_from: str  # "reading", "zero" or "fitted"
    limit: float  # signed like the traces
    on_change: bool
    search: ExponentSearch
    pool: Codes  # contacts that may share an exponent
    exponent: Floats  # a first estimate of it
    last: Floats  # the time of the last reading; for an abrupt failure, of the last good one
    failed_by: Floats  # the reading that found an abrupt failure; else infinite
    sudden: Flags  # an abrupt failure that came long before the drift would have got there
    crossed: Floats  # the first reading past the limit; else infinite
    inexact: Flags  # has a reading such as <0.1, which is taken at that value
    set_aside: Floats  # readings that the fit leaves out, after a failure

    def distance(self, r0: Floats) -> Floats:
        """How far each path has to rise."""
        return np.full(len(r0), self.limit) if self.on_change else self.limit - r0


def first_time(contact: Codes, time: Floats, which: Flags, contacts: int) -> Floats:
    """Each contact's earliest time among the readings `which`; infinite if it has none."""
    found = np.full(contacts, np.inf)
    np.minimum.at(found, contact[which], time[which])
    return found


def last_time(contact: Codes, time: Floats, contacts: int) -> Floats:
    """Each contact's latest time; minus infinity if it has none."""
    found = np.full(contacts, -np.inf)
    np.maximum.at(found, contact, time)
    return found


def screen(drift: Drift, path: Path, limit: float, on_change: bool, fails: str) -> Screened:
    sign, m = (1.0 if fails == "above" else -1.0), len(drift.names)
    contact, time = drift.contact, drift.time
    near, far = (drift.lower, drift.upper) if sign > 0 else (-drift.upper, -drift.lower)
    value = np.where(np.isfinite(near), near, far)
    is_open = np.isinf(drift.lower) & (drift.lower == drift.upper)
    origin, origin_from = _origins(contact, time, value, m, path.fit_logarithms or on_change)
    traces = Traces(path, contact, time, value, origin, origin_from != "zero")

    start = first_time(contact, time, np.ones(len(time), bool), m)
    base = np.where(
        np.isnan(origin), traces.total(np.where(time == start[contact], value, 0)), origin
    )
    excess = near - (base[contact] if on_change else 0.0) - sign * limit
    past = is_open | (excess > 1e-13 * abs(limit)) | ((excess >= 0) & (far > near))
    crossed = first_time(contact, time, past, m)
    _refuse_early_failure(drift, crossed == start, limit, on_change, fails)

    last = last_time(contact, time, m)
    search, pool = _search(path, drift, last)
    before = traces.where(time < crossed[contact])
    exponent = before.best_exponent(search, pool)
    never = np.full(m, np.inf)
    inexact = traces.total((~past & (far > near)).astype(np.float64)) > 0
    found = Screened(
        traces,
        origin_from,
        sign * limit,
        on_change,
        search,
        pool,
        exponent,
        last,
        never,
        np.zeros(m, bool),
        crossed,
        inexact,
        np.zeros(m),
    )
    unreadable = past & (is_open | (far > near))
    return _cut_at_jumps(found, before, unreadable, drift.level) if past.any() else found


def _origins(
    contact: Codes, time: Floats, value: Floats, m: int, may_be_zero: bool
) -> tuple[Floats, str]:
    """r0 is the reading at time 0. With none, it may be zero if the values grow as changes do."""
    origin = np.full(m, np.nan)
    origin[contact[time == 0]] = value[time == 0]
    if (time == 0).any():
        return origin, "reading"
    rising = (value > 0) & np.isfinite(value)
    if may_be_zero and 2 * rising.sum() > len(value):
        logs = np.log(time[rising]), np.log(value[rising])
        if _grow_as_changes(*logs, contact[rising]):
            return np.zeros(m), "zero"
    return origin, "fitted"


def _grow_as_changes(x: Floats, y: Floats, contact: Codes) -> bool:
    """Whether values without a reading at time 0 are changes, and not whole resistances.

    x is log time and y log value. On these axes a change grows along a straight line. Whole
    resistances start alike and level, then curve upwards and spread out.
    """
    order = np.lexsort((x, contact))
    starts = np.flatnonzero(np.diff(contact[order], prepend=-1))
    fan_out = np.std(y[order[starts]]) <= 0.6 * np.std(y[order[starts - 1]])  # first, and last

    def centred(values: Floats) -> Floats:
        return (
            values - (np.bincount(contact, values) / np.maximum(np.bincount(contact), 1))[contact]
        )

    x, y = centred(x), centred(y)
    if not x.any() or not _LEAST_GROWTH <= (slope := x @ y / (x @ x)) < _CLEAR_GROWTH:
        return bool(x @ y >= _CLEAR_GROWTH * (x @ x))
    bend = centred(x * x)
    bend -= x * (bend @ x) / (x @ x)
    if bend @ bend < 1e-9 * (x @ x):  # two times show no bend
        return True
    curve = bend @ y / (bend @ bend)
    error = np.std(y - slope * x - curve * bend) / np.sqrt(bend @ bend)
    # Over a standard deviation of x, the slope rises by 2 * curve * that: by a fifth, or more.
    return not (fan_out and curve > 4 * error and 10 * curve * x.std() > slope)


def _refuse_early_failure(
    drift: Drift, early: Flags, limit: float, on_change: bool, fails: str
) -> None:
    if on_change and (limit <= 0 if fails == "above" else limit >= 0):
        raise InputError(
            f"From the start, a change is {fails} {limit:g}. Give a limit {fails} zero."
        )
    if early.any():
        raise InputError(
            f"{drift.names[int(early.argmax())]} is already open or {fails} the limit of {limit:g} "
            "at its first reading, so it has no path to the limit. Check the limit and its unit, "
            "`--fails`, and whether the limit is meant for the change (`--measure change`)."
        )


def _search(path: Path, drift: Drift, last: Floats) -> tuple[ExponentSearch, Codes]:
    pool = dense(drift.level) if path.exponent_is_rate else np.zeros(len(last), np.intp)
    durations = last_time(pool, last, int(pool.max()) + 1)
    ranges = [path._range(duration or 1.0) for duration in durations.tolist()]
    low, high = np.array(ranges, np.float64).T.take(pool, axis=1)
    return ExponentSearch(low, high), pool


def _cut_at_jumps(found: Screened, before: Traces, unreadable: Flags, level: Codes) -> Screened:
    """Finds abrupt failures, and drops the readings from the jump on.

    A reading past the limit is a jump if it lies far above the path of the earlier readings.
    """
    traces, m = found.traces, len(found.last)
    contact, time = traces.contact, traces.time
    line = before.line(found.exponent)
    life = time_to(traces.path, found.distance(line.r0) / line.alpha, found.exponent, found.last)
    expected = line.alpha[contact] * traces.shape(found.exponent)
    smooth = (traces.value - line.r0[contact] <= JUMP * expected) & ~unreadable
    broken = first_time(contact, time, (time >= found.crossed[contact]) & ~smooth, m)
    abrupt = np.isfinite(found.crossed) & (
        (broken == found.crossed) | ~(JUMP * found.crossed >= life)
    )
    kept = time < np.where(abrupt, found.crossed, broken)[contact]
    # A contact with no readings for a path of its own may have been the fastest at its level.
    fastest = first_time(level, life, np.isfinite(life), int(level.max()) + 1)[level]
    due = np.where(before.count > traces.free, life, fastest)
    return replace(
        found,
        sudden=abrupt & ~(JUMP * found.crossed >= due),
        traces=traces.where(kept),
        last=last_time(contact[kept], time[kept], m),
        failed_by=np.where(abrupt, found.crossed, np.inf),
        set_aside=traces.total((~kept).astype(np.float64)),
    )
