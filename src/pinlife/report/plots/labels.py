"""A user's text in a plot: never markup, never too long, and only in glyphs that a font has."""

from typing import TYPE_CHECKING

from pinlife._wording import printable
from pinlife.report.plots.fonts import font_with

if TYPE_CHECKING:
    from matplotlib.text import Text


def shortened(text: str, most: int) -> str:
    """`text` as it can be drawn, in `most` characters. Names often differ only at their end."""
    if len(text) > 2 * most:
        text = text[:most] + text[-most:]
    pieces = [drawable(character) for character in text]
    sizes = [len(piece) + (piece >= "\u2e80") for piece in pieces]  # CJK is twice as wide
    if sum(sizes) <= most:
        return "".join(pieces)
    head = sum(sum(sizes[: end + 1]) <= (most - 1) * 0.6 for end in range(len(sizes)))
    room = most - 1 - sum(sizes[:head])
    tail = sum(sum(sizes[start:]) <= room for start in range(len(sizes)))
    return "".join([*pieces[:head], "…", *pieces[len(pieces) - tail :]])


def write(label: "Text", text: str) -> None:
    """Make `label` show `text` letter by letter."""
    text = "".join(map(drawable, text))
    fonts = [font_with(character) for character in text if not character.isascii()]
    fallbacks = [font.family for font in dict.fromkeys(fonts) if font]
    label.set(text=text, parse_math=False, usetex=False)
    label.set_fontfamily([*label.get_fontfamily(), *fallbacks])


def drawable(character: str) -> str:
    """The character, or its code if it is a control code or no font has it."""
    shown = printable(character)
    return shown if shown.isascii() or font_with(character) else printable(character, "ascii")
