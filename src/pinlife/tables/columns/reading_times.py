"""When the readings of a drift test were taken: from a column of times, or from the headers."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pinlife._errors import InputError
from pinlife._types import Floats
from pinlife._units import convert, dimension, find_unit
from pinlife.tables.cells.dates import DATE, interpretations
from pinlife.tables.cells.grid import Cells
from pinlife.tables.cells.labels import distinct
from pinlife.tables.cells.numbers import marks_in_use
from pinlife.tables.cells.parsing import is_missing, is_reading, parse_cell
from pinlife.tables.columns.bookkeeping import names_things
from pinlife.tables.columns.drift_leftovers import ask_about_levels
from pinlife.tables.columns.leftovers import as_ignored, profile_of, question
from pinlife.tables.columns.like_readings import Likeness, computed_from, likeness
from pinlife.tables.columns.reading_columns import may_hold_readings
from pinlife.tables.columns.stages import named_baseline, names_a_stage
from pinlife.tables.columns.time_and_stress import (
    TIME_DIMENSIONS,
    read_times,
    refuse_rows,
    time_unit_in_text,
)
from pinlife.tables.structure.headers import Heading, is_summary, parse_heading
from pinlife.tables.structure.scales import header_scale
from pinlife.tables.structure.table import InputTable, listed

_CLOCK = re.compile(r"\d\d?:\d\d(:\d\d)?( [AP]M)?")
_OF_TIME = r"\b(times?|hours|cycles|zeit|stunden)\b"
_TIME_HEADER = re.compile(
    r"(?:(?:(?:delta |Δ|d)?r|resistance|value|reading|llcr|force|change)[ _]?)?"
    r"(?:(?:after|at|@|time|t)[ _]?=? ?)?(-?\d.*)",
    re.IGNORECASE,
)


@dataclass(frozen=True, eq=False)
class ReadingTimes:
    """The columns of readings, and a time for each of their cells, row by row; NaN for none.

    If the file has dates (`dated`), the times are hours from the earliest. `written_unit` is the
    unit that the file uses, if it uses only one.
    """

    values: list[Heading]
    time: Floats
    unit: str | None
    written_unit: str | None
    dated: bool = False


def take_time_units(table: InputTable) -> Heading | None:
    """The column that gives each row's unit of time, whatever its header. It gets a role."""
    for heading in filter(None, [table.unit_column, *table.unassigned()]):
        texts = table.sample(heading)
        units = [find_unit(text) for text in texts]
        timed = units and all(unit and dimension(unit) in ("time", "cycles") for unit in units)
        lettered = all(len(text) == 1 for text in texts) and texts not in (["h"], ["d"])
        if (
            "time" in table.roles
            and timed
            and not (lettered or (names_things(heading) and "unit" not in heading.words))
        ):
            table.unit_column = None if heading == table.unit_column else table.unit_column
            table.roles["unit of time"] = [heading]
            return heading
    return None


def read_reading_times(table: InputTable, across: Sequence[Heading] = ()) -> ReadingTimes:
    """With a column for each contact, `across`, there is one time for each row."""
    if heading := table.column("time"):
        return _from_column(table, heading, across[0] if across else table.required("value"))
    return _from_headers(table)


def _from_column(table: InputTable, heading: Heading, value: Heading) -> ReadingTimes:
    sample = table.sample(heading)
    days = [h for h in table.unassigned() if h.words in ("date", "datum", "test date")]
    if len(days) == 1 and sample and all(_CLOCK.fullmatch(text) for text in sample):
        table.roles["date"] = days
        cells = np.char.add(np.char.add(table.cells(days[0]), b" "), table.cells(heading))
        return _dated(table, days[0], value, cells)
    if 2 * sum(bool(DATE.match(text)) and not is_reading(text) for text in sample) > len(sample):
        return _dated(table, heading, value, table.cells(heading))
    if heading.words.endswith("date"):
        raise InputError(
            f"{table.source}: {heading} does not hold dates. Write them like 2024-03-01, or head "
            "the column 'time (h)' if it holds hours."
        )
    timed = replace(table, unit_column=table.column("unit of time"), roles={})
    times, written = read_times(timed, [heading])
    if timed.unit_column and len(table.sample(timed.unit_column)) > 1:
        written = None
    inexact = (times.lower < times.upper) | times.open
    refuse_rows(table, inexact, heading, "{} is not the time of a reading. Give a number.")
    return ReadingTimes([value], times.lower, times.unit, written)


def _dated(table: InputTable, heading: Heading, value: Heading, cells: Cells) -> ReadingTimes:
    codes, texts = distinct(cells)
    hours = _dates(texts, lambda code: table.at(int(np.argmax(codes == code)), heading))
    return ReadingTimes([value], hours[codes], "h", None, dated=True)


def _dates(texts: Sequence[str], locate: Callable[[int], str]) -> Floats:
    """The dates in hours from the earliest."""
    given = [index for index, text in enumerate(texts) if not is_missing(text)]
    ways = [np.array(way) - min(way) for way in interpretations([texts[i] for i in given])]
    if not ways:
        odd = (i for i in given if not any(interpretations([texts[given[0]], texts[i]])))
        index = next(odd, given[-1])
        raise InputError(
            f"{locate(index)}: {texts[index][:60]!r} is not a date written like the others. "
            "Write all as year-month-day, like 2024-03-01 14:30."
        )
    if any((way != ways[0]).any() for way in ways):
        raise InputError(
            f"{locate(given[0])}: dates such as {texts[given[0]]!r} may give the day or the month "
            "first. Write them as year-month-day, like 2024-03-01."
        )
    hours = np.full(len(texts), np.nan)
    hours[given] = ways[0] / 3600
    return hours


def _from_headers(table: InputTable) -> ReadingTimes:
    chosen = "value" in table.chosen
    named = table.roles.get("value", [])
    columns = named if chosen else sorted(table.unassigned() + named, key=lambda h: h.index)
    dated = [heading for heading in columns if DATE.match(heading.name)]
    ages = {} if dated else {h: age for h in columns if (age := _time_in_header(table, h))}
    values = dated or list(ages)
    if len(values) < 2:
        raise table.missing("time")
    _ask_about_neighbours(table, columns, values)
    if not dated:
        _refuse_factors(table, values)
    unit: str | None = "h"
    if dated:
        times = _dates([h.name for h in dated], lambda i: f"{table.source}, column {dated[i]}")
    else:
        if not any(own for _, own in ages.values()) and (said := time_unit_in_text(table)):
            ages = {heading: (number, said) for heading, (number, _) in ages.items()}
        times, unit = _in_one_unit(table, ages)
    # The unit in "72 (h)" is the time's, not the readings'.
    table.roles["value"] = values
    values = [
        replace(h, unit=None, above=_above(h)) if not _has_reading_unit(h) else h for h in values
    ]
    units = {own for number, own in ages.values() if number}
    written = units.pop() if len(units) == 1 else None
    return ReadingTimes(values, np.tile(times, len(table.body)), unit, written, bool(dated))


def _ask_about_neighbours(table: InputTable, columns: list[Heading], values: list[Heading]) -> None:
    """Ask about numbers that may be readings whose header gives no time."""
    chosen = "value" in table.chosen
    for heading in columns:
        like_a_time = re.match(r"\d|$", heading.name) or names_a_stage(heading.name)
        between = values[0].index < heading.index < values[-1].index
        beside = heading.index in (values[0].index - 1, values[-1].index + 1)
        beside = beside and may_hold_readings(table, heading) and not is_summary(heading.name)
        doubtful = heading not in values and (chosen or like_a_time or between or beside)
        if doubtful and any(map(is_reading, table.sample(heading))):
            if not (chosen or re.search(r"\d", heading.name)) and computed_from(
                table, heading, values
            ):
                continue
            if not (chosen or like_a_time):
                if names_things(heading):
                    continue
                ask_about_levels(
                    profile_of(table, heading), "temperature" in table.roles, True, len(table.body)
                )
                if not between and likeness(table, heading, values) is Likeness.UNLIKE:
                    continue
            doubt = (
                f"holds numbers, but is not headed by a time as {values[-1]} is. If they are "
                "readings, correct the header."
            )
            other = as_ignored(table, "they are not", heading)
            raise question(table, heading, doubt, *[other] * (not chosen))


def _refuse_factors(table: InputTable, values: list[Heading]) -> None:
    texts = {h.above for h in values} | {t for t in table.titles if re.search(_OF_TIME, t, re.I)}
    for text in sorted(texts):
        scale = header_scale(table.source, parse_heading(0, text), TIME_DIMENSIONS)
        if scale and not scale.words[0].isdigit():
            raise InputError(
                f"{table.source}: {scale.words!r} in {text[:60]!r} may be a factor of the times or "
                "the readings. Multiply it out, and remove it."
            )


def _has_reading_unit(heading: Heading) -> bool:
    return heading.unit is not None and dimension(heading.unit) not in ("time", "cycles")


def _above(heading: Heading) -> str:
    return heading.above if _has_reading_unit(parse_heading(0, heading.above)) else ""


def _time_in_header(table: InputTable, heading: Heading) -> tuple[float, str | None] | None:
    """The number and unit in a header such as ``72``, ``t=72``, ``3 d`` or ``R at 72 h``."""
    match = _TIME_HEADER.fullmatch(heading.name)
    if not match:
        return (0.0, None) if named_baseline([heading.name]) == 0 else None
    text = match[1].replace("_", " ")
    cells = {cell for mark in table.options.decimal or ".," if (cell := parse_cell(text, mark))}
    if len(cells) > 1 and table.grid.form != "typed":
        below = "\n".join(filter(is_reading, table.sample(heading))).encode()
        marks = marks_in_use(below) or ".,"
        cells = {cell for mark in marks if (cell := parse_cell(text, mark))} or cells
    if len(cells) > 1:
        raise InputError(
            f"{table.source}: the mark in the header {heading} may be a decimal mark or a "
            "thousands separator. Say which is the decimal one, with `--decimal .` or `--decimal ,`"
        )
    if not cells:
        return None
    number, _, unit = cells.pop()
    for outer in (heading, parse_heading(0, heading.above)):
        unit = unit or (None if _has_reading_unit(outer) else outer.unit)
    return (number, unit) if unit is None or dimension(unit) in TIME_DIMENSIONS else None


def _in_one_unit(
    table: InputTable, ages: dict[Heading, tuple[float, str | None]]
) -> tuple[Floats, str | None]:
    """The headers' times, in hours if they have a unit of time. A time of 0 needs no unit."""
    units = [unit for number, unit in ages.values() if number]
    if len({unit and dimension(unit) for unit in units}) > 1:
        raise InputError(
            f"{table.source}: the times in the headers {listed(list(ages))} are not of one kind. "
            "Give each its unit, as in '72 h'."
        )
    to = units[0] if units else None
    if to is None:
        return np.array([number for number, _ in ages.values()]), None
    if dimension(to) == "time":
        to = "h"
    if others := sorted({unit for unit in units if unit and unit != to}):
        table.notes.append(f"Times in {listed(others)} are converted to {to}.")
    return np.array([n and convert(n, unit or to, to) for n, unit in ages.values()]), to
