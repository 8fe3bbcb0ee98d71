"""An assessment's bound beside its alternatives, against the requirement."""

from pinlife.document.assess import AssessDocument, alternative_title
from pinlife.document.claim import ClaimEntry, ClaimFigures, check_title, has_further_checks
from pinlife.document.common import Verdict
from pinlife.report.plots import bounds_chart
from pinlife.report.plots.bounds_chart import BoundRow
from pinlife.report.plots.plot import Plot, sentences


def charts(document: AssessDocument, quantity: str) -> list[Plot]:
    """A chart of the quantile, with `quantity` on its axis, or else of the reliability."""
    answer = document["quantile"] or document["reliability"]
    if not answer:
        return []
    kind = "quantile" if document["quantile"] else "reliability"
    asked = [entry for entry in document["alternatives"] if entry["quantity"] == kind]
    rows = [BoundRow("This result", answer["estimate"], answer["bound"], document["verdict"])]
    if has_further_checks(document):
        rows = _claimed(document["claim"], document["verdict"], kind)
    rows += [
        BoundRow(
            alternative_title(one), one["estimate"], one["bound"], one["verdict"], one["doubt"]
        )
        for one in asked
        if not one["error"]
    ]
    free = document["distribution_free"]["quantile_bound" if document["quantile"] else "bound"]
    if free is not None and (document["model"] or document["groups"]):
        rows.append(BoundRow("No distribution", None, free, None))
    caption = sentences(
        "Each bar runs from the estimate to its one-sided bound.",
        document["verdict"] and "A bound meets the requirement if it is outside the shaded part.",
        document["distribution_free"]["overrules"]
        and "Here the failures that were seen decide the verdict.",
        has_further_checks(document) and "The rows below the checks vary the fitted model alone.",
        kind == "reliability" and "Shares beyond the scale stand at its end.",
        any(one["error"] for one in asked) and "Alternatives without an answer are left out.",
    )
    title = "The bound and its alternatives" if len(rows) > 1 else "The bound on the reliability"
    axis = quantity if document["quantile"] else None
    return [bounds_chart.plot("alternatives", title, caption, document, rows, axis)]


def _claimed(claim: ClaimEntry, verdict: Verdict | None, kind: str) -> list[BoundRow]:
    """The claim, and then its checks."""

    def row(title: str, figures: ClaimFigures, verdict: Verdict | None) -> BoundRow:
        bound = figures["bound"] if kind == "quantile" else figures["reliability"]
        return BoundRow(title, figures["estimate"], bound, verdict)

    checks = [row(f"Check: {check_title(one)}", one, one["verdict"]) for one in claim["checks"]]
    return [row("The claim", claim, verdict), *checks]
