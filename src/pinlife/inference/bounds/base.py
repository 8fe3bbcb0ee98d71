"""What a bound is, and what a method of bounds provides."""

import math
from dataclasses import dataclass
from functools import lru_cache
from numbers import Real
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from pinlife import _core
from pinlife._errors import FitError, InputError
from pinlife._types import Floats, Values
from pinlife.inference.numerics.array_checks import unwrap
from pinlife.inference.numerics.runner import Runner

METHODS = ("auto", "exact", "calibrated", "likelihood", "wald")
_SIGNS = {"two-sided": (-1.0, 1.0), "lower": (-1.0,), "upper": (1.0,)}
_NORMAL = _core.Law(_core.builtin_law("normal"), True)


def normal_score(p: ArrayLike) -> Floats:
    """The standard normal quantile, without the import of SciPy."""
    p = np.asarray(p, dtype=np.float64)
    return _NORMAL.values("ppf", p.flatten()).reshape(p.shape)


def normal_level(score: ArrayLike) -> Floats:
    """The standard normal distribution function: the confidence that a score stands for."""
    with np.errstate(under="ignore"):
        return np.asarray(np.exp(log_normal_level(score)))


def log_normal_level(score: ArrayLike) -> Floats:
    """The logarithm of `normal_level`, which keeps its digits in both tails."""
    score = np.asarray(score, dtype=np.float64)
    return _NORMAL.values("logcdf", score.flatten()).reshape(score.shape)


@dataclass(frozen=True, slots=True)
class Bounds:
    """An estimate with confidence bounds, as every `*_bounds` method returns it.

    Parameters
    ----------
    estimate : float or ndarray
        The point estimate, in the shape of what was asked for.
    lower, upper : float or ndarray
        The bounds. A side that was not asked for, or that the data do not limit, is the end of
        the quantity's range: 0, 1 or infinity.
    confidence : float
        The confidence of the interval, or of the one bound.
    side : {"two-sided", "lower", "upper"}
        Which bounds were asked for.
    method : str
        The method that gave them, such as "exact". It is never "auto".

    Examples
    --------
    >>> import pinlife
    >>> fit = pinlife.fit([9, 10, 11], "normal")
    >>> mean = fit.parameter_bounds("mu")  # Student's t interval
    >>> round(mean.lower, 2), round(mean.upper, 2), mean.method
    (7.52, 12.48, 'exact')
    """

    estimate: Values
    lower: Values
    upper: Values
    confidence: float
    side: str
    method: str


@dataclass(frozen=True, slots=True)
class Request:
    """The keywords that every `*_bounds` method takes.

    `lean` is -1 where caution means a lower y (a shorter life), and 1 where it means a higher one,
    even at a confidence below 50 %. With 0, each limit is cautious away from the estimate.
    """

    confidence: float
    side: str
    method: str
    runner: Runner
    lean: float = 0.0

    def __post_init__(self) -> None:
        if not (isinstance(self.confidence, float | Real) and 0 < self.confidence < 1):
            raise InputError(
                f"The confidence must lie between 0 and 1 (0.95 for 95 %), not {self.confidence!r}."
            )
        if self.side not in _SIGNS:
            raise InputError(f"side must be two-sided, lower or upper, not {self.side!r}.")
        if self.method not in METHODS:
            raise InputError(
                f"The bounds must be one of {', '.join(METHODS)}, not {self.method!r}."
            )

    @property
    def level(self) -> float:
        """The one-sided confidence of each bound."""
        return float((1 + self.confidence) / 2 if self.side == "two-sided" else self.confidence)

    def scores(self) -> Floats:
        """The normal score of each bound that is wanted, the lower first."""
        return _scores(self.side, self.level).copy()

    def answer(
        self, estimate: Floats, limits: Floats, ends: tuple[float, float], method: str
    ) -> Bounds:
        """`limits` has a row for each score; `ends` is the quantity's range."""
        if estimate.ndim == 0:
            least = float(ends[0] if self.side == "upper" else limits.item(0))
            most = float(ends[1] if self.side == "lower" else limits.item(-1))
            return Bounds(float(estimate), least, most, self.confidence, self.side, method)
        lower = np.full(estimate.shape, ends[0]) if self.side == "upper" else limits[0]
        upper = np.full(estimate.shape, ends[1]) if self.side == "lower" else limits[-1]
        low, high = unwrap(lower.reshape(estimate.shape)), unwrap(upper.reshape(estimate.shape))
        return Bounds(unwrap(estimate), low, high, self.confidence, self.side, method)


@lru_cache(maxsize=64)
def _scores(side: str, level: float) -> Floats:
    return np.multiply(_SIGNS[side], normal_score(level))


class Method(Protocol):
    """A method of bounds for `y = x . coefficients + scale * z`, such as a log quantile.

    A score is the normal quantile of a confidence. Arrays are flat, finite and of equal length.
    """

    def y_limit(self, x: Floats, z: Floats, scores: Floats, runner: Runner) -> Floats:
        """The upper confidence limit on y at each z and score. A negative score: a lower one."""

    def z_limit(self, x: Floats, y: Floats, scores: Floats, runner: Runner) -> Floats:
        """The upper confidence limit on z at each y and score."""

    def score(self, x: Floats, y: float, z: float, runner: Runner) -> float:
        """The score at which the upper limit on y, at this z, equals the given y."""


def reached(values: Floats) -> Floats:
    """The limits that a search found. NaN marks a search that did not converge."""
    if math.isnan(values.item()) if values.size == 1 else np.isnan(values).any():
        raise FitError("The search for a bound did not converge, so none is given.")
    return values
