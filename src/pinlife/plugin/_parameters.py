"""How a distribution declares its parameters."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from pinlife._types import Floats


@dataclass(frozen=True)
class Parameter:
    """The usual name of a distribution's location or scale, and how its value is derived.

    Parameters
    ----------
    name : str
        The name in ``fit.params``, in ``fixed=`` and in reports.
    transform : {"identity", "exp", "inverse"}, optional
        The function that turns the location or the scale into this parameter.

    Examples
    --------
    Weibull's eta is exp(location), and its beta is 1 / scale:

    >>> from pinlife.plugin import Parameter
    >>> parameters = (Parameter("eta", "exp"), Parameter("beta", "inverse"))
    """

    name: str
    transform: Literal["identity", "exp", "inverse"] = "identity"

    def _from_engine(self, value: ArrayLike) -> Floats:
        return self._convert(value, np.exp)

    def _to_engine(self, value: ArrayLike) -> Floats:
        return self._convert(value, np.log)

    def _convert(self, value: ArrayLike, exp_or_log: np.ufunc) -> Floats:
        array = np.asarray(value, dtype=np.float64)
        if self.transform == "identity":
            return array
        with np.errstate(all="ignore"):
            return np.asarray(exp_or_log(array) if self.transform == "exp" else 1 / array)


@dataclass(frozen=True)
class Shape:
    """A parameter of a distribution beyond its location and scale.

    Parameters
    ----------
    name : str
        The name in ``fit.params``, in ``fixed=`` and in reports.
    low, high : float, optional
        The ends of the open range that it may take. The default is any number.
    starts : tuple of float, optional
        The values from which the fit searches. The default is a few, spread over the range.

    Examples
    --------
    >>> from pinlife.plugin import Shape
    >>> shapes = (Shape("degrees_of_freedom", low=0, starts=(2, 10)),)
    """

    name: str
    low: float = -np.inf
    high: float = np.inf
    starts: tuple[float, ...] = ()

    @property
    def _starts(self) -> tuple[float, ...]:
        bounded = np.isfinite([self.low, self.high]).any()
        usual = (0.1, 1.5, -1.5, 3.0) if bounded else (0.05, -0.4, 0.4, -1.5, 1.5)
        return self.starts or tuple(self._from_line(np.array(usual)).tolist())

    def _from_line(self, u: Floats) -> Floats:
        """Map any number into the range, so that the optimiser needs no constraints."""
        with np.errstate(over="ignore", under="ignore"):
            if self.high == np.inf:
                return u if self.low == -np.inf else self.low + np.exp(u)
            if self.low == -np.inf:
                return self.high - np.exp(-u)
            return np.asarray(self.low + (self.high - self.low) / (1 + np.exp(-u)))

    def _to_line(self, value: float) -> float:
        ends = ((1, value - self.low), (-1, self.high - value))
        logs = [sign * float(np.log(gap)) for sign, gap in ends if gap < np.inf]
        return sum(logs) if logs else value
