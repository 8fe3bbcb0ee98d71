"""The plots of a `degradation` result."""

from functools import partial
from typing import TYPE_CHECKING, cast

import numpy as np

from pinlife._wording import given_percent
from pinlife.document.common import Estimate
from pinlife.document.degradation import (
    DegradationData,
    DegradationDocument,
    GroupPlots,
    ReliabilityCurve,
    model_of,
)
from pinlife.document.processes import ProcessDocument, by_process
from pinlife.report.outline import present
from pinlife.report.plots import life, path_check, processes, scales, style
from pinlife.report.plots.labels import shortened
from pinlife.report.plots.paths import paths_plot
from pinlife.report.plots.plot import WIDTH, Plot, of_group, sentences
from pinlife.report.plots.style import numbers
from pinlife.report.sections.life_answers import at_use

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase

_MOST_GROUPS = 6  # that a legend tells apart


def plots(document: DegradationDocument) -> list[Plot]:
    """The connector's reliability over time, then each group's paths and fitted life."""
    if by_process(document):
        return processes.plots(cast(ProcessDocument, document))
    joint = document.get("joint")
    checks = [
        one for g in (joint["groups"] if joint else ()) for one in path_check.plots(document, g)
    ]
    if not (data := document.get("data")):
        return (
            [_reliability(document, {"curve": joint["curve"], "groups": []}), *checks]
            if joint
            else []
        )
    found = [_reliability(document, data)] if data.get("curve") else []
    for entry, step in zip(data.get("groups", ()), document["steps"], strict=False):
        model = model_of(document, entry["name"])
        single = model["contacts"] == 1 and step["tested_contacts"] == 1
        pooled = document["aggregation"]["pooled"] or step["tested_contacts"] == 1
        caption = sentences(
            "Each point is the time at which a path reaches the limit"
            + ("." if pooled else ", the shortest of a connector."),
            not single
            and f"The horizontal line is what the reliability comes to with {model['contacts']:,} "
            f"contacts{'' if document['model'] else ', were this group alone'}.",
        )
        units = "units" if single else "contacts" if pooled else "connectors"
        answer = document["quantile"] if document["model"] else step["life"]
        own = [paths_plot(document, entry)] if entry.get("paths") else []
        own += life.of_fit(document, entry, entry.get("nonparametric"), answer, units, caption)
        found += [of_group(plot, entry["name"]) for plot in own]
    return [*found, *checks]


def _reliability(document: DegradationDocument, data: DegradationData) -> Plot:
    groups = data["groups"] if len(data["groups"]) > 1 else []
    weakest = sorted(groups, key=lambda group: sum(group["reliability"]))[:_MOST_GROUPS]
    caption = sentences(
        "The curves are estimates. The diamond is the time for which the reliability is shown "
        f"with {given_percent(document['requirement']['confidence'])} confidence.",
        document["verdict"] and "The requirement needs it right of the service life.",
        groups and "A connector fails with any of its groups.",
        len(weakest) < len(groups) and f"Only the {_MOST_GROUPS} weakest groups are drawn.",
    )
    where = at_use(document)
    draw = partial(_draw, document, data["curve"], [g for g in groups if g in weakest])
    return Plot("reliability", f"Reliability over time{where}", caption, (WIDTH, 4.2), draw)


def _draw(
    document: DegradationDocument,
    curve: ReliabilityCurve,
    groups: list[GroupPlots],
    figure: "FigureBase",
) -> None:
    joint, claim, standard = document.get("joint"), document.get("claim"), curve
    curve, answer = joint["curve"] if joint else curve, cast(Estimate, document["quantile"])
    if claim and claim["decided_by"] != "model":
        answer = {"estimate": claim["estimate"], "bound": claim["bound"], "method": "the claim"}
    ax, time = figure.add_subplot(), numbers(curve["time"])
    whole, required = scales.log_odds(curve["reliability"]), document["requirement"]["reliability"]
    service, bound = life.service_life(document), life.lower_bound(document, answer)
    log = bool(np.nanmin(time, initial=1) > 0)
    limits = scales.span(time, [mark[0] for mark in (service, bound) if mark], log=log)
    scales.value_axis(ax.xaxis, limits, log=log)
    keys = [(ax.plot(time, whole, color=style.INK, linewidth=2.4, gid="connector")[0], "connector")]
    time, by = numbers(standard["time"]), "" if standard is curve else ", by pseudo lives"
    if by:
        (line,) = ax.plot(time, scales.log_odds(standard["reliability"]), color=style.GREY, lw=1)
        keys.append((line, f"connector{by}"))
    for index, group in enumerate(groups):
        colour, dashes = style.series(index)[0], style.series(index + 1)[2]
        (line,) = ax.plot(time, scales.log_odds(group["reliability"]), color=colour, ls=dashes)
        keys.append((line, shortened(present(group["name"]), 36) + by))
    height = float(scales.log_odds(required))
    keys.append((ax.axhline(height, **style.REQUIRED), f"{given_percent(required)} survive"))
    if service:
        keys.append((ax.axvline(service[0], **style.LIMIT), service[1]))
    if bound:
        keys.append((ax.plot(bound[0], height, gid="bound", **style.BOUND)[0], bound[1]))
    scales.odds_axis(ax.yaxis, min(-2.5, height - 0.5), whole.max(), 0.06)
    style.frame(ax, style.with_unit("Time", document["unit"]), "Reliability (%)")
    style.legend(figure, keys)
