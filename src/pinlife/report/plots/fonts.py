"""Which font draws a character, in a plot or a PDF."""

import contextlib
import functools
from collections.abc import Iterator
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

CJK_PACKAGE = "noto-cjk-sans-otc"  # Chinese, Japanese and Korean, under the Open Font License

_TEXT_FAMILY = "DejaVu Sans"  # comes with Matplotlib
_CJK_FAMILY = "Noto Sans CJK SC"
_PLACEHOLDERS = ("Last Resort", "LastResort", ".LastResort")  # fonts with a box for everything


class Font(NamedTuple):
    """A family that Matplotlib knows, and the file of its regular face."""

    family: str
    path: str


@functools.lru_cache(maxsize=4096)
def font_with(character: str) -> Font | None:
    """The first font that has it. Those that every install has come before the computer's own."""
    return next((font for font in _candidates() if ord(character) in _codes(font.path)), None)


def cjk_file() -> Path | None:
    """The font of `CJK_PACKAGE`, if that is installed. None of the package's code is run."""
    package = find_spec(CJK_PACKAGE.replace("-", "_"))
    folders = package.submodule_search_locations if package else None
    return next((file for folder in folders or () for file in Path(folder).glob("*.ttc")), None)


def text_files() -> list[Path]:
    """The faces of the text's font, the regular one first, and the font of commands."""
    import matplotlib

    folder = Path(matplotlib.get_data_path(), "fonts", "ttf")
    return [folder / f"DejaVuSans{face}.ttf" for face in ("", "-Bold", "-Oblique", "Mono")]


def _candidates() -> Iterator[Font]:
    yield Font(_TEXT_FAMILY, str(text_files()[0]))
    yield from _packaged()
    yield from _installed()


@functools.cache
def _packaged() -> list[Font]:
    from matplotlib.font_manager import fontManager

    if (file := cjk_file()) is None:
        return []
    fontManager.addfont(file)
    faces = [font for font in fontManager.ttflist if font.fname == str(file)]
    fontManager.ttflist += [replace(face, weight=700) for face in faces]  # or bold labels complain
    families = [face.name for face in faces]
    # Before 3.11, Matplotlib knows only the first face of a collection.
    return [Font(_CJK_FAMILY if _CJK_FAMILY in families else families[0], str(file))]


@functools.cache
def _installed() -> list[Font]:
    """Those without serifs first. Matplotlib's stored list lacks any that were installed later."""
    from matplotlib.font_manager import findSystemFonts, fontManager

    for path in sorted(set(findSystemFonts()) - {font.fname for font in fontManager.ttflist}):
        with contextlib.suppress(OSError, RuntimeError, ValueError):  # damaged, or only bitmaps
            fontManager.addfont(path)
    regular = {
        Font(font.name, font.fname)
        for font in fontManager.ttflist
        if (font.style, font.weight, font.stretch) == ("normal", 400, "normal")
        and not font.name.startswith(_PLACEHOLDERS)
    }
    return sorted(regular, key=lambda font: ("Sans" not in font.family, font))


@functools.cache
def _codes(path: str) -> frozenset[int]:
    from matplotlib.ft2font import FT2Font

    try:
        return frozenset(FT2Font(path).get_charmap())
    except (OSError, RuntimeError):  # removed or damaged since Matplotlib listed it
        return frozenset()
