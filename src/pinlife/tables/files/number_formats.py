"""What a spreadsheet's number format adds to a number: a unit, a scale or a bound's sign.

The codes are those of ECMA-376 part 1, 18.8.31.
"""

import re
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from pinlife._units import find_unit

BUILT_IN = {9: "0%", 10: "0.00%"}  # the others add nothing

_TOKEN = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]|general|e[+-]|.', re.IGNORECASE | re.DOTALL)
_DIGIT = re.compile(r"[0#?]|general", re.IGNORECASE)
_THOUSANDS = re.compile(r"(?:thousands?(?: of)?|[kK]) ?(.+)")
_COUNTED = re.compile(r"x|pcs?|pieces?|units?|ea|stk|stück|szt|шт|[个個件]|st|nd|rd|th", re.I)


@dataclass(frozen=True)
class NumberFormat:
    """A cell shows its value times ten to the `power`, in `unit`.

    `unknown` is the part of the format that may change the number's meaning, and is not understood.
    """

    code: str
    power: int = 0
    unit: str | None = None
    relation: str = ""
    unknown: str = ""

    def text(self, value: float) -> str:
        if self.power:
            value = float(Decimal(f"{value:.15g}").scaleb(self.power))
        return f"{self.relation}{str(value).removesuffix('.0')} {self.unit or ''}".rstrip()


@lru_cache(maxsize=256)
def number_format(code: str) -> NumberFormat | None:
    """None for a format that only rounds or decorates."""
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(code[:255]):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    # A section without digits, such as a dash for zero, says nothing of the unit.
    forms = {_section(code, part) for part in sections if any(map(_DIGIT.fullmatch, part))}
    plain = NumberFormat(code)
    if len(forms) > 1:
        return NumberFormat(code, unknown=code)
    return next(iter(forms - {plain}), None)


def _section(code: str, tokens: list[str]) -> NumberFormat:
    digits = [index for index, token in enumerate(tokens) if _DIGIT.fullmatch(token)]
    after = tokens[digits[-1] + 1 :]
    commas = re.match(r"\.?(,*)|", "".join(after))
    power = -3 * len(commas[1]) if commas else 0
    prefix, suffix = _literal(tokens[: digits[0]]), _literal(after).lstrip("., ")
    if "%" in tokens:
        return NumberFormat(code, power + 2 * tokens.count("%"), "%")
    relation = ">" if suffix.endswith("+") else prefix if prefix in (*"<>≤≥", "<=", ">=") else ""
    suffix = suffix.rstrip("+").strip("()[] ")
    if unit := find_unit(suffix):
        return NumberFormat(code, power, unit, relation)
    if (scaled := _THOUSANDS.fullmatch(suffix)) and (unit := find_unit(scaled[1])):
        return NumberFormat(code, power + 3, unit, relation)
    if (suffix.upper(), power) in (("K", -3), ("M", -6)):
        return NumberFormat(code, relation=relation)  # 1.5k is 1500
    if power:
        return NumberFormat(code, unknown=code)
    if re.search(r"\w", suffix) and not _COUNTED.fullmatch(suffix.rstrip(".")):
        return NumberFormat(code, relation=relation, unknown=suffix)
    named = len(prefix) == 1 and prefix.isascii()  # as in C1, C2
    return NumberFormat(code, 0, None if named else find_unit(prefix.strip("()[]: ")), relation)


def _literal(tokens: list[str]) -> str:
    """The text that these tokens print. Padding, colours and conditions print none."""
    parts = []
    for token in tokens:
        if token.startswith("[$"):
            parts.append(token[2:-1].partition("-")[0])
        elif token[0] not in "_*[":
            parts.append(token.strip('"').removeprefix("\\"))
    return "".join(parts).strip()
