"""Whether a column whose header says nothing sure holds more readings, judged by its numbers."""

import re
from collections.abc import Sequence
from enum import Enum

import numpy as np

from pinlife._types import Floats
from pinlife._units import dimension
from pinlife.tables.cells.arithmetic import is_computed, move_together, resolution
from pinlife.tables.cells.parsing import is_reading, parse_cell
from pinlife.tables.columns.bookkeeping import names_other_numbers
from pinlife.tables.columns.leftovers import profile_of
from pinlife.tables.structure.headers import Heading, is_summary, phrases
from pinlife.tables.structure.summary_rows import names_climate
from pinlife.tables.structure.table import InputTable

CRITERION = re.compile(
    r"\b(limits?|allow(ed|able)|permi\w+|require\w+|spec|specification|criteri\w+|grenzwert"
    r"|uncertainty|margin)\b|^(bulk|lead|wire|offset)( (resistance|r))?$"
)
# A condition in the lab, or the name of a stage.
_CONDITION_OR_STAGE = phrases("humidity, temperature, temp, current, voltage, cycles")
_ROOM = re.compile(r"\b(ambient|room|raum\w*|umgebung\w*|rh|r h)\b|室温|环境|環境")
_EXPOSURE = re.compile(r"(?<![\w.])\d[\d.,]* ?(°|%|[CFKAVgh]\b)")
_MOST_COMPARED = 30  # columns


class Likeness(Enum):
    """How a column's numbers compare with the readings."""

    UNLIKE = "unlike the readings"
    DOUBTFUL = "may be readings"
    ALIKE = "of the readings' size and resolution"
    FOLLOWS = "follows the readings from contact to contact"


def numbers_in(table: InputTable, heading: Heading) -> Floats | None:
    """Each row's number, if most of the column's cells have one. Other cells are NaN."""
    profile = profile_of(table, heading)
    if profile.numbers is not None:
        found = profile.numbers
    elif 2 * sum(map(is_reading, profile.sample)) > len(profile.sample):
        codes, texts = profile.coded
        cells = (parse_cell(text, ".") or parse_cell(text, ",") for text in texts)
        found = np.array([cell.lower if cell else np.nan for cell in cells])[codes]
    else:
        return None
    return np.where(np.abs(found) < 1e100, found, np.nan)


def columns_of(table: InputTable, headings: Sequence[Heading]) -> list[Floats]:
    """The numbers of those columns that have any."""
    found = (numbers_in(table, heading) for heading in headings)
    return [column for column in found if column is not None and np.isfinite(column).any()]


def computed_from(table: InputTable, heading: Heading, others: Sequence[Heading]) -> bool:
    """Whether the column follows from the `others` by arithmetic."""
    column = numbers_in(table, heading)
    rest = [other for other in others if other != heading]
    return column is not None and is_computed(column, columns_of(table, rest))


def is_constant(table: InputTable, heading: Heading) -> bool:
    """Whether four rows or more all have one whole number other than 0, as a limit has."""
    column = numbers_in(table, heading)
    if column is None or len(column) < 4 or len(profile_of(table, heading).sample) > 1:
        return False
    return bool(column[0] != 0 and (column == np.floor(column[0])).all())


def numbers_rows(table: InputTable, first: Heading, second: Heading) -> bool:
    """Whether `first` counts 1, 2, 3 beside decimals, which a decimal comma would not leave."""
    columns = columns_of(table, [first, second])
    counts = len(columns) == 2 and np.array_equal(columns[0], np.arange(len(table.body)) + 1)
    return counts and resolution(columns[1]) < 1


def likeness(table: InputTable, heading: Heading, values: Sequence[Heading]) -> Likeness:
    """How the column compares with the columns of readings, `values`."""
    found = _likeness_as_headed(table, heading, values)
    # "Room storage" and "Thermal limit test" are stages: no header overrules such numbers.
    if found is Likeness.UNLIKE and (column := numbers_in(table, heading)) is not None:
        readings = columns_of(table, values[-_MOST_COMPARED:])
        if _shadows(column, readings):
            return Likeness.DOUBTFUL
    return found


def _shadows(column: Floats, readings: list[Floats]) -> bool:
    """Whether the column is measured as finely as the readings, and near them row by row."""
    given = column[np.isfinite(column)]
    if not readings or len(given) < 3 or _is_setting(column, readings) or _counts_rows(given):
        return False
    if _is_climate(given, True) and not _follows(column, readings):
        return False
    near = False
    for other in readings:
        both = np.isfinite(column) & (other > 1e-100)
        own, theirs = column[both], other[both]
        if len(own) < 3:
            continue
        step = resolution(theirs)
        if any(
            np.ptp(own - k * theirs) <= 2 * step for k in (1, np.median(own) / np.median(theirs))
        ):
            return False  # each contact's limit: its baseline and a margin
        close = (own > 0.85 * theirs) & (own < 1.5 * theirs)
        near = near or (resolution(own) == step and close.mean() >= 0.7)
    return near


def _likeness_as_headed(table: InputTable, heading: Heading, values: Sequence[Heading]) -> Likeness:
    column = numbers_in(table, heading)
    dimensions = {dimension(value.unit) for value in values if value.unit} or {"resistance"}
    foreign = heading.unit is not None and dimension(heading.unit) not in dimensions
    # "85 °C/85 %RH" and "Heat, 125 °C" name a stage, although they end in a unit.
    exposure = bool(_EXPOSURE.search(heading.text))
    foreign = foreign and not exposure
    if column is None or foreign or CRITERION.search(heading.words):
        return Likeness.UNLIKE
    known = bool(heading.text and heading.name and names_other_numbers(heading))
    either = heading.words in _CONDITION_OR_STAGE
    readings, given = columns_of(table, values[:_MOST_COMPARED]), column[np.isfinite(column)]
    if not readings or not len(given):
        return Likeness.UNLIKE
    if len(column) < 3:  # too few numbers to tell, so the header must
        if heading.unit and any(value.unit for value in values):
            return Likeness.ALIKE
        harmless = (known and not either) or not heading.text or is_summary(heading.name)
        return Likeness.UNLIKE if harmless else Likeness.DOUBTFUL
    if _is_setting(column, readings):
        return Likeness.UNLIKE
    everything = np.concatenate(readings)
    everything = everything[np.isfinite(everything)]
    step, own = resolution(everything), resolution(given)
    if own == 1 and (step < 1 or _counts_rows(given)) and not heading.unit:
        big = given.min() > 0 and len(np.unique(given)) >= 10
        follows = big and not known and not _counts_rows(given) and _follows(column, readings)
        return Likeness.DOUBTFUL if follows else Likeness.UNLIKE
    middle, size = float(np.median(given)), float(np.median(np.abs(everything)))
    near = everything.min() <= middle <= everything.max() or size / 2 <= middle <= 2 * size
    if _follows(column, readings) and (near or (not known and len(given) >= 10)):
        return Likeness.FOLLOWS if near else Likeness.DOUBTFUL
    if (_ROOM.search(heading.words) and not exposure) or (known and not either):
        return Likeness.UNLIKE
    if not heading.unit and _is_climate(given, own == step):
        room = names_climate(heading.text) and not near and np.ptp(given) <= 4
        return Likeness.DOUBTFUL if own == step and not room else Likeness.UNLIKE
    if (near and own == step) or (heading.unit and near):
        return Likeness.ALIKE if 2 * len(given) > len(column) else Likeness.DOUBTFUL
    steady = (
        np.ptp(given) < 0.05 * abs(middle) and not near and len(given) > 2
    )  # a test current, as measured
    other = (known and own != step) or (steady and not heading.unit and (known or own != step))
    return Likeness.UNLIKE if other else Likeness.DOUBTFUL


def _follows(column: Floats, readings: list[Floats]) -> bool:
    return any(move_together(column, other) for other in readings)


def _counts_rows(given: Floats) -> bool:
    return len(given) > 2 and np.ptp(np.diff(given)) == 0


def _is_setting(column: Floats, readings: list[Floats]) -> bool:
    """Whether the column is set and not measured: it has far fewer values than the readings."""
    head = column[:2000]
    given = np.isfinite(head)
    own = len(np.unique(head[given]))
    if given.sum() < 3 or own == 1:
        return own == 1 and (given.sum() >= 3 or bool(given[0] and head[0] % 1 == 0))
    theirs = min(len(np.unique(other[:2000][given])) for other in readings)
    fine = resolution(head) <= resolution(readings[0]) < 1  # as a stage with few changes would be
    runs = 1 + np.count_nonzero(np.diff(head[given]))
    return (3 * own <= theirs and not fine) or (3 * runs <= given.sum() and 2 * own <= theirs)


def _is_climate(given: Floats, same_resolution: bool) -> bool:
    """Whether the numbers could be a room's temperature in °C, or its humidity in %."""
    least, most = given.min(), given.max()
    if least >= 15 and most <= 32 and most - least <= 7:
        return True
    return bool(least >= 20 and most <= 80 and most - least <= 30 and not same_resolution)
