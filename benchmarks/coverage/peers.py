"""Each peer's default two-sided 90 % bounds on the quantiles, as times: lower row, upper row."""

import shutil
import subprocess
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from benchmarks.coverage.cases import QUANTILES, Test, arrhenius

_TIMES = np.exp(np.linspace(-40, 10, 5001))


def _surpyval(test: Test, law: str) -> np.ndarray:
    import surpyval

    fitter = {"weibull": surpyval.Weibull, "lognormal": surpyval.LogNormal}[law]
    model = fitter.fit(test.lower, c=np.isinf(test.upper).astype(int))
    return model.quantile_cb(QUANTILES, alpha_ci=0.1).T


def _reliability(test: Test, law: str) -> np.ndarray:
    from reliability import Fitters

    fitter = {"weibull": Fitters.Fit_Weibull_2P, "lognormal": Fitters.Fit_Lognormal_2P}[law]
    running = np.isinf(test.upper)
    found = fitter(
        failures=test.lower[~running],
        right_censored=test.lower[running],
        CI=0.9,
        quantiles=QUANTILES,
        show_probability_plot=False,
        print_results=False,
    )
    return found.quantiles[["Lower Estimate", "Upper Estimate"]].to_numpy(float).T


def _lifelines(test: Test, law: str) -> np.ndarray:
    """It bounds the survival function. A bound on a life is where its band first reaches 1 - p."""
    import lifelines

    fitter = {"weibull": lifelines.WeibullFitter, "lognormal": lifelines.LogNormalFitter}[law]
    fitted = fitter(alpha=0.1).fit(test.lower, np.isfinite(test.upper), timeline=_TIMES)
    band = np.sort(fitted.confidence_interval_survival_function_.to_numpy(), axis=1)
    reached = band.T[:, None, :] <= 1 - QUANTILES[:, None]
    return np.where(reached.any(axis=2), _TIMES[reached.argmax(axis=2)], np.inf)


IN_PYTHON: dict[str, Callable[[Test, str], np.ndarray]] = {
    "surpyval": _surpyval,
    "reliability": _reliability,
    "lifelines": _lifelines,
}


def in_python(peer: str, tests: Sequence[Test], law: str) -> np.ndarray:
    """NaN for a test that the peer cannot fit."""
    found = np.full((len(tests), 2, len(QUANTILES)), np.nan)
    for row, test in zip(found, tests, strict=True):
        try:
            with warnings.catch_warnings(action="ignore"):
                row[:] = IN_PYTHON[peer](test, law)
        except (ValueError, ArithmeticError):
            continue
    return found


def in_r(tests: Sequence[Test], law: str) -> np.ndarray | None:
    """survreg's quantile with its standard error, as its manual shows. None without R."""
    if not shutil.which("Rscript"):
        return None
    lines = ["test lower upper x"]
    for number, test in enumerate(tests):
        x = np.zeros(len(test.lower)) if test.celsius is None else arrhenius(test.celsius)
        for row in zip(test.lower, test.upper, x, strict=True):
            ends = [repr(float(end)) if 0 < end < np.inf else "NA" for end in row[:2]]
            lines.append(f"{number} {ends[0]} {ends[1]} {row[2]}")
    script = Path(__file__).with_name("survreg.R")
    done = subprocess.run(
        ["Rscript", script, law, *map(str, QUANTILES)],
        input="\n".join(lines) + "\n",
        capture_output=True,
        text=True,
        check=True,
    )
    return np.array(done.stdout.split(), float).reshape(len(tests), 2, -1)
