"""An outline as text for a terminal of 80 columns."""

import re
import unicodedata
from dataclasses import dataclass
from itertools import zip_longest

from pinlife._wording import WIDTH, printable
from pinlife.report.outline import Block, Code, Facts, Items, Outline, Statement, Table

_GAP = "   "
_COLOURS = {"met": "green", "not_shown": "yellow", "not_met": "red"}
_BREAK = re.compile(r" (?!%|\w?(?:Ω|Ohm)\b|(?<=\d )h\b)")  # a number keeps its unit


def render(outline: Outline, *, encoding: str = "utf-8", colour: bool = False) -> str:
    """The whole report, without a final line end."""
    page = Page(encoding, colour)
    lines = page.headline(outline.headline, outline.verdict) + page.statement(outline.statement)
    for section in outline.sections:
        lines.append("")
        lines += map(page.bold, page.paragraph(section.title or ""))
        for block in section.blocks:
            lines += page.block(block)
    return "\n".join(lines)


@dataclass(frozen=True)
class Page:
    """Turns text and blocks into lines that a terminal of this `encoding` can show."""

    encoding: str
    colour: bool = False

    def bold(self, line: str, tone: str | None = None) -> str:
        if not self.colour:
            return line
        from click import style

        return style(line, bold=True, fg=tone)

    def headline(self, text: str, verdict: str | None, most: int | None = None) -> list[str]:
        return [self.bold(line, _COLOURS.get(verdict or "")) for line in self.clipped(text, most)]

    def statement(self, pairs: Statement, most: int | None = None) -> list[str]:
        """Each label with its sentence, in at `most` so many lines."""
        return [
            "  " * bool(index) + line
            for label, text in pairs
            for index, line in enumerate(self.clipped(f"{label}: {text}", most, WIDTH - 2))
        ]

    def clipped(self, text: str, most: int | None, width: int = WIDTH) -> list[str]:
        """A paragraph of at `most` so many lines. An ellipsis marks a cut."""
        lines = self.paragraph(text, width)
        if most is None or len(lines) <= most:
            return lines
        mark = printable(" …", self.encoding)
        return [*lines[: most - 1], _wrap(lines[most - 1], width - len(mark))[0] + mark]

    def fits(self, line: str) -> bool:
        return _width(line) <= WIDTH

    def block(self, block: Block) -> list[str]:
        if isinstance(block, Table):
            return self.table(block)
        if isinstance(block, Code):
            return [printable(line, self.encoding) for line in block.lines]
        if isinstance(block, Facts):
            block = Items([f"{name}: {value}" for name, value in block.facts])
        if isinstance(block, Items):
            return [
                ("  " if index else "- ") + line
                for item in block.items
                for index, line in enumerate(self.paragraph(item, WIDTH - 2))
            ]
        return self.paragraph(block)

    def paragraph(self, text: str, width: int = WIDTH) -> list[str]:
        return _wrap(printable(text, self.encoding), width)

    def table(self, table: Table) -> list[str]:
        rows = [
            [printable(cell, self.encoding) for cell in row] for row in (table.header, *table.rows)
        ]
        widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
        while sum(widths) + len(_GAP) * (len(widths) - 1) > WIDTH:
            widths[widths.index(max(widths))] -= 1
        lines = []
        for row in rows:
            cells = [_wrap(cell, width) for cell, width in zip(row, widths, strict=True)]
            for parts in zip_longest(*cells, fillvalue=""):
                lines.append(_GAP.join(map(_padded, parts, widths, table.align)).rstrip())
        return lines


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(2 if unicodedata.east_asian_width(character) in "WF" else 1 for character in text)


def _padded(text: str, width: int, align: str) -> str:
    space = " " * (width - _width(text))
    return text + space if align == "<" else space + text


def _wrap(text: str, width: int) -> list[str]:
    """As textwrap does, but by columns: a Chinese or Japanese character takes two."""
    lines, line = [], ""
    for word in _BREAK.split(text):
        if line and _width(f"{line} {word}") <= width:
            line += f" {word}"
            continue
        if line:
            lines.append(line)
        line = ""
        for character in word:
            if line and _width(line + character) > width:
                lines.append(line)
                line = ""
            line += character
    return [*lines, line] if line else lines
