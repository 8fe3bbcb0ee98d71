"""The life that remains to units which have survived to an age: R(t) = S(age + t) / S(age)."""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from pinlife._errors import InputError
from pinlife._floating import quietly
from pinlife._types import Floats, Values
from pinlife.inference.models.life_distribution import LifeDistribution
from pinlife.inference.numerics.array_checks import points, probabilities, unwrap
from pinlife.inference.numerics.roots import solve_increasing

_FARTHEST = 200.0  # in log time, from where a search or an integral starts
_STEP = 1 / 512
_NODES = np.arange(-6 * 512, 6 * 512 + 1) * _STEP


def log_odds_of(hazard: Floats) -> Floats:
    """The log odds of failure at a cumulative hazard."""
    with np.errstate(divide="ignore", under="ignore"):
        return np.asarray(hazard + np.log(-np.expm1(-np.maximum(hazard, 0.0))))


def time_at(
    log_odds: Callable[[Floats], Floats], p: float, start: float, tolerance: float
) -> float:
    """The time at which rising log odds reach those of p: 0 or infinite if they never cross."""
    wanted, origin = np.log(p) - np.log1p(-p), np.log(start) if 0 < start < np.inf else 0.0

    @cache
    def excess(step: float) -> Floats:
        return np.asarray(log_odds(np.exp([origin + step])) - wanted)

    found = solve_increasing(
        lambda step: excess(float(np.clip(step[0], -_FARTHEST, _FARTHEST))),
        np.zeros(1),
        0.5,
        tolerance,
    )
    return float(np.exp(origin + found[0]))


class RemainingLife(LifeDistribution):
    """What `given_age` returns. Its times count from that age."""

    def __init__(self, model: LifeDistribution, age: float) -> None:
        self._model, self._age = model, age
        self._spent = float(model._cumulative_hazard(age))
        if not np.isfinite(self._spent):
            raise InputError(
                f"The {model._name} model has no survivors at the age {age:g}, so no life remains."
            )

    def __repr__(self) -> str:
        return f"<Life that remains at the age {self._age:g} of {self._model!r}>"

    @quietly
    def quantile(self, p: ArrayLike) -> Values:
        """The further time by which the share `p` of the survivors has failed."""
        shares = probabilities(p, ends=True)
        return unwrap(np.reshape([self._quantile(one) for one in shares.ravel()], shares.shape))

    @property
    @quietly
    def mean(self) -> float:
        """The mean remaining life; infinite where the tail is too long for one."""
        median = self._quantile(0.5)
        if np.isinf(median):
            return median
        times = median * np.exp(np.sinh(_NODES))
        with np.errstate(under="ignore"):
            terms = times * np.cosh(_NODES) * self.sf(times)
            return float(terms.sum() * _STEP) if terms[-1] < 1e-6 * terms.sum() else np.inf

    def _quantile(self, p: float) -> float:
        if p in (0, 1):
            return np.inf if p else 0.0
        return time_at(self._standardise, p, self._age, 1e-13)

    def _given_age(self, age: float) -> LifeDistribution:
        return self._model._given_age(self._age + age)

    @property
    def _name(self) -> str:
        return f"remaining {self._model._name}"

    def _standardise(self, values: ArrayLike) -> Floats:
        times = points(values)
        added = self._model._cumulative_hazard(self._age + np.maximum(times, 0.0)) - self._spent
        return log_odds_of(np.where(times > 0, added, 0.0))

    def _log_hazard(self, values: Floats) -> Floats:
        return np.where(values < 0, -np.inf, self._model._log_hazard(self._age + values))
