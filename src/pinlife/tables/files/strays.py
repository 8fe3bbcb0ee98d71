"""Cells far to the right of a table, which a slip of the hand leaves in a spreadsheet."""

from dataclasses import replace

import numpy as np

from pinlife.tables.cells.grid import MAX_COLUMNS, Grid, refuse_beyond
from pinlife.tables.cells.parsing import is_reading

_FAR = 100  # empty columns
_MOST_STRAYS = 8


def without_strays(grid: Grid) -> Grid:
    """The grid up to its table's last column. Its notes list the stray cells that were cut off.

    A number, or more than a few cells, may be data. `far_cell` then names one.
    """
    widths = np.diff(grid.firsts)
    if widths.max() <= _FAR:
        return grid
    filled = np.flatnonzero(grid.ends > grid.starts)
    rows = np.searchsorted(grid.firsts, filled, side="right") - 1
    columns = filled - grid.firsts[rows]
    used = np.flatnonzero(np.bincount(columns))
    gaps = np.flatnonzero(np.diff(used) > _FAR)
    width = int(used[gaps[0] if gaps.size else -1]) + 1 if used.size else 1
    strays = np.flatnonzero(columns >= width)
    found = {
        f"{_letters(int(columns[i]))}{grid.numbers[rows[i]]}": grid.text[
            grid.starts[filled[i]] : grid.ends[filled[i]]
        ][:40].decode(errors="ignore")
        for i in strays[: _MOST_STRAYS + 1]
    }
    notes = grid.notes
    if len(strays) > _MOST_STRAYS or any(map(is_reading, found.values())):
        place = next((place for place, text in found.items() if is_reading(text)), min(found))
        grid = replace(grid, far_cell=f"{place} ({found[place]!r})")
    elif found:
        cells = ", ".join(f"{place} ({text!r})" for place, text in found.items())
        notes += (f"Set aside, far from the table: cell {cells}.",)
    refuse_beyond(width, MAX_COLUMNS, "columns")
    if width == widths.max():
        return grid
    kept = np.minimum(widths, width)
    firsts = np.concatenate(([0], np.cumsum(kept)))
    index = np.arange(firsts[-1]) + np.repeat(grid.firsts[:-1] - firsts[:-1], kept)
    starts, ends = grid.starts[index], grid.ends[index]
    return replace(grid, starts=starts, ends=ends, firsts=firsts, notes=notes)


def _letters(column: int) -> str:
    """A for 0, AA for 26."""
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)
