"""A workbook with an analysis's headers, to fill in."""

import io
from collections.abc import Sequence


def blank_sheet(headers: Sequence[str]) -> bytes:
    """A workbook and no CSV file, which Excel splits by the delimiter of its own country."""
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet("Data")
        sheet.write_row(0, 0, headers, book.add_format({"bold": True, "bottom": 1}))
        sheet.set_column(0, len(headers) - 1, 20)
        sheet.freeze_panes(1, 0)
    return content.getvalue()
