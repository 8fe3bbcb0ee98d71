"""Coverage of the default bounds under the built-in laws with a fitted shape."""

import warnings
from concurrent.futures import Executor

import numpy as np

import pinlife
from benchmarks.page import table
from pinlife.inference.fits.mean_life import mean_life_bound

CASES = (
    ("weibull3", {"threshold": 1000, "eta": 1000, "beta": 1.5}),
    ("weibull3", {"threshold": 1000, "eta": 1000, "beta": 3}),
    ("gamma", {"shape": 2, "scale": 100}),
    ("gev", {"location": 10, "scale": 2, "xi": -0.2}),
    ("gev", {"location": 10, "scale": 2, "xi": 0.15}),
)
TESTS = ((20, 1.0), (40, 0.5))  # units, and the share that fails before the stop
QUANTILES = (("lower", 0.001), ("lower", 0.1), ("upper", 0.9), ("upper", 0.999))


def _holds(bound, truth: float, side: str) -> bool:
    """A calibrated bound is never inside the likelihood's, so only a miss needs the simulation."""
    sign = 1 if side == "upper" else -1
    limits = (getattr(bound(method), side) for method in ("likelihood", "auto"))
    return any(sign * limit >= sign * truth for limit in limits)


def one_test(case: int, units: int, share: float, seed: int) -> list[float]:
    """Whether the bound on each quantile holds, and that on the mean. NaN without an estimate."""
    name, parameters = CASES[case]
    truth = pinlife.model(name, **parameters)
    values = truth.quantile(np.random.default_rng([case, units, seed]).random(units))
    stop = truth.quantile(share) if share < 1 else np.inf
    with warnings.catch_warnings(action="ignore"):
        try:
            fit = pinlife.fit(np.minimum(values, stop), name, censored=values > stop)
        except pinlife.FitError:
            return [np.nan] * (len(QUANTILES) + 1)
        held = [
            _holds(
                lambda m, p=p, side=side: fit.quantile_bounds(p, side=side, method=m, seed=seed),
                truth.quantile(p),
                side,
            )
            for side, p in QUANTILES
        ]
        mean = _holds(lambda m: mean_life_bound(fit, method=m, seed=seed), truth.mean, "lower")
    return [*held, mean]


def row(case: int, units: int, share: float, tests: int, executor: Executor) -> list[object]:
    given = [case] * tests, [units] * tests, [share] * tests, range(tests)
    found = np.array(list(executor.map(one_test, *given, chunksize=50)), float)
    found = found[~np.isnan(found[:, 0])]
    name, parameters = CASES[case]
    shape = "shape" if name == "gamma" else list(parameters)[-1]
    plan = units if share == 1 else f"{units}, half fail"
    shares = [f"{100 * held:.1f}" for held in found.mean(axis=0)]
    return [f"`{name}`, {shape} {parameters[shape]}", plan, len(found), *shares]


def tables(tests: int, executor: Executor) -> dict[str, str]:
    rows = [row(case, *test, tests, executor) for case in range(len(CASES)) for test in TESTS]
    bounds = [f"{side}, {100 * p:g} %" for side, p in QUANTILES]
    return {"shapes": table(["truth", "units", "with an estimate", *bounds, "lower, mean"], rows)}
