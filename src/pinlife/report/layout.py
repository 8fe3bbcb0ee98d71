"""The whole report, in the order of its pages, for any medium. All strings are plain text.

The first page stands alone: the title block, the summary and the plot that shows the claim. The
chapters follow with the details, and the appendix with the method and the provenance.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import cast

from pinlife.document.by import GroupedDocument
from pinlife.document.common import Document, source_of, warning
from pinlife.document.kinds import kind_of
from pinlife.document.study import members_of
from pinlife.document.title_block import Logo, logo_of
from pinlife.report import outline_of
from pinlife.report.outline import (
    ASSUMPTIONS,
    INPUT,
    WARNINGS,
    Facts,
    Section,
    Summary,
    first_rows,
    rows_of,
    warnings_of,
)
from pinlife.report.outlines import appendix, by
from pinlife.report.outlines.summary import summary_of
from pinlife.report.plots import Plot, plots_of
from pinlife.report.plots.claim import claim_plot
from pinlife.report.sections import reproduction

# The lines of text that fit the first page, beside a plot and without one; and a line's length.
_BESIDE_PLOT, _WITHOUT_PLOT, _LINE = 21, 36, 110
_MOST_ROWS, _LEAST_ROWS, _MOST_WARNINGS = 20, 4, 7


@dataclass(frozen=True)
class TitleBlock:
    """A line of `info` with no text is left to be filled in by hand, as each `signers` line is."""

    title: str
    source: str | None
    info: Sequence[tuple[str, str]]
    logo: Logo | None
    signers: Sequence[str] = ("Prepared by", "Approved by")
    signed_with: Sequence[str] = ("Name", "Date", "Signature")


@dataclass(frozen=True)
class Chapter:
    """The details of the result, of one analysis of a study, or of one group.

    Only an analysis or a group has a `summary`: that of the whole result is on the first page.
    `plots` stand after the summary and before the `sections`.
    """

    title: str
    source: str | None
    info: Sequence[tuple[str, str]]
    summary: Summary | None
    plots: Sequence[Plot]
    sections: Sequence[Section]


@dataclass(frozen=True)
class Report:
    """`title_block`, `summary` and `plot` make the first page."""

    title_block: TitleBlock
    summary: Summary
    plot: Plot | None
    chapters: Sequence[Chapter]
    appendix: Sequence[Section]


def report_of(document: Document) -> Report:
    """The report of any result. Call it, and draw its plots, inside `figures.guarded`."""
    info = list(document.get("info", {}).items())
    if not any(name.strip().casefold() == "date" for name, _ in info):
        info.append(("Date", ""))  # not today's, since equal results give equal reports
    title = cast(str | None, document.get("title")) or kind_of(document).title
    plot = claim_plot(document)
    summary = _first_page(document, (_BESIDE_PLOT if plot else _WITHOUT_PLOT) - len(info) // 2)
    if len(members_of(document)) > rows_of(summary.figures[0] if summary.figures else ""):
        # Each analysis's numbers matter more than the plot of one.
        plot, summary = None, _first_page(document, _WITHOUT_PLOT - len(info) // 2)
    chapters, method = _parts(document, None, summary, shown=plot)
    block = TitleBlock(title, source_of(document), info, logo_of(document))
    return Report(block, summary, plot, chapters, method)


def _first_page(document: Document, room: int) -> Summary:
    """The summary in about `room` lines. The chapters have what it leaves out, and the advice."""
    summary = replace(summary_of(document), advice=())
    if _lines(_cut(summary, _LEAST_ROWS)) > room and summary.warnings:
        lines = summary.warning_lines
        more = max(len(lines) - _MOST_WARNINGS, 0)
        note = f"{f'And {more:,} more. ' * bool(more)}The next pages give each warning in full."
        short = replace(summary, warnings=[*lines[:_MOST_WARNINGS], warning("", note)])
        summary = min(summary, short, key=_lines)
    fitting = (n for n in range(_MOST_ROWS, _LEAST_ROWS, -1) if _lines(_cut(summary, n)) <= room)
    return _cut(summary, next(fitting, _LEAST_ROWS))


def _cut(summary: Summary, rows: int) -> Summary:
    return replace(summary, figures=[b for one in summary.figures for b in first_rows(one, rows)])


def _lines(summary: Summary) -> int:
    """An estimate, since only the renderer knows its fonts."""
    texts = [one["message"] for one in summary.warnings]
    rows = 0
    for block in (Facts(summary.statement), *summary.figures):
        if isinstance(block, Facts):
            rows += sum(1 + (len(name) + len(text) + 10) // _LINE for name, text in block.facts)
        elif isinstance(block, str):
            texts.append(block)
        else:
            rows += 1 + rows_of(block)
    return rows + sum(1 + len(text) // _LINE for text in texts)


def _parts(
    document: Document,
    title: str | None,
    summary: Summary | None = None,
    *,
    shown: Plot | None = None,
    group: bool = False,
) -> tuple[list[Chapter], list[Section]]:
    """The chapters and the appendix of a result. The whole result has no `title`, and its
    `summary` and the plot `shown` are on the first page.
    """
    members, groups = members_of(document), by.chapters(document)
    outline = by.summary(cast(GroupedDocument, document)) if groups else outline_of(document)
    summary = summary or _cut(replace(summary_of(document), advice=()), _MOST_ROWS)
    said = [*summary.figures, *(text for _, text in summary.statement)]
    sections = [
        Section(one.title, blocks)
        for one in (() if members else outline.sections)
        if one.title != WARNINGS and (blocks := [b for b in one.blocks if b not in said])
    ]
    method = [one for name in (ASSUMPTIONS, INPUT) for one in sections if one.title == name]
    body = [one for one in sections if one not in method]
    if summary.warnings != document["warnings"] and not members:
        body = [*warnings_of(document), *body]
    method += [*([] if group else [reproduction.section(document)]), *appendix.sections(document)]
    plots = [] if members else plots_of(document)
    plots = [one for one in plots if shown is None or one.name != shown.name]
    if title is None:
        chapters = [Chapter("Details", None, (), None, plots, body)] if plots or body else []
    else:
        info = list(document.get("info", {}).items())
        chapters = [Chapter(title, source_of(document), info, summary, plots, body)]
        method = [Section(f"{title}: {one.title}", one.blocks) for one in method]
    inner = [_parts(one["result"], f"{n}. {one['name']}") for n, one in enumerate(members, 1)]
    inner += [_parts(result, name, group=True) for name, result in groups.items()]
    for own_chapters, own_method in inner:
        chapters += own_chapters
        method += own_method
    return chapters, method
