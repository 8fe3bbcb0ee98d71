"""The whole report, in the order of its pages, for any medium. All strings are plain text.

The first page stands alone: the title block, the summary and the plot that shows the claim. The
chapters follow with the details, and the appendix with the method and the provenance.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import cast

from pinlife.document.by import GroupedDocument
from pinlife.document.common import Document, source_of
from pinlife.document.kinds import kind_of
from pinlife.document.study import members_of
from pinlife.document.title_block import Logo, logo_of
from pinlife.report import outline_of
from pinlife.report.outline import ASSUMPTIONS, INPUT, WARNINGS, Section, Summary
from pinlife.report.outlines import appendix, by
from pinlife.report.outlines.summary import summary_of
from pinlife.report.plots import Plot, plots_of
from pinlife.report.plots.claim import claim_plot
from pinlife.report.sections import reproduction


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
    chapters, method = _parts(document, None, shown=plot)
    block = TitleBlock(title, source_of(document), info, logo_of(document))
    return Report(block, summary_of(document), plot, chapters, method)


def _parts(
    document: Document, title: str | None, *, shown: Plot | None = None, group: bool = False
) -> tuple[list[Chapter], list[Section]]:
    """The chapters and the appendix of a result. The whole result has no `title`."""
    members, groups = members_of(document), by.chapters(document)
    outline = by.summary(cast(GroupedDocument, document)) if groups else outline_of(document)
    summary = summary_of(document)
    said = [*summary.figures, *summary.advice, *(text for _, text in summary.statement)]
    sections = [
        Section(one.title, blocks)
        for one in (() if members else outline.sections)
        if one.title != WARNINGS and (blocks := [b for b in one.blocks if b not in said])
    ]
    method = [one for name in (ASSUMPTIONS, INPUT) for one in sections if one.title == name]
    body = [one for one in sections if one not in method]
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
