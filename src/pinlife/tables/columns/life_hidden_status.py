"""The signs that a column without a role tells failed units from running ones."""

import re

import numpy as np

from pinlife._errors import Interpretation
from pinlife._types import Flags, Floats
from pinlife.tables.columns.bookkeeping import holds_failure_modes, holds_remarks, names_things
from pinlife.tables.columns.life_counts import whole_numbers
from pinlife.tables.columns.people import holds_people
from pinlife.tables.columns.profile import Holds, Profile, is_empty
from pinlife.tables.columns.status import coded_reading, ends_the_test, status_readings
from pinlife.tables.columns.status_words import flag, hints_at_running, names_a_failure, runs
from pinlife.tables.columns.time_and_stress import life_unit

PLACE = re.compile(r"oven|chamber|group|ofen|kammer|gruppe|组别")
_APART = 1.4  # the ratio by which the measurements of survivors differ from those of failures
_MOST_REMARKS = 20_000  # different ones that are read for a word on the status

Doubts = list[tuple[str, list[Interpretation]]]  # what a column could be, and the options for that


def as_status(profile: Profile, times: Floats, running: Flags | None) -> Doubts:
    heading, levels = profile.heading, profile.levels
    if profile.holds is Holds.NOTHING or (names_things(heading) and levels is None):
        return []
    worded = profile.holds in (Holds.TEXT, Holds.LABELS, Holds.CONSTANT, Holds.UNITS)
    if running is not None:
        return _against_status(profile, running) if worded else []
    if levels is None and not worded and not (profile.table.cells(heading) == b"").any():
        return []
    codes, texts = profile.coded
    blank = np.array([is_empty(text) for text in texts])[codes]
    last = int(codes[times.argmax()])
    at_end = ends_the_test(codes == last, times)
    filled = [text for text in texts[:_MOST_REMARKS] if not is_empty(text)]
    if {"L", "R"} < set(filled) <= set("LRFEI") and not names_things(heading):
        return [("a status with L for left censored: write a failure before a time as <100", [])]
    if names_things(heading):
        known = {runs(text) for text in filled} == {True, False}
        doubt = known or (at_end and len(texts) == 2 and bool(PLACE.search(heading.words)))
    elif at_end or (worded and any(map(hints_at_running, filled))):
        doubt = True
    elif profile.holds is Holds.CONSTANT:
        doubt = bool(runs(filled[0])) and not (holds_remarks(heading) and np.ptp(times))
    elif holds_remarks(heading):
        doubt = _remarks_on_survivors(profile, filled, times)
    elif holds_failure_modes(heading):
        doubt = bool(blank.any()) or not all(map(names_a_failure, filled))
    elif profile.holds is Holds.DATES:
        doubt = bool(blank.any())
    else:
        doubt = _could_be_codes(profile, filled, blank)
    if not doubt and {flag(text) for text in filled} != {True, False}:
        return []
    suspects = [texts[last]] if at_end and len(texts) > 3 and not is_empty(texts[last]) else []
    return [("a status", status_readings(profile, suspects))]


def _remarks_on_survivors(profile: Profile, filled: list[str], times: Floats) -> bool:
    """Whether remarks say only "OK" and the like, or one that repeats marks the longest lives."""
    meanings = {runs(text) for text in filled}
    if meanings == {True} or {True, False} <= meanings:
        return True
    codes, texts = profile.coded
    longest = codes[times == times.max()]
    if is_empty(texts[longest[0]]) or np.ptp(longest):
        return False
    return len(longest) > 1 or (len(filled) == 1 and int(np.sum(codes == longest[0])) > 1)


def as_verdict(profile: Profile, times: Floats) -> Doubts:
    """Numbers headed like "Survivors", or a measurement that sets apart the longest lives."""
    if hints_at_running(profile.heading.words):
        remedy = "give each a row with its time as >1000, or add a column 'failures'"
        return [(f"about units that had not failed: if so, {remedy}", [])]
    values, at_end = profile.numbers, times == times.max()
    if values is None or not ends_the_test(at_end, times) or whole_numbers(profile) is not None:
        return []
    if life_unit(profile.table, profile.heading) or not (values > 0).all():
        return []
    ratios = values[at_end] / np.median(values[~at_end])
    if ratios.max() < 1 / _APART or ratios.min() > _APART:
        return [("a sign that the last units had not failed: if so, add a column 'status'", [])]
    return []


def _could_be_codes(profile: Profile, filled: list[str], blank: Flags) -> bool:
    """Whether a column that its header does not explain has as few values as a status."""
    if profile.numbers is not None:
        values = whole_numbers(profile)
        coded = values is not None or float(np.nanmin(profile.numbers)) == -1
        return coded and len(filled) <= 3 and float(np.nanmax(profile.numbers)) < 10
    if any(runs(text) is not None and len(text) > 1 for text in filled):
        return True
    numbered = len({re.sub(r"\d+", "#", text) for text in filled}) == 1 < len(filled)
    if (numbered and not blank.any()) or holds_people(profile):
        return False
    repeated = len(filled) < (~blank).sum()
    if not repeated and (profile.holds is Holds.IDENTIFIERS or all(" " in t for t in filled)):
        return False
    return len(filled) <= 3 or (bool(blank.any()) and repeated and profile.levels is not None)


def _against_status(profile: Profile, running: Flags) -> Doubts:
    """A cell that says "suspended" in the row of a failure."""
    if profile.levels is None:
        return []
    codes, texts = profile.coded
    said = np.array([bool(runs(text)) and hints_at_running(text) for text in texts])
    said &= [text.casefold() not in ("withdrawn", "in service") for text in texts]
    if not (said[codes] & ~running).any() or not said[codes][running].all():
        return []
    reading = coded_reading(profile, "censored", [texts[i] for i in np.flatnonzero(said)])
    return [("the status, and has running units that are otherwise read as failed", [reading])]
