import io

import openpyxl
import pytest
import xlwt
from odf import opendocument, table, text

from pinlife._errors import AmbiguityError
from pinlife.tables.options import ReadOptions
from pinlife.tables.readers.readings import read_readings


def _xlsx(sheets, saved):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(saved)


def _xls(sheets, saved):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for i, row in enumerate(rows):
            for j, cell in enumerate(row):
                sheet.write(i, j, cell)
    book.save(saved)


def _ods_cell(value):
    if isinstance(value, dict):
        return table.TableCell(**value)
    if not isinstance(value, str):
        return table.TableCell(valuetype="float", value=value)
    cell = table.TableCell(valuetype="string")
    cell.addElement(text.P(text=value))
    return cell


def _ods(sheets, saved):
    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(sheet := table.Table(name=name))
        for row in rows:
            sheet.addElement(line := table.TableRow())
            for cell in row or [""]:
                line.addElement(_ods_cell(cell))
    book.write(saved)


@pytest.fixture
def workbook():
    """The bytes of an xlsx, xls or ods file, from each sheet's rows."""

    def save(kind, **sheets):
        saved = io.BytesIO()
        {"xlsx": _xlsx, "xls": _xls, "ods": _ods}[kind](sheets, saved)
        return saved.getvalue()

    return save


@pytest.fixture
def read(tmp_path):
    """Save text or bytes as a file, and read it with these options."""

    def save_and_read(content, **options):
        path = tmp_path / "test.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_readings(path, ReadOptions(**options))

    return save_and_read


@pytest.fixture
def every_reading():
    """What `read(**options)` gives for each answer to its questions. Any other error escapes."""

    def follow(read, **given):
        try:
            return [read(**given)]
        except AmbiguityError as error:
            readings = error.readings
        outcomes = []
        for _, keyword, value in readings:
            old = given.get(keyword, type(value)())
            added = old | value if keyword == "columns" else old + value
            assert added != old
            outcomes += follow(read, **given | {keyword: added})
        return outcomes

    return follow
