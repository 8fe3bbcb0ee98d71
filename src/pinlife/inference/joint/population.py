"""The likelihood of the contacts' lives and exponents, and its maximum. See ext/joint.h."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pinlife import _core
from pinlife._errors import FitError
from pinlife._types import Codes, Floats

# Where the parameters stand that follow the coefficients.
LOG_SCALE, CONNECTOR_SD, MEAN, TREND, SLOPE, SCATTER = range(-6, 0)
NORMAL = _core.Law(_core.builtin_law("normal"), True)
_LEAST_FOR_SLOPE = 10  # contacts; fewer cannot show how the exponent goes with life
_STEP = 1e-5


@dataclass(frozen=True, eq=False)
class Population:
    """Smooth contacts come first in `x` and `connector`. The columns of `x` are orthonormal on
    average, and lives are net of the terms whose coefficients are given.
    """

    law: _core.Law
    x: Floats
    lives: Floats  # rows: the estimate, s2
    forms: Floats | None  # rows: the estimate, v, k, level (zero where no trend is fitted)
    intervals: Floats  # rows: lower, upper
    connector: Codes | None = None  # None for no connector effect
    fixed_scale: float | None = None
    faint: bool = False  # the readings cannot show how the exponent goes with life

    @cached_property
    def free(self) -> Codes:
        """Which parameters are fitted."""
        varies = self.forms is not None
        enough = self.lives.shape[1] >= _LEAST_FOR_SLOPE and not self.faint
        extra = [
            self.fixed_scale is None,
            self.connector is not None,
            varies,
            self.forms is not None and bool(self.forms[3].any()),
            varies and enough,
            varies,
        ]
        return np.flatnonzero([True] * self.x.shape[1] + extra)

    @cached_property
    def _codes(self) -> "np.ndarray[tuple[int, ...], np.dtype[np.intc]] | None":
        return None if self.connector is None else self.connector.astype(np.intc)

    @cached_property
    def _blur(self) -> float:
        """The variance of a typical life's error, at a known exponent."""
        return float(np.median(self.lives[1]))

    def loglik(self, theta: Floats, *, gradient: bool = False) -> tuple[Floats, Floats]:
        """At each row of parameters."""
        rows = np.ascontiguousarray(theta)
        return _core.joint_loglik(
            self.law, self.x, self.lives, self.forms, self.intervals, self._codes, rows, gradient
        )

    def penalised(self, theta: Floats, *, gradient: bool = False) -> tuple[Floats, Floats]:
        """With the prior that is flat in log(scale^2 + blur), which keeps the scale above zero.

        Where lives are known well, that is flat in the log scale, and the penalty vanishes.
        """
        value, slopes = self.loglik(theta, gradient=gradient)
        ratio = self._blur * np.exp(-2 * theta[:, LOG_SCALE])
        if gradient:
            slopes[:, LOG_SCALE] += 2 * ratio / (1 + ratio)
        return value - np.log1p(ratio), slopes

    def start(self) -> Floats:
        """From moments."""
        lower, upper = self.intervals
        y = np.concatenate([self.lives[0], np.where(np.isfinite(upper), upper, lower)])
        coefficients = self.x.T @ y / len(y)
        spread = np.sqrt(np.mean((y - self.x @ coefficients) ** 2) + self._blur)
        theta = np.append(coefficients, [np.log(spread), 0, 0, 0, 0, 0])
        if self.forms is not None:
            theta[MEAN], theta[SCATTER] = np.median(self.forms[0]), self._form_unit / 2
        return theta

    def from_normal(self, theta: Floats) -> Floats:
        """A start, from the maximum under a normal law with the same `x`."""
        theta, spread = theta.copy(), np.exp(theta[LOG_SCALE])
        z = self.law.values("ppf", (np.arange(32) + 0.5) / 32)
        scale = self.fixed_scale or spread / z.std()
        theta[:LOG_SCALE] -= scale * z.mean() * self.x.mean(axis=0)
        theta[MEAN] -= theta[SLOPE] * scale * z.mean()
        theta[LOG_SCALE], theta[CONNECTOR_SD] = (
            np.log(scale),
            (self.connector is not None) * spread / 3,
        )
        return theta

    @cached_property
    def _form_unit(self) -> float:
        if self.forms is None:
            return 1.0
        form, v = self.forms[:2]
        weight = 1 / (v + np.quantile(v, 0.25))
        centre = weight @ form / weight.sum()
        return float(np.sqrt((weight @ (form - centre) ** 2 + len(v) / 2) / weight.sum()))

    def units(self, theta: Floats) -> Floats:
        """A natural size for each parameter."""
        scale, form = float(np.sqrt(np.exp(2 * theta[LOG_SCALE]) + self._blur)), self._form_unit
        return np.array([scale] * self.x.shape[1] + [1, scale, form, form, form / scale, form])


@dataclass(frozen=True, eq=False)
class Maximum:
    theta: Floats
    loglik: float
    information: Floats  # of the free parameters; positive definite


def maximise(population: Population, start: Floats, tolerance: float = 1e-7) -> Maximum:
    """Newton's method, with the information from differences of the analytic gradient."""
    free, theta = population.free, start.copy()
    if population.forms is not None:  # at zero its gradient vanishes, maximum or not
        theta[SCATTER] = max(abs(theta[SCATTER]), population.units(theta)[SCATTER] / 5)
    for _ in range(20):  # a law with a bounded range may need a wider start
        if population.fixed_scale or np.isfinite(population.loglik(theta[None])[0][0]):
            break
        theta[LOG_SCALE] += 0.5
    for _ in range(100):
        units = population.units(theta)[free]
        rows = np.tile(theta, (len(free) + 1, 1))
        rows[np.arange(len(free)) + 1, free] += _STEP * units
        values, slopes = population.penalised(rows, gradient=True)
        slopes = slopes[:, free] * units
        if not (np.isfinite(values[0]) and np.isfinite(slopes).all()):
            break
        curvature = (slopes[0] - slopes[1:]) / _STEP
        sizes, axes = np.linalg.eigh((curvature + curvature.T) / 2)
        sizes = np.maximum(np.abs(sizes), 1e-4)
        step = axes @ (slopes[0] @ axes / sizes)
        gain = float(step @ slopes[0])
        moved = None
        if gain > tolerance:
            step *= units / max(1.0, np.abs(step).max() / 2)
            moved = _uphill(population, theta, step, values[0])
        if moved is None:
            if gain > 0.05:  # below that, it is the error of the quadrature
                break
            for deviation in (CONNECTOR_SD, SCATTER):
                if theta[deviation] < 0:
                    theta[deviation] *= -1
                    axes[free == len(theta) + deviation] *= -1
            information = (axes * sizes) @ axes.T / np.outer(units, units)
            return Maximum(theta, float(population.loglik(theta[None])[0][0]), information)
        theta = moved
    raise FitError(
        "The joint model has no best fit to these readings. Try another `--path` or "
        "`--distribution`, or `--method pseudo_life`."
    )


def _uphill(population: Population, theta: Floats, step: Floats, value: float) -> Floats | None:
    for halvings in range(12):
        trial = theta.copy()
        trial[population.free] += step / 2**halvings
        if population.penalised(trial[None])[0][0] > value:
            return trial
    return None
