"""`given_age`, against closed forms, a profile likelihood by SciPy, and a known truth."""

import pickle

import numpy as np
import pytest
from scipy import optimize, special, stats

import pinlife

HOURS = np.array([410, 620, 790, 930, 1200, 1000, 1000.0])
RUNNING = np.array([0, 0, 0, 0, 0, 1, 1], bool)


@pytest.mark.parametrize("age", [0, 500, 30_000])
def test_weibull_has_a_closed_form(age):
    used, spent = pinlife.model("weibull", eta=1000, beta=2).given_age(age), (age / 1000) ** 2
    times, shares = np.array([0, 1, 100.0]), np.array([0.001, 0.5, 0.999])
    assert used.sf(times) == pytest.approx(np.exp(spent - ((age + times) / 1000) ** 2))
    assert used.quantile(shares) == pytest.approx(1000 * np.sqrt(spent - np.log1p(-shares)) - age)
    assert used.hazard(times) == pytest.approx(2e-6 * (age + times))
    assert used.mean == pytest.approx(500 * np.sqrt(np.pi) * special.erfcx(age / 1000))
    assert used.cdf(-5) == 0


def test_a_long_tail_has_no_mean_remaining_life():
    assert pinlife.model("loglogistic", alpha=1, beta=0.9).given_age(2).mean == np.inf


def test_an_exponential_life_forgets_its_age_in_its_bounds_too():
    fit = pinlife.fit(HOURS, "exponential")
    found = fit.given_age(3000).quantile_bounds(0.1)
    expected = -np.log(0.9) * 2 * HOURS.sum() / stats.chi2.ppf([0.975, 0.025], 14)
    assert [found.lower, found.upper] == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize("side", ["lower", "upper"])
def test_the_likelihood_bound_is_that_of_the_profile(side):
    fit = pinlife.fit(HOURS, "weibull", censored=RUNNING)
    bound = getattr(fit.given_age(600).sf_bounds(150, side=side, method="likelihood"), side)

    def loss(beta):
        law = stats.weibull_min(
            beta, scale=((750**beta - 600**beta) / -np.log(bound)) ** (1 / beta)
        )
        return -law.logpdf(HOURS[~RUNNING]).sum() - law.logsf(HOURS[RUNNING]).sum()

    deviance = 2 * (fit.loglik + optimize.minimize_scalar(loss, bounds=(0.3, 12)).fun)
    assert np.sqrt(deviance) == pytest.approx(stats.norm.ppf(0.95), abs=0.01)


@pytest.mark.parametrize("censored", [None, RUNNING])
def test_the_bounds_agree_with_each_other_and_with_those_of_a_new_unit(censored):
    fit = pinlife.fit(HOURS, "weibull", censored=censored)
    used = pickle.loads(pickle.dumps(fit.given_age(600)))
    life = used.quantile_bounds(0.1, side="lower").lower
    assert used.sf_bounds(life, side="lower").lower == pytest.approx(0.9, abs=1e-5)
    assert used._confidence_reached(0.1, life, "lower") == pytest.approx(0.95, abs=1e-3)
    new = fit.quantile_bounds(0.1, side="lower").lower
    assert fit.given_age(1e-9).quantile_bounds(0.1, side="lower").lower == pytest.approx(new, 0.01)


def test_both_bounds_hold_with_six_lives():
    true, held = np.exp(0.7**2 - 0.9**2), []
    for lives in np.random.default_rng(0).weibull(2, (300, 6)):
        found = pinlife.fit(lives, "weibull").given_age(0.7).sf_bounds(0.2, 0.9)
        held.append([found.lower <= true, true <= found.upper])
    assert np.mean(held, axis=0) == pytest.approx([0.95, 0.95], abs=0.03)


def test_it_goes_into_a_system():
    fit, other = pinlife.fit(HOURS, "weibull"), pinlife.fit(2 * HOURS, "lognormal")
    alone = fit.given_age(600).sf_bounds(50, side="lower").lower
    four = pinlife.series([(fit.given_age(600), 4)]).sf_bounds(50, side="lower").lower
    assert four == pytest.approx(alone**4)
    both = pinlife.series([fit, other])
    found = both.given_age(600).sf_bounds(50, side="lower")
    assert found.estimate == pytest.approx(both.sf(650) / both.sf(600))
    assert 0.8 * alone < found.lower < alone


def test_any_other_model_gets_a_conservative_bound():
    pair = pinlife.k_out_of_n(1, [(pinlife.fit(HOURS, "weibull"), 2)])
    found = pair.given_age(600).sf_bounds(200, side="lower")
    late, early = pair.sf_bounds(800, side="lower").lower, pair.sf_bounds(600, side="upper").upper
    assert (found.method, found.lower) == ("conservative", pytest.approx(late / early))
    assert pair.given_age(600).quantile_bounds(0.001, side="lower").lower == 0


@pytest.mark.parametrize("age", [-1, np.nan, "old", [1, 2], 1e300])
def test_a_bad_age_is_refused(age):
    with pytest.raises(pinlife.InputError, match="age"):
        pinlife.fit(HOURS, "weibull").given_age(age)
