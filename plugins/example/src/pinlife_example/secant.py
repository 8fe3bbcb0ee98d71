"""A distribution in plain NumPy."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pinlife.plugin import Distribution

Floats = NDArray[np.float64]


class Secant(Distribution):
    """The hyperbolic secant law, with the density 1 / (pi cosh z)."""

    def logpdf(self, z: Floats, *shapes: Any, **_: Any) -> Floats:
        return np.asarray(np.log(2 / np.pi) - np.logaddexp(z, -z))

    def logcdf(self, z: Floats, *shapes: Any, **_: Any) -> Floats:
        return np.log(2 / np.pi * np.arctan(np.exp(z)))

    def logsf(self, z: Floats, *shapes: Any, **_: Any) -> Floats:
        return self.logcdf(-z)  # 1 - cdf would round to zero in the upper tail

    def ppf(self, p: Floats, *shapes: Any, **_: Any) -> Floats:
        return np.log(np.tan(np.pi / 2 * p))
