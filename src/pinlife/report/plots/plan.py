"""The plots of a plan: the chance of success, the time in dry heat, and the test sequence."""

from functools import partial
from typing import TYPE_CHECKING

from pinlife._wording import amount, counted, given_percent, plugin_title, stress_text
from pinlife.document.plan import (
    ConnectorsDocument,
    DryHeatDocument,
    PlanDocument,
    ProtocolDocument,
)
from pinlife.report.outlines.plan import duration
from pinlife.report.plots import plan_life, scales, style
from pinlife.report.plots.labels import shortened, write
from pinlife.report.plots.plot import WIDTH, Plot

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase


def plots(document: PlanDocument) -> list[Plot]:
    if document["plan"] == "demonstration":
        return plan_life.of_demonstration(document)
    if document["plan"] == "accelerated":
        return plan_life.of_accelerated(document)
    if document["plan"] == "dry_heat":
        timed = document["sought"] == "test_hours"
        title = f"{'Test time' if timed else 'Service life'} against temperature"
        caption = (
            "A hotter test ages faster, but must start no new way of failing. The grey bar is the "
            "range of the answer as the model's constants move by a quarter."
        )
        return [Plot("dry_heat", title, caption, (WIDTH, 3.6), partial(_dry_heat, document))]
    if document["plan"] == "connectors" and document.get("data"):
        caption = (
            "The chance that the test ends with the verdict 'met', if the connectors are as "
            "assumed. Each point is a simulation, with a bar of two standard errors each way."
        )
        draw = partial(_chance, document)
        return [Plot("success", "Chance of success by sample size", caption, (WIDTH, 3.6), draw)]
    if document["plan"] == "protocol":
        caption = (
            "One group of connectors goes through all steps, from the top. A filled circle ages "
            "the connectors, and so needs an acceleration factor."
        )
        size = WIDTH, 0.2 + 0.42 * len(document["steps"])
        return [Plot("sequence", "Test sequence", caption, size, partial(_sequence, document))]
    return []


def _chance(document: ConnectorsDocument, figure: "FigureBase") -> None:
    from matplotlib.ticker import MaxNLocator

    ax, tried = figure.add_subplot(), sorted(document["data"], key=lambda one: one["connectors"])
    sizes, chance, error = style.numbers(
        [[one[key] for one in tried] for key in ("connectors", "probability", "standard_error")]
    )
    log = bool(sizes[-1] > 30 * sizes[0])
    scales.value_axis(ax.xaxis, scales.span(sizes, log=log), log=log)
    if not log:
        ax.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    scales.value_axis(ax.yaxis, (-2, 102), log=False, most=6)
    ax.vlines(sizes, 100 * (chance - 2 * error), 100 * (chance + 2 * error), color=style.BLUE)
    (line,) = ax.plot(sizes, 100 * chance, "o-", color=style.BLUE, ms=4, lw=1.2, gid="chance")
    wanted = document["probability"]
    keys: style.Keys = [(line, "chance of success")]
    keys.append((ax.axhline(100 * wanted, **style.LIMIT), f"wanted: {given_percent(wanted)}"))
    if document["connectors"] is not None and (best := document["best"]):
        (mark,) = ax.plot(best["connectors"], 100 * best["probability"], gid="plan", **style.BOUND)
        keys.append((mark, f"the plan: {counted(best['connectors'], 'connector')}"))
    style.frame(ax, "Connectors tested", "Chance of success (%)")
    style.legend(figure, keys)


def _dry_heat(document: DryHeatDocument, figure: "FigureBase") -> None:
    ax, sought, oven = figure.add_subplot(), document["sought"], document["test"]["temperature"]
    points = sorted((row["test"]["temperature"], row[sought]) for row in document["table"])
    temperatures, hours = style.numbers(points or [(oven, document[sought])]).T
    moved = [row[sought] for row in document["sensitivity"]]
    scales.value_axis(ax.xaxis, scales.span(temperatures, log=False), log=False)
    scales.value_axis(ax.yaxis, scales.span([*hours, *moved], log=True), log=True)
    (line,) = ax.plot(temperatures, hours, "o-", color=style.BLUE, ms=4, lw=1.2, gid="hours")
    (mark,) = ax.plot(oven, document[sought], gid="plan", **style.BOUND)
    answer = f"{amount(document[sought], 'h')} with a test at {stress_text(document['test'])}"
    keys: style.Keys = [(line, document["acceleration"]["model"]), (mark, answer)]
    if moved:
        (bar,) = ax.plot([oven] * 2, [min(moved), max(moved)], color=style.GREY, lw=2, zorder=1)
        keys.append((bar, "constants ± 25 %"))
    name = "Test time" if sought == "test_hours" else "Service life"
    style.frame(ax, "Test temperature (°C)", f"{name} (h)")
    style.legend(figure, keys)


def _sequence(document: ProtocolDocument, figure: "FigureBase") -> None:
    ax, steps = figure.add_subplot(), document["steps"]
    ax.set(xlim=(0, 1), ylim=(len(steps) - 0.5, -0.5))
    ax.set_axis_off()
    text = partial(ax.text, va="center_baseline", size=style.TEXT)
    ax.plot([0.04, 0.04], [0, len(steps) - 1], color=style.BLUE, linewidth=1.5)
    for place, step in enumerate(steps):
        face, ink = (style.BLUE, "white") if step["ages"] else ("white", style.INK)
        ax.plot(0.04, place, "o", ms=19, color=style.BLUE, mfc=face, mew=1.5)
        text(0.04, place, str(place + 1), ha="center", color=ink)
        lasts = duration(step)
        if step["acceleration_factor"] is not None:
            lasts += f", acceleration factor {amount(step['acceleration_factor'])}"
        elif step["ages"]:
            lasts += ", with its acceleration factor"
        write(text(0.085, place, ""), shortened(plugin_title(step["step"]), 36))
        colour = style.INK if step["duration"] else style.RED
        write(text(0.48, place, "", color=colour), shortened(lasts, 50))
        if place:
            ax.plot([0.085, 1], [place - 0.5] * 2, color=style.FAINT, linewidth=0.6)
