"""What a column holds, judged by its cells alone."""

import re
from collections.abc import Sequence
from dataclasses import replace
from enum import Enum
from functools import cached_property

import numpy as np

from pinlife._errors import InputError
from pinlife._types import Codes, Floats
from pinlife._units import find_unit
from pinlife.tables.cells.dates import DATE
from pinlife.tables.cells.labels import distinct
from pinlife.tables.cells.parsing import is_missing, is_reading
from pinlife.tables.columns.checked import read_numbers
from pinlife.tables.structure.headers import Heading
from pinlife.tables.structure.table import InputTable

_SAMPLE = 1000  # rows
_MOST_LABELS = 30
_SMALL = 10_000
_CLOCK = re.compile(r"\d\d?:\d\d(:\d\d)?( ?[AP]M)?", re.IGNORECASE)


def is_empty(text: str) -> bool:
    """Whether the cell says nothing. Minitab writes that as a star, and JMP as a dot."""
    return text in ("*", ".") or is_missing(text)


def without_stars(table: InputTable, headings: Sequence[Heading]) -> InputTable:
    """A copy of the table in which these columns have empty cells for their stars and dots."""
    grid = table.grid
    for heading in (h for h in headings if h.index not in grid.arrays):
        texts = table.cells(heading)
        if (stars := (texts == b"*") | (texts == b".")).any():
            cells, ends = grid.firsts[table.body[stars]] + heading.index, grid.ends.copy()
            ends[cells] = grid.starts[cells]
            grid = replace(grid, ends=ends)
    return replace(table, grid=grid)


class Holds(Enum):
    """The kinds of content. Each value is how a note describes it."""

    NOTHING = "empty"
    CONSTANT = "the same in every row"
    ROW_NUMBERS = "row numbers"
    IDENTIFIERS = "names"
    DATES = "dates"
    TEXT = "remarks"
    LABELS = "labels"
    WHOLE_NUMBERS = "whole numbers"  # from 0 to 10,000
    NUMBERS = "numbers"
    UNITS = "units"


class Profile:
    """One column's content. Each part is worked out when it is first asked for."""

    def __init__(self, table: InputTable, heading: Heading) -> None:
        self.table, self.heading, self.body = table, heading, table.body

    @cached_property
    def sample(self) -> list[str]:
        """The different texts in rows from all over the column, without the empty one."""
        body = self.table.body
        # A fixed stride could meet the same pin of every connector.
        spread = np.arange(_SAMPLE) * 0.6180339887498949 % 1 * len(body)
        rows = body if len(body) <= _SAMPLE else body[np.unique(spread.astype(np.intp))]
        texts = distinct(self.table.grid.cells(rows, [self.heading.index]))[1]
        return [text for text in texts if not is_empty(text)]

    @cached_property
    def coded(self) -> tuple[Codes, list[str]]:
        """A code for each row, and all different texts. Slow if there are a million of them."""
        return distinct(self.table.cells(self.heading))

    @cached_property
    def levels(self) -> list[str] | None:
        """The different texts of the whole column, with "" for empty cells, if they are few."""
        if len(self.sample) > _MOST_LABELS:
            return None
        texts = list(dict.fromkeys("" if is_empty(text) else text for text in self.coded[1]))
        return texts if len(texts) <= _MOST_LABELS else None

    @cached_property
    def numbers(self) -> Floats | None:
        """Each row's number, NaN where it has none; or None if the column holds anything else."""
        if not self._looks_numeric:
            return None
        plain = without_stars(self.table, [self.heading])
        plain = replace(plain, notes=[], titles=[], remarks=[], unit_column=None)
        bare = replace(self.heading, text="", unit=None, above="")
        for decimal in dict.fromkeys([self.table.options.decimal, "."]):
            plain.options = replace(plain.options, decimal=decimal)
            try:
                found = read_numbers(plain, [bare])
            except InputError:
                continue
            return np.where(np.isfinite(found.lower), found.lower, found.upper)
        return None

    @cached_property
    def holds(self) -> Holds:
        texts, levels = self._texts, self.levels
        if not texts:
            return Holds.NOTHING
        if levels is not None and len(levels) == 1:
            return Holds.CONSTANT
        if self._looks_numeric:
            return self._kind_of_numbers()
        if 2 * sum(bool(DATE.match(t) or _CLOCK.fullmatch(t)) for t in texts) > len(texts):
            return Holds.DATES
        if all(map(find_unit, texts)) and any(len(text) > 1 for text in texts):
            return Holds.UNITS
        if self.splits_rows:
            return Holds.LABELS
        named = sum(bool(re.search(r"\d", text)) and text.count(" ") < 2 for text in texts)
        return Holds.IDENTIFIERS if 2 * named > len(texts) else Holds.TEXT

    @property
    def splits_rows(self) -> bool:
        """Whether every row has one of a few labels, which repeat."""
        levels = self.levels or []
        return "" not in levels and 2 <= len(levels) <= len(self.table.body) / 2

    @property
    def _texts(self) -> list[str]:
        return self.sample if self.levels is None else [text for text in self.levels if text]

    @cached_property
    def _looks_numeric(self) -> bool:
        texts = self._texts
        return all(map(is_reading, texts)) and any(re.search(r"\d", text) for text in texts)

    def _kind_of_numbers(self) -> Holds:
        if not all(re.fullmatch(r"\d+([.,]0{1,2})?", text) for text in self._texts):
            return Holds.NUMBERS
        if (values := self.numbers) is None:
            return Holds.NUMBERS
        if len(values) > 2 and (np.diff(values) == 1).all():
            return Holds.ROW_NUMBERS
        given = values[np.isfinite(values)]
        whole = (given == np.floor(given)) & (given >= 0) & (given <= _SMALL)
        return Holds.WHOLE_NUMBERS if whole.all() else Holds.NUMBERS
