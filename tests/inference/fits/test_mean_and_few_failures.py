import numpy as np
import pytest
from pytest import approx
from scipy import optimize, special, stats

import pinlife
from pinlife.inference.fits.known_shape import known_shape_bound
from pinlife.inference.fits.mean_life import mean_life_bound

TIMES = np.array([12.0, 31, 45, 58, 77, 90, 120, 160])


@pytest.mark.parametrize(
    ("name", "scale", "mean"),
    [
        ("weibull", 0.4, np.e * special.gamma(1.4)),
        ("weibull", 5, np.e * 120),
        ("lognormal", 3, np.exp(5.5)),
        ("loglogistic", 0.9, np.e * 0.9 * np.pi / np.sin(0.9 * np.pi)),
        ("loglogistic", 1.0, np.inf),
        ("frechet", 1.2, np.inf),
        ("gumbel_max", 2, 1 + 2 * np.euler_gamma),
    ],
)
def test_means_match_closed_forms(name, scale, mean):
    assert pinlife.model(name, location=1, scale=scale).mean == approx(mean, rel=1e-9)


def test_exact_bounds_on_a_mean():
    normal = mean_life_bound(pinlife.fit(TIMES, "normal"))
    assert normal.lower == approx(TIMES.mean() - stats.t.ppf(0.95, 7) * stats.sem(TIMES), rel=1e-7)
    exponential = mean_life_bound(pinlife.fit(TIMES, "exponential"))
    assert exponential.lower == approx(2 * TIMES.sum() / stats.chi2.ppf(0.95, 16), rel=1e-7)
    assert normal.method == exponential.method == "exact"


def test_the_likelihood_bound_is_the_profile_of_the_mean():
    fit = pinlife.fit(TIMES, "lognormal")
    bound = mean_life_bound(fit, method="likelihood").lower
    best = optimize.minimize_scalar(
        lambda s: -stats.lognorm.logpdf(TIMES, s, scale=bound * np.exp(-s * s / 2)).sum(),
        bounds=(0.1, 3),
    )
    assert 2 * (fit.loglik + best.fun) == approx(stats.norm.ppf(0.95) ** 2, abs=5e-3)


@pytest.mark.parametrize(("name", "mean"), [("weibull", 1.0), ("lognormal", np.exp(0.5))])
def test_the_default_bound_on_the_mean_holds(name, mean):
    truth = pinlife.model(name, location=0, scale=1)
    samples = truth.quantile(np.random.default_rng(3).random((600, 6)))
    held = np.mean([mean_life_bound(pinlife.fit(row, name)).lower <= mean for row in samples])
    assert held == approx(0.95, abs=3 * np.sqrt(0.95 * 0.05 / 600))


@pytest.mark.parametrize("failures", [0, 1])
def test_a_known_shape_gives_nelsons_bound(failures):
    sample = pinlife.Sample([300, 1000], censored=[not failures, True], counts=[1, 19])
    eta = (2 * (300**2 + 19 * 1000**2) / stats.chi2.ppf(0.9, 2 * failures + 2)) ** 0.5
    assert known_shape_bound(sample, "weibull", {"beta": 2}, 0.9).params["eta"] == approx(eta)


def test_without_failures_it_is_the_success_run_for_any_law():
    sample = pinlife.Sample([1000], censored=[True], counts=[22])
    bound = known_shape_bound(sample, "lognormal", {"sigma": 0.7}, 0.9)
    assert bound.sf(1000) == approx(0.1 ** (1 / 22))


def test_given_constants_carry_the_bound_to_service():
    sample = pinlife.Sample([201.43], censored=[True], counts=[22])
    fixed = {"beta": 2, "activation_energy": 0.7}
    bound = known_shape_bound(sample, "weibull", fixed, 0.9, "arrhenius", 105, 65)
    factor = np.exp(0.7 / 8.617333262e-5 * (1 / 338.15 - 1 / 378.15))
    assert bound.sf(201.43 * factor) == approx(0.1 ** (1 / 22))
    with pytest.raises(pinlife.InputError, match="activation_energy"):
        known_shape_bound(sample, "weibull", {"beta": 2}, 0.9, "arrhenius", 105, 65)
