"""Models of processes that heat speeds up."""

import math
from collections.abc import Mapping, Sequence
from types import MappingProxyType

import numpy as np
from numpy.typing import NDArray

from pinlife import InputError
from pinlife.plugin import Acceleration

Floats = NDArray[np.float64]

BOLTZMANN = 8.617333262e-5  # eV/K


def _kelvin(stress: Mapping[str, Floats]) -> Floats:
    return stress["temperature"] + 273.15


class Arrhenius(Acceleration):
    """Life ~ exp(activation_energy / kT), with the energy in eV."""

    coefficients: tuple[str, ...] = ("activation_energy",)

    def features(self, stress: Mapping[str, Floats]) -> Sequence[Floats]:
        return [1 / (BOLTZMANN * _kelvin(stress))]


class Eyring(Arrhenius):
    """Life ~ exp(activation_energy / kT) / T, with the energy in eV."""

    def offset(self, stress: Mapping[str, Floats]) -> Floats:
        return -np.log(_kelvin(stress))


class Peck(Arrhenius):
    """Life ~ exp(activation_energy / kT) / humidity^exponent, with humidity in %."""

    stresses = ("temperature", "humidity")
    coefficients = ("activation_energy", "exponent")

    def features(self, stress: Mapping[str, Floats]) -> Sequence[Floats]:
        humidity = stress["humidity"]
        # A value up to 1 is most likely a fraction (0.85) that was meant as a percentage (85).
        outside = humidity[(humidity <= 1) | (humidity > 100)]
        if outside.size:
            raise InputError(
                f"The humidity is {outside[0]:g}. Give the relative humidity in %, above 1 and "
                "up to 100, such as 85."
            )
        return [*super().features(stress), -np.log(humidity)]


class LarsonMiller(Acceleration):
    """Stress relaxation: T * (constant + log10 hours) = parameter, with T in K."""

    coefficients = ("parameter",)
    intercept = ("constant", -math.log(10))
    customary = MappingProxyType({"constant": 20.0})
    needs_hours = True

    def features(self, stress: Mapping[str, Floats]) -> Sequence[Floats]:
        return [math.log(10) / _kelvin(stress)]
