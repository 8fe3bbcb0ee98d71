"""Failure modes: what each would fail in service, and what each ended in the test."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from pinlife._wording import stress_text
from pinlife.document.life import LifeDocument
from pinlife.document.modes import ModeSeries
from pinlife.report.plots import scales, style
from pinlife.report.plots.labels import shortened, write
from pinlife.report.plots.plot import WIDTH, Plot, sentences
from pinlife.report.plots.probability import Mark
from pinlife.report.plots.style import numbers

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase


def mode_plots(document: LifeDocument, service: Mark | None, bound: Mark | None) -> list[Plot]:
    """None for a single mode, which the pooled plots show."""
    series, use = document.get("mode_series"), document["use"]
    if series is None or len(document["modes"]) < 2:
        return []
    caption = sentences(
        "Each line is the share that one mode would fail if it acted alone.",
        use and f"All are at {stress_text(use)}.",
        "The background has the colour of the mode with the highest failure rate at that age.",
        any(entry["distribution"] is None for entry in document["modes"].values())
        and "The line of a mode without a fit is only the likeliest of many.",
    )
    draw = partial(_draw_series, document, series, service, bound)
    found = [Plot("modes", "Failure modes in series", caption, (WIDTH, 4.2), draw)]
    if count := len(series["incidence"]):
        caption = (
            "The steps are the Aalen-Johansen estimate, which needs no distribution. Smooth lines "
            "near their steps mean that the modes' fits describe the test."
        )
        size = WIDTH, 3.6 if count == 1 else 0.9 + 2.1 * style.panels(count)[0]
        draw = partial(_draw_incidence, series, document["unit"])
        found.append(Plot("incidence", "Units ended by each failure mode", caption, size, draw))
    return found


def _draw_series(
    document: LifeDocument,
    series: ModeSeries,
    service: Mark | None,
    bound: Mark | None,
    figure: "FigureBase",
) -> None:
    ax, time = figure.add_subplot(), numbers(series["alone"]["time"])
    shares = {name: numbers(values) for name, values in series["alone"]["shares"].items()}
    with np.errstate(divide="ignore"):
        together = -np.expm1(np.sum([np.log1p(-values) for values in shares.values()], axis=0))
    limits = scales.span(time, [mark[0] for mark in (service, bound) if mark], log=True)
    scales.value_axis(ax.xaxis, limits, log=True)
    scales.value_axis(ax.yaxis, (max(20 * together[0], 1e-6), 120), log=True)
    ends = [*(one["age"] for one in series["limiting"][1:]), time[-1]]
    for one, end in zip(series["limiting"], ends, strict=True):
        colour = style.series([*shares].index(one["mode"]))[0]
        ax.axvspan(one["age"], end, color=colour, alpha=0.09, linewidth=0)
    keys: style.Keys = [(ax.plot(time, 100 * together, color=style.INK, lw=2.2)[0], "all modes")]
    for index, (name, values) in enumerate(shares.items()):
        colour, _, dashes = style.series(index)
        keys.append((ax.plot(time, 100 * values, color=colour, ls=dashes, lw=1.4)[0], name))
    if service:
        keys.append((ax.axvline(service[0], **style.LIMIT), service[1]))
    if bound:
        failing = 100 * series["quantile"]["probability"]
        keys.append((ax.plot(bound[0], failing, **style.BOUND)[0], bound[1]))
    style.frame(ax, style.with_unit("Life", document["unit"]), "Units failed (%)")
    style.legend(figure, keys)


def _draw_incidence(series: ModeSeries, unit: str | None, figure: "FigureBase") -> None:
    rows, columns = style.panels(len(series["incidence"]))
    keys: style.Keys = []
    for place, level in enumerate(series["incidence"]):
        ax, keys = figure.add_subplot(rows, columns, place + 1), []
        observed, fitted = level["observed"], level["fitted"]
        grid = numbers(fitted["time"])
        scales.value_axis(ax.xaxis, (0, 1.03 * grid[-1]), log=False, most=(8, 5, 3)[columns - 1])
        for index, (name, shares) in enumerate(observed["shares"].items()):
            colour, marker, _ = style.series(index)
            x, y = np.r_[0, numbers(observed["time"]), grid[-1]], 100 * numbers(shares)
            (steps,) = ax.step(x, np.r_[0, y, y[-1]], where="post", color=colour, linewidth=1.3)
            steps.set(marker=marker, markevery=[-1], markersize=5)
            ax.plot(grid, 100 * numbers(fitted["shares"][name]), color=colour, ls="--", lw=1.1)
            keys.append((steps, name))
        title = "" if place % columns else "Units ended (%)"
        style.frame(ax, style.with_unit("Time", unit), title)
        if level["stress"]:
            ax.set_title("", fontsize=style.TEXT)
            write(ax.title, shortened(stress_text(level["stress"]), 28))
    style.legend(figure, [*keys, (style.key(color=style.GREY, ls="--"), "fitted")])
