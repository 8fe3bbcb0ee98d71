"""The plot of a `rate` result."""

from typing import TYPE_CHECKING

from pinlife.report.outline import Document
from pinlife.report.plots.plot import WIDTH, Plot

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase


def plots(document: Document) -> list[Plot]:
    parts = document["contributors"]

    def draw(figure: "FigureBase") -> None:
        ax = figure.add_subplot()
        ax.barh(range(len(parts)), [part["total_rate"] for part in parts])
        ax.set_yticks(range(len(parts)), [part["part"] for part in parts], parse_math=False)
        ax.invert_yaxis()
        ax.set_xlabel("Failure rate of all pieces (FIT)")

    caption = "Each bar is a row of the parts list."
    return [Plot("contributors", "Largest contributors", caption, (WIDTH, 3), draw)] * bool(parts)
