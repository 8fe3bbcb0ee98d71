"""Units, and the quantities that users type as options: ``20mOhm``, ``99.9%``, ``10y``."""

import math
import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from pinlife._errors import InputError, marked

Values = TypeVar("Values", float, NDArray[np.float64])

ABSOLUTE_ZERO = -273.15


@dataclass(frozen=True)
class Quantity:
    """A number, and the symbol of its unit (``mΩ``, ``N``, ``h``) if it was given one."""

    value: float
    unit: str | None = None

    def __str__(self) -> str:
        return f"{self.value:g} {self.unit}" if self.unit else f"{self.value:g}"


@dataclass(frozen=True)
class _Unit:
    dimension: str
    size: Fraction
    zero: float = 0.0  # the unit's reading at the dimension's origin


_POWERS = {"n": -9, "µ": -6, "m": -3, "c": -2, "": 0, "k": 3, "M": 6, "G": 9, "T": 12}
_PREFIXES = {"u": "µ", "μ": "µ", "K": "k"} | {prefix: prefix for prefix in _POWERS}
_PREFIX_WORDS = {"nano": "n", "micro": "µ", "mikro": "µ", "milli": "m", "mili": "m", "kilo": "k"}
_PREFIX_WORDS |= {"mega": "M", "meg": "M", "giga": "G", "tera": "T"}
_METRIC = {  # symbol: dimension, prefixes in use, spellings in any case
    "Ω": ("resistance", "nµmkMGT", ("ω", "ohm", "ohms")),
    "N": ("force", "mck", ("n", "newton", "newtons")),
    "V": ("voltage", "µmk", ("v", "volt", "volts")),
    "A": ("current", "nµm", ("amp", "amps", "ampere", "amperes")),
    "W": ("power", "mk", ("watt", "watts")),
    "Pa": ("pressure", "kMG", ("pa",)),
    "m": ("length", "nµmck", ("metre", "metres", "meter", "meters")),
}
_POUND_FORCE = Fraction("4.4482216152605")
_OTHERS = {  # symbol: unit, spellings in any case
    "gf": (_Unit("force", Fraction("0.00980665")), "gf"),
    "kgf": (_Unit("force", Fraction("9.80665")), "kgf"),
    "lbf": (_Unit("force", _POUND_FORCE), "lbf lb lbs"),
    "ozf": (_Unit("force", _POUND_FORCE / 16), "ozf oz"),
    "s": (_Unit("time", Fraction(1, 3600)), "s sec secs second seconds"),
    "min": (_Unit("time", Fraction(1, 60)), "min mins minute minutes"),
    "h": (_Unit("time", Fraction(1)), "h hr hrs hour hours stunden heures horas ore godz godzin"),
    "days": (_Unit("time", Fraction(24)), "d day days tage"),
    "weeks": (_Unit("time", Fraction(168)), "wk wks week weeks"),
    "months": (_Unit("time", Fraction(730)), "mo month months"),
    "years": (_Unit("time", Fraction(8760)), "y yr yrs year years"),
    "miles": (_Unit("length", Fraction("1609.344")), "mile miles"),
    "cycles": (_Unit("cycles", Fraction(1)), "cycle cycles cyc zyklen ciclos cicli cykli"),
    "°C": (_Unit("temperature", Fraction(1)), "°c c degc celsius degreesc"),
    "K": (_Unit("temperature", Fraction(1), -ABSOLUTE_ZERO), "kelvin"),
    "°F": (_Unit("temperature", Fraction(5, 9), 32.0), "°f f degf fahrenheit degreesf"),
    "%": (_Unit("share", Fraction(1)), "% percent pct %rh"),
    "dB": (_Unit("level", Fraction(1)), "db"),
    "FIT": (_Unit("failure rate", Fraction(1)), "fit"),
}
_UNITS = {symbol: unit for symbol, (unit, _) in _OTHERS.items()} | {
    prefix + symbol: _Unit(dimension, Fraction(10) ** _POWERS[prefix])
    for symbol, (dimension, prefixes, _) in _METRIC.items()
    for prefix in ("", *prefixes)
}
_ASIAN = {
    "Ω": "欧 歐 欧姆 歐姆 オーム",
    "mΩ": "毫欧 毫欧姆 毫歐 毫歐姆 ミリオーム",
    "µΩ": "微欧 微欧姆 微歐 微歐姆",
    "h": "小时 小時",
    "days": "天",
    "cycles": "次 回 サイクル",
}
_SPELLINGS = {word: symbol for symbol, (_, words) in _OTHERS.items() for word in words.split()}
_SPELLINGS |= {word: symbol for symbol, (_, _, words) in _METRIC.items() for word in words}
_SPELLINGS |= {"milliohm": "mΩ", "microhm": "µΩ", "kilohm": "kΩ", "megohm": "MΩ", "megohms": "MΩ"}
_SPELLINGS |= {word: symbol for symbol, words in _ASIAN.items() for word in words.split()}

_QUANTITY = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)\s*(.*)", re.ASCII)


@lru_cache(maxsize=512)
def find_unit(text: str) -> str | None:
    """The symbol of the unit that `text` spells, or None. A prefix keeps its case: mΩ is not MΩ."""
    text = re.sub(r"[\s.-]", "", unicodedata.normalize("NFKC", text.replace("º", "°")))
    if text in _UNITS:
        return text
    if text.lower() in _SPELLINGS:
        return _SPELLINGS[text.lower()]
    splits = [(p, text[len(w) :]) for w, p in _PREFIX_WORDS.items() if text.lower().startswith(w)]
    splits.append((_PREFIXES.get(text[:1], "?"), text[1:]))
    for prefix, rest in splits:
        base = rest if rest in _METRIC else _SPELLINGS.get(rest.lower())
        if base in _METRIC and prefix + base in _UNITS:
            return prefix + base
    return None


def dimension(unit: str) -> str:
    """What the unit measures: ``resistance``, ``time``, ``temperature``, ..."""
    return _UNITS[unit].dimension


def convert(values: Values, unit: str, to: str, *, difference: bool = False) -> Values:
    """`values` in another unit. A `difference` of temperatures ignores the scales' zeros."""
    if unit == to:
        return values
    old, new = _UNITS[unit], _UNITS[to]
    if old.dimension != new.dimension:
        raise InputError(f"{unit} ({old.dimension}) cannot be converted to {to} ({new.dimension}).")
    ratio = old.size / new.size
    if difference or old.zero == new.zero:
        return values * float(ratio.numerator) / float(ratio.denominator)
    return (values - old.zero) * float(ratio.numerator) / float(ratio.denominator) + new.zero


def parse_quantity(given: object, what: str) -> Quantity:
    """A finite number with an optional unit. `what` names it in messages, as a rule by its flag."""
    what = marked(what)
    if isinstance(given, Quantity):
        return given
    if isinstance(given, bool):
        raise InputError(f"{what} must be a number, not {given!r}.")
    text = " ".join(str(given).replace("−", "-").split())
    match = _QUANTITY.fullmatch(text)
    if not match or not math.isfinite(float(match[1])):
        raise InputError(f"{what} must be a finite number, with or without a unit, not {text!r}.")
    if match[2].startswith(","):
        raise InputError(
            f"{what} is {text!r}. Write it with a decimal point and no thousands separator."
        )
    unit = find_unit(match[2])
    if match[2] and unit is None:
        raise InputError(
            f"{what} is {text!r}, and the unit {match[2]!r} is not known. "
            "Use one such as mOhm, N, V, %, h or °C, or give the number alone."
        )
    return Quantity(float(match[1]), unit)


def parse_probability(given: object, what: str) -> float:
    """A probability strictly between 0 and 1, from ``0.999`` or ``99.9%``."""
    quantity, what = parse_quantity(given, what), marked(what)
    value = quantity.value
    share = float(Decimal(repr(value)) / 100)  # in decimal, so that 99.9 % equals 0.999 exactly
    if quantity.unit == "%":
        value = share
    elif quantity.unit is not None:
        raise InputError(f"{what} is {quantity}. Give a probability, such as 0.95 or 95%.")
    elif 1 < value < 100:
        raise InputError(f"{what} is {value:.15g}. Write {value:.15g}% or {share:.15g}.")
    if not 0 < value < 1:
        raise InputError(
            f"{what} is {quantity}, but must lie between 0 and 100 %, both excluded. "
            "Give one such as 0.95 or 95%."
        )
    return value


def parse_hours(given: object, what: str = "The time") -> float:
    """A positive duration in hours. A bare number is in hours, and a year has 8,760."""
    hours = _in_unit(given, what, "h", "1000h, 30d or 10y")
    if not 0 < hours < math.inf:
        raise InputError(f"{marked(what)} is {given}, but must be a finite time above zero.")
    return hours


def parse_celsius(given: object, what: str = "The temperature") -> float:
    """A temperature in °C. A bare number is in °C."""
    celsius = _in_unit(given, what, "°C", "40, 313K or 104F")
    if celsius <= ABSOLUTE_ZERO:
        raise InputError(
            f"{marked(what)} is {given}, at or below absolute zero. Check its sign and unit."
        )
    return celsius


def _in_unit(given: object, what: str, unit: str, examples: str) -> float:
    quantity, what = parse_quantity(given, what), marked(what)
    if quantity.unit and dimension(quantity.unit) != dimension(unit):
        raise InputError(f"{what} is {quantity}. Give a {dimension(unit)}, such as {examples}.")
    return convert(quantity.value, quantity.unit or unit, unit)


def is_temperature(stress: str) -> bool:
    """Whether a stress of this name is a temperature in °C, and no difference of two."""
    return bool(re.fullmatch(r"(?!delta)(.*[ _])?temp(erature)?", stress))
