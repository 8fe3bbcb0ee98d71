"""An xlsx workbook's sheets.

Calamine reads the values. It tells nothing of number formats, errors or hidden rows, and it
allocates the whole rectangle around a sheet's cells, so the XML is scanned here first.
"""

import io
import posixpath
import re
import zipfile
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import chain
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook

from pinlife.tables.cells.grid import MAX_COLUMNS, Display, refuse_beyond, typed_cell
from pinlife.tables.files.number_formats import BUILT_IN, NumberFormat, number_format
from pinlife.tables.files.sheet import CellCount, Sheet

_ROW_OR_CELL = re.compile(rb"<(?:\w+:)?(row|c)(?=[\s/>])([^<>]*)>")
_CELL_END = re.compile(rb"</(?:\w+:)?c\s*>")
_VALUE = re.compile(rb"<(?:\w+:)?(?:v|is)(?:\s[^<>]*)?(?<!/)>([^<]*)")
_PLACE = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]*)(\d*)["']""")
_STYLE = re.compile(rb"""\ss=["'](\d+)""")
_ERROR = re.compile(rb"""t=["']e["']""")
_HIDDEN = rb"""\s(?:hidden=["'](?:1|true)|(?:ht|width)=["']0(?:\.0*)?)["']"""
_HIDDEN_ROW = re.compile(rb'<row r="(\d+)"[^<>]*?' + _HIDDEN)
_COLUMN = re.compile(rb"<(?:\w+:)?col\s[^<>]*>")
_PACKED_WIDTH = 64

Mark = NumberFormat | str  # a cell's format, or its error such as #REF!


@dataclass
class _Cells:
    """The places of a sparse sheet's filled cells and their XML, in the file's order."""

    rows: "array[int]" = field(default_factory=lambda: array("q"))
    columns: "array[int]" = field(default_factory=lambda: array("q"))
    marks: dict[int, Mark] = field(default_factory=dict)
    packed: bytearray = field(default_factory=bytearray)


def sheet_parts(archive: zipfile.ZipFile) -> dict[str, tuple[str, bool]]:
    """For each sheet by name, its file in the archive and whether it is hidden."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.attrib["Target"] for link in links}
    parts = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        about = {key.rpartition("}")[2]: value for key, value in sheet.attrib.items()}
        path = posixpath.normpath(posixpath.join("xl", targets[about["id"]])).lstrip("/")
        parts[about["name"]] = path, about.get("state", "visible") != "visible"
    return parts


def read_xlsx(raw: bytes, archive: zipfile.ZipFile, names: list[str]) -> dict[str, Sheet]:
    parts, formats, count = sheet_parts(archive), _formats(archive), CellCount()
    sheets: dict[str, Sheet] = {}
    scanned: dict[str, _Cells] = {}
    marks: dict[str, list[tuple[int, int, Mark]]] = {}
    for name in names:
        path, hidden = parts[name]
        if "chartsheets/" in path:
            continue
        content = archive.read(path)
        display = Display(hidden_sheet=hidden, hidden_columns=_hidden_columns(content))
        sheets[name] = Sheet(display=display)
        count.add(content.count(b"</c>"))
        if 0 not in formats and _is_dense(content):
            marks[name] = list(_marked_cells(content, formats))
            display.hidden_rows.update(map(int, _HIDDEN_ROW.findall(content)))
        else:
            scanned[name] = _scan(content, formats, display)
    if scanned:
        raw = _replaced(archive, {parts[name][0]: cells.packed for name, cells in scanned.items()})
    book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
    for name, sheet in sheets.items():
        rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        if name in scanned:
            _unpack(list(chain.from_iterable(rows)), scanned[name], sheet, count)
        else:
            sheet.rows = {index: list(map(typed_cell, row)) for index, row in enumerate(rows)}
            for row, column, mark in marks[name]:
                if row < len(rows) and column < len(rows[row]):
                    sheet.rows[row][column] = _shown(rows[row][column], mark, sheet, column)
    return sheets


def _shown(value: object, mark: Mark | None, sheet: Sheet, column: int) -> str:
    return mark if isinstance(mark, str) else sheet.as_shown(value, mark, column)


def _marked_cells(
    content: bytes, formats: dict[int, NumberFormat]
) -> Iterator[tuple[int, int, Mark]]:
    """The row, column and mark of a dense sheet's cells that show more than their value."""
    signs = [sign for sign in (b't="e"', *(b's="%d"' % i for i in formats)) if sign in content]
    cell = rb'<c r="([A-Z]+)(\d+)"([^>]*? (?:%b)[^>/]*)>(?:(?!</c>).)*?<v>([^<]*)' % b"|".join(
        signs
    )
    for found in re.finditer(cell, content, re.DOTALL) if signs else ():
        if mark := _mark(found[3], found[4], formats):
            yield int(found[2]) - 1, _column_number(found[1]) - 1, mark


def _mark(attributes: bytes, value: bytes, formats: dict[int, NumberFormat]) -> Mark | None:
    if _ERROR.search(attributes):
        return value.decode(errors="replace")
    style = _STYLE.search(attributes)
    return formats.get(int(style[1]) if style else 0)


def _is_dense(content: bytes) -> bool:
    """Whether the XML is in Excel's usual spelling, and the cells fill much of their rectangle."""
    if content.count(b"<row ") != content.count(b'<row r="') or b" s='" in content:
        return False
    columns = re.findall(rb'<c r="([A-Z]{1,3})\d{1,9}"', content)
    if not columns or len(columns) != len(re.findall(rb"<c[\s>]", content)) or b":c>" in content:
        return False
    height = max(map(int, re.findall(rb'<c r="[A-Z]+(\d+)"', content)))
    return height * max(map(_column_number, set(columns))) <= 3 * len(columns) + 1000


def _scan(content: bytes, formats: dict[int, NumberFormat], display: Display) -> _Cells:
    """Find each filled cell's place, and pack the cells side by side in a sheet of their own."""
    cells = _Cells(packed=bytearray(b"<worksheet><sheetData><row>"))
    row = column = position = 0
    while tag := _ROW_OR_CELL.search(content, position):
        attributes, position = tag[2], tag.end()
        place = _PLACE.search(attributes)
        if tag[1] == b"row":
            row, column = int(place[2]) if place else row + 1, 0
            if re.search(_HIDDEN, attributes):
                display.hidden_rows.add(row)
            continue
        column = _column_number(place[1]) if place else column + 1
        if attributes.endswith(b"/"):
            continue
        if not (end := _CELL_END.search(content, position)):
            raise ValueError("a cell is cut short")
        inside, position = content[position : end.start()], end.end()
        if not (value := _VALUE.search(inside)):
            continue
        if mark := _mark(attributes, value[1], formats):
            cells.marks[len(cells.rows)] = mark
        cells.rows.append((int(place[2]) if place else row) - 1)
        cells.columns.append(column - 1)
        cells.packed += b"<c%b>%b</c>" % (_PLACE.sub(b"", attributes), inside)
        if len(cells.rows) % _PACKED_WIDTH == 0:
            cells.packed += b"</row><row>"
    if not re.search(rb"</(?:\w+:)?\w*sheet\s*>", content[position:]):
        raise ValueError("a sheet is cut short")
    if min(cells.rows, default=0) < 0 or min(cells.columns, default=0) < 0:
        raise ValueError("a cell has no place")
    # A last value makes calamine return the full width, even where the cells before are empty.
    padding = b"<c><v>0</v></c>" * (_PACKED_WIDTH - len(cells.rows) % _PACKED_WIDTH)
    cells.packed += padding + b"</row></sheetData></worksheet>"
    return cells


def _unpack(values: list[object], cells: _Cells, sheet: Sheet, count: CellCount) -> None:
    refuse_beyond(max(cells.columns, default=0), MAX_COLUMNS, "columns")
    for index, (row, column) in enumerate(zip(cells.rows, cells.columns, strict=True)):
        text = _shown(values[index], cells.marks.get(index), sheet, column)
        if not text:
            continue
        line = sheet.rows.setdefault(row, [])
        if column > len(line):
            count.add(column - len(line))
            line += [""] * (column - len(line))
        line[column : column + 1] = [text]


def _replaced(archive: zipfile.ZipFile, sheets: dict[str, bytearray]) -> bytes:
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w") as copy:
        for name in dict.fromkeys(archive.namelist()):
            if name in sheets or name.endswith((".xml", ".rels")):
                copy.writestr(name, sheets.get(name) or archive.read(name))
    return saved.getvalue()


@lru_cache(maxsize=1024)
def _column_number(letters: bytes) -> int:
    """1 for A, 27 for AA."""
    places = enumerate(letters.upper()[:9][::-1])
    return sum(int(26**place) * (letter - 64) for place, letter in places)


def _hidden_columns(content: bytes) -> list[range]:
    spans = []
    for tag in _COLUMN.findall(content, 0, max(content.find(b"sheetData"), 0)):
        if re.search(_HIDDEN, tag):
            ends = dict(re.findall(rb"""(min|max)=["'](\d+)""", tag))
            spans.append(range(int(ends[b"min"]) - 1, int(ends[b"max"])))
    return spans


def _formats(archive: zipfile.ZipFile) -> dict[int, NumberFormat]:
    """The cell styles whose number format adds to the meaning, by index."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    codes = BUILT_IN | {
        int(form.attrib["numFmtId"]): form.get("formatCode", "")
        for form in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    return {
        index: form
        for index, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        if (form := number_format(codes.get(int(style.get("numFmtId", 0)), "")))
    }
