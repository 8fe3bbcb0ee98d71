"""An outline as text for a terminal of 80 columns."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from itertools import zip_longest

from pinlife._wording import WIDTH, printable
from pinlife.report.outline import Block, Code, Facts, Items, Outline, Table

_GAP = "   "
_COLOURS = {"met": "green", "not_shown": "yellow", "not_met": "red"}
_BREAK = re.compile(r" (?!%|\w?(?:Ω|Ohm)\b)")  # a number keeps its unit


def render(outline: Outline, *, encoding: str = "utf-8", colour: bool = False) -> str:
    """The whole report, without a final line end."""
    page = _Page(encoding)
    style: Callable[..., str] = lambda text, **_: text  # noqa: E731
    if colour:
        from click import style
    tone = _COLOURS.get(outline.verdict or "")
    lines = [style(line, bold=True, fg=tone) for line in page.paragraph(outline.headline)]
    for section in outline.sections:
        lines.append("")
        lines += [style(line, bold=True) for line in page.paragraph(section.title or "")]
        for block in section.blocks:
            lines += page.block(block)
    return "\n".join(lines)


@dataclass(frozen=True)
class _Page:
    encoding: str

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
