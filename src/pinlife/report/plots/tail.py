"""The tail of all contacts, with its bound."""

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from pinlife._wording import given, given_percent
from pinlife.document.assess import TailEntry
from pinlife.document.common import LimitRequirement
from pinlife.report.plots import scales, style
from pinlife.report.plots.plot import WIDTH, Plot, sentences
from pinlife.report.plots.readings import MeasureLabel

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase


def tail_plot(tail: TailEntry, asked: LimitRequirement, measure: MeasureLabel) -> Plot:
    """The share of contacts beyond each value, on a logarithmic scale."""
    caption = sentences(
        "The points are single contacts, and the curve carries their tail on to rarer values.",
        "At the horizontal line, contacts fail about as often as the requirement allows. The claim",
        "itself also allows for which contacts share a connector, so its bound may differ.",
        tail["reason"]
        and "The readings cannot show the tail's shape, so it is taken as lognormal.",
        len(tail["points"]["value"]) < tail["fitted"] and "Of the many points, some are left out.",
    )
    draw = partial(_draw, tail, asked, measure)
    return Plot("tail", "The tail of all contacts", caption, (WIDTH, 4.2), draw)


def _draw(
    tail: TailEntry, asked: LimitRequirement, measure: MeasureLabel, figure: "FigureBase"
) -> None:
    ax, points, curve = figure.add_subplot(), tail["points"], tail["curve"]
    value, share = style.numbers(points["value"]), style.numbers(points["share"])
    fitted, bound, shares = (style.numbers(curve[key]) for key in ("value", "bound", "share"))
    censored, above = np.array(points["censored"], bool), asked["fails"] == "above"
    span = scales.span(np.r_[value, fitted], [*bound[-1:], measure.limit], log=False)
    scales.value_axis(ax.xaxis, span, log=False)
    scales.value_axis(ax.yaxis, (50 * min(shares.min(), tail["allowed"]), 100), log=True)
    look: dict[str, Any] = {"color": style.BLUE, "linestyle": "none", "zorder": 4}
    (dots,) = ax.plot(value[~censored], 100 * share[~censored], marker="o", ms=3, **look)
    keys: style.Keys = [(dots, f"worst {tail['fitted']:,} of {tail['contacts']:,} contacts")]
    if censored.any():
        marker = ">" if above else "<"
        (marks,) = ax.plot(value[censored], 100 * share[censored], marker, mfc="white", **look)
        keys.append((marks, "open or beyond this"))
    (line,) = ax.plot(fitted, 100 * shares, color=style.BLUE, lw=1.5, gid="fit")
    (edge,) = ax.plot(bound, 100 * shares, color=style.BLUE, lw=0.8, gid="bound")
    ax.fill_betweenx(100 * shares, fitted, bound, color=style.BLUE, alpha=0.14, linewidth=0)
    keys += [(line, "fitted tail"), (edge, f"{given_percent(asked['confidence'])} bound")]
    required = ax.axhline(100 * tail["allowed"], gid="required", **style.REQUIRED)
    keys.append((required, f"required: {given_percent(asked['reliability'])} of connectors"))
    if (limit := measure.limit) is not None:
        off = ", off the scale" * (not span[0] <= limit <= span[1])
        text = f"limit {given(limit, measure.unit)}{off}"
        keys.append((ax.axvline(limit, gid="limit", **style.LIMIT), text))
    x = style.with_unit(f"{measure.name.capitalize()} of a contact", measure.unit)
    style.frame(ax, x, f"Share of contacts {'above' if above else 'below'} (%)")
    style.legend(figure, keys)
