"""Lives in a column per level of stress, headed like ``85 °C`` or ``Hours at 12 V``."""

import re
from dataclasses import dataclass

import numpy as np

from pinlife._errors import InputError
from pinlife._types import Floats
from pinlife._units import ABSOLUTE_ZERO, convert, dimension, find_unit
from pinlife.tables.columns.bookkeeping import holds_remarks, names_things
from pinlife.tables.columns.leftovers import account_for, as_ignored, leftovers, question
from pinlife.tables.columns.life_roles import is_numbering
from pinlife.tables.columns.life_times import Times, read_with_stars
from pinlife.tables.columns.profile import Holds
from pinlife.tables.columns.status_words import hints_at_running, runs
from pinlife.tables.columns.time_and_stress import refuse_rows
from pinlife.tables.structure.headers import Heading, parse_heading
from pinlife.tables.structure.table import InputTable

_LEVEL = re.compile(
    r"(?<![\d.,])(-?\d+(?:[.,]\d+)?)[ _]?(° ?[CF]|deg ?[CF]|[CKF]|[mk]?V|m?A|% ?RH)(?![^\W\d_])"
)
_STRESSES = {
    "temperature": ("temperature", "°C"),
    "voltage": ("voltage", "V"),
    "current": ("current", "A"),
    "share": ("humidity", "%"),
}


@dataclass(frozen=True, eq=False)
class LevelColumns:
    """The lives column by column, each with its `level` of the stress called `stress`."""

    times: Times
    stress: str
    level: Floats
    names: list[str]


def read_levels(table: InputTable) -> LevelColumns | None:
    """The lives, if the table has this layout. Its `body` then has a row for each life."""
    if table.chosen & {"time", "lower", "upper", "start", "end"}:
        return None
    headings, body = table.headings, table.body
    if not any(heading.text for heading in headings):  # "85 °C" was taken for a reading
        first = [*table.grid.row(body[0]), *[""] * (headings[-1].index + 1)]
        headings, body = [parse_heading(h.index, first[h.index]) for h in headings], body[1:]
    found = {heading: level for heading in headings if (level := _level(heading))}
    stresses = {stress for stress, _, _ in found.values()}
    timed = any(h not in found for h in table.roles.get("time", []))
    if len(found) < 2 or len(stresses) > 1 or timed or not len(body):
        return None
    table.headings, table.body, table.roles = headings, body, {"time": list(found)}
    _account(table)
    bare = [parse_heading(h.index, rest, h.above) for h, (_, _, rest) in found.items()]
    numbers, written = read_with_stars(table, bare)
    lower, upper = (ends.reshape(len(body), -1).T for ends in (numbers.lower, numbers.upper))
    is_open = numbers.open.reshape(len(body), -1).T
    for heading, bad in zip(found, is_open, strict=True):
        refuse_rows(table, bad, heading, "{} is not a time. Write a running unit like >1000.")
    column, row = np.nonzero(~np.isnan(lower))
    if not len(row):
        raise InputError(f"{table.source} has no lives under its headers. Fill them in.")
    stress, names = stresses.pop(), [heading.text for heading in found]
    table.notes.append(f"A column of lives per {stress}, {names[0]!r} to {names[-1]!r}.")
    table.body = body[row]
    values = np.array([value for _, value, _ in found.values()])[column]
    times = Times(lower[column, row], upper[column, row], numbers.unit, written)
    return LevelColumns(times, stress, values, names)


def _level(heading: Heading) -> tuple[str, float, str] | None:
    """The stress that a header names, its level, and the rest of the header."""
    matches = list(_LEVEL.finditer(heading.text))
    if len(matches) != 1 or not (unit := find_unit(matches[0][2])):
        return None
    stress, usual = _STRESSES[dimension(unit)]
    value = round(convert(float(matches[0][1].replace(",", ".")), unit, usual), 12)
    rest = re.sub(r"\( *\)|\[ *\]", "", _LEVEL.sub("", heading.text))
    return (stress, value, rest) if value > ABSOLUTE_ZERO else None


def _account(table: InputTable) -> None:
    """A row holds several units here, so no other column can apply to one of them."""
    for profile in leftovers(table):
        heading = profile.heading
        worded = any(runs(text) or hints_at_running(text) for text in profile.sample)
        plain = profile.holds in (Holds.NOTHING, Holds.ROW_NUMBERS, Holds.IDENTIFIERS)
        doubtful = worded or not (plain or holds_remarks(heading))
        if doubtful and not names_things(heading) and not is_numbering(profile):
            raise question(
                table,
                heading,
                "cannot be used beside a column of lives for each level. If it is a status, "
                "write a running unit's time like >1000 instead.",
                as_ignored(table, "it does not matter", heading),
            )
    account_for(table)
    table.groupings = []
