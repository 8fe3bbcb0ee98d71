"""The rows under a header that are not data: summaries, the header again, and remarks."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from pinlife.tables.cells import is_reading
from pinlife.tables.grid import Cells, Grid, Indices
from pinlife.tables.headers import Heading, is_summary, parse_heading
from pinlife.tables.labels import distinct

Mask = NDArray[np.bool_]


def find_other_rows(
    grid: Grid,
    body: Indices,
    headings: Sequence[Heading],
    keys: Sequence[Heading],
    assigned: Sequence[Heading],
) -> dict[str, Mask]:
    """The rows of `body` to set aside, by reason.

    `keys` are the columns that name the thing measured, and `assigned` all that have a role.
    """
    summary = np.zeros(len(body), bool)
    repeated, unnamed = summary.copy(), ~summary
    for heading in dict.fromkeys([*keys, headings[0]]):
        if heading.index in grid.arrays:  # a number is neither a summary's name nor a header
            if heading in keys:
                unnamed &= np.isnan(grid.arrays[heading.index][body - 1])
            continue
        cells = grid.cells(body, [heading.index])
        if heading in keys:
            unnamed &= cells == b""
        found = _summaries(cells)
        summary[found if heading in keys else found[unnamed[found]]] = True
        if heading.text:
            repeated |= cells == heading.text.encode()
    header = [heading.words for heading in headings if heading.text]
    for index in np.flatnonzero(repeated):
        row = grid.row(body[index])
        repeated[index] = [parse_heading(0, cell).words for cell in row if cell] == header
    remarks = _comments(grid, body)
    for index in np.flatnonzero(unnamed) if keys else ():
        row = grid.row(body[index])
        if not any(row[heading.index] for heading in assigned if heading.index < len(row)):
            remarks[index] = not any(map(is_reading, row))
    for last in range(len(body) - 1, 0, -1):
        if not (summary[last] or remarks[last]):
            if not _is_footnote(grid.row(body[last]), len(headings)):
                break
            remarks[last] = True
    return {"summary figures": summary, "the header again": repeated, "remarks": remarks}


def _summaries(cells: Cells) -> Indices:
    letters = cells.view(np.uint8).reshape(len(cells), cells.itemsize)
    numbered = np.zeros(len(cells), bool)
    for place in letters.T:
        numbered |= place - np.uint8(ord("0")) < 10
    rows = np.flatnonzero(~numbered | (letters[:, 0] == 0x1B))  # colour codes have digits
    codes, texts = distinct(cells[rows])
    names = {text for text in texts if is_summary(text)}
    if names == {"SD"}:  # without a mean beside it, this is a contact's name
        names = set()
    found: Indices = rows[np.array([text in names for text in texts], bool)[codes]]
    return found


def _comments(grid: Grid, body: Indices) -> Mask:
    first = np.frombuffer(grid.text, np.uint8)[grid.starts[grid.firsts[body]]]
    comments: Mask = (first == ord("#")) | (first == ord("`"))
    for index in np.flatnonzero(comments):
        cells = grid.row(body[index])
        worded = re.match(r"# \D|```", " ".join(cells))
        comments[index] = bool(worded) and not any(map(is_reading, cells))
    return comments


def _is_footnote(row: list[str], width: int) -> bool:
    """Whether a row at the foot is prose or a signature, and not a row of data cut short."""
    cells = [cell for cell in row if cell]
    if not cells or any(map(is_reading, cells)):
        return not cells
    if len(cells) > 1:
        return cells[0].endswith(":")
    if width == 1:  # it stands where a value does, so "C7: 5.2" must not pass
        return bool(re.fullmatch(r"\D+: \D+", cells[0]))
    return bool(re.match(r"[^\W\d][^:]*:(\s|$)|\*|\D+ \D+ \D", cells[0]))
