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
