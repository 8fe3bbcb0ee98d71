"""Columns of numbers: the decimal mark, units, censoring and missing values."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pinlife._errors import InputError
from pinlife.tables.cells import NO_READING, OVERLOAD, parse_cell
from pinlife.tables.grid import Cells
from pinlife.tables.labels import Labels, distinct

Floats = NDArray[np.float64]
Locate = Callable[[int], str]

_OTHER = {".": ",", ",": "."}
# Where a mark cannot be a thousands separator. Each pattern starts with the mark, for speed.
_DECIMAL_USE = {
    mark: re.compile(
        (
            rf"[{mark}](?:\d{{1,2}}(?!\d)|\d{{4}}|\d+[eE][+-]?\d|(?<![\d.,].)\d|(?<![\d.,]0.)(?<=0.)\d"
            rf"|(?<=\d{{4}}.)\d|(?<=[{other} ']\d{{3}}.)(?<=\d.{{5}})\d)"
        ).encode()
    )
    for mark, other in _OTHER.items()
}
_GROUPING_USE = {mark: re.compile(rf"[{mark}]\d{{3}}[.,]\d".encode()) for mark in _OTHER}


@dataclass(frozen=True, eq=False)
class Numbers:
    """Each value lies from `lower` to `upper`. Both are NaN where it is missing or `open`."""

    lower: Floats
    upper: Floats
    open: NDArray[np.bool_]
    unit: str | None


def find_decimal(cells: Cells, others: Callable[[], bytes], form: str, locate: Locate) -> str:
    """The decimal mark of these cells. `others` gives the table's other numbers, as evidence."""
    letters = cells.view(np.uint8)
    commas = (letters == ord(",")).any()
    if not commas and form in (",", "typed"):
        return "."
    text = b"\n" + b"\n".join(cells.tolist()) + b"\n"

    def doubt(mark: str) -> InputError:
        index = text.count(b"\n", 1, text.index(mark.encode()))
        return InputError(
            f"{locate(index)}: the {mark!r} in {cells[index].decode(errors='replace')!r} may be a "
            "decimal mark or a thousands separator. Say which mark is the decimal one, with "
            "--decimal . or --decimal , (and use only that one)."
        )

    if not commas:
        if b"." not in text or _DECIMAL_USE["."].search(text):
            return "."
        if _GROUPING_USE["."].search(text):
            return ","
        # 500, 1.000, 2.000 are hours with thousands points; 11.882, 12.7, 13 are not.
        if re.search(rb"\n\d{3}\n", text) or (form != "," and _DECIMAL_USE[","].search(others())):
            raise doubt(".")
        return "."
    for mark, other in _OTHER.items():
        if _GROUPING_USE[other].search(text):
            return mark
    if _DECIMAL_USE[","].search(text) and (b"." not in text or form == "typed"):
        return ","
    if b"." in text:
        raise doubt(",")
    elsewhere = others()
    used = [mark for mark in _OTHER if _DECIMAL_USE[mark].search(elsewhere)]
    if len(used) == 1 and form != "typed":
        return used[0]
    if form == ";" and not used and not re.search(rb"\n\d{3}\n", text):
        return ","  # spreadsheets write semicolons where the comma is the decimal mark
    raise doubt(",")


def parse_numbers(
    cells: Cells, decimal: str, typed: bool, locate: Locate
) -> tuple[Numbers, Labels]:
    """The cells' values as written, and the unit that each cell names ("" for none)."""
    lower, plain = _plain_numbers(cells, "." if typed else decimal)
    upper = lower.copy()
    unit_codes = np.zeros(len(cells), np.intp)
    units = {"": 0}
    rest = np.flatnonzero(~plain)
    codes, texts = distinct(cells[rest])
    parsed = np.empty((len(texts), 3))
    for code, text in enumerate(texts):
        cell = parse_cell(text, decimal)
        if cell is None:
            raise InputError(
                f"{locate(rest[np.argmax(codes == code)])}: {text[:60]!r} is not a number. Correct "
                "it, or write OPEN for an open circuit, >100 or <0.1 for a bound, or n/a for none."
            )
        parsed[code] = cell.lower, cell.upper, units.setdefault(cell.unit or "", len(units))
    lower[rest], upper[rest], unit_codes[rest] = parsed[codes].T
    size = np.minimum(np.abs(lower), np.abs(upper))
    missing = np.abs(size / NO_READING - 1) < 1e-6  # single precision is not exact
    is_open = (size >= OVERLOAD * (1 - 1e-6)) & ~missing
    lower[missing | is_open] = upper[missing | is_open] = np.nan
    return Numbers(lower, upper, is_open, None), Labels(unit_codes, tuple(units))


def _plain_numbers(cells: Cells, decimal: str) -> tuple[Floats, NDArray[np.bool_]]:
    """Convert at once the cells that hold nothing but a number; the mask says which they are."""
    letters = cells.view(np.uint8).reshape(len(cells), cells.itemsize)
    plain = np.ones(len(cells), bool)
    plain[
        np.flatnonzero(~_among(b"\0+-eE0123456789" + decimal.encode())[letters]) // cells.itemsize
    ] = False
    plain &= ~np.isin(cells, _DASHES)
    chosen = cells[plain]
    if decimal == ",":
        chosen.view(np.uint8)[chosen.view(np.uint8) == ord(",")] = ord(".")
    values = np.full(len(cells), np.nan)
    try:
        with np.errstate(over="ignore"):
            values[plain] = chosen.astype(np.float64)
    except ValueError:
        plain[:] = False
    return values, plain


_DASHES: Sequence[bytes] = (b"", b"-", b"--")


def _among(letters: bytes) -> NDArray[np.bool_]:
    table = np.zeros(256, bool)
    table[list(letters)] = True
    return table
