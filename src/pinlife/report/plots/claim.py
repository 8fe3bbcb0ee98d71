"""The one plot of a report's first page."""

from pinlife.document.common import Document
from pinlife.report.plots import Plot, plots_of


def claim_plot(document: Document) -> Plot | None:
    """The main plot."""
    return next(iter(plots_of(document)), None)
