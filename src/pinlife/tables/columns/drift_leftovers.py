"""The questions about a column of drift data that has no role, and could change the answer."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from pinlife._types import Codes, Flags, Floats
from pinlife._units import dimension, find_unit
from pinlife.tables.cells.arithmetic import agree, resolution
from pinlife.tables.cells.labels import Labels
from pinlife.tables.columns.beside_readings import question_the_rest
from pinlife.tables.columns.bookkeeping import holds_remarks, names_things
from pinlife.tables.columns.contact_columns import DEGREES
from pinlife.tables.columns.flags import MARKS_OPENS, check_flags
from pinlife.tables.columns.leftovers import (
    account_for,
    as_ignored,
    as_roles,
    examples,
    leftovers,
    question,
)
from pinlife.tables.columns.life_leftovers import could_be_stress
from pinlife.tables.columns.life_roles import is_numbering
from pinlife.tables.columns.like_readings import CRITERION
from pinlife.tables.columns.people import holds_people
from pinlife.tables.columns.profile import Holds, Profile, is_empty
from pinlife.tables.columns.reading_columns import Layout
from pinlife.tables.columns.stages import named_baseline
from pinlife.tables.columns.status import warnings_on_readings
from pinlife.tables.columns.status_words import names_a_failure
from pinlife.tables.structure.headers import Heading, phrases
from pinlife.tables.structure.table import InputTable

_COUNTS = phrases("count, counts, quantity, qty, frequency, number of units, anzahl, n")
_PLACE = re.compile(r"oven|chamber|ofen|kammer")


@dataclass(frozen=True, eq=False)
class DriftRows:
    """What is known of each row of the table. `values` and `open` have a row of readings for each.

    `contact` is the row's contact, or its set of contacts. `time` is None with a column per time.
    """

    columns: list[Heading]
    labels: Mapping[str, Labels]
    contact: Codes
    time: Floats | None
    values: Floats
    open: Flags
    has_temperature: bool


def account_for_drift(table: InputTable, rows: DriftRows) -> list[str]:
    """Ask about the first column that could have a role. Returns warnings about the others."""
    labels = dict(rows.labels)
    if rows.time is not None and leftovers(table):
        times, codes = np.unique(rows.time, return_inverse=True)
        labels["stage"] = Labels(codes, tuple(f"t{index + 1}" for index in range(len(times))))
    reasons = check_flags(table, labels, rows.values, rows.open)
    for profile in leftovers(table):
        # A bare mark beside the worst readings may say that they failed, or are only bounds.
        said = reasons.get(profile.heading)
        unsettled = said is None or (said != MARKS_OPENS and _has_marks(profile))
        if unsettled and (reason := _judge(profile, rows)):
            reasons[profile.heading] = reason
    # Numbers that have been explained are not readings. Labels may still be kinds of contact.
    settled = [
        p.heading for p in leftovers(table) if p.heading in reasons and p.numbers is not None
    ]
    rest = replace(table, ignored=[*table.ignored, *settled])
    if rows.time is None:  # further readings would need a time in their header
        rest.options = replace(table.options, columns={"value": ""})
    layout = Layout(rows.columns, "position" if len(rows.columns) > 1 else None)
    reasons |= question_the_rest(rest, layout, labels, rows.values)
    account_for(table, reasons)
    return warnings_on_readings(table, [h for h, why in reasons.items() if why == MARKS_OPENS])


def _judge(profile: Profile, rows: DriftRows) -> str | None:
    """Why the column is harmless, if that takes more than its kind of content to say."""
    table, heading = profile.table, profile.heading
    if profile.holds in (Holds.NOTHING, Holds.DATES):
        return None
    units = [find_unit(text) for text in profile.sample]
    if all(units) and any(len(text) > 1 for text in profile.sample) and not names_things(heading):
        doubt = f"holds units, {examples(profile)}. Put each in the header of its column."
        raise question(table, heading, doubt, as_ignored(table, "they do not matter", heading))
    counts = profile.numbers if heading.words in _COUNTS and not is_numbering(profile) else None
    if counts is not None and (counts != 1).any() and _fixed_within(counts, rows.contact):
        doubt = "may count units, but a path is one contact's. Give each its own readings."
        raise question(table, heading, doubt, as_ignored(table, "it does not", heading))
    if profile.holds is Holds.CONSTANT:
        return None
    if holds_remarks(heading):
        return "remarks"
    if profile.numbers is not None and not _could_be_flags(profile):
        return _judge_numbers(profile, profile.numbers, rows)
    levels = profile.levels or []
    degrees = {match[1] for text in levels if (match := DEGREES.search(text))}
    if len(degrees) > 1 and not rows.has_temperature:
        doubt = f"holds {examples(profile)}. If these are temperatures, give them a column."
        raise question(table, heading, doubt, as_ignored(table, "they are not", heading))
    if not names_things(heading) and (
        _could_be_status(profile, rows) or _singles_out(profile, rows)
    ):
        raise question(
            table,
            heading,
            f"holds {examples(profile)}, and could be a status. If it marks open or failed "
            "contacts, write OPEN in place of their readings.",
            *[as_roles(table, "its marked rows are open", open=heading)] * _has_marks(profile),
            as_ignored(table, "the readings alone count", heading),
        )
    return None


def _could_be_flags(profile: Profile) -> bool:
    return {re.sub(r"[.,]0+$", "", text) for text in profile.levels or "?"} <= {"", "0", "1"}


def _has_marks(profile: Profile) -> bool:
    """Whether the column shows by itself which rows are the marked ones."""
    levels = profile.levels or []
    return _could_be_flags(profile) or (len(levels) == 2 and "" in levels)


def _could_be_status(profile: Profile, rows: DriftRows) -> bool:
    """A state that some contacts enter and do not leave, or that comes with missing readings."""
    if profile.levels is None or len(profile.levels) > 4:
        return False
    codes, texts = profile.coded
    gaps = np.isnan(rows.values[:, -1]) & ~rows.open[:, -1]
    for code, text in enumerate(texts[:8]):
        marked = codes == code
        if is_empty(text) or 2 * marked.sum() > len(marked):
            continue
        if gaps[marked].all():
            return True
        if rows.time is None or _fixed_within(marked, rows.contact):
            continue
        since = np.full(int(rows.contact.max()) + 1, np.inf)
        np.fmin.at(since, rows.contact[marked], rows.time[marked])
        stays = (marked == (rows.time >= since[rows.contact])).all()
        if stays and not _fixed_within(marked, np.unique(rows.time, return_inverse=True)[1]):
            return True
    return False


def _singles_out(profile: Profile, rows: DriftRows) -> bool:
    """Words that set some contacts apart, as a verdict at the end of the test does.

    Variants are tested in about equal numbers, or are lettered or numbered.
    """
    levels = profile.levels or []
    words = [text for text in levels if text]
    if not 2 <= len(levels) <= 3 or profile.numbers is not None or holds_people(profile):
        return False
    codes, texts = profile.coded
    if not _fixed_within(codes, rows.contact) or rows.contact.max() == 0:
        return False
    if any(map(names_a_failure, words)) and "" in levels:
        return True
    if any(re.search(r"\d|^[A-D]$", word) for word in words):
        return False
    contacts = np.bincount(codes[np.unique(rows.contact, return_index=True)[1]])
    if "" in levels:  # a remark on one contact is a sentence, and a mark is one word or repeats
        return any(
            n > 1 or " " not in t for t, n in zip(texts, contacts, strict=False) if t in words
        )
    return bool(2 * contacts.min() <= contacts.max() and np.ptp(contacts) > 1)


def _judge_numbers(profile: Profile, values: Floats, rows: DriftRows) -> str | None:
    heading = profile.heading
    fixed = rows.time is None or _fixed_within(values, rows.contact)
    if fixed:
        contacts = int(rows.contact.max()) + 1
        ask_about_levels(profile, rows.has_temperature, "group" in rows.labels, contacts)
        _ask_about_start(profile, values, rows)
    if names_things(heading) and (fixed or resolution(values) == 1):
        return "labels" if profile.splits_rows else "names"
    if is_numbering(profile):
        return "row or serial numbers"
    if not rows.has_temperature and _like_ovens(profile, values, rows.contact):
        doubt = (
            f"holds {examples(profile)}, and could be the temperature as it was measured. If so, "
            "add a column 'temperature' with the one that was set."
        )
        raise question(
            profile.table, heading, doubt, as_ignored(profile.table, "it is not", heading)
        )
    if rows.time is None or fixed:
        return "the same for all readings of a contact" if rows.time is not None else None
    with np.errstate(all="ignore"), suppress(ValueError):
        last = int(np.nanargmax(np.where(np.isfinite(values), rows.time, np.nan)))
        if agree(values, rows.time * values[last] / rows.time[last], resolution(values)):
            return "the time in another unit"
    if len(rows.columns) == 1 and _could_be_status(profile, rows):
        doubt = f"holds {examples(profile)}, and could be a status. Write OPEN for an open contact."
        raise question(
            profile.table, heading, doubt, as_ignored(profile.table, "it is not", heading)
        )
    return None


def ask_about_levels(
    profile: Profile, has_temperature: bool, has_groups: bool, contacts: int
) -> None:
    """Ask about numbers that sort the contacts into a few levels, as a stress or a limit does."""
    table, heading, values = profile.table, profile.heading, profile.numbers
    if values is None or profile.holds is Holds.CONSTANT:
        return
    levels = np.unique(values[np.isfinite(values)])
    limit = bool(CRITERION.search(heading.words)) and 1 < len(levels) <= 8
    set_points = (
        1 < len(levels) <= 8 and (levels % 5 == 0).all() and 30 <= levels[0] < levels[-1] <= 500
    )
    if (
        names_things(heading)
        and not limit
        and (has_temperature or not _PLACE.search(heading.words))
    ):
        return
    shared = 3 * len(levels) <= 2 * contacts or heading.unit is not None
    if not (limit or set_points or (shared and could_be_stress(profile))):
        return
    readings = []
    if not limit and np.isfinite(values).all():
        thermal = not has_temperature and (
            not heading.unit or dimension(heading.unit) == "temperature"
        )
        role = "temperature" if thermal else "stress"
        said = (
            "it is the temperature"
            if thermal
            else "it is a stress, which needs its `--acceleration`"
        )
        readings.append(as_roles(table, said, **{role: heading}))
    if not has_groups and np.isfinite(values).all():
        said = "it marks kinds of contact within a connector, each with its own limit"
        readings.append(as_roles(table, said, group=heading))
    if limit and has_groups:
        return
    could = "a limit for each kind of contact" if limit else "a stress or a limit"
    doubt = f"holds {examples(profile)}, and could be {could}."
    if has_temperature and not limit:
        doubt += " A second stress goes by its header, as in `--acceleration NAME=inverse_power`."
    raise question(
        table, heading, doubt, *readings, as_ignored(table, "it does not matter", heading)
    )


def _ask_about_start(profile: Profile, values: Floats, rows: DriftRows) -> None:
    """Ask about initial readings beside values that are too small to include them."""
    table, heading = profile.table, profile.heading
    initial = named_baseline([heading.name]) == 0 or re.search(r"^r ?0$|init|start", heading.words)
    if initial and (rows.values[:, 0] < values / 2).mean() > 0.5:
        doubt = (
            "holds initial readings, so the values may be changes from them. If the limit is for "
            "the whole reading, add the two in the file."
        )
        raise question(table, heading, doubt, as_ignored(table, "it is for the change", heading))


def _like_ovens(profile: Profile, values: Floats, contact: Codes) -> bool:
    """Whether the numbers stay near one of a few temperatures for each contact."""
    given = np.isfinite(values)
    if profile.heading.unit or values[given].min() < 30 or values[given].max() > 500:
        return False
    steps = np.diff(ordered := np.sort(values[given]))
    starts = ordered[1:][steps > 8]
    clusters = np.split(ordered, np.flatnonzero(steps > 8) + 1)
    tight = all(len(cluster) > 1 and np.ptp(cluster) < 6 for cluster in clusters)
    level = np.searchsorted(starts, values[given], "right")
    return 0 < len(starts) < 8 and tight and _fixed_within(level, contact[given])


def _fixed_within(values: Floats | Flags | Codes, codes: Codes) -> bool:
    """Whether all rows with one code have one value. NaN agrees with any."""
    given = ~np.isnan(values)
    one = np.zeros(int(codes.max()) + 1)
    one[codes[given]] = values[given]
    return bool((one[codes] == values)[given].all())
