"""The plots of a demonstration, and of an accelerated life test."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from pinlife._wording import counted, given_percent, stress_text
from pinlife.document.accelerated import AcceleratedDocument
from pinlife.document.demonstration import DemonstrationDocument
from pinlife.report.outlines.plan_accelerated import TITLES, factor_text
from pinlife.report.outlines.plan_demonstration import time_text
from pinlife.report.plots import scales, style
from pinlife.report.plots.labels import write
from pinlife.report.plots.plot import WIDTH, Plot

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase


def of_demonstration(document: DemonstrationDocument) -> list[Plot]:
    plots, size = [], (WIDTH, 3.6)
    if any(one["units"] for one in document["trade"]):
        caption = "Each point is a test that shows the requirement, if the shape is as given."
        draw = partial(_trade, document)
        plots.append(Plot("trade", "Test time against units", caption, size, draw))
    if document["operating_characteristic"]:
        caption = (
            "The operating characteristic. A design that only just meets the requirement seldom "
            "passes: that is what the confidence means."
        )
        draw = partial(_operating_characteristic, document)
        plots.append(Plot("passing", "Chance to pass the test", caption, size, draw))
    return plots


def of_accelerated(document: AcceleratedDocument) -> list[Plot]:
    if not document["precision"]:
        return []
    levels = "The units at each level, and how many of them are expected to fail in the test."
    factors = "The factor between the estimate and its lower bound. Smaller is more precise."
    size = WIDTH, 1.3 + 0.4 * len(document["levels"])
    return [
        Plot("allocation", "Units at each level", levels, size, partial(_allocation, document)),
        Plot("precision", "Precision by plan", factors, (WIDTH, 2.8), partial(_factors, document)),
    ]


def _trade(document: DemonstrationDocument, figure: "FigureBase") -> None:
    ax, tests = figure.add_subplot(), [one for one in document["trade"] if one["units"]]
    times, units = style.numbers([[one["duration"], one["units"]] for one in tests]).T
    one_life, planned = document["equivalent_duration"], document["units"]
    scales.value_axis(ax.xaxis, scales.span(times, [one_life], log=True), log=True)
    scales.value_axis(ax.yaxis, scales.span(units, [planned], log=True), log=True)
    (line,) = ax.plot(times, units, "o-", color=style.BLUE, ms=4, lw=1.2, gid="trade")
    keys: style.Keys = [(line, f"with {counted(document['failures'], 'failure')} allowed")]
    if one_life:
        keys.append((ax.axvline(one_life, **style.REQUIRED), "one service life"))
    if planned and (duration := document["duration"]):
        (mark,) = ax.plot(duration, planned, gid="plan", **style.BOUND)
        name = "too small" if document["obstacle"] else "the plan"
        lasts = time_text(duration, document["unit"])
        keys.append((mark, f"{name}: {counted(planned, 'unit')} for {lasts}"))
    style.frame(ax, style.with_unit("Test time", document["unit"]), "Units")
    style.legend(figure, keys)


def _operating_characteristic(document: DemonstrationDocument, figure: "FigureBase") -> None:
    ax, curve = figure.add_subplot(), document["operating_characteristic"]
    places = scales.log_odds([one["reliability"] for one in curve])
    chances = 100 * style.numbers([one["chance"] for one in curve])
    scales.odds_axis(ax.xaxis, *scales.span(places, log=False), 0.08)
    scales.value_axis(ax.yaxis, (-2, 102), log=False, most=6)
    (line,) = ax.plot(places, chances, "o-", color=style.BLUE, ms=4, lw=1.2, gid="chance")
    required, expected = document["requirement"]["reliability"], document["expected"]
    limit = ax.axvline(float(scales.log_odds(required)), **style.REQUIRED)
    (mark,) = ax.plot(scales.log_odds(expected), 100 * (document["chance"] or 0), **style.BOUND)
    style.frame(ax, "True reliability (%)", "Chance to pass (%)")
    keys: style.Keys = [(line, "chance to pass"), (limit, f"required: {given_percent(required)}")]
    style.legend(figure, [*keys, (mark, f"a design of {given_percent(expected)}")])


def _allocation(document: AcceleratedDocument, figure: "FigureBase") -> None:
    ax, levels = figure.add_subplot(), document["levels"][::-1]
    units, failures = style.numbers([[one["units"], one["failures"]] for one in levels]).T
    rows = np.arange(len(levels))
    tested = ax.barh(rows, units, 0.6, color="white", edgecolor=style.BLUE, gid="units")
    failing = ax.barh(rows, failures, 0.6, color=style.BLUE, gid="failures")
    for row, level in zip(rows, levels, strict=True):
        label = ax.text(level["units"], float(row), "", va="center", size=style.SMALL)
        write(label, f"  {level['failures']:.1f} of {level['units']:,}")
    scales.value_axis(ax.xaxis, (0, 1.2 * float(units.max())), log=False)
    scales.named_rows(ax, [stress_text(one["stress"]) for one in levels], "Units", most=20)
    style.legend(figure, [(tested, "units tested"), (failing, "failures expected")])


def _factors(document: AcceleratedDocument, figure: "FigureBase") -> None:
    assert document["precision"]
    ax, plans = figure.add_subplot(), [("this plan", document["precision"])]
    plans += [(TITLES.get(p["name"], p["name"]), p["precision"]) for p in document["other_plans"]]
    factors = style.numbers([precision["factor"] for _, precision in plans])
    own = float(np.nan_to_num(factors[0], nan=1.0))
    end = min(max(float(np.nan_to_num(factors, nan=1.0).max()), 1.01), max(own, 1.01) ** 4, 1e100)
    scales.value_axis(ax.xaxis, (1, end**1.2), log=True)
    for row, (factor, (_, precision)) in enumerate(zip(factors, plans, strict=True)):
        reach = float(np.clip(np.nan_to_num(factor, nan=end), 1, end))
        ax.barh(row, reach - 1, 0.6, left=1, color=style.SKY if row else style.BLUE)
        write(ax.text(reach, row, "", va="center", size=style.SMALL), f"  {factor_text(precision)}")
    scales.named_rows(ax, [name for name, _ in plans], "Estimate / lower bound", most=20)
