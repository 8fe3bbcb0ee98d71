"""The columns beside the readings that could change what these mean: units, counts and names."""

import re
from collections.abc import Mapping

import numpy as np

from pinlife._errors import InputError, Interpretation
from pinlife._types import Floats
from pinlife._units import dimension, find_unit
from pinlife.tables.cells.arithmetic import agree, resolution
from pinlife.tables.cells.grid import MAX_READINGS
from pinlife.tables.cells.labels import Labels, combined
from pinlife.tables.columns.bookkeeping import names_circumstances, names_other_numbers
from pinlife.tables.columns.leftovers import (
    as_ignored,
    could_be,
    examples,
    leftovers,
    profile_of,
    question,
)
from pinlife.tables.columns.like_readings import (
    Likeness,
    computed_from,
    likeness,
    numbers_in,
)
from pinlife.tables.columns.profile import Holds, Profile
from pinlife.tables.columns.reading_columns import Layout, as_values
from pinlife.tables.columns.stages import named_baseline
from pinlife.tables.structure.headers import Heading, phrases, role_match
from pinlife.tables.structure.hidden import check_display
from pinlife.tables.structure.roles import POSITION
from pinlife.tables.structure.table import InputTable, listed, too_many_readings

_COUNTS = phrases("count, counts, quantity, qty, frequency, number of units, anzahl")
_MULTIPLIER = re.compile(r"multipl|fa[ck]tor|\bscale\b|exponent|prefix|倍率|系数")
_FACTOR = re.compile(r"[x×*] ?[\d.,]+(e[+-]?\d+)?|[\d.,]+ ?[x×]|[mµμukM]|milli|micro|kilo", re.I)
_MOST_GROUPS = 6


def take_units(table: InputTable, layout: Layout) -> None:
    """Take a column that gives each row's unit, whatever its header, and refuse a multiplier."""
    wanted = {dimension(h.unit) for h in layout.values if h.unit} or {"resistance", "force"}
    for profile in leftovers(table):
        heading, texts = profile.heading, profile.sample
        units = [unit for text in texts if (unit := find_unit(text)) and dimension(unit) in wanted]
        # A lone N is as often "no" as newtons.
        if 2 * len(units) > len(texts) and texts != ["N"]:
            if table.unit_column is None:
                table.unit_column = heading
                table.notes.append(f"Each row's unit is in {heading}.")
            elif (table.cells(heading) != table.cells(table.unit_column)).any():
                raise InputError(
                    f"{table.source}: both {table.unit_column} and {heading} hold units, and they "
                    "differ. Put each unit in the header of its readings."
                )
        elif _multiplies(profile):
            raise question(
                table,
                heading,
                f"holds {examples(profile)}, and could be a multiplier of the readings. If so, "
                "multiply them out in the file.",
                as_ignored(table, "the readings stand as written", heading),
            )


def _multiplies(profile: Profile) -> bool:
    heading, levels = profile.heading, [text for text in profile.levels or () if text]
    if not levels or heading.unit or names_other_numbers(heading):
        return False
    if all(map(_FACTOR.fullmatch, levels)):
        times = any(re.fullmatch(r"[x×*] ?(10+|0[.,]0*1)|[µμ]|m\w+o|milli", t) for t in levels)
        return times or levels == ["m"] or {"m", "u"} <= set(levels)
    if profile.numbers is None:
        return False
    given = np.unique(profile.numbers[np.isfinite(profile.numbers)])
    if _MULTIPLIER.search(heading.words):
        return bool((given != 1).any())
    powers = (given > 0).all() and (np.abs(np.log10(given) - np.rint(np.log10(given))) < 1e-9).all()
    return bool(powers and len(given) > 1 and 1 in given) or given.tolist() == [0.001]


def take_counts(table: InputTable, layout: Layout) -> None:
    """Where a row has no name and one value, a count says how many connectors had that value."""
    unnamed = not (layout.across or {"connector", "position", "stage"} & set(table.roles))
    for profile in leftovers(table) if unnamed and "count" not in table.roles else ():
        heading = profile.heading
        if heading.words in _COUNTS:
            table.roles["count"] = [heading]
        elif _could_count(profile) and not re.search(r"\b(pin|pos\w*|contact)\b", heading.words):
            meaning = "the number of connectors with that value"
            error = could_be(table, heading, "count", meaning, "each row is one connector")
            name = error.readings[0].value["count"]
            named = Interpretation("it names the connector", "columns", {"connector": name})
            doubt = f"holds {examples(profile)}, and could be {meaning}."
            raise question(table, heading, doubt, *error.readings, named)
    if (column := table.column("count")) is None:
        return
    if not unnamed:
        raise InputError(
            f"{table.source}: `--column count=NAME` is for a list of worst values, in which "
            "no column names a connector, a position or a stage."
        )
    counts = numbers_in(table, column)
    wrong = np.ones(1, bool) if counts is None else ~((counts >= 0) & (counts == np.floor(counts)))
    if counts is None or wrong.any():
        raise InputError(f"{table.at(int(wrong.argmax()), column)} is not a count. Correct it.")
    if counts.sum() > MAX_READINGS:
        raise too_many_readings(table.source)
    if not counts.any():
        raise InputError(f"{table.source}: every count under {column} is 0. Fill them in.")
    table.body = np.repeat(table.body, counts.astype(np.intp))
    table.notes.append(f"Each row stands for as many connectors as {column} says.")


def _could_count(profile: Profile) -> bool:
    heading, numbers = profile.heading, profile.numbers
    if profile.holds is not Holds.WHOLE_NUMBERS or numbers is None:
        return False
    if heading.unit or names_other_numbers(heading) or role_match(heading, POSITION):
        return False
    if names_circumstances(heading):
        return False
    serial = len(np.unique(numbers)) == len(numbers) and np.nanmin(numbers) > 20
    return bool(np.nanmax(numbers) > 1 and np.nanmin(numbers) < 15 and not serial)


def take_stage(table: InputTable, layout: Layout) -> None:
    """Take a column whose cells name stages, one of them the baseline, whatever its header."""
    if "stage" in table.roles or layout.across == "stage":
        return
    for profile in leftovers(table):
        if profile.splits_rows and named_baseline(profile.levels or ()) is not None:
            table.roles["stage"] = [profile.heading]
            return


def question_the_rest(
    table: InputTable, layout: Layout, labels: Mapping[str, Labels], values: Floats
) -> dict[Heading, str]:
    """Ask about a column that may hold readings or contact groups. Say why others do not.

    `labels` name each row, and `values` has a row of readings for each.
    """
    reasons, doubtful = {}, []
    for profile in leftovers(table):
        heading = profile.heading
        alike = likeness(table, heading, layout.values)
        if heading in layout.computed or (
            alike is not Likeness.UNLIKE
            and (
                _computed(table, heading, layout) or _computed_down(table, heading, labels, values)
            )
        ):
            reasons[heading] = "computed from the readings"
        elif alike is not Likeness.UNLIKE and "value" not in table.chosen:
            doubtful.append(heading)
        elif "group" not in labels and _groups_contacts(profile, labels, values):
            meaning = "groups of contacts, since their readings differ"
            raise could_be(table, heading, "group", meaning, "all contacts are of one kind")
    if doubtful:
        check_display(table, doubtful)
        raise _may_be_readings(table, doubtful, layout)
    return reasons


def _computed(table: InputTable, heading: Heading, layout: Layout) -> bool:
    """Whether the column follows from the readings, or is one of the two that they follow from."""
    if computed_from(table, heading, layout.values):
        return True
    if len(layout.values) > 1:
        return False
    # Such as a voltage and a current beside their ratio, or two stages beside their difference.
    return any(
        computed_from(table, layout.values[0], [heading, other])
        for other in table.unassigned()[:20]
        if other != heading and not computed_from(table, layout.values[0], [other])
    ) and bool(re.search(r"volt|curr|delta|change", f"{heading.words} {layout.values[0].words}"))


def _computed_down(
    table: InputTable, heading: Heading, labels: Mapping[str, Labels], values: Floats
) -> bool:
    """Whether the column follows from other rows: a contact's change, or a connector's largest."""
    column = numbers_in(table, heading)
    if column is None or values.shape[1] > 1:
        return False
    value = values[:, 0]
    slack = resolution(column) / 2 + resolution(value)
    formulas = [value]
    contacts = [of for role, of in labels.items() if role != "stage"]
    if "stage" in labels:
        contact, first = combined(contacts)
        start = np.full(len(first), np.nan)
        there = labels["stage"].codes == (named_baseline(labels["stage"].names) or 0)
        start[contact[there]] = value[there]
        base = start[contact]
        with np.errstate(all="ignore"):
            formulas += [value - base, base, 100 * (value / base - 1), value / base]
    for formula in formulas[:2]:
        for roles in (("connector",), ("connector", "stage"), ("connector", "position")):
            codes, first = combined([labels[role] for role in roles if role in labels])
            most = np.full(len(first), np.nan)
            np.fmax.at(most, codes, formula)
            formulas.append(most[codes])
    return any(agree(column, formula, slack) for formula in formulas[1:])


def _may_be_readings(table: InputTable, doubtful: list[Heading], layout: Layout) -> InputError:
    """Columns that the user lists end the questions, so the list offered has all the `doubtful`."""
    heading, *others = doubtful
    together = sorted([*layout.values, *doubtful], key=lambda column: column.index)
    if layout.across or not {"stage", "position"} <= set(table.roles):
        taken = as_values(
            table, "it holds readings too" + f", as may {listed(others)}" * bool(others), together
        )
    else:  # the rows name everything, so there is room for one column of readings
        taken = as_values(
            table, f"it holds the readings, and {layout.values[0]} does not", [heading]
        )
    doubt = f"holds {examples(profile_of(table, heading))}, which may be readings."
    return question(table, heading, doubt, taken, as_ignored(table, "it does not", heading))


def _groups_contacts(profile: Profile, labels: Mapping[str, Labels], values: Floats) -> bool:
    """Whether the labels sort the positions into a few kinds whose readings clearly differ."""
    position = labels.get("position")
    if position is None or profile.holds is not Holds.LABELS:
        return False
    codes, names = profile.coded
    kind = np.zeros(len(position.names), np.intp)
    kind[position.codes] = codes
    if (
        len(names) > _MOST_GROUPS
        or len(names) >= len(kind)
        or (kind[position.codes] != codes).any()
    ):
        return False
    for column in (values[:, 0], values[:, -1], values[:, -1] - values[:, 0]):
        given = np.abs(column) < 1e100
        sizes = np.bincount(codes[given], minlength=len(names))
        means = np.bincount(codes[given], column[given], len(names)) / np.maximum(sizes, 1)
        within = float(((column[given] - means[codes[given]]) ** 2).sum())
        if sizes.min() > 1 and np.ptp(means) ** 2 * (given.sum() - len(names)) > 4 * within:
            between = float((sizes * (means - column[given].mean()) ** 2).sum())
            if between * (given.sum() - len(names)) > 25 * within:
                return True
    return False
