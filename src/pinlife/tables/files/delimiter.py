"""Which mark parts the cells of a text file."""

import re
from statistics import median_low

from pinlife.tables.cells.parsing import is_reading

_QUOTED = re.compile(r'"[^"]*"')
_PLAIN_COMMA = re.compile(r"(?<!\d),|,(?!\d)")  # cannot be part of a number


def find_delimiter(lines: list[str], decimal: str | None) -> str:
    """From a file's first lines: a mark, " " for text columns, or "" for a single column."""
    bare = [_QUOTED.sub(_placeholder, line) for line in lines]
    counts = {mark: sum(mark in line for line in bare) for mark in "\t;|,"}
    single = sum(is_reading(line.strip(' "')) for line in lines)
    spaced = sum(len(line.split()) > 1 and not is_reading(line) for line in lines)
    unquoted = [_QUOTED.sub("q", line) for line in lines]
    headless = not (single or spaced) and counts[","] == len(lines) == sum(counts.values())
    in_numbers = not (headless or any(map(_PLAIN_COMMA.search, unquoted)))
    if in_numbers and (single < len(lines) or decimal):
        counts[","] = 0  # the header has none, so they are part of the numbers
    most = max(counts.values())
    if not most or (most < single and most <= 2):
        return " " if spaced > max(single, len(lines) / 2) else ""
    # Decimal commas are on as many lines as the delimiter, so the comma comes last.
    marks = [mark for mark, count in counts.items() if count >= 0.6 * most]
    if len(marks) == 1:
        return marks[0]
    fits = {mark: _fit(bare[:60], mark) for mark in marks}
    data = [line for line in unquoted[:60] if any(map(is_reading, line.split(marks[0])))]
    if fits[marks[0]][0] and sum(bool(_PLAIN_COMMA.search(line)) for line in data) < len(data):
        fits.pop(",", None)
    return max(fits, key=fits.__getitem__)


def _placeholder(quoted: re.Match[str]) -> str:
    return "0" if is_reading(quoted[0][1:-1]) else "q"


def _fit(lines: list[str], mark: str) -> tuple[bool, bool]:
    """Whether the mark cuts numbers out of most lines, and cuts a header as it cuts those."""
    rows = [line.split(mark)[:50] for line in lines if mark in line]
    numeric = [any(map(is_reading, row)) for row in rows]
    if 2 * sum(numeric) < len(rows) or not rows:
        return False, False
    width = median_low(len(row) for row, is_data in zip(rows, numeric, strict=True) if is_data)
    return True, any(len(row) >= width - 1 for row in rows[: numeric.index(True)])
