"""The checks that lifelines makes. It models positive times, so it is given exp(y)."""

from importlib import import_module
from typing import Any

import lifelines
import numpy as np
import pandas as pd

from pinlife._types import Floats
from pinlife.crosscheck._comparison import NotComparableError, PeerFinding
from pinlife.crosscheck._regression import SMALLEST, Regression, judged, regression_of
from pinlife.crosscheck._survival import judged_survival, right_censored
from pinlife.inference.fits.fitted import Fit
from pinlife.inference.models.sample import EXACT

# The fitters' stem, their names for the location and the scale, and the power that gives the scale.
_MODELS = {
    SMALLEST: ("Weibull", "lambda_", "rho_", -1),
    "normal": ("LogNormal", "mu_", "sigma_", 1),
    "logistic": ("LogLogistic", "alpha_", "beta_", -1),
}
_Answer = tuple[str, tuple[Floats, float, float]]


def refit(fit: Fit) -> PeerFinding:
    problem = regression_of(fit)
    if problem.x.shape[1] == 0:
        raise NotComparableError("it cannot fit the scale alone, with the location given")
    single = problem.intercept and problem.x.shape[1] == 1
    if single and (problem.scale is None or problem.family == SMALLEST):
        solve = _univariate
    else:
        solve = _accelerated if problem.intercept and problem.scale is None else _constrained
    method, (coefficients, scale, loglik) = solve(problem)
    exact = problem.lower == problem.upper
    loglik += float(problem.counts[exact] @ problem.lower[exact])  # from exp(y)'s density to y's
    return judged(fit, problem, method, (coefficients, scale, loglik))


def survival(fit: Fit) -> PeerFinding:
    sample = right_censored(fit)
    # Ranks keep the order, which is all that matters, and are never negative.
    times, rank = np.unique(sample.lower, return_inverse=True)
    fitter = lifelines.KaplanMeierFitter().fit(
        rank + 1, sample._kinds == EXACT, weights=sample.counts
    )
    found = fitter.survival_function_at_times(np.arange(len(times)) + 1).to_numpy()
    return judged_survival("KaplanMeierFitter", sample, times, found)


CHECKS = {"fit": refit, "survival function": survival}


def _univariate(problem: Regression) -> _Answer:
    stem, first, second, power = _MODELS[problem.family]
    name = "ExponentialFitter" if problem.scale else f"{stem}Fitter"
    fitter = getattr(lifelines, name)()
    lower, upper = np.exp(problem.lower), np.exp(problem.upper)
    if _right_censored(problem):
        fitter.fit(lower, lower == upper, weights=problem.counts)
    else:
        fitter.fit_interval_censoring(lower, upper, weights=problem.counts)
    location = getattr(fitter, first) if first == "mu_" else np.log(getattr(fitter, first))
    scale = problem.scale or getattr(fitter, second) ** power
    return name, (np.array([location]), scale, fitter.log_likelihood_)


def _accelerated(problem: Regression) -> _Answer:
    stem, first, second, power = _MODELS[problem.family]
    fitter, names = getattr(lifelines, f"{stem}AFTFitter")(), _columns(problem)[1:]
    found = _regress(fitter, problem, formula=" + ".join(names))
    coefficients = found[first][["Intercept", *names]].to_numpy()
    scale = np.exp(power * found[second]["Intercept"])
    return f"{stem}AFTFitter", (coefficients, scale, fitter.log_likelihood_)


def _constrained(problem: Regression) -> _Answer:
    """The ready-made fitters hold no parameter fixed, so lifelines is given the hazard."""
    auto, norm = import_module("autograd.numpy"), import_module("autograd.scipy.stats").norm

    def cumulative_hazard(_: Any, params: Any, times: Any, columns: Any) -> Any:
        z = auto.log(times) - auto.dot(columns["location"], params["location"])
        if problem.scale is None:
            z = z / auto.exp(auto.dot(columns["log_scale"], params["log_scale"]))
        if problem.family == SMALLEST:
            return auto.exp(auto.minimum(z, 200.0))
        return -norm.logcdf(-z) if problem.family == "normal" else auto.logaddexp(0.0, z)

    names = _columns(problem)
    regressors = {"location": " + ".join(["0", *names])}
    regressors |= {} if problem.scale else {"log_scale": "1"}
    members = {"_fitted_parameter_names": [*regressors], "_cumulative_hazard": cumulative_hazard}
    fitter = type("Constrained", (lifelines.fitters.ParametricRegressionFitter,), members)()
    found = _regress(fitter, problem, regressors=regressors)
    scale = problem.scale or np.exp(found["log_scale"]["Intercept"])
    return "custom model", (found["location"][names].to_numpy(), scale, fitter.log_likelihood_)


def _regress(fitter: Any, problem: Regression, **model: Any) -> Any:
    table = pd.DataFrame(problem.x, columns=_columns(problem))
    table = table.assign(lower=np.exp(problem.lower), count=problem.counts)
    table["exact"] = problem.lower == problem.upper
    model |= {"event_col": "exact", "weights_col": "count"}
    if _right_censored(problem):
        return fitter.fit(table, "lower", **model).params_
    table["upper"] = np.exp(problem.upper)
    return fitter.fit_interval_censoring(table, "lower", "upper", **model).params_


def _columns(problem: Regression) -> list[str]:
    return [f"x{index}" for index in range(problem.x.shape[1])]


def _right_censored(problem: Regression) -> bool:
    return bool(((problem.lower == problem.upper) | (problem.upper == np.inf)).all())
