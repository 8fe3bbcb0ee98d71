"""The fitted failure rate over time."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from pinlife._wording import given
from pinlife.document.life_answers import LifetimeFields
from pinlife.document.life_figures import HazardCurve
from pinlife.report.plots import scales, style
from pinlife.report.plots.plot import WIDTH, Plot
from pinlife.report.sections.life_answers import at_use

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase


def hazard_plot(document: LifetimeFields, curve: HazardCurve) -> Plot:
    """The hazard, with the span of service that the requirement is about."""
    caption = (
        "The estimated failure rate of the units that have survived to each age. A rising curve "
        "is wear-out, and a falling one early failures. Its shape is that of the distribution."
    )
    title = f"Hazard over time{at_use(document)}"
    return Plot("hazard", title, caption, (WIDTH, 3.2), partial(_draw, document, curve))


def _draw(document: LifetimeFields, curve: HazardCurve, figure: "FigureBase") -> None:
    ax, unit, asked = figure.add_subplot(), document["unit"], document["requirement"]
    time, rate = style.numbers(curve["time"]), style.numbers(curve["rate"])
    keys: style.Keys = [(ax.plot(time, rate, color=style.BLUE, lw=1.5, gid="hazard")[0], "hazard")]
    if curve["observed"] is not None:
        area = ax.axvspan(curve["observed"], time[-1], color=style.FAINT, alpha=0.6, lw=0)
        keys.append((area, "beyond the data"))
    if age := asked.get("age", 0.0):
        keys.append((ax.axvline(age, **style.REQUIRED), f"age {given(age, unit)}"))
    if asked["time"] is not None:
        text = f"{'a further' if age else 'service life'} {given(asked['time'], unit)}"
        keys.append((ax.axvline(age + asked["time"], **style.LIMIT), text))
    top = float(np.nan_to_num(rate).max()) or 1.0
    scales.value_axis(ax.xaxis, (0, time[-1]), log=False)
    scales.value_axis(ax.yaxis, (0, 1.05 * top), log=False, most=6)
    per = unit and f"per {'cycle' if unit == 'cycles' else unit}"
    style.frame(ax, style.with_unit("Age", unit), style.with_unit("Failure rate", per))
    style.legend(figure, keys)
