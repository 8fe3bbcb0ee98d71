"""What all plots share: colours, markers, the frame and the legend. Nothing global is set."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from pinlife._types import Floats
from pinlife.report.plots.labels import shortened, write

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import FigureBase

Keys = list[tuple[Any, str]]  # a legend's artists, each with its text

# Okabe and Ito's colours. Vermilion is kept for limits and requirements.
BLUE, ORANGE, GREEN, PURPLE, SKY = "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9"
RED, INK, GREY, FAINT = "#D55E00", "#1a1a1a", "#666666", "#e4e4e4"
SMALL, TEXT = 8, 9  # points

LIMIT: dict[str, Any] = {"color": RED, "linewidth": 1.3, "linestyle": "--"}
REQUIRED: dict[str, Any] = {"color": RED, "linewidth": 1.3, "linestyle": ":"}
BOUND: dict[str, Any] = {"marker": "D", "markersize": 6.5, "color": INK, "linestyle": "none"}
BOUND |= {"markeredgecolor": "white", "markeredgewidth": 0.6, "zorder": 6}

_COLOURS = (BLUE, ORANGE, GREEN, PURPLE, SKY, GREY, "#8C6D00")
_MARKERS = "os^vPX*"
_DASHES = ("-", (0, (5, 1.5)), "-.", (0, (1, 1)), (0, (8, 2)), (0, (3, 1, 1, 1, 1, 1)))
_LINE_OF_TEXT = 100  # characters across a page


def series(index: int) -> tuple[str, str, Any]:
    """A colour, a marker and a line style, so that series differ in grey too."""
    return (
        _COLOURS[index % len(_COLOURS)],
        _MARKERS[index % len(_MARKERS)],
        _DASHES[index % len(_DASHES)],
    )


def panels(count: int) -> tuple[int, int]:
    """The rows and columns for so many panels."""
    columns = 2 if count == 4 else min(count, 3)
    return math.ceil(count / columns), columns


def numbers(values: Any) -> Floats:
    """A document's list as an array, with NaN for what is open or unlimited."""
    array = np.array(values, dtype=np.float64)
    return np.where(np.isfinite(array), array, np.nan)


def with_unit(name: str, unit: str | None) -> str:
    return f"{name} ({shortened(unit, 20)})" if unit else name


def frame(ax: "Axes", x: str = "", y: str = "", grid: Any = "both") -> None:
    """The axes' titles, and a light grid behind the data."""
    for label, text in ((ax.xaxis.label, x), (ax.yaxis.label, y)):
        write(label, text)
        label.set_fontsize(TEXT)
    ax.tick_params(which="both", labelsize=SMALL, color=GREY)
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[["left", "bottom"]].set_color(GREY)
    ax.set_axisbelow(True)
    ax.grid(visible=False)
    if grid:
        ax.grid(axis=grid, color=FAINT, linewidth=0.6)


def key(**style: Any) -> Any:
    """An artist for the legend alone."""
    from matplotlib.lines import Line2D

    return Line2D([], [], **style)


def legend(place: "Axes | FigureBase", keys: Sequence[tuple[Any, str]]) -> None:
    """Below the axes of a figure, where it covers nothing; or inside someone else's Axes."""
    from matplotlib.figure import FigureBase

    if not keys:
        return
    artists, texts = [artist for artist, _ in keys], [shortened(text, 80) for _, text in keys]
    options: dict[str, Any] = {"loc": "best"}
    if isinstance(place, FigureBase):
        columns = next((n for n in (4, 3, 2) if _width(texts, n) <= _LINE_OF_TEXT), 1)
        options = {"loc": "outside lower center", "ncols": columns, "frameon": False}
    # The texts go in afterwards, since a legend drops those that start with an underscore.
    box = place.legend(artists, ["text"] * len(texts), fontsize=SMALL, handlelength=2.4, **options)
    for label, text in zip(box.get_texts(), texts, strict=True):
        write(label, text)


def _width(texts: Sequence[str], columns: int) -> int:
    lengths = np.array_split([len(text) for text in texts], columns)
    return sum(int(column.max()) + 8 for column in lengths if column.size)
