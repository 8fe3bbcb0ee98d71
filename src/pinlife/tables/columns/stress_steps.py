"""A stress that differs between a contact's rows: a chamber's wobble, steps, or a mistake."""

from dataclasses import dataclass

import numpy as np

from pinlife._types import Codes, Floats
from pinlife.tables.cells.labels import combined
from pinlife.tables.columns.drift_contacts import DriftContacts, refuse_two_levels
from pinlife.tables.structure.table import InputTable

_KELVINS, _SHARE = 3.0, 0.02  # how far a temperature, or another stress, wobbles to either side
_ROOM = 35.0  # °C, at most
_OVEN = 20.0  # K above the room, at least


@dataclass(frozen=True, eq=False)
class StressRows:
    """The stress that each row of a step-stress test states, by contact and time."""

    contact: Codes
    time: Floats
    stress: dict[str, Floats]

    @classmethod
    def of(cls, codes: Codes, kept: Codes, time: Floats, stress: dict[str, Floats]) -> "StressRows":
        """Of the `kept` contacts. A row without a reading still tells its stress."""
        rows = np.flatnonzero(np.isin(codes, kept) & np.isfinite(time))
        rows = rows[np.lexsort((time[rows], codes[rows]))]
        levels = {name: values[rows] for name, values in stress.items()}
        return cls(np.searchsorted(kept, codes[rows]), time[rows], levels)


def wobble(name: str, level: Floats) -> Floats:
    """How far a chamber may stray from this level."""
    return np.full(np.shape(level), _KELVINS) if name == "temperature" else _SHARE * np.abs(level)


def settle_stresses(
    table: InputTable, contacts: DriftContacts, stress: dict[str, Floats], time: Floats | None
) -> tuple[dict[str, Floats], bool]:
    """Each row's stress without wobble, and whether it steps. `time` is None unless by row."""
    settled, stepped = {}, False
    for name, stated in stress.items():
        levels, steps = stated, False
        if time is not None and _moves(contacts, stated):
            order = np.lexsort((time, contacts.codes))
            same = np.diff(contacts.codes[order]) == 0
            if not (same & (np.diff(time[order]) == 0)).any():  # else names are used again
                earlier, later = order[:-1][same], order[1:][same]
                levels = _without_wobble(
                    table, name, _in_the_oven(table, name, stated, earlier, later)
                )
                steps = _are_steps(contacts, levels, time, earlier, later)
        if not steps:
            refuse_two_levels(table, contacts, name, levels)
        settled[name], stepped = levels, stepped or steps
    return settled, stepped


def _moves(contacts: DriftContacts, levels: Floats) -> bool:
    return bool((levels != levels[contacts.first][contacts.codes]).any())


def _in_the_oven(
    table: InputTable, name: str, levels: Floats, earlier: Codes, later: Codes
) -> Floats:
    """Where every first reading is at room temperature and none later, no ageing was done there."""
    first = ~np.isin(earlier, later)
    room = levels[earlier[first]].max()
    if name != "temperature" or room > _ROOM or levels[later].min() < room + _OVEN:
        return levels
    table.notes.append("The first readings are at room temperature, before the ageing began.")
    aged = levels.copy()
    aged[earlier[first]] = levels[later[first]]
    return aged


def _without_wobble(table: InputTable, name: str, levels: Floats) -> Floats:
    """Values that lie close together, and apart from all others, become their mean."""
    values, index = np.unique(levels, return_inverse=True)
    starts = np.r_[True, np.diff(values) > 4 / 3 * wobble(name, values[1:])]
    cluster = (np.cumsum(starts) - 1)[index]
    low, high = values[starts], values[np.r_[starts[1:], True]]
    mean = np.bincount(cluster, levels) / np.bincount(cluster)
    wobbles = (low < high) & (high - low <= 2 * wobble(name, mean))
    for one in np.flatnonzero(wobbles)[:8]:
        table.notes.append(
            f"The {name} from {low[one]:g} to {high[one]:g} is taken as one level, {mean[one]:.5g}."
        )
    return np.where(wobbles[cluster], mean[cluster], levels)


def _are_steps(
    contacts: DriftContacts, levels: Floats, time: Floats, earlier: Codes, later: Codes
) -> bool:
    """A step is made by a connector's contacts together, and not by one connector alone."""
    moved = levels[earlier] != levels[later]
    if not moved.any():
        return False
    together = combined([of for role, of in contacts.labels.items() if role != "position"])[0]
    order = np.lexsort((time, together))
    at_once = (np.diff(together[order]) == 0) & (np.diff(time[order]) == 0)
    if (at_once & (np.diff(levels[order]) != 0)).any():
        return False
    connector = contacts.labels["connector"]
    made = np.column_stack([levels[earlier], levels[later], connector.codes[later]])[moved]
    makers = np.unique(np.unique(made, axis=0)[:, :2], axis=0, return_counts=True)[1]
    if len(connector.names) == 1:
        return bool(len(contacts.first) > 1)
    return bool(makers.min() > 1)
