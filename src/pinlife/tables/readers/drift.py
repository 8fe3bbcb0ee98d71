"""The readings of contacts over time, in a row per reading, a column per time or per contact."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from pinlife._errors import InputError
from pinlife._types import Codes, Flags, Floats
from pinlife.tables.cells.grid import MAX_READINGS
from pinlife.tables.cells.labels import Labels, distinct, first_duplicate, merge_spellings
from pinlife.tables.cells.numbers import Numbers
from pinlife.tables.columns.beside_readings import take_units
from pinlife.tables.columns.changes import STATED
from pinlife.tables.columns.checked import megaohms_in_doubt
from pinlife.tables.columns.contact_columns import (
    find_contact_columns,
    read_headers,
    refuse_stress_rows,
)
from pinlife.tables.columns.drift_changes import starts_to_add
from pinlife.tables.columns.drift_contacts import (
    DriftContacts,
    read_contacts,
    with_headers,
)
from pinlife.tables.columns.drift_leftovers import DriftRows, account_for_drift
from pinlife.tables.columns.flags import open_rows
from pinlife.tables.columns.groupings import Opened
from pinlife.tables.columns.leftovers import name_of
from pinlife.tables.columns.named_temperatures import temperatures_in_names
from pinlife.tables.columns.reading_columns import Layout
from pinlife.tables.columns.reading_times import ReadingTimes, read_reading_times, take_time_units
from pinlife.tables.columns.scaled_readings import read_scaled
from pinlife.tables.columns.single_readings import with_censoring
from pinlife.tables.columns.stages import says_change
from pinlife.tables.columns.stress_steps import StressRows, settle_stresses
from pinlife.tables.columns.time_and_stress import (
    find_temperature_by_unit,
    read_stresses,
    stress_roles,
)
from pinlife.tables.columns.time_columns import find_time_by_unit, prefer_hours
from pinlife.tables.options import ReadOptions
from pinlife.tables.structure.headers import Heading, Role, phrases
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
_BY_CHOICE = ("open", *STATED)  # roles that no header gives, only the user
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
    `groupings` has each contact's label in columns such as a supplier or a lot, by header.
    `stress_rows` is there if a stress changes in steps. With `share_of_first`, the readings are in
    % of each contact's first.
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
    unit_in_capitals: bool = False
    groupings: dict[str, Labels] = field(default_factory=dict)
    stress_rows: StressRows | None = None
    share_of_first: bool = False


def drift_roles(stresses: Sequence[str]) -> tuple[Role, ...]:
    unheaded = (Role(name, frozenset()) for name in _BY_CHOICE)
    return (_UNIT, CONNECTOR, POSITION, GROUP, _TIME, VALUE, *stress_roles(stresses), *unheaded)


def read_drift(
    data: object, options: ReadOptions, stresses: Sequence[str], *, destructive: bool = False
) -> DriftReadings:
    """Read a path, ``-``, a DataFrame or a mapping of columns, with the named `stresses`."""
    return (
        data
        if isinstance(data, DriftReadings)
        else open_drift(data, options, stresses, destructive=destructive).whole()
    )


def open_drift(
    data: object,
    options: ReadOptions,
    stresses: Sequence[str],
    by: str | None = None,
    *,
    destructive: bool = False,
) -> Opened[DriftReadings]:
    """As `read_drift`, but ready to be split into groups."""
    chosen = {str(role).lower(): str(name) for role, name in (options.columns or {}).items()}
    stated = {role: chosen.pop(role) for role in STATED if role in chosen}
    roles = [r for r in drift_roles(stresses) if r.name not in _BY_CHOICE or r.name in chosen]
    table = read_table(data, roles, replace(options, columns=chosen), by=by)
    find_temperature_by_unit(table)
    find_time_by_unit(table)
    prefer_hours(table)
    take_time_units(table)
    read = partial(_drift_of, stresses, stated, destructive, find_contact_columns(table))
    return Opened(table, partial(read, table), lambda part, _: read(part))


def _drift_of(
    stresses: Sequence[str],
    stated: dict[str, str],
    destructive: bool,
    across: list[Heading],
    table: InputTable,
) -> DriftReadings:
    of_rows = read_contacts(table, bool(across), destructive)
    headed = read_headers(table, across, bool(of_rows.labels)) if across else None
    stress, other_stress, warnings = read_stresses(table, [s for s in stresses if s in table.roles])
    if (
        "connector" in table.roles
        and "temperature" in stresses
        and not (stress or (headed and headed.stress))
    ):
        role = "position" if of_rows.noun == "contact" else of_rows.noun
        named, doubts = temperatures_in_names(table, of_rows.labels["connector"], role)
        stress |= {} if named is None else {"temperature": named}
        warnings += doubts
    reading_times = read_reading_times(table, across)
    columns = across or reading_times.values
    if len(table.body) * len(columns) > MAX_READINGS:
        raise too_many_readings(table.source)
    numbers = _read_values(table, columns)
    if len(columns) == 1 and len(of_rows.first) == len(table.body):
        numbers = with_censoring(table, numbers)
    shape = len(table.body), len(columns)
    rows = DriftRows(
        columns,
        of_rows.labels or {"connector": Labels(of_rows.codes, ("",))},
        of_rows.codes,
        reading_times.time if len(reading_times.values) == 1 else None,
        numbers.lower.reshape(shape),
        numbers.open.reshape(shape),
        has_temperature="temperature" in stress or bool(headed and headed.stress),
    )
    contacts, whole = of_rows, table
    if headed:  # from here on, each cell is a row of its own
        table = replace(table, body=np.repeat(table.body, len(across)))
        reading_times = replace(reading_times, time=np.repeat(reading_times.time, len(across)))
        contacts = with_headers(of_rows, headed, *shape)
        stress = {name: np.repeat(levels, len(across)) for name, levels in stress.items()}
        for name, levels in headed.stress.items():
            if name in stresses:
                stress[name] = np.tile(levels, shape[0])
            elif np.ptp(levels):
                other_stress[name] = [f"{level:g}" for level in np.unique(levels)]
    width = len(reading_times.values)
    by_row = reading_times.time if width == 1 else None
    stress, stepped = settle_stresses(table, contacts, stress, by_row)
    taken = ~np.isnan(numbers.lower) | numbers.open
    if not taken.any():
        raise no_readings(table.source, reading_times.values)
    time = _elapsed(table, contacts, reading_times, taken)
    cells = _in_order(table, contacts, reading_times, time, np.flatnonzero(taken))
    kept, contact = np.unique(contacts.codes[cells // width], return_inverse=True)
    first = contacts.first[kept]
    warnings += account_for_drift(whole, rows)
    lower, upper = (
        np.where(numbers.open, np.inf, e)[cells] for e in (numbers.lower, numbers.upper)
    )
    timed = reading_times.values
    if (starts := starts_to_add(table, timed, stated, (contact, lower))) is not None:
        lower, upper = lower + starts, upper + starts
    notes = _describe(table, columns, across) + _gaps(table, contacts, reading_times, ~taken, kept)
    return DriftReadings(
        contact=contact,
        time=time[cells],
        lower=lower,
        upper=upper,
        missing=len(taken) - len(cells),
        names=tuple(map(contacts.name, first.tolist())),
        connector=contacts.labels["connector"].take(first),
        position=contacts.of("position", first),
        group=contacts.of("group", first),
        stress={name: levels[first] for name, levels in stress.items()},
        other_stress=other_stress,
        warnings=tuple(warnings),
        changes=all(says_change(f"{h.above} {h.text}") for h in columns) and starts is None,
        unit=numbers.unit,
        time_unit=reading_times.unit,
        written_time_unit=reading_times.written_unit,
        source=table.source,
        notes=(*notes, *table.notes),
        sha256=table.sha256,
        assumptions=tuple(table.assumptions),
        unit_in_capitals=numbers.unit == "MΩ" and megaohms_in_doubt(whole, columns),
        groupings=_groupings(whole, table, contacts, first),
        stress_rows=StressRows.of(contacts.codes, kept, time, stress) if stepped else None,
    )


def _read_values(table: InputTable, columns: list[Heading]) -> Numbers:
    """The readings, with the opens and the units that other columns give."""
    refuse_stress_rows(table, columns)
    take_units(table, Layout(columns))
    numbers = read_scaled(replace(table, roles={"value": columns}), columns)
    if "open" in table.roles and "time" in table.roles and len(columns) > 1:
        raise InputError(
            f"{table.source}: {table.required('open')} does not say which contact of a row was "
            "open. Write OPEN in place of its reading."
        )
    return replace(numbers, open=open_rows(table, numbers))


def _groupings(
    whole: InputTable, table: InputTable, contacts: DriftContacts, first: Codes
) -> dict[str, Labels]:
    """Each contact's label in the harmless columns, such as a supplier, that have one for it."""
    found = {}
    for heading in whole.groupings:
        labels = merge_spellings(*distinct(table.cells(heading)), keep_case=False)
        if (labels.codes == labels.codes[contacts.first][contacts.codes]).all():
            found[name_of(whole, heading)] = labels.take(first)
    return found


def _elapsed(
    table: InputTable, contacts: DriftContacts, reading_times: ReadingTimes, taken: Flags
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
    table: InputTable,
    contacts: DriftContacts,
    reading_times: ReadingTimes,
    time: Floats,
    cells: Codes,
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
        if contacts.noun == "contact":
            hint = hint_for_duplicates(("connector",), ())
        raise InputError(
            f"{table.source}, {places[1]}: a second reading for {contacts.name(second // width)} "
            f"at time {time[second]:g}; the first is in {places[0]}. Remove or correct one{hint}."
        )
    return cells[np.argsort(key, kind="stable")]


def _describe(table: InputTable, values: list[Heading], across: list[Heading]) -> list[str]:
    shape = "A row per reading"
    if len(values) > 1:
        shape = f"A column per {'contact' if across else 'time'}, {values[0]} to {values[-1]}"
    used = [f"{role} {found[0]}" for role, found in table.roles.items() if len(found) == 1]
    return [f"{shape}: {', '.join(used)}."]


def _gaps(
    table: InputTable,
    contacts: DriftContacts,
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
