"""Reads from the data how a test was stopped and inspected."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from pinlife._errors import InputError
from pinlife._types import Floats
from pinlife.inference.models.design import PLAIN, Design
from pinlife.inference.models.entry_plan import entry_cohorts
from pinlife.inference.models.sample import Sample
from pinlife.inference.models.stress_levels import Levels

_MOST_STOPS = 64  # per level; more are merged, which barely moves a critical value
_NONE = np.empty(0)


@dataclass(frozen=True)
class Schedule:
    """When a set of units at one level is stopped and inspected, for simulating the test."""

    level: int
    stops: Floats  # may end with infinity
    units: Floats  # for each stop
    stop_after: int = 0  # the failure that ends the test
    inspections: Floats = field(default_factory=lambda: _NONE)
    shares: Floats = field(default_factory=lambda: _NONE)  # of failures found only at inspections
    entries: Floats | None = None  # for each stop


@dataclass(frozen=True)
class CensoringPlan:
    pivotal: bool
    """Complete or stopped at a failure: the estimates' distribution needs no unknown parameter."""
    description: str
    schedules: Callable[[], list[Schedule]]


@dataclass(frozen=True)
class _Level:
    """The rows at one stress level."""

    lower: Floats
    upper: Floats
    counts: Floats

    @property
    def running(self) -> np.typing.NDArray[np.bool_]:
        return np.isinf(self.upper)

    @property
    def inspected(self) -> np.typing.NDArray[np.bool_]:
        return (self.lower < self.upper) & ~self.running

    @property
    def last_failure(self) -> float:
        return float(self.upper[~self.running].max(initial=-np.inf))

    def ends_at_failure(self, stated: bool) -> bool:
        stops = self.lower[self.running]
        if not stops.size or self.inspected.any() or stops.max() != self.last_failure:
            return False
        tied = self.counts[self.upper == self.last_failure].sum() > 1
        return stated or (not tied and stops.min() == stops.max())


def infer_plan(
    sample: Sample, levels: Callable[[], Levels], stopped: str | None, design: Design = PLAIN
) -> CensoringPlan:
    plan = _from_new(sample, levels, stopped)
    if sample._entry is None and not design.weak_share:
        return replace(plan, pivotal=False) if design.steps else plan
    # A failure that is to end the test may never come, so these are simulated as stopped at a time.
    plan = _from_new(sample, levels, "time")
    if sample._entry is not None:
        description = "; ".join(filter(None, ["delayed entry", plan.description]))
        plan = CensoringPlan(False, description, lambda: _entry_schedules(sample, levels()))
    # Units that cannot fail were watched for no longer than the longest that any unit was.
    longest = np.where(np.isinf(sample.upper), sample._values, sample.upper).max()
    horizon, schedules = longest if design.weak_share else np.inf, plan.schedules
    return CensoringPlan(
        False,
        plan.description,
        lambda: [
            replace(s, stops=np.where(s.stops < np.inf, s.stops, horizon)) for s in schedules()
        ],
    )


def _entry_schedules(sample: Sample, levels: Levels) -> list[Schedule]:
    lower, upper, counts, entry = sample.lower, sample.upper, sample.counts, sample.entry
    schedules = []
    for level, rows in enumerate(levels.rows):
        part = _Level(lower[rows], upper[rows], counts[rows])
        last_seen = np.where(part.running, part.lower, part.upper)
        entries, stops, units = entry_cohorts(entry[rows], last_seen, part.running, part.counts)
        schedules.append(Schedule(level, stops, units, 0, *_inspections(part), entries))
    return schedules


def _from_new(sample: Sample, levels: Callable[[], Levels], stopped: str | None) -> CensoringPlan:
    def split() -> list[_Level]:
        lower, upper, counts = sample.lower, sample.upper, sample.counts
        return [_Level(lower[rows], upper[rows], counts[rows]) for rows in levels().rows]

    if sample.complete:
        return CensoringPlan(True, "complete data", lambda: _schedules(split(), False))
    parts = split()
    censored = [part for part in parts if part.running.any() or part.inspected.any()]
    ending = [part.ends_at_failure(stopped == "failure") for part in censored]
    if stopped == "failure" and not any(ending):
        raise InputError(
            "The test is said to have stopped at a failure, but its last running units are not "
            "censored at the last failure's exact value. Correct their times, or say that it "
            "stopped at a time."
        )
    at_failure = stopped == "failure" or (stopped is None and all(ending))
    pivotal = at_failure and all(ending) and all(np.ptp(p.lower[p.running]) == 0 for p in censored)
    description = _describe(parts, at_failure, pivotal)
    return CensoringPlan(pivotal, description, lambda: _schedules(parts, at_failure))


def _describe(parts: list[_Level], at_failure: bool, pivotal: bool) -> str:
    if at_failure:
        return "stopped at a failure" + ("" if pivotal else ", with some units stopped at times")
    stops = [np.unique(part.lower[part.running]) for part in parts]
    most = max(map(len, stops))
    phrases = []
    if most > 1:
        phrases.append("units stopped at different times")
    elif most == 1:
        common = len(np.unique(np.concatenate(stops))) == 1
        phrases.append("stopped at a time" if common else "each level stopped at its own time")
    if any(part.inspected.any() for part in parts):
        phrases.append("failures found at inspections")
    return "; ".join(phrases)


def _schedules(parts: list[_Level], at_failure: bool) -> list[Schedule]:
    # A level where everything failed was still under the stop time that all others share.
    stops = np.unique(np.concatenate([part.lower[part.running] for part in parts]))
    common = float(stops[0]) if len(stops) == 1 and not at_failure else np.inf
    schedules = []
    for level, part in enumerate(parts):
        if _inspected_once(part):
            times = np.where(part.running, part.lower, part.upper)
            for time, units in zip(*_merged(*_totals(times, part.counts)), strict=True):
                at = np.array([time])
                schedules.append(Schedule(level, at, np.array([units]), 0, at, np.ones(1)))
            continue
        ends = at_failure and part.ends_at_failure(stated=True)
        inspections, shares = _inspections(part)
        horizon = common if part.last_failure <= common else np.inf
        if shares.size and (part.lower < part.upper).all():
            horizon = inspections[-1]
        times, units = _stop_times(part, horizon, ends)
        failures = int(part.counts[~part.running].sum()) if ends else 0
        schedules.append(Schedule(level, times, units, failures, inspections, shares))
    return schedules


def _inspected_once(part: _Level) -> bool:
    """Current-status data: each unit was inspected once, and found failed or running."""
    return bool(part.inspected.any() and (part.running | np.isinf(part.lower)).all())


def _totals(times: Floats, counts: Floats) -> tuple[Floats, Floats]:
    distinct, index = np.unique(times, return_inverse=True)
    return distinct, np.bincount(index, counts, len(distinct)).astype(np.float64)


def _stop_times(part: _Level, horizon: float, ends_at_failure: bool) -> tuple[Floats, Floats]:
    """The censoring times, with the number of units at each.

    That of a failed unit was never seen, so the reverse Kaplan-Meier estimate supplies it.
    """
    stopped = part.running & ~(ends_at_failure & (part.lower == part.last_failure))
    times, leaving = _totals(part.lower[stopped], part.counts[stopped])
    others, other_counts = _totals(part.upper[~stopped], part.counts[~stopped])
    later = np.append(np.cumsum(other_counts[::-1])[::-1], 0.0)
    at_risk = np.cumsum(leaving[::-1])[::-1] + later[np.searchsorted(others, times, "right")]
    total = part.counts.sum()
    gone = np.round(total * (1 - np.cumprod(1 - leaving / at_risk)))
    units = np.diff(gone, prepend=0.0, append=total)
    return _merged(np.append(times, horizon)[units > 0], units[units > 0])


def _merged(times: Floats, units: Floats) -> tuple[Floats, Floats]:
    """At most _MOST_STOPS runs of neighbouring times, each at its median unit's time."""
    if len(times) <= _MOST_STOPS:
        return times, units
    reached = np.cumsum(units)
    cuts = np.unique(np.round(np.linspace(0, reached[-1], _MOST_STOPS + 1)))
    return times[np.searchsorted(reached, (cuts[:-1] + cuts[1:]) / 2)], np.diff(cuts)


def _inspections(part: _Level) -> tuple[Floats, Floats]:
    """The inspection times, and for the span before each the share of failures found only then."""
    found = part.inspected
    if not found.any():
        return _NONE, _NONE
    exact = part.lower == part.upper
    watched = found if exact.any() else ~exact
    ends = np.concatenate([part.lower[watched], part.upper[watched]])
    times = np.unique(ends[np.isfinite(ends)])
    if not exact.any():
        return times, np.ones(len(times))
    cells = len(times) + 1
    seen = np.bincount(np.searchsorted(times, part.upper[exact]), part.counts[exact], cells)
    first = np.searchsorted(times, part.lower[found], "right")
    last = np.searchsorted(times, part.upper[found])
    each = part.counts[found] / (last - first + 1)
    steps = np.bincount(first, each, cells) - np.bincount(last + 1, each, cells)
    unseen = np.maximum(np.cumsum(steps), 0.0)
    return times, (unseen / np.maximum(unseen + seen, 1e-9))[:-1]
