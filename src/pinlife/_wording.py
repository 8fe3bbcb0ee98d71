"""Numbers and names as a reader wants them. Rounding never hides on which side a number lies."""

import math
import re
import unicodedata
from collections.abc import Mapping, Sequence

HOURS_A_YEAR = 8760
VERDICTS = {"met": "met", "not_shown": "not shown", "not_met": "not met"}
ESTIMATORS = {"mle": "maximum likelihood", "rank": "rank regression", "blie": "BLIE"}
STRESS_UNITS = {"temperature": "°C", "humidity": "% RH", "temperature_range": "K"}
WIDTH = 80  # of a terminal, in characters

_BEFORE_UNIT = re.compile(r"(?<=\d) (?=%|°C|(?:h|\w?Ω|FIT|years?|cycles)\b)")
_MOST_DECIMALS = 7
_SPELLED = {"Ω": "Ohm", "µ": "u", "°": "deg", "²": "^2", "−": "-", "×": "x", "…": "..."}
_UNPRINTABLE = {"Cc", "Cf", "Cs", "Zl", "Zp"}


class Rounded(str):
    """A number's text that remembers its `value`, so that a workbook can hold every digit."""

    value: float


def rounded(value: float, text: str) -> str:
    """`text`, which shows `value`. Where it ends in ``%``, `value` is the share."""
    shown = Rounded(text)
    shown.value = value
    return shown


def formatted(value: float, form: str, unit: str | None = None) -> str:
    """A table's number in a format of Python's. With the unit ``%``, `value` is the share."""
    number = format(100 * value if unit == "%" else value, form).rstrip(".")
    return rounded(value, f"{number} {unit}" if unit else number)


def given(value: float, unit: str | None = None) -> str:
    """A number that the user gave, with all its digits."""
    return _with_unit(value, f"{value:.12g}", unit)


def given_percent(share: float) -> str:
    """A probability that the user gave: ``99.9 %``."""
    return rounded(share, f"{100 * share:.14g} %")


def amount(
    value: float,
    unit: str | None = None,
    *,
    against: float | None = None,
    scale: float | None = None,
) -> str:
    """Four digits, or as many as resolve `scale` and tell the value from `against`."""
    digits = 4
    if scale and value:
        digits = min(max(digits, 2 + math.ceil(math.log10(abs(value) / scale))), 12)
    if 1e4 <= abs(value) < 1e7:
        digits = max(digits, len(str(round(abs(value)))))
    while digits < 12 and value != against and _rounds_across(value, digits, against):
        digits += 1
    return _with_unit(value, f"{value:#.{digits}g}".rstrip("."), unit)


def rounded_up(value: float, digits: int = 4) -> float:
    """A number that is short enough to type, and no less than `value`."""
    if not 0 < value < math.inf:
        return value
    nearest = float(f"{value:.{digits}g}")
    step = 10.0 ** (math.floor(math.log10(value)) + 1 - digits)
    return nearest if nearest >= value else float(f"{nearest + step:.{digits}g}")


def percent(share: float, *, against: float | None = None, decimals: int = 2) -> str:
    """A computed probability. It reads 100 % or `against` only if it is."""
    marks = [100.0] if against is None else [100.0, round(100 * against, 12)]
    value = round(100 * share, 12)
    for places in range(decimals, _MOST_DECIMALS + 1):
        shown = round(value, places)
        if all(_side(shown, mark) == _side(value, mark) for mark in marks):
            return rounded(share, f"{shown:.{places}f} %")
    return rounded(share, f"{value:.12f}".rstrip("0") + " %")


def modelled_percent(share: float, *, against: float | None = None, decimals: int = 2) -> str:
    """A probability from a model, whose far tails mean no more than "nearly all" or "none".

    It is given no more nines than `decimals` hold, or than one beyond those of `against`.
    """
    places = max(decimals, 1)
    if against is not None and against < 1:
        places = max(places, math.ceil(-math.log10(1 - against) - 1e-3) - 1)
    if share > 1 - 10.0 ** -(places + 2):
        return rounded(share, f">99.{'9' * places} %")
    if share < 0.5 * 10.0 ** -(decimals + 2):
        return rounded(share, f"<{10.0**-decimals:g} %")
    return percent(share, against=against, decimals=decimals)


def p_value(value: float) -> str:
    """``p = 0.43``, or ``p < 0.001``."""
    text = "p < 0.001" if value < 0.001 else f"p = {value:.{2 if value >= 0.1 else 3}f}"
    return rounded(value, text)


def counted(number: int, noun: str) -> str:
    """``1 connector``, ``2,995 connectors``."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def some(names: Sequence[str], total: int | None = None, most: int = 5) -> str:
    """The first few of `total` names, and how many more there are."""
    shown = names[:most]
    more = (len(names) if total is None else total) - len(shown)
    return ", ".join(shown) + (f" and {more:,} more" if more > 0 else "")


def plugin_title(name: str) -> str:
    """``Gumbel max`` for ``gumbel_max``."""
    return name[:1].upper() + name[1:].replace("_", " ")


def stress_text(stress: Mapping[str, float] | None) -> str:
    """``85 °C, 60 % RH``, or ``voltage 12``."""
    return ", ".join(
        f"{value:.6g} {STRESS_UNITS[name]}" if name in STRESS_UNITS else f"{name} {value:.6g}"
        for name, value in (stress or {}).items()
    )


def units_kept(text: str) -> str:
    """`text` with no end of a line between a number and its unit."""
    return _BEFORE_UNIT.sub("\N{NO-BREAK SPACE}", text)


def printable(text: str, encoding: str = "utf-8") -> str:
    """`text` with control codes made visible, in characters that `encoding` has."""
    if text.isprintable() and (encoding == "utf-8" or text.isascii()):
        return text
    return "".join(_printable_character(character, encoding) for character in text)


def _printable_character(character: str, encoding: str) -> str:
    escaped = character.encode("unicode_escape").decode("ascii")
    if unicodedata.category(character) in _UNPRINTABLE:
        return escaped
    try:
        character.encode(encoding)
    except UnicodeEncodeError:
        return _SPELLED.get(character, escaped)
    return character


def _with_unit(value: float, number: str, unit: str | None) -> str:
    return rounded(value / 100 if unit == "%" else value, f"{number} {unit}" if unit else number)


def _side(value: float, mark: float) -> int:
    return (value > mark) - (value < mark)


def _rounds_across(value: float, digits: int, mark: float | None) -> bool:
    return mark is not None and _side(float(f"{value:.{digits}g}"), mark) != _side(value, mark)
