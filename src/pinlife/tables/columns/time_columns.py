"""Time columns that their cells or units settle, where the headers' words do not."""

import re

import numpy as np

from pinlife._units import convert, dimension
from pinlife.tables.cells.arithmetic import resolution
from pinlife.tables.columns.leftovers import profile_of
from pinlife.tables.columns.time_and_stress import TIME_DIMENSIONS, life_unit
from pinlife.tables.structure.headers import Heading
from pinlife.tables.structure.scales import header_scale
from pinlife.tables.structure.table import InputTable


def prefer_hours(table: InputTable) -> None:
    """Of several time columns, keep the hours if the others only repeat them in another unit."""
    found = table.roles.get("time", [])
    if len(found) < 2 or "time" in table.chosen:
        return
    hours = [heading for heading in found if life_unit(table, heading) == "h"]
    others = [heading for heading in found if heading not in hours]
    if len(hours) == 1 and all(_repeats(table, other, hours[0]) for other in others):
        table.roles.update({"time": hours, "time in another unit": others})


def _repeats(table: InputTable, other: Heading, hours: Heading) -> bool:
    unit = life_unit(table, other)
    own, theirs = (profile_of(table, heading).numbers for heading in (other, hours))
    if own is None or theirs is None or not unit or dimension(unit) != "time":
        return False
    if any(header_scale(table.source, heading, TIME_DIMENSIONS) for heading in (other, hours)):
        return False
    if any(re.search("[<>+]", text) for text in profile_of(table, other).coded[1]):
        return False  # it marks running units
    if not (np.isfinite(own) & np.isfinite(theirs)).all():
        return False
    rounding = max(convert(resolution(own), unit, "h"), resolution(theirs))
    return bool((np.abs(convert(own, unit, "h") - theirs) < rounding + 1e-9 * theirs).all())


def find_time_by_unit(table: InputTable) -> None:
    """In drift data, a header such as "Tempo (h)" heads the times, in any language.

    With a column per time it may be something else, so it must stand first or beside the values.
    """
    timed = [
        heading
        for heading in table.unassigned()
        if heading.unit and heading.name and dimension(heading.unit) in ("time", "cycles")
        if not re.search(r"\d", heading.text)
    ]
    if "time" in table.roles or len(timed) != 1:
        return
    row_per_time = timed[0] == table.headings[0] and not table.roles.keys() & {"unit", "connector"}
    if row_per_time or len(table.roles.get("value", [])) == 1:
        table.roles["time"] = timed
