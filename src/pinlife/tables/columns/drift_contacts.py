"""Which contact each reading of a drift test belongs to."""

from dataclasses import dataclass

import numpy as np

from pinlife._errors import InputError
from pinlife._types import Codes, Floats
from pinlife.tables.cells.labels import Labels, combined
from pinlife.tables.columns.checked import read_labels
from pinlife.tables.columns.contact_columns import (
    ContactColumns,
)
from pinlife.tables.columns.single_readings import rows_are_units
from pinlife.tables.structure.table import (
    InputTable,
)


@dataclass(frozen=True, eq=False)
class DriftContacts:
    """`labels` and `codes` have an entry per row of the table; `first` is each contact's first."""

    labels: dict[str, Labels]
    noun: str
    codes: Codes
    first: Codes

    def name(self, row: int) -> str:
        words = {role: of.names[of.codes[row]] for role, of in self.labels.items()}
        name = f"{self.noun} {words['connector']}"
        if "position" in words:
            name += f" position {words['position']}"
        return f"{name} ({words['group']})" if "group" in words else name

    def of(self, role: str, rows: Codes) -> Labels | None:
        return self.labels[role].take(rows) if role in self.labels else None


def with_headers(
    of_rows: DriftContacts, headed: ContactColumns, rows: int, width: int
) -> DriftContacts:
    """The contact of each cell, from its row and its column."""
    labels = {r: Labels(np.repeat(of.codes, width), of.names) for r, of in of_rows.labels.items()}
    labels |= {r: Labels(np.tile(of.codes, rows), of.names) for r, of in headed.labels.items()}
    noun = of_rows.noun if of_rows.labels else headed.noun
    return DriftContacts(labels, noun, *combined(list(labels.values())))


def read_contacts(table: InputTable, across: bool, destructive: bool = False) -> DriftContacts:
    """The contact of each row.

    A "unit" column names the connector, or the position if another column names the connector.
    With a position column alone, each contact counts as a connector of its own. With a column
    for each contact (`across`), the rows name connectors or nothing. In a destructive test
    they need no name.
    """
    roles, noun = table.roles, "connector"
    if across:
        named = [role for role in ("unit", "connector", "position", "group") if role in roles]
        if not named:
            return DriftContacts({}, noun, np.zeros(len(table.body), np.intp), np.zeros(1, np.intp))
        if "position" in named or named in (["group"], ["unit", "connector"]):
            raise InputError(
                f"{table.source}: {roles[named[-1]][0]} names each row's contacts, so there is "
                "room for one column of readings. Choose it with `--column value=NAME`."
            )
    if unit := roles.pop("unit", None):
        if "connector" not in roles or ("unit" in table.chosen and "position" in roles):
            roles["connector"], noun = unit, "unit"
        elif "position" not in roles:
            roles["position"] = unit
    elif "connector" not in roles:
        if "position" not in roles:
            return _each_row(table, destructive)
        roles["connector"], noun = roles.pop("position"), "contact"
    labels = {
        role: read_labels(table, heading, keep_case=role == "position" or noun == "contact")
        for role in ("connector", "group", "position")
        if (heading := table.column(role))
    }
    return DriftContacts(labels, noun, *combined(list(labels.values())))


def _each_row(table: InputTable, destructive: bool) -> DriftContacts:
    """Without a column of units, each row is one, provided that the test is destructive."""
    if not (destructive or rows_are_units(table)):
        raise table.missing("unit")
    each = np.arange(len(table.body))
    labels = {"connector": Labels(each, tuple(map(str, table.rows.tolist())))}
    if heading := table.column("group"):
        labels["group"] = read_labels(table, heading, keep_case=False)
    table.notes.append("No column names the units, so each row is one that was read once.")
    return DriftContacts(labels, "the unit in row", each, each)


def refuse_two_levels(
    table: InputTable, contacts: DriftContacts, name: str, levels: Floats
) -> None:
    """Refuse a stress that differs within a contact, or within one group of a connector."""
    together = combined([of for role, of in contacts.labels.items() if role != "position"])
    for codes, first in ((contacts.codes, contacts.first), together):
        moved = levels != levels[first][codes]
        if not moved.any():
            continue
        row = int(moved.argmax())
        other = int(first[codes[row]])
        remedy = f"Correct it: each {contacts.noun} must stay at one {name}, the one set for it."
        if 4 * moved.sum() >= len(moved) and 2 * len(np.unique(codes[moved])) > len(first):
            label = contacts.labels["connector"].names[contacts.labels["connector"].codes[row]]
            remedy = (
                f"If the same names are used again at each {name}, give each {contacts.noun} its "
                f"own, such as '{levels[row]:g}-{label}'. If the {name} was raised in steps, "
                "give those with `--step`, and take this column out."
            )
        same = contacts.codes[row] == contacts.codes[other]
        raise InputError(
            f"{table.at(row)}: {contacts.name(row)} is at {name} {levels[row]:g}, but "
            f"{'' if same else contacts.name(other) + ' is '}at {levels[other]:g} in row "
            f"{table.rows[other]}. {remedy}"
        )
