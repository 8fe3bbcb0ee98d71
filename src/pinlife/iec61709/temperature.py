"""πT, the factor of the failure rate for temperature."""

import math
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from pinlife._errors import InputError
from pinlife._types import Floats, Values
from pinlife.iec61709.kinds import Thermal, find_kind
from pinlife.inference.numerics.array_checks import floats, unwrap

REFERENCE_AMBIENT = 40.0  # °C

# The standard's own rounded constants, which its tables follow.
_BOLTZMANN = 8.616e-5
_ZERO_CELSIUS = 273.0
_REFERENCE_KELVIN = 313.0


def temperature_factor(
    celsius: ArrayLike,
    kind: str | None = None,
    *,
    A: float | None = None,
    Ea1: float | None = None,
    Ea2: float | None = None,
    reference: float = REFERENCE_AMBIENT,
) -> Values:
    """The factor πT of IEC 61709:1996: the failure rate at `celsius` over that at `reference`.

    Give either the `kind` of part or your own constants.

    Parameters
    ----------
    celsius : float or array_like
        The part's temperature in °C, with its self-heating.
    kind : str, optional
        A kind of part that the standard has constants for, such as ``"resistor"``.
    A : float, optional
        The share of the first of two failure processes, from 0 to 1.
    Ea1, Ea2 : float, optional
        The activation energies of the two processes, in eV. `Ea1` alone stands for a single
        process.
    reference : float, optional
        The temperature in °C, with self-heating, at which the factor is 1. The default is 40.

    Returns
    -------
    float or ndarray
        The factor for each temperature.

    Raises
    ------
    InputError
        If the kind is unknown or has no such factor, the constants are incomplete or out of
        range, or a temperature is not above absolute zero.

    Examples
    --------
    >>> from pinlife.iec61709 import temperature_factor
    >>> round(temperature_factor(85, Ea1=0.7), 1)
    26.1
    """
    return thermal_factor(celsius, reference, thermal_constants(kind, A, Ea1, Ea2))


def thermal_factor(celsius: ArrayLike, reference: float, constants: Thermal) -> Values:
    """πT from constants that are already checked."""
    with np.errstate(over="ignore", under="ignore"):
        factor = np.exp(_log_rate(celsius, constants) - _log_rate(reference, constants))
    return unwrap(np.asarray(factor))


def resistor_self_heating(max_temperature: float, power_ratio: float) -> float:
    """In K. The rated power takes a resistor from the reference ambient to its highest."""
    return (max_temperature - REFERENCE_AMBIENT) * power_ratio


def thermal_constants(
    kind: str | None, A: float | None, Ea1: float | None, Ea2: float | None
) -> Thermal:
    """A kind's constants, or the user's after a check."""
    own = {"A": A, "Ea1": Ea1, "Ea2": Ea2}
    own = {name: value for name, value in own.items() if value is not None}
    if kind is not None:
        if own:
            raise InputError(f"Give either the kind or {' and '.join(own)}, not both.")
        found = find_kind(kind)
        if found.temperature is None:
            raise InputError(
                f"IEC 61709:1996 gives no temperature factor for the kind {found.name}. "
                "Give your own A, Ea1 and Ea2, or fit arrhenius to test data."
            )
        return found.temperature
    if Ea1 is None:
        raise InputError(
            "The temperature factor of IEC 61709 needs a kind of part, such as kind=resistor, "
            "or your own A, Ea1 and Ea2."
        )
    for name, value in own.items():
        most, wanted = (1, "from 0 to 1") if name == "A" else (math.inf, "of 0 eV or more")
        if not (isinstance(value, Real) and 0 <= value <= most and math.isfinite(value)):
            raise InputError(f"{name} is {value!r}. Give a number {wanted}.")
    if A is None and Ea2 is not None:
        raise InputError("Ea2 needs A, the share of the process with the energy Ea1. Give it too.")
    if A is not None and A < 1 and Ea2 is None:
        raise InputError("With A below 1 there is a second process. Give its energy, Ea2.")
    return Thermal(1.0 if A is None else A, Ea1, Ea2 or 0.0)


def _log_rate(celsius: ArrayLike, constants: Thermal) -> Floats:
    theta = floats(celsius, "temperature")
    bad = theta[~(np.isfinite(theta) & (theta > -_ZERO_CELSIUS))]
    if bad.size:
        raise InputError(f"The temperature is {bad[0]:g}. Give °C, above absolute zero.")
    kelvin = np.maximum(theta, constants.level_below) + _ZERO_CELSIUS
    z = (1 / _REFERENCE_KELVIN - 1 / kelvin) / _BOLTZMANN
    with np.errstate(divide="ignore"):
        first, second = np.log([constants.A, 1 - constants.A])
    return np.asarray(np.logaddexp(first + constants.Ea1 * z, second + constants.Ea2 * z))
