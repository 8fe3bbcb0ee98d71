"""One adapter for each library: its usual call on the data, and its answer as an `Estimate`."""

import shutil
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

import autograd.numpy as anp
import lifelines
import numpy as np
import pandas as pd
import surpyval
from lifelines.fitters import ParametricUnivariateFitter
from reliability import ALT_fitters, Fitters
from scipy import stats

from benchmarks.speed.samples import Data, Estimate

Call = Callable[[], Estimate]  # the data are put into the peer's form beforehand, untimed
_QUIET = {"show_probability_plot": False, "print_results": False}


def _weibull(eta: float, beta: float, slope: float = 0.0) -> Estimate:
    return Estimate(np.log(eta), 1 / beta, slope)


def by_scipy(data: Data) -> Call | None:
    if data.law == "gumbel_max":
        return lambda: Estimate(*stats.gumbel_r.fit(data.values))
    if data.x is not None:
        return None
    censored = stats.CensoredData.right_censored(data.values, data.running)

    def call() -> Estimate:
        law = stats.weibull_min if data.law == "weibull" else stats.lognorm
        shape, _, scale = law.fit(censored, floc=0)
        return Estimate(np.log(scale), 1 / shape if data.law == "weibull" else shape)

    return call


def by_surpyval(data: Data) -> Call:
    if data.law == "gumbel_max":
        return lambda: Estimate(*surpyval.GumbelLEV.fit(data.values).params)
    flags = data.running.astype(int)
    if data.law == "lognormal":
        return lambda: Estimate(*surpyval.LogNormal.fit(data.values, c=flags).params)
    if data.x is None:
        return lambda: _weibull(*surpyval.Weibull.fit(data.values, c=flags).params)
    z = -data.x[:, None]  # its coefficient speeds time up
    return lambda: _weibull(*surpyval.WeibullAFT.fit(data.values, Z=z, c=flags).params)


def by_reliability(data: Data) -> Call:
    def call() -> Estimate:
        if data.law == "gumbel_max":  # its Gumbel is that of minima
            found = Fitters.Fit_Gumbel_2P(failures=100 - data.values, **_QUIET)
            return Estimate(100 - found.mu, found.sigma)
        given = {
            "failures": data.values[~data.running],
            "right_censored": data.values[data.running],
        }
        if data.law == "lognormal":
            found = Fitters.Fit_Lognormal_2P(**given, **_QUIET)
            return Estimate(found.mu, found.sigma)
        if data.x is None:
            found = Fitters.Fit_Weibull_2P(**given, **_QUIET)
            return _weibull(found.alpha, found.beta)
        kelvin = data.celsius + 273.15
        given |= {"failure_stress": kelvin[~data.running]}
        given |= {"right_censored_stress": kelvin[data.running]}
        found = ALT_fitters.Fit_Weibull_Exponential(**given, **_QUIET, show_life_stress_plot=False)
        return _weibull(found.b * np.exp(found.a / 378.15), found.beta, found.a * 8.617333262e-5)

    return call


def by_lifelines(data: Data) -> Call | None:
    if data.law == "gumbel_max":
        return None
    failed = ~data.running
    if data.law == "lognormal":
        return lambda: Estimate(*lifelines.LogNormalFitter().fit(data.values, failed).params_)
    if data.x is None:
        return lambda: _weibull(*lifelines.WeibullFitter().fit(data.values, failed).params_)
    frame = pd.DataFrame({"time": data.values, "failed": failed, "x": data.x})

    def call() -> Estimate:
        found = lifelines.WeibullAFTFitter().fit(frame, "time", "failed").params_
        life, shape = found["lambda_"], found["rho_"]
        return Estimate(life["Intercept"], np.exp(-shape["Intercept"]), life["x"])

    return call


class _CustomWeibull(ParametricUnivariateFitter):
    _fitted_parameter_names = ["eta_", "beta_"]  # noqa: RUF012 (lifelines wants a list)

    def _cumulative_hazard(self, params: np.ndarray, times: np.ndarray) -> np.ndarray:
        return anp.exp(params[1] * anp.log(times / params[0]))


def by_custom_fitter(data: Data) -> Call:
    failed, start = ~data.running, np.array([data.values.mean(), 1.0])
    return lambda: _weibull(*_CustomWeibull().fit(data.values, failed, initial_point=start).params_)


IN_PYTHON = {
    "SciPy": by_scipy,
    "surpyval": by_surpyval,
    "reliability": by_reliability,
    "lifelines": by_lifelines,
}


def in_r(data: Data) -> tuple[float, Estimate] | None:
    """survreg, timed inside R. None without R."""
    if not shutil.which("Rscript"):
        return None
    mirror = -1 if data.law == "gumbel_max" else 1
    running = np.zeros(len(data.values)) if data.running is None else data.running
    columns = [mirror * data.values, 1 - running, *([] if data.x is None else [data.x])]
    script, law = Path(__file__).with_name("survreg.R"), "extreme" if mirror < 0 else data.law
    with tempfile.NamedTemporaryFile() as file:
        np.concatenate(columns).tofile(file.name)
        command = ["Rscript", script, file.name, str(len(data.values)), law]
        printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    taken, scale, intercept, *slope = map(float, printed.split())
    return taken, Estimate(mirror * intercept, scale, *slope)


def r_version() -> str:
    ask = 'cat("R ", format(getRversion()), ", survival ", sep="")'
    ask += '; cat(format(packageVersion("survival")))'
    if not shutil.which("Rscript"):
        return "no R"
    return subprocess.run(["Rscript", "-e", ask], capture_output=True, text=True).stdout
