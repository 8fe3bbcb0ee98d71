"""The table as the analysis itself read it: each column's role, and the rows set aside."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pinlife._errors import PinlifeError, as_flags
from pinlife._types import Codes
from pinlife._wording import printable
from pinlife.analyses.options.reading import Reading, read_options
from pinlife.tables.cells.grid import Grid
from pinlife.tables.columns.leftovers import name_of
from pinlife.tables.options import ReadOptions
from pinlife.tables.structure import watching
from pinlife.tables.structure.headers import Heading, matches_name
from pinlife.tables.structure.table import InputTable, load_source, read_table
from pinlife.web.submission import Submission

_FIRST_ROWS = 60
_MOST_SET_ASIDE = 100
_MOST_COLUMNS = 200
_MOST_TABLES = 20
_LONGEST_CELL = 120


@dataclass(frozen=True)
class _WatchedTable:
    """`read` changes as the readers work on it. `found` stays as the file has it."""

    read: InputTable
    found: InputTable


class TablePreview:
    """Collects the tables that are read inside `watch`."""

    def __init__(self, submission: Submission) -> None:
        self.submission = submission
        self.tables: dict[str, _WatchedTable] = {}

    @contextmanager
    def watch(self) -> Iterator[None]:
        def keep(table: InputTable) -> None:
            found = replace(table, headings=list(table.headings), ignored=[])
            self.tables[table.source] = _WatchedTable(table, found)

        with watching.tables(keep):
            yield

    def shown(self, *, failed: bool) -> dict[str, Any]:
        """For the page. After a failure it has the workbook's `sheets` too, to choose from."""
        analysis, file = self.submission.analysis, self.submission.file
        if file is None or "columns" not in analysis.options:
            return {"tables": [], "sheets": []}
        sheets: list[str] = []
        tables = [_table(one) for one in list(self.tables.values())[:_MOST_TABLES]]
        if failed and not tables:  # it stopped at an option, or before it found a header
            with suppress(PinlifeError), self.watch():
                options = _reading(self.submission)
                source = load_source(file, analysis.roles(()), replace(options, columns=None))
                filled = {name: grid for name, grid in source.grids.items() if grid.filled().any()}
                sheets = list(filled) if len(filled) > 1 else []
                tables = [_bare(source.name, grid) for grid in filled.values() if not sheets]
                read_table(source, analysis.roles(()), options)
            if self.tables:
                sheets, tables = [], [_table(one) for one in self.tables.values()]
        return {"tables": tables, "sheets": sheets}


def _reading(submission: Submission) -> ReadOptions:
    known = Reading.__annotations__.keys() - {"column"}
    try:
        return read_options(
            {key: one for key, one in submission.keywords().items() if key in known}
        )
    except PinlifeError:
        return ReadOptions()


def _table(watched: _WatchedTable) -> dict[str, Any]:
    table, found = watched.read, watched.found
    roles = {heading.index: role for role, given in table.roles.items() for heading in given}
    for role, name in (table.options.columns or {}).items():  # "censored" is kept as a "status"
        roles |= {h.index: role.lower() for h in found.headings if matches_name(h, name)}
    roles |= {heading.index: "ignored" for heading in table.ignored}
    for role, heading in (("unit of the values", table.unit_column), ("by", table.by)):
        if heading:
            roles[heading.index] = role
    reasons = {
        int(row): why for rows, why in table.rows_set_aside for row in rows[:_MOST_SET_ASIDE]
    }
    aside = np.concatenate([found.body[:0], *(rows for rows, _ in table.rows_set_aside)])
    used = np.setdiff1d(found.body, aside)
    shown = np.union1d(used[:_FIRST_ROWS], sorted(reasons)[:_MOST_SET_ASIDE]).astype(np.intp)
    headings = found.headings[:_MOST_COLUMNS]
    return {
        "source": printable(found.source),
        "columns": [_column(found, heading, roles.get(heading.index)) for heading in headings],
        "more_columns": len(found.headings) - len(headings),
        "rows": _rows(found.grid, shown, [heading.index for heading in headings], reasons),
        "used": len(used),
        "set_aside": len(np.unique(aside)),
        "notes": [printable(as_flags(note)) for note in table.notes],
    }


def _column(table: InputTable, heading: Heading, role: str | None) -> dict[str, Any]:
    """`names` are those by which an option may mean this column; the page writes the first."""
    place, name = f"column {heading.index + 1}", name_of(table, heading)
    names = [
        place if "," in name or not name.isprintable() else name,
        heading.text,
        heading.name,
        place,
    ]
    return {"header": printable(heading.text), "names": names, "role": role}


def _bare(source: str, grid: Grid) -> dict[str, Any]:
    """The first cells of a file in which no table was found."""
    rows = np.flatnonzero(grid.filled())
    widths = (len(grid.row(row)) for row in rows[:_FIRST_ROWS])
    columns = list(range(min(max(widths, default=0), _MOST_COLUMNS)))
    return {
        "source": printable(source),
        "columns": [{"header": "", "names": [f"column {i + 1}"], "role": None} for i in columns],
        "more_columns": 0,
        "rows": _rows(grid, rows[:_FIRST_ROWS], columns, {}),
        "used": len(rows),
        "set_aside": 0,
        "notes": [],
    }


def _rows(
    grid: Grid, rows: Codes, columns: list[int], reasons: Mapping[int, str]
) -> list[dict[str, Any]]:
    shown = []
    for row in rows.tolist():
        cells = dict(enumerate(grid.row(row)))
        texts = [printable(cells.get(column, "")[:_LONGEST_CELL]) for column in columns]
        shown.append({"number": int(grid.numbers[row]), "cells": texts, "aside": reasons.get(row)})
    return shown
