"""A parts list: a kind, a failure rate and the stresses in each row."""

import math
import re
from collections.abc import Container, Iterator
from dataclasses import dataclass, field

import numpy as np

from pinlife._errors import InputError, message_of
from pinlife._units import convert, parse_celsius
from pinlife.tables.cells.designators import Designators, parse_designators
from pinlife.tables.cells.labels import distinct
from pinlife.tables.cells.parsing import is_missing, parse_cell, tidy
from pinlife.tables.columns.bookkeeping import holds_remarks
from pinlife.tables.columns.checked import decimal_mark
from pinlife.tables.columns.part_columns import (
    COLUMNS,
    NUMBERS,
    WORDS,
    Column,
    describing_columns,
    find_columns,
    fits,
    names_result,
    without_own_unit,
)
from pinlife.tables.columns.part_fitting import is_fitted, marks_not_fitted, mentions_not_fitted
from pinlife.tables.columns.part_leftovers import account_for_parts
from pinlife.tables.options import ReadOptions
from pinlife.tables.structure.headers import Heading, words_of
from pinlife.tables.structure.table import InputTable, read_table

_LARGEST = 1e15
_PLAIN = re.compile(r"[\d.eE+-]+")
_TOTAL = re.compile(r"((grand|sub) ?)?totals?( \w+)?|sum|(gesamt|zwischen)?summe|gesamt")
_SWITCHING = re.compile("relay|relais|switch|schalter|taster", re.IGNORECASE)
_PIECES = re.compile(r"(?<=\d) ?(x|ea|each|pcs?|st|stk|stck|stück)\.?$", re.IGNORECASE)
_SUPPLY = re.compile(r"(?<=V) ?([AD]C)$", re.IGNORECASE)
_COMPARED = (
    ("voltage", "rated_voltage"),
    ("current", "rated_current"),
    ("power", "rated_power", "reference_power"),
)


@dataclass
class ListedPart:
    """One row. `numbers` are in V, A, W, K, °C, FIT and shares of 1; an empty cell has none.

    `faults` has what is wrong with its cells, so that all bad rows can be reported together.
    `unread` names those cells. `result` names a stored result, or is empty.
    """

    row: int
    name: str
    kind: str
    designators: Designators | None = None
    descriptions: list[str] = field(default_factory=list)
    result: str = ""
    numbers: dict[str, float] = field(default_factory=dict)
    words: dict[str, str] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)
    unread: set[str] = field(default_factory=set)
    supply_of_voltage: str | None = None
    mentions_not_fitted: bool = False


@dataclass(frozen=True, eq=False)
class Parts:
    """The `rows` that are fitted, and the names of the others. `faults` are those of columns."""

    rows: list[ListedPart]
    has_quantity: bool
    table: InputTable
    not_fitted: list[str]
    faults: list[InputError]


def read_parts(data: object, options: ReadOptions, results: Container[str] = ()) -> Parts:
    """Read a path, ``-``, a DataFrame or a mapping of columns. `results` are names to expect."""
    # A part whose figures happen to be the others' mean or largest is still a part.
    table = read_table(data, [column.role for column in COLUMNS], options, statistics=False)
    if table.unit_column:
        raise InputError(
            f"{table.source}: {table.unit_column} does not say which column its units are for. "
            "Put them in the headers or the cells, as in 20 mA, and remove it."
        )
    found = find_columns(table, results)
    names = _names_of_rows(table, found)
    if not found.keys() & {"kind", "part"} and not describing_columns(table):
        raise table.missing("kind")
    parts = [
        ListedPart(row, name or f"row {row}", tidy(kind), parse_designators(name))
        for row, name, kind in zip(
            table.rows.tolist(), names, _texts(table, found.get("kind")), strict=True
        )
    ]
    for heading in describing_columns(table):
        for part, text in _filled(parts, table, heading):
            part.descriptions.append(tidy(text))
    _fill_words(parts, table, found)
    _fill_numbers(parts, table, found, results)
    left_out = _not_fitted(parts, table, found)
    switching = any(_SWITCHING.search(" ".join([p.kind, *p.descriptions])) for p in parts)
    faults: list[InputError] = [*account_for_parts(table, found, switching)]
    has_rates = bool(found.keys() & {"reference_rate", "field_rate", "result"})
    if not has_rates:
        faults.insert(0, _no_rates(table))
    fitted = [part for part in parts if part.row not in left_out]
    if not fitted:
        raise InputError(f"{table.source}: every part is marked as not fitted. Check the marks.")
    for part in fitted:
        part.faults.extend(_missing(part, has_rates))
    names = [part.name for part in parts if part.row in left_out]
    return Parts(fitted, "quantity" in found, table, names, faults)


def _no_rates(table: InputTable) -> InputError:
    return InputError(
        f"{message_of(table.missing('reference_rate'))} The standard has no failure rates: give "
        "each part's in FIT, from its maker or a handbook."
    )


def _names_of_rows(table: InputTable, found: dict[str, Heading]) -> list[str]:
    """Each part's name. Rules and totals are set aside, and wrapped designators are joined."""
    names: list[str] = []
    aside: dict[str, list[int]] = {}
    kinds = _texts(table, found.get("kind"))
    cells_of = zip(table.body.tolist(), _texts(table, found.get("part")), kinds, strict=True)
    for index, name, kind in cells_of:
        cells = [text for cell in table.grid.row(index) if (text := cell.strip())]
        unnamed = all(not text or _TOTAL.fullmatch(words_of(text)) for text in (name, kind))
        if not any(map(words_of, cells)):
            why = "a rule"
        elif unnamed and any(_TOTAL.fullmatch(words_of(cell)) for cell in cells):
            why = "a total"
        elif cells == [name] and names and names[-1].endswith(",") and parse_designators(name):
            why, names[-1] = "joined to the designators above", names[-1] + name
        else:
            names.append(name)
            continue
        aside.setdefault(why, []).append(index)
    for why, rows in aside.items():
        table.set_aside(np.array(rows), why)
        table.body = table.body[~np.isin(table.body, rows)]
    if not names:
        raise InputError(f"{table.source} has no parts. Add them under the header.")
    return names


def _not_fitted(parts: list[ListedPart], table: InputTable, found: dict[str, Heading]) -> set[int]:
    """The rows that their own column, or else a cell with DNP alone, marks as not fitted."""
    said: dict[int, set[bool]] = {part.row: set() for part in parts}
    for column in (name for name in ("dnp", "fitted") if name in found):
        for part, text in zip(parts, _texts(table, found[column]), strict=True):
            if (fitted := is_fitted(text, column)) is not None:
                said[part.row].add(fitted)
            elif not is_missing(tidy(text)):
                part.faults.append(f"The column {found[column]} has {text[:60]!r}. Give yes or no.")
    remarks = [_texts(table, h) for h in table.unassigned() if holds_remarks(h)]
    others = [_texts(table, h) for h in table.unassigned()]
    left_out = set()
    for index, part in enumerate(parts):
        marked = marks_not_fitted([*part.descriptions, *(cells[index] for cells in remarks)])
        no_pieces = part.numbers.get("quantity") == 0 and not _rates_given(part)
        if said[part.row] == {False} or (marked and not said[part.row]) or no_pieces:
            left_out.add(part.row)
        elif False in said[part.row] or mentions_not_fitted(cells[index] for cells in others):
            part.mentions_not_fitted = True
    return left_out


def _rates_given(part: ListedPart) -> list[str]:
    filled = part.numbers.keys() | part.unread | ({"result"} if part.result else set())
    return [name for name in ("reference_rate", "field_rate", "result") if name in filled]


def _missing(part: ListedPart, has_rates: bool) -> Iterator[str]:
    if len(rates := _rates_given(part)) > 1:
        yield f"It has a {' and a '.join(rates)}. Keep the one to use."
    if has_rates and not rates:
        yield "It has no reference_rate. Give one in FIT, a field_rate, or a stored result."
    if "quantity" not in part.numbers.keys() | part.unread:
        yield "The quantity is empty. Give the number of pieces."


def _fill_words(parts: list[ListedPart], table: InputTable, found: dict[str, Heading]) -> None:
    for part, text in _filled(parts, table, found.get("result")):
        part.result = text
    for column in (column for column in WORDS if column.name in found):
        for part, text in _filled(parts, table, found[column.name]):
            if text[0].isalnum() and (meaning := column.choices.get(words_of(text))):
                part.words[column.name] = meaning
            else:
                known = ", ".join(dict.fromkeys(column.choices.values()))
                part.faults.append(f"The {column.name} is {text[:60]!r}. Give one of: {known}.")
                part.unread.add(column.name)


def _texts(table: InputTable, heading: Heading | None) -> list[str]:
    if heading is None:
        return [""] * len(table.body)
    codes, texts = distinct(table.cells(heading))
    return [texts[code].strip() for code in codes]


def _filled(
    parts: list[ListedPart], table: InputTable, heading: Heading | None
) -> Iterator[tuple[ListedPart, str]]:
    cells = zip(parts, _texts(table, heading), strict=True)
    return ((part, text) for part, text in cells if not is_missing(tidy(text)))


def _fill_numbers(
    parts: list[ListedPart], table: InputTable, found: dict[str, Heading], results: Container[str]
) -> None:
    units: dict[int, dict[str, str | None]] = {part.row: {} for part in parts}
    for column in (column for column in NUMBERS if column.name in found):
        heading = found[column.name]
        decimal = _decimal(table, heading)
        for part, text in _filled(parts, table, heading):
            if column.name == "reference_rate" and not part.result and names_result(text, results):
                part.result = text
                continue
            text = _without_suffix(part, text, column)
            # A workbook's own numbers come with a point, whatever its texts have.
            mark = "." if table.grid.form == "typed" and _PLAIN.fullmatch(text) else decimal
            try:
                value, unit = _number(text, mark, heading, column)
                part.numbers[column.name], units[part.row][column.name] = value, unit
            except InputError as error:
                part.faults.append(message_of(error))
                part.unread.add(column.name)
    if "quantity" not in found:
        for part in parts:
            part.numbers["quantity"] = part.designators.pieces if part.designators else 1
    for part in parts:
        part.faults.extend(_doubtful_units(units[part.row]))


def _without_suffix(part: ListedPart, text: str, column: Column) -> str:
    """``2`` for 2 pcs, and ``24 V`` for 24 VDC, which also tells a contact's supply."""
    if column.name == "quantity":
        return _PIECES.sub("", text)
    if column.unit == "V" and (supply := _SUPPLY.search(text)):
        if column.name == "voltage":
            part.supply_of_voltage = supply[1].lower()
        return text[: supply.start()]
    return text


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
    if column.unit == "%":
        value = value / 100 if unit else value
        if value > 1:
            raise InputError(f"{said}. Give a share, such as 0.3 or 30%.")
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
