"""Rows of text cells, held in one buffer so that a million rows cost no Python objects."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import timedelta

import numpy as np
from numpy.typing import NDArray

from pinlife._errors import InputError
from pinlife._types import Codes, Floats

MAX_READINGS = 10_000_000
MAX_CELLS = 100_000_000
MAX_COLUMNS = 50_000
MAX_BYTES = 1_000_000_000

Cells = NDArray[np.bytes_]

_SEPARATOR = "\x1f"
_LONGEST_CELL = 255  # bytes; a longer cell is a remark, and would make its column's array huge
_SHORT = 48  # bytes
_LONGEST_TEXT = 2000  # bytes of a title or a remark that are looked at


@dataclass
class Display:
    """How a workbook shows a sheet. Rows are numbered from 1, and columns from 0.

    `formats` has, for a column, the number formats that add to its meaning: for each code, the
    unit and the part that is not understood. Of an xlsb file, these are not `known`.
    """

    hidden_sheet: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)
    formats: dict[int, dict[str, tuple[str | None, str]]] = field(default_factory=dict)
    known: bool = True

    def hides(self, column: int) -> bool:
        return any(column in span for span in self.hidden_columns)


@dataclass(frozen=True, eq=False)
class Grid:
    """Cell k is ``text[starts[k]:ends[k]]`` in UTF-8; row i has the cells from ``firsts[i]``.

    `numbers` are the rows' numbers as the user sees them. `form` says where the cells came from:
    a delimiter, ``" "`` for text columns, ``""`` for one column, or ``"typed"`` for a workbook or
    DataFrame, whose numbers were written here with a decimal point.

    `arrays` holds long numeric columns of a DataFrame, by index, under their headers in row 0. For
    speed, their cells in `text` are left empty and are formatted on demand. `notes` say what was
    done to the cells on the way here, and `far_cell` names one that was cut off but may be data.
    """

    text: bytes
    starts: NDArray[np.int32]
    ends: NDArray[np.int32]
    firsts: Codes
    numbers: Codes
    form: str
    arrays: dict[int, np.ndarray] = field(default_factory=dict)
    display: Display = field(default_factory=Display)
    notes: tuple[str, ...] = ()
    far_cell: str = ""

    def row(self, index: int) -> list[str]:
        """One row's cells, without the empty ones at its end."""
        span = slice(self.firsts[index], self.firsts[index + 1])
        spans = zip(self.starts[span].tolist(), self.ends[span].tolist(), strict=True)
        cells = [
            self.text[start : min(end, start + _LONGEST_TEXT)].decode(errors="ignore").strip()
            for start, end in spans
        ]
        for column, values in self.arrays.items() if index else ():
            cells[column] = typed_cell(values[index - 1].item())
        while cells and not cells[-1]:
            cells.pop()
        return cells

    def filled(self) -> NDArray[np.int32]:
        """How many cells of each row are not empty."""
        counts = np.add.reduceat(self.ends > self.starts, self.firsts[:-1], dtype=np.int32)
        for values in self.arrays.values():
            counts[1:] += ~np.isnan(values)
        return counts

    def floats(self, rows: Codes, columns: Sequence[int]) -> Floats | None:
        """The numbers of these columns, row by row, if all are among the `arrays`."""
        if not set(columns) <= set(self.arrays):
            return None
        chosen = [self.arrays[column][rows - 1].astype(np.float64) for column in columns]
        return np.column_stack(chosen).ravel()

    def cells(self, rows: Codes, columns: Sequence[int]) -> Cells:
        """The cells of these columns, row by row. A row that is too short has empty ones."""
        if not self.arrays.keys() & columns:
            return self._text_cells(rows, columns)
        parts = [
            _written(self.arrays[column][rows - 1])
            if column in self.arrays
            else self._text_cells(rows, [column])
            for column in columns
        ]
        return np.column_stack(parts).ravel()

    def short_cells(self, rows: Codes, column: int, longest: int = _SHORT) -> Cells:
        """A column's cells, in which one of over `longest` bytes is given as ``?``.

        For a search for short words, which one long remark should not make slow.
        """
        if column in self.arrays:
            return self.cells(rows, [column])
        return self._text_cells(rows, [column], max(longest, _SHORT))

    def _text_cells(self, rows: Codes, columns: Sequence[int], longest: int | None = None) -> Cells:
        index = self.firsts[rows][:, None] + np.asarray(columns)
        present = (index < self.firsts[1:][rows][:, None]).ravel()
        starts = self.starts.take(index.ravel(), mode="clip")
        lengths = (self.ends.take(index.ravel(), mode="clip") - starts) * present
        long = lengths > (longest or MAX_BYTES)
        lengths[long] = 1
        width = int(np.clip(lengths.max(initial=0), 1, _LONGEST_CELL))
        windows = np.ndarray(len(self.text) - width + 1, f"S{width}", self.text, strides=(1,))
        cells: Cells = windows[starts]
        letters = cells.view(np.uint8).reshape(-1, width)
        shortest = int(lengths.min(initial=width))
        if width - shortest > 8:  # a pass for each place would leave the processor's cache
            letters *= np.arange(width, dtype=np.int32) < lengths[:, None]
        else:
            for place in range(shortest, width):
                letters[:, place] *= lengths > place
        cells[long] = b"?"
        return cells


def _written(values: np.ndarray) -> Cells:
    """The numbers as text. Each distinct bit pattern is formatted once, so -0 keeps its sign."""
    bits, codes = np.unique(values.view(f"u{values.itemsize}"), return_inverse=True)
    return np.array(list(map(typed_cell, bits.view(values.dtype).tolist())), np.bytes_)[codes]


def split_text(text: bytes, delimiter: str, form: str, numbers: Codes | None = None) -> Grid:
    """Cut unquoted text, in which every row ends in a line feed, and trim the cells."""
    refuse_beyond(len(text), MAX_BYTES, "bytes")
    refuse_beyond(text.count(delimiter.encode()) + text.count(b"\n"), MAX_CELLS, "cells")
    text += bytes(_LONGEST_CELL)  # so that a window of any width fits at the last cell
    letters = np.frombuffer(text, np.uint8)
    cuts = letters == ord(delimiter)
    cuts |= letters == ord("\n")
    ends = np.flatnonzero(cuts).astype(np.int32)
    del cuts
    starts = np.zeros_like(ends)
    starts[1:] = ends[:-1] + 1
    firsts = np.concatenate(([0], np.flatnonzero(letters[ends] == ord("\n")) + 1))
    if b" " in text or (delimiter != "\t" and b"\t" in text):
        _trim(letters, starts, ends)
    if numbers is None:
        numbers = np.arange(1, len(firsts))
    return Grid(text, starts, ends, firsts, numbers, form)


def _trim(letters: NDArray[np.uint8], starts: NDArray[np.int32], ends: NDArray[np.int32]) -> None:
    for edge, offset, step in ((starts, 0, 1), (ends, -1, -1)):
        padded = np.flatnonzero(letters[edge + offset] <= ord(" "))
        for _ in range(_LONGEST_CELL):
            blank = np.isin(letters[edge[padded] + offset], list(b" \t\r"))
            padded = padded[blank & (starts[padded] < ends[padded])]
            if not padded.size:
                break
            edge[padded] += step


def join_rows(rows: Iterable[Sequence[str]], form: str, first_number: int = 1) -> Grid:
    """A grid from rows that are already cut into cells."""
    lines = list(map(_SEPARATOR.join, rows)) or [""]
    joined = "\n".join(lines)
    if joined.count("\n") >= len(lines):
        joined = "\n".join(line.replace("\n", " ") for line in lines)
    text = (joined + "\n").encode(errors="replace")
    return split_text(text, _SEPARATOR, form, np.arange(len(lines)) + first_number)


def typed_cell(value: object) -> str:
    """A workbook's or DataFrame's cell as text, with every digit of a number kept."""
    if isinstance(value, float):
        return "" if value != value else str(value).removesuffix(".0")
    if isinstance(value, str):
        return value.replace(_SEPARATOR, " ")
    if isinstance(value, timedelta):
        return f"{value / timedelta(hours=1):.15g} h"
    text = value.decode(errors="replace") if isinstance(value, bytes) else str(value)
    return "" if text in ("None", "<NA>", "NaT") else text.removesuffix(" 00:00:00")


class TooLargeError(InputError):
    """The input is beyond a limit. The source's name is added where it is known."""


def refuse_beyond(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise TooLargeError(
            f"has more than {limit:,} {what}, which is the limit. "
            "Split it, or keep only the rows and columns that are needed."
        )
