"""A part's πT: its self-heating, its constants, and the mean over a mission profile."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pinlife._errors import InputError
from pinlife.analyses.rate.row import Row
from pinlife.document.rate import PartTemperatures
from pinlife.iec61709.kinds import Thermal
from pinlife.iec61709.temperature import (
    REFERENCE_AMBIENT,
    resistor_self_heating,
    thermal_constants,
    thermal_factor,
)

Profile = Sequence[tuple[float, float]]  # an ambient in °C, and its share of the time

_HOT = 175.0  # °C; few electronic parts are rated for more


def temperature(row: Row, profile: Profile) -> tuple[float, PartTemperatures] | None:
    """πT and the temperatures behind it, or None for a kind that has no πT."""
    profile = ambient_of(row, profile)
    hottest = max(celsius for celsius, _ in profile)
    own = _own_constants(row)
    if not (own or row.kind.temperature or row.kind.relay):
        check_rating(row, hottest + row.part.numbers.get("self_heating", 0))
        return None
    if row.kind.relay:  # clause 7.7.4: by the ambient alone. Only the rating minds self-heating.
        rise = reference_rise = 0.0
        if row.has("max_temperature"):
            check_rating(row, hottest + (_in_service(row) or 0))
    else:
        rise, reference_rise = _self_heating(row)
        hottest += rise
        check_rating(row, hottest)
    constants = own or row.kind.temperature or _of_construction(row, hottest)
    if hottest > constants.printed_to:
        message = f"πT is extrapolated: the standard's table ends at {constants.printed_to:g} °C."
        row.warnings.append(("extrapolation", message))
    elif hottest > _HOT and not row.has("max_temperature"):
        message = f"Above {_HOT:g} °C, few parts are within their rating. Give the max_temperature."
        row.warnings.append(("extrapolation", message))
    ambients, shares = np.array(profile).T
    reference = REFERENCE_AMBIENT + reference_rise
    factor = math.fsum(shares * thermal_factor(ambients + rise, reference, constants))
    return factor, {"self_heating": rise, "highest": hottest, "reference": reference}


def ambient_of(row: Row, of_list: Profile) -> Profile:
    """The row's own ambient, or else the list's."""
    if (ambient := row.number("ambient")) is None:
        return of_list
    row.assumptions.append("The row's own ambient holds, all the time.")
    return [(ambient, 1.0)]


def check_rating(row: Row, celsius: float) -> None:
    most = row.number("max_temperature")
    if most is not None and round(celsius - most, 9) > 0:
        raise InputError(
            f"The part reaches {celsius:.6g} °C, above its max_temperature of {most:g} °C. "
            "The models hold only within the ratings: correct a figure, or derate the part."
        )


def _own_constants(row: Row) -> Thermal | None:
    given = [row.number(name) for name in ("A", "Ea1", "Ea2")]
    if given == [None] * 3:
        return None
    row.needed("Ea1", by="A" if row.has("A") else "Ea2")
    own = thermal_constants(None, *given)
    row.own["T"] = {"A": own.A, "Ea1": own.Ea1, "Ea2": own.Ea2}
    return replace(own, level_below=REFERENCE_AMBIENT) if row.kind.relay else own


def _of_construction(row: Row, hottest: float) -> Thermal:
    construction = row.word("construction")
    if construction is None and hottest > REFERENCE_AMBIENT:
        row.assumptions.append("No construction is given, so πT is that of a plastic relay.")
    return thermal_constants(f"relay_{construction or 'plastic'}", None, None, None)


def _self_heating(row: Row) -> tuple[float, float]:
    """The self-heating in K, in service and at reference conditions."""
    rise, reference = _in_service(row), _at_reference(row)
    if reference is None:
        if rise is not None:
            resistor = row.kind.self_heating == "half_power"
            raise InputError(
                "The self-heating at reference conditions is missing. Give the "
                "reference_self_heating from the source of the rate, or the "
                + ("max_temperature." if resistor else "reference_power and thermal_resistance.")
            )
        row.assumptions.append(
            "No self-heating is given, in service or at reference conditions: both are taken as 0."
        )
        return 0.0, 0.0
    if rise is None:
        row.assumptions.append("No self-heating is given, so it is as at reference conditions.")
    return (reference if rise is None else rise), reference


def _in_service(row: Row) -> float | None:
    if row.has("self_heating") or not row.has("power"):
        return row.number("self_heating")
    if row.kind.self_heating == "half_power" and not row.has("thermal_resistance"):
        return _of_resistor(row, row.ratio("power"))
    return row.needed("power", "power") * row.needed("thermal_resistance", by="power")


def _at_reference(row: Row) -> float | None:
    rise = row.number("reference_self_heating")
    if rise is None and (power := row.number("reference_power")) is not None:
        rise = power * row.needed("thermal_resistance", by="reference_power")
    if row.kind.self_heating == "zero":
        if rise:
            raise InputError(
                f"A {row.kind.name} has no self-heating at reference conditions. Leave its "
                "reference_self_heating and reference_power empty."
            )
        return 0.0
    if rise is None and row.kind.self_heating == "half_power":
        if row.has("thermal_resistance", "rated_power"):
            return row.part.numbers["rated_power"] / 2 * row.needed("thermal_resistance", "power")
        if row.has("max_temperature"):
            return _of_resistor(row, 0.5)
    return rise


def _of_resistor(row: Row, power_ratio: float) -> float:
    most = row.needed("max_temperature", by="power")
    if most <= REFERENCE_AMBIENT:
        raise InputError(
            f"The max_temperature is {most:g} °C. Give the resistor's highest permitted "
            f"temperature, which lies above {REFERENCE_AMBIENT:g} °C."
        )
    return resistor_self_heating(most, power_ratio)
