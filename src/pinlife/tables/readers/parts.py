"""A parts list: a kind, a failure rate and the stresses in each row."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from pinlife._errors import InputError, message_of
from pinlife._units import convert, parse_celsius
from pinlife.tables.cells.labels import distinct
from pinlife.tables.cells.parsing import is_missing, parse_cell, tidy
from pinlife.tables.columns.checked import decimal_mark
from pinlife.tables.columns.part_columns import (
    COLUMNS,
    NUMBERS,
    WORDS,
    Column,
    find_columns,
    fits,
    without_own_unit,
)
from pinlife.tables.columns.part_leftovers import account_for_parts
from pinlife.tables.options import ReadOptions
from pinlife.tables.structure.headers import Heading, words_of
from pinlife.tables.structure.table import InputTable, read_table

_LARGEST = 1e15
_PLAIN = re.compile(r"[\d.eE+-]+")
_COMPARED = (
    ("voltage", "rated_voltage"),
    ("current", "rated_current"),
    ("power", "rated_power", "reference_power"),
)


@dataclass(frozen=True)
class ListedPart:
    """One row. `numbers` are in V, A, W, K, °C and FIT; an empty cell has no entry.

    `faults` has what is wrong with its cells, so that all bad rows can be reported together.
    """

    row: int
    name: str
    kind: str
    numbers: dict[str, float] = field(default_factory=dict)
    words: dict[str, str] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Parts:
    rows: list[ListedPart]
    has_quantity: bool
    table: InputTable


def read_parts(data: object, options: ReadOptions) -> Parts:
    """Read a path, ``-``, a DataFrame or a mapping of columns."""
    table = read_table(data, [column.role for column in COLUMNS], options)
    if table.unit_column:
        raise InputError(
            f"{table.source}: {table.unit_column} does not say which column its units are for. "
            "Put them in the headers or the cells, as in 20 mA, and remove it."
        )
    found = find_columns(table)
    if "kind" not in found:
        raise table.missing("kind")
    if not found.keys() & {"reference_rate", "field_rate"}:
        raise table.missing("reference_rate")
    names = _texts(table, found["part"]) if "part" in found else [""] * len(table.body)
    parts = [
        ListedPart(row, name or f"row {row}", tidy(kind))
        for row, name, kind in zip(
            table.rows.tolist(), names, _texts(table, found["kind"]), strict=True
        )
    ]
    _fill_numbers(parts, table, found)
    for column in (column for column in WORDS if column.name in found):
        for part, text in _filled(parts, table, found[column.name]):
            if text[0].isalnum() and (meaning := column.choices.get(words_of(text))):
                part.words[column.name] = meaning
            else:
                known = ", ".join(dict.fromkeys(column.choices.values()))
                part.faults.append(f"The {column.name} is {text[:60]!r}. Give one of: {known}.")
    account_for_parts(table, found, {part.kind for part in parts})
    return Parts(parts, "quantity" in found, table)


def _texts(table: InputTable, heading: Heading) -> list[str]:
    codes, texts = distinct(table.cells(heading))
    return [texts[code].strip() for code in codes]


def _filled(
    parts: list[ListedPart], table: InputTable, heading: Heading
) -> Iterator[tuple[ListedPart, str]]:
    cells = zip(parts, _texts(table, heading), strict=True)
    return ((part, text) for part, text in cells if not is_missing(tidy(text)))


def _fill_numbers(parts: list[ListedPart], table: InputTable, found: dict[str, Heading]) -> None:
    units: dict[int, dict[str, str | None]] = {part.row: {} for part in parts}
    for column in (column for column in NUMBERS if column.name in found):
        heading = found[column.name]
        decimal = _decimal(table, heading)
        for part, text in _filled(parts, table, heading):
            # A workbook's own numbers come with a point, whatever its texts have.
            mark = "." if table.grid.form == "typed" and _PLAIN.fullmatch(text) else decimal
            try:
                value, unit = _number(text, mark, heading, column)
                part.numbers[column.name], units[part.row][column.name] = value, unit
            except InputError as error:
                part.faults.append(message_of(error))
    if "quantity" not in found:
        for part in parts:
            part.numbers["quantity"] = 1
    for part in parts:
        part.faults.extend(_doubtful_units(units[part.row]))


def _decimal(table: InputTable, heading: Heading) -> str:
    return decimal_mark(table, [heading], table.cells(heading), lambda i: table.at(i, heading))


def _number(text: str, mark: str, heading: Heading, column: Column) -> tuple[float, str | None]:
    """A cell's value in the column's unit, and the unit that it was written in."""
    said = f"The {column.name} is {text[:60]!r}"
    cell = parse_cell(without_own_unit(text, column), mark)
    if cell is None or cell.lower != cell.upper or not math.fabs(cell.lower) <= _LARGEST:
        wanted = f"a number in {column.unit}" if column.unit else "a plain number"
        raise InputError(f"{said}. Give {wanted}, up to {_LARGEST:g}.")
    value, unit = cell.lower, cell.unit or heading.unit
    if unit:
        if not column.unit or not fits(unit, column):
            raise InputError(f"{said}. Give it in {column.unit or 'figures alone'}, not {unit}.")
        value = convert(value, unit, column.unit, difference=column.unit == "K")
    if column.unit == "°C":
        return parse_celsius(value, f"The {column.name}"), unit
    if value < 0:
        raise InputError(f"{said}, but cannot be negative. Correct it.")
    if value == 0 and column.name.startswith("rated_"):
        raise InputError(f"{said}. Give a rating above zero, or leave the cell empty.")
    if column.name == "quantity" and not value.is_integer():
        raise InputError(f"{said}. Give a whole number of pieces.")
    return abs(value), unit


def _doubtful_units(units: dict[str, str | None]) -> Iterator[str]:
    """Faults for numbers without a unit: beside 20 mA, a rating of 30 may be in mA or in A."""
    for names in _COMPARED:
        scaled = [name for name in names if len(units.get(name) or "") > 1]
        bare = [name for name in names if name in units and units[name] is None]
        if scaled and bare:
            yield (
                f"The {scaled[0]} is in {units[scaled[0]]}, but the {bare[0]} has no unit. "
                "Give it one, in its header or its cell."
            )
