"""An input as its groups: those of a column, the test groups, or the sheets of a workbook."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Generic

import numpy as np

from pinlife._errors import AmbiguityError, InputError, message_of, option
from pinlife.tables.cells.grid import Grid
from pinlife.tables.cells.labels import Labels, combined
from pinlife.tables.cells.parsing import is_reading
from pinlife.tables.columns.groupings import (
    BLANK,
    Data,
    Opened,
    follows_outcome,
    group_labels,
    rows_of_each,
)
from pinlife.tables.columns.leftovers import name_of
from pinlife.tables.columns.sequences import names_a_test_group
from pinlife.tables.columns.stages import named_baseline
from pinlife.tables.files.source import Source
from pinlife.tables.options import ReadOptions
from pinlife.tables.structure.headers import Heading, words_of
from pinlife.tables.structure.table import listed

MOST_GROUPS = 2000
SHEET = "sheet"

_NO_READINGS = re.compile(
    r"((test|report|results?|of|and|sheet|page|list|log|\d+) )*"
    r"(cover|title|summary|overview|contents|index|info(rmation)?|notes?|read ?me|equipment"
    r"|revisions?|history|plan|setup|legend|charts?|photos?|calibration|conclusions?|deckblatt"
    r"|übersicht|zusammenfassung|inhalt|résumé|resumen|portada|封面|汇总|表紙)"
    r"( (sheet|page|list|log|table|history|of|results?))* ?\d*"
)
_HEAD = 200  # rows that show what a sheet holds


@dataclass(eq=False)
class Groups(Generic[Data]):
    """The table of each group. `blank` names those whose rows have an empty cell for a group."""

    column: str
    parts: dict[str, Opened[Data]] = field(default_factory=dict)
    blank: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    own_stages: bool = False


def split(opened: Opened[Data], columns: Sequence[Heading]) -> Groups[Data]:
    """A group for each combination of these columns' names, in the order of the file."""
    table = opened.table
    groups: Groups[Data] = Groups(" / ".join(h.text or name_of(table, h) for h in columns))
    each = []
    for heading in columns:
        labels, filled = group_labels(table, heading)
        each.append(labels)
        if filled:
            groups.notes.append(f"Empty cells in {heading} take the name above them.")
        if follows_outcome(table, heading):
            groups.warnings.append(
                f"Column {heading} seems to follow from how the test went. Groups that are picked "
                "by their outcome always differ, and their answers do not hold for new units."
            )
    codes, first = combined(each)
    refuse_too_many(len(first), table.source)
    cells = [[labels.names[labels.codes[row]] for labels in each] for row in first.tolist()]
    labels = Labels(codes, tuple(map(" / ".join, cells))).reordered(np.argsort(first).tolist())
    groups.blank = [" / ".join(names) for names in cells if BLANK in names]
    for name, rows in rows_of_each(labels):
        note = f"Only the rows in which {groups.column} is {name}."
        _add(groups, name, opened.group(rows, note, columns))
    return groups


def _add(groups: Groups[Data], name: str, part: Opened[Data]) -> None:
    if groups.parts.setdefault(name, part) is not part:
        raise InputError(f"{part.table.source}: two groups are named {name!r}. Rename one.")


def refuse_too_many(count: int, source: str) -> None:
    if count > MOST_GROUPS:
        raise InputError(
            f"{source} has {count:,} groups, and the most is {MOST_GROUPS:,}. Split the file, or "
            "give `--by` a column with fewer names."
        )


def by_columns(opened: Opened[Data]) -> Groups[Data] | None:
    """The groups that the user asked for, and the test groups. None if there are neither."""
    columns = [heading for heading in (opened.table.by, opened.test_groups) if heading]
    if not columns:
        return None
    groups = split(opened, columns)
    groups.own_stages = opened.test_groups is not None
    return groups


def sheets_with_numbers(source: Source, options: ReadOptions) -> list[str]:
    """The sheets that may hold readings: not a cover or a summary, nor one of text alone."""
    return [
        name
        for name, grid in source.grids.items()
        if not _NO_READINGS.fullmatch(words_of(name))
        and not (grid.display.hidden_sheet and options.hidden == "skip")
        and _has_numbers(grid)
    ]


def _has_numbers(grid: Grid) -> bool:
    """Whether numbers stand under one another or side by side, as they do not on a cover."""
    rows = [grid.row(index) for index in np.flatnonzero(grid.filled())[:_HEAD]]
    numbers = [[cell for cell in row if is_reading(cell)] for row in rows]
    fractions = sum(bool(re.search(r"\d[.,]\d", cell)) for row in numbers for cell in row)
    return fractions > 2 or sum(map(len, numbers)) > 7 or sum(len(row) > 1 for row in numbers) > 1


def are_siblings(sheets: Sequence[str]) -> bool:
    """Whether the names are like "TG1" and "TG2"."""
    return sum(map(names_a_test_group, sheets)) > 1


def are_alike(source: Source, sheets: Sequence[str]) -> bool:
    """Whether several of the sheets name a baseline, or have equally many rows."""
    rows = [np.flatnonzero(source.grids[sheet].filled()) for sheet in sheets]
    heads = (
        [cell for index in filled[:_HEAD] for cell in source.grids[sheet].row(index)[:_HEAD]]
        for sheet, filled in zip(sheets, rows, strict=True)
    )
    staged = sum(
        named_baseline([c for c in head if not is_reading(c)]) is not None for head in heads
    )
    return staged > 1 or len({len(filled) for filled in rows}) < len(rows)


def by_sheets(
    source: Source,
    sheets: Sequence[str],
    options: ReadOptions,
    open_sheet: Callable[[Source, ReadOptions], Opened[Data]],
) -> Groups[Data]:
    """A group for each sheet, or several where a sheet has its own. Every sheet must be read."""
    groups: Groups[Data] = Groups(SHEET)
    for sheet in sheets:
        if source.grids[sheet].display.hidden_sheet and options.hidden is None:
            raise InputError(
                f"{source.name}: the hidden sheet {sheet!r} may hold readings. Add `--hidden use` "
                "or `--hidden skip`, or choose one sheet with `--sheet NAME`."
            )
        alone = replace(source, grids={sheet: source.grids[sheet]})
        try:
            opened = open_sheet(alone, replace(options, sheet=sheet))
        except AmbiguityError:  # a question, which names the sheet and its answers
            raise
        except InputError as error:
            raise unreadable(sheet, error) from error
        if (inner := by_columns(opened)) is None:
            _add(groups, sheet, opened)
            continue
        for name, part in inner.parts.items():
            _add(groups, f"{sheet} / {name}", part)
        groups.column = f"{SHEET} / {inner.column}"
        groups.blank += [f"{sheet} / {name}" for name in inner.blank]
        groups.notes += inner.notes
        groups.warnings += inner.warnings
    refuse_too_many(len(groups.parts), source.name)
    if others := [repr(sheet) for sheet in source.grids if sheet not in sheets]:
        groups.notes.append(f"Sheets set aside, as not holding readings: {listed(others, 1000)}.")
    return groups


def unreadable(sheet: str, error: InputError) -> InputError:
    return InputError(
        f"Sheet {sheet!r} may hold readings, but cannot be read. {message_of(error)} If it holds "
        f"none, name it 'Notes' or remove it. Or choose one sheet with {option('--sheet', 'NAME')}."
    )
