"""Files of a destructive test, where each row is a unit that was read once."""

from dataclasses import replace

import numpy as np

from pinlife.tables.cells.labels import Labels, combined, distinct
from pinlife.tables.cells.numbers import Numbers
from pinlife.tables.columns.leftovers import leftovers
from pinlife.tables.columns.profile import is_empty
from pinlife.tables.columns.status_words import FAILED, LOOSELY_RUNNING, RUNNING, flag
from pinlife.tables.structure.headers import phrases, words_of
from pinlife.tables.structure.table import InputTable

_ABOVE = (RUNNING - LOOSELY_RUNNING) | phrases("above, right, greater, at least")
_BELOW = phrases("below, left, left censored, less, at most")
_EXACT = FAILED | phrases("observed, measured, ok")
_SIGNS = {">": 1, "≥": 1, ">=": 1, "<": -1, "≤": -1, "<=": -1, "=": 0}
_CENSORED = phrases("censored, right censored, suspended, zensiert")


def rows_are_units(table: InputTable) -> bool:
    """Whether a table without a column of units holds batches of units that were read once.

    It does if neighbouring rows share their time and stress, and no other column could name
    units that are read at each time. Rows that run through the times again and again are paths.
    """
    if len(table.roles.get("time", ())) != 1 or len(table.roles.get("value", ())) != 1:
        return False
    columns = [found[0] for role, found in table.roles.items() if role != "value" and found]
    labels = [Labels(c, tuple(names)) for c, names in (distinct(table.cells(h)) for h in columns)]
    batch = combined(labels)[0]
    if not (batch[1:] == batch[:-1]).any():
        return False
    for profile in leftovers(table):
        codes, names = profile.coded
        repeats = 2 * len(names) <= len(codes)
        if repeats and len(combined([*labels, Labels(codes, tuple(names))])[1]) == len(codes):
            return False
    return True


def with_censoring(table: InputTable, numbers: Numbers) -> Numbers:
    """Applies a column that says which true values lie above or below the number written."""
    for profile in leftovers(table):
        if profile.levels is None:
            continue
        codes, texts = profile.coded
        sides = [_side(text, profile.heading.words in _CENSORED) for text in texts]
        if None in sides or not any(sides):
            continue
        side = np.where(np.isnan(numbers.lower), 0, np.array(sides)[codes])
        table.roles["status"] = [profile.heading]
        table.notes.append(
            f"By {profile.heading}, {int((side > 0).sum()):,} true values lie above the number "
            f"written, and {int((side < 0).sum()):,} below it."
        )
        lower = np.where(side < 0, -np.inf, numbers.lower)
        return replace(numbers, lower=lower, upper=np.where(side > 0, np.inf, numbers.upper))
    return numbers


def _side(text: str, headed_censored: bool) -> int | None:
    """1 above, -1 below, 0 exact, and None for any other word."""
    if headed_censored and (said := flag(text)) is not None:
        return int(said)
    if text in _SIGNS:
        return _SIGNS[text]
    words = words_of(text)
    if words in _ABOVE or words in _BELOW:
        return 1 if words in _ABOVE else -1
    return 0 if words in _EXACT or is_empty(text) else None
