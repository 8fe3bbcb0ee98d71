"""What calamine does not tell of an xls workbook: its size, number formats and hidden cells.

The records are those of [MS-XLS] (Excel 97 to 2003), inside the container of [MS-CFB].
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from struct import unpack_from

from pinlife.tables.cells.grid import Display
from pinlife.tables.files.number_formats import BUILT_IN, NumberFormat, number_format
from pinlife.tables.files.sheet import CellCount

_BOF, _EOF, _BOUNDSHEET, _FORMAT, _XF, _PASSWORD = 0x809, 0x0A, 0x85, 0x41E, 0xE0, 0x2F
_ROW, _COLINFO, _MULRK, _DIMENSIONS = 0x208, 0x7D, 0xBD, 0x200
_CELLS = (0x203, 0x27E, 0x06, 0xFD, 0x204, 0x205, 0xD6)  # numbers, formulas, texts, errors
_BIFF8 = 0x600
_LAST_SECTOR = 0xFFFFFFFA
_SMALL_STREAM, _SMALL_SECTOR = 4096, 64


@dataclass
class SheetRecords:
    """`formats` are keyed by row and column, from 0."""

    display: Display = field(default_factory=Display)
    formats: dict[tuple[int, int], NumberFormat] = field(default_factory=dict)


def scan_xls(raw: bytes) -> list[SheetRecords]:
    """An entry for each sheet. A workbook whose rectangles would not fit in memory is refused."""
    stream = _workbook_stream(raw)
    modern = unpack_from("<H", stream, 4)[0] == _BIFF8
    codes, styles, starts = dict(BUILT_IN), [], []
    for kind, data in _records(stream, 0):
        if kind == _PASSWORD:
            raise ValueError("it has a password")
        if kind == _BOUNDSHEET:
            starts.append(unpack_from("<I", data)[0])
        elif kind == _XF:
            styles.append(unpack_from("<H", data, 2)[0])
        elif kind == _FORMAT and modern:
            key, _, wide = unpack_from("<HHB", data)
            codes[key] = data[5:].decode("utf-16-le" if wide & 1 else "latin-1", "replace")
        elif kind == _FORMAT:
            codes[unpack_from("<H", data)[0]] = data[3:].decode("cp1252", "replace")
    formats = {
        style: form
        for style, key in enumerate(styles)
        if (form := number_format(codes.get(key, "")))
    }
    count = CellCount()
    return [_scan_sheet(stream, start, formats, count) for start in starts]


def _scan_sheet(
    stream: bytes, start: int, formats: dict[int, NumberFormat], count: CellCount
) -> SheetRecords:
    sheet = SheetRecords()
    height = width = 0
    for kind, data in _records(stream, start):
        if kind in _CELLS or kind == _MULRK:
            row, left = unpack_from("<HH", data)
            offsets = range(4, len(data) - 2, 6) if kind == _MULRK else range(4, 5)
            height, width = max(height, row + 1), max(width, left + len(offsets))
            for column, offset in enumerate(offsets, left) if formats else ():
                if form := formats.get(unpack_from("<H", data, offset)[0]):
                    sheet.formats[row, column] = form
        elif kind == _ROW and data[12] & 0x20:
            sheet.display.hidden_rows.add(unpack_from("<H", data)[0] + 1)
        elif kind == _COLINFO:
            first, last, size, _, flags = unpack_from("<5H", data)
            if flags & 1 or not size:
                sheet.display.hidden_columns.append(range(first, last + 1))
        elif kind == _DIMENSIONS:  # calamine reserves memory by this record, true or not
            top, bottom, left, right = unpack_from("<IIHH" if len(data) > 10 else "<4H", data)
            if (
                top > max(bottom - 1, 0)
                or bottom > 65536
                or left > max(right - 1, 0)
                or right > 257
            ):
                raise ValueError("the size of a sheet is recorded wrongly")
    count.add(height * width)
    return sheet


def _records(stream: bytes, position: int) -> Iterator[tuple[int, bytes]]:
    """The records from a BOF to its EOF, without those of the charts in between."""
    depth = 0
    while position + 4 <= len(stream):
        kind, size = unpack_from("<HH", stream, position)
        position += 4 + size
        depth += (kind == _BOF) - (kind == _EOF)
        if kind == _EOF and depth <= 0:
            return
        if depth <= 1:
            yield kind, stream[position - size : position]


def _workbook_stream(raw: bytes) -> bytes:
    size = {9: 512, 12: 4096}[unpack_from("<H", raw, 30)[0]]
    directory_start, _, _, small_start, _, more, _ = unpack_from("<7I", raw, 48)
    body = raw[size:]
    listed = _integers(raw[76:512])
    while more < _LAST_SECTOR:
        *sectors, more = _integers(body[more * size : (more + 1) * size])
        listed += sectors
        if len(listed) > len(raw):
            raise ValueError("its sectors form a loop")
    table = _integers(b"".join(body[i * size : (i + 1) * size] for i in dict.fromkeys(listed)))
    directory = _chain(body, table, directory_start, size)
    for offset in range(0, len(directory), 128):
        name = directory[offset : offset + 64].decode("utf-16-le", "replace").partition("\0")[0]
        if name.lower() in ("workbook", "book"):
            start, length = unpack_from("<II", directory, offset + 116)
            if length < _SMALL_STREAM:
                small_table = _integers(_chain(body, table, small_start, size))
                small = _chain(body, table, unpack_from("<I", directory, 116)[0], size)
                return _chain(small, small_table, start, _SMALL_SECTOR)[:length]
            return _chain(body, table, start, size)[:length]
    raise ValueError("it has a password, or is another kind of document")


def _integers(data: bytes) -> list[int]:
    return list(unpack_from(f"<{len(data) // 4}I", data))


def _chain(body: bytes, table: list[int], sector: int, size: int) -> bytes:
    parts = []
    while sector < _LAST_SECTOR:
        parts.append(body[sector * size : (sector + 1) * size])
        sector = table[sector]
        if len(parts) > len(body) // size + 1:
            raise ValueError("its sectors form a loop")
    return b"".join(parts)
