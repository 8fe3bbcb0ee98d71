"""`plot`: the probability plot of a fit."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from pinlife._errors import InputError
from pinlife._floating import quietly
from pinlife._wording import given_percent
from pinlife.analyses.plot_curve import draw_curve
from pinlife.analyses.sections.probability_plot import paper_of, quick
from pinlife.document.plot_data import Ticks
from pinlife.inference.bounds.interface import make_request
from pinlife.inference.bounds.life_model import LifeModel
from pinlife.inference.fits.fitted import Fit
from pinlife.plugin import Distribution
from pinlife.plugin._registry import resolve
from pinlife.report.plots import probability as drawing
from pinlife.report.plots import scales
from pinlife.report.plots.plot import WIDTH
from pinlife.report.plots.style import Keys, frame, legend

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MEMORY = "_pinlife_plot"


@quietly
def plot(
    fit: LifeModel | Sequence[LifeModel],
    ax: "Axes | None" = None,
    *,
    confidence: float = 0.95,
    method: str = "auto",
) -> "Axes":
    """Draw a fit's probability plot, with its data and a two-sided confidence band.

    A fit with stress has a line for each level, and ``fit.at(40)`` adds that stress with its band.

    Parameters
    ----------
    fit : Fit, empirical estimate, or a list of them
        What `pinlife.fit` or `pinlife.empirical` returns; also a system or a remaining life. The
        paper is that of the first fit, or else Weibull's. What is not straight on it is a curve.
    ax : matplotlib.axes.Axes, optional
        Where to draw. Fits of one distribution can share Axes. By default they are new, on a
        figure that pyplot does not know: ``ax.figure.savefig(...)`` saves it.
    confidence : float, default 0.95
        The confidence of the band.
    method : {"auto", "exact", "calibrated", "likelihood", "wald"}, default "auto"
        As for `Fit.quantile_bounds`, but "auto" takes likelihood bounds where others would be
        slow. The legend names the method.

    Returns
    -------
    matplotlib.axes.Axes
        The y coordinate is the standard law's quantile, ``(Y - location) / scale``.

    Raises
    ------
    InputError
        If `fit` has no bounds, or `ax` already holds the plot of another distribution.

    Examples
    --------
    >>> import pinlife
    >>> ax = pinlife.plot(pinlife.fit([410, 620, 790, 930, 1200], "weibull"))
    >>> ax.get_xscale()
    'log'
    >>> hours = [410, 620, 790, 930, 1200]
    >>> ax = pinlife.plot([pinlife.fit(hours, "lognormal"), pinlife.empirical(hours)])
    """
    from matplotlib.axes import Axes

    from pinlife.report.render.notebook import NotebookFigure

    models = list(fit) if isinstance(fit, list | tuple) and fit else [fit]
    for one in models:
        if not isinstance(one, LifeModel):
            raise InputError(
                f"plot takes what pinlife.fit returns, not a {type(one).__name__}. "
                "It also takes what pinlife.empirical returns, and a list of both. "
                "A Result has its own: result.plot()."
            )
    if not isinstance(ax, Axes | None):
        raise InputError(f"ax must be Matplotlib Axes, not a {type(ax).__name__}.")
    level, new = make_request(confidence, method=method).level, ax is None
    ax = ax or NotebookFigure(figsize=(WIDTH, 4.8), layout="constrained").add_subplot()
    band = f"{given_percent(confidence)} two-sided band"
    words = drawing.Words("Value", "Share below", band, "the chosen stress")
    for one in sorted(cast(list[LifeModel], models), key=lambda one: not isinstance(one, Fit)):
        keywords = {"confidence": level, "method": method}
        if method == "auto" and isinstance(one, Fit):
            keywords = quick(one, keywords)
        keys = _add(ax, one, words, keywords, mixed=len(models) > 1)
    legend(ax.figure if new else ax, keys)
    if new:
        ax.figure.legends[0].set_gid(_MEMORY)
    return ax


@dataclass(frozen=True)
class _Drawn:
    """What earlier calls put on an Axes. The `paper` is `chosen` if a fit brought it."""

    paper: Distribution
    chosen: bool
    series: int
    keys: Keys
    ticks: Ticks


def _add(
    ax: "Axes", model: LifeModel, words: drawing.Words, keywords: dict[str, Any], *, mixed: bool
) -> Keys:
    """Draws `model` beside those that `ax` has, and returns the legend's entries for all.

    With `mixed`, fits of several distributions are meant to share one paper.
    """
    in_use = any(line.get_gid() in ("points", "curve") for line in ax.lines)
    before: _Drawn | None = vars(ax).get(_MEMORY) if in_use else None
    if before:
        drawn = before
    else:
        usual = "normal" if model._log_spread is None else "weibull"
        law = model.distribution if isinstance(model, Fit) else resolve("distributions", usual)
        drawn = _Drawn(law, isinstance(model, Fit), 0, [], Ticks(probability=[], z=[]))
    x, y = ax.get_xlim(), ax.get_ylim()
    if isinstance(model, Fit) and np.allclose(_ruling(drawn.paper), _ruling(model.distribution)):
        paper = paper_of(model, None, None if model._needs_stress else keywords)
        keys = drawing.draw(ax, paper, words, drawn.series)
        series, ticks = len(paper["series"]), paper["ticks"]
    elif isinstance(model, Fit) and drawn.chosen and not mixed:
        raise InputError(
            "These Axes hold another distribution's paper, on which this fit would be misread. "
            "Give it Axes of its own, or give both fits in one list."
        )
    else:
        series, (keys, ticks) = 1, draw_curve(ax, model, drawn.paper, drawn.series, keywords)
        frame(ax, words.x, f"{words.y} (%)")
    if before:
        x_all, y_all = (*x, *ax.get_xlim()), (*y, *ax.get_ylim())
        scales.value_axis(ax.xaxis, (min(x_all), max(x_all)), log=drawn.paper.log_scale)
        ax.set_ylim(min(y_all), max(y_all))
    ticks = Ticks(
        probability=[*drawn.ticks["probability"], *ticks["probability"]],
        z=[*drawn.ticks["z"], *ticks["z"]],
    )
    drawing.rule(ax, ticks)
    keys = drawn.keys + keys
    vars(ax)[_MEMORY] = replace(drawn, series=drawn.series + series, keys=keys, ticks=ticks)
    for old in list(ax.figure.legends):  # of an earlier call that made the figure
        if before and old.get_gid() == _MEMORY:
            old.remove()
    return keys


def _ruling(law: Distribution) -> tuple[float, ...]:
    """What tells one distribution's paper from another's."""
    return law.log_scale, *law._at("ppf", np.array([0.01, 0.5, 0.99]))
