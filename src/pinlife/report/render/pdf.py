"""A result as a PDF. Typst sets it from templates/report.typ, and gets the content as JSON."""

import json
import re
import shutil
import sys
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, cast

from pinlife._errors import InputError, PinlifeWarning
from pinlife._version import __version__
from pinlife._wording import VERDICTS, printable, some, units_kept
from pinlife.document.common import Document
from pinlife.report.layout import Chapter, Report, report_of
from pinlife.report.outline import WARNINGS, Block, Code, Facts, Items, Section, Summary, Table
from pinlife.report.plots import Plot, fonts, labels
from pinlife.report.render import figures

Node = dict[str, Any]  # its `kind` names the function of the template that sets it

_TEMPLATE = Path(__file__).parent / "templates" / "report.typ"
_LAST_FAMILY = re.compile(r"""(<text style="[^"]*?font-family: )[^;"]*, ('[^;",]*')(?=[;"])""")
_WORDY_ROW = 400  # characters; a longer row may run over the end of a page
_MARGIN_LENGTH = 95  # characters in the head of a page


def file_of(document: Document) -> bytes:
    """The report on A4. It has no date of its own, so equal results give equal bytes."""
    with figures.guarded():
        notice = _missing_letters(document)
        content = _drawable(_content(report_of(document), notice))
        needed = _fonts_for(json.dumps(content, ensure_ascii=False))
    content["fonts"] = list(dict.fromkeys(font.family for font in needed))
    made = _typeset(content, {*fonts.text_files(), *(Path(font.path) for font in needed)})
    if notice:
        warnings.warn(notice, PinlifeWarning, stacklevel=5)
    return made


def _typeset(content: Node, font_files: set[Path]) -> bytes:
    """Typst reads whole folders of fonts, and Matplotlib's has one with a box for every letter."""
    import typst

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        for number, file in enumerate(sorted(font_files)):
            shutil.copyfile(file, Path(folder, f"{number}{file.suffix}"))
        only_these = typst.Fonts(False, False, [folder])
        inputs = {"report": json.dumps(content)}
        try:
            compiler = typst.Compiler(str(_TEMPLATE), font_paths=only_these, sys_inputs=inputs)
            return cast(bytes, compiler.compile(format="pdf"))
        except typst.TypstError as error:
            raise InputError(
                f"The PDF cannot be made: {error.message}. The HTML report holds the same."
            ) from error


def _fonts_for(text: str) -> list[fonts.Font]:
    found = (fonts.font_with(character) for character in sorted(set(text)))
    return [font for font in dict.fromkeys(found) if font]


def _missing_letters(document: Document) -> str | None:
    """What to tell the user if no font has some letter of the result."""
    letters = sorted(set(json.dumps(document, ensure_ascii=False)))
    missing = [one for one in letters if printable(one) == one and not fonts.font_with(one)]
    if not missing:
        return None
    remedy = "Install a font that has them, such as one of the Noto fonts."
    if fonts.cjk_file() is None:
        remedy = f"For Chinese, Japanese and Korean, run: pip install {fonts.CJK_PACKAGE}"
    elif sys.platform == "linux":
        remedy = "On Debian or Ubuntu, run: sudo apt install fonts-noto-core"
    codes = some([f"U+{ord(one):04X}" for one in missing])
    return f"No installed font has the letters {codes}, so the PDF gives their codes. {remedy}"


def _drawable(item: Any) -> Any:
    """`item` with control codes, and letters that no font has, spelled out."""
    if isinstance(item, str):
        plain = item.isascii() and item.isprintable()
        return item if plain else "".join(map(labels.drawable, item))
    if isinstance(item, dict):
        return {key: one if key in ("svg", "logo") else _drawable(one) for key, one in item.items()}
    return [_drawable(one) for one in item] if isinstance(item, list | tuple) else item


def _content(report: Report, notice: str | None) -> Node:
    block, summary = report.title_block, report.summary
    facts = [*block.info, *([("Data", block.source)] if block.source else [])]
    logo = list(block.logo.content) if block.logo else None
    first = [{"kind": "title", "title": block.title, "facts": facts, "logo": logo}]
    first += _summary(summary, report.plot)
    first += _blocks([notice] if notice else [])
    rest = [node for chapter in report.chapters for node in _chapter(chapter)]
    if report.appendix:
        rest += [{"kind": "page"}, _heading("Appendix", 1), *_sections(report.appendix)]
    names = [f"{name}: {text}" for name, text in block.info if text and _names_the_part(name)]
    names = names or [f"{name}: {text}" for name, text in block.info[:1] if text]
    subject = " · ".join([*names, block.title])
    return {
        "title": subject,
        "subject": labels.shortened(subject, _MARGIN_LENGTH),
        "verdict": f"Overall: {VERDICTS[summary.verdict].upper()}" if summary.verdict else "",
        "footer": labels.shortened(
            " · ".join(filter(None, [f"pinlife {__version__}", block.source])), _MARGIN_LENGTH
        ),
        "first": first,
        "signatures": [{"kind": "signatures", "roles": block.signers, "with": block.signed_with}],
        "rest": rest,
    }


def _names_the_part(name: str) -> bool:
    return name.strip().casefold().startswith(("part", "p/n"))


def _summary(summary: Summary, plot: Plot | None) -> Iterator[Node]:
    headline = units_kept(summary.headline)
    yield {"kind": "verdict", "text": headline, "verdict": summary.verdict or "none"}
    yield from _blocks([Facts(summary.statement)] if summary.statement else [])
    yield from _blocks(summary.figures)
    if plot:
        yield _plot(plot)
    messages = [warning["message"] for warning in summary.warnings]
    yield from _sections([Section(WARNINGS, [Items(messages) if messages else "None."])])


def _chapter(chapter: Chapter) -> Iterator[Node]:
    if chapter.summary:
        yield {"kind": "page"}
    yield _heading(chapter.title, 1)
    facts = [*chapter.info, *([("Data", chapter.source)] if chapter.source else [])]
    yield from _blocks([Facts(facts)] if facts else [])
    if chapter.summary:
        yield from _summary(chapter.summary, None)
    # Text that has no title of its own would seem to belong to the last plot.
    yield from _sections([one for one in chapter.sections[:1] if not one.title])
    yield from map(_plot, chapter.plots)
    yield from _sections([one for n, one in enumerate(chapter.sections) if n or one.title])


def _sections(sections: Sequence[Section]) -> Iterator[Node]:
    for section in sections:
        if section.title:
            yield _heading(section.title, 2)
        yield from _blocks(section.blocks)


def _heading(text: str, level: int) -> Node:
    return {"kind": "heading", "text": text, "level": level}


def _blocks(blocks: Sequence[Block]) -> Iterator[Node]:
    for block, after in zip(blocks, [*blocks[1:], None], strict=False):
        if isinstance(block, Table):
            wordy = any(sum(map(len, row)) > _WORDY_ROW for row in block.rows)
            yield {"kind": "table", **vars(block), "wordy": wordy}
        elif isinstance(block, Items | Facts | Code):
            yield {"kind": type(block).__name__.lower(), **vars(block)}
        else:
            yield {"kind": "text", "text": block, "leads": isinstance(after, Table | Code)}


def _plot(plot: Plot) -> Node:
    words = {"title": plot.title, "caption": plot.caption}
    # Of a label's fonts Typst takes only the first, and then any that has the missing letters.
    svg = _LAST_FAMILY.sub(r"\1\2", figures.svg_with_text(plot))
    return {"kind": "plot", **words, "size": plot.size, "svg": svg}
