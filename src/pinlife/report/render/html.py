"""A result as HTML: a fragment for notebooks, or a page that stands alone."""

import functools
import re
from collections.abc import Sequence
from dataclasses import dataclass
from importlib import resources
from typing import cast

from jinja2 import Environment, FunctionLoader, StrictUndefined
from markupsafe import Markup

from pinlife._version import __version__
from pinlife._wording import counted, printable
from pinlife.document.by import GroupedDocument
from pinlife.document.common import Document, source_of
from pinlife.document.kinds import kind_of
from pinlife.document.study import members_of
from pinlife.report import outline_of
from pinlife.report.outline import INPUT, WARNINGS, Code, Facts, Items, Section, Table
from pinlife.report.outlines import appendix, by
from pinlife.report.render import figures
from pinlife.report.sections import reproduction

_BEFORE_UNIT = re.compile(r"(?<=\d) (?=%|°C|(?:h|\w?Ω|FIT|years?|cycles)\b)")
_LONG_WORD = 20  # characters; a longer word may be broken, so that its table fits the page


@dataclass(frozen=True)
class _Chapter:
    """One result, in the order of the page. `key` sets its anchors apart from the others'."""

    key: str
    title: str
    source: str | None
    headline: str
    verdict: str | None
    warning_count: int
    answer: Section
    pictures: Sequence[figures.Picture]
    sections: Sequence[Section]


def fragment(document: Document) -> str:
    """One ``div`` with what the terminal says."""
    return _environment().get_template("fragment.html").render(outline=outline_of(document))


def page(document: Document) -> str:
    """A whole page, with no script and no link to anything outside it."""
    template = _environment().get_template("page.html")
    with figures.guarded():
        chapters = _chapters(document, kind_of(document).title, "")
        return template.render(chapters=chapters, version=__version__)


def _chapters(document: Document, title: str, key: str, *, group: bool = False) -> list[_Chapter]:
    groups = by.chapters(document)
    outline = by.summary(cast(GroupedDocument, document)) if groups else outline_of(document)
    answer, *rest = outline.sections
    members = members_of(document)
    if members:  # their sections, warnings too, stand in their own chapters
        rest = []
    last = [one for name in (WARNINGS, INPUT) for one in rest if one.title == name]
    sections = [
        *(one for one in rest if one not in last),
        *last,
        *([] if group else [reproduction.section(document)]),
        *appendix.sections(document),
    ]
    chapters = [
        _Chapter(
            key=key,
            title=title,
            source=source_of(document),
            headline=outline.headline,
            verdict=outline.verdict,
            warning_count=len(document["warnings"]),
            answer=answer,
            pictures=[] if members else figures.pictures(document),
            sections=sections,
        )
    ]
    for number, entry in enumerate(members, 1):
        chapters += _chapters(entry["result"], f"{number}. {entry['name']}", f"{key}-{number}")
    for number, (name, result) in enumerate(groups.items(), 1):
        chapters += _chapters(result, name, f"{key}-{number}", group=True)
    return chapters


@functools.cache
def _environment() -> Environment:
    folder = resources.files(__package__) / "templates"
    environment = Environment(
        loader=FunctionLoader(lambda name: (folder / name).read_text("utf-8")),
        autoescape=True,
        finalize=_visible,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.globals.update(counted=counted, WARNINGS=WARNINGS)
    environment.filters.update(units_kept=functools.partial(_BEFORE_UNIT.sub, "\N{NO-BREAK SPACE}"))
    environment.tests.update(
        table=lambda block: isinstance(block, Table),
        items=lambda block: isinstance(block, Items),
        facts=lambda block: isinstance(block, Facts),
        code=lambda block: isinstance(block, Code),
        long=lambda text: any(len(word) > _LONG_WORD for word in printable(text).split(" ")),
    )
    return environment


def _visible(value: object) -> object:
    """Make control codes visible. HTML escaping keeps them, and some can reverse a number."""
    return printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value
