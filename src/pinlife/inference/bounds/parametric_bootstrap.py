"""The parametric bootstrap: tests simulated from the fit, with the real test's censoring plan."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Self

import numpy as np

from pinlife import _core
from pinlife._errors import FitError
from pinlife._types import Floats
from pinlife.inference.bounds.base import normal_level
from pinlife.inference.bounds.compiled import AT_SCORE, LINEAR, Subject
from pinlife.inference.bounds.with_shapes import score_of
from pinlife.inference.estimation.shape_estimate import ShapeEstimate
from pinlife.inference.estimation.solution import Solution
from pinlife.inference.models.model import log_tail, rescaled, tail
from pinlife.inference.models.stress_steps import ORIGIN, TERMS
from pinlife.inference.numerics.runner import Runner, chunk_size
from pinlife.plugin import Distribution

_FEATURES_FROM = 7  # the first column of the features, in a pl_cohort of ext/draw.h
_ENTRY = _FEATURES_FROM + _core.MAX_FEATURES
# A quantile above the weak share is infinite. This quantile of the weak units stands in.
_LATE = 0.999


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
    weak_share: float  # 0 unless it is fitted
    scale: float
    steps: Floats | None  # this and the subject's profile have the fitted locations as origins
    subject: Subject
    shapes: ShapeEstimate | None  # which every simulated test fits anew

    @classmethod
    def of(cls, solution: Solution, subject: Subject = LINEAR) -> Self:
        distribution, problem, levels = solution.distribution, solution.problem, solution.levels
        locations = levels.x @ problem.coefficients() + levels.offset
        features = (levels.x @ solution.frame[0].T)[:, 1:]

        def hazard(z: Floats) -> Floats:
            return -log_tail(distribution, "logsf", rescaled(distribution, z, solution.weak_share))

        cohorts, cells, first_cell = [], [], 0
        for number, schedule in enumerate(solution.plan.schedules()):
            standardised = partial(solution.standardised, location=locations[schedule.level])
            stops, inspections = standardised(schedule.stops), standardised(schedule.inspections)
            rows = np.zeros((len(stops), _ENTRY + 2))
            rows[:, :3] = np.c_[schedule.units, stops, hazard(stops)]
            rows[:, 3:_FEATURES_FROM] = number, schedule.stop_after, first_cell, len(inspections)
            rows[:, _FEATURES_FROM:][:, : features.shape[1]] = features[schedule.level]
            rows[:, _ENTRY] = -np.inf
            if schedule.entries is not None:
                entries = np.where(schedule.entries > 0, standardised(schedule.entries), -np.inf)
                rows[:, _ENTRY:] = np.c_[entries, hazard(entries)]
            cohorts.append(rows)
            cells.append(np.c_[inspections, schedule.shares])
            first_cell += len(inspections)
        design = solution.design
        least = min(solution.used.failures, 1 if design.scale else 2)
        layout = (np.concatenate(cohorts), np.concatenate(cells))
        return cls(
            distribution,
            *layout,
            features.shape[1],
            problem.held,
            least,
            solution.weak_share if design.weak_share else 0.0,
            problem.scale,
            _as_truth(solution, design.steps.table() if design.steps else None, relative=False),
            replace(subject, profile=_as_truth(solution, subject.profile, relative=True)),
            solution.shapes,
        )

    def at_shapes(self, shapes: ShapeEstimate) -> Self:
        """The same under other shapes. Each stop, entry and inspection keeps its probability."""
        law, cohorts, cells = (
            shapes.fitted.frozen(shapes.line),
            self.cohorts.copy(),
            self.cells.copy(),
        )
        for z in (cohorts[:, 1], cohorts[:, _ENTRY], cells[:, 0]):
            finite = np.isfinite(z)
            z[finite] = law._at("ppf", tail(self.distribution, "logcdf", z[finite]))
        return replace(self, distribution=law, cohorts=cohorts, cells=cells, shapes=shapes)

    @property
    def plan(self) -> tuple[Floats, Floats, int, int, int, float, _core.Steps | None]:
        """The arguments that the engine draws by."""
        given = (self.cohorts, self.cells, self.features, self.held, self.least_failures)
        return *given, self.weak_share, self._for_engine(self.steps)

    def _for_engine(self, table: Floats | None) -> _core.Steps | None:
        return None if table is None else _core.Steps(table, self.scale)

    def refits(self, draws: int, x: Floats, z: Floats, runner: Runner) -> Iterator[Floats]:
        """Chunks of refitted tests, a row for each that has an estimate, until there are `draws`.

        A row holds the engine's parameters, then the signed likelihood root of the quantile at each
        z. `x` is the stress, in the engine's centred and scaled coordinates.
        """
        units, hazard = self.cohorts[:, 0], self.cohorts[:, 2] - self.cohorts[:, _ENTRY + 1]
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
        law, share, by_score = self.distribution, self.weak_share, self.subject.level == AT_SCORE
        z = law._at("ppf", normal_level(z)) if by_score else z
        targets[:, -2] = targets[:, -1] = z
        if len(x) > self.features + 1:
            extras = [
                *([np.log(share)] if share else []),
                *(self.shapes.line if self.shapes else []),
            ]
            targets[:, -2] = extras[len(x) - self.features - 2]
        elif self.subject.of_all and share < 1:
            targets[:, -2] = np.minimum(rescaled(law, z, 1 / share), law._at("ppf", _LATE))
            targets[:, -1] = rescaled(law, targets[:, -2], share)
        if by_score:
            targets[:, -1] = score_of(law, targets[:, -1])
        return targets

    def chunk(self, targets: Floats, seed: int, size: int, number: int) -> Floats:
        asked = targets, self.subject.of_all, self._for_engine(self.subject.profile)
        law = self.shapes.law if self.shapes else self.distribution._law()
        rows = _core.simulate(law, *self.plan, *asked, self.subject.level, seed, number, size)
        return rows[~np.isnan(rows[:, 0])]


def _as_truth(solution: Solution, table: Floats | None, *, relative: bool) -> Floats | None:
    """Steps in the engine's frame, at their fitted locations; if `relative`, less the whole's."""
    if table is None:
        return None
    table, coefficients = table.copy(), solution.problem.coefficients()
    x = table[:, TERMS:][:, : len(coefficients)]
    table[:, ORIGIN] += x @ coefficients
    x[:] = x @ solution.frame[0].T
    if relative:
        table[:, ORIGIN] += _core.log_exposure(table, np.ones(1))
    return table
