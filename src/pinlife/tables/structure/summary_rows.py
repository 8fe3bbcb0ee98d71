"""Rows with a name unlike the others, judged by their numbers: summaries, climate, counts."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pinlife._errors import InputError
from pinlife._types import Codes, Flags, Floats
from pinlife._units import dimension
from pinlife.tables.cells.arithmetic import resolution, statistics
from pinlife.tables.cells.dates import DATE
from pinlife.tables.cells.grid import Grid
from pinlife.tables.cells.labels import distinct
from pinlife.tables.cells.numbers import with_meter_codes
from pinlife.tables.cells.parsing import is_missing, is_reading, parse_cell, says_open
from pinlife.tables.structure.headers import Heading, parse_heading, phrases, words_of

SUMMARY, CONDITIONS, OPENS = "summary figures", "conditions of the test", "a count of opens"

# Parsing every cell in Python is slow. Beyond this, a summary is known by its name alone.
_MOST_CELLS = 60_000
_CLIMATE = re.compile(r"\b(temp\w*|humid\w*|rh|r h|\w*feuchte?\w*|raum\w*)\b|[温溫湿濕]度|°|%")
_FAILURES = re.compile(r"\b(opens?|fail(s|ed|ures?)?|ausfälle|unterbrechung\w*)\b|开路|開路|失效")
_LEVEL = re.compile(r"(max|min|average|avg|ave|mean|median|worst|total|sum|range)(imum)?")
# These are also names of contacts, so they count only below another summary.
_SHORT = phrases("n, s, σ, mw, cv, cp, ucl, lcl, x bar, xbar, 3 sigma, 3σ, 3s, anzahl")
_FOOTER_ROWS = 20


def stem(name: str) -> str:
    """What the names of a series share: "C1" and "C12" give "c#", and "A" gives "#"."""
    return re.sub(r"\d+|\b[a-z]{1,2}\b", "#", name.casefold())


def row_numbers(cells: Sequence[str], decimal: str) -> Floats:
    """Each cell's number: infinite for an open circuit, and NaN where there is none."""
    other = "." if decimal == "," else ","
    parsed = [parse_cell(cell, decimal) or parse_cell(cell, other) for cell in cells]
    values = np.array([cell.lower if cell else np.nan for cell in parsed], float)
    is_open = with_meter_codes(values, values.copy()).open
    return np.where(is_open, np.inf, values)


def decimal_of(grid: Grid) -> str:
    """The likelier decimal mark, for a first look at the rows."""
    return "," if grid.form != "," and re.search(rb"\d,\d", grid.text[:100_000]) else "."


def is_condition(name: str, numbers: Floats, data: Floats) -> bool:
    """Whether a row holds the room's climate or an instrument's number, and no readings."""
    given = numbers[np.isfinite(numbers)]
    first = data[:, np.isfinite(numbers).argmax()]
    first = first[np.isfinite(first)]
    if not len(given) or not len(first):
        return names_climate(name)
    coarser = resolution(first) < resolution(given)
    if names_climate(name):
        # A stage may be named "Humidity" too. Its readings are near those of the other stages.
        ranges = statistics(data)
        close = (numbers > 0.85 * ranges["min"]) & (numbers < 1.5 * ranges["max"])
        near = resolution(given) == resolution(first) < 1 and close.sum() >= 0.6 * len(given)
        among = near or (first.min() <= given[0] <= first.max() and not coarser)
        room = np.ptp(given) <= 7 and 15 <= given.min() <= 35
        return not among or bool(room and not (near and resolution(given) < 0.1))
    steady = len(given) > 1 and given.min() >= 15 and np.ptp(given) <= 0.4 * given.max()
    return bool(coarser and resolution(given) == 1 and steady)


def names_climate(name: str) -> bool:
    unit = parse_heading(0, name).unit
    current = unit is not None and dimension(unit) == "current"
    return current or bool(_CLIMATE.search(f"{words_of(name)} {name}"))


def counts_failures(name: str, numbers: Floats) -> bool:
    """Whether a row counts the open or failed contacts of each column."""
    given = numbers[np.isfinite(numbers)]
    named = says_open(name) or bool(_FAILURES.search(words_of(name)))
    return named and len(given) > 0 and resolution(given) == 1 and bool(given.min() >= 0)


def check_opens(place: str, name: str, counts: Floats, data: Floats) -> None:
    """Refuse a count of open circuits that the readings do not bear out."""
    found = np.isinf(data).sum(axis=0)
    opens = says_open(name.rstrip("sS")) or not re.search("fail|ausf|失效", name, re.I)
    if opens and np.nansum(counts) > found.sum() and (counts > found).any():
        raise InputError(
            f"{place} counts {np.nansum(counts):g} under {name!r}, but the readings show "
            f"{found.sum()} open circuits. Write OPEN in place of each such reading."
        )


@dataclass
class OddRows:
    """Judges the rows of `body` that are named unlike most. `found` has flags for each reason."""

    source: str
    grid: Grid
    body: Codes
    found: dict[str, Flags]
    numbered: bool = True  # whether the data have names such as C1, which a word stands out from

    def judge(self, headings: Sequence[Heading], keys: Sequence[Heading], strict: bool) -> None:
        """Add to `found`. With `strict`, a summary that its numbers belie is refused."""
        for reason in (CONDITIONS, OPENS):
            self.found[reason] = np.zeros(len(self.body), bool)
        # In a long table, only the foot is looked at, and its figures cannot be checked.
        self.whole = len(self.body) * len(headings) <= _MOST_CELLS
        self.first = 0 if self.whole else max(len(self.body) - 200, 0)
        keys = keys or headings[:1]
        columns = [heading.index for heading in headings if heading not in keys]
        if not len(self.body) or not columns or self.grid.arrays or len(columns) > 1000:
            return
        rows = self.body[self.first :]
        self.names, odd = self._names(rows, keys)
        aside = np.logical_or.reduce(list(self.found.values()))[self.first :]
        named = self.found[SUMMARY][self.first :].copy()
        if not (odd & ~aside).any() and not (strict and named.any()):
            return
        codes, texts = distinct(self.grid.cells(rows, columns))
        self.numbers = row_numbers(texts, decimal_of(self.grid))[codes].reshape(len(rows), -1)
        self.data, self.usual = ~aside, ~aside & ~odd
        if not self.usual.any():
            return
        footer = False
        for index in np.flatnonzero((odd & ~aside) | named).tolist():
            below = footer and not self.usual[index:].any()
            if named[index]:
                if strict and self.whole:
                    self._check_named(index)
                footer = True
            elif why := self._reason(index, below and len(rows) - index <= _FOOTER_ROWS):
                self.found[why][self.first + index], self.data[index] = True, False
                footer = footer or why == SUMMARY

    def _names(self, rows: Codes, keys: Sequence[Heading]) -> tuple[list[str], Flags]:
        """Each row's name, and whether it is unlike the others of its column."""
        names, odd = [""] * len(rows), np.zeros(len(rows), bool)
        for key in keys:
            codes, texts = distinct(self.grid.cells(rows, [key.index]))
            stems = [stem(text) for text in texts]
            series = Counter(stems)
            plain = [
                not re.search(r"[^\W\d]", one)
                or bool(re.fullmatch(r"[+-]?inf|[\d.,]+ ?\w{1,3}|n/?a", text, re.I))
                for one, text in zip(stems, texts, strict=True)
            ]
            common = [p or series[s] > 1 for s, p in zip(stems, plain, strict=True)]
            unlike = ~np.array(common)[codes]
            if not any(flag and text for flag, text in zip(common, texts, strict=True)):
                unlike[: max(3, len(rows) - _FOOTER_ROWS)] = False  # every name is a word
                self.numbered = False
                unlike &= (np.bincount(codes) == 1)[codes]
            elif len(keys) > 1:  # "Mean 1" and "Mean 2" form a series, but have no position
                others = self.grid.cells(rows, [other.index for other in keys if other != key])
                alone = (others == b"").reshape(len(rows), -1).all(axis=1)
                unlike |= alone & ~np.array(plain)[codes] & (key == keys[0])
            short = np.array([words_of(text) in _SHORT for text in texts])
            unlike |= short[codes] & (np.cumsum(self.found[SUMMARY][self.first :]) > 0)
            for index in np.flatnonzero(unlike | self.found[SUMMARY][self.first :]).tolist():
                if unlike[index] or not names[index]:
                    names[index] = texts[codes[index]]
            odd |= unlike
        # Below the last named row of data and a summary, a row without a name is no data either.
        blank = (self.grid.cells(rows, [key.index for key in keys]) == b"").reshape(len(rows), -1)
        summary, unnamed = self.found[SUMMARY][self.first :], blank.all(axis=1)
        last = np.flatnonzero(~(unnamed | odd | summary)).max(initial=0)
        odd[last:] |= unnamed[last:] & (np.cumsum(summary[last:]) > 0)
        return names, odd

    def _reason(self, index: int, in_footer: bool) -> str | None:
        """Why the row is not data, if it is not."""
        name, numbers, data = self.names[index], self.numbers[index], self.numbers[self.usual]
        given = numbers[np.isfinite(numbers)]
        if np.isinf(numbers).any():
            return None
        if not len(given):
            cells = self.grid.row(self.body[self.first + index])[1:]
            worded = [cell for cell in cells if not is_missing(cell) and not is_reading(cell)]
            if len(worded) > 1 and all(map(DATE.match, worded)):
                return CONDITIONS
            return "remarks" if in_footer and worded else None
        if counts_failures(name, numbers):
            check_opens(self._at(index), name, numbers, data)
            return OPENS
        if self.whole and self._is_summary(index, in_footer):
            return SUMMARY
        if is_condition(name, numbers, data):
            if in_footer or names_climate(name):
                return CONDITIONS
            raise InputError(
                f"{self._at(index)} has whole numbers under the name {name!r}, and may be the "
                "room's climate or may be data. Remove it, or give it a name like the others."
            )
        if not in_footer:
            return None
        if words_of(name) in _SHORT or not given.any():
            return SUMMARY
        numbered = re.search(r"\b(id|no|nr)\b|#", name, re.IGNORECASE)
        if (
            resolution(given) == 1
            and (not name or np.ptp(given) == 0 or numbered)
            and given.min() > len(data)
        ):
            return CONDITIONS  # such as an instrument's number, and too many for a count
        raise InputError(
            f"{self._at(index)} stands among the summary rows, and may be one or may be data. "
            "Remove it, or move it above them."
        )

    def _is_summary(self, index: int, in_footer: bool) -> bool:
        """Whether the row agrees with being a summary, and so do the others of its name."""
        own = stem(self.names[index])
        alike = [i for i, name in enumerate(self.names) if name and stem(name) == own] or [index]
        figures = int(np.isfinite(self.numbers[alike]).sum())
        # A lone number may equal a largest or middle value by chance.
        sure = in_footer or figures > 1 or (self.numbered and not self.usual[index:].any())
        return sure and all(self._agrees(i, in_footer or figures > 2) for i in alike[:50])

    def _agrees(self, index: int, pairs: bool = True) -> bool:
        """Whether the row's numbers are one statistic of the rows beside it, or of all rows."""
        numbers = self.numbers[index]
        given = np.isfinite(numbers)
        data = self.data.copy()
        data[index] = False
        if not given.any():
            return True
        slack = np.array([resolution(numbers[[i]]) for i in range(len(numbers))])
        step = resolution(self.numbers[self.usual].ravel())
        slack = np.minimum(slack, max(10 * step, resolution(numbers)) if step < 0.1 else step)
        for rows in self._blocks(index, data):
            block = self.numbers[rows]
            if len(block) < (2 if pairs else 3):
                continue
            for part in (block, block - block[:, :1]) if np.isfinite(block).all() else (block,):
                for name, expected in statistics(part).items():
                    exact = name in ("max", "min", "count", "median")
                    if (np.abs(numbers - expected) <= slack * (0.501 if exact else 0.75))[
                        given
                    ].all():
                        return True
        return False

    def _blocks(self, index: int, data: Flags) -> list[Codes]:
        """The rows that a summary here could cover: those just above or below it, or all."""
        blocks = [np.flatnonzero(data), np.flatnonzero(self.usual)]
        for rows in (data, self.usual):
            starts = np.flatnonzero(np.diff(np.r_[0, rows.astype(int)]) == 1)
            ends = np.flatnonzero(np.diff(np.r_[rows.astype(int), 0]) == -1) + 1
            after = int(np.searchsorted(starts, index))
            blocks += [
                np.arange(starts[i], ends[i]) for i in (after - 1, after) if 0 <= i < len(ends)
            ]
        return blocks

    def _check_named(self, index: int) -> None:
        """Refuse a row such as "Max" that has a value above every reading, yet is no sum."""
        numbers, name = self.numbers[index], self.names[index]
        most = statistics(self.numbers[self.data])["max"]
        opened = np.isinf(self.numbers[self.data]).any(axis=0)
        beyond = (numbers > most + np.maximum(resolution(numbers), 0.02 * np.abs(most))) & ~opened
        if _LEVEL.fullmatch(words_of(name)) and beyond.any() and not self._agrees(index):
            total = np.nansum(self.numbers[self.data]), np.isfinite(self.numbers[self.data]).sum()
            if not np.isclose(np.nanmax(numbers), [*total, np.nanmax(most)], rtol=0.01).any():
                raise InputError(
                    f"{self._at(index)} is named {name!r}, but its {numbers[beyond][0]:g} is above "
                    "every reading in that column. If it is data, give it a name like the "
                    "others. If readings are missing, add them; if it is out of date, remove it."
                )

    def _at(self, index: int) -> str:
        return f"{self.source}, row {self.grid.numbers[self.body[self.first + index]]}"
