"""The roles that the columns of life data can have, and the headers that suggest them."""

import re
from collections.abc import Sequence

import numpy as np

from pinlife.tables.columns.bookkeeping import holds_remarks, names_things
from pinlife.tables.columns.leftovers import leftovers
from pinlife.tables.columns.profile import Holds, Profile
from pinlife.tables.columns.time_and_stress import stress_roles
from pinlife.tables.options import ReadOptions
from pinlife.tables.structure.headers import Heading, Role, phrases
from pinlife.tables.structure.roles import TIME
from pinlife.tables.structure.table import InputTable


def _interval_end(name: str, others: str) -> Role:
    words = phrases(f"{name}, {others}")
    forms = ("{}", "{} h", "{} d", "{} y", "{} time", "time {}", "{} bound", "{} limit", "{} end")
    return Role(name, frozenset(form.format(word) for word in words for form in forms))


_LOWER = _interval_end("lower", "left, low, from, last good, last inspected, last inspection, von")
_UPPER = _interval_end("upper", "right, high, to, first failed, found failed, bis")
COUNT = Role(
    "count",
    phrases(
        "counts, quantity, qty, freq, frequency, weight, weights, number of units, no of units, "
        "number in state, unit count, anzahl, stückzahl, häufigkeit, 数量"
    ),
    fallbacks=phrases("n"),
)
_LIFE = Role(
    "time",
    TIME.synonyms | phrases("state end time, time to f or s, laufzeit, betriebsstunden"),
    TIME.fallbacks,
)
# These get their columns from the user, or from what the cells hold.
ON_REQUEST = (
    *("censored", "failures", "suspensions", "survivors", "tested", "at_risk", "cumulative"),
    *("start", "end", "time_unit", "mode", "entry"),
)

STEP = r"(stress )?(step|stufe)( no| number)?"
START = re.compile(r"(interval )?(start|begin\w*|anfang\w*)|开始|起始")
END = re.compile(r"(interval )?(end|stop)|结束|终止")
LAST_SEEN = re.compile(
    r"\b(last|previous|prior|letzte\w*) (seen |known |time )?(insp|check|good|ok|readout|prüfung)"
    r"|上次检|前回"
)
_ENTRY = re.compile(
    r"\b(entry|enter\w*|trunc\w*|eintritt\w*|(start\w*|initial) age|age at (the )?start)\b|截断"
)


def life_roles(options: ReadOptions, stresses: Sequence[str]) -> tuple[Role, ...]:
    """The roles for `read_table`.

    A status has no synonyms here: they also occur in cells, so a row such as ``50, censored``
    could pass for the header.
    """
    named = ("status", *ON_REQUEST) if options.columns else ("status",)
    bare = [Role(name, frozenset()) for name in named]
    return (_LIFE, *bare, _LOWER, _UPPER, COUNT, *stress_roles(stresses))


def is_entry(heading: Heading) -> bool:
    """Whether the header says that it is the age at which a unit came under observation."""
    return bool(_ENTRY.search(heading.words))


def is_numbering(profile: Profile) -> bool:
    """Whether the numbers only tell the rows apart, in any order, as serial numbers do."""
    if profile.holds is Holds.ROW_NUMBERS and len(profile.table.body) > 3:
        return True
    if any(re.fullmatch(r"0\d+", text) for text in profile.sample):
        return True
    values = profile.numbers
    if values is None or len(values) < 5 or (values != np.floor(values)).any():
        return False
    steps = np.diff(np.sort(values))
    close = values.min() >= 1000 and np.ptp(values) < 0.02 * values.min()
    # A few counts, such as 3, 5, 4, 2, 1, can be consecutive by chance.
    sure = len(values) >= 8 or values.min() > 20 or profile.heading.index == 0
    return bool(steps.all() and (close or (sure and (steps == 1).mean() > 0.8)))


def measures(table: InputTable) -> list[Profile]:
    """The leftover columns whose numbers may measure or count something."""
    return [
        profile
        for profile in leftovers(table)
        if not (names_things(profile.heading) or holds_remarks(profile.heading))
        and profile.numbers is not None
        and not is_numbering(profile)
    ]
