"""`plot`: the probability plot of a fit."""

from typing import TYPE_CHECKING

from pinlife._errors import InputError
from pinlife.analyses.paper import paper_of, quick
from pinlife.inference.bounded import make_request
from pinlife.inference.fitted import Fit
from pinlife.report.plots import paper as drawing
from pinlife.report.plots.plot import WIDTH
from pinlife.report.plots.style import legend
from pinlife.report.wording import given_percent

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot(
    fit: Fit, ax: "Axes | None" = None, *, confidence: float = 0.95, method: str = "auto"
) -> "Axes":
    """Draw `fit` on its distribution's probability paper, with its data and a two-sided band.

    Without `ax` the Axes are new, on a figure that pyplot does not know: `ax.figure.savefig(...)`
    saves it. A fit with stress has a line for each level; `fit.at(40)` adds that stress with its
    band. `method` is as for `quantile_bounds`, but "auto" takes likelihood bounds where others
    would be slow. The legend names the method.

    The y coordinate is the standard law's quantile, `(Y - location) / scale`.
    """
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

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
    paper = paper_of(fit, None, None if fit._point is None else keywords)
    new = ax is None
    ax = ax or Figure(figsize=(WIDTH, 4.8), layout="constrained").add_subplot()
    band = f"{given_percent(confidence)} two-sided band"
    keys = drawing.draw(ax, paper, drawing.Words("Value", "Share below", band, "the chosen stress"))
    legend(ax.figure if new else ax, keys)
    return ax
