"""The rows under a header that are not data: summaries, the header again, and remarks."""

import re
from collections.abc import Sequence

import numpy as np

from pinlife._types import Codes, Flags
from pinlife.tables.cells.grid import Cells, Grid
from pinlife.tables.cells.labels import Labels, distinct
from pinlife.tables.cells.parsing import is_reading
from pinlife.tables.structure.headers import Heading, is_summary, parse_heading, words_of
from pinlife.tables.structure.summary_rows import SUMMARY

_FOOTER_ROWS = 12  # rows
_SIGNATURE = re.compile(
    r"operator|(test )?date|datum|prüfer|technician|engineer|signature|signed|notes?|remarks?"
    r"|comments?|result|verdict|equipment|instrument|\w+ed by"
)


def find_non_data_rows(
    grid: Grid,
    body: Codes,
    headings: Sequence[Heading],
    keys: Sequence[Heading],
    assigned: Sequence[Heading],
) -> dict[str, Flags]:
    """The rows of `body` to set aside, by reason, as far as their words show.

    `keys` are the columns that name the thing measured, and `assigned` all that have a role.
    """
    summary = np.zeros(len(body), bool)
    repeated, unnamed = summary.copy(), ~summary
    for heading in dict.fromkeys([*keys, headings[0]]):
        if heading.index in grid.arrays:  # a number is neither a summary's name nor a header
            if heading in keys:
                unnamed &= np.isnan(grid.arrays[heading.index][body - 1])
            continue
        cells = grid.short_cells(body, heading.index, len(heading.text.encode()))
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
    if len(headings) == 1:  # a summary's figure is then in the row under its name
        summary[1:] |= summary[:-1] & (np.diff(body) == 1)
    _mark_footnotes(grid, body, len(headings), summary, remarks)
    return {SUMMARY: summary, "the header again": repeated, "remarks": remarks}


def _mark_footnotes(grid: Grid, body: Codes, width: int, summary: Flags, remarks: Flags) -> None:
    for last in range(len(body) - 1, 0, -1):
        if not (summary[last] or remarks[last]):
            if not _is_footnote(grid.row(body[last]), width):
                break
            remarks[last] = True


def find_block_titles(
    grid: Grid, body: Codes, found: dict[str, Flags], titles: Sequence[str]
) -> tuple[Flags, Labels] | None:
    """For stacked tables, which rows are titles, and the title that each row falls under.

    None unless each repetition of the header has a row with a single cell above it.
    """
    rows = np.flatnonzero(found["the header again"]) - 1
    if not titles or not rows.size or rows[0] < 1:
        return None
    cells = [[cell for cell in grid.row(index) if cell] for index in body[rows]]
    if any(len(row) != 1 for row in cells):
        return None
    is_title = np.zeros(len(body), bool)
    is_title[rows] = True
    return is_title, Labels(np.cumsum(is_title), (titles[-1], *(row[0] for row in cells)))


def _summaries(cells: Cells) -> Codes:
    letters = cells.view(np.uint8).reshape(len(cells), cells.itemsize)
    numbered = np.zeros(len(cells), bool)
    for place in letters.T[:16]:  # only to save time, so the start is enough
        numbered |= place - np.uint8(ord("0")) < 10
    numbered[-_FOOTER_ROWS:] = False  # as in "Mean + 3 sigma"
    rows = np.flatnonzero(~numbered | (letters[:, 0] == 0x1B))  # colour codes have digits
    codes, texts = distinct(cells[rows])
    names = {text for text in texts if is_summary(text)}
    if names == {"SD"}:  # without a mean beside it, this is a contact's name
        names = set()
    found: Codes = rows[np.array([text in names for text in texts], bool)[codes]]
    return found


def _comments(grid: Grid, body: Codes) -> Flags:
    first = np.frombuffer(grid.text, np.uint8)[grid.starts[grid.firsts[body]]]
    comments: Flags = (first == ord("#")) | (first == ord("`"))
    for index in np.flatnonzero(comments):
        cells = grid.row(body[index])
        worded = re.match(r"# \D|```", " ".join(cells))
        comments[index] = bool(worded) and not any(map(is_reading, cells))
    return comments


def _is_footnote(row: list[str], width: int) -> bool:
    """Whether a row at the end is prose or a signature, and not a row of data cut short."""
    cells = [cell for cell in row if cell]
    if not cells or any(map(is_reading, cells)):
        return not cells
    if len(cells) > 1:
        return cells[0].endswith(":") or bool(_SIGNATURE.fullmatch(words_of(cells[0])))
    if width == 1:  # it stands where a value does, so "C7: 5.2" must not pass
        return bool(re.fullmatch(r"\D+: \D+", cells[0]))
    return bool(re.match(r"[^\W\d][^:]*:(\s|$)|\*|\D+ \D+ \D", cells[0]))
