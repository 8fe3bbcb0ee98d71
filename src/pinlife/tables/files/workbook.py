"""From an xlsx, xls or ods workbook to a grid for each sheet."""

import io
import re
import zipfile
import zlib
from dataclasses import replace
from typing import Any
from xml.etree.ElementTree import ParseError

from pinlife._errors import InputError
from pinlife.tables.cells.grid import MAX_BYTES, Grid, join_rows, refuse_beyond, typed_cell
from pinlife.tables.files.workbook_formats import Marks, column_number, marked_cells

_DAMAGED = (zipfile.BadZipFile, zlib.error, ParseError, KeyError, OSError, RuntimeError)
MAX_SHEET_CELLS = 15_000_000  # each becomes a Python object

_FILLED = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>]*(?<!/)>(?!</c>)')
_EXTENT = re.compile(rb'<dimension ref="(?:\w+:)?([A-Z]+)(\d+)"')


def read_sheets(raw: bytes, sheet: str | int | None, source: str) -> dict[str, Grid]:
    """The sheet that was asked for, or else every visible one, by name."""
    import python_calamine as calamine

    zipped = raw.startswith(b"PK")
    failures: tuple[type[Exception], ...] = (calamine.CalamineError, *_DAMAGED)
    try:
        if zipped:
            _check_size(raw)
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(raw))
        if sheet is not None:
            names = [_find_sheet(book.sheet_names, sheet, source)]
        else:
            names = [
                about.name
                for about in book.sheets_metadata
                if about.visible == calamine.SheetVisibleEnum.Visible
                and about.typ == calamine.SheetTypeEnum.WorkSheet
            ]
        grids = {}
        for name in names:
            page = book.get_sheet_by_name(name)
            _check_extent(page.total_width + 1, page.total_height + 1)
            rows = page.to_python(skip_empty_area=False)
            if zipped:
                _apply_formats(rows, marked_cells(raw, name))
            cells = ([typed_cell(cell) for cell in row] for row in rows)
            grids[name] = replace(join_rows(cells, "typed"), hidden_formats=not zipped)
    except failures as error:
        raise InputError(
            f"{source} cannot be read as a workbook ({error}). "
            "Save it again as xlsx or CSV, without a password, and with at most "
            f"{MAX_SHEET_CELLS:,} cells in a sheet."
        ) from None
    return grids


def _apply_formats(cells: list[list[Any]], marks: Marks) -> None:
    """Write percentages and errors as the user sees them."""
    for row, column, mark in marks:
        if row >= len(cells) or column >= len(cells[row]):
            continue
        if mark != "%":
            cells[row][column] = mark
        elif isinstance(cells[row][column], int | float):
            cells[row][column] = f"{cells[row][column] * 100:.15g}%"


def _check_size(raw: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        parts = archive.infolist()
        refuse_beyond(sum(part.file_size for part in parts), MAX_BYTES, "bytes when unpacked")
        for part in parts:
            if not part.filename.startswith("xl/worksheets/"):
                continue
            # One stray cell in a far corner makes the whole rectangle take memory.
            with archive.open(part) as content:
                extent = _EXTENT.search(content.read(4096))
            if extent and column_number(extent[1]) * int(extent[2]) > MAX_SHEET_CELLS:
                width = height = 0  # empty cells that are only formatted do not count
                for cell in _FILLED.finditer(archive.read(part)):
                    width, height = max(width, column_number(cell[1])), max(height, int(cell[2]))
                    _check_extent(width, height)


def _check_extent(width: int, height: int) -> None:
    refuse_beyond(width * height, MAX_SHEET_CELLS, "cells in a sheet's used range")


def _find_sheet(names: list[str], sheet: str | int, source: str) -> str:
    wanted = str(sheet).strip()
    if isinstance(sheet, str):
        for name in names:
            if name.strip().casefold() == wanted.casefold():
                return name
    if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        return names[int(wanted) - 1]
    raise InputError(
        f"{source} has no sheet {sheet!r}. Give `--sheet` one of {', '.join(map(repr, names))}, "
        "or its number from 1."
    )
