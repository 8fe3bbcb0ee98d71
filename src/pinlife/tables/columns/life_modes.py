"""The column that says how each failed unit failed."""

import re
from dataclasses import dataclass, replace

import numpy as np

from pinlife._types import Codes, Flags
from pinlife.tables.cells.labels import merge_spellings
from pinlife.tables.cells.parsing import tidy
from pinlife.tables.columns.bookkeeping import holds_failure_modes, holds_remarks, says_who
from pinlife.tables.columns.groupings import looks_like_failure_modes
from pinlife.tables.columns.leftovers import leftovers, profile_of
from pinlife.tables.columns.life_counts import whole_numbers
from pinlife.tables.columns.people import holds_people
from pinlife.tables.columns.profile import Holds, Profile, is_empty
from pinlife.tables.columns.status_words import flag, runs
from pinlife.tables.columns.time_and_stress import life_unit
from pinlife.tables.structure.headers import Heading, phrases, words_of
from pinlife.tables.structure.table import InputTable

NOT_GIVEN = "(not given)"  # the mode of the failures that name none

_NO_MODE = phrases("failed, f, fail, fails, failure, event, exact, unknown, tbd, unbekannt")
_MOST_UNHEADED = 12  # modes in a column that only its cells give away


@dataclass(frozen=True, eq=False)
class FailureModes:
    """Each entry's mode is ``names[code]``, or -1 if it is running. A name may be out of use."""

    column: str
    codes: Codes
    names: tuple[str, ...]

    def take(self, rows: Codes) -> "FailureModes":
        return replace(self, codes=self.codes[rows])


def mode_columns(table: InputTable, failed: Flags) -> list[Heading]:
    """The columns that could hold the failure modes, the likeliest first.

    `failed` marks the rows that have a failure.
    """
    free = [p for p in leftovers(table) if p.holds not in (Holds.NOTHING, Holds.DATES)]
    headed = [
        p.heading
        for p in free
        if holds_failure_modes(p.heading) and not _is_measured(p) and _names(p, failed)
    ]
    headed.sort(key=lambda h: (holds_remarks(h), not re.search(r"\bmodes?\b", h.words)))
    statuses = [
        heading
        for heading in table.roles.get("status", [])
        if _names_modes(profile_of(table, heading), failed)
    ]
    others = [p.heading for p in free if p.heading not in headed and _holds_modes(p, failed)]
    return [*headed, *statuses, *sorted(others, key=holds_remarks)]


def read_modes(table: InputTable, heading: Heading, failed: Flags) -> FailureModes:
    """The modes of the entries that `failed`. What stands beside a running unit is not read."""
    codes, texts = profile_of(table, heading).coded
    texts = [text if _is_mode(text) else NOT_GIVEN for text in texts]
    labels = merge_spellings(codes, texts, keep_case=False).take(np.flatnonzero(failed))
    found = np.full(len(failed), -1, np.intp)
    found[failed] = labels.codes
    return FailureModes(heading.text or f"column {heading.index + 1}", found, labels.names)


def _is_mode(text: str) -> bool:
    return not is_empty(text) and tidy(text) != "?" and words_of(text) not in _NO_MODE


def _is_measured(profile: Profile) -> bool:
    """Numbers can be codes of modes, unless they have a unit or decimals."""
    if profile.numbers is None:
        return False
    unit = profile.heading.unit or life_unit(profile.table, profile.heading)
    return bool(unit) or whole_numbers(profile) is None


def _names(profile: Profile, rows: Flags) -> set[str]:
    codes, texts = profile.coded
    return {texts[code].casefold() for code in np.unique(codes[rows]) if _is_mode(texts[code])}


def _names_modes(status: Profile, failed: Flags) -> bool:
    """Whether a status has several words for a failure, which are not all like "failed"."""
    names = _names(status, failed)
    plain = all(runs(name) is False or flag(name) is not None for name in names)
    return len(np.unique(status.coded[0][failed])) > 1 and not plain


def _holds_modes(profile: Profile, failed: Flags) -> bool:
    """Whether it has a few labels that repeat, and that only the failures have."""
    if profile.levels is None or _is_measured(profile):
        return False
    codes, texts = profile.coded
    names, of_running = _names(profile, failed), _names(profile, ~failed)
    named = np.array([_is_mode(text) for text in texts])[codes] & failed
    if not 2 <= len(names) <= _MOST_UNHEADED or names & of_running or len(of_running) > 1:
        return False
    if profile.numbers is not None and (of_running or "failures" in profile.table.roles):
        return False  # these may count units
    if looks_like_failure_modes(profile.table, profile.heading):
        return True
    if failed.all() or says_who(profile.heading) or holds_people(profile):
        return False
    repeated = len(names) < named.sum() or "count" in profile.table.roles
    if holds_remarks(profile.heading) or profile.numbers is not None:
        repeated = 2 * len(names) <= named.sum() and 2 * named.sum() >= failed.sum()
    return bool(repeated)
