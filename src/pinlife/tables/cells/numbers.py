"""Columns of numbers: the decimal mark, units, censoring and missing values."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pinlife._errors import InputError
from pinlife._types import Flags, Floats
from pinlife.tables.cells.grid import Cells
from pinlife.tables.cells.labels import Labels, distinct
from pinlife.tables.cells.parsing import NO_READING, OVERLOAD, parse_cell

Locate = Callable[[int], str]

_OTHER = {".": ",", ",": "."}
# Where a mark cannot be a thousands separator. The pattern starts with the mark, for speed.
_DECIMAL_PATTERN = rb"""MARK(?:
      \d{1,2}(?!\d) | \d{4} | \d+[eE][+-]?\d    # not before a group of three digits
    | (?<![\d.,].)\d | (?<![\d.,]0.)(?<=0.)\d   # after no digit, or a lone zero
    | (?<=\d{4}.)\d | (?<=\d[OTHER '].{4})\d    # after four digits, or another group
)"""
_DECIMAL_USE = {
    mark: re.compile(
        _DECIMAL_PATTERN.replace(b"MARK", re.escape(mark.encode())).replace(
            b"OTHER", other.encode()
        ),
        re.VERBOSE,
    )
    for mark, other in _OTHER.items()
}
_EXACT_DIGITS = 15
_POWERS_OF_TEN = np.array([10**power for power in range(_EXACT_DIGITS + 1)], float)
_SHAPE = bytes.maketrans(b"23456789", b"11111111")
_HUNDREDS = re.compile(rb"\n\d{3}\n")
_PLAIN = {
    mark: np.isin(np.arange(256), list(f"\0+-eE0123456789{mark}".encode())) for mark in _OTHER
}
_IN_NUMBER = {mark: re.compile(rf"[{mark}](?:\d|(?<=\d.))".encode()) for mark in _OTHER}
_GROUPING_USE = {mark: re.compile(rf"[{mark}]\d{{3}}[.,]\d".encode()) for mark in _OTHER}


@dataclass(frozen=True, eq=False)
class Numbers:
    """Each value lies from `lower` to `upper`. Both are NaN where it is missing or `open`."""

    lower: Floats
    upper: Floats
    open: Flags
    unit: str | None


def find_decimal(cells: Cells, others: Callable[[], bytes], form: str, locate: Locate) -> str:
    """The decimal mark of these cells. `others` gives the table's other numbers, as evidence."""
    letters = cells.view(np.uint8).reshape(len(cells), cells.itemsize)
    marks = "".join(mark for mark in ".," if (letters == ord(mark)).any())
    if not marks or (marks == "." and form in (",", "typed")):
        return "."
    # The patterns treat the digits 1 to 9 alike. With all of them as 1, few cells are distinct.
    codes, shapes = distinct(np.frombuffer(cells.tobytes().translate(_SHAPE), cells.dtype))
    text = "\n".join(["", *shapes, ""]).encode()
    marks = "".join(mark for mark in marks if _IN_NUMBER[mark].search(text))  # not as in "n.a."
    if not marks or (marks == "." and form in (",", "typed")):
        return "."
    if decimal := _decimal_from_digits(text, marks, form) or _decimal_from_context(
        text, marks, form, others()
    ):
        return decimal
    shape = text.count(b"\n", 1, next(_IN_NUMBER[marks[-1]].finditer(text)).start())
    index = int(np.argmax(codes == shape))
    raise InputError(
        f"{locate(index)}: the {marks[-1]!r} in {cells[index].decode(errors='replace')!r} may be "
        "a decimal mark or a thousands separator. Say which mark is the decimal one, with "
        "`--decimal .` or `--decimal ,` (and use only that one)."
    )


def marks_in_use(numbers: bytes) -> str:
    """The marks that stand where a thousands separator cannot."""
    return "".join(mark for mark in _OTHER if _DECIMAL_USE[mark].search(numbers))


def _decimal_from_digits(text: bytes, marks: str, form: str) -> str | None:
    """The decimal mark, where the numbers themselves leave no doubt."""
    if (len(marks) == 1 or form == "typed") and _DECIMAL_USE[marks[-1]].search(text):
        return marks[-1]
    return next((_OTHER[mark] for mark in marks if _GROUPING_USE[mark].search(text)), None)


def _decimal_from_context(text: bytes, marks: str, form: str, others: bytes) -> str | None:
    """The decimal mark by the delimiter and other columns, if all numbers are like 1,234."""
    if len(marks) > 1 or form == "typed":
        return None
    used = marks_in_use(others)
    if marks == "," and len(used) == 1:
        return used
    if _HUNDREDS.search(text):  # as in 500, 1.000, 2.000
        return None
    if marks == ".":
        return None if "," in used else "."
    # Spreadsheets write semicolons where the comma is the decimal mark.
    return "," if form == ";" and not used else None


def parse_numbers(
    cells: Cells, decimal: str, typed: bool, locate: Locate, remedy: str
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
                f"{locate(rest[np.argmax(codes == code)])}: {text[:60]!r} is not a number. {remedy}"
            )
        parsed[code] = cell.lower, cell.upper, units.setdefault(cell.unit or "", len(units))
    lower[rest], upper[rest], unit_codes[rest] = parsed[codes].T
    return with_meter_codes(lower, upper), Labels(unit_codes, tuple(units))


def with_meter_codes(lower: Floats, upper: Floats) -> Numbers:
    """The numbers, in which a meter's codes for an overload and for no reading become NaN."""
    size = np.minimum(np.abs(lower), np.abs(upper))
    missing = np.abs(size / NO_READING - 1) < 1e-6  # single precision is not exact
    is_open = (size >= OVERLOAD * (1 - 1e-6)) & ~missing
    lower[missing | is_open] = upper[missing | is_open] = np.nan
    return Numbers(lower, upper, is_open, None)


def _plain_numbers(cells: Cells, decimal: str) -> tuple[Floats, Flags]:
    """Convert at once the cells that hold nothing but a number; the mask says which they are."""
    values, short = _short_numbers(cells, decimal)
    rest = np.flatnonzero(~short)
    values[rest], short[rest] = _any_numbers(cells[rest], decimal)
    return values, short


def _short_numbers(cells: Cells, decimal: str) -> tuple[Floats, Flags]:
    """Cells like -12.345. With 15 digits at most, the one division rounds as `float` does."""
    letters = cells.view(np.uint8).reshape(len(cells), cells.itemsize)
    whole = np.zeros(len(cells))
    digits, marks, decimals = np.zeros((3, len(cells)), np.uint8)
    negative = letters[:, 0] == ord("-")
    for place in np.ascontiguousarray(letters.T[:_EXACT_DIGITS]):
        digit = place - np.uint8(ord("0"))
        is_digit = digit < 10
        whole *= is_digit * np.uint8(9) + np.uint8(1)
        whole += digit * is_digit
        digits += is_digit
        decimals += is_digit & (marks > 0)
        marks += place == ord(decimal)
    short = (digits + marks + negative == np.char.str_len(cells)) & (digits > 0) & (marks < 2)
    whole /= _POWERS_OF_TEN[decimals]
    return np.negative(whole, out=whole, where=negative), short


def _any_numbers(cells: Cells, decimal: str) -> tuple[Floats, Flags]:
    letters = cells.view(np.uint8).reshape(len(cells), cells.itemsize)
    plain = ~np.isin(cells, [b"", b"-", b"--"])
    plain[np.flatnonzero(~_PLAIN[decimal][letters]) // cells.itemsize] = False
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
