"""Headers: their words and units, the roles that they name, and the row that holds them."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from pinlife.tables.cells import is_reading, tidy
from pinlife.tables.units import find_unit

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
    r"|mittelwert|summe|standardabweichung|moyenne|平均|最大|最小|合计|合計)"
    r"( ?(values?|change|delta|resistance|reading|值|値))?"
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
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", tidy(text))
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
        if len(inside) <= 4 and re.fullmatch(r"[mμuk]?O|.*\?.*|[mμuk]?[^ -~Δ∆]+.?", inside):
            return str(inside)
    return None


def strength(heading: Heading, role: Role) -> int:
    """How surely the heading names the role: 3 by its name, 2 a synonym, 1 a fallback, else 0."""
    words = heading.words
    head, _, last = words.rpartition(" ")
    forms = {words, words_of(heading.text), words_of(_BRACKETS.sub("", heading.text))}
    if last in _NUMBERING:
        forms.add(head)
    if role.name in forms:
        return 3
    return 2 if forms & role.synonyms else 1 if forms & role.fallbacks else 0


def answers_to(heading: Heading, name: str) -> bool:
    """Whether the user's `name` means this column: by header, or as ``column 3``."""
    wanted = tidy(name).casefold()
    known = (heading.text.casefold(), heading.name.casefold(), f"column {heading.index + 1}")
    return bool(wanted) and wanted in known


def find_header(
    rows: Sequence[Sequence[str]], roles: Sequence[Role], chosen: Mapping[str, str]
) -> tuple[int | None, int]:
    """Which of the first rows is the header (None: there is none), and how many roles it names."""
    numeric = [any(map(is_reading, row)) for row in rows]
    widths = [sum(map(bool, row)) for row in rows]
    usual = sorted(widths)[len(widths) // 2]
    best, best_rank = None, (0, 0)
    for index, row in enumerate(rows):
        if widths[index] < min(usual, 2) or sum(numeric[:index]) > 30:
            continue
        # Export details such as "Sample,A7" name a role too, but are narrow.
        named = _roles_named(row, roles, chosen) if 2 * widths[index] > usual else 0
        rank = (named, widths[index])
        if named and (rank > best_rank or (rank == best_rank and not any(numeric[best:index]))):
            best, best_rank = index, rank
    if best is not None:
        return best, best_rank[0]
    first = next((i for i, is_data in enumerate(numeric) if is_data and 2 * widths[i] > usual), 0)
    if usual > 1 and (not first or 2 * widths[first - 1] < usual):
        labelled = not is_reading(rows[first][0])  # a matrix whose header is numbers
        return (first if labelled else None), 0
    while first and re.match(r"[<>+-]?\d\S*$|n/?a$", rows[first - 1][0], re.I) and usual == 1:
        first -= 1  # a mistyped or missing first value is not a header
    return (first - 1 if first else None), 0


def _roles_named(row: Sequence[str], roles: Sequence[Role], chosen: Mapping[str, str]) -> int:
    texts = [(i, text) for i, text in enumerate(row[:200]) if text and not is_reading(text)]
    headings = [parse_heading(index, text) for index, text in texts]
    named = sum(any(strength(heading, role) > 1 for heading in headings) for role in roles)
    by_name = [name for name in chosen.values() if not re.fullmatch(r"column \d+", name, re.I)]
    return named + sum(any(answers_to(h, name) for h in headings) for name in by_name)
