"""A result as a workbook: the summary, a sheet for each table, the data, and all other values."""

import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any, cast

from pinlife._version import __version__
from pinlife.document.by import GroupedDocument
from pinlife.document.common import Document
from pinlife.document.study import members_of
from pinlife.document.title_block import Logo
from pinlife.report.layout import Report, report_of
from pinlife.report.outline import WARNINGS, Block, Code, Facts, Items, Section, Summary, Table
from pinlife.report.outlines.summary import summary_of
from pinlife.report.render import figures
from pinlife.report.render.sheets import MOST_ROWS, SheetWriter
from pinlife.report.render.stored_tables import StoredTable, tables_of, values_of

_FILLS = {"met": "#DDF2E1", "not_shown": "#FCEFD0", "not_met": "#FADCDC", None: "#EEEEEE"}
_NO_DATE = datetime(1980, 1, 1)  # a workbook must have one; this keeps equal results equal
_LOGO_PIXELS = 240, 60
_NOT_THE_CLAIM = "A detail. The result and its warnings are on the sheet Summary."
_ALL_VALUES = "Each value under its key in the result. A value that is null has no row."


def file_of(document: Document) -> bytes:
    """The workbook. It has no formula and no macro."""
    import xlsxwriter

    file = io.BytesIO()
    with figures.guarded():
        report = replace(report_of(document), summary=summary_of(document))  # a sheet has room
        stored = list(_stored(document, ""))
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        book.set_properties({"created": _NO_DATE, "comments": f"pinlife {__version__}"})
        _Workbook(book).fill(report, stored)
    return file.getvalue()


def _stored(document: Document, prefix: str) -> Iterator[tuple[str, StoredTable]]:
    """The data and the values of a result and of all within it, each with whose they are."""
    rows = list(values_of({key: one for key, one in document.items() if key != "logo"}))
    values = StoredTable("Values", [_ALL_VALUES], ["key", "value"], rows)
    for table in (*tables_of(document), values):
        yield prefix, table
    for number, entry in enumerate(members_of(document), 1):
        yield from _stored(entry["result"], f"{number}. {entry['name']}")
    if "by" in document:
        by = cast(GroupedDocument, document)["by"]
        for name, result in by["results"].items():
            yield from _stored(result, f"{prefix} {by['column']} {name}".strip())


class _Workbook:
    """The text goes to the sheets Summary and Details, which link to the sheet of each table."""

    def __init__(self, book: Any) -> None:
        self._book, self._formats = book, dict[Any, Any]()
        self._sheets: list[SheetWriter] = []

    def fill(self, report: Report, stored: Sequence[tuple[str, StoredTable]]) -> None:
        summary, details = self._sheet("Summary"), self._sheet("Details")
        block = report.title_block
        if block.logo:
            _place(block.logo, summary)
        summary.paragraph(block.title, bold=True, font_size=16)
        for name, text in (*block.info, *([("Data", block.source)] if block.source else [])):
            summary.paragraph(text, name)
        self._summary(summary, report.summary)
        for chapter in report.chapters:
            owner = chapter.title if chapter.summary else ""
            details.paragraph(chapter.title, bold=True, font_size=14)
            for name, text in chapter.info:
                details.paragraph(text, name)
            if chapter.summary:
                self._summary(details, chapter.summary)
            self._sections(details, chapter.sections, owner)
            details.row += 1
        details.paragraph("Appendix", bold=True, font_size=14)
        self._sections(details, report.appendix, "")
        summary.row += 1
        summary.paragraph("Data and values, with every digit", bold=True, font_size=12)
        for owner, table in stored:
            self._table(summary, owner, table, "")
        for sheet in self._sheets:
            sheet.finish()

    def _sheet(self, title: str) -> SheetWriter:
        self._sheets.append(SheetWriter(self._book, title, self._formats))
        return self._sheets[-1]

    def _summary(self, sheet: SheetWriter, summary: Summary) -> None:
        sheet.row += 1
        sheet.paragraph(summary.headline, bold=True, font_size=12, bg_color=_FILLS[summary.verdict])
        for block in (Facts(summary.statement), *summary.figures):
            if isinstance(block, Table):  # the numbers to sign stand beside the verdict
                sheet.row += 1
                sheet.header(block.header, block.align)
                for row in block.rows:
                    sheet.cells(row, block.align)
                sheet.row += 1
            else:
                _write_text(sheet, block)
        messages = [warning["message"] for warning in summary.warnings]
        self._sections(sheet, [Section(WARNINGS, [Items(messages) if messages else "None."])], "")

    def _sections(self, sheet: SheetWriter, sections: Sequence[Section], owner: str) -> None:
        for section in sections:
            if section.title:
                sheet.row += 1
                sheet.paragraph(section.title, bold=True, font_size=12)
            for before, block in zip([None, *section.blocks], section.blocks, strict=False):
                if isinstance(block, Table):
                    notes = [before] if isinstance(before, str) else []
                    table = StoredTable(section.title or "Answer", notes, block.header, block.rows)
                    self._table(sheet, owner, table, block.align)
                else:
                    _write_text(sheet, block)

    def _table(self, origin: SheetWriter, owner: str, table: StoredTable, align: str) -> None:
        """A sheet for the table, and a link to it from `origin`."""
        title = f"{owner}: {table.title}" if owner else table.title
        notes = [_NOT_THE_CLAIM, *table.notes]
        room = MOST_ROWS - len(notes) - 3
        for first in range(0, max(len(table.rows), 1), room):
            sheet = self._sheet(_brief(title))
            sheet.paragraph(title, bold=True, font_size=12)
            for note in notes:
                sheet.paragraph(note)
            sheet.row += 1
            sheet.header(table.header, align or _sides(table))
            sheet.worksheet.freeze_panes(sheet.row, 0)
            for row in table.rows[first : first + room]:
                sheet.cells(row, align)
            origin.link(sheet, title)


def _brief(title: str) -> str:
    """A sheet's name is short, so most of it goes to the subject, and less to whose it is."""
    owner, _, subject = title.replace("Appendix: ", "").rpartition(": ")
    subject = re.sub(r"^The |(?<=\()group ", "", subject)
    owner, room = owner.replace(": ", " "), max(30 - len(subject), 12)
    if len(owner) > room:  # an analysis has its number first, and groups differ at the end
        owner = f"{owner[: room // 2]}…{owner[1 - room // 2 :]}"
    return f"{owner} {subject[:1].upper()}{subject[1:]}"


def _sides(table: StoredTable) -> str:
    return "".join("<" if isinstance(cell, str) else ">" for cell in table.rows[0])


def _write_text(sheet: SheetWriter, block: Block) -> None:
    if isinstance(block, Facts):
        for name, text in block.facts:
            sheet.paragraph(text, name)
    elif isinstance(block, Items):
        for item in block.items:
            sheet.paragraph(f"• {item}")
    elif isinstance(block, Code):
        for line in block.lines:
            sheet.paragraph(line, font_name="Consolas")
    elif isinstance(block, str):
        sheet.paragraph(block)


def _place(logo: Logo, sheet: SheetWriter) -> None:
    """Above the title. It is saved again, since Excel sizes a picture by the resolution in it."""
    from PIL import Image

    picture = io.BytesIO()
    with Image.open(io.BytesIO(logo.content)) as image:
        image.convert("RGBA").save(picture, "PNG", dpi=(96, 96))
    scale = min(most / size for most, size in zip(_LOGO_PIXELS, logo.size, strict=True))
    options = {"image_data": picture, "x_scale": scale, "y_scale": scale, "description": "Logo"}
    sheet.worksheet.set_row_pixels(sheet.row, _LOGO_PIXELS[1] + 6)
    sheet.worksheet.insert_image(sheet.row, 0, "logo.png", options)
    sheet.row += 1
