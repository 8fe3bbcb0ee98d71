"""A workbook's sheet, held by its filled rows, so that a far cell costs no more than a near one."""

from dataclasses import dataclass, field, replace

import numpy as np

from pinlife.tables.cells.grid import Display, Grid, join_rows, refuse_beyond, typed_cell
from pinlife.tables.files.number_formats import NumberFormat

MAX_SHEETS = 1_000
MAX_WORKBOOK_CELLS = 15_000_000  # each becomes a Python object
_LONGEST_GAP = 100  # empty rows that are kept in a run


@dataclass
class CellCount:
    """The cells of one workbook, counted before they take memory."""

    total: int = 0

    def add(self, cells: int) -> None:
        self.total += cells
        refuse_beyond(self.total, MAX_WORKBOOK_CELLS, "cells in its sheets")


@dataclass
class Sheet:
    """`rows` are keyed by their index. Rows and columns count from 0."""

    rows: dict[int, list[str]] = field(default_factory=dict)
    display: Display = field(default_factory=Display)

    def as_shown(self, value: object, form: NumberFormat | None, column: int) -> str:
        """A cell's text, with the unit and the scale of its number format."""
        if form is None or isinstance(value, bool) or not isinstance(value, int | float):
            return typed_cell(value)
        self.display.formats.setdefault(column, {})[form.code] = form.unit, form.unknown
        return form.text(value)

    def grid(self) -> Grid:
        indices: list[int] = []
        for index in sorted(self.rows):
            after = indices[-1] + 1 if indices else 0
            indices += range(after, min(index, after + _LONGEST_GAP))
            indices.append(index)
        grid = join_rows((self.rows.get(index, ()) for index in indices), "typed")
        return replace(grid, numbers=np.array(indices or [0]) + 1, display=self.display)


def check_sheet_count(count: int) -> None:
    refuse_beyond(count, MAX_SHEETS, "sheets")
