"""The readings of a degradation test, with each contact's fitted path and the limit."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from pinlife._types import Floats
from pinlife._wording import given, stress_text
from pinlife.document.degradation import ContactPath, DegradationDocument, GroupPlots
from pinlife.report.outline import present
from pinlife.report.plots import scales, style
from pinlife.report.plots.labels import shortened, write
from pinlife.report.plots.plot import WIDTH, Plot, sentences
from pinlife.report.plots.style import numbers
from pinlife.report.sections.exposure import reading_unit, time_title

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import FigureBase

_MOST_PANELS = 6
_FURTHEST = 5  # times the test's length; beyond it the readings would shrink to a blot


def paths_plot(document: DegradationDocument, group: GroupPlots) -> Plot:
    levels: dict[str, list[ContactPath]] = {}
    for path in group["paths"]:
        levels.setdefault(stress_text(path["stress"]), []).append(path)
    if len(levels) > _MOST_PANELS:
        levels = {"": group["paths"]}
    total = group.get("contacts", 0)
    caption = sentences(
        "Each contact's life is the time at which its fitted path reaches the limit. Paths are "
        f"drawn for at most {_FURTHEST} times the length of the test.",
        total > len(group["paths"])
        and f"{len(group['paths'])} of {total:,} contacts are shown, from the shortest life to "
        "the longest.",
    )
    shape = style.panels(len(levels))
    draw = partial(_draw, document, group["limit"], levels, shape)
    return Plot("paths", "Paths to the limit", caption, (WIDTH, 1.2 + 2.3 * shape[0]), draw)


def _draw(
    document: DegradationDocument,
    limit: float,
    levels: dict[str, list[ContactPath]],
    shape: tuple[int, int],
    figure: "FigureBase",
) -> None:
    measure, unit = document["path"]["measure"], reading_unit(document["path"])
    values = [v for paths in levels.values() for p in paths for v in _values(p, measure)[0]]
    limits = scales.span([*values, limit], log=False)
    for index, (title, paths) in enumerate(levels.items()):
        ax = figure.add_subplot(*shape, index + 1)
        right = max(_path(ax, path, measure) for path in paths)
        ax.axhline(limit, gid="limit", **style.LIMIT)
        scales.value_axis(ax.xaxis, (0, 1.04 * right), log=False, most=(8, 5, 3)[shape[1] - 1])
        scales.value_axis(ax.yaxis, limits, log=False)
        y = "" if index % shape[1] else style.with_unit(measure.capitalize(), unit)
        style.frame(ax, style.with_unit(time_title(document), document["unit"]), y)
        ax.tick_params(labelleft=bool(y))
        ax.set_title("", fontsize=style.TEXT)
        write(ax.title, shortened(title, 28))
    keys = [
        (style.key(marker="o", ms=3, color=style.BLUE, linestyle="none"), "readings"),
        (style.key(color=style.GREY, linewidth=0.8), f"fitted {document['path']['name']} path"),
        (style.key(**style.LIMIT), f"limit {given(limit, unit)}"),
    ]
    if np.isnan(values).any():
        keys.append((style.key(marker="^", color=style.RED, linestyle="none"), "open circuit"))
    style.legend(figure, keys)


def _values(path: ContactPath, measure: str) -> tuple[Floats, float]:
    """The readings as the limit applies to them, and the initial value subtracted for a change."""
    start = path["fit"] or path
    origin = present(start["value"][0]) if measure == "change" and start["time"][0] == 0 else 0.0
    return numbers(path["value"]) - origin, origin


def _path(ax: "Axes", path: ContactPath, measure: str) -> float:
    """Draw a path, and return the time up to which it is worth showing."""
    time, (value, origin) = numbers(path["time"]), _values(path, measure)
    ax.plot(time, value, "o", ms=2.2, mew=0, color=style.BLUE, zorder=3, gid="readings")
    if (opened := time[np.isnan(value)]).size:
        at = ax.get_xaxis_transform()
        ax.plot(opened, np.ones(opened.size), "^", color=style.RED, transform=at, clip_on=False)
    if not (fit := path["fit"]):
        return float(time[-1])
    ax.plot(fit["time"], numbers(fit["value"]) - origin, color=style.GREY, lw=0.6, gid="path")
    return float(min(fit["time"][-1], _FURTHEST * time[-1]))
