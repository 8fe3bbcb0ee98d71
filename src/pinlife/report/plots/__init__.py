"""The plots of a result, from its document alone. Matplotlib is imported only when one is drawn."""

from importlib import import_module

from pinlife.report.outline import Document
from pinlife.report.plots.plot import Plot

__all__ = ["Plot", "plots_of"]

_DRAWN = ("rate",)


def plots_of(document: Document) -> list[Plot]:
    """The main plot first. A document that lacks a plot's data does not get that plot."""
    analysis = document.get("analysis")
    if analysis not in _DRAWN:
        return []
    plots: list[Plot] = import_module(f"{__name__}.{analysis}").plots(document)
    return plots
