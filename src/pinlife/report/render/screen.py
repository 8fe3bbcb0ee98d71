"""A summary as one screen of a terminal. Whatever is left out, the screen says so."""

import shlex
from collections.abc import Sequence

from pinlife._wording import WIDTH, counted
from pinlife.report.outline import Block, Code, Summary, first_rows, rows_of
from pinlife.report.render.text import Page
from pinlife.report.sections.next_test import shell_lines

LINES = 30
COMMAND_HINT = "--full prints everything. --report report.html writes the report to sign."
WRITTEN_HINT = "The report is written. --full prints everything here."
PYTHON_HINT = "print(result) shows everything. result.to_html(path) writes the report to sign."

_HEADLINE, _SENTENCE, _ADVICE = 3, 4, 6  # the most lines of each
_FIGURES, _WARNINGS = 10, 4  # the lines that each is sure of, if it needs them
_ROWS = 6  # that a table keeps before the sentences around it go


def render(summary: Summary, hint: str, *, encoding: str = "utf-8", colour: bool = False) -> str:
    """At most `LINES` lines, without a final line end. The last is the `hint`."""
    page = Page(encoding, colour)
    top = page.headline(summary.headline, summary.verdict, _HEADLINE)
    top += page.statement(summary.statement, _SENTENCE)
    end = ["", *_advice(page, summary.advice), hint]
    room = LINES - len(top) - len(end)
    wanted = len(_warnings(page, summary, LINES))
    sure = min(wanted, max(room - _FIGURES, _WARNINGS))
    figures = _figures(page, summary.figures, room - sure)
    return "\n".join([*top, *figures, *_warnings(page, summary, room - len(figures)), *end])


def _warnings(page: Page, summary: Summary, room: int) -> list[str]:
    """An empty line, the heading, and a line for each."""
    entries = summary.warning_lines
    if not entries:
        return []
    lines = [f"- {line}" for one in entries for line in page.clipped(one["message"], 1, WIDTH - 2)]
    if len(lines) > room - 2:
        kept = max(room - 3, 0)
        lines[kept:] = [f"- and {len(lines) - kept:,} more"]
    short = ", in short" * any(one not in summary.warnings for one in entries)
    return ["", page.bold(f"{counted(len(summary.warnings), 'warning')}{short}:"), *lines]


def _figures(page: Page, figures: Sequence[Block], room: int) -> list[str]:
    """An empty line and the blocks. The first sentence and the first table are the last to go."""
    blocks = list(figures)
    main = next((block for block in blocks if rows_of(block)), None)
    rows = min(rows_of(main) if main else 0, room)
    while blocks:
        shown = [b for one in blocks for b in (first_rows(one, rows) if one is main else [one])]
        lines = ["", *(line for block in shown for line in page.block(block))]
        if len(lines) <= room:
            return lines
        spare = [index for index, block in enumerate(blocks) if index and block is not main]
        if rows > _ROWS or (rows > 1 and not spare):
            rows -= 1
        else:
            del blocks[spare[-1] if spare else -1]
    return []


def _advice(page: Page, advice: Sequence[Block]) -> list[str]:
    """All of it or nothing, since half a command is a wrong command."""
    lines: list[str] = []
    for block in advice:
        if isinstance(block, Code) and len(block.lines) == 1 and len(block.lines[0]) > WIDTH:
            lines += page.block(Code(shell_lines([[word] for word in shlex.split(block.lines[0])])))
        elif lines:
            lines += page.block(block)
        elif isinstance(block, str):
            lines += page.block(f"Next: {block}")
        else:
            lines += ["Next, supply what the plan still needs:", *page.block(block)]
    if len(lines) > _ADVICE or not all(map(page.fits, lines)):
        return ["Next: the full text says what to do, in more lines than fit here."]
    return lines
