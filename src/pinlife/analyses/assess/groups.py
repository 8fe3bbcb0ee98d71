"""Contact groups, and the two samples that each offers: its contacts, or each connector's worst."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pinlife._errors import InputError
from pinlife._types import Codes, Flags, Floats
from pinlife.analyses.assess.measure import Contacts
from pinlife.analyses.assess.spec import AssessSpec
from pinlife.analyses.sections.groups import Group
from pinlife.inference.models.sample import Sample
from pinlife.tables.readers.readings import Readings

_TALLY_ABOVE = 2000  # a meter has few distinct readings, so a large sample shrinks to their counts


@dataclass(frozen=True, eq=False)
class Values:
    """Intervals, with equal ends where exact, and the connector of each."""

    lower: Floats
    upper: Floats
    connector: Codes

    @cached_property
    def sample(self) -> Sample:
        exact = self.lower == self.upper
        if exact.size <= _TALLY_ABOVE:
            return Sample.intervals(self.lower, self.upper)
        values, counts = np.unique(self.lower[exact], return_counts=True)
        return Sample.intervals(
            np.r_[values, self.lower[~exact]],
            np.r_[values, self.upper[~exact]],
            counts=np.r_[counts, np.ones(np.count_nonzero(~exact), int)],
        )


@dataclass(frozen=True, eq=False)
class ContactGroup(Group):
    """The contacts of one kind that have a value; `position`, `rows` and `past` go with `contacts`.

    `tested` is their number in a connector, None if the file has only worst values. `stated` is the
    number that the result is for.
    """

    limit: float | None
    contacts: Values
    worst: Values
    position: Codes | None
    rows: Codes
    past: Flags
    tested: int | None
    stated: int | None

    @property
    def ratio(self) -> float:
        """How many tested connectors make one of those that the result is for."""
        return self.stated / self.tested if self.stated and self.tested else 1.0


def split(
    readings: Readings, contacts: Contacts, spec: AssessSpec, stated: list[int | None]
) -> list[ContactGroup]:
    """A group for each entry of `stated`, which is its number of contacts if the user gave one."""
    return [group_of(readings, contacts, spec, index, stated) for index in range(len(stated))]


def group_of(
    readings: Readings, contacts: Contacts, spec: AssessSpec, index: int, stated: list[int | None]
) -> ContactGroup:
    """One of the groups that `split` gives."""
    members = np.arange(contacts.lower.size)
    if readings.group is not None and len(stated) > 1:
        members = np.flatnonzero(readings.group.codes[contacts.reading] == index)
    name = readings.group.names[index] if readings.group and len(stated) > 1 else None
    limit = spec.limits[index] if spec.limits else None
    per_connector = np.bincount(readings.connector.codes[contacts.reading[members]])
    tested = int(per_connector.max()) if readings.position else None

    members = members[~np.isnan(contacts.lower[members]) | contacts.lost[members]]
    reading = contacts.reading[members]
    values = Values(
        *_censor_lost(contacts, members, limit, spec), readings.connector.codes[reading]
    )
    worst = worst_of(values, spec.high_fails)
    if worst.connector.size < 2:
        where = readings.source + ("" if name is None else f", group {name}")
        found = "only one connector has" if worst.connector.size else "no connector has"
        raise InputError(
            f"{where}: {found} a value to judge, which says nothing of how connectors vary. "
            "Give the readings of two or more, or a count with `--tested` and `--failed`."
        )
    return ContactGroup(
        name=name,
        limit=limit,
        contacts=values,
        worst=worst,
        position=readings.position.codes[reading] if readings.position else None,
        rows=readings.rows[reading],
        past=contacts.past[members],
        tested=tested,
        stated=stated[index] or tested,
    )


def _censor_lost(
    contacts: Contacts, members: Codes, limit: float | None, spec: AssessSpec
) -> tuple[Floats, Floats]:
    """A contact that failed and has no value lies beyond the limit; an open one beyond all."""
    lower, upper, lost = contacts.lower[members], contacts.upper[members], contacts.lost[members]
    if lost.any():
        near, far = (lower, upper) if spec.high_fails else (upper, lower)
        known = np.r_[lower, upper, np.nan if limit is None else limit]
        highest = known[np.isfinite(known)].max(initial=0.0)
        near[lost] = np.where(contacts.open[members][lost] | (limit is None), highest, limit or 0.0)
        far[lost] = np.inf if spec.high_fails else -np.inf
    return lower, upper


def worst_of(values: Values, high_fails: bool) -> Values:
    """The largest of intervals runs from the largest lower end to the largest upper end."""
    counts = np.bincount(values.connector)
    present = np.flatnonzero(counts)
    pick, start = (np.maximum, -np.inf) if high_fails else (np.minimum, np.inf)
    lower, upper = np.full((2, counts.size), start)
    pick.at(lower, values.connector, values.lower)
    pick.at(upper, values.connector, values.upper)
    return Values(lower[present], upper[present], present)
