"""A factor in a header, as in "Thousands of hours", "kcycles", "(1000 h)" or "x 0.1"."""

import re
from collections.abc import Container
from typing import NamedTuple

from pinlife._errors import InputError
from pinlife._units import dimension, find_unit
from pinlife.tables.structure.headers import Heading, parse_heading

_WORDS = {
    r"millions?|millionen|mio\.?|millones|milioni|mln\.?|百万|百萬": 1e6,
    r"thousands?|tausend(?:e|en)?|tsd\.?|milliers?|migliaia|miles(?= de )|1[,.]?000'?s|'000s?": 1e3,
    r"tys(?:\.|i[ąę]c\w*)?|mila|mille|mil(?= (?:h|horas|ciclos)\b)": 1e3,
    r"千(?![米克欧歐伏瓦])|천": 1e3,
    r"万(?!用)|萬(?!用)": 1e4,
    r"hundreds?|hundert|centaines?|cientos|centenas|centinaia|setki": 100.0,
    r"tens(?= of )|dizaines|decenas|decine": 10.0,
    r"tenths?|zehntel|dixièmes?|décimas|decimi": 0.1,
    r"hundredths?|hundertstel|centièmes?|centésimas|centesimi": 0.01,
    r"thousandths?|tausendstel|millièmes?|milésimas|millesimi": 0.001,
}
_OF = r" (?:(?:of|de|di)\b|d['’])"
_SOME_OF = re.compile(rf"[(\[](?:[ie]n )?([^\W\d_]+)({_OF} ?| )([^\s()\[\]]+)[)\]]", re.I)
_NUMERAL = re.compile(
    r"zehn|hundert|tausend|dziesi|set[nk]|tysi|d[eé]c[ei][nm]|cent[aeié][ins]", re.I
)
_NO_FACTOR = re.compile(r"n[ou]mb\w+|n[uú]mero|no|nb|count|total|uni[td]\w+|amount", re.I)
_IN_WORDS = rf"(?i)(?:\b[ie]n )?(?<![a-z\d])(?:{{}})(?![a-zà-ž])(?:{_OF})?"
_ANY_WORD = re.compile("|".join(_WORDS), re.I)  # spares most headers the slow compiling of the rest
# Tidying a header turns 10³ into 103, and 10⁻³ into 10−3.
_NUMBER = (
    r"(?:(?:10 ?(?:\^|\*\*) ?|1e|10(?=[−-]\d|[2-69]\b))(?P<power>[+−-]?\d\d?)"
    r"|(?P<plain>0[.,]0*1|1(?:0{0,2}(?:[,.' ]000)+|0+)))(?![\d.,])"
)
_TIMES = r"(?:(?<![a-z])x|[×*]) ?"
_BEFORE_UNIT = re.compile(
    rf"(?:(?<=[(\[/])|\bin |{_TIMES}) ?{_NUMBER} ?(?P<unit>[^\s\d()\[\]]+)(?= ?(?:[)\]]|$))", re.I
)
_ALONE = re.compile(rf"(?:{_TIMES}|\bin |(?P<divided>/ ?)){_NUMBER}(?= ?(?:[()\[\]]|$))", re.I)
_BRACKETED = re.compile(rf"(?<=[(\[]){_NUMBER}(?=[)\]])", re.I)
_PREFIXED = re.compile(r"(?<![^\W_])(?P<prefix>(?i:kilo|mega|k)|M)[ -]?(?P<unit>[^\W\d_]*)")


class Scale(NamedTuple):
    """The cells times `factor` are the values under `heading`, which has lost the `words`."""

    factor: float
    words: str
    heading: Heading


def header_scale(source: str, heading: Heading, dimensions: Container[str]) -> Scale | None:
    """The factor in the header of a quantity that has one of these `dimensions`, if any.

    "(1000 h)" scales a time, but is the stage of a resistance.
    """
    text = heading.text

    def fits(word: str) -> bool:
        return bool((unit := find_unit(word)) and dimension(unit) in dimensions)

    def scale(factor: float, match: re.Match[str], unit: str = "") -> Scale:
        rest = f"{text[: match.start()]} {unit} {text[match.end() :]}"
        rest = re.sub(r"[(\[] *[)\]]|(?<=[(\[]) +|,? +(?=[)\]])", "", rest)
        return Scale(factor, match[0].strip(), parse_heading(heading.index, rest, heading.above))

    for words, factor in _WORDS.items() if _ANY_WORD.search(text) else ():
        if match := re.search(_IN_WORDS.format(words), text):
            return scale(factor, match)
    if (match := _SOME_OF.search(text)) and fits(match[3]) and _may_be_factor(match):
        raise InputError(
            f"{source}: {match[1]!r} in {heading} may be a factor for its numbers. If so, write it "
            "in figures, as in (1000 h) or (x 0.1 mOhm). If not, take it out of the header."
        )
    if (match := _BEFORE_UNIT.search(text)) and fits(match["unit"]):
        return scale(_value(match), match, match["unit"])
    if match := _ALONE.search(text) or _BRACKETED.search(text):
        bracketed = re.search(r"[(\[][^)\]]*$", text[: match.start()])
        multiplied = not bracketed and re.match(r" ?[(\[]", text[match.end() :])
        # To a physicist, "t x 10^-3" says that the times were multiplied, not that they are to be.
        if multiplied or (not bracketed and match["power"] and _value(match) < 1):
            raise InputError(
                f"{source}: {match[0]!r} in {heading} may say that the numbers were multiplied, or "
                "that they are to be. Put the factor before the unit, as in (1000 h) or (0.1 mOhm)."
            )
        return scale(_value(match), match)
    for match in _PREFIXED.finditer(text):
        lone = not match["unit"] and match["prefix"] == "k" and "temperature" not in dimensions
        if lone or (fits(match["unit"]) and not find_unit(match[0])):
            return scale(1e3 if match["prefix"][0] in "kK" else 1e6, match, match["unit"])
    return None


def _may_be_factor(match: re.Match[str]) -> bool:
    """As in "(dozens of mΩ)" and "(Zehner mΩ)", but not "(number of cycles)" or "(final mΩ)"."""
    some_of = match[2] != " " and not _NO_FACTOR.fullmatch(match[1])
    return some_of or bool(_NUMERAL.match(match[1]))


def _value(match: re.Match[str]) -> float:
    if match["power"]:
        return float(f"1e{match['power'].replace('−', '-')}")
    plain = match["plain"]
    return float(plain.replace(",", ".") if plain[0] == "0" else re.sub(r"\D", "", plain))
