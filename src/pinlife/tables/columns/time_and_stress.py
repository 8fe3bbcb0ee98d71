"""The columns that say how long, and under what stress, a unit was tested."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from pinlife._errors import InputError
from pinlife._types import Flags, Floats
from pinlife._units import ABSOLUTE_ZERO, convert, dimension, find_unit, is_temperature
from pinlife.tables.cells.numbers import Numbers
from pinlife.tables.columns.checked import read_numbers, units_in_text
from pinlife.tables.structure.headers import Heading, Role, words_of
from pinlife.tables.structure.roles import STRESSES
from pinlife.tables.structure.scales import header_scale
from pinlife.tables.structure.table import InputTable

TIME_DIMENSIONS = ("time", "cycles", "length")


def refuse_rows(table: InputTable, bad: Flags, heading: Heading | None, why: str) -> None:
    """Raise for the first bad row. ``{}`` in the reason stands for its cell under `heading`."""
    if bad.any():
        index = int(bad.argmax())
        text = table.cells(heading)[index].decode(errors="replace")[:60] if heading else ""
        cell = repr(text) if text else "an empty cell"
        raise InputError(f"{table.at(index, heading)}: {why.format(cell)}")


def exact_numbers(table: InputTable, heading: Heading) -> tuple[Floats, str | None]:
    """A column with a number in every row, and its unit. A column of units does not apply to it."""
    numbers = read_numbers(
        replace(table, unit_column=None, titles=[], remarks=[]), [heading], "Correct it."
    )
    refuse_rows(table, numbers.lower != numbers.upper, heading, "{} cannot be used. Give a number.")
    return numbers.lower, numbers.unit


def read_times(
    table: InputTable, headings: Sequence[Heading], remedy: str = "Correct it."
) -> tuple[Numbers, str | None]:
    """The times, in hours unless they are cycles or distances, and the unit in the file.

    The unit in the file is like "1000 h" where the headers have a factor.
    """
    scales = [header_scale(table.source, h, TIME_DIMENSIONS) for h in headings]
    if (first := next(filter(None, scales), None)) is None:
        return _read_unscaled(table, headings, remedy)
    bare = [scale.heading if scale else h for scale, h in zip(scales, headings, strict=True)]
    numbers, written = _read_unscaled(table, bare, remedy)
    if written is None or not find_unit(written):
        label = f"({first.words} {written[1:]}" if written else f"({first.words})"
        table.notes.append(f"The times are kept as they are, in {label[1:-1]!r}.")
        return replace(numbers, unit=label), label
    if first.words[0].isdigit() and np.nanmax(numbers.lower, initial=0) == first.factor > 1:
        raise InputError(
            f"{table.source}: {first.words!r} in {headings[0]} may be the times' unit, or how long "
            f"the test ran. Head the column 'time ({written})' or 'time (thousands of {written})'."
        )
    factors = [
        scale.factor if scale else 1.0 if life_unit(table, h) else first.factor
        for scale, h in zip(scales, headings, strict=True)
    ]
    by_cell = np.tile(factors, len(table.body))
    table.notes.append(f"The times are multiplied by {first.factor:g}, for {first.words!r}.")
    scaled = replace(numbers, lower=numbers.lower * by_cell, upper=numbers.upper * by_cell)
    return scaled, f"{first.factor:g} {written}"


def life_unit(table: InputTable, heading: Heading) -> str | None:
    """The unit of time, cycles or distance travelled that a header names, less any factor."""
    with suppress(InputError):
        if scale := header_scale(table.source, heading, TIME_DIMENSIONS):
            heading = scale.heading
    unit = heading.unit or _unit_in_words(heading, TIME_DIMENSIONS)
    of_life = unit and (dimension(unit) in ("time", "cycles") or unit in ("km", "miles"))
    return unit if of_life else None


def _read_unscaled(
    table: InputTable, headings: Sequence[Heading], remedy: str
) -> tuple[Numbers, str | None]:
    named = [replace(h, unit=h.unit or _unit_in_words(h, TIME_DIMENSIONS)) for h in headings]
    labels = [re.search(r"[(\[](.+)[)\]]", h.text) for h in headings if not h.unit]
    label = next((match[1] for match in labels if match), None)
    numbers = read_numbers(replace(table, titles=[], remarks=[]), named, remedy)
    if numbers.unit is None and not label:
        numbers = replace(numbers, unit=time_unit_in_text(table))
    unit = numbers.unit
    if label and (unit is None or re.search(r"\d|thousand|million|^k$", label, re.IGNORECASE)):
        table.notes.append(f"The unit {label!r} is not known, so the times are kept as they are.")
        return replace(numbers, unit=f"({label})"), f"({label})"
    if unit and dimension(unit) not in TIME_DIMENSIONS:
        raise InputError(
            f"{table.source}: {headings[0]} is in {unit}, which is no measure of life. Give hours, "
            "days, years, cycles or km, or choose another column with `--column time=NAME`."
        )
    if unit is None or unit == "h" or dimension(unit) != "time":
        return numbers, unit
    table.notes.append(f"Times in {unit} are converted to hours.")
    lower, upper = (convert(ends, unit, "h") for ends in (numbers.lower, numbers.upper))
    return Numbers(lower, upper, numbers.open, "h"), unit


def time_unit_in_text(table: InputTable) -> str | None:
    """The unit in a title or remark such as "Times in days"."""
    said = units_in_text(table, r"\b((times?|life|lives|lifetimes?|zeit\w*)\b.* in|units? ?[:=]) $")
    units = {unit for unit in said if dimension(unit) in TIME_DIMENSIONS}
    if len(units) != 1:
        return None
    table.notes.append(f"The times' unit, {min(units)}, is from the text around the table.")
    return units.pop()


def _fill_down(table: InputTable, heading: Heading) -> InputTable:
    """The table with merged cells undone: an empty cell of this column takes the value above."""
    if heading.index in table.grid.arrays:
        return table
    given = table.cells(heading) != b""
    if not given[0] or given[-1] or (given[1:] & given[:-1]).any():
        return table
    table.notes.append(f"Empty cells in {heading} take the value above them.")
    return replace(table, body=table.body[given][np.cumsum(given) - 1])


def stress_roles(needed: Sequence[str]) -> list[Role]:
    """The roles of the `needed` stresses, and then of the other common ones."""
    known = {role.name: role for role in STRESSES}
    return [
        known.get(name, Role(name, frozenset({words_of(name)})))
        for name in dict.fromkeys([*needed, *known])
    ]


def read_stresses(
    table: InputTable, needed: Sequence[str]
) -> tuple[dict[str, Floats], dict[str, list[str]], list[str]]:
    """The `needed` stresses; the levels of other stresses that vary, by header; and warnings."""
    find_temperature_by_unit(table)
    stress, others, warnings = {}, {}, []
    for name in needed:
        heading = table.required(name)
        stress[name], unit = _stress(table, heading, name)
        if is_temperature(name) and unit is None and stress[name].min() > -ABSOLUTE_ZERO:
            warnings.append(
                f"The values in {heading} are taken as °C, and all are above 273. If they are "
                "kelvins, head the column 'temperature (K)'."
            )
    for role in stress_roles(needed)[len(needed) :]:
        for heading in table.roles.pop(role.name, []):
            levels = np.unique(table.cells(heading))
            texts = [text.decode(errors="replace") for text in levels.tolist() if text]
            if len({re.sub(r"[.,]0+$", "", text) for text in texts}) > 1:
                others[heading.text] = sorted(texts, key=lambda text: (len(text), text))
    return stress, others, warnings


def find_temperature_by_unit(table: InputTable) -> None:
    """A column in degrees is the temperature, even under a header such as ``T (K)``."""
    in_degrees = [h for h in table.headings if h.unit and dimension(h.unit) == "temperature"]
    times = table.roles.get("time", [])
    if set(times) & set(in_degrees):
        table.roles["time"] = [heading for heading in times if heading not in in_degrees]
        if not table.roles["time"]:
            del table.roles["time"]
    if "temperature" not in table.roles and (
        found := [h for h in table.unassigned() if h in in_degrees]
    ):
        table.roles["temperature"] = found


def _unit_in_words(heading: Heading, dimensions: Sequence[str]) -> str | None:
    """The unit in a header such as ``hours``, ``cycles to failure`` or ``temp_k``."""
    # Outside brackets, these also mean a standard deviation, and time in any unit.
    if "time" in dimensions and re.search(r"[(\[](Std\.?|時間)[)\]]", heading.text):
        return "h"
    words = words_of(heading.text).split()
    for word in reversed(words):
        unit = find_unit("K" if word == "k" else word)
        if unit and dimension(unit) in dimensions and (len(word) > 1 or word == words[-1]):
            return unit
    return None


def _stress(table: InputTable, heading: Heading, name: str) -> tuple[Floats, str | None]:
    """A stress in °C, %, V or A where it is of that kind; and the unit that the file wrote."""
    thermal = name.startswith("temperature") or is_temperature(name)
    if thermal and heading.unit is None:
        heading = replace(heading, unit=_unit_in_words(heading, ["temperature"]))
    table = _fill_down(table, heading)
    values, unit = exact_numbers(table, heading)
    kind = dimension(unit) if unit else None
    if thermal and kind not in (None, "temperature"):
        raise InputError(f"{table.source}: {heading} is in {unit}. Give it in °C, K or °F.")
    usual = {"temperature": "°C", "voltage": "V", "current": "A"}.get(kind or "")
    if unit and usual and unit != usual:
        # Rounded, so that 358.15 K and 85 °C are one level.
        values = convert(values, unit, usual, difference=not is_temperature(name)).round(12)
        table.notes.append(f"The {name.replace('_', ' ')} is converted from {unit} to {usual}.")
    if is_temperature(name):
        too_cold = values <= ABSOLUTE_ZERO
        refuse_rows(table, too_cold, heading, "{} is at or below absolute zero. Check its unit.")
    return values, unit
