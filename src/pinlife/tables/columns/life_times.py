"""Lives from a time, the two ends of an interval, or two dates."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pinlife._types import Flags, Floats
from pinlife.tables.cells.numbers import Numbers
from pinlife.tables.columns.leftovers import profile_of
from pinlife.tables.columns.life_time_columns import (
    date_hours,
    failures_and_suspensions,
    find_time_columns,
    with_time_unit,
)
from pinlife.tables.columns.profile import without_stars
from pinlife.tables.columns.time_and_stress import (
    read_times,
    refuse_rows,
)
from pinlife.tables.columns.time_columns import prefer_hours
from pinlife.tables.structure.headers import Heading
from pinlife.tables.structure.table import InputTable

_NOT_A_NUMBER = "Correct it. For a unit that is still running, give the time that it has reached."
_NO_TIME = (
    "{} is not a time. Fill one in; for a unit that is still running, give the time that it has "
    "reached, as in >1000."
)


@dataclass(frozen=True, eq=False)
class Times:
    """Each row's ends, before a status applies. `since` is a time column's last inspection."""

    lower: Floats
    upper: Floats
    unit: str | None
    written_unit: str | None
    since: Floats | None = None

    @property
    def last(self) -> Floats:
        """The last time that each row names."""
        return np.where(np.isfinite(self.upper), self.upper, self.lower)


def read_life_times(table: InputTable) -> Times:
    if both := failures_and_suspensions(table):
        return _either(table, both)
    prefer_hours(table)
    find_time_columns(table)
    if "end" in table.roles or "start" in table.roles:
        return _elapsed(table, table.required("start"), table.required("end"))
    if "time" not in table.roles:
        ends = [table.required("lower"), table.required("upper")]
        numbers, written = read_with_stars(table, ends)
        return Times(*_intervals(table, ends, numbers), numbers.unit, written)
    time = table.required("time")
    if (since := table.column("lower")) is None:
        numbers, written = read_times(table, [with_time_unit(table, time)], _NOT_A_NUMBER)
        refuse_rows(table, np.isnan(numbers.lower), time, _NO_TIME)
        return Times(numbers.lower, numbers.upper, numbers.unit, written)
    numbers, written = read_with_stars(table, [since, time])
    starts, lower, upper = numbers.lower[::2], numbers.lower[1::2], numbers.upper[1::2]
    refuse_rows(table, np.isnan(lower), time, _NO_TIME)
    refuse_rows(table, starts > upper, since, "{} lies after the time. Correct one of the two.")
    table.notes.append(f"A failure lies between the times in {since} and {time}.")
    return Times(lower, upper, numbers.unit, written, starts)


def read_with_stars(table: InputTable, headings: Sequence[Heading]) -> tuple[Numbers, str | None]:
    """Columns of times, in which Minitab's ``*`` is an empty cell."""
    return read_times(without_stars(table, headings), headings, _NOT_A_NUMBER)


def _either(table: InputTable, both: list[Heading]) -> Times:
    """Each row has the time of a failure in the first column, or of a suspension in the second."""
    table.roles["time"] = both
    numbers, written = read_with_stars(table, both)
    running = np.isnan(numbers.lower[::2])
    lower = np.where(running, numbers.lower[1::2], numbers.lower[::2])
    table.notes.append(f"The failures are in {both[0]}, and the running units in {both[1]}.")
    return Times(lower, np.where(running, np.inf, numbers.upper[::2]), numbers.unit, written)


def _elapsed(table: InputTable, start: Heading, end: Heading) -> Times:
    unit: str | None = "h"
    written = None
    if profile_of(table, start).numbers is None:
        first, last = date_hours(table, [start, end])
        table.notes.append(f"Each life is the calendar time from {start} to {end}, in hours.")
    else:
        numbers, written = read_with_stars(table, [start, end])
        exact = np.where(numbers.lower == numbers.upper, numbers.lower, np.nan)
        first, last, unit = exact[::2], exact[1::2], numbers.unit
        table.notes.append(f"Each life is the difference of {end} and {start}.")
    refuse_rows(table, np.isnan(first), start, "{} does not say when the life began. Fill it in.")
    why = "{} does not say when the life ended. For a running unit, give when it was last seen."
    refuse_rows(table, np.isnan(last), end, why)
    refuse_rows(table, last < first, end, "{} lies before the start. Correct one of the two.")
    return Times(last - first, last - first, unit, written)


def _intervals(
    table: InputTable, headings: Sequence[Heading], numbers: Numbers
) -> tuple[Floats, Floats]:
    """The two columns' values alternate in `numbers`. A blank or infinite end is open."""
    low, high = numbers.lower, numbers.upper
    for column, heading in enumerate(headings):
        bounded = low[column::2] < high[column::2]
        refuse_rows(table, bounded, heading, "{} cannot end an interval. Give the number alone.")
        minus = np.char.find(table.cells(heading), b"-") >= 0
        wrong_way: Flags = numbers.open[column::2] & (minus == bool(column))
        refuse_rows(table, wrong_way, heading, "{} cannot be this end. Give a time, or nothing.")
    lower = np.where(np.isnan(low[::2]), -np.inf, low[::2])
    upper = np.where(np.isnan(low[1::2]), np.inf, low[1::2])
    neither = np.isinf(lower) & np.isinf(upper)
    refuse_rows(table, neither, None, "both ends are open, which says nothing. Give one.")
    refuse_rows(
        table, lower > upper, headings[0], "{} lies above the upper end. Correct one of the two."
    )
    return np.where((lower == 0) & np.isfinite(upper), -np.inf, lower), upper
