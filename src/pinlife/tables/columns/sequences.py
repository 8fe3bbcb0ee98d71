"""Test groups that each go through a sequence of stages of their own, as in EIA-364-1000."""

import re
from dataclasses import dataclass

import numpy as np

from pinlife._errors import InputError
from pinlife._types import Codes, Flags
from pinlife.tables.cells.labels import Labels, joint_key
from pinlife.tables.columns.groupings import BLANK, follows_outcome, group_labels
from pinlife.tables.columns.leftovers import profile_of
from pinlife.tables.columns.reading_columns import Layout
from pinlife.tables.columns.stages import named_baseline
from pinlife.tables.structure.headers import Heading, words_of
from pinlife.tables.structure.table import InputTable

_MOST_NAMES = 100
_HEADER = re.compile(
    r"\b(test ?(group|sequence|leg)|tg|sequence|leg|(prüf|pruef|test)(gruppe|folge)"
    r"|groupe d essais?|grupo de (ensayo|prueba))\b|试验组|测试组|試験グループ"
)
_NAME = re.compile(r"(tg|pg|(test ?)?(group|gruppe|sequence|leg)) ?(\d+|\b[a-z]\b)")


def names_a_test_group(text: str) -> bool:
    """Whether the name is like "TG2 Humidity" or "Group B"."""
    return bool(_NAME.match(words_of(text)))


@dataclass(frozen=True, eq=False)
class _StageCells:
    """For each reading that was taken: its row, its stage, and its connector if that is named."""

    row: Codes
    stage: Codes
    connector: Codes | None
    contact: Codes


def find_test_groups(table: InputTable, layout: Layout, taken: Flags) -> Heading | None:
    """The column of test groups, if any. `taken` says which cells of each row hold a reading."""
    by = table.by
    if by and by in table.roles.get("stage", ()) and named_baseline(table.sample(by)) is not None:
        raise InputError(
            f"{table.source}: column {table.by} holds the stages, and a change needs two of "
            "them. Leave out `--by`: the result has a line for each stage."
        )
    as_role = [] if "group" in table.chosen else table.roles.get("group", [])
    columns = [
        heading
        for heading in (*as_role, *table.unassigned())
        if 1 < len(profile_of(table, heading).sample) <= _MOST_NAMES
        and not follows_outcome(table, heading)
    ]
    if not columns or (cells := _cells(table, layout, taken)) is None:
        return None
    merits = {h: _merit(h, group_labels(table, h)[0], cells, h in as_role) for h in columns}
    found = {heading: merit for heading, merit in merits.items() if merit}
    if not found:
        return None
    best = max(found, key=found.__getitem__)
    if best in as_role:
        del table.roles["group"]
    return best


def _cells(table: InputTable, layout: Layout, taken: Flags) -> _StageCells | None:
    """None for a table without stages."""
    row, column = np.nonzero(taken)
    named = {
        role: group_labels(table, table.roles[role][0])[0].codes[row]
        for role in ("connector", "position", "stage")
        if table.roles.get(role)
    }
    if layout.across:
        named[layout.across] = column
    if "stage" not in named:
        return None
    parts = [named[role] for role in ("connector", "position") if role in named] or [row]
    contact = joint_key([Labels(codes, ("",) * (int(codes.max()) + 1)) for codes in parts])
    return _StageCells(row, named["stage"], named.get("connector"), contact)


def _merit(
    heading: Heading, labels: Labels, cells: _StageCells, has_role: bool
) -> tuple[bool, int, int] | None:
    """How well the column explains which stages were read. None if it holds no test groups."""
    group, count = labels.codes[cells.row], len(labels.names)
    if count > _MOST_NAMES:
        return None
    read = np.zeros((count, int(cells.stage.max()) + 1), bool)
    read[group, cells.stage] = True
    names = [name for name in labels.names if name != BLANK]
    read = read[read.any(axis=1) & (np.array(labels.names) != BLANK)]
    sequences = np.unique(read, axis=0)
    says_so = bool(_HEADER.search(heading.words)) or all(map(names_a_test_group, names))
    if len(read) < 2 or read.sum(axis=1).max() < 2:
        return None
    connector = cells.row if cells.connector is None else cells.connector
    connectors = len(np.unique(connector))
    shared = len(np.unique(connector * count + group)) > connectors
    if shared:  # names that start again in each group; or a column that varies within a connector
        reading = cells.contact * read.shape[1] + cells.stage
        twice = len(np.unique(reading * count + group)) > len(np.unique(reading))
        forks = not (sequences == sequences.any(axis=0)).all(axis=1).any()
        if says_so:
            splits = twice or (forks and read.sum(axis=1).min() > 1)
        else:  # a kind of contact that was not read at one stage is no test group
            splits = twice and len(sequences) > 1 and (forks or not has_role)
    else:
        splits = len(sequences) > 1 and (says_so or 2 * len(read) <= connectors)
    return (says_so, len(sequences), -count) if splits else None
