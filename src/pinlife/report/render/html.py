"""A result as HTML: a fragment for notebooks, or a page that stands alone."""

import functools
from base64 import b64encode
from importlib import resources

from jinja2 import Environment, FunctionLoader, StrictUndefined
from markupsafe import Markup

from pinlife._version import __version__
from pinlife._wording import printable, units_kept
from pinlife.document.common import Document
from pinlife.report import outline_of
from pinlife.report.layout import report_of
from pinlife.report.outline import WARNINGS, Code, Facts, Items, Table
from pinlife.report.render import figures

_LONG_WORD = 20  # characters; a longer word may be broken, so that its table fits the page


def fragment(document: Document) -> str:
    """One ``div`` with the full text."""
    return _environment().get_template("fragment.html").render(outline=outline_of(document))


def page(document: Document) -> str:
    """A whole page, with no script and no link to anything outside it."""
    template = _environment().get_template("page.html")
    with figures.guarded():
        report = report_of(document)
        logo = report.title_block.logo
        address = logo and f"data:image/{logo.kind};base64,{b64encode(logo.content).decode()}"
        return template.render(
            report=report, logo=address, drawn=figures.uri_of, version=__version__
        )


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
    environment.globals.update(WARNINGS=WARNINGS)
    environment.filters.update(units_kept=units_kept)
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
