"""Life against a stress, from the test out to service. For temperature, the Arrhenius plot."""

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from pinlife._types import Floats
from pinlife._wording import STRESS_UNITS, plugin_title, stress_text
from pinlife.document.common import Stress
from pinlife.document.plot_data import Relation
from pinlife.report.plots import scales, style
from pinlife.report.plots.plot import WIDTH, Plot, sentences
from pinlife.report.plots.probability import Words
from pinlife.report.plots.style import Keys, numbers

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import FigureBase

_ZERO_CELSIUS = 273.15


def relation_plot(
    relation: Relation, use: Stress, failing: float, words: Words, units: str
) -> Plot:
    """`failing` is the share of `units` that the relation's `quantile` is for."""
    name = relation["stress"]
    others = {key: value for key, value in use.items() if key != name}
    caption = sentences(
        "The lines are the fitted model. Away from the points they rest on it alone.",
        others and f"The model carried all lives to {stress_text(others)}, as in service.",
        relation["thinned"] and "Of the many lives, some are left out.",
    )
    quantile = f"{100 * failing:.3g} % of {units} failed"
    draw = partial(_draw, relation, use[name], quantile, words)
    if name == "temperature":
        return Plot("arrhenius", "Arrhenius plot", caption, (WIDTH, 4.4), draw)
    return Plot(f"stress-{name}", f"Life by {name.replace('_', ' ')}", caption, (WIDTH, 4.4), draw)


def _draw(
    relation: Relation, use: float, quantile: str, words: Words, figure: "FigureBase"
) -> None:
    ax, lives, name = figure.add_subplot(), relation["lives"], relation["stress"]
    at, lower, upper = (numbers(lives[key]) for key in ("at", "lower", "upper"))
    lower[lower <= 0] = np.nan
    marks = [mark[0] for mark in (words.limit, words.bound) if mark]
    curves = numbers([relation["median"], relation["quantile"]])
    limits = scales.span(np.r_[lower, upper, curves.ravel()], marks, log=True)
    scales.value_axis(ax.yaxis, limits, log=True)
    grid = numbers(relation["at"])
    title = _stress_axis(ax, name, grid, [use, *np.unique(at)])
    keys = _lives(ax, at, lower, upper, words)
    for curve, text, dashes in zip(curves, ("median", quantile), ("-", "-."), strict=True):
        (line,) = ax.plot(grid, curve, color=style.INK, lw=1.2, ls=dashes, gid=text)
        keys.append((line, text))
    line = ax.axvline(use, color=style.GREY, linewidth=1, linestyle=":")
    keys.append((line, f"in service: {stress_text({name: use})}"))
    if words.limit:
        keys.append((ax.axhline(words.limit[0], **style.LIMIT), words.limit[1]))
    if words.bound:
        keys.append((ax.plot(use, words.bound[0], gid="bound", **style.BOUND)[0], words.bound[1]))
    style.frame(ax, title, words.x)
    style.legend(figure, keys)


def _lives(ax: "Axes", at: Floats, lower: Floats, upper: Floats, words: Words) -> Keys:
    between = lower < upper
    kinds = [
        ("o", lower == upper, lower, "life"),
        ("^", np.isnan(upper), lower, words.kinds[0]),
        ("v", np.isnan(lower), upper, words.kinds[1]),
    ]
    keys: Keys = []
    for marker, rows, life, text in kinds:
        if rows.any():
            filled = marker == "o"
            look: dict[str, Any] = {"ms": 4, "alpha": 0.6} if filled else {"mfc": "white"}
            colour = style.BLUE if filled else style.GREEN
            keys.append((ax.plot(at[rows], life[rows], marker, color=colour, **look)[0], text))
    if between.any():
        ax.plot([at[between]] * 2, [lower[between], upper[between]], "_-", color=style.BLUE, lw=1)
        keys.append((style.key(marker="|", ms=9, color=style.BLUE, ls="none"), words.kinds[2]))
    return keys


def _stress_axis(ax: "Axes", name: str, grid: Floats, levels: list[float]) -> str:
    """The scale on which the usual model is straight, with ticks at `levels`. Returns its title.

    Of many levels only the first gets a tick.
    """
    from matplotlib.ticker import MaxNLocator, NullLocator

    title = style.with_unit(plugin_title(name), STRESS_UNITS.get(name))
    if name == "temperature":
        ax.set_xscale("function", functions=(_reciprocal, _celsius))
        title += ", on a scale of 1 / T"
    elif grid.min() > 0:
        ax.set_xscale("log")
    scale = ax.xaxis.get_transform()
    low, high = scale.transform(grid[[0, -1]])
    margin = 0.06 * (high - low)
    ax.set_xlim(*scale.inverted().transform(np.array([low - margin, high + margin])))
    even = MaxNLocator(8, steps=[1, 2, 5, 10]).tick_values(grid[0], grid[-1])
    levels = levels[: 1 if len(levels) > 12 else None]
    levels += [float(tick) for tick in even if grid[0] <= tick <= grid[-1]]
    places = scale.transform(np.array(levels)).tolist()
    ticks = [levels[index] for index in scales.apart(places, 0.08 * (high - low))]
    ax.set_xticks(ticks, [scales.number(float(f"{tick:.5g}")) for tick in ticks])
    ax.xaxis.set_minor_locator(NullLocator())
    return title


def _reciprocal(celsius: Floats) -> Floats:
    return -1 / np.maximum(celsius + _ZERO_CELSIUS, 1e-9)


def _celsius(reciprocal: Floats) -> Floats:
    return -1 / np.minimum(reciprocal, -1e-12) - _ZERO_CELSIUS
