"""The temperature factor of IEC 61709:1996 as an acceleration model."""

from collections.abc import Mapping
from types import MappingProxyType

import numpy as np
from numpy.typing import NDArray

from pinlife.iec61709 import temperature_factor
from pinlife.plugin import Acceleration


class Iec61709(Acceleration):
    """Life ~ 1 / πT of IEC 61709:1996, for a `kind` of part or your own A, Ea1 and Ea2."""

    options = ("kind", "A", "Ea1", "Ea2")
    example_options = MappingProxyType({"kind": "transistor"})

    def __init__(
        self,
        kind: str | None = None,
        A: float | None = None,
        Ea1: float | None = None,
        Ea2: float | None = None,
    ) -> None:
        self.kind, self.A, self.Ea1, self.Ea2 = kind, A, Ea1, Ea2

    def offset(self, stress: Mapping[str, NDArray[np.float64]]) -> NDArray[np.float64]:
        factor = temperature_factor(
            stress["temperature"], self.kind, A=self.A, Ea1=self.Ea1, Ea2=self.Ea2
        )
        return np.asarray(-np.log(factor))
