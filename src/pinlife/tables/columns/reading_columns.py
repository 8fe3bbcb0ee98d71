"""Which columns of a connector test hold readings, and what their headers stand for."""

import re
from collections import Counter
from dataclasses import dataclass

from pinlife._errors import InputError
from pinlife._units import dimension
from pinlife.tables.cells.parsing import is_reading
from pinlife.tables.columns.stages import named_baseline, names_a_stage, says_change
from pinlife.tables.structure.headers import Heading, is_summary, phrases, role_match
from pinlife.tables.structure.roles import CONNECTOR, POSITION, VALUE
from pinlife.tables.structure.table import InputTable, listed

# Numbers that labs keep beside their readings.
_NOT_READINGS = re.compile(
    r"(ambient |room |test |chamber |upper |lower )?(temp(erature)?|humidity|rh|current|voltage"
    r"|date|time(stamp)?|hours|cycles|year|limit|spec|usl|lsl|tolerance|uncertainty|margin|notes?"
    r"|comments?|remarks?|operator|lot|batch|index|row|no|nr|id|serial|sn|pass( fail)?|status"
    r"|unnamed \d+|(max|min) allowed|allowed change|change limit|)( (no|number|id))?"
)
_CRITERION = re.compile(
    r"\b(limits?|allow(ed|able)|permi\w+|require\w+|spec|specification|criteri\w+|grenzwert"
    r"|uncertainty|margin)\b|^(bulk|lead|wire|offset)( (resistance|r))?$"
)
_BARE_CHANGE = phrases("delta, delta r, dr, change, drift, diff, difference, increase, 变化, 変化")
_CONDITION_OR_STAGE = ("humidity", "temperature")  # a condition in the lab, or the name of a stage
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
    """

    values: list[Heading]
    across: str | None = None


def find_layout(table: InputTable) -> Layout:
    named = table.roles.get("value", [])
    if "value" in table.chosen:
        return Layout(named, _role_of_headers(table, named) if len(named) > 1 else None)
    free = [heading for heading in table.unassigned() if may_hold_readings(table, heading)]
    derived = _computed_changes(sorted(free + named, key=lambda heading: heading.index))
    free, named = ([h for h in found if h not in derived] for found in (free, named))
    if derived:
        table.roles["value"] = named
    numbered = [heading for heading in free if named_kind(heading) in _NUMBERED]
    if len(numbered) > 1:
        candidates = free  # a column such as "Max change" beside them is a summary
    elif len(named) > 1 and all(heading.above for heading in named):
        candidates = named
    elif named and ("stage" in table.roles or named_baseline([h.name for h in free]) is None):
        table.column("value")
        return Layout(named)
    else:
        candidates = sorted(free + named, key=lambda heading: heading.index)
    if len(candidates) > 1:
        candidates = [heading for heading in candidates if not is_summary(heading.name)]
    if len(table.headings) == 1 and not set(table.roles) - {"value"}:
        candidates = table.headings
    if not candidates:
        raise table.missing(VALUE.name)
    if len(candidates) > 1:
        candidates = _reading_columns(table, candidates)
    table.roles["value"] = candidates
    return Layout(candidates, _role_of_headers(table, candidates) if len(candidates) > 1 else None)


def _computed_changes(columns: list[Heading]) -> set[Heading]:
    """Columns such as "Delta" or "Change (%)" that were computed from stages to their left."""
    derived, stages = set(), []
    for heading in columns:
        if not says_change(heading.text):
            if named_kind(heading) == "stage" or names_a_stage(heading.above):
                stages.append(heading)
        elif len(stages) > 1 and (heading.words in _BARE_CHANGE or "%" in heading.text):
            derived.add(heading)
    return derived


def may_hold_readings(table: InputTable, heading: Heading) -> bool:
    if heading.text and not heading.name:
        return True  # headed by its unit alone
    if heading.words in _CONDITION_OR_STAGE:
        if heading.unit and dimension(heading.unit) in ("share", "temperature"):
            return False
    elif heading.text and (
        _NOT_READINGS.fullmatch(heading.words) or _CRITERION.search(heading.words)
    ):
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
    """Leave out the columns that plainly hold something else, and ask about doubtful ones."""
    known = [heading for heading in columns if named_kind(heading)]
    unnamed = [heading for heading in columns if not named_kind(heading)]
    if not known:
        if all(re.search(r"\d|^\w{1,2}$", heading.name) for heading in columns):
            return columns
        units = {heading.unit for heading in columns}
        if len(units) == 1 and all(units) and {"connector", "position"} <= set(table.roles):
            return columns
        raise _ambiguous_columns(table, columns, columns)
    if len({named_kind(heading) for heading in known}) > 1:
        raise _ambiguous_columns(table, columns, columns)
    measured = {dimension(heading.unit) for heading in known if heading.unit}
    all_have_units = len(known) > 1 and all(heading.unit for heading in known)
    for heading in unnamed:
        alike = dimension(heading.unit) in measured if heading.unit else role_match(heading, VALUE)
        if alike:
            known.append(heading)
        elif not (all_have_units or (heading.unit and measured) or heading == table.headings[0]):
            raise _ambiguous_columns(table, [heading], columns)
    return sorted(known, key=lambda heading: heading.index)


def _ambiguous_columns(
    table: InputTable, doubtful: list[Heading], columns: list[Heading]
) -> InputError:
    example = ",".join(h.name or f"column {h.index + 1}" for h in columns[:2])
    split_decimals = table.grid.form == "," and not any(heading.text for heading in columns)
    return InputError(
        f"{table.source}: there are numbers under {listed(doubtful)}, and nothing says whether "
        "they are readings. Head the readings 'value', or list their columns, as in "
        f"{_column_option('value', example)}."
        + " If the commas are decimal marks, add `--decimal ','`."
        * split_decimals
    )


def _column_option(role: str, header: str) -> str:
    """The option that gives a column its role, marked for an error's message."""
    choice = f"{role}={header}".replace("`", "'")
    return f"`--column {choice!r}`"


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
        name = first.text or f"column {first.index + 1}"
        raise InputError(
            f"{table.source}: nothing says whether the rows are connectors or positions. Say so "
            f"with {_column_option('connector', name)} or {_column_option('position', name)}."
        )
    _refuse_two_in_one(table, columns, across)
    if across in down:
        raise InputError(
            f"{table.source}: both the column {table.roles[across][0]} and the headers "
            f"{listed(columns, 3)} name the {across}. Correct the first header, or choose one "
            "column of readings with `--column value=NAME`."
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
            "the stage in a row above them, or list the columns to use with `--column value=A,B`."
        )
