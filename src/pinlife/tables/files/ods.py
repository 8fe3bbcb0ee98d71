"""An OpenDocument spreadsheet's sheets (ODF 1.3 part 3, chapter 9).

The format writes a run of equal rows or cells once, with a count. Empty runs are never expanded,
and filled ones are counted first.
"""

import re
import zipfile
from dataclasses import dataclass, field
from datetime import timedelta
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from pinlife.tables.cells.grid import MAX_COLUMNS, refuse_beyond
from pinlife.tables.files.number_formats import NumberFormat, number_format
from pinlife.tables.files.sheet import CellCount, Sheet, check_sheet_count

_TABLE, _OFFICE, _TEXT, _STYLE, _NUMBER = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("table", "office", "text", "style", "datastyle")
)
_ERROR = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_MOST_ROWS = 2**20  # filled ones in a sheet: as many as a spreadsheet program shows


@dataclass
class _Styles:
    """The styles by name: of cells and tables, and of numbers."""

    plain: dict[str, Element] = field(default_factory=dict)
    numbers: dict[str, Element] = field(default_factory=dict)
    found: dict[str, NumberFormat | None] = field(default_factory=dict)

    def add(self, element: Element) -> None:
        if element.tag == _STYLE + "style":
            self.plain[element.get(_STYLE + "name", "")] = element
        elif element.tag in (_NUMBER + "number-style", _NUMBER + "currency-style"):
            self.numbers[element.get(_STYLE + "name", "")] = element

    def hides_table(self, name: str) -> bool:
        return any(part.get(_TABLE + "display") == "false" for part in self.plain.get(name, ()))

    def format_of(self, name: str) -> NumberFormat | None:
        if name not in self.found:
            self.found[name] = None  # ends a circle of parents
            if (style := self.plain.get(name)) is None:
                return None
            if data := style.get(_STYLE + "data-style-name"):
                maps = self.numbers.get(data, ())
                sections = [data, *(part.get(_STYLE + "apply-style-name", "") for part in maps)]
                self.found[name] = number_format(";".join(filter(None, map(self._code, sections))))
            else:
                self.found[name] = self.format_of(style.get(_STYLE + "parent-style-name", ""))
        return self.found[name]

    def _code(self, name: str) -> str:
        """A number style, as Excel would write it."""
        code = ""
        for part in self.numbers.get(name, ()):
            if part.tag.endswith("number"):
                factor = float(part.get(_NUMBER + "display-factor", 1))
                commas = {1: "", 1e3: ",", 1e6: ",,", 1e9: ",,,"}.get(factor, f'"/{factor:g}"')
                code += "0" + commas
            elif part.text:
                code += '"' + part.text.replace('"', "") + '"'
        return code


def read_ods(archive: zipfile.ZipFile) -> dict[str, Sheet]:
    styles, count = _Styles(), CellCount()
    if "styles.xml" in archive.namelist():
        for element in ElementTree.fromstring(archive.read("styles.xml")).iter():
            styles.add(element)
    sheets: dict[str, Sheet] = {}
    sheet, top, columns = Sheet(), 0, list[str]()
    with archive.open("content.xml") as content:
        for _, element in ElementTree.iterparse(content):
            if element.tag == _TABLE + "table-row":
                rows = range(top, top + _repeats(element, "rows"))
                _add_rows(sheet, rows, _cells(element, sheet, columns, styles), count)
                if _is_hidden(element) and top in sheet.rows:
                    sheet.display.hidden_rows.update(index + 1 for index in rows)
                top = rows.stop
                element.clear()
            elif element.tag == _TABLE + "table-column":
                stop = min(len(columns) + _repeats(element, "columns"), MAX_COLUMNS)
                if _is_hidden(element):
                    sheet.display.hidden_columns.append(range(len(columns), stop))
                style = element.get(_TABLE + "default-cell-style-name", "")
                columns += [style] * (stop - len(columns))
            elif element.tag == _TABLE + "table":
                style = element.get(_TABLE + "style-name", "")
                sheet.display.hidden_sheet = styles.hides_table(style)
                name = element.get(_TABLE + "name") or f"Sheet{len(sheets) + 1}"
                sheets[f"{name} ({len(sheets) + 1})" if name in sheets else name] = sheet
                check_sheet_count(len(sheets))
                sheet, top, columns = Sheet(), 0, []
                element.clear()
            elif not element.tag.startswith((_TABLE, _TEXT)):
                styles.add(element)
    return sheets


def _repeats(element: Element, what: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{what}-repeated", 1)), 1)


def _is_hidden(element: Element) -> bool:
    return element.get(_TABLE + "visibility", "visible") != "visible"


def _add_rows(sheet: Sheet, rows: range, cells: list[str], count: CellCount) -> None:
    if cells:
        count.add((rows.stop - rows.start) * len(cells))
        refuse_beyond(len(sheet.rows) + len(rows), _MOST_ROWS, "rows in a sheet")
        refuse_beyond(rows.stop, 2**31, "rows in a sheet")
        if len(rows) > 1:  # a long text that is repeated weighs as much as many cells
            count.add(len(rows) * (sum(map(len, cells)) // 64))
        sheet.rows.update(dict.fromkeys(rows, cells))


def _cells(row: Element, sheet: Sheet, columns: list[str], styles: _Styles) -> list[str]:
    cells: list[str] = []
    left = 0
    for cell in row:
        right = left + _repeats(cell, "columns")
        if (value := _value(cell)) != "":
            refuse_beyond(right, MAX_COLUMNS, "columns")
            cells += [""] * (left - len(cells))
            own = cell.get(_TABLE + "style-name") or row.get(_TABLE + "default-cell-style-name")
            for column in range(left, right):
                form = styles.format_of(own or (columns[column] if column < len(columns) else ""))
                if cell.get(_OFFICE + "value-type") == "percentage":
                    form = number_format("0%")
                cells.append(sheet.as_shown(value, form, column))
        left = right
    return cells


def _value(cell: Element) -> object:
    if cell.get(_ERROR) != "error":
        if (number := cell.get(_OFFICE + "value")) is not None:
            return float(number)
        if date := cell.get(_OFFICE + "date-value"):
            return date.replace("T", " ").removesuffix(" 00:00:00")
        if truth := cell.get(_OFFICE + "boolean-value"):
            return truth.lower() == "true"
        if time := _DURATION.fullmatch(cell.get(_OFFICE + "time-value", "")):
            days, hours, minutes, seconds = (float(part or 0) for part in time.groups()[1:])
            span = timedelta(days, seconds, minutes=minutes, hours=hours)
            if span < timedelta(1) and not time[1]:  # a time of day
                return str(span).zfill(8)
            return -span if time[1] else span
        if text := cell.get(_OFFICE + "string-value"):
            return text
    return "\n".join(_text(paragraph) for paragraph in cell.iterfind(_TEXT + "p"))


def _text(element: Element) -> str:
    if element.tag in (_TEXT + "s", _TEXT + "tab", _TEXT + "line-break"):
        return " "
    return (element.text or "") + "".join(_text(part) + (part.tail or "") for part in element)
