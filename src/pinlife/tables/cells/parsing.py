"""What one cell says: a number, a bound, an open circuit, or nothing."""

import math
import re
import unicodedata
from typing import NamedTuple

from pinlife._units import find_unit

# SCPI-99, volume 1, 7.2.1: 9.9E+37 stands for infinity and 9.91E+37 for "not a number".
OVERLOAD = 9.9e37
NO_READING = 9.91e37

_LONGEST_READING = 400  # letters; the patterns below are slow on a page of text
_OPEN = re.compile(
    r"[+-]?(open( circuit)?|o\.?l\.?|o/c|ovld|overload|over ?range|inf(inity)?|∞|offen"
    r"|over|开路|開路|断线|断線|オープン)",
    re.I,
)
_MISSING = re.compile(r"|[-–—]+|#?n[./]?a\.?|nan|null|none|missing|not measured", re.I)
_ERROR = re.compile(r"#(DIV/0!|VALUE!|REF!|NUM!|NULL!|NAME\?|WERT!|BEZUG!|ZAHL!|NV)", re.I)
_PLAIN_NUMBER = re.compile(r"[0-9]+(?:\.[0-9]+)?")
_NUMBER = re.compile(r"([<>]=?|[≤≥])? ?([+-]?) ?([.,]?\d[\d.,' ]*?)([eE][+-]?\d+)? ?(\D*)")
_DIGITS = {
    decimal: re.compile(rf"(\d*|[1-9]\d{{0,2}}([{other}' ]\d{{3}})+)([{decimal}]\d*)?", re.ASCII)
    for decimal, other in (".,", ",.")
}
_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\u200b\u200e\u200f\ufeff]")
_TYPOGRAPHY = str.maketrans("−–’", "--'")


class Cell(NamedTuple):
    """The value lies from `lower` to `upper`: both NaN if missing, both infinite if open."""

    lower: float
    upper: float
    unit: str | None = None


def tidy(text: str) -> str:
    """The text with one spelling for each letter, single spaces, and no invisible codes."""
    if text.isascii() and text.isalnum():
        return text
    return " ".join(unicodedata.normalize("NFKC", _INVISIBLE.sub("", text)).split())


def parse_cell(text: str, decimal: str) -> Cell | None:
    """The cell's meaning with this decimal mark, or None if it is not a reading."""
    if len(text) > _LONGEST_READING:
        return None
    if re.search("[²³¹⁰-⁹]", text):  # tidying would turn a footnote mark into a digit
        return None
    text = tidy(text).translate(_TYPOGRAPHY)
    if _MISSING.fullmatch(text) or _ERROR.fullmatch(text):
        return Cell(math.nan, math.nan)
    if _OPEN.fullmatch(text):
        return Cell(math.inf, math.inf)
    match = _NUMBER.fullmatch(text)
    if not match:
        return None
    relation, sign, digits, exponent, suffix = match.groups("")
    if suffix == "+" and not relation:  # 5000+ is how survival tables write >5000
        relation, suffix = ">", ""
    # The lazy match leaves a trailing decimal mark, as in "12.", to the suffix.
    unit = find_unit(suffix) if suffix[-1:] != "-" else None
    if not _DIGITS[decimal].fullmatch(digits) or (suffix not in ("", decimal) and not unit):
        return None
    value = float(sign + re.sub(rf"[^\d{decimal}]", "", digits).replace(",", ".") + exponent)
    if not relation:
        return Cell(value, value, unit)
    return Cell(value, math.inf, unit) if relation[0] in ">≥" else Cell(-math.inf, value, unit)


def is_reading(text: str) -> bool:
    """Whether the cell holds a number, a bound or an open circuit, with either decimal mark."""
    if _PLAIN_NUMBER.fullmatch(text):
        return True
    cell = parse_cell(text, ".") or parse_cell(text, ",")
    return cell is not None and not math.isnan(cell.lower)


def says_open(text: str) -> bool:
    """Whether the cell is a word for an open circuit."""
    return bool(_OPEN.fullmatch(text))


def is_missing(text: str) -> bool:
    return bool(_MISSING.fullmatch(text))
