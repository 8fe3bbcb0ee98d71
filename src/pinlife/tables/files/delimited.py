"""From the text of a CSV, TSV or column file to a grid."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pinlife._errors import InputError
from pinlife.tables.cells.grid import Grid, join_rows, refuse_beyond, split_text
from pinlife.tables.cells.parsing import is_reading
from pinlife.tables.files.delimiter import find_delimiter
from pinlife.tables.options import ReadOptions

MAX_LINE = 2_000_000

_PADDING = 64  # delimiters at the end of a line
_QUOTED_WORDS = re.compile(r'"[^"]*"|\S+')
_QUOTED = re.compile(r'"[^"]*"')
_WORDS = re.compile(r"(?:[<>] )?\S+(?: [(\[]\S+[)\]])?")  # "R (mΩ)" and "> 100" are one cell
_GAP = re.compile(r"\s{2,}")


def parse_delimited(text: str, options: ReadOptions, source: str) -> Grid:
    """Find the delimiter and cut the text. Rows are numbered as a spreadsheet would show them."""
    text = text.replace("\0", "").rstrip("\x1a")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if not text.endswith("\n"):
        text += "\n"
    delimiter = options.separator
    if declared := re.match(r'"?sep=([\t -~])"?[,;]*(?=\n)', text, re.IGNORECASE):
        delimiter, text = delimiter or declared[1], text[declared.end() :]
    text = _without_padding(text, delimiter or "\t;,")
    _refuse_long_lines(text)
    lines = _first_lines(text)
    delimiter = delimiter or find_delimiter(lines, options.decimal)
    if delimiter == " " and lines and not (declared and not options.separator):
        return _with_row_names(_text_columns(text, lines), lines)
    cut = delimiter or "\x1f"
    if not cut.isascii():
        text, cut = text.replace(cut, "\x1f"), "\x1f"
    data = text.encode(errors="replace")
    if b'"' not in data or _quotes_can_be_dropped(data, cut):
        return _with_row_names(split_text(data.replace(b'"', b""), cut, delimiter), lines)
    return _with_row_names(join_rows(_quoted_rows(text, cut, source), delimiter), lines)


def _without_padding(text: str, marks: str) -> str:
    """Without the long runs of delimiters that a spreadsheet writes up to its last used column."""
    for mark in marks:
        if mark * _PADDING + "\n" in text:
            text = "\n".join(
                line.rstrip(mark) + mark if line.endswith(mark * _PADDING) else line
                for line in text.split("\n")
            )
    return text


def _refuse_long_lines(text: str) -> None:
    start = 0
    while start < len(text):
        end = text.rfind("\n", start, start + MAX_LINE + 1)
        if end < 0:
            refuse_beyond(MAX_LINE + 1, MAX_LINE, "characters in one line")
        start = end + 1


def _first_lines(text: str) -> list[str]:
    lines = text[: 2 * MAX_LINE].split("\n", 300)[:300]
    return [line[:2000] for line in lines if line.strip()]


def _with_row_names(grid: Grid, lines: list[str]) -> Grid:
    """R's write.table starts each row with its name, and gives those names no header.

    A cell too many may as well be a column whose header was forgotten, or what follows a decimal
    comma. So the rows' names must be numbers in quotes, as only R writes them; or, without
    quotes, count the rows beside a second column of names that the first header fits as well.
    """
    widths = np.diff(grid.firsts)
    if len(lines) < 3 or len(widths) < 3 or widths[1] != widths[0] + 1:
        return grid
    rows = np.flatnonzero(grid.filled())[1:]
    if len(rows) < 2 or (widths[rows] != widths[1]).any() or any(map(is_reading, grid.row(0))):
        return grid
    names, second, last = (grid.cells(rows, [column]) for column in (0, 1, int(widths[0])))
    if (last == b"").any() or len(np.unique(names)) < len(names):
        return grid
    quoted = all(line.startswith('"') for line in lines) and bool(np.char.isdigit(names).all())
    quoted = quoted and any(len(_QUOTED.findall(line)) < widths[1] for line in lines[1:])
    counted = (names == np.arange(1, len(rows) + 1).astype(np.bytes_)).all()
    named = not is_reading(second[0].decode(errors="replace"))
    numeric = is_reading(last[0].decode(errors="replace"))
    split_number = grid.form == "," and np.char.isdigit(last).all()
    if not (quoted or (counted and named and numeric and not split_number)):
        return grid
    firsts = grid.firsts + 1
    firsts[0] = 0
    note = "The header is one cell short, as R writes it: column 1 holds the rows' names."
    starts, ends = (np.insert(edges, 0, 0) for edges in (grid.starts, grid.ends))
    return replace(grid, starts=starts, ends=ends, firsts=firsts, notes=(note,))


def _text_columns(text: str, sample: list[str]) -> Grid:
    widths = Counter(len(_GAP.split(line.strip())) for line in sample)
    words = Counter(len(_WORDS.findall(line)) for line in sample)
    [(width, agreeing)] = widths.most_common(1)
    lines = text.split("\n")
    if sum(line.startswith('"') for line in sample) > len(sample) / 2:
        cut = (_QUOTED_WORDS.findall(line) for line in lines)
        return join_rows(([cell.strip('"') for cell in row] for row in cut), " ")
    if width > 1 and agreeing >= max(words.values()):
        return join_rows((_GAP.split(line.strip()) for line in lines), " ")
    return join_rows((_WORDS.findall(line) for line in lines), " ")


def _quotes_can_be_dropped(data: bytes, delimiter: str) -> bool:
    """Whether each pair of quotes wraps one whole cell, with no delimiter or line end inside."""
    letters = np.frombuffer(data, np.uint8)
    cuts = (letters == ord(delimiter)) | (letters == ord("\n"))
    quotes = letters == ord('"')
    places = np.flatnonzero(quotes)
    inside = np.logical_xor.accumulate(quotes)
    return bool(
        not (inside & cuts).any() and cuts[places[::2] - 1].all() and cuts[places[1::2] + 1].all()
    )


def _quoted_rows(text: str, delimiter: str, source: str) -> Iterator[list[str]]:
    number = 0
    try:
        for row in csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True):
            # A stray quote swallows the rows after it, which would then be lost.
            if any(_holds_rows(cell, delimiter, len(row)) for cell in row if "\n" in cell):
                raise csv.Error
            number += 1
            yield row
    except csv.Error:
        raise InputError(
            f"{source}, row {number + 1}: a quotation mark is not closed. Close or remove it."
        ) from None


def _holds_rows(cell: str, delimiter: str, width: int) -> bool:
    least = max(1, width - 2)
    return any(
        is_reading(line) or (line.count(delimiter) >= least and re.search(r"\d", line))
        for line in cell.split("\n")[1:]
    )
