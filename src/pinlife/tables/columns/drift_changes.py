"""Whether the values after a contact's first are readings or changes, checked by the numbers."""

from collections.abc import Mapping

import numpy as np

from pinlife._errors import AmbiguityError, InputError, Interpretation
from pinlife._types import Codes, Flags, Floats
from pinlife.tables.columns.changes import STATED
from pinlife.tables.columns.stages import says_change, title_says_change
from pinlife.tables.structure.headers import Heading
from pinlife.tables.structure.table import InputTable


def starts_to_add(
    table: InputTable,
    columns: list[Heading],
    stated: Mapping[str, str],
    readings: tuple[Codes, Floats],
) -> Floats | None:
    """What turns each value into a reading, if all but a contact's first are changes.

    `readings` has the contact and the value of each, by contact and time.
    """
    contact, values = readings
    if len(stated) > 1 or any(word.casefold() != "later" for word in stated.values()):
        raise InputError(
            "Give `--column change=later` if the values after each contact's first are changes "
            "from it, or `--column absolute=later` if they are readings."
        )
    first = np.r_[True, np.diff(contact) != 0]
    starts = np.where(first, 0, values[first][contact])
    if stated:
        changes = STATED[next(iter(stated))]
    else:
        headed = [says_change(f"{h.above} {h.text}") for h in columns]
        mixed = not headed[0] and len(headed) > 1 and all(headed[1:])
        changes = _fall_and_rise(first, values)
        if changes != mixed and not (changes and any(map(title_says_change, table.titles))):
            if not changes and not starts.any():
                return None
            raise _question(table, changes)
    if not changes:
        return None
    if not np.isfinite(starts).all():
        raise InputError(f"{table.source}: changes need an exact first reading. Correct it.")
    table.notes.append("The later values are changes, and are added to each contact's first.")
    return np.asarray(starts)


def _fall_and_rise(first: Flags, values: Floats) -> bool:
    """Whether most contacts drop to less than half at once, and climb from there."""
    begin = np.flatnonzero(first)
    end = np.r_[begin[1:], len(values)] - 1
    begin, end = begin[end > begin + 1], end[end > begin + 1]
    start, second, last = values[begin], values[begin + 1], values[end]
    turned = (start > 0) & (second < start / 2) & (last > second)
    return bool(2 * turned.sum() > len(begin))


def _question(table: InputTable, cancel: bool) -> AmbiguityError:
    why = "the headers speak of changes, but the values are like readings"
    if cancel:
        why = "most contacts fall to less than half of their first value and then rise"
    readings = (
        Interpretation("the later values are changes", "columns", {"change": "later"}),
        Interpretation("they are readings", "columns", {"absolute": "later"}),
    )
    choices = " ".join(f"If {one.description}, add {one.option}." for one in readings)
    return AmbiguityError(f"{table.source}: {why}. {choices}", "", readings)
