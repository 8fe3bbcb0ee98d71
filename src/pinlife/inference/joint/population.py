"""The likelihood of the contacts' lives and exponents, and its maximum. See ext/joint.h."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pinlife import _core
from pinlife._errors import FitError
from pinlife._types import Codes, Floats
from pinlife.inference.numerics.small_arrays import median

# Where the parameters stand that follow the coefficients.
LOG_SCALE, CONNECTOR_SD, MEAN, TREND, SLOPE, SCATTER = range(-6, 0)
NORMAL = _core.Law(_core.builtin_law("normal"), True)
_WIDER = 1.5 ** np.arange(20)
_LEAST_FOR_SLOPE = 10  # contacts; fewer cannot show how the exponent goes with life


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
        return np.array([True] * self.x.shape[1] + extra).nonzero()[0]

    @cached_property
    def arrays(self) -> "_core._Contacts":
        connector = None if self.connector is None else self.connector.astype(np.intc)
        return self.x, self.lives, self.forms, self.intervals, connector

    @cached_property
    def blur(self) -> float:
        """The variance of a typical life's error, at a known exponent."""
        return median(self.lives[1])

    def penalised(self, theta: Floats) -> Floats:
        """At each row: the log-likelihood, with the prior that keeps the scale above zero."""
        return _core.joint_loglik(self.law, self.arrays, self.blur, theta, False)[0]

    def start(self) -> Floats:
        """From moments."""
        lower, upper = self.intervals
        y = np.concatenate([self.lives[0], np.where(np.isfinite(upper), upper, lower)])
        coefficients = self.x.T @ y / len(y)
        rest = y - self.x @ coefficients
        log_spread = np.log(rest @ rest / len(y) + self.blur) / 2
        theta = np.concatenate([coefficients, [log_spread, 0, 0, 0, 0, 0]])
        if self.forms is not None:
            theta[MEAN], theta[SCATTER] = median(self.forms[0]), self.form_unit / 2
        return theta

    def from_normal(self, normal: Floats) -> Floats:
        """A start, from the maximum under a normal law with the same `x`."""
        theta, spread = normal.copy(), np.exp(normal[LOG_SCALE])
        theta[CONNECTOR_SD] = (self.connector is not None) * spread / 3
        for wider in _WIDER:  # a law with a bounded range may need that
            scale = self.fixed_scale or wider * spread / self.law.spread
            theta[LOG_SCALE] = np.log(scale)
            start = self.recentred(theta[None], np.array([scale]))
            if self.law.family or np.isfinite(self.penalised(start)[0]):
                break
        return np.asarray(start[0])

    def recentred(self, theta: Floats, growth: Floats) -> Floats:
        """Rows of parameters, with the lives and forms kept in place as the scale grows by this."""
        shift, theta = growth * self.law.centre, theta.copy()
        theta[:, :LOG_SCALE] -= shift[:, None] * (self.x.sum(axis=0) / len(self.x))
        theta[:, MEAN] -= theta[:, SLOPE] * shift
        return theta

    @cached_property
    def form_unit(self) -> float:
        """A natural size for the forms' deviations."""
        if self.forms is None:
            return 1.0
        form, v = self.forms[:2]
        weight = 1 / (v + np.sort(v)[len(v) // 4])
        centre = weight @ form / weight.sum()
        return float(np.sqrt((weight @ (form - centre) ** 2 + len(v) / 2) / weight.sum()))


@dataclass(frozen=True, eq=False)
class Maximum:
    theta: Floats
    loglik: float
    information: Floats  # of the free parameters; positive definite


def maximise(population: Population, start: Floats, tolerance: float = 1e-7) -> Maximum:
    """Of the penalised likelihood."""
    sizes, free = (population.blur, population.form_unit), population.free.astype(np.intc)
    found = _core.joint_maximise(population.law, population.arrays, *sizes, free, start, tolerance)
    if found is None:
        raise FitError(
            "The joint model has no best fit to these readings. Try another `--path` or "
            "`--distribution`, or `--method pseudo_life`."
        )
    return Maximum(*found)
