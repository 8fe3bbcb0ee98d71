"""An outline as an HTML fragment, which notebooks show."""

from collections.abc import Sequence
from html import escape

from pinlife.report.outline import Block, Items, Outline, Table
from pinlife.report.text import printable

# The classes keep a notebook's MathJax from reading a name such as $1$ as a formula.
_OPENING = '<div class="pinlife tex2jax_ignore mathjax_ignore">'


def fragment(outline: Outline) -> str:
    """One ``div`` with the whole report."""
    parts = [_OPENING, _tag("h3", outline.headline)]
    for section in outline.sections:
        if section.title:
            parts.append(_tag("h4", section.title))
        parts += map(_block, section.blocks)
    return "\n".join([*parts, "</div>"])


def _block(block: Block) -> str:
    if isinstance(block, Table):
        head = _row("th", block.header, block.align)
        body = "".join(_row("td", row, block.align) for row in block.rows)
        return f"<table><thead>{head}</thead><tbody>{body}</tbody></table>"
    if isinstance(block, Items):
        return f"<ul>{''.join(_tag('li', item) for item in block.items)}</ul>"
    return _tag("p", block)


def _row(name: str, cells: Sequence[str], align: str) -> str:
    sides = [f' style="text-align:{"left" if side == "<" else "right"}"' for side in align]
    tags = (_tag(name, cell, side) for cell, side in zip(cells, sides, strict=True))
    return f"<tr>{''.join(tags)}</tr>"


def _tag(name: str, text: str, attributes: str = "") -> str:
    return f"<{name}{attributes}>{escape(printable(text))}</{name}>"
