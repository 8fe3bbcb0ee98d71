"""The plots of a result, from its document alone. Matplotlib is imported only when one is drawn."""

from dataclasses import replace
from importlib import import_module

from pinlife.document.common import Document
from pinlife.document.kinds import ANALYSES
from pinlife.document.study import members_of
from pinlife.report.plots.plot import Plot

__all__ = ["Plot", "plots_of"]


def plots_of(document: Document) -> list[Plot]:
    """The main plot first. A document that lacks a plot's data does not get that plot.

    A study's plots are those of its analyses, with each one's number before the name: ``2/stages``.
    """
    analysis = document.get("analysis")
    if analysis not in ANALYSES:  # a stored document must not choose a module
        return []
    if analysis == "study":
        return [
            replace(one, name=f"{n}/{one.name}", title=f"{n}. {entry['name']}: {one.title}")
            for n, entry in enumerate(members_of(document), 1)
            for one in plots_of(entry["result"])
        ]
    name = "by" if "by" in document else analysis
    plots: list[Plot] = import_module(f"{__name__}.{name}").plots(document)
    return plots
