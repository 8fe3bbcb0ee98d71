"""Columns that split the units into groups, such as suppliers, and the table of each group."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

import numpy as np

from pinlife._errors import InputError
from pinlife._types import Codes
from pinlife.tables.cells.labels import Labels, distinct, merge_spellings
from pinlife.tables.columns.bookkeeping import (
    holds_failure_modes,
    holds_remarks,
    names_circumstances,
    names_things,
)
from pinlife.tables.columns.leftovers import profile_of
from pinlife.tables.columns.profile import Holds, is_empty
from pinlife.tables.structure.headers import Heading, words_of
from pinlife.tables.structure.table import InputTable

Data = TypeVar("Data")

BLANK = "(blank)"  # the group of the rows that name none

_MODES = re.compile(
    r"\b(wear|worn|fretting|corro\w+|crack\w*|fatigue|fracture\w*|broken?|open|short circuit"
    r"|intermittent|burn\w*|melt\w*|relaxation|oxid\w+|delamin\w+|leak\w*|verschleiß|bruch)\b"
)
_OUTCOME = re.compile(
    r"\b(fail\w*|result|verdict|outcome|status|judge?ment|disposition|finding|symptom|defect|damage"
    r"|removed|removal|found|returned|end|ended|stopped|ergebnis|befund|bewertung|ausfall\w*)\b"
    r"|判定|结果|結果"
)
_VERDICTS = re.compile(r"pass(ed)?|fail(ed)?|n?ok|ng|good|bad|marginal|n? ?i ?o|early|late")
_MADE = re.compile(r"\b(code|lot|batch|made|mfg|manufactur\w+|produc\w+|buil[dt]|plat\w+)\b")


class NoReadingsError(InputError):
    """A group's rows are empty, which need not stop the other groups."""


@dataclass(frozen=True, eq=False)
class Opened(Generic[Data]):
    """A table whose roles and units are settled. It can be read `whole`, or a group at a time.

    `part` takes the table of some rows, and their indices. `test_groups` is a column whose groups
    have stages of their own. `other_stress` has the headers of stresses that vary, with no model.
    """

    table: InputTable
    whole: Callable[[], Data]
    part: Callable[[InputTable, Codes], Data]
    test_groups: Heading | None = None
    other_stress: Sequence[str] = ()

    def group(self, rows: Codes, note: str, columns: Sequence[Heading]) -> "Opened[Data]":
        """These rows as a table of their own, without the `columns` that chose them."""
        whole = self.table
        assigned = {heading for found in whole.roles.values() for heading in found}
        table = replace(
            whole,
            body=whole.body[rows],
            headings=[h for h in whole.headings if h not in columns or h in assigned],
            notes=[note, *whole.notes],
            roles=dict(whole.roles),
            blocks=whole.blocks and whole.blocks.take(rows),
            groupings=[heading for heading in whole.groupings if heading not in columns],
            profiles={},
        )
        return Opened(
            table, lambda: self.part(table, rows), lambda part, some: self.part(part, rows[some])
        )


def group_labels(table: InputTable, heading: Heading) -> tuple[Labels, bool]:
    """Each row's group, and whether empty cells took the name above, as merged cells need."""
    codes, texts = distinct(table.cells(heading))
    # "None" is a group where the column is a lubricant or a plating.
    texts = [BLANK if is_empty(text) and text.lower() != "none" else text for text in texts]
    labels = merge_spellings(codes, texts, keep_case=False)
    empty = table.cells(heading) == b""
    # Merged cells leave a gap under every name. A gap here and there is a name that was forgotten.
    if not empty.any() or empty[0] or not empty[-1] or (~empty[1:] & ~empty[:-1]).any():
        return labels, False
    return labels.take(np.maximum.accumulate(np.where(empty, 0, np.arange(len(empty))))), True


def rows_of_each(labels: Labels) -> Iterator[tuple[str, Codes]]:
    """Each name with its entries, in the order of the names."""
    order = np.argsort(labels.codes, kind="stable")
    ends = np.cumsum(np.bincount(labels.codes))
    return zip(labels.names, np.split(order, ends[:-1]), strict=True)


def possible_groupings(table: InputTable) -> list[Heading]:
    """The leftover columns that may sort the units by something known before the test."""
    found = [h for h in table.unassigned() if h in table.groupings or _names_lots(table, h)]
    return [heading for heading in found if not follows_outcome(table, heading)]


def _names_lots(table: InputTable, heading: Heading) -> bool:
    """Such a column counts even with gaps, with many names, or with numbers for names."""
    return names_circumstances(heading) and len(profile_of(table, heading).sample) > 1


def follows_outcome(table: InputTable, heading: Heading) -> bool:
    """Whether the column was filled in after the test. Its groups differ by their very making."""
    if looks_like_failure_modes(table, heading) or holds_remarks(heading):
        return True
    profile = profile_of(table, heading)
    if profile.holds is Holds.DATES:
        return not _MADE.search(heading.words)
    if _OUTCOME.search(heading.words) and not names_things(heading):
        return True
    verdicts = all(_VERDICTS.fullmatch(words_of(text)) for text in profile.sample)
    return verdicts and not names_things(heading)


def looks_like_failure_modes(table: InputTable, heading: Heading) -> bool:
    """By its header, or else by most of its cells."""
    if holds_failure_modes(heading):
        return True
    texts = profile_of(table, heading).sample
    modes = sum(bool(_MODES.search(words_of(text))) for text in texts)
    return not names_things(heading) and modes > 0 and 3 * modes >= len(texts)
