"""Which stages hold changes and which hold readings: what the file says, checked by its numbers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from pinlife._errors import AmbiguityError, InputError, Interpretation
from pinlife._types import Floats
from pinlife.tables.cells.arithmetic import move_together
from pinlife.tables.columns.stages import title_says_change
from pinlife.tables.structure.headers import parse_heading
from pinlife.tables.structure.table import InputTable, listed

# Roles that name stages and not columns, and whether those stages hold changes.
STATED = {"change": True, "absolute": False}


@dataclass(frozen=True)
class StageValues:
    """The stages in test order. `values` has a row for each, and a column for each contact."""

    names: Sequence[str]
    values: Floats
    headed_as_changes: Sequence[bool]
    baseline: int | None


def settle_changes(
    table: InputTable, stages: StageValues, stated: Mapping[str, str], low_fails: bool
) -> tuple[bool, ...]:
    """Whether each stage holds changes. What the user `stated` is not questioned."""
    given = _stated(table, stages.names, stated)
    changes = [given.get(i, headed) for i, headed in enumerate(stages.headed_as_changes)]
    titled = any(map(title_says_change, table.titles))
    start = stages.baseline or 0
    if changes[start]:
        return tuple(changes)
    base, free = stages.values[start], [i for i in range(len(changes)) if i not in given]
    later = [i for i in free if i > start]
    shares = {i: _shares(stages.values[i], base) for i in later}
    # A force or an insulation resistance may well fall to a fraction. A contact's resistance not.
    floor = 0.0 if low_fails and not titled else 0.5
    cancel = [i for i in later if not changes[i] and _cancels(shares[i], base, floor)]
    whole = [i for i in later if _like_readings(shares[i], stages.values[i], base)]
    if stages.baseline is None and start not in given and not any(changes):
        if titled and (not later or whole != later):
            why = "the text above the header speaks of changes, but the headers do not"
            raise _question(table, stages.names, free, why, given)
        if not low_fails and (base < 0).any():
            why = f"the first stage, {stages.names[0]!r}, has negative values, as changes may"
            raise _question(table, stages.names, free, why, given)
        if not low_fails and later and _scatters_like_changes(base, shares[later[-1]]):
            why = f"the first stage, {stages.names[0]!r}, is small and scatters as changes do"
            raise _question(table, stages.names, free, why, given)
    elif titled and (plain := [i for i in later if not changes[i]]):
        if cancel:
            table.notes.append("The later stages are changes, as the title says and they show.")
            return tuple(change or i in plain for i, change in enumerate(changes))
        if not any(changes) and not all(move_together(stages.values[i], base) for i in plain):
            why = "the text above the header speaks of changes, but the values are like readings"
            raise _question(table, stages.names, plain, why, given)
    name = stages.names[start]
    if cancel:
        why = f"most values are less than half of those of {name!r}, as changes would be"
        # A large change looks like a reading, so the answer must cover the other stages too.
        rest = [i for i in later if not changes[i] and i not in cancel]
        rest = [i for i in rest if not move_together(stages.values[i], base)]
        raise _question(table, stages.names, cancel, why, given, rest)
    if doubled := [i for i in whole if changes[i]]:
        why = f"the changes are as large as the readings of {name!r}, as readings would be"
        raise _question(table, stages.names, doubled, why, given)
    return tuple(changes)


def _shares(values: Floats, base: Floats) -> Floats:
    """Each contact's value as a share of its baseline, if the baselines are like readings."""
    both = np.isfinite(values) & np.isfinite(base)
    if both.sum() < 3 or (base[both] <= 0).any():
        return np.empty(0)
    with np.errstate(over="ignore"):
        return np.minimum(values[both] / base[both], 1e100)


def _scatters_like_changes(base: Floats, shares: Floats) -> bool:
    """Whether the first values differ by a factor, and most are far exceeded at the end."""
    if len(shares) < 5:
        return False
    low, high = np.quantile(base[np.isfinite(base)], [0.1, 0.9])
    return bool(high > 2 * low and np.median(shares) > 1.5)


def _cancels(shares: Floats, base: Floats, floor: float) -> bool:
    """Whether most values are below this share of their baselines, and not by chance."""
    if not len(shares):
        return False
    by_chance = len(shares) < 20 and np.nanmax(base) > 2 * np.nanmin(base)
    return bool(np.sort(shares)[len(shares) // 2] < (floor / 4 if by_chance else floor))


def _like_readings(shares: Floats, values: Floats, base: Floats) -> bool:
    """Whether nearly every contact's value is its baseline or somewhat more.

    True changes scatter widely, even where some contacts double.
    """
    if not len(shares):
        return False
    low, middle, high = np.sort(shares)[np.array([0.1, 0.5, 0.75]).dot(len(shares)).astype(int)]
    return bool(low > 0.85 and middle < 1.5 and (high < 1.3 * low or move_together(values, base)))


def _stated(table: InputTable, names: Sequence[str], stated: Mapping[str, str]) -> dict[int, bool]:
    index_of = {name.casefold(): index for index, name in enumerate(names)}
    given: dict[int, bool] = {}
    for role, wanted in stated.items():
        for part in [wanted] if wanted.casefold() in index_of else wanted.split(","):
            forms = (part.strip().casefold(), parse_heading(0, part).name.casefold())
            numbered = {f"stage {index + 1}": index for index in range(len(names))}
            index = next(
                (i for f in forms if (i := (numbered | index_of).get(f)) is not None), None
            )
            if index is None or index in given:
                raise InputError(
                    f"{table.source}: `--column {role}=` takes stages, each once, and not "
                    f"{part!r}. The stages are {listed([repr(name) for name in names], 20)}."
                )
            given[index] = STATED[role]
    return given


def _question(
    table: InputTable,
    names: Sequence[str],
    stages: list[int],
    why: str,
    given: dict[int, bool],
    rest: Sequence[int] = (),
) -> AmbiguityError:
    def stating(role: str, description: str, *more: int) -> Interpretation:
        every = sorted(
            [*stages, *more, *(i for i, change in given.items() if change == STATED[role])]
        )
        parts = [f"stage {i + 1}" if {",", "`"} & set(names[i]) else names[i] for i in every]
        return Interpretation(description, "columns", {role: ",".join(parts)})

    readings = [stating("change", "they are changes"), stating("absolute", "they are readings")]
    if rest:
        others = listed([repr(names[i]) for i in rest])
        readings[:1] = [
            stating("change", f"they are changes, as are those of {others}", *rest),
            stating("change", f"they are changes, but those of {others} are readings"),
        ]
    choices = " ".join(f"If {one.description}, add {one.option}." for one in readings)
    where = listed([repr(names[i]) for i in stages])
    return AmbiguityError(f"{table.source}, {where}: {why}. {choices}", names[stages[0]], readings)
