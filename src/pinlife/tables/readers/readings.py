"""The readings of a connector test, from any layout, in long form."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from pinlife._errors import InputError
from pinlife._types import Codes, Flags, Floats
from pinlife._units import Quantity, convert, dimension
from pinlife.tables.cells.grid import MAX_READINGS
from pinlife.tables.cells.labels import Labels, first_duplicate, joint_key, merge_spellings
from pinlife.tables.columns.checked import read_labels, read_numbers
from pinlife.tables.columns.reading_columns import Layout, find_layout
from pinlife.tables.columns.stacked_tables import block_names
from pinlife.tables.columns.stages import named_baseline, says_change, stage_order
from pinlife.tables.columns.status import warnings_on_readings
from pinlife.tables.options import ReadOptions
from pinlife.tables.structure.headers import Heading, phrases
from pinlife.tables.structure.roles import CONNECTOR, GROUP, POSITION, STAGE, VALUE
from pinlife.tables.structure.table import (
    InputTable,
    hint_for_duplicates,
    listed,
    no_readings,
    read_table,
    too_many_readings,
)

if TYPE_CHECKING:
    from pinlife.tables.readers.drift import DriftReadings

_NAMES = (CONNECTOR, POSITION, STAGE, GROUP)
READING_ROLES = (*_NAMES, VALUE)
_STAGE_BY_TIME = phrases(
    "date, time, hours, days, cycles, test, test date, measurement date, datum"
)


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

    @property
    def changes(self) -> Flags:
        """Which readings are changes."""
        return np.asarray(np.array(self.is_change)[self.stage.codes if self.stage else 0])


_Read = TypeVar("_Read", Readings, "DriftReadings")


def read_readings(data: object, options: ReadOptions) -> Readings:
    """Read a path, ``-``, a DataFrame, a mapping of columns or a sequence of worst values."""
    table = read_table(data, READING_ROLES, options, stacked=True)
    layout = find_layout(table)
    if len(table.body) * len(layout.values) > MAX_READINGS:
        raise too_many_readings(table.source)
    numbers = read_numbers(table, layout.values)
    if np.isnan(numbers.lower).all() and not numbers.open.any():
        raise no_readings(table.source, layout.values)
    blocks = block_names(table, layout)
    labels = _row_labels(table, layout, blocks)
    labels = {
        role: Labels(np.repeat(down.codes, len(layout.values)), down.names)
        for role, down in labels.items()
    } | _column_labels(table, layout)
    rows = np.repeat(table.rows, len(layout.values))
    _refuse_duplicates(table, labels, rows)
    down = "stage" in table.roles or "stage" in blocks
    stage, baseline, is_change = _stages(table, layout, labels.get("stage"), down)
    return Readings(
        lower=numbers.lower,
        upper=numbers.upper,
        open=numbers.open,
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
        warnings=tuple(warnings_on_readings(table)),
        sha256=table.sha256,
        assumptions=tuple(table.assumptions),
    )


def _row_labels(table: InputTable, layout: Layout, blocks: dict[str, Labels]) -> dict[str, Labels]:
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
        for role in _NAMES
        if (heading := table.column(role.name))
    } | blocks
    down = "position" if layout.across == "connector" else "connector"
    if down not in labels:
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
    elif not layout.across:
        for heading in free:
            remark = heading.words.removesuffix("s") in ("note", "comment", "remark")
            if not remark and 1 < len(np.unique(table.cells(heading))) <= len(table.body) / 2:
                raise table.missing("connector")


def _column_labels(table: InputTable, layout: Layout) -> dict[str, Labels]:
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


def _refuse_duplicates(table: InputTable, labels: dict[str, Labels], rows: Codes) -> None:
    if twice := _first_duplicate(labels):
        first, second = twice
        what = ", ".join(f"{role} {of.names[of.codes[second]]!r}" for role, of in labels.items())
        hint = hint_for_duplicates(("position", "stage"), labels)
        raise InputError(
            f"{table.source}, row {rows[second]}: a second reading for {what}; the first is in "
            f"row {rows[first]}. Remove or rename one{hint}."
        )


def _stages(
    table: InputTable, layout: Layout, stage: Labels | None, down: bool
) -> tuple[Labels | None, int | None, tuple[bool, ...]]:
    """The stages in test order, the baseline among them, and which hold changes."""
    headed = [_holds_changes(heading) for heading in layout.values]
    if stage is None:
        return None, None, (all(headed),)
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
    stage, is_change = stage.reordered(order), tuple(changes[index] for index in order)
    baseline = named_baseline(stage.names)
    if baseline is None and not any(is_change) and any(map(says_change, table.titles)):
        raise InputError(
            f"{table.source}: the text above the header speaks of changes, but the headers do "
            "not. Put 'Delta' in the headers of changes, or name the first stage 'Initial'."
        )
    if baseline is None and not is_change[0]:
        baseline = 0
    return stage, baseline, is_change


def _holds_changes(heading: Heading) -> bool:
    if says_change(heading.text):
        return True
    return says_change(heading.above) and named_baseline([heading.name]) is None


def _describe(table: InputTable, layout: Layout) -> list[str]:
    used = [f"{role.name} {h}" for role in _NAMES if (h := table.column(role.name))]
    if layout.across:
        first, last = layout.values[0], layout.values[-1]
        shape = f"A column per {layout.across}, {first} to {last}"
    else:
        per_reading = "position" in table.roles or "stage" in table.roles
        shape = "A row per reading" if per_reading else "A row per connector"
        used.append(f"value {layout.values[0]}")
    notes = [f"{shape}: {', '.join(used)}." if used else f"{shape}."]
    if unused := table.unassigned():
        notes.append(f"Columns not used: {listed(unused)}.")
    return notes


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
