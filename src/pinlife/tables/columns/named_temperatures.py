"""Temperatures inside the names of units, as in "85C-1", which must not be pooled unnoticed."""

import re
from collections.abc import Sequence

import numpy as np

from pinlife._types import Floats
from pinlife.tables.cells.labels import Labels
from pinlife.tables.cells.parsing import tidy
from pinlife.tables.columns.contact_columns import degrees_in
from pinlife.tables.columns.leftovers import as_roles, question
from pinlife.tables.structure.table import InputTable, listed

_BARE = re.compile(r"(?:T ?=? ?)?(\d{2,3})[-_ /#.]+[^\W_]+|[^\W_]+[-_ /]T(\d{2,3})")


def stated_levels(names: Sequence[str]) -> Floats | None:
    """Each name's temperature in °C, if all state one. "12C" is as likely slot C of board 12."""
    levels = []
    for name in names:
        if len(said := degrees_in(tidy(name))) != 1:
            return None
        levels.append(said.pop())
    found = np.array(levels)
    signed = all(re.search("[°º℃℉]|deg", name) for name in names)
    return found if np.ptp(found) and (signed or _are_set_points(found)) else None


def may_state_levels(names: Sequence[str]) -> bool:
    """Whether names such as "T85_1" and "125-3" have the numbers at which ovens are set."""
    levels = []
    for name in names:
        if (match := _BARE.fullmatch(name)) is None:
            return False
        levels.append(float(match[1] or match[2]))
    return _are_set_points(np.array(levels)) and any(level % 100 for level in levels)


def _are_set_points(values: Floats) -> bool:
    levels, units = np.unique(values, return_counts=True)
    usual = ((levels % 5 == 0) | (levels == 23)) & (levels >= 20) & (levels <= 300)
    return bool(2 <= len(levels) <= 8 and units.max() > 1 and usual.all() and levels[-1] >= 60)


def temperatures_in_names(
    table: InputTable, units: Labels, role: str
) -> tuple[Floats | None, list[str]]:
    """Each row's temperature if the names state it, and warnings. `role` is their column's."""
    heading = table.required("connector")
    if (levels := stated_levels(units.names)) is not None:
        table.notes.append(f"Each temperature is from the name in {heading}.")
        return levels[units.codes], []
    if not may_state_levels(units.names):
        return None, []
    shown = listed([repr(units.names[0]), repr(units.names[-1])])
    doubt = f"has names such as {shown}, which may hold temperatures."
    remedy = "If so, add a column 'temperature'."
    if role in table.chosen:
        return None, [f"Column {heading} {doubt} They are pooled. {remedy}"]
    only_names = as_roles(table, "they are only names", **{role: heading})
    raise question(table, heading, f"{doubt} {remedy}", only_names)
