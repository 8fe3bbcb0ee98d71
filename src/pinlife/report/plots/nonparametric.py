"""The fitted curve over the non-parametric one, with its band."""

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from pinlife._wording import given_percent, stress_text
from pinlife.document.nonparametric import ComparedCurve, NonparametricSection
from pinlife.report.plots import scales, style
from pinlife.report.plots.labels import shortened, write
from pinlife.report.plots.plot import WIDTH, Plot, sentences
from pinlife.report.plots.style import numbers
from pinlife.report.sections.nonparametric import ESTIMATES, late_entry

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import FigureBase


def curves_plot(section: NonparametricSection, unit: str | None, units: str) -> Plot:
    """A panel for each curve. `unit` is that of time, and `units` names what fails."""
    count = len(section["curves"])
    rows, columns = style.panels(count)
    caption = sentences(
        "The steps are what the data show without a distribution. The band holds for all times "
        f"together, and the fitted curve {'leaves' if section['leaves_band'] else 'stays in'} it.",
        section["basis"] == "carried" and "The model carried all lives to one stress.",
        late_entry(section, unit),
    )
    size = WIDTH, 3.6 if count == 1 else 0.8 + 2.1 * rows
    draw = partial(_draw, section, (rows, columns), unit, units)
    return Plot("nonparametric", "The fit against the data alone", caption, size, draw)


def _draw(
    section: NonparametricSection,
    shape: tuple[int, int],
    unit: str | None,
    units: str,
    figure: "FigureBase",
) -> None:
    artists: list[Any] = []
    for index, curve in enumerate(section["curves"]):
        ax = figure.add_subplot(*shape, index + 1)
        artists = _curve(ax, curve, most=(8, 5, 3)[shape[1] - 1])
        y = "" if index % shape[1] else f"{units.capitalize()} failed (%)"
        style.frame(ax, style.with_unit("Time", unit), y)
        if curve["stress"]:
            ax.set_title("", fontsize=style.TEXT)
            write(ax.title, shortened(stress_text(curve["stress"]), 28))
    names = " or ".join(sorted({ESTIMATES[curve["estimator"]] for curve in section["curves"]}))
    band = f"{given_percent(section['confidence'])} simultaneous band"
    texts = (f"{names} estimate", band, "fitted")
    style.legend(figure, list(zip(artists, texts, strict=True)))


def _curve(ax: "Axes", curve: ComparedCurve, most: int) -> list[Any]:
    steps, band = curve["steps"], curve["band"]
    time, lower, upper = (numbers(band[key]) for key in ("time", "lower", "upper"))
    fitted = curve.get("fitted") or {"time": band["time"], "probability": band["fitted"]}
    log = bool(time[0] > 0 and time[-1] > 100 * time[0])
    left, right = scales.span(time if log or time[0] < 0 else np.r_[0, time], log=log)
    left = left if log or time[0] < 0 else 0.0
    scales.value_axis(ax.xaxis, (left, right), log=log, most=most)
    # Between two times the curve is above the earlier lower bound and below the later upper one.
    edges = np.r_[left, time].repeat(2)[1:-1]
    low, high = np.r_[0, lower[:-1]].repeat(2), upper.repeat(2)
    area = ax.fill_between(edges, 100 * low, 100 * high, color=style.BLUE, alpha=0.14, linewidth=0)
    x = np.c_[np.nan_to_num(numbers(steps["start"]), nan=left), numbers(steps["end"])].ravel()
    share = 100 * numbers(steps["probability"]).repeat(2)
    (observed,) = ax.plot(x, share, color=style.BLUE, linewidth=1.2, gid="observed")
    model = 100 * numbers(fitted["probability"])
    (line,) = ax.plot(fitted["time"], model, color=style.INK, lw=1.2, ls="--", gid="fit")
    # Late in a test few units are left, and the band says next to nothing.
    highest = np.nanmax(np.r_[share, model])
    top = max(highest, min(max(3 * highest, 130 * upper[0]), 110 * upper.max(), 100))
    scales.value_axis(ax.yaxis, (-0.02 * top, 1.02 * top), log=False, most=6)
    return [observed, area, line]
