"""Any model of a life as a curve on probability paper, where it need not be straight."""

from typing import TYPE_CHECKING, Any

import numpy as np

from pinlife._errors import InputError
from pinlife._types import Floats
from pinlife._wording import plugin_title
from pinlife.analyses.sections.probability_plot import coordinates, ticks_between
from pinlife.document.plot_data import Ticks
from pinlife.inference.bounds.life_model import LifeModel
from pinlife.inference.fits.empirical import Empirical
from pinlife.inference.fits.fitted import Fit
from pinlife.inference.nonparametric.survival_curves import thinned
from pinlife.plugin import Distribution
from pinlife.report.plots import scales, style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_POINTS = 25
_LOWEST, _HIGHEST = 0.005, 0.995  # the shares that a curve spans, unless its data go further
_OFF_PAPER = 1e-15


def draw_curve(
    ax: "Axes", model: LifeModel, paper: Distribution, index: int, keywords: dict[str, Any]
) -> tuple[style.Keys, Ticks]:
    """Draw the curve, and a band with `keywords` for each edge. Returns the legend and ticks."""
    colour, _, dashes = style.series(index)
    if isinstance(model, Empirical):
        values, shares, at, lower, upper = _steps(model, keywords["confidence"])
        seen = shares[(shares > 0) & (shares < 1)]
        ends = np.r_[seen.min(initial=0.1) / 3, 1 - (1 - seen.max(initial=0.2)) / 2]
        name, dashes = f"{model._name} (n = {model._sample.n:,})", "-"
    else:
        ends = np.array([_LOWEST, _HIGHEST])
        low, high = np.log(ends / (1 - ends))
        shares = 1 / (1 + np.exp(-np.linspace(low, high, _POINTS)))
        at = values = np.asarray(model.quantile(shares))
        lower = np.asarray(model.cdf_bounds(at, side="lower", **keywords).lower)
        upper = np.asarray(model.cdf_bounds(at, side="upper", **keywords).upper)
        name = f"fitted {plugin_title(model._name)}" if isinstance(model, Fit) else model._name
    if paper.log_scale and (at <= 0).all():
        raise InputError(f"{paper.name} paper has no place for values of zero or less.")

    def height(share: Floats) -> Floats:
        return paper._at("ppf", np.clip(share, _OFF_PAPER, 1 - _OFF_PAPER))

    left, right = scales.span(at, log=paper.log_scale)
    scales.value_axis(ax.xaxis, (left, right), log=paper.log_scale)
    values = np.where(values <= (0 if paper.log_scale else -np.inf), left, values)
    (line,) = ax.plot(values, height(shares), color=colour, ls=dashes, lw=1.3, gid="curve")
    area = ax.fill_between(at, height(lower), height(upper), color=colour, alpha=0.12, lw=0)
    ax.set_ylim(*height(ends))
    ticks = ticks_between(*ends)
    return [((area, line), name)], {"probability": ticks.tolist(), "z": coordinates(height(ticks))}


def _steps(model: Empirical, level: float) -> tuple[Floats, Floats, Floats, Floats, Floats]:
    """The corners of the staircase, and its bounds just before and at each time of the data."""
    times = model._curve.times[thinned(len(model._curve.times))]
    at = np.c_[times - 1e-9 * np.abs(times), times, times + 1e-9 * np.abs(times)].ravel()[:-1]
    at = at - model._origin
    lower = np.asarray(model.cdf_bounds(at, level, side="lower").lower)
    upper = np.asarray(model.cdf_bounds(at, level, side="upper").upper)
    kept = np.arange(len(model._knots)).reshape(-1, 2)[thinned(len(model._knots) // 2)].ravel()
    return model._knots[kept] - model._origin, model._shares[kept], at, lower, upper
