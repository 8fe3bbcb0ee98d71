"""What a model of degradation provides, its maximum, and draws from its posterior.

The priors are those that make a posterior limit an exact confidence limit in the normal linear
model: even in a mean, and in the logarithm of a spread. benchmarks/coverage measures the rest.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import combinations

import numpy as np

from pinlife import _core
from pinlife._errors import FitError
from pinlife._types import Floats
from pinlife.inference.numerics.importance import PILOT, Draws, Proposal
from pinlife.inference.processes.clock import Clock

Objective = Callable[[Floats], Floats]

_STEP = 1e-4  # of the finite differences
_LENGTHS = 2.0 ** np.arange(1, -9, -1)  # of the trial steps, against Newton's
_CELLS = 100_000  # in the arrays of one evaluation
_DEGREES = 4  # of the t distribution that proposes draws
_MANY_UNITS = 200  # from here on the posterior is taken as normal


class Likelihood:
    """Each row of `theta` has a model's `own` parameters, and then those of its clock."""

    name: str
    own: int
    clock: Clock
    units: int
    cells: int  # that one row of theta takes to evaluate

    def start(self) -> Floats:
        """Rows of theta, of which the best starts the search."""
        raise NotImplementedError

    def solved(self) -> tuple[Floats, float] | None:
        """The maximum and its log-likelihood, where they need no search."""
        return None

    def evaluate(self, theta: Floats, *, prior: bool) -> Floats:
        """The log-likelihood, with the log of the prior if asked."""
        raise NotImplementedError

    def failing(self, theta: Floats, clock: Floats) -> Floats:
        """The share of units that has reached the limit when the clock shows this."""
        raise NotImplementedError

    def params(self, theta: Floats, factor: float) -> dict[str, float]:
        """One theta by name, for a clock that is `factor` times the path's shape."""
        raise NotImplementedError

    def loglik(self, theta: Floats) -> Floats:
        return self._in_chunks(theta, prior=False)

    def log_posterior(self, theta: Floats) -> Floats:
        return self._in_chunks(theta, prior=True)

    def _in_chunks(self, theta: Floats, *, prior: bool) -> Floats:
        rows, found = max(_CELLS // self.cells, 8), []
        with np.errstate(all="ignore"):
            for first in range(0, len(theta), rows):
                _core.stop_if_abandoned()
                found.append(self.evaluate(theta[first : first + rows], prior=prior))
        values = np.concatenate(found)
        return np.where(np.isfinite(values), values, -np.inf)


@dataclass(frozen=True, eq=False)
class Peak:
    """A maximum. `root @ root.T` is the inverse of the curvature there."""

    theta: Floats
    value: float
    root: Floats


@cache
def _stencil(size: int) -> tuple[Floats, list[tuple[int, int]]]:
    unit, pairs = np.eye(size), list(combinations(range(size), 2))
    ahead = np.array([*unit, *(unit[i] + unit[j] for i, j in pairs)])
    return _STEP * np.vstack([ahead, -ahead]), pairs


def maximise(objective: Objective, starts: Floats) -> Peak:
    """Newton's method. All the differences of a step are one call, and so is its line search."""
    values = objective(starts)
    theta, value, size = starts[values.argmax()], float(values.max()), starts.shape[1]
    stencil, pairs = _stencil(size)
    for _ in range(150):
        ahead, behind = objective(theta + stencil).reshape(2, -1)
        if not np.isfinite([value, *ahead, *behind]).all():
            break
        gradient = (ahead - behind)[:size] / (2 * _STEP)
        bends = (2 * value - ahead - behind) / _STEP**2
        curvature = np.diag(bends[:size])
        for (i, j), both in zip(pairs, bends[size:], strict=True):
            curvature[i, j] = curvature[j, i] = (both - bends[i] - bends[j]) / 2
        sizes, axes = np.linalg.eigh(curvature)
        root = axes / np.sqrt(np.maximum(np.abs(sizes), 1e-3))
        step = root @ (root.T @ gradient)
        gain = gradient @ step
        if gain < 1e-7:
            return Peak(theta + step, value + gain / 2, root)
        trials = theta + _LENGTHS[:, None] * step / max(np.abs(step).max() / 2, 1)
        values = objective(trials)
        if values.max() < value + 1e-7:
            if gain < 1e-2:
                return Peak(theta, value, root)
            break
        theta, value = trials[values.argmax()], float(values.max())
    raise FitError(
        "The likelihood has no clear maximum: the readings show too little drift or too little "
        "scatter for this model. Try `--path linear`, or give the acceleration with `--constant`."
    )


def posterior(model: Likelihood, mode: Peak, count: int, seed: int) -> Draws:
    rng = np.random.default_rng(seed)
    root = mode.root / np.maximum(np.linalg.norm(mode.root, axis=0) / 2, 1)
    proposal, pilot = Proposal(mode.theta, root, _DEGREES).fitted(model.log_posterior, rng)
    if model.units >= _MANY_UNITS and pilot.effective > PILOT / 3:
        theta = proposal.normal(count, rng)
        return Draws(theta, np.full(len(theta), 1 / len(theta)))
    draws = proposal.draw(model.log_posterior, count, rng)
    if draws.effective < count / 100:  # a few draws have found what the pilots missed
        draws = proposal.moved_to(draws).draw(model.log_posterior, count, rng)
    if draws.effective < count / 100:
        raise FitError(
            "The readings say too little about this model for a bound. Test more units or for "
            "longer, try `--path linear`, or give the acceleration with `--constant`."
        )
    return draws


def half_log_determinant(columns: Floats, weight: Floats) -> Floats:
    """Jeffreys' prior for a mean with these derivatives. Axes: row of theta, cell, parameter."""
    gram = np.swapaxes(columns * weight[..., None], -1, -2) @ columns
    return np.asarray(np.linalg.slogdet(np.nan_to_num(gram))[1] / 2)
