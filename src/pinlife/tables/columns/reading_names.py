"""The connector, position, stage and group that each reading belongs to."""

import numpy as np

from pinlife._errors import InputError
from pinlife._types import Codes
from pinlife.tables.cells.labels import Labels, first_duplicate, joint_key, merge_spellings
from pinlife.tables.columns.bookkeeping import (
    holds_remarks,
    names_circumstances,
    names_other_numbers,
)
from pinlife.tables.columns.checked import read_labels
from pinlife.tables.columns.leftovers import (
    as_roles,
    could_be,
    examples,
    leftovers,
    profile_of,
    question,
)
from pinlife.tables.columns.people import holds_people
from pinlife.tables.columns.profile import Holds
from pinlife.tables.columns.reading_columns import Layout
from pinlife.tables.structure.headers import phrases
from pinlife.tables.structure.roles import CONNECTOR, GROUP, POSITION, STAGE
from pinlife.tables.structure.table import (
    InputTable,
    hint_for_duplicates,
)

NAMES = (CONNECTOR, POSITION, STAGE, GROUP)
_STAGE_BY_TIME = phrases(
    "date, time, hours, days, cycles, test, test date, measurement date, datum"
)


def row_labels(table: InputTable, layout: Layout, blocks: dict[str, Labels]) -> dict[str, Labels]:
    """The names that each row gives its readings."""
    if "connector" not in table.roles | blocks and layout.across != "connector":
        _find_connector(table, layout)
    elif layout.across == "connector" and "position" not in table.roles | blocks:
        first = table.headings[0]
        if first in table.unassigned():
            table.roles["position"] = [first]
    labels = {
        # Circular connectors have both a contact A and a contact a.
        role.name: read_labels(table, heading, keep_case=role is POSITION)
        for role in NAMES
        if (heading := table.column(role.name))
    } | blocks
    down = "position" if layout.across == "connector" else "connector"
    if down not in labels and not (down == "position" and "stage" in labels):
        labels[down] = Labels(
            np.arange(len(table.body)), tuple(map(str, range(1, len(table.body) + 1)))
        )
    if "position" in table.roles and "connector" in table.roles:
        unnamed = table.cells(*table.roles["position"]) == b""
        unnamed[1:] &= np.diff(labels["connector"].codes) != 0
        if unnamed.any():
            place = table.at(int(unnamed.argmax()), table.column("position"))
            raise InputError(f"{place} is empty. Fill it in, or remove the row if it is a summary.")
    when = [heading for heading in table.unassigned() if heading.words in _STAGE_BY_TIME]
    staged = "stage" in labels or layout.across == "stage"
    if len(when) == 1 and not staged and _first_duplicate(labels):
        table.roles["stage"] = when
        labels["stage"] = read_labels(table, when[0])
    return labels


def _find_connector(table: InputTable, layout: Layout) -> None:
    """Without a connector column each row is a connector, unless the table suggests otherwise."""
    if "position" in table.roles or ("stage" in table.roles and not layout.across):
        raise table.missing("connector")
    free = table.unassigned()
    if layout.across and free and free[0] == table.headings[0]:
        table.roles["connector"] = free[:1]
    elif "stage" in table.roles:
        raise table.missing("connector")
    elif not layout.across and "count" not in table.roles:
        for heading in free:
            known = (
                heading.unit
                or names_other_numbers(heading)
                or names_circumstances(heading)
                or holds_remarks(heading)
                or holds_people(profile_of(table, heading))
                or profile_of(table, heading).holds is Holds.DATES
            )
            if not known and 1 < len(np.unique(table.cells(heading))) <= len(table.body) / 2:
                otherwise = "each row is one connector"
                raise could_be(table, heading, "connector", "the connector column", otherwise)


def column_labels(table: InputTable, layout: Layout) -> dict[str, Labels]:
    """The names that each column gives its readings. A second header row can give the stage."""
    if layout.across is None:
        return {}
    texts = {layout.across: [h.name or f"column {h.index + 1}" for h in layout.values]}
    repeats = len(set(texts[layout.across])) < len(layout.values)
    if repeats and "stage" not in table.roles and all(h.above for h in layout.values):
        texts["stage"] = [heading.above for heading in layout.values]
    columns = np.arange(len(layout.values))
    labels = {
        role: merge_spellings(columns, names, keep_case=role == "position")
        for role, names in texts.items()
    }
    if twice := _first_duplicate(labels):
        first, second = (layout.values[index] for index in twice)
        raise InputError(
            f"{table.source}: columns {first.index + 1} and {second.index + 1} are both headed "
            f"{second}. Give each its own name."
        )
    return {
        role: Labels(np.tile(across.codes, len(table.body)), across.names)
        for role, across in labels.items()
    }


def _first_duplicate(labels: dict[str, Labels]) -> tuple[int, int] | None:
    return first_duplicate(joint_key(list(labels.values())))


def refuse_duplicates(table: InputTable, labels: dict[str, Labels], rows: Codes) -> None:
    if twice := _first_duplicate(labels):
        first, second = twice
        what = ", ".join(f"{role} {of.names[of.codes[second]]!r}" for role, of in labels.items())
        _ask_what_tells_apart(table, labels)
        hint = hint_for_duplicates(("position", "stage"), labels)
        raise InputError(
            f"{table.source}, row {rows[second]}: a second reading for {what}; the first is in "
            f"row {rows[first]}. Remove or rename one{hint}."
        )


def _ask_what_tells_apart(table: InputTable, labels: dict[str, Labels]) -> None:
    """Ask for the role of a column of labels with which no reading would be there twice."""
    roles = [role for role in ("position", "stage", "group") if role not in labels]
    for profile in leftovers(table) if roles else ():
        if profile.splits_rows and profile.holds is not Holds.NUMBERS:
            codes, names = profile.coded
            each = Labels(np.repeat(codes, len(table.roles["value"])), tuple(names))
            if not _first_duplicate(labels | {"": each}):
                column = profile.heading
                choices = [as_roles(table, f"it is the {r}", **{r: column}) for r in roles]
                doubt = f"holds {examples(profile)}, and tells a second reading from the first."
                raise question(table, column, doubt, *choices)
