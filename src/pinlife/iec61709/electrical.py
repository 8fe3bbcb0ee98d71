"""πU, πI, πES and πS: the factors of the failure rate for electrical stress."""

import math
from collections.abc import Mapping

import numpy as np

from pinlife._errors import InputError
from pinlife.iec61709.kinds import Kind, Lamp, Loading, Volts

RARE_SWITCHING = 0.01  # cycles an hour, below which πS may reach 100

_LOADS = ("resistive", "capacitive", "inductive")


def loading_factor(ratio: float, constants: Loading) -> float:
    """πU or πI at this ratio to the rating."""
    stress = max(ratio, constants.level_below) ** constants.power
    return math.exp(constants.factor * (stress - constants.reference**constants.power))


def volts_factor(volts: float, constants: Volts) -> float:
    """πU of CMOS, by the supply voltage."""
    return math.exp(constants.factor * (max(volts, constants.level_below) - constants.reference))


def lamp_factor(ratio: float, table: Lamp) -> float:
    """πU of an incandescent lamp. Between the table's entries its logarithm is linear."""
    least, most = 0 if table.open_below else table.ratios[0], table.ratios[-1]
    if not least <= ratio <= most:
        raise InputError(
            f"The voltage is {ratio:.6g} times the rated one, and the table for this lamp runs "
            f"from {least:g} to {most:g}. Check both voltages."
        )
    return math.exp(np.interp(ratio, table.ratios, np.log(table.factors)))


def cycling_factor(cycles_per_hour: float) -> float:
    """πS of a relay."""
    return max(1.0, cycles_per_hour)


def switching_factors(kind: Kind, case: Mapping[str, str]) -> set[float]:
    """Every πES that fits `case`, which has some of `load` and the rows' conditions."""
    loads = [case["load"]] if "load" in case else _LOADS
    rows = [
        row
        for row in kind.switching
        if all(row.get(condition, value) == value for condition, value in case.items())
    ]
    return {float(row[load]) for row in rows for load in loads if load in row}


def stress_region(volts: float, amperes: float) -> str:
    """The region of a contact that switches this voltage and current."""
    if amperes <= 0.1:
        return "1" if volts <= 0.5 else "2"
    return "3" if volts <= 13 else "4"
