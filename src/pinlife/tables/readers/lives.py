"""Times to failure, exact or censored, with counts and stresses."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from pinlife._errors import InputError
from pinlife._types import Codes, Flags, Floats
from pinlife.tables.cells.labels import distinct
from pinlife.tables.columns.groupings import Opened
from pinlife.tables.columns.life_counts import UnitCounts, read_counts, read_tally
from pinlife.tables.columns.life_entry import read_entry
from pinlife.tables.columns.life_leftovers import account_for_lives
from pinlife.tables.columns.life_levels import LevelColumns, read_levels
from pinlife.tables.columns.life_modes import FailureModes, mode_columns, read_modes
from pinlife.tables.columns.life_roles import ON_REQUEST, life_roles
from pinlife.tables.columns.life_times import Times, read_life_times
from pinlife.tables.columns.status import read_running, split_codes
from pinlife.tables.columns.time_and_stress import (
    find_temperature_by_unit,
    read_stresses,
    refuse_rows,
)
from pinlife.tables.options import ReadOptions
from pinlife.tables.structure.roles import STRESSES
from pinlife.tables.structure.table import InputTable, read_table

_NOT_POSITIVE = (
    "a failure time must be above zero, and no time can be negative. For a unit that failed "
    "before it was first looked at, give that time, as in <1."
)


@dataclass(frozen=True, eq=False)
class Lives:
    """Each entry's `counts` units failed in (`lower`, `upper`]; an infinite end is open.

    Times are in `unit`: hours for any unit of time, which the file wrote as `written_unit`.
    `stress` has the stresses asked for, and `other_stress` the levels of any others that vary.
    `modes` says how each failure came about, if the file does.
    The `table` has a row for each entry, so a row of the file that gives several is repeated.
    """

    lower: Floats
    upper: Floats
    counts: Floats
    unit: str | None
    written_unit: str | None
    stress: dict[str, Floats]
    other_stress: dict[str, list[str]]
    warnings: tuple[str, ...]
    table: InputTable
    modes: FailureModes | None = None
    entry: Floats | None = None  # the age at which each came under observation


def read_lives(data: object, options: ReadOptions, stresses: Sequence[str] = ()) -> Lives:
    """Read a path, ``-``, a DataFrame or a mapping of columns, with the named `stresses`."""
    return data if isinstance(data, Lives) else open_lives(data, options, stresses).whole()


def open_lives(
    data: object, options: ReadOptions, stresses: Sequence[str], by: str | None = None
) -> Opened[Lives]:
    """As `read_lives`, but ready to be split into groups."""
    columns, codes = dict(options.columns or {}), []
    for role, name in columns.items():
        if str(role).lower() in ("status", "censored"):
            columns[role], given = split_codes(str(name))
            codes += given
    if codes:
        options = replace(options, columns=columns)
    table = read_table(data, life_roles(options, stresses), options, by=by)
    lives = lives_of(table, stresses, codes)
    return Opened(lives.table, lambda: lives, partial(_part, lives), None, [*lives.other_stress])


def _part(lives: Lives, table: InputTable, rows: Codes) -> Lives:
    """The lives in these rows, of which `table` is made."""
    varying = dict(lives.other_stress)
    for heading in (h for h in table.headings if h.text in varying):
        varying[heading.text] = distinct(table.cells(heading))[1]
    return replace(
        lives,
        lower=lives.lower[rows],
        upper=lives.upper[rows],
        counts=lives.counts[rows],
        stress={name: values[rows] for name, values in lives.stress.items()},
        other_stress={header: levels for header, levels in varying.items() if len(levels) > 1},
        table=table,
        entry=None if lives.entry is None else lives.entry[rows],
        modes=lives.modes and lives.modes.take(rows),
    )


def lives_of(table: InputTable, stresses: Sequence[str] = (), codes: Sequence[str] = ()) -> Lives:
    """The lives in a table. `codes` are those that the user gave for its status column."""
    for role in set(ON_REQUEST) - table.chosen:
        table.roles.pop(role, None)
    if table.chosen & {"censored", "failures"} and "status" not in table.chosen:
        table.roles.pop("status", None)
    named_mode = [table.required("mode")] if "mode" in table.chosen else []
    table.roles.pop("mode", None)  # it may hold the status too
    if levels := read_levels(table):
        return _checked(_by_level(table, levels, stresses))
    stress, other_stress, warnings = _stresses(table, stresses)
    times = read_life_times(table)
    entry = read_entry(table, times)
    tally = read_tally(table, times.last)
    if tally and entry is not None:
        raise InputError(
            f"{table.source}: entry ages need a status for each row, not a life table."
        )
    running = np.zeros(len(table.body), bool) if tally else read_running(table, times.last, codes)
    counts = np.ones(len(table.body)) if tally else read_counts(table)
    if running is None and np.isinf(times.upper).any():
        running = np.isinf(times.upper)
    failed = (
        tally.failed > 0 if tally else np.isfinite(times.upper) if running is None else ~running
    )
    candidates = named_mode or mode_columns(table, failed)
    mode = next(iter(candidates), None)
    warnings += [
        f"The failure modes are read from column {mode}, but {rival} could hold them too. If it "
        "does, name it with --column mode=NAME."
        for rival in candidates[1:]
    ]
    account_for_lives(table, times, running, mode)
    if entry is not None:
        ended = failed & (entry > 0) & (entry >= times.last)
        refuse_rows(table, ended, None, "the unit failed at its entry. Give the time more exactly.")
    if running is None and "upper" not in table.roles:
        table.notes.append("There is no status column, so each plain time is a failure.")
    lower, upper = (times.lower, times.upper) if tally else _with_status(table, times, running)
    lives = Lives(
        lower,
        upper,
        counts,
        times.unit,
        times.written_unit,
        stress,
        other_stress,
        tuple(warnings),
        table,
        entry=entry,
    )
    lives = _checked(_from_tally(lives, times, tally) if tally else lives)
    return (
        replace(lives, modes=read_modes(table, mode, np.isfinite(lives.upper))) if mode else lives
    )


def _stresses(
    table: InputTable, needed: Sequence[str]
) -> tuple[dict[str, Floats], dict[str, list[str]], list[str]]:
    """As `read_stresses`, but the other stresses keep their roles: they are accounted for."""
    find_temperature_by_unit(table)
    known = {name: found for name, found in table.roles.items() if name not in needed}
    stress, others, warnings = read_stresses(table, needed)
    for name in known.keys() - table.roles.keys():
        table.roles[name] = known[name]
    for heading in (h for role in STRESSES for h in known.get(role.name, [])):
        if heading.text in others and not needed:
            continue  # the analysis refuses to pool its levels
        why = "varies, but is not in the model" if heading.text in others else "has one level"
        table.notes.append(f"Not used: the stress in {heading}, which {why}.")
    return stress, others, warnings


def _with_status(table: InputTable, times: Times, running: Flags | None) -> tuple[Floats, Floats]:
    """The ends of each life: open above for a running unit."""
    lower, upper = times.lower, times.upper
    if running is None:
        return _since(times), upper
    refuse_rows(
        table,
        np.where(running, (lower < upper) & np.isfinite(upper), np.isinf(upper)),
        None,
        "the status and the time disagree on whether the unit failed. Correct one of them.",
    )
    return np.where(running, lower, _since(times)), np.where(running, np.inf, upper)


def _since(times: Times) -> Floats:
    """The lower ends of failures. Without a last inspection, a failure may be of any age."""
    if times.since is None:
        return times.lower
    return np.where(np.isnan(times.since) | (times.since == 0), -np.inf, times.since)


def _from_tally(lives: Lives, times: Times, tally: UnitCounts) -> Lives:
    """An entry for each row's failures, and one for its other units."""
    table = lives.table
    why = "failures are counted, but the time has no upper end. Correct one of them."
    refuse_rows(table, np.isinf(times.upper) & (tally.failed > 0), None, why)
    failed_after = _since(times) if tally.since is None else tally.since
    counts = np.column_stack([tally.failed, tally.running]).ravel()
    kept = np.flatnonzero(counts)
    if not kept.size:
        raise InputError(f"{table.source}: every count is zero. Fill in the numbers of units.")
    table.body = table.body[kept // 2]
    return replace(
        lives,
        lower=np.column_stack([failed_after, times.last]).ravel()[kept],
        upper=np.column_stack([times.upper, np.full_like(times.upper, np.inf)]).ravel()[kept],
        counts=counts[kept],
        stress={name: values[kept // 2] for name, values in lives.stress.items()},
        warnings=lives.warnings + tally.warnings,
    )


def _by_level(table: InputTable, levels: LevelColumns, stresses: Sequence[str]) -> Lives:
    for name in stresses:
        if name != levels.stress and (name != "stress" or len(stresses) > 1):
            raise InputError(
                f"{table.source} has a column for each {levels.stress}, but the acceleration model "
                f"needs the {name}. Give a row for each unit, with a column for each stress."
            )
    times = levels.times
    stress = dict.fromkeys(stresses, levels.level)
    others = {} if stresses or not np.ptp(levels.level) else {levels.stress: levels.names}
    ones = np.ones(len(levels.level))
    return Lives(
        times.lower, times.upper, ones, times.unit, times.written_unit, stress, others, (), table
    )


def _checked(lives: Lives) -> Lives:
    lower, upper, table = lives.lower, lives.upper, lives.table
    refuse_rows(table, (upper <= 0) | ((lower < 0) & np.isfinite(lower)), None, _NOT_POSITIVE)
    if not ((lower > 0) | np.isfinite(upper))[lives.counts > 0].any():
        raise InputError(f"{table.source}: every unit is running at time 0. Fill in their times.")
    return lives
