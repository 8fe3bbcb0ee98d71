"""The checks that statsmodels makes."""

import numpy as np
from numpy.typing import NDArray
from scipy import stats
from statsmodels.base.model import GenericLikelihoodModel
from statsmodels.duration.survfunc import SurvfuncRight
from statsmodels.regression.linear_model import OLS
from statsmodels.stats.diagnostic import anderson_statistic
from statsmodels.stats.proportion import proportion_confint

from pinlife._types import Floats
from pinlife.crosscheck._comparison import NotComparableError, PeerFinding, Value
from pinlife.crosscheck._regression import SMALLEST, family_of, judged, regression_of
from pinlife.crosscheck._survival import ROUNDING, judged_survival, pooled, right_censored
from pinlife.inference.acceleration.equivalent_times import row_locations
from pinlife.inference.diagnostics.goodness_of_fit import a_squared
from pinlife.inference.fits.fitted import Fit
from pinlife.inference.models.model import to_y
from pinlife.inference.models.sample import EXACT
from pinlife.inference.nonparametric import binomial

_LAWS = {SMALLEST: stats.gumbel_l, "normal": stats.norm, "logistic": stats.logistic}
_MOST_UNITS = 1_000_000


def refit(fit: Fit) -> PeerFinding:
    units, problem = _each_unit(fit), regression_of(fit)
    y, x, terms = problem.lower[units], problem.x[units], problem.x.shape[1]
    if problem.family == "normal" and problem.scale is None:
        found = OLS(y, x).fit()
        return judged(fit, problem, "OLS", (found.params, np.sqrt(found.ssr / len(y)), found.llf))

    def scale_of(params: Floats) -> float:
        return problem.scale or float(np.exp(params[-1]))

    def loglike(params: Floats) -> float:
        return float(_LAWS[problem.family].logpdf(y, x @ params[:terms], scale_of(params)).sum())

    start = np.zeros(terms + (problem.scale is None))
    model = GenericLikelihoodModel(y, x, loglike=loglike)
    best = model.fit(start, method="bfgs", maxiter=500, disp=0, gtol=1e-7, skip_hessian=True).params
    return judged(fit, problem, "likelihood model", (best[:terms], scale_of(best), loglike(best)))


def survival(fit: Fit) -> PeerFinding:
    sample = right_censored(fit)
    found = SurvfuncRight(sample.lower, 1 * (sample._kinds == EXACT), freq_weights=sample.counts)
    return judged_survival("SurvfuncRight", sample, found.surv_times, found.surv_prob)


def binomial_bound(fit: Fit) -> PeerFinding:
    """The 95 % lower bound on the share that outlives the middle row's time."""
    sample = pooled(fit)
    time = np.sort(sample._values)[(len(sample._values) - 1) // 2]
    alive = int(sample.counts[(sample.lower >= time) & (sample.upper > time)].sum())
    ours = binomial.lower_bound(sample.n, sample.n - alive, 0.95)
    theirs = float(proportion_confint(alive, sample.n, alpha=0.1, method="beta")[0])
    value = Value(f"95 % bound, {alive} of {sample.n}", ours, theirs)
    return PeerFinding("proportion_confint", [value], abs(ours - theirs) <= ROUNDING)


def test_of_fit(fit: Fit) -> PeerFinding:
    """Anderson and Darling's A² of the fit's residuals."""
    units, (family, sign), law = _each_unit(fit), family_of(fit), fit.distribution
    z = np.sort(((to_y(law, fit._used.lower) - row_locations(fit)) / fit.scale)[units])
    ours = float(a_squared(law, z, np.ones(len(z))))
    theirs = float(anderson_statistic(sign * z, dist=_LAWS[family], fit=False, params=(0, 1)))
    if not np.isfinite(theirs):
        raise NotComparableError("it failed: a value lies too far out for its arithmetic")
    agrees = abs(ours - theirs) <= 1e-6 * max(1.0, ours)
    return PeerFinding("anderson_statistic", [Value("A²", ours, theirs)], agrees)


CHECKS = {
    "fit": refit,
    "survival function": survival,
    "binomial bound": binomial_bound,
    "test of fit": test_of_fit,
}


def _each_unit(fit: Fit) -> NDArray[np.intp]:
    """Each unit's row, for the methods that take neither censoring nor counts."""
    used = fit._used
    if not used.complete:
        raise NotComparableError("it takes no censored values")
    if used.n > _MOST_UNITS:
        raise NotComparableError(f"it needs a row for each unit, and there are {used.n:,}")
    return np.repeat(np.arange(len(used.counts)), used.counts.astype(np.intp))
