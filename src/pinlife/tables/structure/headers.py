"""Headers: their words and units, and the roles that they name."""

import re
from dataclasses import dataclass
from functools import lru_cache

from pinlife._units import find_unit
from pinlife.tables.cells.parsing import tidy

_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_LAST_WORD = re.compile(r"(.*?)( in | ?[/,_] ?| )([^\s/,_]+)")
_OHMS = re.compile(
    r"(?<![^\W_])(?:(?:milli|micro|kilo|mega|[mμuk])[ _-]?)?(?:ohms?|Ω)(?![^\W_])", re.IGNORECASE
)
_SCALED = re.compile(r"10 ?[\^−]|[x×*] ?10|1e[+-]?\d|(ohms?|Ω) ?[/·*]", re.IGNORECASE)
_NUMBERING = {"no", "nr", "num", "number", "id", "name", "ref", "nummer"}
_SUMMARY = re.compile(
    r"((grand|sub|overall) ?)?(max(imum)?|min(imum)?|average|avg|mean|median|totals?|sum|count"
    r"|range|worst( case)?|st(d|andard)? ?(dev(iation)?)?|sd|sigma|variance|cpk|(spec )?limit|spec"
    r"|mittelwert|summe|standardabweichung|moyenne|平均|最大|最小|合计|合計"
    r"|[标標][准準](偏?差)|stabw|stdabw|ave|usl|lsl|(upper|lower) (spec )?limit|requirement)"
    r"( ?(values?|change|delta( r)?|dr|resistance|reading|值|値))?"
    r"( \d ?(s|sd|σ|sigma|std ?dev))?"
)


@dataclass(frozen=True)
class Role:
    """What a column can be for, and the headers that say so (in the form of `words_of`).

    `fallbacks` count only where no synonym is found. A role that `identifies` names the thing
    measured, so a row with ``Average`` there is a summary.
    """

    name: str
    synonyms: frozenset[str]
    fallbacks: frozenset[str] = frozenset()
    identifies: bool = False


@dataclass(frozen=True)
class Heading:
    """A column's header: as written, without its unit, and as lower-case words.

    `above` is the text that spans the column in the row over the header, if any.
    """

    index: int
    text: str
    name: str
    words: str
    unit: str | None
    above: str = ""

    def __str__(self) -> str:
        return repr(self.text[:60]) if self.text else f"'column {self.index + 1}'"


def phrases(text: str) -> frozenset[str]:
    """A comma-separated list, as a set."""
    return frozenset(words_of(phrase) for phrase in text.split(","))


@lru_cache(maxsize=32)  # each text is compared with every role in turn
def words_of(text: str) -> str:
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[\u3040-\u9fff])(?=[A-Za-z\d])", " ", tidy(text))
    return " ".join(re.findall(r"[^\W_]+", re.sub("[Δ∆δ]", " delta ", text).casefold()))


def is_summary(text: str) -> bool:
    return bool(_SUMMARY.fullmatch(words_of(_BRACKETS.sub("", text))))


def parse_heading(index: int, text: str, above: str = "") -> Heading:
    text = tidy(text)
    name, unit = _split_unit(text)
    return Heading(index, text, name, words_of(name) or words_of(text), unit, tidy(above))


def _split_unit(text: str) -> tuple[str, str | None]:
    if _SCALED.search(text):
        return text, None
    for match in reversed(list(_BRACKETS.finditer(text))):
        if unit := find_unit(match[1]):
            return tidy(text[: match.start()] + text[match.end() :]), unit
    for match in _OHMS.finditer(text):
        before, after = text[: match.start()], text[match.end() :]
        if not re.search(r"(limit|max|[<≤])\D{0,3}[\d.,]+ ?$", before, re.IGNORECASE):
            name = tidy(re.sub(r"(\bin|[/,_])[ _]*$", "", before) + after)
            return name.strip("_"), find_unit(match[0].replace("_", ""))
    if (last := _LAST_WORD.fullmatch(text)) and (unit := find_unit(last[3])):
        # "After 500 h" and "Pin A" end in what looks like a unit, but is part of the name.
        counted = last[1][-1:].isdigit() and last[2].strip() in ("", "_")
        measured = re.search("force|temp|volt|time|life|age", last[1], re.IGNORECASE)
        if not counted and (measured or len(last[3]) > 1 or last[2] == " in " or unit == "%"):
            return last[1], unit
    return text, None


def garbled_unit(heading: Heading) -> str | None:
    """A unit that cannot be used: scaled, as in ``(x10^-3 Ω)``, or damaged, as in ``(m?)``."""
    if scaled := _SCALED.search(heading.text):
        return heading.text[scaled.start() :].rstrip(")]")
    for inside in _BRACKETS.findall(heading.text) if heading.unit is None else ():
        if len(inside) <= 4 and re.fullmatch(r"[mμuk]?O|.*\?.*|.{0,2}[^ -~Δ∆]+.{0,2}", inside):
            return str(inside)
    return None


def role_match(heading: Heading, role: Role) -> int:
    """How surely the heading names the role: 3 by its name, 2 a synonym, 1 a fallback, else 0."""
    words = heading.words
    head, _, last = words.rpartition(" ")
    forms = {words, words_of(heading.text), words_of(_BRACKETS.sub("", heading.text))}
    if last in _NUMBERING:
        forms.add(head)
    if role.name in forms:
        return 3
    return 2 if forms & role.synonyms else 1 if forms & role.fallbacks else 0


def matches_name(heading: Heading, name: str) -> bool:
    """Whether the user's `name` means this column: by header, or as ``column 3``."""
    wanted = tidy(name).casefold()
    known = (heading.text.casefold(), heading.name.casefold(), f"column {heading.index + 1}")
    return bool(wanted) and wanted in known
