"""The parametric bootstrap: tests simulated from the fit, with the real test's censoring plan."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Self

import numpy as np

from pinlife import _core
from pinlife._errors import FitError
from pinlife._types import Floats
from pinlife.inference.estimation.solution import Solution
from pinlife.inference.models.model import log_tail, to_y
from pinlife.inference.numerics.runner import Runner, chunk_size
from pinlife.plugin import Distribution

_FEATURES_FROM = 7  # the first column of the features, in a pl_cohort of ext/draw.h


@dataclass(frozen=True)
class ParametricBootstrap:
    """The censoring plan as ext/draw.h lays it out, with times standardised by the fit.

    A cohort is a set of units with one stress and one stop time. A cell is the span before an
    inspection. `held` has a bit for each fixed parameter.
    """

    distribution: Distribution
    cohorts: Floats
    cells: Floats
    features: int
    held: int
    least_failures: int

    @classmethod
    def of(cls, solution: Solution) -> Self:
        distribution, problem, levels = solution.distribution, solution.problem, solution.levels
        locations = levels.x @ problem.coefficients() + levels.offset
        features = (levels.x @ solution.frame[0].T)[:, 1:]
        cohorts, cells, first_cell = [], [], 0
        for number, schedule in enumerate(solution.plan.schedules()):
            stops, inspections = (
                (to_y(distribution, times) - locations[schedule.level]) / problem.scale
                for times in (schedule.stops, schedule.inspections)
            )
            rows = np.zeros((len(stops), _FEATURES_FROM + _core.MAX_FEATURES))
            rows[:, :3] = np.c_[schedule.units, stops, -log_tail(distribution, "logsf", stops)]
            rows[:, 3:_FEATURES_FROM] = number, schedule.stop_after, first_cell, len(inspections)
            rows[:, _FEATURES_FROM:][:, : features.shape[1]] = features[schedule.level]
            cohorts.append(rows)
            cells.append(np.c_[inspections, schedule.shares])
            first_cell += len(inspections)
        least = min(solution.used.failures, 1 if solution.design.scale else 2)
        layout = (np.concatenate(cohorts), np.concatenate(cells))
        return cls(distribution, *layout, features.shape[1], problem.held, least)

    def refits(self, draws: int, x: Floats, z: Floats, runner: Runner) -> Iterator[Floats]:
        """Chunks of refitted tests, a row for each that has an estimate, until there are `draws`.

        A row holds the engine's parameters, then the signed likelihood root of the quantile at each
        z. `x` is the stress, in the engine's centred and scaled coordinates.
        """
        units, _, hazard = self.cohorts[:, :3].T
        stop_after = np.where(self.cohorts[:, 4] > 0, self.cohorts[:, 4], np.inf)
        size = chunk_size(np.minimum(-units * np.expm1(-hazard), stop_after).sum() + len(units))
        work = partial(self.chunk, self.targets(x, z), runner.seed, size)
        chunks = usable = 0
        while usable < draws:
            share = usable / (chunks * size) if chunks else 1.0
            if share < 0.02:
                raise FitError(
                    "Hardly any repeat of this test would give an estimate, so a simulated bound "
                    "would mean little. More failures are needed, or a fixed shape."
                )
            more = int(np.ceil((draws - usable) / (share * size)))
            for rows in runner.map(work, range(chunks, chunks + more)):
                usable += len(rows)
                yield rows
            chunks += more

    def targets(self, x: Floats, z: Floats) -> Floats:
        """The pl_target rows of these quantiles. In the simulation, the true y equals z."""
        targets = np.zeros((len(z), _core.MAX_FEATURES + 3))
        targets[:, : len(x)] = x
        targets[:, -2] = targets[:, -1] = z
        return targets

    def chunk(self, targets: Floats, seed: int, size: int, number: int) -> Floats:
        plan = (self.cohorts, self.cells, self.features, self.held, self.least_failures)
        rows = _core.simulate(self.distribution._law(), *plan, targets, seed, number, size)
        return rows[~np.isnan(rows[:, 0])]
