"""The plots of a `life` result, most of which a `degradation` result has for each group."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from pinlife._types import Floats
from pinlife._wording import amount, given, given_percent, stress_text
from pinlife.document.common import Estimate
from pinlife.document.life import LifeData, LifeDocument
from pinlife.document.life_answers import LifetimeFields
from pinlife.document.nonparametric import NonparametricSection
from pinlife.document.plot_data import LifePlots
from pinlife.report.outline import present
from pinlife.report.plots import scales, style
from pinlife.report.plots.hazard import hazard_plot
from pinlife.report.plots.life_stress import relation_plot
from pinlife.report.plots.modes import mode_plots
from pinlife.report.plots.nonparametric import curves_plot
from pinlife.report.plots.plot import WIDTH, Plot, sentences
from pinlife.report.plots.probability import Mark, Words, one_sided, probability_plot
from pinlife.report.sections.life_figures import parameter_lines

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase

_MOST_ROWS = 20


def plots(document: LifeDocument) -> list[Plot]:
    """The plots of the fit, or without one the times on test."""
    data = document.get("data")
    if document["model"] is None:
        return [_times(document, data)] if data and data.get("lower") else []
    caption = "Points near their line mean that the distribution fits."
    if "weak_share" in document["model"]["params"]:
        caption += " The paper is ruled for the weak units, so its scale ends below their share."
    if "age" in document["requirement"]:
        caption += " These are lives from new, and the answer is for the life that remains."
    elif document["verdict"]:
        caption += " The requirement needs the diamond right of the service life."
    notes = parameter_lines(document)
    if notes:
        confidence = given_percent(document["requirement"]["confidence"])
        notes.insert(
            0,
            f"Parameters, with {confidence} bounds on each side",
        )
    compared = document["nonparametric"]
    found = of_fit(document, data or {}, compared, document["quantile"], "units", caption, notes)
    if series := document.get("mode_series"):
        marks = service_life(document), lower_bound(document, series["quantile"])
        from_new = "age" not in document["requirement"]  # as the plot's lives are
        found = [*mode_plots(document, *(marks if from_new else (None, None))), *found]
    return [*found, hazard_plot(document, document["hazard"])] if "hazard" in document else found


def of_fit(
    document: LifetimeFields,
    data: LifePlots,
    compared: NonparametricSection | None,
    answer: Estimate,
    units: str,
    caption: str,
    notes: Sequence[str] = (),
) -> list[Plot]:
    """The probability plot with `answer` marked, life against stress, and the curves `compared`."""
    unit, paper, found = document["unit"], data.get("paper"), []
    if paper:
        reliability = given_percent(document["requirement"]["reliability"])
        words = Words(
            x=style.with_unit("Life", unit),
            y=f"Share of {units} failed",
            band=one_sided(paper),
            use=stress_text(document["use"]),
            required=f"{reliability} {'' if units == 'units' else 'of connectors '}survive",
            limit=service_life(document),
            bound=lower_bound(document, answer),
            kinds=("not yet failed", "failed before", "failed between"),
            notes=tuple(notes),
        )
        found.append(probability_plot(paper, words, caption, answer["method"]))
        for relation in data.get("relations") or ():
            failing = present(paper["required"])["probability"]
            found.append(relation_plot(relation, present(document["use"]), failing, words, units))
    if compared:
        found.append(curves_plot(compared, unit, units))
    return found


def service_life(document: LifetimeFields) -> Mark | None:
    """None at an age, as for `lower_bound`: the plots' times count from new."""
    time = None if "age" in document["requirement"] else document["requirement"]["time"]
    return None if time is None else (time, f"service life {given(time, document['unit'])}")


def lower_bound(document: LifetimeFields, answer: Estimate) -> Mark | None:
    if answer["bound"] is None or "age" in document["requirement"]:
        return None
    value = amount(answer["bound"], document["unit"], against=document["requirement"]["time"])
    return answer["bound"], f"lower bound {value}, {answer['method']}"


def _times(document: LifetimeFields, data: LifeData) -> Plot:
    """Without a fit: how long the units ran."""
    lower, upper = style.numbers(data["lower"]), style.numbers(data["upper"])
    stresses = data["stress"]
    table = np.c_[(*stresses.values(), np.nan_to_num(lower), np.nan_to_num(upper, nan=np.inf))]
    rows, row = np.unique(table, axis=0, return_inverse=True)
    counts = np.bincount(row.ravel(), data["counts"])
    kept = np.sort(np.lexsort((-rows[:, -2], np.isinf(rows[:, -1])))[:_MOST_ROWS])
    names = [
        f"{counts[i]:,.0f}"
        + (f" at {stress_text(dict(zip(stresses, rows[i], strict=False)))}" if stresses else "")
        for i in kept
    ]
    caption = sentences(
        "Each bar is the time for which its units are known to have run. There are too few "
        "failures for a probability plot.",
        (len(kept) < len(rows) or data["thinned"]) and "Of the many times, some are left out.",
    )
    draw = partial(_draw_times, document, names, rows[kept, -2:])
    return Plot("times", "Time on test", caption, (WIDTH, 1.4 + 0.22 * len(kept)), draw)


def _draw_times(
    document: LifetimeFields, names: list[str], ends: Floats, figure: "FigureBase"
) -> None:
    ax, places, (lower, upper) = figure.add_subplot(), np.arange(len(names)), ends.T
    running = np.isinf(upper)
    ax.hlines(places, 0, lower, color=style.BLUE, linewidth=2)
    ax.hlines(places[~running], lower[~running], upper[~running], style.RED, linestyles=":")
    keys: style.Keys = []
    if running.any():
        (mark,) = ax.plot(lower[running], places[running], ">", color=style.BLUE, mfc="white")
        keys.append((mark, "not yet failed"))
    if not running.all():
        keys.append((ax.plot(upper[~running], places[~running], "X", color=style.RED)[0], "failed"))
    # Times on test at a higher stress say nothing of the service life by themselves.
    service = None if document["use"] else service_life(document)
    if service:
        keys.append((ax.axvline(service[0], **style.LIMIT), service[1]))
    _, right = scales.span(np.r_[0, ends.ravel(), service[0] if service else 0], log=False)
    scales.value_axis(ax.xaxis, (0, right), log=False)
    scales.named_rows(ax, names, style.with_unit("Time", document["unit"]), "Units", most=len(ends))
    style.legend(figure, keys)
