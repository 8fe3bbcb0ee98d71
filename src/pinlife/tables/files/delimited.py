"""From the text of a CSV, TSV or column file to a grid."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from pinlife._errors import InputError
from pinlife.tables.cells.grid import Grid, join_rows, split_text
from pinlife.tables.cells.parsing import is_reading

_QUOTED = re.compile(r'"[^"]*"')
_WORDS = re.compile(r"(?:[<>] )?\S+(?: [(\[]\S+[)\]])?")  # "R (mΩ)" and "> 100" are one cell
_GAP = re.compile(r"\s{2,}")


def parse_delimited(text: str, decimal: str | None, source: str) -> Grid:
    """Find the delimiter and cut the text. Rows are numbered as a spreadsheet would show them."""
    text = text.replace("\0", "").rstrip("\x1a")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if not text.endswith("\n"):
        text += "\n"
    if declared := re.match(r'"?sep=([\t -~])"?[,;]*(?=\n)', text, re.IGNORECASE):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        lines = [line for line in text[:200_000].split("\n")[:300] if line.strip()]
        delimiter = _find_delimiter(lines, decimal)
        if delimiter == " ":
            return _text_columns(text, lines)
    cut = delimiter or "\x1f"
    data = text.encode(errors="replace")
    if b'"' not in data or _quotes_can_be_dropped(data, cut):
        return split_text(data.replace(b'"', b""), cut, delimiter)
    return join_rows(_quoted_rows(text, cut, source), delimiter)


def _find_delimiter(lines: list[str], decimal: str | None) -> str:
    bare = [_QUOTED.sub("q", line) for line in lines]
    counts = {mark: sum(mark in line for line in bare) for mark in "\t;|,"}
    single = sum(is_reading(line.strip(' "')) for line in lines)
    spaced = sum(len(line.split()) > 1 and not is_reading(line) for line in lines)
    between_digits = not any(re.search(r"(?<!\d),|,(?!\d)", line) for line in bare)
    if between_digits and (single < len(lines) or decimal):
        counts[","] = 0  # the header has none, so they are part of the numbers
    most = max(counts.values())
    if most and (most >= single or most > 2):
        # Decimal commas are on as many lines as the delimiter, so the comma comes last.
        return next(mark for mark, count in counts.items() if count >= 0.6 * most)
    return " " if spaced > max(single, len(lines) / 2) else ""


def _text_columns(text: str, sample: list[str]) -> Grid:
    widths = Counter(len(_GAP.split(line.strip())) for line in sample)
    words = Counter(len(_WORDS.findall(line)) for line in sample)
    [(width, agreeing)] = widths.most_common(1)
    lines = text.split("\n")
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
