"""The questions about a column of a parts list that has no role, and could change the total."""

import difflib
import re
from collections.abc import Collection

import numpy as np

from pinlife._errors import AmbiguityError
from pinlife._units import dimension, find_unit
from pinlife.tables.cells.parsing import parse_cell
from pinlife.tables.columns.bookkeeping import holds_remarks, names_other_numbers, names_things
from pinlife.tables.columns.leftovers import (
    account_for,
    as_ignored,
    as_roles,
    examples,
    leftovers,
    question,
)
from pinlife.tables.columns.life_roles import is_numbering
from pinlife.tables.columns.like_readings import numbers_in
from pinlife.tables.columns.part_columns import (
    NUMBERS,
    WORDS,
    Column,
    describing_columns,
    fits,
    looks_like_stress,
)
from pinlife.tables.columns.profile import Holds, Profile
from pinlife.tables.structure.headers import words_of
from pinlife.tables.structure.table import InputTable

# What a bill of materials says of a part, and no factor of the standard depends on.
_CATALOGUE = re.compile(
    r"\b(price|cost|preis|weight|mass|package|footprint|case|gehäuse|value|wert|tol(erance)?"
    r"|capacitance|inductance|pins|page|sheet|stock|lead time|mpn|msl|rohs|reach|eur|usd"
    r"|bauform|\w*preis|lagerbestand)\b"
    r"|^(no|nr|#|)$|\b(number|no|nr|code)$"
)
_RECORDS = re.compile(r"operator|supplier|vendor|manufacturer|serial|lot|batch|date")
_RATE = re.compile(r"fail|ausfall|lambda|λ|\bfit\b")
_PAIRS = [(name, f"rated_{name}") for name in ("voltage", "current", "power")]
_USUAL = ("voltage", "rated_voltage", "current", "power", "ambient", "self_heating")


def account_for_parts(
    table: InputTable, found: Collection[str], switching: bool
) -> list[AmbiguityError]:
    """A question for each column that could have a role that is not among those `found`.

    `switching` says whether the list may have relays or switches.
    """
    reasons, questions, describing = {}, [], describing_columns(table)
    for profile in leftovers(table):
        heading, texts = profile.heading, profile.sample
        if profile.holds in (Holds.NOTHING, Holds.DATES):
            continue
        if heading in describing and numbers_in(table, heading) is None:
            reasons[heading] = "descriptions, read only for the kind and for DNP"
            continue
        if holds_remarks(heading):
            reasons[heading] = "remarks"
            continue
        if all(map(find_unit, texts)) and not names_things(heading) and _stress_units(texts):
            doubt = (
                f"holds units, {examples(profile)}, and does not say which column they are for. "
                "Put them in the headers or the cells, as in 20 mA."
            )
            ignored = as_ignored(table, "they do not matter", heading)
            questions.append(question(table, heading, doubt, ignored))
            continue
        numeric = numbers_in(table, heading) is not None
        roles = _as_number(profile, found) if numeric else _as_word(profile, found, switching)
        stress = looks_like_stress(heading, texts)
        if not numeric:  # a word such as "plating" in the header matters only for contacts
            stress = stress and (switching or any(map(_has_unit, texts))) and not _recorded(profile)
        elif (
            not stress
            and not _may_count(profile, found)
            and (_recorded(profile) or _numbers_rows(profile, found))
        ):
            reasons[heading] = "names or catalogue data"
            continue
        if roles or stress or (numeric and _RATE.search(heading.words)):
            could = "a quantity or a stress" if "quantity" in roles else "a stress"
            could = "a failure rate in FIT" if _RATE.search(heading.words) else could
            asked = question(
                table,
                heading,
                f"holds {examples(profile)}, and could be {could}."
                + " If it is, give its role with `--column ROLE=NAME`." * (not roles),
                *(as_roles(table, f"it is the {r}", **{r: heading}) for r in roles),
                as_ignored(table, "it does not matter", heading),
            )
            questions.append(asked)
    account_for(table, reasons)
    return questions


def _recorded(profile: Profile) -> bool:
    heading = profile.heading
    words = words_of(heading.text)
    counted = re.search(r"\b(of|per|qty|quantity)\b", words) and "price" not in words
    return names_things(heading) or bool(
        not counted and (_CATALOGUE.search(words) or _RECORDS.match(words))
    )


def _may_count(profile: Profile, found: Collection[str]) -> bool:
    """A column "No." is the number of pieces, unless it rises from row to row."""
    if "quantity" in found or profile.heading.words not in ("no", "nr", "number"):
        return False
    return profile.numbers is not None and bool((np.diff(profile.numbers) <= 0).any())


def _numbers_rows(profile: Profile, found: Collection[str]) -> bool:
    """Rows numbered 1, 2, 3 stand first. Elsewhere, a few such numbers may be quantities."""
    first = profile.heading.index == 0 and profile.holds is Holds.ROW_NUMBERS
    named = names_other_numbers(profile.heading)
    return (
        first
        or named
        or (is_numbering(profile) and ("quantity" in found or len(profile.sample) > 5))
    )


def _stress_units(texts: list[str]) -> bool:
    units = [unit for text in texts if (unit := find_unit(text))]
    return any(fits(unit, column) for unit in units for column in NUMBERS)


def _has_unit(text: str) -> bool:
    return bool((cell := parse_cell(text, ".")) and cell.unit)


def _as_number(profile: Profile, found: Collection[str]) -> list[str]:
    """The roles that these numbers could have, the likeliest first."""
    heading, values = profile.heading, numbers_in(profile.table, profile.heading)
    assert values is not None
    free = [column for column in NUMBERS if column.name not in found]
    cells = (parse_cell(text, ".") for text in profile.sample)
    if unit := heading.unit or next((cell.unit for cell in cells if cell and cell.unit), None):
        return [c.name for c in free if fits(unit, c) and dimension(unit) != "share"]
    if _RATE.search(heading.words):
        return [role for role in ("reference_rate", "field_rate") if role not in found]
    known = {words_of(column.name): column.name for column in free if column.unit}
    roles = [known[name] for name in difflib.get_close_matches(heading.words, known, cutoff=0.75)]
    if re.search(r"temp|heat|therm|^t[ajc]?$|hot", heading.words):
        return [
            role for role in ("ambient", "self_heating", "max_temperature") if role not in found
        ]
    if looks_like_stress(heading, profile.sample):
        roles += [a for pair in _PAIRS for a, b in (pair, pair[::-1]) if b in found]
        return [role for role in dict.fromkeys(roles) if role not in found]
    if ((values >= 0) & (values == np.floor(values))).all():
        roles.append("quantity")
    roles += [a for pair in _PAIRS for a, b in (pair, pair[::-1]) if b in found]
    roles = [role for role in dict.fromkeys(roles) if role not in found]
    return (
        roles + [role for role in _USUAL if role not in (*found, *roles)][: 5 - min(5, len(roles))]
    )


def _as_word(profile: Profile, found: Collection[str], switching: bool) -> list[str]:
    def spells(column: Column) -> bool:
        return {words_of(text) for text in profile.sample} <= column.choices.keys()

    if not switching or _CATALOGUE.search(profile.heading.words):
        return []
    return [column.name for column in WORDS if column.name not in found and spells(column)]
