"""Standardised residuals: those of the real test, and those of tests simulated from its fit.

The compiled bootstrap returns only the refit of one model. Comparing models needs the simulated
data themselves, so they are drawn here, under the same censoring plan.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pinlife import _core
from pinlife._types import Floats
from pinlife.inference.bounds.parametric_bootstrap import ParametricBootstrap
from pinlife.inference.estimation.solution import Solution
from pinlife.inference.models.sample import EXACT, INTERVAL, LEFT, RIGHT

_BATCH = 32


@dataclass(frozen=True)
class Residuals:
    """Rows in the form of a `Sample`, each with its level. `entry` is -inf for a new unit."""

    z: Floats
    kind: NDArray[np.uint8]
    upper: Floats
    counts: Floats
    level: NDArray[np.intp]
    entry: Floats | None = None

    def rows(self, keep: NDArray[np.bool_] | NDArray[np.intp]) -> "Residuals":
        z, upper, counts = self.z[keep], self.upper[keep], self.counts[keep]
        entry = None if self.entry is None else self.entry[keep]
        return Residuals(z, self.kind[keep], upper, counts, self.level[keep], entry)

    def maximum(
        self, law: _core.Law, features: Floats | None, *, intercept: bool = True, scale: float = 0.0
    ) -> float:
        """The greatest log-likelihood, or NaN. `features` has a column for each level."""
        if not len(self.z):
            return np.nan
        x = features.take(self.level, axis=1) if features is not None and len(features) else None
        data = (self.z, self.kind, self.upper, self.counts)
        problem = _core.Problem(law, *data, None, x, False, intercept, scale)
        return np.nan if problem.status else problem.loglik


def level_locations(solution: Solution) -> Floats:
    """Each level's location under the maximum-likelihood fit."""
    return solution.levels.x @ solution.problem.coefficients() + solution.levels.offset


def observed(solution: Solution) -> Residuals:
    """The residuals of the real test."""
    solution.require_plain("Residuals, and the tests that rest on them,")
    return standardised(solution)


def standardised(solution: Solution) -> Residuals:
    """As `observed`, for a caller that allows for any entry, steps and weak share."""
    sample, rows = solution.used, solution.levels.rows
    level = np.empty(len(sample._values), np.intp)
    level[np.concatenate(rows)] = np.repeat(np.arange(len(rows)), [len(part) for part in rows])
    location = level_locations(solution)[level]
    z, upper = (solution.standardised(ends, location) for ends in (sample._values, sample.upper))
    entry = sample._entry
    if entry is not None:
        entry = np.where(entry > 0, solution.standardised(entry, location), -np.inf)
    return Residuals(z, sample._kinds, upper, sample.counts, level, entry)


def simulated_tests(solution: Solution, seed: int) -> Iterator[Residuals]:
    """Simulated tests without end, under the fitted model and the test's own plan."""
    solution.require_plain("Residuals, and the tests that rest on them,")
    bootstrap, random = ParametricBootstrap.of(solution), np.random.default_rng(seed)
    units, stops, stop_hazards, schedule, stop_after, first_cell, cells = bootstrap.cohorts.T[:7]
    schedule = schedule.astype(np.intp)
    level = np.array([each.level for each in solution.plan.schedules()], np.intp)[schedule]

    # The arrays hold each cohort's failures only, so that survivors cost nothing.
    expected = -units * np.expm1(-stop_hazards)
    capacity = np.minimum(units, np.ceil(expected + 8 * np.sqrt(expected) + 10))
    capacity = np.where(stop_after > 0, np.minimum(capacity, stop_after), capacity).astype(np.intp)
    cohort, starts = np.repeat(np.arange(len(capacity)), capacity), np.cumsum(capacity) - capacity
    at_risk = units[cohort] - (np.arange(len(cohort)) - starts[cohort])
    levels = np.concatenate([level[cohort], level])
    stopped_or_inspected = np.flatnonzero(
        (np.diff(schedule, prepend=-1) > 0) & (stop_after + cells > 0)
    )

    while True:
        # Cumulative hazards of the ordered failures (Rényi).
        steps = random.standard_exponential((_BATCH, len(cohort))) / at_risk
        total = steps.cumsum(axis=1)
        hazards = np.clip(total - (total - steps)[:, starts][:, cohort], 1e-300, 36.0)
        z = bootstrap.distribution._at("ppf", -np.expm1(-hazards))
        z[z > stops[cohort]] = np.inf
        ends, upper = np.tile(stops, (_BATCH, 1)), z.copy()
        kind = np.full(z.shape, EXACT, np.uint8)
        for first in stopped_or_inspected:
            members = schedule == schedule[first]
            slots = slice(starts[first], starts[first] + capacity[members].sum())
            if stop_after[first]:
                last = np.sort(z[:, slots], axis=1)[:, int(stop_after[first]) - 1, None]
                z[:, slots][z[:, slots] > last] = np.inf
                ends[:, members] = np.minimum(ends[:, members], last)
            if cells[first]:
                visits = bootstrap.cells[int(first_cell[first]) :][: int(cells[first])]
                _inspect(z[:, slots], kind[:, slots], upper[:, slots], visits, random)
        failed = np.isfinite(z).astype(np.float64)
        counts = np.hstack([failed, units - np.add.reduceat(failed, starts, axis=1)])
        kind = np.hstack([kind, np.full(ends.shape, RIGHT, np.uint8)])
        z, upper = np.hstack([z, ends]), np.hstack([upper, ends])
        for i, keep in enumerate((counts > 0) & np.isfinite(z)):
            yield Residuals(z[i], kind[i], upper[i], counts[i], levels).rows(keep)


def _inspect(
    z: Floats, kind: NDArray[np.uint8], upper: Floats, visits: Floats, random: np.random.Generator
) -> None:
    """Turns, in place, the failures that only an inspection would have found into intervals."""
    times, shares = visits.T
    cell = np.searchsorted(times, z)
    found = random.random(z.shape) < np.append(shares, 0.0)[cell]
    cell = cell[found]
    z[found], upper[found] = times[np.maximum(cell - 1, 0)], times[cell]
    kind[found] = np.where(cell > 0, INTERVAL, LEFT)
