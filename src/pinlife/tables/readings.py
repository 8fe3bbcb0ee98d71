"""The readings of a connector test, from any layout, in long form."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from pinlife._errors import InputError
from pinlife.tables.labels import Labels
from pinlife.tables.options import ReadOptions
from pinlife.tables.units import Quantity, convert, dimension


@dataclass(frozen=True, eq=False)
class Readings:
    """One entry per reading. No two share connector, position, stage and group.

    `lower` equals `upper` for an exact reading; ``>100`` is (100, inf) and ``<0.1`` is (-inf, 0.1).
    Both are NaN for a missing reading and for an open circuit, which `open` tells apart.
    Stage names are in test order. `is_change` has an entry per stage, or one without stages.
    """

    lower: NDArray[np.float64]
    upper: NDArray[np.float64]
    open: NDArray[np.bool_]
    connector: Labels
    position: Labels | None
    stage: Labels | None
    group: Labels | None
    baseline: int | None
    is_change: tuple[bool, ...]
    unit: str | None
    rows: NDArray[np.intp]
    source: str
    notes: tuple[str, ...]
    sha256: str


def read_readings(data: object, options: ReadOptions) -> Readings:
    """Read a path, ``-``, a DataFrame, a mapping of columns or a sequence of worst values."""
    raise NotImplementedError


def in_limit_unit(readings: Readings, limit: Quantity) -> Readings:
    """The readings in the limit's unit. A limit without a unit is in the readings' own."""
    unit, to = readings.unit, limit.unit
    if to is None:
        if unit in ("Ω", "µΩ"):
            spelled = "Ohm" if unit == "Ω" else "uOhm"
            raise InputError(
                f"{readings.source} is in {unit}, and the limit {limit} has no unit. "
                f"Say which is meant: --limit {limit}mOhm or --limit {limit}{spelled}."
            )
        return readings
    if unit == to:
        return readings
    if unit is None:
        note = f"The readings have no unit, and are taken to be in {to}, as the limit is."
        return replace(readings, unit=to, notes=(*readings.notes, note))
    if dimension(unit) != dimension(to):
        raise InputError(
            f"{readings.source} is in {unit} ({dimension(unit)}), but the limit is in {to} "
            f"({dimension(to)}). Give the limit in {unit}."
        )
    changes = np.array(readings.is_change)[readings.stage.codes if readings.stage else 0]
    lower, upper = (
        np.where(changes, convert(ends, unit, to, difference=True), convert(ends, unit, to))
        for ends in (readings.lower, readings.upper)
    )
    notes = (*readings.notes, f"Converted from {unit} to {to}.")
    return replace(readings, lower=lower, upper=upper, unit=to, notes=notes)
