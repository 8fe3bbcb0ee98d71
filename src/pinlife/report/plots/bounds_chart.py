"""Several bounds, one under the other, against the requirement."""

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from pinlife._wording import given, given_percent
from pinlife.document.common import Verdict, shared_limit
from pinlife.report.plots import scales, style
from pinlife.report.plots.plot import WIDTH, Plot
from pinlife.report.sections.answers import remark

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase

_COLOURS = {"met": style.BLUE, "not_shown": style.ORANGE, "not_met": style.RED, None: style.GREY}


@dataclass(frozen=True)
class BoundRow:
    """One bar. Without a `bound` it runs to the failing end of the axis."""

    title: str
    estimate: float | None
    bound: float | None
    verdict: Verdict | None
    doubt: str | None = None


def plot(
    name: str, title: str, caption: str, document: Any, rows: list[BoundRow], quantity: str | None
) -> Plot:
    """The rows are quantiles of `quantity`, or without one reliabilities. The first is bold."""
    draw = partial(_draw, document, rows, quantity)
    return Plot(name, title, caption, (WIDTH, 1.25 + 0.3 * len(rows)), draw)


def _draw(document: Any, rows: list[BoundRow], quantity: str | None, figure: "FigureBase") -> None:
    ax, asked = figure.add_subplot(), document["requirement"]
    ends = style.numbers([[row.estimate, row.bound] for row in rows])
    share, high_fails = given_percent(asked["reliability"]), asked.get("fails") == "above"
    lives = document["analysis"] != "assess"
    if quantity:
        mark = asked["time"] if lives else shared_limit(asked)
        name = "required" if lives else "limit"
        text = "" if mark is None else f"{name} {given(mark, document['unit'])}"
        known = np.r_[ends[~np.isnan(ends)], [] if mark is None else [mark]]
        log = bool(known.size and 0 < 30 * known.min() < known.max())
        scales.value_axis(ax.xaxis, scales.span(known, log=log), log=log, most=6)
        side = "below" if high_fails else "above"
        label = style.with_unit(quantity, document["unit"])
        label += f" that {share} " + ("survive" if lives else f"of connectors stay {side}")
    else:
        ends, mark = scales.log_odds(ends), float(scales.log_odds(asked["reliability"]))
        text, high_fails = f"required: {share}", False
        label = "Reliability (%)" if lives else "Reliability of a connector (%)"
        low, high = scales.span(np.r_[ends.ravel(), mark - 0.7, mark + 0.7], log=False)
        scales.odds_axis(ax.xaxis, low, high, 0.17)
    failing_end = ax.get_xlim()[high_fails]
    for place, (row, (estimate, bound)) in enumerate(zip(rows, ends, strict=True)):
        colour, reach = _COLOURS[row.verdict], failing_end if np.isnan(bound) else bound
        ax.plot([estimate, reach], [place] * 2, color=colour, linewidth=2 if place else 3.5)
        ax.plot(estimate, place, "o", color=colour, mfc="white", zorder=5, gid="estimate")
        ax.plot(bound, place, gid="bound", **style.BOUND)
        lacking = "" if row.bound is not None else "no bound" if lives else "unlimited"
        note = f"{remark(row.verdict, row.doubt)} {lacking}".strip()
        at = ax.get_yaxis_transform()
        ax.text(1.02, place, note, transform=at, va="center", size=style.SMALL, parse_math=False)
    keys = [
        (style.key(marker="o", color=style.GREY, mfc="white", linestyle="none"), "estimate"),
        (style.key(**style.BOUND), f"{given_percent(asked['confidence'])} bound"),
    ]
    if all(row.estimate is None for row in rows):
        del keys[0]
    if mark is not None:
        ax.axvspan(mark, failing_end, color=style.RED, alpha=0.07, linewidth=0)
        keys.append((ax.axvline(mark, gid="limit", **style.LIMIT), text))
    scales.named_rows(ax, [row.title for row in rows], label, most=len(rows), length=48)
    ax.get_yticklabels()[0].set_fontweight("bold")
    style.legend(figure, keys)
