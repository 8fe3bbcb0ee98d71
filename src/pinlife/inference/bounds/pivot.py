"""Exact bounds by simulation, for complete and failure-stopped tests.

There, (estimate - truth) / scale has a distribution free of unknowns, for every estimator that
is equivariant under a change of location and scale. So one simulation of the standard law serves
every quantile and probability.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Self

import numpy as np

from pinlife._types import Floats
from pinlife.inference.bounds.base import normal_level, normal_score
from pinlife.inference.bounds.parametric_bootstrap import ParametricBootstrap
from pinlife.inference.estimation.linear_estimators import Procedure
from pinlife.inference.estimation.solution import Solution
from pinlife.inference.numerics.runner import Runner, chunk_size

# Small samples are cheap, so they get extra draws: until this many values have been simulated.
_LINEAR_BUDGET = 1_000_000
_LIKELIHOOD_BUDGET = 400_000


@dataclass(frozen=True)
class Pivot:
    """A `Method`: the estimates, with those of samples drawn from the standard law."""

    coefficients: Floats
    scale: float
    drawn_coefficients: Floats
    drawn_scales: Floats

    @classmethod
    def simulate(cls, solution: Solution, draws: int, runner: Runner) -> Self:
        failures = max(solution.used.failures, 8)
        if solution.linear:
            size = 8 * chunk_size(failures)
            fixed = 1.0 if solution.design.scale else None
            work = partial(_linear_chunk, solution.linear.procedure, fixed, runner.seed, size)
            chunks = range(-(-max(draws, _LINEAR_BUDGET // failures) // size))
            drawn = np.concatenate(list(runner.map(work, chunks)))
            coefficients, scales = drawn[:, :-1], drawn[:, -1]
        else:
            draws = max(draws, _LIKELIHOOD_BUDGET // failures)
            none = np.empty(0)
            theta = np.concatenate(
                list(ParametricBootstrap.of(solution).refits(draws, none, none, runner))
            )
            scales = 1 / theta[:, 0]
            coefficients = (theta[:, 1:-1] * scales[:, None]) @ solution.frame[0]
        usable = scales > 0
        return cls(solution.coefficients, solution.scale, coefficients[usable], scales[usable])

    def _drawn_y(self, x: Floats, z: float) -> Floats:
        pivot = (z - self.drawn_coefficients @ x) / self.drawn_scales
        return np.asarray(x @ self.coefficients + self.scale * pivot)

    def _drawn_z(self, x: Floats, y: float) -> Floats:
        estimate = (y - x @ self.coefficients) / self.scale
        return np.asarray(estimate * self.drawn_scales + self.drawn_coefficients @ x)

    def y_limit(self, x: Floats, z: Floats, scores: Floats, runner: Runner) -> Floats:
        return _limits(partial(self._drawn_y, x), z, scores)

    def z_limit(self, x: Floats, y: Floats, scores: Floats, runner: Runner) -> Floats:
        return _limits(partial(self._drawn_z, x), y, scores)

    def score(self, x: Floats, y: float, z: float, runner: Runner) -> float:
        return float(normal_score(share_at_most(self._drawn_y(x, z), y)))


def _limits(drawn: Callable[[float], Floats], at: Floats, scores: Floats) -> Floats:
    """The percentile of the draws at each point and score. Equal points share their draws."""
    out = np.empty(len(at))
    for value in np.unique(at):
        out[at == value] = percentiles(drawn(value), scores[at == value])
    return out


def percentiles(draws: Floats, scores: Floats) -> Floats:
    """The order statistic that a new draw stays inside with at least each confidence."""
    n = len(draws)
    outward = np.clip(np.ceil(normal_level(np.abs(scores)) * (n + 1)).astype(np.intp), 1, n)
    return np.sort(draws)[np.where(scores >= 0, outward - 1, n - outward)]


def share_at_most(draws: Floats, value: float) -> float:
    """The inverse of `percentiles`: it never claims more confidence than the draws can show."""
    below = int(np.count_nonzero(draws <= value))
    return (below + (2 * below < len(draws))) / (len(draws) + 1)


def _linear_chunk(
    procedure: Procedure, scale: float | None, seed: int, size: int, number: int
) -> Floats:
    rng = np.random.default_rng([seed, number])
    ordered = []
    for rule in procedure.rules:
        failures = len(rule.z)
        # Rényi: the cumulative hazards of the first failures are sums of scaled exponentials.
        steps = rng.standard_exponential((size, failures)) / (rule.units - np.arange(failures))
        hazards = np.minimum(np.cumsum(steps, axis=1), 36.0)
        ordered.append(procedure.distribution._at("ppf", -np.expm1(-hazards)))
    return np.column_stack(procedure.apply(ordered, scale))
