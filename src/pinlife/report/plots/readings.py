"""The readings behind an assessment: by connector and position, and by stage."""

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from pinlife._types import Floats
from pinlife._wording import given
from pinlife.document.assess import Matrix, Stages
from pinlife.report.plots import scales, style
from pinlife.report.plots.plot import WIDTH, Plot, sentences
from pinlife.report.plots.style import Keys, numbers

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import FigureBase

_ROW_INCHES, _MOST_ROWS = 0.2, 28
_MAP_INCHES = 5.2


@dataclass(frozen=True)
class MeasureLabel:
    """What the limit applies to. `name` is ``change``, ``reading`` or ``value``."""

    name: str
    unit: str | None
    limit: float | None
    fails: str

    @property
    def title(self) -> str:
        return style.with_unit(self.name.capitalize(), self.unit)


def heat_map(matrix: Matrix, measure: MeasureLabel) -> Plot:
    worst = "brightest" if measure.fails == "above" else "darkest"
    caption = sentences(
        f"Each cell is one contact, and the {worst} are the worst.",
        "A row or column that stands out points to a connector or a position.",
        matrix["truncated"] and "Of the many connectors and positions, the worst are shown.",
    )
    height = 1.6 + _ROW_INCHES * min(max(len(matrix["connectors"]), 5), _MOST_ROWS)
    title = f"{measure.name.capitalize()} by connector and position"
    return Plot("heat_map", title, caption, (WIDTH, height), partial(_heat_map, matrix, measure))


def by_stage(stages: Stages, measure: MeasureLabel) -> Plot:
    caption = sentences(
        "Each box holds the middle half of the contacts, with a line at the median. The whiskers "
        "reach the lowest and the highest. Only measured values count here:",
        "open circuits stand beside their stage, and values out of range are left out.",
        stages["truncated"] and "Of the many stages, some are left out.",
    )
    height = 1.3 + 0.32 * min(len(stages["names"]), 16)
    title = f"{measure.name.capitalize()} by stage"
    return Plot("stages", title, caption, (WIDTH, height), partial(_stages, stages, measure))


def _heat_map(matrix: Matrix, measure: MeasureLabel, figure: "FigureBase") -> None:
    from matplotlib.ticker import FuncFormatter

    ax = figure.add_subplot()
    lower, upper = numbers(matrix["lower"]), numbers(matrix["upper"])
    values = np.where(np.isnan(lower), upper, lower)
    image = ax.imshow(values, cmap="cividis", aspect="auto", interpolation="none")
    bar = figure.colorbar(image, ax=ax, fraction=0.05, pad=0.02, aspect=max(8, len(values) // 3))
    bar.formatter = FuncFormatter(lambda value, _: scales.number(round(value, 14)))
    style.frame(bar.ax, y=measure.title, grid=None)
    keys = _marks(ax, lower, upper, measure)
    if measure.limit is not None and bar.ax.get_ylim()[0] <= measure.limit <= bar.ax.get_ylim()[1]:
        bar.ax.axhline(measure.limit, color=style.RED, linewidth=2)
    style.frame(ax, "Position", "Connector", grid=None)
    positions = matrix["positions"]
    longest = max(len(name) if name.isascii() else 6 * len(name) for name in positions)
    upright = (longest > 4 and (longest + 2) * len(positions) > 60) or longest > 18
    most = 30 if upright else 66 // (longest + 2)
    scales.name_axis(ax.xaxis, positions, most=most, length=18)
    ax.tick_params(axis="x", labelrotation=90 * upright)
    scales.name_axis(ax.yaxis, matrix["connectors"], most=_MOST_ROWS, length=22)
    style.legend(figure, keys)


def _marks(ax: "Axes", lower: Floats, upper: Floats, measure: MeasureLabel) -> Keys:
    """Mark the cells that are past the limit, censored or missing."""
    no_lower, no_upper = np.isnan(lower), np.isnan(upper)
    kinds = [
        ("^", no_upper & ~no_lower, "open, or above its colour"),
        ("v", no_lower & ~no_upper, "below its colour"),
        (".", no_lower & no_upper, "no reading"),
    ]
    if (limit := measure.limit) is not None:
        past = lower > limit if measure.fails == "above" else upper < limit
        kinds.insert(0, ("X", past, f"past the limit, {given(limit, measure.unit)}"))
    rows, columns = lower.shape
    cell = 72 * min(_MAP_INCHES / columns, _ROW_INCHES * min(1, _MOST_ROWS / rows))
    keys = []
    for marker, cells, text in kinds:
        if cells.any():
            down, across = np.nonzero(cells)
            face = style.RED if marker == "X" else "white"
            look: dict[str, Any] = {"marker": marker, "mfc": face, "mec": style.INK, "ls": "none"}
            if marker == ".":  # left white, for a sparse map has thousands
                look |= {"marker": "s", "mec": style.GREY}
            else:
                size = np.clip(0.6 * cell, 4, 8)
                ax.plot(
                    across, down, ms=size, mew=0.5, gid=marker, scalex=False, scaley=False, **look
                )
            keys.append((style.key(ms=7, mew=0.5, **look), f"{text} ({cells.sum():,})"))
    return keys


def _stages(stages: Stages, measure: MeasureLabel, figure: "FigureBase") -> None:
    ax = figure.add_subplot()
    five = numbers([each or [np.nan] * 5 for each in stages["quartiles"]])
    places, (least, low, median, high, most) = np.arange(len(five)), five.T
    limits = scales.span(five, [measure.limit], log=False)
    scales.value_axis(ax.xaxis, limits, log=False)
    ax.hlines(places, least, most, color=style.BLUE, linewidth=1)
    ax.barh(places, high - low, 0.55, low, color="#cfe3f0", edgecolor=style.BLUE, zorder=2)
    ax.vlines(median, places - 0.275, places + 0.275, color=style.INK, zorder=3, gid="median")
    for end in (least, most):
        ax.vlines(end, places - 0.12, places + 0.12, color=style.BLUE, linewidth=1)
    keys = []
    opened = places[np.array(stages["open"]) > 0]
    if opened.size:
        at = ax.get_yaxis_transform()
        look: dict[str, Any] = {"color": style.RED, "clip_on": False, "transform": at}
        (mark,) = ax.plot(np.full(opened.size, 1.01), opened, ">", **look)
        keys.append((mark, "open circuits"))
        for place in opened if len(places) <= 32 else ():
            ax.text(
                1.03, place, f"{stages['open'][place]:,}", va="center", size=style.SMALL, **look
            )
    if (limit := measure.limit) is not None:
        off = ", off the scale" * (not limits[0] <= limit <= limits[1])
        keys.append((ax.axvline(limit, **style.LIMIT), f"limit {given(limit, measure.unit)}{off}"))
    scales.named_rows(ax, stages["names"], measure.title, most=_MOST_ROWS)
    style.legend(figure, keys)
