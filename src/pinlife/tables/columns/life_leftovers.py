"""The questions about a column of life data that has no role, and could change the answer."""

import re

import numpy as np

from pinlife._errors import InputError, Interpretation
from pinlife._types import Flags, Floats
from pinlife._units import convert, dimension
from pinlife.tables.cells.parsing import parse_cell
from pinlife.tables.columns.bookkeeping import holds_failure_modes, holds_remarks, names_things
from pinlife.tables.columns.leftovers import (
    account_for,
    as_ignored,
    as_roles,
    examples,
    leftovers,
    profile_of,
    question,
)
from pinlife.tables.columns.life_counts import whole_numbers
from pinlife.tables.columns.life_hidden_status import PLACE, Doubts, as_status, as_verdict
from pinlife.tables.columns.life_roles import STEP, is_numbering, measures
from pinlife.tables.columns.life_times import Times
from pinlife.tables.columns.named_temperatures import may_state_levels, stated_levels
from pinlife.tables.columns.profile import Holds, Profile, is_empty
from pinlife.tables.columns.status_words import hints_at_running, runs
from pinlife.tables.columns.time_and_stress import life_unit
from pinlife.tables.structure.headers import Heading
from pinlife.tables.structure.table import InputTable

_ENTRY = "the age at which each unit came under observation (delayed entry)"
_STRESS = (
    "a stress, whose levels cannot be pooled: name it, as in `--column temperature=NAME`, and add "
    "a model and the stress in service, as in `--acceleration arrhenius --use 40`. "
    "Any other stress goes by its header, as in `--acceleration NAME=inverse_power`"
)
_MOST_LEVELS = 8


def account_for_lives(
    table: InputTable, times: Times, running: Flags | None, mode: Heading | None
) -> None:
    """Ask about the first column that could have a role. `running` is None without a status.

    `mode` is the column of failure modes, which gets its role here unless it may hide a status.
    """
    reasons = {}
    for profile in leftovers(table):
        heading = profile.heading
        if re.fullmatch(STEP, heading.words):  # the analysis asks for the steps
            table.roles.setdefault("step", []).append(heading)
            table.notes.append(f"Not used: column {heading} (step numbers).")
            continue
        doubts = as_status(profile, times.last, running)
        doubts += _as_named_stress(profile)
        named = "mode" in table.chosen or holds_failure_modes(heading)
        if heading == mode and (named or profile.numbers is None):
            doubts = _unless_all_failed(profile, doubts) if running is None else doubts
        elif names_things(heading):
            doubts += _as_stress(profile) if PLACE.search(heading.words) else []
            reasons[heading] = "labels" if profile.splits_rows else "names"
        elif holds_remarks(heading) or holds_failure_modes(heading):
            reasons[heading] = "remarks" if holds_remarks(heading) else "failure modes"
        elif profile.numbers is not None and is_numbering(profile):
            reasons[heading] = "row or serial numbers"
        elif profile.numbers is not None:
            doubts += as_verdict(profile, times.last) if running is None else []
            doubts += [*_as_count(profile, running), *_as_age(profile, times), *_as_stress(profile)]
            reasons[heading] = "numbers that are no count, age or level of stress"
        if doubts:
            raise _ask(profile, doubts, running)
        if profile.holds in (Holds.CONSTANT, Holds.NOTHING, Holds.DATES):
            reasons.pop(heading, None)
    if mode:
        table.roles["mode"] = [mode]
        table.notes.append(f"The failure modes are in column {mode}.")
    account_for(table, reasons)
    table.groupings = [
        heading
        for heading in table.headings
        if heading in table.groupings or _names_groups(table, heading)
    ]


def _names_groups(table: InputTable, heading: Heading) -> bool:
    """Lots are groups even with empty cells."""
    if not (names_things(heading) and heading in table.unassigned()):
        return False
    profile = profile_of(table, heading)
    names = [text for text in profile.levels or () if text]
    return profile.holds is not Holds.DATES and 2 <= len(names) <= len(table.body) / 2


def _unless_all_failed(modes: Profile, doubts: Doubts) -> Doubts:
    """Without a status, a mode that is not known as one may be a lab's word for a survivor."""
    texts = modes.coded[1]
    if not doubts or any(is_empty(t) or runs(t) or hints_at_running(t) for t in texts):
        return doubts
    if "mode" in modes.table.chosen:
        return []
    reading = as_roles(modes.table, "every unit failed, in the mode named", mode=modes.heading)
    return [*doubts, ("the failure modes", [reading])]


def _ask(profile: Profile, doubts: Doubts, running: Flags | None) -> InputError:
    table, heading = profile.table, profile.heading
    could = ". Or it could be ".join(meaning for meaning, _ in doubts)
    otherwise = "it does not matter" + ", and every plain time is a failure" * (running is None)
    return question(
        table,
        heading,
        f"holds {examples(profile)}. It could be {could}.",
        *(reading for _, readings in doubts for reading in readings),
        as_ignored(table, otherwise, heading),
    )


def _as_count(profile: Profile, running: Flags | None) -> Doubts:
    table, heading = profile.table, profile.heading
    values = whole_numbers(profile)
    if values is None or not values.any() or life_unit(table, heading):
        return []
    roles = table.roles

    def reading(said: str, role: str) -> list[Interpretation]:
        return [as_roles(table, said, **{role: heading})]

    if "failures" in roles:
        if roles.keys() & {"suspensions", "survivors", "tested", "at_risk"}:
            return []
        readings = reading("it counts the units that left the test", "suspensions")
        failed = whole_numbers(profile_of(table, roles["failures"][0]))
        if failed is not None and (values >= failed).all():
            readings += reading("it counts the units inspected once at that time", "tested")
        return [("a number of units", readings)]
    if "count" in roles:
        counts = whole_numbers(profile_of(table, count := roles["count"][0]))
        if running is not None or counts is None or (values > counts).any() or counts.max() < 2:
            return []
        said = f"it counts the failures among {count} units, each inspected once"
        return [("a number of failures", [as_roles(table, said, failures=heading)])]
    constant = profile.holds is Holds.CONSTANT
    if (constant and (values[0] == 1 or len(values) > 3)) or values.min() > 1000:
        return []
    if running is not None and values.max() == 1:
        return []
    readings = []
    gaps = profile.numbers is not None and np.isnan(profile.numbers).any()
    if not gaps and not hints_at_running(heading.words):
        readings = reading("it says how many units each row stands for", "count")
    readings += _as_life_table(profile, values) if running is None else []
    return [("a number of units", readings)] if readings else []


def _as_life_table(profile: Profile, values: Floats) -> list[Interpretation]:
    """The readings in which this column and another count the failures and the other units."""
    table, heading, readings = profile.table, profile.heading, []
    for other in measures(table)[:4]:
        if other is not profile and (beside := whole_numbers(other)) is not None:
            few, many = (profile, other) if (values <= beside).all() else (other, profile)
            if (values <= beside).all() or (beside <= values).all():
                said = f"{few.heading} of {many.heading} units had failed, each inspected once"
                readings.append(as_roles(table, said, failures=few.heading, tested=many.heading))
            for a, b in ((heading, other.heading), (other.heading, heading)):
                said = f"{a} counts the failures and {b} the suspensions"
                readings.append(as_roles(table, said, failures=a, suspensions=b))
    return readings


def _as_age(profile: Profile, times: Times) -> Doubts:
    """An entry age or a last inspection never exceeds the time. An upper end is never below it."""
    table, heading, values = profile.table, profile.heading, profile.numbers
    assert values is not None
    unit = life_unit(table, heading)
    if not unit and (heading.unit or _cell_unit(profile) or profile.holds is Holds.CONSTANT):
        return []
    if not (values > 0).any() or (values < 0).any():
        return []
    factor, _, written = (times.written_unit or "").rpartition(" ")
    if factor[:1].isdigit() and np.nanmax(values) * float(factor) <= times.last.max():
        values = values * float(factor)
    own = unit or written
    if own and times.unit == "h" and own in ("s", "min", "days", "weeks", "months", "years"):
        values = convert(values, own, "h")
    elif unit and times.unit and unit != times.unit and times.unit[0] != "(":
        return []
    with np.errstate(divide="ignore", invalid="ignore"):
        ratios = (values / times.last)[np.isfinite(values) & (times.last > 0)]
    time = table.roles["time"][0] if table.roles.keys() & {"time", "lower"} == {"time"} else None
    if not ratios.size or (np.allclose(ratios, 1, rtol=0.02) and len(ratios) == len(values)):
        return []  # the same times in another unit
    if ratios.max() <= 1 and (unit or ratios.max() > 0.1):
        if not unit and values[np.isfinite(values)].max() <= 1 < times.last.min() / 10:
            return []
        entry = _ENTRY, [as_roles(table, "it is the entry age", entry=heading)]
        if time is None:
            return [entry]
        said = "it is the last inspection before the failure"
        return [("the start of an interval", [as_roles(table, said, lower=heading)]), entry]
    near = np.median(ratios) < 10 and profile.holds is not Holds.CONSTANT
    if time and ratios.min() >= 1 and near:
        said = f"each unit failed between {time} and it"
        return [("the end of an interval", [as_roles(table, said, upper=heading)])]
    if unit and ratios.min() < 1:
        return [("the lives of other units: if so, give each unit a row of its own", [])]
    return []


def _as_named_stress(profile: Profile) -> Doubts:
    """Names such as "85C-1", in a file without temperatures."""
    if "temperature" in profile.table.roles or profile.numbers is not None or not profile.sample:
        return []
    if stated_levels(profile.sample) is None and not may_state_levels(profile.sample):
        return []
    return [("names with temperatures in them: if so, add a column 'temperature'", [])]


def could_be_stress(profile: Profile) -> bool:
    return bool(_as_stress(profile))


def _as_stress(profile: Profile) -> Doubts:
    """A stress has a few levels, each with several units. Codes such as 1, 2, 3 are no levels."""
    heading, values = profile.heading, profile.numbers
    if values is None or profile.levels is None or life_unit(profile.table, heading):
        return []
    levels = np.unique(values[np.isfinite(values)])
    if not 2 <= len(levels) <= min(_MOST_LEVELS, len(values) / 2):
        return []
    if unit := heading.unit or _cell_unit(profile):
        return [] if dimension(unit) == "resistance" else [(_STRESS, [])]
    if names_things(heading):
        like_temperatures = ((levels % 5 == 0) & (levels > 20) & (levels <= 400)).all()
        return [(_STRESS, [])] if like_temperatures else []
    codes = (levels == np.floor(levels)).all() and (levels.max() < 10 or np.ptp(levels) < 10)
    return [] if codes and (np.diff(levels) == 1).all() else [(_STRESS, [])]


def _cell_unit(profile: Profile) -> str | None:
    """The unit in cells such as ``85 °C``, unless it is one of life."""
    cell = parse_cell(profile.sample[0], ".") if profile.sample else None
    unit = cell.unit if cell else None
    return unit if unit and dimension(unit) not in ("time", "cycles") else None
