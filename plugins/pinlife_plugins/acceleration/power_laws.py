"""Models in which life falls with a power of the stress."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from pinlife import InputError
from pinlife.plugin import Acceleration

Floats = NDArray[np.float64]


class _PowerLaw(Acceleration):
    coefficients = ("exponent",)

    def features(self, stress: Mapping[str, Floats]) -> Sequence[Floats]:
        ((name, values),) = stress.items()
        if (values <= 0).any():
            raise InputError(
                f"The {name} is {values.min():g}, but {self.name} takes its logarithm. "
                "Give a stress above zero."
            )
        return [-np.log(values)]


class InversePower(_PowerLaw):
    """Life ~ 1 / voltage^exponent; the option `stress` names another stress."""

    options = ("stress",)

    def __init__(self, stress: str = "voltage") -> None:
        self.stress = stress

    @property
    def stresses(self) -> tuple[str, ...]:  # type: ignore[override]
        if not isinstance(self.stress, str) or not self.stress.strip():
            raise InputError(
                f"The stress of {self.name} must be a name, such as current, not {self.stress!r}."
            )
        if self.stress.strip().lower() == "temperature":
            raise InputError(
                "A power of a temperature in °C has no meaning. Use arrhenius, or coffin_manson "
                "for the range of a temperature cycle."
            )
        return (self.stress,)


class CoffinManson(_PowerLaw):
    """Cycles to failure ~ 1 / temperature_range^exponent, with the range in K."""

    stresses = ("temperature_range",)
