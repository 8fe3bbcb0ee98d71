"""`pdf`, `hazard`, `mean` and `aic`, against SciPy and mpmath."""

import mpmath
import numpy as np
import pytest
from scipy import stats

import pinlife

HOURS = [410, 620, 790, 930, 1200]
TWINS = [
    ("weibull", {"eta": 3, "beta": 2.5}, stats.weibull_min(2.5, scale=3)),
    ("exponential", {"mean": 3}, stats.expon(scale=3)),
    ("lognormal", {"mu": 1, "sigma": 2}, stats.lognorm(2, scale=np.e)),
    ("loglogistic", {"alpha": 3, "beta": 4}, stats.fisk(4, scale=3)),
    ("frechet", {"eta": 3, "beta": 4}, stats.invweibull(4, scale=3)),
    ("normal", {"mu": 1, "sigma": 2}, stats.norm(1, 2)),
    ("logistic", {"location": 1, "scale": 2}, stats.logistic(1, 2)),
    ("gumbel_max", {"location": 1, "scale": 2}, stats.gumbel_r(1, 2)),
    ("gumbel_min", {"location": 1, "scale": 2}, stats.gumbel_l(1, 2)),
]


@pytest.mark.parametrize(("name", "params", "twin"), TWINS)
def test_they_are_those_of_scipy(name, params, twin):
    model, x = pinlife.model(name, **params), np.r_[-1, 0, twin.ppf([1e-30, 0.1, 0.5, 0.9999])]
    assert model.pdf(x) == pytest.approx(twin.pdf(x), rel=1e-9, abs=0)
    assert model.hazard(x) == pytest.approx(twin.pdf(x) / twin.sf(x), rel=1e-9, abs=0)
    assert model.mean == pytest.approx(twin.mean(), rel=1e-9)
    assert model.pdf([-np.inf, np.inf]).tolist() == [0, 0]
    assert type(model.pdf(1)) is type(model.hazard(1)) is float


def test_the_hazard_keeps_its_digits_where_nothing_survives():
    x = np.array([1e-100, 1e3, 1e12, 1e40])
    assert pinlife.model("weibull", eta=1, beta=3).hazard(x) == pytest.approx(3 * x**2, 1e-9, 0)
    with mpmath.workdps(50):
        for z in (10, 100, 1e3, 1e7):
            exact = float(mpmath.npdf(z) / mpmath.ncdf(-z))
            assert pinlife.model("normal", mu=0, sigma=1).hazard(z) == pytest.approx(exact, 1e-9)


def test_the_hazard_at_the_ends_is_its_limit():
    ends = [pinlife.model("weibull", eta=2, beta=b).hazard([0, np.inf]) for b in (0.5, 1, 3)]
    assert np.ravel(ends) == pytest.approx([np.inf, 0, 0.5, 0.5, 0, np.inf])


def test_the_hazards_of_a_series_add():
    contact = pinlife.model("weibull", eta=1000, beta=2)
    assert pinlife.series([(contact, 4)]).hazard(100) == pytest.approx(8e-4)


def test_aic_counts_the_parameters_that_were_fitted():
    loglik = stats.norm(np.mean(HOURS), np.std(HOURS)).logpdf(HOURS).sum()
    assert pinlife.fit(HOURS, "normal").aic == pytest.approx(4 - 2 * loglik)
    one = 2 - 2 * stats.expon(scale=np.mean(HOURS)).logpdf(HOURS).sum()
    assert pinlife.fit(HOURS, "weibull", fixed={"beta": 1}).aic == pytest.approx(one)


@pytest.mark.parametrize("name", ["weibull", "lognormal", "loglogistic", "frechet"])
def test_a_location_that_is_meant_as_in_scipy_gets_a_warning(name):
    with pytest.warns(pinlife.PinlifeWarning, match="SciPy"):
        pinlife.fit(HOURS, name, fixed={"location": 0})
    assert pinlife.fit(HOURS, name, fixed={"location": 6.5}).location == 6.5
