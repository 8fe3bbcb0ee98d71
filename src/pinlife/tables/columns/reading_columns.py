"""Which columns of a connector test hold readings, and what their headers stand for."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pinlife._errors import AmbiguityError, InputError, Interpretation
from pinlife._units import dimension
from pinlife.tables.cells.parsing import is_reading
from pinlife.tables.columns.bookkeeping import names_other_numbers
from pinlife.tables.columns.leftovers import as_roles, name_of, question
from pinlife.tables.columns.like_readings import (
    CRITERION,
    Likeness,
    columns_of,
    computed_from,
    is_constant,
    likeness,
    numbers_rows,
)
from pinlife.tables.columns.stages import named_baseline, names_a_stage, says_change
from pinlife.tables.structure.headers import Heading, is_summary, phrases, role_match
from pinlife.tables.structure.roles import CONNECTOR, POSITION, VALUE
from pinlife.tables.structure.table import InputTable, listed

_BARE_CHANGE = phrases("delta, delta r, dr, change, drift, diff, difference, increase, 变化, 変化")
_CONDITION_OR_STAGE = ("humidity", "temperature")  # a condition in the lab, or the name of a stage
_MOST_COLUMNS = 200  # among which one with an unknown header is checked for being computed
_NUMBERED = {
    role.name: re.compile(
        rf"\b({'|'.join(sorted(words))})( no)?( ?\d+[a-z]?| [a-z]{{1,2}}\d+| [a-z]{{1,2}}$)\b"
    )
    for role, words in (
        (POSITION, POSITION.synonyms | phrases("position, p, ch, channel")),
        (CONNECTOR, CONNECTOR.synonyms | phrases("connector, unit, sn")),
    )
}


@dataclass(frozen=True)
class Layout:
    """The columns of readings, as `values`.

    If there are several, `across` says what each stands for: a position, a connector or a stage.
    The columns in `computed` follow from them by arithmetic.
    """

    values: list[Heading]
    across: str | None = None
    computed: frozenset[Heading] = frozenset()


def find_layout(table: InputTable) -> Layout:
    named = table.roles.get("value", [])
    if "value" in table.chosen:
        return Layout(named, _role_of_headers(table, named) if len(named) > 1 else None)
    free = [heading for heading in table.unassigned() if may_hold_readings(table, heading)]
    derived = _computed(table, sorted(free + named, key=lambda heading: heading.index))
    free, named = ([h for h in found if h not in derived] for found in (free, named))
    if derived:
        table.roles["value"] = named
    numbered = [heading for heading in free if named_kind(heading) in _NUMBERED]
    if len(numbered) > 1:
        candidates = free  # a column such as "Max change" beside them is a summary
    elif len(named) > 1 and all(heading.above for heading in named):
        candidates = named
    elif named and ("stage" in table.roles or named_baseline([h.name for h in free]) is None):
        if len(named) > 1:
            raise _several_values(table, named)
        return Layout(named, None, derived)
    else:
        candidates = sorted(free + named, key=lambda heading: heading.index)
    if len(candidates) > 1:
        candidates = [heading for heading in candidates if not is_summary(heading.name)]
    if len(table.headings) == 1 and not set(table.roles) - {"value"}:
        candidates = table.headings
    if not candidates:
        numeric = [h for h in table.unassigned() if columns_of(table, [h])]
        if len(numeric) == 1 and numeric[0].text:
            only = as_values(table, "it holds the readings", numeric)
            raise question(
                table,
                numeric[0],
                "has the only numbers, but its header does not say that they are readings.",
                only,
            )
        raise table.missing(VALUE.name)
    if len(candidates) > 1:
        candidates = _reading_columns(table, candidates)
    table.roles["value"] = candidates
    table.roles["value"] = values = _with_odd_names(table, candidates)
    return Layout(values, _role_of_headers(table, values) if len(values) > 1 else None, derived)


def _computed(table: InputTable, columns: list[Heading]) -> frozenset[Heading]:
    """The columns that are changes, ratios or summaries of the others, or a limit on changes."""
    kept = list(columns)
    for heading in reversed(columns if len(columns) > 2 else ()):
        change = says_change(heading.text)
        if not change and (named_kind(heading) or re.fullmatch(r"\w{0,2} ?\d+", heading.words)):
            continue
        whole = [h for h in kept if h != heading and not says_change(h.text)]
        if role_match(heading, VALUE) and not change and not any(map(named_kind, whole)):
            continue  # a resistance beside the voltage and current that gave it
        if not change and (len(whole) < 2 or len(columns) > _MOST_COLUMNS):
            continue
        bare = heading.words in _BARE_CHANGE or "%" in heading.text
        if len(table.body) < 3:  # too few rows for arithmetic to show anything
            found = bare and len([h for h in whole if h.index < heading.index]) > 1
        elif change:
            found = len(whole) > 1 and (
                is_constant(table, heading) or computed_from(table, heading, whole)
            )
        else:
            found = heading.index > whole[0].index and computed_from(table, heading, whole)
        if found:
            kept.remove(heading)
    return frozenset(columns) - frozenset(kept)


def _with_odd_names(table: InputTable, values: list[Heading]) -> list[Heading]:
    """The columns of readings, and those that their numbers show to be more stages or pins."""
    kind = named_kind(values[0])
    if kind is None and len(values) == 1:
        return values
    found = list(values)
    for heading in table.unassigned():
        alike = likeness(table, heading, found)
        if alike in (Likeness.UNLIKE, Likeness.DOUBTFUL) or is_summary(heading.name):
            continue
        if heading == table.headings[0] and not table.roles.keys() - {"value"}:
            continue  # it names the rows
        if computed_from(table, heading, found) or says_change(heading.text):
            continue
        inside = found[0].index < heading.index < found[-1].index
        # Before stages none of which is the baseline, it can only make the changes count in full.
        start = heading.index < found[0].index and named_baseline([h.name for h in found]) is None
        inside = inside or (start and kind == "stage")
        sure = alike is Likeness.FOLLOWS or inside or heading.unit or kind in _NUMBERED
        # With the readings' own unit it is a stage even if it recovers, as after reseating.
        recovery = alike is Likeness.FOLLOWS and heading.unit and heading.unit == found[-1].unit
        sure = recovery or (sure and not _ends_nearer(table, heading, found))
        if sure or _ends_further(table, heading, found):
            found = sorted([*found, heading], key=lambda column: column.index)
            table.notes.append(f"Column {heading} is read too: its numbers are like the others.")
    return found


def _drift_of_last(
    table: InputTable, heading: Heading, stages: list[Heading]
) -> tuple[float, float]:
    """For a column after the stages: how far it, and the last stage, lie above the first."""
    columns = columns_of(table, [stages[0], stages[-1], heading])
    if heading.index < stages[-1].index or named_kind(stages[0]) != "stage" or len(columns) < 3:
        return np.nan, np.nan
    first, last, own = (float(np.nanmean(column)) for column in columns)
    return own - first, last - first


def _ends_further(table: InputTable, heading: Heading, stages: list[Heading]) -> bool:
    own, last = _drift_of_last(table, heading, stages)
    return own > last > 0


def _ends_nearer(table: InputTable, heading: Heading, stages: list[Heading]) -> bool:
    """Whether the column, taken as the last stage, would hide a change, as a reference would."""
    own, last = _drift_of_last(table, heading, stages)
    return abs(own) < abs(last) / 2 or own * last < 0


def may_hold_readings(table: InputTable, heading: Heading) -> bool:
    if heading.text and not heading.name:
        return True  # headed by its unit alone
    if heading.words in _CONDITION_OR_STAGE:
        if heading.unit and dimension(heading.unit) in ("share", "temperature"):
            return False
    elif heading.text and (names_other_numbers(heading) or CRITERION.search(heading.words)):
        return False
    texts = table.sample(heading)
    readings = sum(map(is_reading, texts))
    # A column named for a pin or a stage is kept even if empty: its readings are then missing.
    named = named_kind(heading) is not None or bool(re.fullmatch(r"[a-z]{0,2} ?\d+", heading.words))
    return 2 * readings > len(texts) or (named and (readings > 0 or not texts))


def named_kind(heading: Heading) -> str | None:
    """What the header names by itself: a position, a connector or a stage."""
    for role in _NUMBERED:
        if _number_in(heading, role):
            return role
    return "stage" if names_a_stage(heading.name) else None


def _number_in(heading: Heading, role: str) -> str | None:
    """The 3 of "Pin 3" or of "ΔR pin 3". "Contact R" and "Sample ID" have none."""
    match = _NUMBERED[role].search(heading.words)
    if not match or (match[3].strip().isalpha() and (match.start() or match[3] in (" id", " no"))):
        return None
    return match[3]


def _reading_columns(table: InputTable, columns: list[Heading]) -> list[Heading]:
    """The columns that their headers show to be readings. Others are judged by their numbers."""
    known = [heading for heading in columns if named_kind(heading)]
    if len({named_kind(heading) for heading in known}) > 1:
        raise _ambiguous_columns(table, columns)
    bare = [h for h in columns if h.words in _BARE_CHANGE or "%" in h.text]
    if bare and len([h for h in known if not says_change(h.text)]) > 1:
        known = [h for h in known if h not in bare]  # it was not computed from them, so ask
    if known:
        return [h for h in columns if h in known or (role_match(h, VALUE) and h not in bare)]
    if len(columns) == 2 and not any(h.text for h in columns) and numbers_rows(table, *columns):
        return columns[1:]
    numbered = [h for h in columns if re.search(r"\d|^\w{1,2}$", h.name)]
    if len(numbered) > 1:
        return numbered
    varied = [
        h
        for h in columns
        if likeness(table, h, [c for c in columns if c != h]) is not Likeness.UNLIKE
    ]
    if varied and {"connector", "position"} <= set(table.roles):
        units = {heading.unit for heading in varied}
        alike = {likeness(table, h, varied[:1]) for h in varied[1:]}
        means = [np.nanmean(column) for column in columns_of(table, varied)]
        rising = alike <= {Likeness.FOLLOWS, Likeness.ALIKE} and (np.diff(means) > 0).all()
        follow = len(table.body) > 3 and (alike == {Likeness.FOLLOWS} or rising)
        if follow or (len(units) == 1 and all(units)):
            return varied
    if doubt := _numbers_within_connector(table, columns):
        raise doubt
    raise _ambiguous_columns(table, columns)


def _numbers_within_connector(table: InputTable, columns: list[Heading]) -> InputError | None:
    """The question about a column that counts 1, 2, 3 again for each name to its left."""
    for names, heading in pairwise(table.headings):
        if heading not in columns or "position" in table.roles or heading.unit:
            continue
        cells, named = table.cells(heading), table.cells(names)
        starts = np.flatnonzero(cells == b"1")
        size = len(cells) // max(len(starts), 1)
        count = np.tile(np.arange(1, size + 1).astype("S"), len(starts))
        if len(starts) < 2 or size < 2 or not np.array_equal(cells, count):
            continue
        rest = [h for h in columns if h not in (names, heading)]
        if not rest or named[0] == named[size] or named[1] not in (named[0], b""):
            continue
        roles = {"connector": names} if names in table.unassigned() else {}
        roles = {} if "connector" in table.roles else roles
        choices = [
            as_roles(table, f"it is the {role}", **roles, **{role: heading})
            for role in ("position", "stage")
            if role not in table.roles
        ]
        return question(table, heading, f"counts from 1 to {size} under each {names}.", *choices)
    return None


def as_values(table: InputTable, description: str, columns: list[Heading]) -> Interpretation:
    """The reading in which these columns, and no others, hold the readings."""
    names = [name_of(table, heading) for heading in columns]
    names = [
        f"column {h.index + 1}" if "," in n else n for h, n in zip(columns, names, strict=True)
    ]
    return Interpretation(description, "columns", {"value": ",".join(names)})


def _several_values(table: InputTable, columns: list[Heading]) -> InputError:
    """The error for several headers that each say "value". No choice drops one unasked."""
    if len(names := table.roles.get("connector", [])) > 1 and names[0].text == names[1].text:
        return InputError(
            f"{table.source} has tables side by side, each with a column {names[0]}. "
            "Put them one below the other."
        )
    choices = [as_values(table, f"only {h} is to be judged", [h]) for h in columns]
    if "stage" not in table.roles and len({h.unit for h in columns}) == 1:
        choices.insert(0, as_values(table, "they are stages, in this order", columns))
    return question(
        table, columns[0], f"and {listed(columns[1:])} could each be the value.", *choices
    )


def _ambiguous_columns(table: InputTable, columns: list[Heading]) -> InputError:
    every = as_values(table, "all are", columns)
    split_decimals = table.grid.form == "," and not any(heading.text for heading in columns)
    return AmbiguityError(
        f"{table.source}: there are numbers under {listed(columns)}, and nothing says whether "
        f"they are readings. If all are, add {every.option}. Name any that is not with "
        "`--ignore NAME`."
        + " If the commas are decimal marks, add `--decimal ','`."
        * split_decimals,
        name_of(table, columns[0]),
        [every],
    )


def _role_of_headers(table: InputTable, columns: list[Heading]) -> str:
    """Whether the columns of readings are positions, connectors or stages."""
    kinds = {named_kind(heading) for heading in columns} - {None}
    down = {role for role in ("connector", "position", "stage") if role in table.roles}
    if len(kinds) == 1:
        across = str(kinds.pop())
    elif {"connector", "position"} <= down or all(h.words in VALUE.synonyms for h in columns):
        across = "stage"
    elif down & {"connector", "position"}:
        across = "position" if "connector" in down else "connector"
        names = [heading.name for heading in columns]
        if re.fullmatch("[RrTt]_?0", names[0]) or (names[0] == "0" and names[1] != "1"):
            raise InputError(
                f"{table.source}: the headers {listed(columns)} may be positions or times. "
                "Write them as 'Pin 0' or as '0 h'."
            )
    else:
        first = table.headings[0]
        if first in columns:
            raise InputError(
                f"{table.source}: nothing says what the rows and columns are. Add a header, "
                "such as 'Connector, Pin 1, Pin 2' or 'Connector, Initial, Final'."
            )
        raise question(
            table,
            first,
            "names the rows, and nothing says whether they are connectors or positions.",
            as_roles(table, "they are connectors", connector=first),
            as_roles(table, "they are positions", position=first),
        )
    _refuse_two_in_one(table, columns, across)
    if across in down:
        raise InputError(
            f"{table.source}: both the column {table.roles[across][0]} and the headers "
            f"{listed(columns, 3)} name the {across}. Correct the first header."
        )
    return across


def _refuse_two_in_one(table: InputTable, columns: list[Heading], across: str) -> None:
    """Headers like "Pin 1 initial", "Pin 1 final" name two things, and would be read as one."""
    names = {heading.name: heading for heading in columns}
    if across == "stage":
        initial = [name for name in names if "initial" in name.lower() and not says_change(name)]
        mixed = len(initial) > 1
    else:
        numbers = [_number_in(heading, across) for heading in names.values()]
        mixed = any(
            number and number[-1].isdigit() for number, n in Counter(numbers).items() if n > 1
        )
    if mixed:
        raise InputError(
            f"{table.source}: the headers {listed(columns, 4)} name more than the {across}. Put "
            "the stage in a row above them."
        )
