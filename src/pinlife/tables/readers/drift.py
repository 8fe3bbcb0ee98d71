"""The readings of contacts over time, in a row per reading or a column per reading time."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pinlife._errors import InputError
from pinlife._types import Codes, Flags, Floats
from pinlife.tables.cells.grid import MAX_READINGS
from pinlife.tables.cells.labels import Labels, combined, first_duplicate
from pinlife.tables.columns.checked import read_labels, read_numbers
from pinlife.tables.columns.reading_times import ReadingTimes, read_reading_times
from pinlife.tables.columns.stages import says_change
from pinlife.tables.columns.status import warnings_on_readings
from pinlife.tables.columns.time_and_stress import (
    find_temperature_by_unit,
    read_stresses,
    stress_roles,
)
from pinlife.tables.options import ReadOptions
from pinlife.tables.structure.headers import Role, phrases
from pinlife.tables.structure.roles import CONNECTOR, GROUP, POSITION, TIME, VALUE
from pinlife.tables.structure.table import (
    InputTable,
    hint_for_duplicates,
    listed,
    no_readings,
    read_table,
    too_many_readings,
)

_UNIT = Role("unit", frozenset(), identifies=True)
_TIME = replace(
    TIME,
    synonyms=TIME.synonyms | phrases("elapsed, elapsed hours, ageing time, aging time, day, hour"),
    fallbacks=TIME.fallbacks
    | phrases("date, timestamp, datetime, date time, test date, measurement date, datum, 日期"),
)
_MOST_NAMED = 8


@dataclass(frozen=True, eq=False)
class DriftReadings:
    """`contact`, `time`, `lower` and `upper` have an entry per reading, by contact and time.

    `lower` equals `upper` for an exact reading; ``>100`` is (100, inf), ``<0.1`` is (-inf, 0.1) and
    an open circuit is (inf, inf). `missing` counts the readings that are left out for being empty.

    `names`, `connector`, `position`, `group` and `stress` have an entry per contact. If the file
    names only units, each is a connector without positions. `stress` has the requested stresses
    that the file has, and `other_stress` the levels of any others that vary. `changes` is true if
    the headers call the values changes. Any unit of time is converted to hours;
    `written_time_unit` is the unit in the file, unless it has dates or mixes units.
    """

    contact: Codes
    time: Floats
    lower: Floats
    upper: Floats
    missing: int
    names: tuple[str, ...]
    connector: Labels
    position: Labels | None
    group: Labels | None
    stress: dict[str, Floats]
    other_stress: dict[str, list[str]]
    warnings: tuple[str, ...]
    changes: bool
    unit: str | None
    time_unit: str | None
    written_time_unit: str | None
    source: str
    notes: tuple[str, ...]
    sha256: str
    assumptions: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class _Contacts:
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


def drift_roles(stresses: Sequence[str]) -> tuple[Role, ...]:
    return (_UNIT, CONNECTOR, POSITION, GROUP, _TIME, VALUE, *stress_roles(stresses))


def read_drift(data: object, options: ReadOptions, stresses: Sequence[str]) -> DriftReadings:
    """Read a path, ``-``, a DataFrame or a mapping of columns, with the named `stresses`."""
    table = read_table(data, drift_roles(stresses), options)
    find_temperature_by_unit(table)
    contacts = _read_contacts(table)
    stress, other_stress, warnings = read_stresses(table, [s for s in stresses if s in table.roles])
    for name, levels in stress.items():
        _refuse_two_levels(table, contacts, name, levels)
    reading_times = read_reading_times(table)
    width = len(reading_times.values)
    if len(table.body) * width > MAX_READINGS:
        raise too_many_readings(table.source)
    numbers = read_numbers(
        replace(table, roles={"value": reading_times.values}), reading_times.values
    )
    taken = ~np.isnan(numbers.lower) | numbers.open
    if not taken.any():
        raise no_readings(table.source, reading_times.values)
    time = _elapsed(table, contacts, reading_times, taken)
    cells = _in_order(table, contacts, reading_times, time, np.flatnonzero(taken))
    kept, contact = np.unique(contacts.codes[cells // width], return_inverse=True)
    first = contacts.first[kept]
    notes = _describe(table, reading_times) + _gaps(table, contacts, reading_times, ~taken, kept)
    return DriftReadings(
        contact=contact,
        time=time[cells],
        lower=np.where(numbers.open, np.inf, numbers.lower)[cells],
        upper=np.where(numbers.open, np.inf, numbers.upper)[cells],
        missing=len(taken) - len(cells),
        names=tuple(map(contacts.name, first.tolist())),
        connector=contacts.labels["connector"].take(first),
        position=contacts.of("position", first),
        group=contacts.of("group", first),
        stress={name: levels[first] for name, levels in stress.items()},
        other_stress=other_stress,
        warnings=(*warnings, *warnings_on_readings(table)),
        changes=all(says_change(f"{h.above} {h.text}") for h in reading_times.values),
        unit=numbers.unit,
        time_unit=reading_times.unit,
        written_time_unit=reading_times.written_unit,
        source=table.source,
        notes=(*notes, *table.notes),
        sha256=table.sha256,
        assumptions=tuple(table.assumptions),
    )


def _read_contacts(table: InputTable) -> _Contacts:
    """The contact of each row.

    A "unit" column names the connector, or the position if another column names the connector.
    With a position column alone, each contact counts as a connector of its own.
    """
    roles, noun = table.roles, "connector"
    if unit := roles.pop("unit", None):
        if "connector" not in roles or ("unit" in table.chosen and "position" in roles):
            roles["connector"], noun = unit, "unit"
        elif "position" not in roles:
            roles["position"] = unit
    elif "connector" not in roles:
        if "position" not in roles:
            raise table.missing("unit")
        roles["connector"], noun = roles.pop("position"), "contact"
    labels = {
        role: read_labels(table, heading, keep_case=role == "position" or noun == "contact")
        for role in ("connector", "group", "position")
        if (heading := table.column(role))
    }
    return _Contacts(labels, noun, *combined(list(labels.values())))


def _refuse_two_levels(table: InputTable, contacts: _Contacts, name: str, levels: Floats) -> None:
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
                f"own, such as '{levels[row]:g}-{label}'. A {name} that changes during the test "
                "cannot be analysed."
            )
        same = contacts.codes[row] == contacts.codes[other]
        raise InputError(
            f"{table.at(row)}: {contacts.name(row)} is at {name} {levels[row]:g}, but "
            f"{'' if same else contacts.name(other) + ' is '}at {levels[other]:g} in row "
            f"{table.rows[other]}. {remedy}"
        )


def _elapsed(
    table: InputTable, contacts: _Contacts, reading_times: ReadingTimes, taken: Flags
) -> Floats:
    """Each cell's time on test."""
    time, width = reading_times.time, len(reading_times.values)
    for bad, fault in (
        (np.isnan(time) & taken, "a reading without a time. Fill the time in."),
        (time < 0, "a negative time, {:g}. Count times from the start of the test."),
    ):
        if bad.any():
            cell = int(bad.argmax())
            place = table.at(
                cell // width, table.column("time") or reading_times.values[cell % width]
            )
            fault = fault.format(time[cell])
            raise InputError(f"{place}: {contacts.name(cell // width)} has {fault}")
    if not reading_times.dated:
        return time
    # With a column per date, a connector that started later has empty cells, so only readings
    # mark its start. With a row per reading, its first row does, even without a value.
    started = np.where(taken | (width == 1), time, np.nan)
    connector = np.repeat(contacts.labels["connector"].codes, width)
    start = np.full(int(connector.max()) + 1, np.nan)
    np.fmin.at(start, connector, started)
    table.notes.append(f"Dates are read as hours from each {contacts.noun}'s first reading.")
    elapsed: Floats = (time - start[connector]).round(9)
    return elapsed


def _in_order(
    table: InputTable, contacts: _Contacts, reading_times: ReadingTimes, time: Floats, cells: Codes
) -> Codes:
    """The `cells` sorted by contact and time. Two readings that share both are an error."""
    width = len(reading_times.values)
    times, moment = np.unique(time[cells], return_inverse=True)
    key = contacts.codes[cells // width] * len(times) + moment
    if twice := first_duplicate(key):
        first, second = (int(cells[index]) for index in twice)
        rows = table.rows
        places = [
            f"row {rows[cell // width]}"
            + f", column {reading_times.values[cell % width]}" * (width > 1)
            for cell in (first, second)
        ]
        hint = hint_for_duplicates(("position", "group"), contacts.labels)
        raise InputError(
            f"{table.source}, {places[1]}: a second reading for {contacts.name(second // width)} "
            f"at time {time[second]:g}; the first is in {places[0]}. Remove or correct one{hint}."
        )
    return cells[np.argsort(key, kind="stable")]


def _describe(table: InputTable, reading_times: ReadingTimes) -> list[str]:
    values = reading_times.values
    wide = len(values) > 1
    shape = f"A column per time, {values[0]} to {values[-1]}" if wide else "A row per reading"
    used = [f"{role} {found[0]}" for role, found in table.roles.items() if len(found) == 1]
    notes = [f"{shape}: {', '.join(used)}."]
    if unused := table.unassigned():
        notes.append(f"Columns not used: {listed(unused)}.")
    return notes


def _gaps(
    table: InputTable,
    contacts: _Contacts,
    reading_times: ReadingTimes,
    empty: Flags,
    kept: Codes,
) -> list[str]:
    """Notes on the missing readings, and on the contacts that have no other."""
    cells, width, rows = np.flatnonzero(empty), len(reading_times.values), table.rows
    places = [
        f"{contacts.name(cell // width)} in row {rows[cell // width]}"
        + f" under {reading_times.values[cell % width]}" * (width > 1)
        for cell in cells[:_MOST_NAMED].tolist()
    ]
    more = f" and {len(cells) - len(places):,} more" if len(cells) > len(places) else ""
    notes = [f"Missing readings, left out: {'; '.join(places)}{more}."] if places else []
    if lost := [contacts.name(row) for row in np.delete(contacts.first, kept).tolist()]:
        notes.append(f"Left out, with no reading at all: {listed(lost)}.")
    return notes
