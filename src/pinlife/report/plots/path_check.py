"""The check of a drift path: the residuals over time, and early against late readings."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from pinlife._wording import stress_text
from pinlife.document.degradation import DegradationDocument
from pinlife.document.joint import JointGroup, LatePrediction, LevelResiduals
from pinlife.report.plots import scales, style
from pinlife.report.plots.labels import shortened, write
from pinlife.report.plots.plot import WIDTH, Plot, of_group
from pinlife.report.plots.style import numbers
from pinlife.report.sections.exposure import reading_unit, time_title

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase


def plots(document: DegradationDocument, group: JointGroup) -> list[Plot]:
    found = []
    if levels := group["residuals"]:
        caption = (
            f"The mean distance of the readings from their contacts' {group['path']} paths, with "
            "two standard errors. A bend that all levels share speaks against the path."
        )
        size = (WIDTH, 0.8 + 2.1 * style.panels(len(levels))[0])
        draw = partial(_residuals, document, levels)
        found.append(Plot("residuals", "Residuals over time", caption, size, draw))
    if prediction := group["prediction"]:
        caption = (
            f"Each contact's change by its last reading, against what the {group['path']} path "
            "predicts from the first half of the readings. On a right path, the points scatter "
            "about the line."
        )
        draw = partial(_prediction, document, prediction)
        found.append(
            Plot("prediction", "Late readings from early ones", caption, (WIDTH, 3.6), draw)
        )
    return [of_group(plot, group["name"]) for plot in found]


def _residuals(
    document: DegradationDocument, levels: list[LevelResiduals], figure: "FigureBase"
) -> None:
    shape = style.panels(len(levels))
    bars = [
        (
            numbers(one["time"]),
            numbers(one["mean"]),
            2 * np.nan_to_num(numbers(one["standard_error"])),
        )
        for one in levels
    ]
    reach = max(float(np.nanmax(np.abs(mean) + error, initial=1e-12)) for _, mean, error in bars)
    for index, (level, (time, mean, error)) in enumerate(zip(levels, bars, strict=True)):
        ax = figure.add_subplot(*shape, index + 1)
        ax.axhline(0, color=style.INK, linewidth=0.8)
        ax.vlines(time, mean - error, mean + error, color=style.SKY, linewidth=1.2)
        ax.plot(time, mean, "o", ms=3, color=style.BLUE, gid="residuals")
        most = (8, 5, 3)[shape[1] - 1]
        scales.value_axis(ax.xaxis, scales.span([0, *time], log=False), log=False, most=most)
        scales.value_axis(ax.yaxis, (-1.1 * reach, 1.1 * reach), log=False)
        y = (
            ""
            if index % shape[1]
            else style.with_unit("Mean residual", reading_unit(document["path"]))
        )
        style.frame(ax, style.with_unit(time_title(document), document["unit"]), y)
        ax.tick_params(labelleft=bool(y))
        ax.set_title("", fontsize=style.TEXT)
        write(ax.title, shortened(stress_text(level["stress"]), 28))


def _prediction(document: DegradationDocument, found: LatePrediction, figure: "FigureBase") -> None:
    ax, unit = figure.add_subplot(), document["path"]["unit"]
    predicted, observed = numbers(found["predicted"]), numbers(found["observed"])
    limits = scales.span([*predicted, *observed], log=False)
    (line,) = ax.plot(limits, limits, color=style.INK, linewidth=0.8)
    (points,) = ax.plot(predicted, observed, "o", ms=3.5, color=style.BLUE, gid="prediction")
    for axis in (ax.xaxis, ax.yaxis):
        scales.value_axis(axis, limits, log=False)
    style.frame(
        ax, *(style.with_unit(f"{word} change", unit) for word in ("Predicted", "Observed"))
    )
    style.legend(figure, [(points, "contacts"), (line, "as predicted")])
