"""Times to failure, exact or censored, with counts and stresses."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pinlife._errors import InputError
from pinlife._types import Flags, Floats
from pinlife.tables.columns.status import read_running, status_roles, warnings_on_status
from pinlife.tables.columns.time_and_stress import (
    exact_numbers,
    read_stresses,
    read_times,
    refuse_rows,
    stress_roles,
)
from pinlife.tables.options import ReadOptions
from pinlife.tables.structure.headers import Heading, Role, phrases
from pinlife.tables.structure.roles import TIME
from pinlife.tables.structure.table import InputTable, listed, read_table


def _interval_end(name: str, others: str) -> Role:
    words = phrases(f"{name}, {others}")
    forms = ("{}", "{} h", "{} d", "{} y", "{} time", "time {}", "{} bound", "{} limit", "{} end")
    return Role(name, frozenset(form.format(word) for word in words for form in forms))


_LOWER = _interval_end("lower", "left, low, from, last good, last inspected, last inspection, von")
_UPPER = _interval_end("upper", "right, high, to, first failed, found failed, bis")
_COUNT = Role(
    "count",
    phrases(
        "counts, quantity, qty, freq, frequency, weight, weights, number of units, no of units, "
        "number in state, unit count, anzahl, 数量"
    ),
    fallbacks=phrases("n"),
)
_MOST_UNITS = 10**12


@dataclass(frozen=True, eq=False)
class Lives:
    """Each row's `counts` units failed in (`lower`, `upper`]; an infinite end is open.

    Times are in `unit`: hours for any unit of time, which the file wrote as `written_unit`.
    `stress` has the stresses asked for, and `other_stress` the levels of any others that vary.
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


def life_roles(options: ReadOptions, stresses: Sequence[str]) -> tuple[Role, ...]:
    return (TIME, *status_roles(options), _LOWER, _UPPER, _COUNT, *stress_roles(stresses))


def read_lives(data: object, options: ReadOptions, stresses: Sequence[str] = ()) -> Lives:
    """Read a path, ``-``, a DataFrame or a mapping of columns, with the named `stresses`."""
    table = read_table(data, life_roles(options, stresses), options)
    stress, other_stress, warnings = read_stresses(table, stresses)
    headings = _time_columns(table)
    numbers, written = read_times(table, headings, _NOT_A_NUMBER)
    if len(headings) == 1:
        lower, upper = numbers.lower, numbers.upper
        refuse_rows(table, np.isnan(lower), headings[0], _NO_TIME)
    else:
        lower, upper = _intervals(table, headings, numbers.lower, numbers.upper, numbers.open)
    negative = (upper <= 0) | ((lower < 0) & np.isfinite(lower))
    running = read_running(table)
    if running is not None:
        upper = _with_status(table, lower, upper, running)
        negative &= ~(running & (lower == 0))
    refuse_rows(table, negative, None, _NOT_POSITIVE)
    counts = _counts(table)
    if not ((lower > 0) | np.isfinite(upper))[counts > 0].any():
        raise InputError(f"{table.source}: every unit is running at time 0. Fill in their times.")
    if running is None and len(headings) == 1:
        table.notes.append("There is no status column, so each plain time is a failure.")
        warnings += warnings_on_status(table)
    if unused := table.unassigned():
        table.notes.append(f"Not used: column{'s' * (len(unused) > 1)} {listed(unused)}.")
    return Lives(
        lower, upper, counts, numbers.unit, written, stress, other_stress, tuple(warnings), table
    )


_NOT_A_NUMBER = "Correct it. For a unit that is still running, give the time that it has reached."
_NO_TIME = (
    "{} is not a time. Fill one in; for a unit that is still running, give the time that it has "
    "reached, as in >1000."
)
_NOT_POSITIVE = (
    "a failure time must be above zero, and no time can be negative. For a unit that failed "
    "before it was first looked at, give that time, as in <1."
)


def _time_columns(table: InputTable) -> list[Heading]:
    """The time's column, or the lower and the upper end's."""
    chosen = table.chosen
    has_ends = "lower" in table.roles and "upper" in table.roles
    if "time" in table.roles and has_ends and not chosen & {"time", "lower", "upper"}:
        raise InputError(
            f"{table.source} has a time column as well as lower and upper ends. "
            "Choose with `--column time=NAME` or `--column lower=NAME`."
        )
    if "time" in chosen or ("time" in table.roles and not has_ends):
        for role in ("lower", "upper"):
            if table.roles.pop(role, None) and "time" not in chosen:
                raise table.missing("upper" if role == "lower" else "lower")
    elif "lower" in table.roles or "upper" in table.roles:
        table.roles.pop("time", None)
        return [table.required("lower"), table.required("upper")]
    elif len(table.headings) == 1 and table.unassigned():
        table.roles["time"] = table.unassigned()
    return [table.required("time")]


def _intervals(
    table: InputTable, headings: Sequence[Heading], low: Floats, high: Floats, infinite: Flags
) -> tuple[Floats, Floats]:
    """The two columns' values alternate in `low` and `high`. A blank or infinite end is open."""
    for column, heading in enumerate(headings):
        bounded = low[column::2] < high[column::2]
        refuse_rows(table, bounded, heading, "{} cannot end an interval. Give the number alone.")
        minus = np.char.find(table.cells(heading), b"-") >= 0
        wrong_way = infinite[column::2] & (minus == bool(column))
        refuse_rows(table, wrong_way, heading, "{} cannot be this end. Give a time, or nothing.")
    lower = np.where(np.isnan(low[::2]), -np.inf, low[::2])
    upper = np.where(np.isnan(low[1::2]), np.inf, low[1::2])
    neither = np.isinf(lower) & np.isinf(upper)
    refuse_rows(table, neither, None, "both ends are open, which says nothing. Give one.")
    refuse_rows(
        table, lower > upper, headings[0], "{} lies above the upper end. Correct one of the two."
    )
    return np.where((lower == 0) & np.isfinite(upper), -np.inf, lower), upper


def _with_status(table: InputTable, lower: Floats, upper: Floats, running: Flags) -> Floats:
    """The upper ends, open for running units."""
    refuse_rows(
        table,
        np.where(running, (lower < upper) & np.isfinite(upper), np.isinf(upper)),
        None,
        "the status and the time disagree on whether the unit failed. Correct one of them.",
    )
    return np.where(running, np.inf, upper)


def _counts(table: InputTable) -> Floats:
    heading = table.column("count")
    if heading is None:
        return np.ones(len(table.body))
    counts, unit = exact_numbers(table, heading)
    if unit:
        raise InputError(
            f"{table.source}: {heading} is in {unit}, so it does not count units. Rename it."
        )
    bad = (counts < 0) | (counts != np.floor(counts)) | (counts > _MOST_UNITS)
    refuse_rows(table, bad, heading, "a count must be a whole number from 0 to 1e12, not {}.")
    if not counts.any():
        raise InputError(f"{table.source}: every count is zero. Fill in the numbers of units.")
    table.notes.append(f"Column {heading} says how many units each row stands for.")
    return counts
