"""The plot of a `rate` result."""

from functools import partial
from typing import TYPE_CHECKING

from pinlife._wording import counted
from pinlife.document.rate import RateDocument
from pinlife.report.plots import scales, style
from pinlife.report.plots.plot import WIDTH, Plot

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase

_MOST_BARS = 12


def plots(document: RateDocument) -> list[Plot]:
    if not document["total_rate"]:
        return []
    parts = sorted(document["parts"], key=lambda part: -part["total_rate"])
    bars = [
        (part["part"], part["total_rate"], style.ORANGE if "test" in part else style.BLUE)
        for part in parts
    ]
    if len(bars) > _MOST_BARS:
        rest = [rate for _, rate, _ in bars[_MOST_BARS - 1 :]]
        bars[_MOST_BARS - 1 :] = [(counted(len(rest), "other row"), sum(rest), "#a6a6a6")]
    caption = "Each bar is a row of the parts list with all its pieces, and its share of the total."
    caption += " An orange bar is the upper bound from a test." * ("tested" in document)
    draw = partial(_draw, bars, document["total_rate"])
    size = WIDTH, 0.8 + 0.26 * len(bars)
    return [Plot("contributors", "Largest contributors", caption, size, draw)]


def _draw(bars: list[tuple[str, float, str]], total: float, figure: "FigureBase") -> None:
    ax, (names, rates, colours) = figure.add_subplot(), zip(*bars, strict=True)
    drawn = ax.barh(range(len(bars)), rates, 0.68, color=colours)
    shares = [f"{100 * rate / total:.1f} %" for rate in rates]
    ax.bar_label(drawn, shares, padding=3, fontsize=style.SMALL)
    scales.value_axis(ax.xaxis, (0, 1.15 * max(rates)), log=False, most=7)
    scales.named_rows(ax, names, "Failure rate (FIT)", most=len(bars))
