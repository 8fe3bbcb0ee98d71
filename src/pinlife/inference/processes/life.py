"""The life that a fitted model of degradation gives at the use stress."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from pinlife._types import Floats, Values
from pinlife.inference.bounds.base import Bounds, Request, normal_level
from pinlife.inference.bounds.life_model import LifeModel
from pinlife.inference.numerics.array_checks import points, probabilities, unwrap
from pinlife.inference.numerics.importance import Draws
from pinlife.inference.numerics.roots import solve_increasing
from pinlife.inference.numerics.runner import draws_for
from pinlife.inference.processes.likelihood import Likelihood, Peak, maximise, posterior
from pinlife.inference.systems.structure import Part
from pinlife.inference.systems.system import System


class DegradationLife(LifeModel):
    """The time to the limit. Estimates are by maximum likelihood, and bounds from the posterior.

    With `at_mode` the estimates are the posterior's mode, which exists where a variance's maximum
    likelihood estimate is zero.
    """

    _methods = ("posterior",)

    def __init__(self, model: Likelihood, *, at_mode: bool = False) -> None:
        self.model = model
        self._drawn: dict[tuple[int, int], Draws] = {}
        solved = None if at_mode else model.solved()
        if solved is None:
            with np.errstate(all="ignore"):
                starts = model.start()
            peak = maximise(model.log_posterior if at_mode else model.loglik, starts)
            solved = peak.theta, float(model.loglik(peak.theta[None])[0])
        self.theta, self.loglik = solved

    @property
    def _name(self) -> str:
        return self.model.name

    @property
    def params(self) -> dict[str, float]:
        """At the use stress, with the fitted constants of the acceleration model."""
        clock, x = self.model.clock, self.theta[self.model.own :]
        with np.errstate(all="ignore"):
            factor, exponent = clock.as_in_use(x)
        found = self.model.params(self.theta, factor)
        if clock.low or clock.high:
            found["path_exponent"] = exponent
        constants = x[: len(clock.stresses.names)] / clock.stresses.spread
        return found | dict(zip(clock.stresses.names, constants.tolist(), strict=True))

    def draws(self, request: Request) -> Draws:
        key = draws_for(request.level), request.runner.seed
        if key not in self._drawn:
            self._drawn[key] = posterior(self.model, self._mode, *key)
        return self._drawn[key]

    def quantile(self, p: ArrayLike) -> Values:
        """The time by which the share `p` has failed: infinite if never, zero if from the start."""
        shares = probabilities(p, ends=False)
        wanted = (np.log(shares) - np.log1p(-shares)).ravel()
        start = np.full(len(wanted), np.log(self.model.clock.duration))
        with np.errstate(over="ignore", under="ignore"):
            found = solve_increasing(
                lambda y: self._standardise(np.exp(y)) - wanted, start, 1.0, 1e-11
            )
            return unwrap(np.exp(found).reshape(shares.shape))

    @cached_property
    def _mode(self) -> Peak:
        return maximise(self.model.log_posterior, self.theta[None])

    def _log_odds(self, theta: Floats, time: Floats | float) -> Floats:
        with np.errstate(all="ignore"):
            clock = self.model.clock.in_use(theta[:, self.model.own :], time)
            share = np.nan_to_num(self.model.failing(theta, clock), nan=1.0)
            share = np.clip(share, 1e-300, 1 - 1e-16)
            return np.asarray(np.log(share) - np.log1p(-share))

    def _standardise(self, values: ArrayLike) -> Floats:
        at = points(values)
        return self._log_odds(np.tile(self.theta, (at.size, 1)), at.ravel()).reshape(at.shape)

    def _z_limits(self, values: Floats, scores: Floats, request: Request) -> tuple[str, Floats]:
        draws, levels = self.draws(request), normal_level(scores)
        found = [draws.limits(self._log_odds(draws.theta, value), levels) for value in values]
        return self._method_name(request.method), np.array(found).T

    def _quantile_bounds(self, p: Floats, request: Request) -> Bounds:
        return System([Part(self, fails="below")])._quantile_bounds(p, request)

    def _score(self, p: float, value: float, request: Request) -> float:
        return System([Part(self, fails="below")])._score(p, value, request)
