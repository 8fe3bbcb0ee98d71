"""From an xlsx, xls or ods workbook to a grid for each sheet."""

import io
import struct
import zipfile
import zlib
from xml.etree.ElementTree import ParseError

import python_calamine as calamine

from pinlife._errors import InputError
from pinlife.tables.cells.grid import MAX_BYTES, Display, Grid, refuse_beyond
from pinlife.tables.files.ods import read_ods
from pinlife.tables.files.sheet import CellCount, Sheet, check_sheet_count
from pinlife.tables.files.xls import SheetRecords, scan_xls
from pinlife.tables.files.xlsx import read_xlsx, sheet_parts

_DAMAGED = (
    *(calamine.CalamineError, zipfile.BadZipFile, zlib.error, ParseError, struct.error),
    *(ValueError, LookupError, OverflowError, EOFError, OSError, RuntimeError),
)


def read_sheets(raw: bytes, sheet: str | int | None, source: str) -> dict[str, Grid]:
    """The sheet that was asked for, or else every one, by name."""
    try:
        sheets = _sheets(raw, sheet, source)
    except InputError:
        raise
    except BaseException as error:
        # A panic in calamine is no Exception, and its class cannot be imported.
        if not isinstance(error, _DAMAGED) and type(error).__name__ != "PanicException":
            raise
        raise InputError(
            f"{source} cannot be read as a workbook ({str(error)[:200]}). "
            "Save it again as xlsx or CSV, without a password."
        ) from None
    return {name: found.grid() for name, found in sheets.items()}


def _sheets(raw: bytes, sheet: str | int | None, source: str) -> dict[str, Sheet]:
    def wanted(names: list[str]) -> list[str]:
        check_sheet_count(len(names))
        return names if sheet is None else [_find_sheet(names, sheet, source)]

    records = None
    if raw.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            unpacked = sum(part.file_size for part in archive.infolist())
            refuse_beyond(unpacked, MAX_BYTES, "bytes when unpacked")
            if "content.xml" in archive.namelist():
                sheets = read_ods(archive)
                return {name: sheets[name] for name in wanted(list(sheets))}
            if "xl/workbook.bin" not in archive.namelist():
                return read_xlsx(raw, archive, wanted(list(sheet_parts(archive))))
    else:
        records = scan_xls(raw)
    book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(raw))
    names, count = wanted(book.sheet_names), CellCount()
    sheets = {}
    for index, about in enumerate(book.sheets_metadata):
        if about.name in names and about.typ == calamine.SheetTypeEnum.WorkSheet:
            scanned = records[index] if records else SheetRecords(Display(known=False))
            scanned.display.hidden_sheet = about.visible != calamine.SheetVisibleEnum.Visible
            sheets[about.name] = _binary_sheet(book.get_sheet_by_name(about.name), scanned, count)
    return sheets


def _binary_sheet(page: calamine.CalamineSheet, scanned: SheetRecords, count: CellCount) -> Sheet:
    count.add((page.total_width + 1) * (page.total_height + 1))
    sheet = Sheet(display=scanned.display)
    for row, values in enumerate(page.to_python(skip_empty_area=False)):
        if values.count("") < len(values):
            sheet.rows[row] = [
                sheet.as_shown(value, scanned.formats.get((row, column)), column)
                for column, value in enumerate(values)
            ]
    return sheet


def _find_sheet(names: list[str], sheet: str | int, source: str) -> str:
    wanted = str(sheet).strip()
    if isinstance(sheet, str):
        for name in names:
            if name.strip().casefold() == wanted.casefold():
                return name
    if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        return names[int(wanted) - 1]
    raise InputError(
        f"{source} has no sheet {sheet!r}. Give `--sheet` one of "
        f"{', '.join(map(repr, names[:50]))}, or its number from 1."
    )
