"""An assessment's bound beside its alternatives, against the requirement."""

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from pinlife._wording import given, given_percent
from pinlife.document.assess import AssessDocument, alternative_title
from pinlife.document.claim import ClaimEntry, ClaimFigures, check_title, has_further_checks
from pinlife.document.common import Verdict, shared_limit
from pinlife.report.plots import scales, style
from pinlife.report.plots.plot import WIDTH, Plot, sentences
from pinlife.report.sections.answers import remark

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase

_COLOURS = {"met": style.BLUE, "not_shown": style.ORANGE, "not_met": style.RED, None: style.GREY}


@dataclass(frozen=True)
class _Row:
    title: str
    estimate: float | None
    bound: float | None
    verdict: Verdict | None
    doubt: str | None = None


def charts(document: AssessDocument, quantity: str) -> list[Plot]:
    """A chart of the quantile, with `quantity` on its axis, or else of the reliability."""
    answer = document["quantile"] or document["reliability"]
    if not answer:
        return []
    kind = "quantile" if document["quantile"] else "reliability"
    asked = [entry for entry in document["alternatives"] if entry["quantity"] == kind]
    rows = [_Row("This result", answer["estimate"], answer["bound"], document["verdict"])]
    if has_further_checks(document):
        rows = _claimed(document["claim"], document["verdict"], kind)
    rows += [
        _Row(alternative_title(one), one["estimate"], one["bound"], one["verdict"], one["doubt"])
        for one in asked
        if not one["error"]
    ]
    free = document["distribution_free"]["quantile_bound" if document["quantile"] else "bound"]
    if free is not None and (document["model"] or document["groups"]):
        rows.append(_Row("No distribution", None, free, None))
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
    draw = partial(_draw, document, rows, quantity)
    return [Plot("alternatives", title, caption, (WIDTH, 1.25 + 0.3 * len(rows)), draw)]


def _claimed(claim: ClaimEntry, verdict: Verdict | None, kind: str) -> list[_Row]:
    """The claim, and then its checks."""

    def row(title: str, figures: ClaimFigures, verdict: Verdict | None) -> _Row:
        bound = figures["bound"] if kind == "quantile" else figures["reliability"]
        return _Row(title, figures["estimate"], bound, verdict)

    checks = [row(f"Check: {check_title(one)}", one, one["verdict"]) for one in claim["checks"]]
    return [row("The claim", claim, verdict), *checks]


def _draw(document: AssessDocument, rows: list[_Row], quantity: str, figure: "FigureBase") -> None:
    ax, asked = figure.add_subplot(), document["requirement"]
    ends = style.numbers([[row.estimate, row.bound] for row in rows])
    share, high_fails = given_percent(asked["reliability"]), asked["fails"] == "above"
    if document["quantile"]:
        mark = shared_limit(asked)
        text = "" if mark is None else f"limit {given(mark, document['unit'])}"
        known = np.r_[ends[~np.isnan(ends)], [] if mark is None else [mark]]
        log = bool(known.size and 0 < 30 * known.min() < known.max())
        scales.value_axis(ax.xaxis, scales.span(known, log=log), log=log, most=6)
        label = f"{quantity} that {share} of connectors stay {'below' if high_fails else 'above'}"
    else:
        ends, mark = scales.log_odds(ends), float(scales.log_odds(asked["reliability"]))
        text, label, high_fails = f"required: {share}", "Reliability of a connector (%)", False
        low, high = scales.span(np.r_[ends.ravel(), mark - 0.7, mark + 0.7], log=False)
        scales.odds_axis(ax.xaxis, low, high, 0.17)
    failing_end = ax.get_xlim()[high_fails]
    for place, (row, (estimate, bound)) in enumerate(zip(rows, ends, strict=True)):
        colour, reach = _COLOURS[row.verdict], failing_end if np.isnan(bound) else bound
        ax.plot([estimate, reach], [place] * 2, color=colour, linewidth=2 if place else 3.5)
        ax.plot(estimate, place, "o", color=colour, mfc="white", zorder=5, gid="estimate")
        ax.plot(bound, place, gid="bound", **style.BOUND)
        note = f"{remark(row.verdict, row.doubt)} {'unlimited' * (row.bound is None)}".strip()
        at = ax.get_yaxis_transform()
        ax.text(1.02, place, note, transform=at, va="center", size=style.SMALL, parse_math=False)
    keys = [
        (style.key(marker="o", color=style.GREY, mfc="white", linestyle="none"), "estimate"),
        (style.key(**style.BOUND), f"{given_percent(asked['confidence'])} bound"),
    ]
    if mark is not None:
        ax.axvspan(mark, failing_end, color=style.RED, alpha=0.07, linewidth=0)
        keys.append((ax.axvline(mark, gid="limit", **style.LIMIT), text))
    scales.named_rows(ax, [row.title for row in rows], label, most=len(rows), length=36)
    ax.get_yticklabels()[0].set_fontweight("bold")
    style.legend(figure, keys)
