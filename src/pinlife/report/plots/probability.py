"""The probability plot, from what `analyses.sections.probability_plot` computes."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from pinlife._wording import given_percent, plugin_title, stress_text
from pinlife.document.common import Coordinates
from pinlife.document.plot_data import Censoring, Paper, Series, Ticks
from pinlife.report.outline import present
from pinlife.report.plots import scales, style
from pinlife.report.plots.labels import shortened, write
from pinlife.report.plots.plot import WIDTH, Plot, sentences
from pinlife.report.plots.style import Keys, numbers

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import FigureBase
    from matplotlib.text import Text

_CENSORED: dict[Censoring, str] = {"above": ">", "below": "<", "between": "|"}
_ROW = 0.04  # of the paper's height, for each series' censored values
_TICK_INCHES = 0.19

Mark = tuple[float, str]  # a value, and its text in the legend


@dataclass(frozen=True)
class Words:
    """The texts of a probability plot: its axes, and the entries of its legend.

    `use` names the stress that the band is for. `kinds` names the three kinds of censored values.
    """

    x: str
    y: str
    band: str
    use: str
    required: str = ""
    limit: Mark | None = None
    bound: Mark | None = None
    kinds: tuple[str, str, str] = ("censored, above", "censored, below", "censored, between")
    notes: tuple[str, ...] = ()  # lines in a corner of the plot


def probability_plot(paper: Paper, words: Words, caption: str, method: str | None) -> Plot:
    """`method` is that of the result's own bound, which the band may not share."""

    def on_figure(figure: "FigureBase") -> None:
        style.legend(figure, draw(figure.add_subplot(), paper, words))

    band, parts = paper["band"], paper["series"]
    other = band["method"] if band and words.bound and band["method"] != method else None
    caption = sentences(
        caption,
        "Each edge of the band is a one-sided bound." if band else "No band could be computed.",
        other and f"The band is by the quicker {other} method: the diamond decides.",
        paper["carried"] and "The levels are many, so the model carried all values to one stress.",
        any(part["positions"] != "ranks" for part in parts)
        and "The points are the non-parametric estimate; that of an interval stands at its end.",
        any(part["censored"] for part in parts)
        and "Censored values count in the fit, and stand in the strip at the top.",
        any(part["thinned"] for part in parts) and "Of the many points, some are left out.",
    )
    title = f"Probability plot on {plugin_title(paper['distribution'])} paper"
    return Plot("probability", title, caption, (WIDTH, 4.6 + 0.6 * (len(parts) > 1)), on_figure)


def one_sided(paper: Paper) -> str:
    """The legend's text for a band whose edges are one-sided bounds."""
    return f"{given_percent(paper['band']['confidence'])} bounds" if paper["band"] else ""


def draw(ax: "Axes", paper: Paper, words: Words, first: int = 0) -> Keys:
    """Draw the plot, and return the legend's entries. `first` counts the series already on `ax`."""
    parts = paper["series"]
    stressed = parts[0]["stress"] is not None
    keys = [_series(ax, paper, part, index, words) for index, part in enumerate(parts, first)]
    colour = style.INK if stressed else style.series(first)[0]
    if paper["line"] is not None:
        (line,) = ax.plot(
            numbers(paper["line"]), numbers(paper["z"]), color=colour, lw=1.5, gid="fit"
        )
        name = plugin_title(paper["distribution"])
        keys.append((line, f"{name} at {words.use}" if stressed else f"fitted {name}"))
    marks: Coordinates = [mark[0] for mark in (words.limit, words.bound) if mark]
    if paper["band"] and paper["required"] and words.limit and not words.bound:
        band = paper["band"]  # then its edges show whether the limit is kept
        at = np.abs(numbers(band["z"]) - present(paper["required"]["z"])).argmin()
        marks += [band["lower"][at], band["upper"][at]]
    limits = scales.span(numbers(_extent(paper)), marks, log=paper["log_scale"])
    scales.value_axis(ax.xaxis, limits, log=paper["log_scale"])
    if paper["band"]:
        keys.append(_band(ax, paper, colour, words))
    keys += _censored(ax, paper, words, first)
    keys += _requirement(ax, paper, words)
    if words.notes:
        _notes(ax, words.notes)
    rule(ax, paper["ticks"])
    style.frame(ax, words.x, f"{words.y} (%)")
    return keys


def _notes(ax: "Axes", lines: tuple[str, ...]) -> None:
    """At the lower right, which a rising line leaves empty."""
    from matplotlib.offsetbox import AnchoredOffsetbox, TextArea, VPacker

    areas = [TextArea("", textprops={"fontsize": style.SMALL}) for _ in lines]
    for area, line in zip(areas, lines, strict=True):
        write(cast("Text", area.get_children()[0]), shortened(line, 60))
    box = AnchoredOffsetbox("lower right", child=VPacker(children=[*areas], sep=2, align="left"))
    box.patch.set(edgecolor=style.FAINT, alpha=0.85)
    box.set(gid="notes", zorder=3)
    ax.add_artist(box)


def rule(ax: "Axes", ticks: Ticks) -> None:
    """Label the probability axis with those `ticks` that have room between its present limits."""
    (low, high), inches = ax.get_ylim(), ax.bbox.height / ax.figure.dpi
    shares, z = numbers(ticks["probability"]), numbers(ticks["z"])
    inside = (low <= z) & (z <= high)
    gap = _TICK_INCHES / inches * (high - low)
    scales.share_ticks(ax.yaxis, shares[inside].tolist(), z[inside].tolist(), gap)


def _extent(paper: Paper) -> Coordinates:
    """The values that the horizontal axis must show."""
    values = list(paper["line"] if paper["line"] is not None else ())
    for part in paper["series"]:
        values += list(part["points"]["value"])
        for ends in part["censored"].values():
            values += [*ends["lower"], *ends["upper"]]
    if paper["band"]:  # where it is narrowest, so that some of it is always seen
        middle = len(paper["band"]["z"]) // 2
        values += [paper["band"][side][middle] for side in ("lower", "upper")]
    return values


def _series(ax: "Axes", paper: Paper, part: Series, index: int, words: Words) -> tuple[Any, str]:
    colour, marker, dashes = style.series(index)
    value, z = numbers(part["points"]["value"]), numbers(part["points"]["z"])
    size = (4.5 if len(value) < 60 else 3) * (1 if marker in "os" else 1.3)
    look: dict[str, Any] = {"color": colour, "marker": marker, "ms": size}
    ax.plot(value, z, linestyle="none", mec="white", mew=0.3, zorder=4, gid="points", **look)
    if part["stress"] is None:
        carried = f" carried to {words.use}" * paper["carried"]
        return style.key(linestyle="none", **look), f"data{carried} (n = {part['n']:,})"
    ax.plot(numbers(part["line"]), numbers(paper["z"]), color=colour, lw=1, ls=dashes, gid="level")
    carried = "all carried to " * paper["carried"]
    text = f"{carried}{stress_text(part['stress'])} (n = {part['n']:,})"
    if (running := part["censored"].get("above")) and running["units"] == part["n"]:
        text, look["marker"] = f"{text[:-1]}, none failed)", "none"
    return style.key(lw=1, ls=dashes, **look), text


def _band(ax: "Axes", paper: Paper, colour: str, words: Words) -> tuple[Any, str]:
    band, (left, right) = present(paper["band"]), ax.get_xlim()
    # An unlimited edge runs off the paper.
    wide = 1e3 * (right - left)
    far = (left / 1e6, right * 1e6) if paper["log_scale"] else (left - wide, right + wide)
    lower, upper = (
        np.clip(np.nan_to_num(numbers(edge), nan=end), *far)
        for edge, end in zip((band["lower"], band["upper"]), far, strict=True)
    )
    z = numbers(band["z"])
    area = ax.fill_betweenx(z, lower, upper, color=colour, alpha=0.14, linewidth=0)
    for side, edge in (("lower", lower), ("upper", upper)):
        ax.plot(edge, z, color=colour, linewidth=0.6, alpha=0.6, gid=side)
    return area, f"{words.band}, {band['method']}"


def _censored(ax: "Axes", paper: Paper, words: Words, first: int) -> Keys:
    """Draw censored values in a strip above the plot, since they have no plotting position."""
    (low, high), units = map(present, paper["z"]), dict.fromkeys(_CENSORED, 0)
    step, top, parts = _ROW * (high - low), high, paper["series"]
    for index, part in enumerate(parts, first):
        top += step * bool(part["censored"])
        for kind in _CENSORED:
            if not (ends := part["censored"].get(kind)):
                continue
            units[kind] += ends["units"]
            x = np.c_[numbers(ends["lower"]), numbers(ends["upper"])]
            x = np.pad(x, ((0, 0), (0, 1)), constant_values=np.nan).ravel()
            look = _censored_look(kind, style.series(index)[0])
            ax.plot(x, np.full(x.size, top), gid=kind, zorder=4, **look)
    if top > high:
        ax.axhline(high, color=style.GREY, linewidth=0.5)
    ax.set_ylim(low, top + step * (top > high))
    colour = style.series(first)[0] if len(parts) == 1 else style.GREY
    return [
        (style.key(**_censored_look(kind, colour)), f"{name} ({units[kind]:,})")
        for kind, name in zip(_CENSORED, words.kinds, strict=True)
        if units[kind]
    ]


def _censored_look(kind: Censoring, colour: str) -> dict[str, Any]:
    line = "-" if kind == "between" else "none"
    return {"marker": _CENSORED[kind], "color": colour, "mfc": "white", "ms": 5.5, "ls": line}


def _requirement(ax: "Axes", paper: Paper, words: Words) -> Keys:
    keys: Keys = []
    left, right = ax.get_xlim()

    def text(mark: Mark) -> str:
        return mark[1] + ", off the scale" * (not left <= mark[0] <= right)

    if words.limit:
        keys.append((ax.axvline(words.limit[0], gid="limit", **style.LIMIT), text(words.limit)))
    if required := paper["required"]:
        z = present(required["z"])
        keys.append((ax.axhline(z, gid="required", **style.REQUIRED), words.required))
        if words.bound:
            (mark,) = ax.plot(words.bound[0], z, gid="bound", **style.BOUND)
            keys.append((mark, text(words.bound)))
    return keys
