"""The readings of a connector test, from any layout, in long form."""

from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from pinlife._errors import InputError
from pinlife._types import Codes, Flags, Floats
from pinlife._units import Quantity, convert, dimension
from pinlife.tables.cells.grid import MAX_READINGS
from pinlife.tables.cells.labels import Labels, joint_key
from pinlife.tables.cells.numbers import Numbers
from pinlife.tables.columns.beside_readings import (
    question_the_rest,
    take_counts,
    take_stage,
    take_units,
)
from pinlife.tables.columns.changes import STATED, StageValues, settle_changes
from pinlife.tables.columns.checked import megaohms_in_doubt
from pinlife.tables.columns.flags import MARKS_OPENS, check_flags, open_rows
from pinlife.tables.columns.groupings import NoReadingsError, Opened
from pinlife.tables.columns.leftovers import account_for
from pinlife.tables.columns.reading_columns import Layout, find_layout
from pinlife.tables.columns.reading_names import NAMES, column_labels, refuse_duplicates, row_labels
from pinlife.tables.columns.scaled_readings import read_scaled
from pinlife.tables.columns.sequences import find_test_groups
from pinlife.tables.columns.stacked_tables import block_names
from pinlife.tables.columns.stages import (
    named_baseline,
    says_change,
    stage_order,
    title_says_change,
)
from pinlife.tables.columns.status import warnings_on_readings
from pinlife.tables.options import ReadOptions
from pinlife.tables.structure.headers import Heading, Role
from pinlife.tables.structure.roles import VALUE
from pinlife.tables.structure.table import (
    InputTable,
    listed,
    no_readings,
    read_table,
    too_many_readings,
)

if TYPE_CHECKING:
    from pinlife.tables.readers.drift import DriftReadings

# The last roles are never taken from a header's words: the cells decide, or the user.
_COLUMN_ROLES = (*NAMES, VALUE)
READING_ROLES = (*_COLUMN_ROLES, *(Role(name, frozenset()) for name in ("count", "open", *STATED)))
_MOST_COMPARED = 20_000  # readings that are checked for being changes


@dataclass(frozen=True, eq=False)
class Readings:
    """One entry per reading. No two share connector, position, stage and group.

    `lower` equals `upper` for an exact reading; ``>100`` is (100, inf) and ``<0.1`` is (-inf, 0.1).
    Both are NaN for a missing reading and for an open circuit, which `open` tells apart.
    Stage names are in test order. `is_change` has an entry per stage, or one without stages.
    """

    lower: Floats
    upper: Floats
    open: Flags
    connector: Labels
    position: Labels | None
    stage: Labels | None
    group: Labels | None
    baseline: int | None
    is_change: tuple[bool, ...]
    unit: str | None
    rows: Codes
    source: str
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    sha256: str
    assumptions: tuple[str, ...] = ()
    unit_in_capitals: bool = False

    @property
    def changes(self) -> Flags:
        """Which readings are changes."""
        return np.asarray(np.array(self.is_change)[self.stage.codes if self.stage else 0])


_Read = TypeVar("_Read", Readings, "DriftReadings")


def read_readings(data: object, options: ReadOptions, *, low_fails: bool = False) -> Readings:
    """Read a path, ``-``, a DataFrame, a mapping of columns or a sequence of worst values.

    `low_fails` says that the readings may fall far, as a force may.
    """
    if isinstance(data, Readings):
        return data
    return open_readings(data, options, low_fails).whole()


def open_readings(
    data: object, options: ReadOptions, low_fails: bool, by: str | None = None
) -> Opened[Readings]:
    """As `read_readings`, but ready to be split into groups. It finds any test groups."""
    chosen = {str(role).lower(): str(name) for role, name in (options.columns or {}).items()}
    stated = {role: chosen.pop(role) for role in STATED if role in chosen}
    roles = [role for role in READING_ROLES if role in _COLUMN_ROLES or role.name in chosen]
    table = read_table(data, roles, replace(options, columns=chosen), stacked=True, by=by)
    layout = find_layout(table)
    take_units(table, layout)
    take_stage(table, layout)
    take_counts(table, layout)
    if len(table.body) * len(layout.values) > MAX_READINGS:
        raise too_many_readings(table.source)
    numbers = read_scaled(table, layout.values)
    is_open = open_rows(table, numbers)
    numbers.lower[is_open] = numbers.upper[is_open] = np.nan
    if np.isnan(numbers.lower).all() and not is_open.any():
        raise no_readings(table.source, layout.values)
    numbers = replace(numbers, open=is_open)
    taken = (is_open | ~np.isnan(numbers.lower)).reshape(len(table.body), -1)
    sequences = find_test_groups(table, layout, taken)
    read = partial(_readings_of, stated, low_fails)

    def part(rows_table: InputTable, rows: Codes) -> Readings:
        kept = np.flatnonzero(taken[rows].any(axis=0))
        if not kept.size:
            raise NoReadingsError("It has no readings.")
        values = rows_table.roles["value"] = [layout.values[index] for index in kept]
        if empty := [heading for heading in layout.values if heading not in values]:
            rows_table.headings = [h for h in rows_table.headings if h not in empty]
            rows_table.notes.append(f"Empty in this group: {listed(empty, 100)}.")
        cells = (rows[:, None] * taken.shape[1] + kept).ravel()
        own = replace(
            numbers, lower=numbers.lower[cells], upper=numbers.upper[cells], open=is_open[cells]
        )
        return read(rows_table, replace(layout, values=values), own)

    return Opened(table, partial(read, table, layout, numbers), part, sequences)


def _readings_of(
    stated: dict[str, str], low_fails: bool, table: InputTable, layout: Layout, numbers: Numbers
) -> Readings:
    is_open = numbers.open
    blocks = block_names(table, layout)
    of_rows = row_labels(table, layout, blocks)
    labels = {
        role: Labels(np.repeat(down.codes, len(layout.values)), down.names)
        for role, down in of_rows.items()
    } | column_labels(table, layout)
    rows = np.repeat(table.rows, len(layout.values))
    refuse_duplicates(table, labels, rows)
    values = np.where(np.isinf(numbers.lower), numbers.upper, numbers.lower)
    by_row = values.reshape(len(table.body), -1)
    reasons = question_the_rest(table, layout, of_rows, by_row)
    reasons |= check_flags(table, of_rows, by_row, is_open.reshape(by_row.shape))
    down = "stage" in table.roles or "stage" in blocks
    stage, is_change = _stages(table, layout, labels.get("stage"), down)
    baseline = named_baseline(stage.names) if stage else None
    if stage or stated:
        names = stage.names if stage else [layout.values[0].name]
        stages = StageValues(names, _by_stage(values, labels, stage), is_change, baseline)
        is_change = settle_changes(table, stages, stated, low_fails)
    if stage and baseline is None and not is_change[0]:
        baseline = 0
    warnings = warnings_on_readings(table, [h for h, why in reasons.items() if why == MARKS_OPENS])
    account_for(table, reasons)
    return Readings(
        lower=numbers.lower,
        upper=numbers.upper,
        open=is_open,
        connector=labels["connector"],
        position=labels.get("position"),
        stage=stage,
        group=labels.get("group"),
        baseline=baseline,
        is_change=is_change,
        unit=numbers.unit,
        rows=rows,
        source=table.source,
        notes=(*_describe(table, layout), *table.notes),
        warnings=tuple(warnings),
        sha256=table.sha256,
        assumptions=tuple(table.assumptions),
        unit_in_capitals=numbers.unit == "MΩ" and megaohms_in_doubt(table, layout.values),
    )


def _stages(
    table: InputTable, layout: Layout, stage: Labels | None, down: bool
) -> tuple[Labels | None, tuple[bool, ...]]:
    """The stages in test order, and which are headed as changes."""
    headed = [_holds_changes(heading, table) for heading in layout.values]
    if stage is None:
        return None, (all(headed),)
    if not down:
        of_columns = stage.codes[: len(headed)].tolist()
        changes = [headed[of_columns.index(code)] for code in range(len(stage.names))]
        keys = [found[0].index for role, found in table.roles.items() if role != "value"]
        mirrored = keys and min(keys) > layout.values[-1].index
        if mirrored and named_baseline(stage.names) == len(changes) - 1:
            stage, changes = stage.reordered(range(len(changes))[::-1]), changes[::-1]
    else:
        changes = [all(headed) or says_change(name) for name in stage.names]
    order = stage_order(stage.names, table.source)
    return stage.reordered(order), tuple(changes[index] for index in order)


def _by_stage(values: Floats, labels: dict[str, Labels], stage: Labels | None) -> Floats:
    """A row for each stage, and a column for each contact, or for some where there are many."""
    if stage is None:
        return values[None, :]
    key = joint_key([of for role, of in labels.items() if role != "stage"])
    most = max(_MOST_COMPARED // len(stage.names), 3)
    some = np.unique(key[:: max(len(key) // most, 1)] if len(key) > most else key)
    place = np.minimum(np.searchsorted(some, key), len(some) - 1)
    there = some[place] == key
    found = np.full((len(stage.names), len(some)), np.nan)
    found[stage.codes[there], place[there]] = values[there]
    return found


def _holds_changes(heading: Heading, table: InputTable) -> bool:
    """Whether the header says so, or a cell that is merged over columns of readings alone."""
    if says_change(heading.text) or not title_says_change(heading.above):
        return says_change(heading.text)
    spanned = [h for h in table.headings if h.above == heading.above]
    over_all = any(h not in table.roles["value"] or named_baseline([h.name]) == 0 for h in spanned)
    return not over_all


def _describe(table: InputTable, layout: Layout) -> list[str]:
    used = [f"{role.name} {h}" for role in NAMES if (h := table.column(role.name))]
    if layout.across:
        first, last = layout.values[0], layout.values[-1]
        shape = f"A column per {layout.across}, {first} to {last}"
    else:
        per_reading = "position" in table.roles or "stage" in table.roles
        shape = "A row per reading" if per_reading else "A row per connector"
        used.append(f"value {layout.values[0]}")
    return [f"{shape}: {', '.join(used)}." if used else f"{shape}."]


def in_limit_unit(readings: _Read, limit: Quantity) -> _Read:
    """The readings in the limit's unit. A limit without a unit is in the readings' own."""
    unit, to = readings.unit, limit.unit
    if to is None:
        if unit in ("Ω", "µΩ"):
            spelled = "Ohm" if unit == "Ω" else "uOhm"
            raise InputError(
                f"{readings.source} is in {unit}, and the limit {limit} has no unit. "
                f"Say which is meant: `--limit {limit}mOhm` or `--limit {limit}{spelled}`."
            )
        return readings
    if unit == to:
        return readings
    if unit is None:
        note = f"The readings have no unit, and are taken to be in {to}, as the limit is."
        return replace(readings, unit=to, notes=(*readings.notes, note))
    if dimension(unit) != dimension(to):
        raise InputError(
            f"{readings.source} is in {unit} ({dimension(unit)}), but the limit is in {to} "
            f"({dimension(to)}). Give the limit in {unit}."
        )
    if readings.unit_in_capitals and to in ("mΩ", "µΩ"):
        note = f"MOHM is taken as milliohms, since it is in capitals and the limit is in {to}."
        return in_limit_unit(replace(readings, unit="mΩ", notes=(*readings.notes, note)), limit)
    if "MΩ" in (unit, to) and {unit, to} & {"mΩ", "µΩ"}:
        raise InputError(
            f"{readings.source} is in {unit}, but the limit is in {to}, and MΩ means megaohms. "
            "If milliohms are meant, write mOhm or MILLIOHM in the file and in `--limit`. "
            "If megaohms are, write MOhm in both."
        )
    changes = readings.changes
    lower, upper = (
        np.where(changes, convert(ends, unit, to, difference=True), convert(ends, unit, to))
        for ends in (readings.lower, readings.upper)
    )
    notes = (*readings.notes, f"Converted from {unit} to {to}.")
    return replace(readings, lower=lower, upper=upper, unit=to, notes=notes)
