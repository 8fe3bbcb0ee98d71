"""Which columns hold the lives, by their headers or else by their cells."""

import re
from collections.abc import Sequence
from itertools import permutations

import numpy as np

from pinlife._errors import InputError
from pinlife._types import Floats
from pinlife._units import dimension, find_unit
from pinlife.tables.cells.dates import DATE, interpretations
from pinlife.tables.cells.parsing import is_reading
from pinlife.tables.columns.leftovers import as_ignored, as_roles, leftovers, profile_of, question
from pinlife.tables.columns.life_roles import END, LAST_SEEN, START, is_entry, measures
from pinlife.tables.columns.status_words import hints_at_running, names_a_failure
from pinlife.tables.columns.time_and_stress import TIME_DIMENSIONS, life_unit
from pinlife.tables.structure.headers import Heading, parse_heading, role_match
from pinlife.tables.structure.roles import TIME
from pinlife.tables.structure.table import InputTable


def find_time_columns(table: InputTable) -> None:
    """Leave in the table's roles: time, lower and time, lower and upper, or start and end."""
    roles, chosen = table.roles, table.chosen

    def forget(*names: str) -> None:
        for name in set(names) - chosen:
            roles.pop(name, None)

    if chosen & {"start", "end"}:
        return forget("time", "lower", "upper")
    _forget_dates(table)
    if "upper" in chosen and "time" in roles:
        if {"time", "lower"} <= chosen:
            raise InputError(f"{table.source}: `--column` names a time and two ends. Keep either.")
        roles.setdefault("lower", roles.pop("time"))
    elif "time" in chosen:
        forget("upper", *["lower"] * ("upper" in roles))
    elif "lower" in roles and "upper" in roles:
        surely = any(role_match(heading, TIME) > 1 for heading in roles.get("time", []))
        if surely and not chosen & {"lower", "upper"}:
            raise _time_or_ends(table, roles["time"][0], roles["lower"][0], roles["upper"][0])
        return forget("time")
    elif "time" in roles:
        forget("upper")
        _doubt_a_letter(table)
    elif roles.keys() & {"lower", "upper"}:
        _find_other_end(table)
    else:
        _find_by_content(table)
    return _find_last_inspection(table)


def failures_and_suspensions(table: InputTable) -> list[Heading] | None:
    """A column of failure times and one of suspension times, if each row fills one of them."""
    if table.chosen & {"time", "lower", "upper", "start", "end"}:
        return None
    free = [*table.roles.get("time", []), *table.unassigned()]
    for running in (h for h in free if hints_at_running(h.words)):
        for failed in (h for h in free if names_a_failure(h.words)):
            first, second = (profile_of(table, h).numbers for h in (failed, running))
            timed = life_unit(table, failed) or re.search(r"\btimes?\b", failed.words)
            if first is None or second is None or not timed:
                continue
            if (np.isnan(first) != np.isnan(second)).all():
                return [failed, running]
    return None


def _find_last_inspection(table: InputTable) -> None:
    """Beside a time, "from" may as well be an entry age, so only a plain header counts."""
    if "time" in table.roles and "lower" not in table.chosen:
        table.roles.pop("lower", None)
        if seen := [h for h in table.unassigned() if _is_last_inspection(table, h)]:
            table.roles["lower"] = seen


def _find_other_end(table: InputTable) -> None:
    known, role = ("lower", "upper") if "lower" in table.roles else ("upper", "lower")
    timed = _in_units_of_life(table)
    if known == "lower" and len(timed) == 1 and _is_last_inspection(table, table.required(known)):
        table.roles["time"] = timed
        return
    if numeric := [profile.heading for profile in measures(table)][:4]:
        readings = [as_roles(table, f"{h} is the {role} end", **{role: h}) for h in numeric]
        readings.append(as_roles(table, "it is the time", time=table.required(known)))
        raise question(table, table.required(known), f"has no {role} column beside it.", *readings)


def _forget_dates(table: InputTable) -> None:
    """Dates under "time" or "from" are no lives by themselves."""
    for role in {"time", "lower", "upper"} - table.chosen:
        found = table.roles.pop(role, [])
        if kept := [h for h in found if not has_dates(table, h)]:
            table.roles[role] = kept


def has_dates(table: InputTable, heading: Heading) -> bool:
    texts = table.sample(heading)
    return 2 * sum(bool(DATE.match(text)) and not is_reading(text) for text in texts) > len(texts)


def _in_units_of_life(table: InputTable) -> list[Heading]:
    """The leftover columns of numbers whose headers name a unit of life."""
    found = [p.heading for p in measures(table) if life_unit(table, p.heading)]
    return [h for h in found if not is_entry(h) and not _is_last_inspection(table, h)]


def _is_last_inspection(table: InputTable, heading: Heading) -> bool:
    return bool(LAST_SEEN.search(heading.words)) and profile_of(table, heading).numbers is not None


def _time_or_ends(table: InputTable, time: Heading, lower: Heading, upper: Heading) -> InputError:
    return question(
        table,
        time,
        f"could be the time, or {lower} and {upper} the lower and upper ends of each life.",
        as_roles(table, "they are the ends", lower=lower, upper=upper),
        as_ignored(table, f"{time} is the time", lower, upper),
    )


def _ordered_pair(table: InputTable, headings: Sequence[Heading]) -> tuple[Heading, Heading] | None:
    """Two columns that could be the ends of intervals."""
    for low, high in permutations(headings[:8], 2):
        first, second = profile_of(table, low).numbers, profile_of(table, high).numbers
        if first is None or second is None or (first > second).any():
            continue
        if (first > second / 10).any():
            return low, high
    return None


def _doubt_a_letter(table: InputTable) -> None:
    """``T`` is the time only if no other column could be: it also stands for a temperature."""
    time = table.roles["time"][0]
    if role_match(time, TIME) > 1 or life_unit(table, time):
        return
    others = [p.heading for p in measures(table) if len(p.sample) > 3 or len(table.body) < 4]
    if pair := _ordered_pair(table, others):
        raise _time_or_ends(table, time, *pair)
    if others := [h for h in others if not h.unit or life_unit(table, h)]:
        readings = [as_roles(table, f"{h} is the time", time=h) for h in (time, *others[:3])]
        raise question(table, time, "could be the time, or a temperature.", *readings)


def _find_by_content(table: InputTable) -> None:
    """The lives of a table in which no header is a usual one for them."""
    free = table.unassigned()
    if len(table.headings) == 1 and free:
        table.roles["time"] = free
        return
    numeric = [p.heading for p in measures(table)]
    starts, ends = ([h for h in numeric if words.match(h.words)] for words in (START, END))
    dates = [heading for heading in free if has_dates(table, heading)]
    if len(dates) > 2:  # else "entered" may be where a life starts
        dates = [heading for heading in dates if not is_entry(heading)] or dates
    timed = _in_units_of_life(table)
    if len(starts) == len(ends) == 1:
        _take_start_and_end(table, starts[0], ends[0])
    elif len(timed) == 1:
        table.roles["time"] = timed
        table.notes.append(f"The times are in {timed[0]}, the only column in a unit of life.")
    elif len(dates) > 1:
        _take_dates(table, dates, [h for h in numeric if not h.unit or h in timed])
    elif numeric:
        possible = [h for h in timed or numeric if {*profile_of(table, h).sample} - {"0", "1"}]
        possible = [h for h in possible if not np.isin(table.cells(h), [b"*", b"."]).any()]
        readings = [as_roles(table, f"{h} is the time", time=h) for h in possible[:4]]
        if pair := _ordered_pair(table, timed or numeric):
            said = f"each unit failed between {pair[0]} and {pair[1]}"
            readings.append(as_roles(table, said, lower=pair[0], upper=pair[1]))
        place, doubt = f"{table.source} has no time column: ", "no header is a usual one for it."
        raise question(table, numeric[0], doubt, *readings, place=place)
    else:
        raise table.missing("time")


def _take_start_and_end(table: InputTable, start: Heading, end: Heading) -> None:
    """An interval has open ends, or starts where another ends. Readings of a clock do neither."""
    first, last = profile_of(table, start).numbers, profile_of(table, end).numbers
    assert first is not None
    assert last is not None
    later = first[first > 0]
    chained = later.size and np.isin(later, last).all() and "status" not in table.roles
    if not (chained or np.isnan(first).any() or np.isnan(last).any()):
        raise question(
            table,
            start,
            f"and {end} could be two inspections, or two readings of a clock. If they are each "
            "unit's ages when observation began and ended, that is delayed entry.",
            as_roles(table, "they are such ages", entry=start, time=end),
            as_roles(table, "a failure lies between the two", lower=start, time=end),
            as_roles(table, "the life is their difference", start=start, end=end),
        )
    table.roles.update(lower=[start], upper=[end])
    table.notes.append(f"A failure lies between the times in {start} and {end}.")


def _take_dates(table: InputTable, dates: list[Heading], numeric: Sequence[Heading]) -> None:
    hours = date_hours(table, dates[:5])
    pairs = [
        (dates[a], dates[b])
        for a, b in permutations(range(len(hours)), 2)
        if not (hours[a] > hours[b]).any() and (hours[a] < hours[b]).any()
    ]
    if not pairs:
        pairs = [(dates[0], dates[1])]  # reading them names the row that is out of order
    inspected = any(LAST_SEEN.search(start.words) for start, _ in pairs)
    if len(dates) == 2 and inspected:
        raise table.missing("time")
    if len(dates) > 2 or numeric:
        raise question(
            table,
            dates[0],
            "could be where each life starts, but other columns could give the lives too.",
            *(as_roles(table, f"a life runs from {a} to {b}", start=a, end=b) for a, b in pairs),
            *(as_roles(table, f"{h} is the time", time=h) for h in numeric[:3]),
        )
    table.roles.update(start=[pairs[0][0]], end=[pairs[0][1]])


def date_hours(table: InputTable, headings: Sequence[Heading]) -> list[Floats]:
    """Columns of dates in hours, with NaN for an empty cell."""
    coded = [profile_of(table, heading).coded for heading in headings]
    texts = list(dict.fromkeys(text for _, found in coded for text in found if text.strip("-*")))
    ways = [np.array(way) - min(way) for way in interpretations(texts)]
    if not ways or any((way != ways[0]).any() for way in ways):
        fault = "may give the day or the month first" if ways else "are not all written alike"
        raise InputError(
            f"{table.source}: the dates in {headings[0]} and {headings[1]} {fault}. Write them as "
            "year-month-day, like 2024-03-01."
        )
    hours = dict(zip(texts, (ways[0] / 3600).tolist(), strict=True))
    return [np.array([hours.get(text, np.nan) for text in found])[codes] for codes, found in coded]


def with_time_unit(table: InputTable, time: Heading) -> Heading:
    """Find a column of the times' units. An unknown unit in it becomes part of the header."""
    if named := table.column("time_unit"):
        table.unit_column = named
    for profile in leftovers(table) if table.unit_column is None else ():
        levels = [text for text in profile.levels or () if text]
        units = [find_unit(text) for text in levels]
        of_life = {
            unit
            for unit, text in zip(units, levels, strict=True)
            if unit and (len(text) > 1 or text == "h" or (text == "d" and all(units)))
            if dimension(unit) in ("time", "cycles") or unit in ("km", "miles")
        }
        own = life_unit(table, time)
        if of_life and own and set(units) != {own} and all(units):
            raise question(
                table,
                profile.heading,
                f"holds units, but the header of {time} gives {own}.",
                as_roles(table, "they are the times' units", time_unit=profile.heading),
                as_ignored(table, f"all times are in {own}", profile.heading),
            )
        if of_life and not own:
            table.unit_column = profile.heading
            table.notes.append(f"The times' units are in {profile.heading}.")
            break
        headed = re.search(r"\b(units?|uom)\b|einheit|单位|単位", profile.heading.words)
        one_word = len(levels) == 1 and levels[0].isalpha()
        if (
            headed
            and one_word
            and not own
            and (not units[0] or dimension(units[0]) in TIME_DIMENSIONS)
        ):
            return parse_heading(time.index, f"{time.text} ({levels[0]})")
    return time
