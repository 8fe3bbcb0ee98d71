"""A table's columns as checked names and numbers."""

import re
from collections.abc import Sequence

import numpy as np

from pinlife._errors import InputError
from pinlife._units import convert, dimension, find_unit
from pinlife.tables.cells.grid import Cells
from pinlife.tables.cells.labels import Labels, distinct, merge_spellings
from pinlife.tables.cells.numbers import (
    Locate,
    Numbers,
    find_decimal,
    parse_numbers,
    with_meter_codes,
)
from pinlife.tables.cells.parsing import is_reading, tidy
from pinlife.tables.columns.stages import says_change
from pinlife.tables.structure.headers import Heading, garbled_unit, parse_heading
from pinlife.tables.structure.hidden import check_display
from pinlife.tables.structure.table import InputTable

_NOT_NAMES = {"nan", "NaN", "n/a", "N/A", "NULL", "#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?"}
_NEGATIVE = re.compile(rb"\((\d[\d.,]*)\)|(\d[\d.,]*)-")
_UNIT_IN_TEXT = re.compile(r"(?:\bin|\bunits? ?[:=]) ([^\s\d,;.()]+)", re.IGNORECASE)
_READINGS = (
    "Correct it, or write OPEN for an open circuit, >100 or <0.1 for a bound, or n/a for none."
)


def read_labels(table: InputTable, heading: Heading, *, keep_case: bool = False) -> Labels:
    """A column of names. Empty cells under a name, as merged cells leave them, take that name."""
    labels = merge_spellings(*distinct(table.cells(heading)), keep_case=keep_case)
    if lost := _NOT_NAMES.intersection(labels.names):
        index = int(np.argmax(labels.codes == labels.names.index(min(lost))))
        raise InputError(f"{table.at(index, heading)}: {min(lost)!r} is not a name. Fill one in.")
    if "" not in labels.names:
        return labels
    empty = labels.names.index("")
    blank = labels.codes == empty
    repeats = (labels.codes[1:] == labels.codes[:-1]) & ~blank[1:]
    if blank[0] or repeats.any():
        raise InputError(f"{table.at(int(blank.argmax()), heading)} is empty. Fill in the name.")
    codes = labels.codes[np.maximum.accumulate(np.where(blank, 0, np.arange(len(blank))))]
    table.notes.append(f"Empty cells in {heading} take the name above them.")
    return Labels(codes - (codes > empty), tuple(name for name in labels.names if name))


def read_numbers(
    table: InputTable, headings: Sequence[Heading], remedy: str = _READINGS
) -> Numbers:
    """Columns that hold one quantity, row by row, all in the unit that is named first.

    `remedy` is the advice for a cell that holds no number.
    """

    def locate(index: int) -> str:
        return table.at(index // len(headings), headings[index % len(headings)])

    check_display(table, headings)
    values = table.grid.floats(table.body, [heading.index for heading in headings])
    if values is None:
        numbers, own_units = _parse(table, headings, locate, remedy)
    else:
        numbers = with_meter_codes(values, values.copy())
        own_units = Labels(np.zeros(len(values), np.intp), ("",))
    return _in_one_unit(numbers, _units_of(table, headings, own_units), table, locate)


def _parse(
    table: InputTable, headings: Sequence[Heading], locate: Locate, remedy: str
) -> tuple[Numbers, Labels]:
    cells = table.cells(*headings)
    for column, heading in enumerate(headings):
        if says_change(heading.text) and _rewrite_negatives(cells[column :: len(headings)]):
            table.notes.append(f"In {heading}, a number like (1) or 1- is negative.")
    decimal = decimal_mark(table, headings, cells, locate)
    return parse_numbers(cells, decimal, table.grid.form == "typed", locate, remedy)


def _rewrite_negatives(cells: Cells) -> bool:
    """Rewrite (0.26) and 0.26- as -0.26 in place, and say whether there were any.

    This is safe only in a column of changes: elsewhere, brackets may mark a doubtful reading.
    """
    found = False
    for index in np.flatnonzero(np.char.endswith(cells, b")") | np.char.endswith(cells, b"-")):
        if match := _NEGATIVE.fullmatch(cells[index]):
            cells[index], found = b"-" + (match[1] or match[2]), True
    return found


def decimal_mark(
    table: InputTable, headings: Sequence[Heading], cells: Cells, locate: Locate
) -> str:
    """The decimal mark of the `cells` under these headings."""

    def other_numbers() -> bytes:
        others = (table.sample(h) for h in table.headings if h not in headings)
        return "\n".join(text for texts in others for text in texts if is_reading(text)).encode()

    form = table.grid.form
    decimal = table.options.decimal or find_decimal(cells, other_numbers, form, locate)
    if decimal == "," and (note := "Read with decimal commas.") not in table.notes:
        table.notes.append(note)
    return decimal


def _units_of(table: InputTable, headings: Sequence[Heading], own: Labels) -> Labels:
    """Each cell's unit: its own, else its row's, else its header's, else the table's."""
    for heading in headings:
        if garbled := garbled_unit(heading):
            raise InputError(
                f"{table.source}: the unit {garbled!r} in {heading} is not known. "
                "Name the file's encoding with `--encoding`, or spell the unit out, as in (mOhm)."
            )
    headed = [h.unit or parse_heading(0, h.above).unit for h in headings]
    shared = {unit for unit in headed if unit} or _title_units(table, headings)
    doubt = len(shared) > 1 and len(set(map(dimension, shared))) == 1
    if doubt and not (any(headed) or any(own.names) or table.unit_column):
        raise InputError(
            f"{table.source}: the text around the table names {' and '.join(sorted(shared))}. "
            f"Put the readings' unit in their header, as in ({min(shared)})."
        )
    default = shared.pop() if len(shared) == 1 else ""
    code_of = {"": 0}
    by_column = [code_of.setdefault(unit or default, len(code_of)) for unit in headed]
    codes = np.tile(by_column, len(table.body))
    layers = [own]
    if table.unit_column and any(h in table.roles.get("value", headings) for h in headings):
        by_row, texts = distinct(table.cells(table.unit_column))
        for code, text in enumerate(texts):
            if text and not find_unit(text):
                place = table.at(int(np.argmax(by_row == code)), table.unit_column)
                raise InputError(f"{place}: {text!r} is not a known unit. Correct it.")
        names = tuple(find_unit(text) or "" for text in texts)
        layers.insert(0, Labels(np.repeat(by_row, len(headings)), names))
    for layer in layers:
        if any(layer.names):
            named = np.array([code_of.setdefault(unit, len(code_of)) for unit in layer.names])
            codes = np.where(named[layer.codes] > 0, named[layer.codes], codes)
    return Labels(codes, tuple(code_of))


def megaohms_in_doubt(table: InputTable, headings: Sequence[Heading]) -> bool:
    """Whether MΩ comes from a ``MOHM`` amid capitals, in a file that is not about insulation."""
    cells = [table.sample(heading) for heading in (table.unit_column, *headings[:1]) if heading]
    texts = [*(text for h in headings for text in (h.text, h.above)), *table.titles, *table.remarks]
    texts += [text for column in cells for text in column]
    if any(re.search(r"insul|isol|\bIR\b|绝缘|絶縁|MEG", text, re.IGNORECASE) for text in texts):
        return False
    naming = [text for text in texts if re.search("M[ _-]?(Ω|Ω|[Oo][Hh][Mm])", text)]
    return all("OHM" in text and text.isupper() for text in naming) and bool(naming)


def _title_units(table: InputTable, headings: Sequence[Heading]) -> set[str]:
    """The unit that a title gives, as in "Values in mΩ". "Limit 20 mΩ" gives none."""
    if not any(h in table.roles.get("value", headings) for h in headings):
        return set()
    plain = [text for text in table.titles if not re.search(r"\d ?\w+$|limit", text, re.I)]
    for before, text in zip(table.titles, table.titles[1:], strict=False):
        if is_reading(before) and text in plain:
            plain.remove(text)
    found = {parse_heading(0, text).unit for text in plain} | units_in_text(table)
    units = {unit for unit in found if unit and dimension(unit) in ("resistance", "force")}
    if len(units) == 1:
        table.notes.append(f"The unit, {min(units)}, is from the text around the table.")
    return units


def units_in_text(table: InputTable, about: str = "") -> set[str]:
    """The units after "in" or "Unit:" in titles and remarks, if the pattern `about` precedes."""
    texts = [tidy(text) for text in (*table.titles, *table.remarks)]
    return {
        unit
        for text in texts
        for match in _UNIT_IN_TEXT.finditer(text)
        if re.search(about, text[: match.start(1)], re.IGNORECASE)
        and not re.search("limit", text[: match.start()], re.IGNORECASE)
        and (unit := find_unit(match[1]))
    }


def _in_one_unit(numbers: Numbers, units: Labels, table: InputTable, locate: Locate) -> Numbers:
    lower, upper = numbers.lower, numbers.upper
    counts = np.bincount(units.codes[~np.isnan(lower)], minlength=len(units.names))
    used = [code for code in np.flatnonzero(counts) if code]
    if not used:
        return numbers
    unit = units.names[used[0]]
    if counts[0]:
        raise InputError(
            f"{locate(int(np.argmax((units.codes == 0) & ~np.isnan(lower))))} has no unit, while "
            f"other values are in {unit}. Give the unit in the header, or with every value."
        )
    for code in used[1:]:
        other, where = units.names[code], units.codes == code
        if dimension(other) != dimension(unit) or {unit, other} == {"mΩ", "MΩ"}:
            raise InputError(
                f"{locate(int(where.argmax()))} is in {other}, while other values are in {unit}. "
                "Correct the unit, or choose the columns with `--column`."
            )
        lower[where] = convert(lower[where], other, unit)
        upper[where] = convert(upper[where], other, unit)
        table.notes.append(f"Values in {other} are converted to {unit}.")
    return Numbers(lower, upper, numbers.open, unit)
