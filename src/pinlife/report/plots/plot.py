"""A plot with its title, caption and size, ready to be drawn into a figure or a page."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase

WIDTH = 7.0  # inches, between the margins of an A4 page


@dataclass(frozen=True)
class Plot:
    """`draw` fills a Figure or SubFigure of `size` inches that has constrained layout.

    `name` is stable. `title` and `caption` are plain text, which `draw` leaves to the caller.
    """

    name: str
    title: str
    caption: str
    size: tuple[float, float]
    draw: Callable[["FigureBase"], None]


def of_group(plot: Plot, group: str | None) -> Plot:
    """`plot` as that of one contact group among several."""
    if group is None:
        return plot
    return replace(plot, name=f"{plot.name}:{group}", title=f"{plot.title}, group {group}")


def sentences(*parts: object) -> str:
    """Join a caption. Parts that are no text are skipped, so `condition and "text"` can be one."""
    return " ".join(part for part in parts if part and isinstance(part, str))
