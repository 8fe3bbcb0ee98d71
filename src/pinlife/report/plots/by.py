"""The plots of a result by group: all groups on one probability paper."""

from functools import partial
from typing import TYPE_CHECKING, Any, cast

from pinlife._wording import counted, given, given_percent, plugin_title, stress_text
from pinlife.document.by import GroupedDocument
from pinlife.document.plot_data import Paper
from pinlife.report.outline import present
from pinlife.report.outlines.by import subject_of
from pinlife.report.plots import probability, style
from pinlife.report.plots.labels import shortened
from pinlife.report.plots.plot import WIDTH, Plot, sentences

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase


def plots(document: GroupedDocument) -> list[Plot]:
    """Each group's own plots are in its own result."""
    by = document["by"]
    if (paper := by["comparison"]["paper"]) is None:
        return []
    use = cast(dict[str, Any], next(iter(by["results"].values()))).get("use")
    missing = len({*by["results"], *by["unjudged"]}) - len(paper["series"])
    caption = sentences(
        "Each group has its own fitted line. Parallel lines mean the same spread.",
        "A diamond is the bound of a group's claim, after all its checks.",
        document["analysis"] == "degradation" and "A point is a connector's shortest pseudo life.",
        use and f"All lives are carried to {stress_text(use)}.",
        any(part["censored"] for part in paper["series"])
        and "Censored values count in the fits, and stand in the strip at the top.",
        missing and f"Not drawn, for want of a fit or of room: {counted(missing, 'group')}.",
    )
    title = f"The groups on {plugin_title(paper['distribution'])} paper"
    return [Plot("probability", title, caption, (WIDTH, 5.2), partial(_draw, document, paper))]


def _draw(document: GroupedDocument, paper: Paper, figure: "FigureBase") -> None:
    asked, unit, ax = document["requirement"], document["unit"], figure.add_subplot()
    lives = document["analysis"] != "assess"
    mark = asked.get("time" if lives else "limit")
    limit = None
    from_new = "age" not in asked  # else the claims count from an age, and the lives do not
    if isinstance(mark, int | float) and from_new:
        limit = (mark, f"{'required' if lives else 'limit'}, {given(mark, unit)}")
    names = document["by"]["comparison"]["plotted"]
    results = cast(dict[str, Any], document["by"]["results"])
    bounds = [results[name]["claim"]["bound"] for name in names]
    bounds = bounds if from_new else []
    known = [one for one in bounds if one is not None and (one > 0 or not paper["log_scale"])]
    weakest = (max if asked.get("fails") == "above" else min)(known, default=None)
    words = probability.Words(
        x=style.with_unit(subject_of(document), unit),
        y="failed" if lives else "connectors below",
        band="",
        use="",
        required=f"{given_percent(asked['reliability'])} reliability",
        limit=limit,
        bound=None if weakest is None else (weakest, "each group's claim"),
    )
    keys = probability.draw(ax, paper, words)
    for index, (name, part) in enumerate(zip(names, paper["series"], strict=True)):
        colour, marker, dashes = style.series(index)
        line, z = style.numbers(part["line"]), style.numbers(present(paper["z"]))
        ax.plot(line, z, color=colour, lw=1.2, ls=dashes, gid="group", scalex=False, scaley=False)
        if bounds[index] in known:
            look: dict[str, Any] = style.BOUND | {"color": colour, "scalex": False, "scaley": False}
            ax.plot(bounds[index], present(present(paper["required"])["z"]), gid="claim", **look)
        key = style.key(color=colour, marker=marker, ms=4.5, lw=1.2, ls=dashes)
        keys[index] = key, f"{shortened(name, 40)} (n = {part['n']:,})"
    style.legend(figure, keys)
