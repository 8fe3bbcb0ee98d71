"""The plots of a `degradation` result by a process, or of a destructive test."""

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from pinlife._wording import amount, given, given_percent, stress_text
from pinlife.document.claim import check_title
from pinlife.document.processes import CheckCurves, ProcessDocument, ProcessPlots
from pinlife.report.plots import life, scales, style
from pinlife.report.plots.labels import shortened, write
from pinlife.report.plots.plot import WIDTH, Plot, of_group, sentences
from pinlife.report.plots.style import numbers
from pinlife.report.sections.exposure import reading_unit, time_title
from pinlife.report.sections.life_answers import at_use

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase


def plots(document: ProcessDocument) -> list[Plot]:
    """The connector's reliability over time, then each group's readings."""
    if not (data := document.get("data")):
        return []
    caption = sentences(
        "The curves are estimates. The diamond is the claim: the time for which the reliability "
        f"is shown with {given_percent(document['requirement']['confidence'])} confidence.",
        document["verdict"] and "The requirement needs it right of the service life.",
    )
    draw = partial(_draw_reliability, document, data["curve"])
    first = Plot(
        "reliability", f"Reliability over time{at_use(document)}", caption, (WIDTH, 4.2), draw
    )
    return [first, *(of_group(_readings(document, one), one["name"]) for one in data["groups"])]


def _draw_reliability(document: ProcessDocument, curve: CheckCurves, figure: "FigureBase") -> None:
    ax, time, claim = figure.add_subplot(), numbers(curve["time"]), document["claim"]
    service, bound = life.service_life(document), claim["bound"]
    marks = [mark for mark in (service and service[0], bound) if mark]
    scales.value_axis(ax.xaxis, scales.span([*time, *marks], log=True), log=True)
    curves, keys = {"model": curve["reliability"], **curve["checks"]}, []
    for index, entry in enumerate(one for one in claim["checks"] if one["check"] in curves):
        colour, _, dashes = style.series(index)
        width = 2.4 if entry["check"] == claim["decided_by"] else 1.2
        odds = scales.log_odds(curves[entry["check"]])
        keys.append((ax.plot(time, odds, color=colour, ls=dashes, lw=width)[0], check_title(entry)))
    required = document["requirement"]["reliability"]
    height = float(scales.log_odds(required))
    keys.append((ax.axhline(height, **style.REQUIRED), f"{given_percent(required)} survive"))
    if service:
        keys.append((ax.axvline(service[0], **style.LIMIT), service[1]))
    if bound:
        text = amount(bound, document["unit"], against=document["requirement"]["time"])
        keys.append((ax.plot(bound, height, gid="bound", **style.BOUND)[0], f"claim {text}"))
    scales.odds_axis(ax.yaxis, min(-2.5, height - 0.5), max(height + 2.4, 7), 0.06)
    style.frame(ax, style.with_unit("Time", document["unit"]), "Reliability (%)")
    style.legend(figure, keys)


def _readings(document: ProcessDocument, group: ProcessPlots) -> Plot:
    caption = sentences(
        "The readings should scatter evenly about the line, early and late.",
        group["shown"] < group["contacts"]
        and f"{group['shown']:,} of {group['contacts']:,} contacts are shown.",
    )
    shape = style.panels(len(group["levels"]))
    draw = partial(_draw_readings, document, group, shape)
    return Plot("paths", "Readings and the model", caption, (WIDTH, 1.2 + 2.3 * shape[0]), draw)


def _draw_readings(
    document: ProcessDocument, group: ProcessPlots, shape: tuple[int, int], figure: "FigureBase"
) -> None:
    path, once = document["path"], document["method"] == "destructive"
    traces = [one for level in group["levels"] for one in (*level["readings"], level["censored"])]
    values = numbers([value for trace in traces for value in trace["value"]])
    limits = scales.span([*values, group["limit"]], log=False)
    points: dict[str, Any] = {
        "marker": "o",
        "ms": 3.5 if once else 2.2,
        "mew": 0,
        "lw": 0 if once else 0.5,
    }
    censored: dict[str, Any] = {
        "marker": "s",
        "ms": 4,
        "mfc": "none",
        "color": style.ORANGE,
        "ls": "none",
    }
    opened: dict[str, Any] = {"marker": "^", "color": style.RED, "ls": "none"}
    for index, level in enumerate(group["levels"]):
        ax, fit = figure.add_subplot(*shape, index + 1), level["fit"]
        for trace in level["readings"]:
            time, value = numbers(trace["time"]), numbers(trace["value"])
            ax.plot(time, value, color=style.BLUE, gid="readings", clip_on=False, **points)
            if (at := time[np.isnan(value)]).size:
                top = ax.get_xaxis_transform()
                ax.plot(at, np.ones(at.size), transform=top, clip_on=False, **opened)
        ax.plot(level["censored"]["time"], numbers(level["censored"]["value"]), **censored)
        ax.plot(fit["time"], numbers(fit["value"]), color=style.INK, lw=1.8, gid="path")
        ax.axhline(group["limit"], gid="limit", **style.LIMIT)
        scales.value_axis(
            ax.xaxis, (0, 1.04 * fit["time"][-1]), log=False, most=(8, 5, 3)[shape[1] - 1]
        )
        scales.value_axis(ax.yaxis, limits, log=False)
        y = (
            ""
            if index % shape[1]
            else style.with_unit(path["measure"].capitalize(), reading_unit(path))
        )
        style.frame(ax, style.with_unit(time_title(document), document["unit"]), y)
        ax.tick_params(labelleft=bool(y))
        ax.set_title("", fontsize=style.TEXT)
        write(ax.title, shortened(stress_text(level["stress"]), 28))
    keys = [
        (style.key(color=style.BLUE, **points), "readings"),
        (style.key(color=style.INK, lw=1.8), f"fitted {'median' if once else 'mean'}"),
        (style.key(**style.LIMIT), f"limit {given(group['limit'], path['unit'])}"),
    ]
    if any(level["censored"]["time"] for level in group["levels"]):
        keys.append((style.key(**censored), "censored"))
    if np.isnan(values).any():
        keys.append((style.key(**opened), "open circuit"))
    style.legend(figure, keys)
