"""The one plot of a report's first page. It shows the claim, and never a fit that flatters it."""

from dataclasses import replace
from typing import Any

from pinlife.document.claim import check_title, deciding_check
from pinlife.document.common import Document
from pinlife.document.study import members_of
from pinlife.report.outlines.by import weakest_first
from pinlife.report.outlines.summary import worst_first
from pinlife.report.plots import Plot, bounds_chart, plots_of
from pinlife.report.plots.bounds_chart import BoundRow
from pinlife.report.plots.plot import sentences

_MOST_GROUPS = 6


def claim_plot(document: Document) -> Plot | None:
    """A plot whose marked bound is the claim's, or else a chart of the checks.

    A study has that of its worst analysis, and a result without a claim its main plot.
    """
    for number, entry in worst_first(members_of(document)):
        if plot := claim_plot(entry["result"]):
            title = f"{number}. {entry['name']}: {plot.title}"
            return replace(plot, name=f"{number}/{plot.name}", title=title)
    if "by" in document:
        return _groups(document)
    plots = plots_of(document)
    if "claim" not in document:
        return next(iter(plots), None)
    names = _marking_the_claim(document)
    return next((one for one in plots if one.name in names), None) or _checks(document)


def _marking_the_claim(document: Any) -> list[str]:
    bound = document["claim"]["bound"]
    if bound is None or "age" in document["requirement"]:  # the plots' times count from new
        return []
    if document["analysis"] == "degradation":
        drawn = document["claim"]["checks"][0]  # the model whose curve that plot has
        return ["reliability"] if drawn["bound"] == bound else []
    if (document["distribution_free"] or {}).get("overrules"):
        return []
    fits = {"probability": document, "modes": document.get("mode_series") or {}}
    return [name for name, fit in fits.items() if (fit.get("quantile") or {}).get("bound") == bound]


def _checks(document: Any) -> Plot | None:
    claim = document["claim"]
    overruled = (document.get("distribution_free") or {}).get("overrules")
    entries = [("The claim", claim, document["verdict"])]
    caption = ""
    if len(claim["checks"]) > 1:
        entries += [(check_title(one), one, one["verdict"]) for one in claim["checks"]]
        caption = f"The claim is the weakest check: {check_title(deciding_check(claim))}."
    if overruled:
        seen = {
            "estimate": None,
            "bound": None,
            "reliability": document["distribution_free"]["bound"],
        }
        entries = [("The count of failures", seen, document["verdict"])]
        caption = "The failures that were seen decide the verdict, and not a model."
    return _chart(document, entries, "The claim", caption)


def _groups(document: Any) -> Plot | None:
    by, names = document["by"], weakest_first(document)
    entries = [
        (name, one["claim"], None if name in by["unjudged"] else one["verdict"])
        for name in names[:_MOST_GROUPS]
        for one in [by["results"][name]]
    ]
    caption = sentences(
        "The weakest group is at the top.",
        len(names) > _MOST_GROUPS and f"These are the weakest {_MOST_GROUPS} of {len(names):,}.",
        by["unjudged"] and "Not every group could be judged.",
    )
    return _chart(document, entries, "The claim of each group", caption)


def _chart(document: Any, entries: list[Any], title: str, caption: str) -> Plot | None:
    """Of the quantile, where the first entry has a bound on it, and else of the reliability."""
    first = entries[0][1]
    quantile = first["bound"] is not None
    if not quantile and not first["reliability"]:
        return None
    rows = [
        BoundRow(name, one["estimate"], one["bound"], verdict)
        if quantile
        else BoundRow(name, None, one["reliability"], verdict)
        for name, one, verdict in entries
        if not one.get("unlimited") or not quantile
    ]
    caption = sentences(
        caption,
        quantile and "Each bar runs from the estimate to its one-sided bound.",
        document["verdict"] and "A bound meets the requirement if it is outside the shaded part.",
    )
    quantity = "Life" if document["analysis"] != "assess" else "Worst value"
    return bounds_chart.plot(
        "claim", title, caption, document, rows, quantity if quantile else None
    )
