"""The chance that a test of n connectors shows a requirement.

A test succeeds when the bound is within the limit and few enough connectors are past it. The second
has a binomial probability. Only the remainder, the chance that the count passes and the bound does
not (the "loss"), is simulated.

Both the bound and the value that decides the count move with the sample's location and scale. So,
given a sample's standardised residuals, the chance that either is within the limit is the exact
confidence that the limit's own quantile lies beyond it (Lawless's conditional method, read
backwards). A simulated test thus yields a probability and not a yes or no, and a hundred of them
do the work of many thousands.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from pinlife._errors import InputError
from pinlife._types import Floats
from pinlife.inference.bounds.base import Request, normal_level, normal_score
from pinlife.inference.bounds.choice import choose, method_name
from pinlife.inference.fits.fitted import Fit
from pinlife.inference.fits.fitting import fit
from pinlife.inference.models.model import from_y, tail, to_y
from pinlife.inference.nonparametric import binomial
from pinlife.inference.numerics.runner import Runner
from pinlife.inference.planning.fitted_shapes import critical_value, likelihood_roots
from pinlife.plugin import Distribution
from pinlife.plugin._distribution import Frozen

_WANTED_ERROR = 0.002
_SAFETY = 2.0  # standard errors by which a chance must exceed the one that is asked for
_CLEAR = 5.0  # standard errors from it, beyond which more draws would change nothing
_CHUNK, _CHUNKS_PER_ROUND, _MOST_ROUNDS = 8, 4, 16
# With fitted shapes a simulated test gives only a yes or no, so it takes more of them.
_CHUNK_WITH_SHAPES, _MOST_VALUES_WITH_SHAPES = 32, 40_000
_ONE = np.ones(1)


@dataclass(frozen=True)
class Trial:
    """How one contact group will be tested and judged, on the scale of its standard law.

    A connector gives `values` values, and has failed when more than `spare` of them are past the
    limit, which lies at `z`. The bound is on the quantile at `probability`.
    """

    distribution: Distribution
    z: float
    probability: float
    high_fails: bool
    values: int
    spare: int
    estimator: str
    method: str
    confidence: float
    # The bound's distance in scales, where all samples share one. With shapes, the critical root.
    factor: float | None = None

    @property
    def side(self) -> str:
        return "upper" if self.high_fails else "lower"

    @property
    def survival(self) -> float:
        """The chance that a tested connector does not fail."""
        side = "logcdf" if self.high_fails else "logsf"
        holds = float(tail(self.distribution, side, np.array([self.z]))[0])
        return 1 - binomial.confidence_shown(self.values, self.spare, holds)


@dataclass(frozen=True)
class SuccessProbability:
    """`allowed` connectors may be past the limit. `draws` tests were simulated."""

    connectors: int
    probability: float
    standard_error: float
    allowed: int
    draws: int

    def reaches(self, wanted: float) -> bool:
        return self.probability - _SAFETY * self.standard_error >= wanted


def count_passes(trials: Sequence[Trial], connectors: int, allowed: int) -> float:
    """The chance that at most `allowed` connectors fail."""
    survival = math.prod(trial.survival for trial in trials)
    return 1 - binomial.confidence_shown(connectors, allowed, survival)


def chance_of(
    trials: Sequence[Trial], connectors: int, allowed: int, wanted: float, runner: Runner
) -> SuccessProbability:
    """The chance that every trial succeeds: exact for one, and no more than that for several."""
    passes = count_passes(trials, connectors, allowed)
    settled = [_without_inner_simulation(trial, connectors, runner.seed) for trial in trials]
    shaped = sum(t.values * connectors for t in trials if isinstance(t.distribution, Frozen))
    size = _CHUNK_WITH_SHAPES if shaped else _CHUNK
    work = partial(_chunk, settled, connectors, allowed, runner.seed, size)
    chunks: list[Floats] = []
    for first in range(0, _MOST_ROUNDS * _CHUNKS_PER_ROUND, _CHUNKS_PER_ROUND):
        chunks += runner.map(work, range(first, first + _CHUNKS_PER_ROUND))
        drawn = zip(trials, np.concatenate(chunks, axis=-1), strict=True)
        losses = np.sum([_losses(count_passes([t], connectors, allowed), *d) for t, d in drawn], 0)
        estimate = passes - float(losses.mean())
        error = float(losses.std(ddof=1)) / math.sqrt(losses.size)
        if shaped:  # no loss among so many tests does not show that there is none
            error = max(error, passes / losses.size)
        if error <= _WANTED_ERROR or abs(estimate - wanted) > _CLEAR * error:
            break
        if shaped * losses.size > _MOST_VALUES_WITH_SHAPES:
            break
    return SuccessProbability(
        connectors, min(max(estimate, 0.0), passes), error, allowed, losses.size
    )


def _losses(passes: float, by_count: Floats, by_bound: Floats) -> Floats:
    """The chance that the count passes and the bound does not.

    The mean of `by_count` is known to be `passes`, so it serves as a control variate.
    """
    both = np.minimum(by_count, by_bound) - by_bound.mean() * (by_count - passes)
    return np.asarray(passes - both)


def _chunk(
    trials: Sequence[Trial], n: int, allowed: int, seed: int, size: int, number: int
) -> Floats:
    rng = np.random.default_rng([seed, number])
    return np.array([_simulate(trial, n, allowed, seed, size, rng) for trial in trials])


def _simulate_with_shapes(trial: Trial, n: int, allowed: int, shares: Floats) -> Floats:
    """As `_simulate`, with a chance of 0 or 1. A test without an estimate shows nothing."""
    law, sign = trial.distribution, 1.0 if trial.high_fails else -1.0
    assert isinstance(law, Frozen)
    assert trial.factor is not None
    z = law._at("ppf", shares)
    decisive = np.sort((sign * z).reshape(len(z), n, trial.values))[..., -1 - trial.spare]
    counted = np.sort(decisive)[:, -1 - allowed] <= sign * trial.z
    shown = sign * likelihood_roots(law, z, trial.z, trial.probability) >= trial.factor
    return np.array([counted, shown], np.float64)


def _simulate(
    trial: Trial, n: int, allowed: int, seed: int, size: int, rng: np.random.Generator
) -> Floats:
    """For each simulated test, the chance that its count passes, and that its bound does."""
    law, sign = trial.distribution, 1.0 if trial.high_fails else -1.0
    if isinstance(law, Frozen):
        return _simulate_with_shapes(
            trial, n, allowed, rng.uniform(1e-16, 1, (size, n * trial.values))
        )
    runner = Runner(seed)
    exact = Request(trial.confidence, trial.side, "exact", runner)
    scores = np.empty((2, size))
    for draw in range(size):
        y = _values_at(law, rng.uniform(1e-16, 1, n * trial.values))
        values = from_y(law, y)
        fitted = fit(values, law, estimator=trial.estimator)
        bound = _bound(trial, fitted, seed)
        decisive = np.sort((sign * y).reshape(n, trial.values))[:, -1 - trial.spare]
        counted = sign * np.sort(decisive)[-1 - allowed]
        by_likelihood = fitted if trial.estimator == "mle" else fit(values, law)
        score = choose(by_likelihood._solution, exact)[1].score
        scores[:, draw] = [
            score(_ONE, at, trial.z, runner) if math.isfinite(at) else at for at in (counted, bound)
        ]
    return normal_level(-sign * scores)


def _values_at(law: Distribution, shares: Floats) -> Floats:
    return (law.fixed_scale or 1.0) * law._at("ppf", shares)


def _bound(trial: Trial, fitted: Fit, seed: int) -> float:
    """The bound that `assess` takes, on the scale of Y."""
    if trial.factor is not None:
        return fitted.location + trial.factor * fitted.scale
    found = fitted.quantile_bounds(
        trial.probability, trial.confidence, side=trial.side, method=trial.method, seed=seed
    )
    return float(to_y(trial.distribution, np.asarray(getattr(found, trial.side))))


def _critical_root(trial: Trial, law: Frozen, n: int, seed: int) -> float:
    if trial.estimator != "mle" or trial.method in ("exact", "wald"):
        raise InputError(
            f"A plan that fits the shapes of {law.name} takes the `--estimator` mle, and "
            "calibrated or likelihood `--bounds`."
        )
    if trial.method == "likelihood":
        return float(normal_score(trial.confidence))
    sign = 1.0 if trial.high_fails else -1.0
    return critical_value(law, trial.probability, sign, trial.confidence, n * trial.values, seed)


def _without_inner_simulation(trial: Trial, n: int, seed: int) -> Trial:
    """An equivalent trial whose bound needs no simulation of its own for each simulated test.

    The pivot of a linear estimator, and the critical value of the likelihood root, are the same
    for every sample of one size.
    """
    if isinstance(trial.distribution, Frozen):
        return replace(trial, factor=_critical_root(trial, trial.distribution, n, seed))
    linear = trial.estimator != "mle" and trial.method in ("auto", "exact")
    if not linear and trial.method != "calibrated":
        return trial
    law, size = trial.distribution, n * trial.values
    y = _values_at(law, (np.arange(size) + 0.5) / size)
    fitted = fit(from_y(law, y), law, estimator=trial.estimator)
    bound = _bound(trial, fitted, seed)
    if linear:
        if method_name(fitted._solution, trial.method) != "exact":
            return trial
        return replace(trial, factor=(bound - fitted.location) / fitted.scale)
    value = float(from_y(law, np.asarray(bound)))
    level = fitted._confidence_reached(trial.probability, value, trial.side, method="likelihood")
    return replace(trial, method="likelihood", confidence=level) if 0 < level < 1 else trial
