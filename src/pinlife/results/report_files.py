"""The kind of report that a file's name asks for."""

import os
from collections.abc import Callable

from pinlife._errors import InputError, option
from pinlife.document.common import Document

_NOT_WRITTEN = {
    ".pdf": "For a PDF, print that page from a browser.",
    ".xlsx": "For the numbers, use `--json`.",
}


def writer_for(path: str | os.PathLike[str]) -> Callable[[Document], bytes]:
    """What makes the content of this file. A name with any other ending gets the HTML page."""
    ending = os.path.splitext(os.fspath(path).rstrip(". "))[1].lower()  # Windows drops those
    if ending in _NOT_WRITTEN:
        raise InputError(
            f"{option('--report', path)}: the report is an HTML page, and cannot be written as "
            f"{ending}. End the name in .html. {_NOT_WRITTEN[ending]}"
        )
    return _page


def _page(document: Document) -> bytes:
    from pinlife.report.render import html

    return html.page(document).encode()
