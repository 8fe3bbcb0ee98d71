"""The rows that head a table: which they are, and the columns' headings that they give."""

import re
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from pinlife._errors import InputError
from pinlife._units import dimension, find_unit
from pinlife.tables.cells.arithmetic import resolution
from pinlife.tables.cells.parsing import is_missing, is_reading, says_open
from pinlife.tables.structure.headers import (
    Heading,
    Role,
    is_summary,
    matches_name,
    parse_heading,
    role_match,
)
from pinlife.tables.structure.roles import TIME
from pinlife.tables.structure.summary_rows import (
    check_opens,
    counts_failures,
    is_condition,
    row_numbers,
    stem,
)

Rows = Sequence[Sequence[str]]


def find_header(
    rows: Rows, roles: Sequence[Role], chosen: Mapping[str, str]
) -> tuple[int | None, int]:
    """Which of the first rows is the header (None: there is none), and how many roles it names."""
    numeric = [any(map(is_reading, row)) for row in rows]
    widths = [sum(map(bool, row)) for row in rows]
    usual = sorted(widths)[len(widths) // 2]
    best, best_rank = None, (0, False, 0)
    for index, row in enumerate(rows):
        if widths[index] < min(usual, 2) or sum(numeric[:index]) > 30:
            continue
        # Export details such as "Sample,A7" name a role too, but are narrow.
        wide = 2 * widths[index] > usual or _is_two_row_header(rows[index : index + 2], roles)
        named = _roles_named(row, roles, chosen) if wide else 0
        rank = (named, named > 0 and not _holds_data(row), widths[index])
        if named and (rank > best_rank or (rank == best_rank and not any(numeric[best:index]))):
            best, best_rank = index, rank
    if best is not None and not _like_the_next(rows, best, named=True):
        return best, best_rank[0]
    first = next((i for i, is_data in enumerate(numeric) if is_data and 2 * widths[i] > usual), 0)
    if usual > 1 and (not first or 2 * widths[first - 1] < usual):
        labelled = not is_reading(rows[first][0])  # a matrix whose header is numbers
        return (first if labelled and not _like_the_next(rows, first) else None), 0
    if usual > 1 and _like_the_next(rows, first - 1):  # its readings are missing
        return None, 0
    while first and re.match(r"[<>+-]?\d\S*$|n/?a$", rows[first - 1][0], re.I) and usual == 1:
        first -= 1  # a mistyped or missing first value is not a header
    return (first - 1 if first else None), 0


def _like_the_next(rows: Rows, index: int, named: bool = False) -> bool:
    """Whether a row that might be the header is data, like the row below it."""
    row, below = rows[index], rows[min(index + 1, len(rows) - 1)]
    numeric = [is_reading(cell) for cell in row]
    if index + 1 == len(rows) or not row[0] or len(row) < 2:
        return False
    words = [
        (a, b) for a, b in zip(row, below, strict=False) if not (is_reading(a) or is_missing(a))
    ]
    series = all(stem(a) == stem(b) for a, b in words)
    if series and len(words) < len(row) and (not named or any(numeric)):
        # A header such as "t,0,24" is followed by rows named "A" and "B".
        return len(row[0]) > 2 or not row[0].isalpha() or not _counts_up(row[1:])
    same_kinds = numeric == [is_reading(cell) for cell in below]
    return not named and same_kinds and any(numeric) and not _counts_up(row[1:])


def _counts_up(cells: Sequence[str]) -> bool:
    """Whether the cells could head pins, times or stress levels."""
    bare = [cell for cell in cells if cell[-1:].isdigit() and is_reading(cell)]
    numbers = row_numbers(bare, ".").tolist()
    if not bare:
        return not any(map(says_open, cells))
    in_order = len(bare) > 1 and numbers in (sorted(set(numbers)), sorted(set(numbers))[::-1])
    return in_order and (numbers[0] == 0 or all(map(str.isdecimal, bare)))


def data_above(
    rows: Rows, header: int, start: int, decimal: str, at: Callable[[int], str]
) -> int | None:
    """A row above the header that looks like the data, which begin at `start`."""
    body = rows[start:] or rows[-1:]
    pattern = [is_reading(cell) for cell in body[0]]
    named = int(any(pattern[1:]))  # the first cell is then a name, which may be a number or not
    alike = [i for i in range(header) if list(map(is_reading, rows[i][named:])) == pattern[named:]]
    if not any(pattern) or not alike:
        return None
    data = np.array([row_numbers(_padded(row, len(pattern)), decimal) for row in body])
    stems = {stem(row[0]) for row in body}
    details = []
    for index in alike:
        name, numbers = rows[index][0], row_numbers(rows[index], decimal)
        if len(pattern) == 1 or (name and stem(name) in stems and re.search(r"\d|^.$", name)):
            return index
        given = numbers[np.isfinite(numbers)]
        if counts_failures(name, numbers):
            check_opens(at(index), name, numbers, data)
        # Whole numbers over finer readings are settings, such as hours or cycles.
        elif name and not (
            is_summary(name)
            or is_condition(name, numbers, data)
            or resolution(data.ravel()) < resolution(given) == 1
        ):
            details.append(index)
    # A name and one number is the usual form of a detail, such as "Fixture,2.5".
    return details[0] if len(details) >= (8 if sum(pattern[named:]) == 1 else 1) else None


def _holds_data(row: Sequence[str]) -> bool:
    """Whether a row has numbers other than the rising whole ones that head pins or times."""
    bare = [cell for cell in row if cell[-1:].isdigit() and is_reading(cell)]
    whole = [float(cell) for cell in bare if cell.isdecimal()]
    return bool(bare) and not (1 < len(bare) == len(whole) and whole == sorted(set(whole)))


def _roles_named(row: Sequence[str], roles: Sequence[Role], chosen: Mapping[str, str]) -> int:
    texts = [(i, text) for i, text in enumerate(row[:200]) if text and not is_reading(text)]
    headings = [parse_heading(index, text) for index, text in texts]
    named = sum(any(role_match(heading, role) > 1 for heading in headings) for role in roles)
    by_name = [name for name in chosen.values() if not re.fullmatch(r"column \d+", name, re.I)]
    return named + sum(any(matches_name(h, name) for h in headings) for name in by_name)


def _is_two_row_header(pair: Rows, roles: Sequence[Role]) -> bool:
    """Whether two rows are one header: its first cell is merged down, and another across."""
    if len(pair) < 2 or pair[1][0] or sum(map(bool, pair[0])) < 2:
        return False
    upper, lower = pair
    spanned = any(cell and not any(upper[i : i + 1]) for i, cell in enumerate(lower))
    alone = [parse_heading(i, text) for i, text in enumerate(upper) if not any(lower[i : i + 1])]
    names = any(role_match(h, role) for h in alone for role in roles if role.identifies)
    return spanned and names and not any(map(is_reading, upper))


def read_headings(
    rows: Rows, header: int, roles: Sequence[Role], at: Callable[[int], str]
) -> tuple[list[Heading], int, int]:
    """The headings, the header's first row, and the first row after it. `at` names a row."""
    if header and _is_two_row_header(rows[header - 1 : header + 1], roles):
        header -= 1
    width = max(map(len, rows[header:]))
    texts, above, end = _padded(rows[header], width), [""] * width, header + 1
    timed = role_match(parse_heading(0, texts[0]), TIME) > 1
    if _is_two_row_header(rows[header : header + 2], roles) and not _is_units_row(rows[end], width):
        spans = _fill_right(texts, width)
        for index, cell in enumerate(rows[end]):
            if cell:
                texts[index], above[index] = _join_header_cells(spans[index], cell, roles)
        end += 1
    elif header and (sum(map(bool, rows[header - 1])) > 1 or not rows[header - 1][0]):
        above = _fill_right(rows[header - 1], width)
    if end < len(rows) and _is_units_row(rows[end], width, timed):
        for index, cell in enumerate(rows[end]):
            if unit := find_unit(cell.strip("()[] ")):
                _check_agreement(parse_heading(index, texts[index]), unit, at(end))
                texts[index] += f" ({unit})" * (parse_heading(index, texts[index]).unit != unit)
        end += 1
    return [parse_heading(i, text, above[i]) for i, text in enumerate(texts)], header, end


def _check_agreement(heading: Heading, unit: str, where: str) -> None:
    if heading.unit and heading.unit != unit and dimension(heading.unit) == dimension(unit):
        raise InputError(
            f"{where} gives {unit} as the unit of column {heading}, but the header gives "
            f"{heading.unit}. Correct one of them."
        )


def _join_header_cells(span: str, cell: str, roles: Sequence[Role]) -> tuple[str, str]:
    """A header's text and what is above it. A 3 under "Pin" is "Pin 3"."""
    heading = parse_heading(0, span)
    counts = any(role_match(heading, role) for role in roles if role.identifies)
    if counts and re.fullmatch(r"[A-Za-z]{0,2}\d*", cell):
        return f"{heading.name} {cell}", span if heading.unit else ""
    if find_unit(cell.strip("()[] ")) and len(cell) > 1:
        return f"{span} ({cell.strip('()[] ')})", ""
    return cell, span


def _padded(row: Sequence[str], width: int) -> list[str]:
    return [*row[:width], *[""] * (width - len(row))]


def _fill_right(row: Sequence[str], width: int) -> list[str]:
    """The row with merged cells undone: an empty cell takes the text to its left."""
    cells = _padded(row, width)
    for index in range(1, width):
        cells[index] = cells[index] or cells[index - 1]
    return cells


def _is_units_row(row: Sequence[str], width: int, timed: bool = False) -> bool:
    """Whether a row holds only units and dashes. In a one-column table, a dash is a value.

    `timed` says that the first column holds times, so that a lone "h" there is its unit.
    """
    cells = [cell.strip("()[] ") for cell in row]
    if width > 1 and not "".join(cells).strip("-–— "):
        return True
    units = [cell for cell in cells if find_unit(cell)]
    numeric = any(re.search(r"\d", cell) or is_reading(cell) for cell in cells)
    # Neither a connector named A with its readings missing, nor the pins A, B, C are units.
    lettered = len(units) < sum(map(str.isalpha, cells)) and all(len(cell) < 2 for cell in cells)
    named = units == cells[:1] and len(units[0]) == 1 and not timed
    return bool(units) and not (numeric or lettered or named)
