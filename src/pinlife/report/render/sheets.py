"""Writes cells into the sheets of a workbook: numbers as numbers, and text that stays text."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from pinlife._wording import Rounded, printable

Cell = str | float | bool | None

_MOST_CHARACTERS = 32_767  # Excel's limits: in a cell, in a sheet's name, and rows
_LONGEST_NAME = 31
MOST_ROWS = 1_048_576
_CUT = " … (cut: a cell holds no more)"
_NOT_IN_NAMES = re.compile(r"[\[\]:*?/\\\s]+")
_NUMBER = re.compile(
    r"(?P<before>(?:p [=<] |× |[<>+])?)"
    r"(?P<number>-?(?:\d{1,3}(?:,\d{3})+|\d+)(?:\.(?P<decimals>\d+))?(?P<power>e[+-]\d+)?)"
    r"(?: (?P<unit>[^\d\s\"(][^\"]{0,20}))?",
    re.ASCII,
)
_WIDEST = 60  # characters; a longer text wraps
_LINE_POINTS, _HIGHEST_ROW = 15, 409


def number_in(text: str, *, expected: bool) -> tuple[float, str] | None:
    """The number that a report's cell shows, and the number format that shows it the same way.

    Text that does not remember its value is read only where a number is `expected`, so that a
    connector named ``007`` keeps its name.
    """
    match = _NUMBER.fullmatch(text)
    if match is None or not (expected or isinstance(text, Rounded)):
        return None
    before, unit = match["before"], match["unit"]
    shown = float(match["number"].replace(",", "")) / (100 if unit == "%" else 1)
    beyond = next((sign for sign in "<>" if sign in before), None)
    if (beyond or " " in (unit or "")) and not isinstance(text, Rounded):
        return None
    digits = "#,##0" if "," in match["number"] else "0"
    digits += f".{'0' * len(match['decimals'])}" if match["decimals"] else ""
    digits += "E+00" if match["power"] else ""
    after = " %" if unit == "%" else f'" {printable(unit)}"' if unit else ""
    if beyond:
        form = f'[{beyond}{shown:.14f}]"{text}";{digits}{after}'
    else:
        form = (f'"{before}"' if before else "") + digits + after
    return (float(text.value) if isinstance(text, Rounded) else shown), form


def sheet_name(title: str, taken: Iterable[str]) -> str:
    """A name that Excel accepts, and that differs from those `taken` in more than its case."""
    used = {name.casefold() for name in (*taken, "History")}  # Excel keeps that one for itself
    words = _NOT_IN_NAMES.sub(" ", printable(title))
    name, number = "", 0
    while not name or name.casefold() in used:
        number += 1
        ending = f" ({number})" if number > 1 else ""
        name = (
            _cut(words.strip("' "), _LONGEST_NAME - len(ending)).strip("' ") or "Table"
        ) + ending
    return name


def _cut(text: str, most: int) -> str:
    """Excel counts in UTF-16, where a rare Chinese character is two."""
    return text.encode("utf-16-le")[: 2 * most].decode("utf-16-le", errors="ignore")


def _width(text: str) -> int:
    return len(text) if text.isascii() else sum(1 + (letter >= "\u2e80") for letter in text)


class SheetWriter:
    """A worksheet that is filled from the top. `formats` is shared by the sheets of a workbook."""

    def __init__(self, book: Any, title: str, formats: dict[Any, Any]) -> None:
        self.name = sheet_name(title, book.sheetnames)
        self.worksheet = book.add_worksheet(self.name)
        self.row = 0
        self._book, self._formats = book, formats
        self._widths: dict[int, int] = {}
        self._paragraphs: list[tuple[int, int, str, dict[str, Any]]] = []

    def style(self, **properties: Any) -> Any:
        """The workbook's one format with these properties."""
        key = tuple(sorted(properties.items()))
        if key not in self._formats:
            self._formats[key] = self._book.add_format({"valign": "top", **properties})
        return self._formats[key]

    def cells(self, cells: Sequence[Cell], align: str = "", **style: Any) -> None:
        """Add a row. `align` has ``>`` for each column of figures."""
        for column, cell in enumerate(cells):
            self._cell(column, cell, align[column : column + 1] == ">", style)
        self.row += 1

    def header(self, names: Sequence[str], align: str) -> None:
        """Add the head of a table."""
        for column, name in enumerate(names):
            side = "right" if align[column] == ">" else "left"
            self._text(column, name, {"bold": True, "bottom": 1, "align": side})
        self.row += 1

    def paragraph(self, text: str, label: str | None = None, **style: Any) -> None:
        """Add text that runs across the columns, after a `label` in the first."""
        if label is not None:
            self._text(0, label, {"bold": True})
        self._paragraphs.append((self.row, int(label is not None), text, style))
        self.row += 1

    def link(self, other: "SheetWriter", title: str) -> None:
        """Add a line that leads to another sheet."""
        place = other.name.replace("'", "''")
        self.worksheet.write_url(self.row, 0, f"internal:'{place}'!A1")
        self.paragraph(f"Table: {title}", font_color="#0563C1", underline=1)

    def finish(self) -> None:
        """Fit the columns to their cells, and the paragraphs to the columns."""
        widths = [self._widths.get(n, 8) + 3 for n in range(max(self._widths, default=0) + 1)]
        widths.append(max(100 - sum(widths), 2))
        for column, width in enumerate(widths):
            self.worksheet.set_column(column, column, width)
        for row, first, text, style in self._paragraphs:
            form = self.style(text_wrap=True, quote_prefix=True, **style)
            if first < len(widths) - 1:
                self.worksheet.merge_range(row, first, row, len(widths) - 1, "", form)
            self._write(row, first, text, form)
            # Excel does not fit a row to a merged cell.
            size = style.get("font_size", 11) / 11
            lines = 1 + int(1.1 * size * _width(text) / sum(widths[first:]))
            self.worksheet.set_row(row, min(_LINE_POINTS * size * lines + 2, _HIGHEST_ROW))
        self.worksheet.set_paper(9)  # A4
        self.worksheet.fit_to_pages(1, 0)

    def _cell(self, column: int, cell: Cell, figure: bool, style: dict[str, Any]) -> None:
        if isinstance(cell, str):
            if number := number_in(cell, expected=figure):
                form = self.style(
                    num_format=number[1], align="right" if figure else "left", **style
                )
                self.worksheet.write_number(self.row, column, number[0], form)
                self._widen(column, len(cell))
            elif cell:
                self._text(column, cell, {"align": "right", **style} if figure else style)
        elif isinstance(cell, bool):
            self.worksheet.write_boolean(self.row, column, cell)
        elif cell is not None:
            self.worksheet.write_number(self.row, column, cell)
            self._widen(column, 10)

    def _text(self, column: int, text: str, style: dict[str, Any]) -> None:
        # The quote prefix keeps the cell text even after someone has edited it.
        form = self.style(text_wrap=_width(text) > _WIDEST, quote_prefix=True, **style)
        self._write(self.row, column, text, form)
        self._widen(column, _width(text))

    def _write(self, row: int, column: int, text: str, form: Any) -> None:
        text = printable(text)
        if _cut(text, _MOST_CHARACTERS) != text:
            text = _cut(text, _MOST_CHARACTERS - len(_CUT)) + _CUT
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would take this for its own rich text, and write it as raw XML.
            self.worksheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], form)
        else:
            self.worksheet.write_string(row, column, text, form)

    def _widen(self, column: int, width: int) -> None:
        self._widths[column] = max(self._widths.get(column, 0), min(width, _WIDEST))
