"""The kind of report that a file's name asks for."""

import os
from collections.abc import Callable

from pinlife.document.common import Document


def writer_for(path: str | os.PathLike[str]) -> Callable[[Document], bytes]:
    """What makes the content of this file. A name with any other ending gets the HTML page."""
    ending = os.path.splitext(os.fspath(path).rstrip(". "))[1].lower()  # Windows drops those
    return {".pdf": as_pdf, ".xlsx": as_workbook}.get(ending, as_page)


def as_page(document: Document) -> bytes:
    """The report as HTML."""
    from pinlife.report.render import html

    return html.page(document).encode()


def as_pdf(document: Document) -> bytes:
    """The report as a PDF."""
    from pinlife.report.render import pdf

    return pdf.file_of(document)


def as_workbook(document: Document) -> bytes:
    """The report as an Excel workbook."""
    from pinlife.report.render import excel

    return excel.file_of(document)
