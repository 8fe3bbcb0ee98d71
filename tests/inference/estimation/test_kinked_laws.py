"""Laws with a shape and a kink, whose maximum has a closed form or lies at one of the values."""

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

import pinlife
from pinlife.plugin import Distribution

LOGLAPLACE = Distribution.from_scipy(stats.loglaplace)
ASYMMETRIC = Distribution.from_scipy(stats.laplace_asymmetric)


@pytest.mark.parametrize("n", [15, 30, 200])
def test_loglaplace_peaks_at_the_median_and_the_mean_deviation(n):
    values = stats.loglaplace.rvs(3.25, scale=3, size=n, random_state=n)
    median = np.median(values)
    c = 1 / np.abs(np.log(values / median)).mean()
    fit = pinlife.fit(values, LOGLAPLACE)
    assert fit.params["c"] == approx(c, rel=1e-3)
    assert fit.loglik == approx(stats.loglaplace.logpdf(values, c, scale=median).sum(), abs=1e-6)


@pytest.mark.filterwarnings("ignore:The likelihood of laplace_asymmetric has several peaks")
@pytest.mark.parametrize("seed", [0, 1, 2])
def test_asymmetric_laplace_peaks_at_the_best_of_the_values(seed):
    values = stats.laplace_asymmetric.rvs(2, scale=3, size=100, random_state=seed)
    gaps = values - values[:, None]
    above, below = gaps.clip(0).mean(axis=1), (-gaps).clip(0).mean(axis=1)
    highest = -len(values) * (1 + 2 * np.log(np.sqrt(above) + np.sqrt(below)).min())
    assert pinlife.fit(values, ASYMMETRIC).loglik == approx(highest, abs=1e-6)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_bound_is_not_cut_short_by_a_search_that_stalls(seed):
    values = stats.loglaplace.rvs(3.25, scale=3, size=30, random_state=seed)
    fit = pinlife.fit(values, LOGLAPLACE)
    lower = fit.quantile_bounds(0.05, side="lower", method="likelihood").lower

    def cost(c):
        return -stats.loglaplace.logpdf(values, c, scale=lower / 0.1 ** (1 / c)).sum()

    best = optimize.minimize_scalar(cost, bounds=(1, 10), options={"xatol": 1e-9})
    assert np.sqrt(2 * (fit.loglik + best.fun)) == approx(stats.norm.ppf(0.95), abs=1e-3)


def signed_root(logs, quantile):
    """For rows of Laplace values, of the statement that this is their 5 % quantile."""
    median = np.median(logs, axis=1)
    scale = np.abs(logs - median[:, None]).mean(axis=1)
    least = np.full(len(logs), np.inf)
    for factor in np.geomspace(0.3, 4, 400):
        b = scale * factor
        gaps = np.abs(logs - (quantile + b * np.log(10))[:, None]).mean(axis=1)
        least = np.minimum(least, np.log(factor) + gaps / b - 1)
    side = np.sign(median - scale * np.log(10) - quantile)
    return side * np.sqrt(2 * logs.shape[1] * least.clip(0))


@pytest.mark.parametrize("n", [11, 20])
def test_the_calibrated_bound_holds_as_often_as_it_says(n):
    """The root is a pivot, so its value at one bound gives the coverage of all."""
    values = stats.loglaplace.rvs(3, scale=900, size=n, random_state=1)
    lower = pinlife.fit(values, LOGLAPLACE).quantile_bounds(0.05, side="lower").lower
    critical = signed_root(np.log(values)[None], np.log(lower))
    roots = signed_root(np.random.default_rng(0).laplace(size=(5000, n)), -np.log(10))
    assert np.mean(roots <= critical) == approx(0.95, abs=0.012)
