"""The usual forms of drift."""

import numpy as np
from numpy.typing import NDArray

from pinlife.plugin import Path

Floats = NDArray[np.float64]


class Power(Path):
    """r0 + alpha t^b, as film growth and stress relaxation go."""

    fit_logarithms = True

    def shape(self, t: Floats, exponent: Floats) -> Floats:
        return t**exponent

    def exponent_range(self, duration: float) -> tuple[float, float]:
        return 0.01, 8.0


class Linear(Path):
    """r0 + alpha t, as steady wear goes."""

    def shape(self, t: Floats, exponent: Floats) -> Floats:
        return t


class RootOfTime(Path):
    """r0 + alpha sqrt(t), as diffusion goes."""

    def shape(self, t: Floats, exponent: Floats) -> Floats:
        return np.sqrt(t)


class Exponential(Path):
    """r0 + alpha (exp(b t) - 1) / b: runaway if b > 0, levelling off if b < 0."""

    exponent_is_rate = True

    def shape(self, t: Floats, exponent: Floats) -> Floats:
        return np.where(exponent == 0, t, np.expm1(exponent * t) / exponent)

    def exponent_range(self, duration: float) -> tuple[float, float]:
        return -12 / duration, 12 / duration


class Logarithmic(Path):
    """r0 + alpha log(1 + b t), as creep and thin films go."""

    exponent_is_rate = True

    def shape(self, t: Floats, exponent: Floats) -> Floats:
        return np.log1p(exponent * t)

    def exponent_range(self, duration: float) -> tuple[float, float]:
        return 1e-3 / duration, 1e7 / duration
