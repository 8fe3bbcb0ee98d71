"""An acceleration model."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType

import numpy as np
from numpy.typing import NDArray

from pinlife.plugin import Acceleration


class TenDegreeRule(Acceleration):
    """Life is divided by 2^halvings with each 10 K."""

    coefficients = ("halvings",)
    customary = MappingProxyType({"halvings": 1.0})

    def features(self, stress: Mapping[str, NDArray[np.float64]]) -> Sequence[NDArray[np.float64]]:
        return [-np.log(2) * stress["temperature"] / 10]
