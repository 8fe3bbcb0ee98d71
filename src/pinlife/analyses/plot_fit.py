"""`plot`: the probability plot of a fit."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from pinlife._errors import InputError
from pinlife._floating import quietly
from pinlife._wording import given_percent
from pinlife.analyses.sections.probability_plot import paper_of, quick
from pinlife.document.plot_data import Paper, Ticks
from pinlife.inference.bounds.interface import make_request
from pinlife.inference.fits.fitted import Fit
from pinlife.report.plots import probability as drawing
from pinlife.report.plots import scales
from pinlife.report.plots.plot import WIDTH
from pinlife.report.plots.style import Keys, legend

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MEMORY = "_pinlife_plot"


@quietly
def plot(
    fit: Fit, ax: "Axes | None" = None, *, confidence: float = 0.95, method: str = "auto"
) -> "Axes":
    """Draw a fit's probability plot, with its data and a two-sided confidence band.

    A fit with stress has a line for each level, and ``fit.at(40)`` adds that stress with its band.

    Parameters
    ----------
    fit : Fit
        What `pinlife.fit` returns.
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
        If `fit` is no `Fit`, or `ax` already holds the plot of another distribution.

    Examples
    --------
    >>> import pinlife
    >>> ax = pinlife.plot(pinlife.fit([410, 620, 790, 930, 1200], "weibull"))
    >>> ax.get_xscale()
    'log'
    """
    from matplotlib.axes import Axes

    from pinlife.report.render.notebook import NotebookFigure

    if not isinstance(fit, Fit):
        raise InputError(
            f"plot takes what pinlife.fit returns, not a {type(fit).__name__}. "
            "A Result has its own: result.plot()."
        )
    if not isinstance(ax, Axes | None):
        raise InputError(f"ax must be Matplotlib Axes, not a {type(ax).__name__}.")
    keywords = {"confidence": make_request(confidence, method=method).level, "method": method}
    if method == "auto":
        keywords = quick(fit, keywords)
    paper = paper_of(fit, None, None if fit._needs_stress else keywords)
    new = ax is None
    ax = ax or NotebookFigure(figsize=(WIDTH, 4.8), layout="constrained").add_subplot()
    band = f"{given_percent(confidence)} two-sided band"
    words = drawing.Words("Value", "Share below", band, "the chosen stress")
    keys = _add(ax, paper, words, fit)
    legend(ax.figure if new else ax, keys)
    if new:
        ax.figure.legends[0].set_gid(_MEMORY)
    return ax


@dataclass(frozen=True)
class _Drawn:
    """What earlier calls put on an Axes. `law` identifies its distribution."""

    law: tuple[float, ...]
    series: int
    keys: Keys
    ticks: Ticks


def _add(ax: "Axes", paper: Paper, words: drawing.Words, fit: Fit) -> Keys:
    """Draws `paper` beside the fits that `ax` has, and returns the legend's entries for all."""
    law = (fit.distribution.log_scale, *fit.distribution._at("ppf", np.array([0.01, 0.5, 0.99])))
    has_fit = any(line.get_gid() == "points" for line in ax.lines)
    before: _Drawn | None = vars(ax).get(_MEMORY) if has_fit else None
    if before is None:
        now = _Drawn(law, len(paper["series"]), drawing.draw(ax, paper, words), paper["ticks"])
    elif not np.allclose(before.law, law):
        raise InputError(
            "These Axes hold another distribution's paper, on which this fit would be misread. "
            "Give it Axes of its own."
        )
    else:
        x, y = ax.get_xlim(), ax.get_ylim()
        keys = before.keys + drawing.draw(ax, paper, words, before.series)
        x_all, y_all = (*x, *ax.get_xlim()), (*y, *ax.get_ylim())
        scales.value_axis(ax.xaxis, (min(x_all), max(x_all)), log=paper["log_scale"])
        ax.set_ylim(min(y_all), max(y_all))
        ticks = Ticks(
            probability=[*before.ticks["probability"], *paper["ticks"]["probability"]],
            z=[*before.ticks["z"], *paper["ticks"]["z"]],
        )
        drawing.rule(ax, ticks)
        now = _Drawn(law, before.series + len(paper["series"]), keys, ticks)
    vars(ax)[_MEMORY] = now
    for old in list(ax.figure.legends):  # of an earlier call that made the figure
        if before and old.get_gid() == _MEMORY:
            old.remove()
    return now.keys
