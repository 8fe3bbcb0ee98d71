"""The age at which each unit came under observation."""

import numpy as np

from pinlife._errors import InputError
from pinlife._types import Floats
from pinlife.tables.columns.life_roles import is_entry, measures
from pinlife.tables.columns.life_time_columns import date_hours, has_dates
from pinlife.tables.columns.life_times import Times, read_with_stars
from pinlife.tables.columns.time_and_stress import refuse_rows
from pinlife.tables.structure.headers import Heading
from pinlife.tables.structure.table import InputTable


def read_entry(table: InputTable, times: Times) -> Floats | None:
    """In the unit of the `times`. None if there is no such column, or all units were new."""
    if "entry" not in table.chosen:
        found = [p.heading for p in measures(table) if is_entry(p.heading)]
        if not found and "start" in table.roles:
            found = [h for h in table.unassigned() if is_entry(h) and has_dates(table, h)]
        if not found:
            return None
        table.roles["entry"] = found
    heading = table.required("entry")
    if has_dates(table, heading):
        return _from_dates(table, heading, times)
    beside = (table.roles.get("time") or table.roles.get("upper") or [])[:1]
    numbers, _ = read_with_stars(table, [heading, *beside])  # a bare entry takes the times' unit
    if numbers.unit != times.unit:
        raise InputError(f"{table.source}: give the entry ages in {heading} in the times' unit.")
    entry, upper = (ends[:: 1 + len(beside)] for ends in (numbers.lower, numbers.upper))
    why = "{} is no entry age. Give one, or 0 for a unit that was watched from new."
    refuse_rows(table, (entry != upper) | (entry < 0), heading, why)
    start = np.where(times.lower > 0, times.lower, times.last)
    if times.since is not None:
        start = np.where(times.since > 0, times.since, start)
    why = "{} lies after the unit's time. Both are ages, counted from new."
    refuse_rows(table, entry > start, heading, why)
    table.notes.append(f"Each unit came under observation at the age in {heading}.")
    return entry if entry.any() else None


def _from_dates(table: InputTable, heading: Heading, times: Times) -> Floats | None:
    """A unit whose life began after that date was watched from new."""
    start = table.column("start")
    if start is None or not has_dates(table, start):
        raise InputError(
            f"{table.source}: {heading} holds dates, and the lives do not. Give the entry as an "
            "age, or name each life's dates with `--column start=NAME` and `--column end=NAME`."
        )
    born, entered = date_hours(table, [start, heading])
    why = "{} does not say when observation began. For a unit watched from new, repeat its start."
    refuse_rows(table, np.isnan(entered), heading, why)
    entry = np.maximum(entered - born, 0.0)
    why = "{} lies after the end of the life, so it is not when observation began. Correct it, or "
    refuse_rows(table, entry > times.last, heading, why + "leave the column out with `--ignore`.")
    table.notes.append(f"Each unit came under observation on the date in {heading}.")
    return entry if entry.any() else None
