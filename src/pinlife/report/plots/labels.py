"""A user's text in a plot: never markup, never too long, and only in glyphs that a font has."""

import functools
from typing import TYPE_CHECKING

from pinlife._wording import printable

if TYPE_CHECKING:
    from matplotlib.text import Text

_PLACEHOLDERS = ("Last Resort", "LastResort", ".LastResort")  # fonts with a box for everything


def shortened(text: str, most: int) -> str:
    """`text` as it can be drawn, in `most` characters. Names often differ only at their end."""
    if len(text) > 2 * most:
        text = text[:most] + text[-most:]
    pieces = [_drawable(character) for character in text]
    sizes = [len(piece) + (piece >= "\u2e80") for piece in pieces]  # CJK is twice as wide
    if sum(sizes) <= most:
        return "".join(pieces)
    head = sum(sum(sizes[: end + 1]) <= (most - 1) * 0.6 for end in range(len(sizes)))
    room = most - 1 - sum(sizes[:head])
    tail = sum(sum(sizes[start:]) <= room for start in range(len(sizes)))
    return "".join([*pieces[:head], "…", *pieces[len(pieces) - tail :]])


def write(label: "Text", text: str) -> None:
    """Make `label` show `text` letter by letter."""
    text = "".join(map(_drawable, text))
    families = [_family_with(character) for character in text if not character.isascii()]
    fallbacks = [name for name in dict.fromkeys(families) if name]
    label.set(text=text, parse_math=False, usetex=False)
    label.set_fontfamily([*label.get_fontfamily(), *fallbacks])


def _drawable(character: str) -> str:
    shown = printable(character)
    return shown if shown.isascii() or _family_with(character) else printable(character, "ascii")


@functools.lru_cache(maxsize=4096)
def _family_with(character: str) -> str | None:
    """An installed font family that has it: Matplotlib's own first, then those without serifs."""
    from matplotlib.font_manager import fontManager

    regular = sorted(
        (font.name != "DejaVu Sans", "Sans" not in font.name, font.name, font.fname)
        for font in fontManager.ttflist
        if (font.style, font.weight, font.stretch) == ("normal", 400, "normal")
        and not font.name.startswith(_PLACEHOLDERS)
    )
    return next((name for *_, name, path in regular if ord(character) in _codes(path)), None)


@functools.cache
def _codes(path: str) -> frozenset[int]:
    from matplotlib.ft2font import FT2Font

    try:
        return frozenset(FT2Font(path).get_charmap())
    except (OSError, RuntimeError):  # removed or damaged since Matplotlib listed it
        return frozenset()
