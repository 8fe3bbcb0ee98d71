"""`empirical`, against lifelines, the binomial distribution and a known truth."""

import numpy as np
import pytest
from scipy import stats

import pinlife
from pinlife.inference.bounds.base import Bounds


def test_with_delayed_entry_it_is_the_estimate_of_lifelines():
    lifelines, random = pytest.importorskip("lifelines"), np.random.default_rng(0)
    entry = np.r_[np.zeros(10), random.integers(0, 10, 70)]
    ages, running = entry + random.integers(1, 15, 80), random.random(80) < 0.3
    times = np.arange(0, ages.max() + 0.1, 0.5)
    theirs = lifelines.KaplanMeierFitter().fit(ages, ~running, entry=entry).predict(times)
    ours = pinlife.empirical(ages, censored=running, entry=entry)
    assert ours.sf(times) == pytest.approx(theirs.to_numpy())
    assert ours.given_age(5).sf(4) == pytest.approx(theirs[9] / theirs[5])


def test_without_censoring_the_bounds_are_binomial():
    seen = pinlife.empirical(np.arange(1, 41))
    for failed in (0, 3, 40):
        found, exact = seen.cdf_bounds(failed + 0.5), stats.binomtest(failed, 40).proportion_ci()
        assert [found.lower, found.upper] == pytest.approx(exact)
    median = seen.quantile_bounds(0.5)
    exact = stats.quantile_test(np.arange(1, 41)).confidence_interval()
    assert (median.estimate, median.lower, median.upper) == (20, *exact)


def test_a_quantile_of_many_lives_has_the_bounds_of_order_statistics():
    lives = np.arange(1.0, 5001)
    found = pinlife.empirical(lives).quantile_bounds(0.3)
    assert (found.lower, found.upper) == stats.quantile_test(lives, p=0.3).confidence_interval()


def test_beyond_the_data_it_does_not_know():
    seen = pinlife.empirical([100], censored=[1], counts=[30])
    assert seen.sf([0, 100]).tolist() == [1, 1]
    assert seen.sf_bounds([1, 100], side="lower").lower == pytest.approx([0.05 ** (1 / 30)] * 2)
    late, life = seen.sf_bounds(101), seen.quantile_bounds([0.05, 0.1], side="lower")
    assert np.isnan([late.estimate, *life.estimate]).all()
    assert (late.lower, late.upper, life.lower.tolist()) == (0, 1, [0, 100])


def test_the_bound_rests_on_the_fewest_at_risk():
    seen = pinlife.empirical([60, 60], censored=[1, 1], counts=[1, 100], entry=[0, 50])
    assert seen.sf_bounds(60, side="lower").lower == pytest.approx(0.05)
    assert seen.given_age(50).sf_bounds(10, side="lower").lower == pytest.approx(0.05 ** (1 / 101))


@pytest.mark.parametrize("running", [0, 1])
def test_an_empty_risk_set_ends_the_estimate(running):
    with pytest.warns(pinlife.PinlifeWarning, match="left at risk at the age 10"):
        seen = pinlife.empirical([10, 30, 40], censored=[running, 0, 0], entry=[0, 20, 20])
    assert np.isnan(seen.sf([15, 35])).all()
    assert seen.sf_bounds(35).lower == 0
    assert seen.given_age(20).sf(15) == 0.5


def test_nothing_is_shown_from_new_if_nobody_was_watched_from_new():
    with pytest.warns(pinlife.PinlifeWarning, match="before the age 20"):
        seen = pinlife.empirical([90], censored=[1], counts=[500], entry=[20])
    assert seen.sf_bounds(50).lower == seen.quantile_bounds(0.1).lower == 0
    assert seen.given_age(20).sf_bounds(50).lower > 0.99


def test_inspections_give_the_shares_found_failed():
    found = pinlife.Sample.intervals([0, 100, 250, 500], [100, 250, 500, None], [2, 3, 5, 10])
    seen = pinlife.empirical(found)
    assert seen.cdf([100, 175, 250, 500]) == pytest.approx([0.1, 0.175, 0.25, 0.5])
    assert seen.quantile([0.25, 0.5, 0.6]) == pytest.approx([250, 500, np.nan], nan_ok=True)
    assert seen.cdf_bounds(101, side="upper").upper == pytest.approx(stats.beta.ppf(0.95, 6, 15))
    assert seen.given_age(250).cdf(250) == pytest.approx(1 / 3)
    with pytest.raises(pinlife.InputError, match="between two inspections"):
        seen.given_age(200)


def test_it_shares_a_loop_and_a_plot_with_fits():
    hours = [410, 620, 790, 930, 1200]
    models = [pinlife.empirical(hours), *(pinlife.fit(hours, n) for n in ("weibull", "lognormal"))]
    for model in models:
        for found in (model.sf_bounds(700, 0.9, seed=1), model.quantile_bounds(0.5, side="lower")):
            assert type(found) is Bounds
            assert type(found.estimate) is type(found.lower) is float
        assert model.cdf_bounds([[500, 700]]).upper.shape == (1, 2)
    steps = [line for line in pinlife.plot(models).lines if line.get_gid() == "curve"][-1]
    assert steps.get_ydata()[2] == pytest.approx(np.log(-np.log(0.8)))  # on Weibull paper
    ax = pinlife.plot(models[2], pinlife.plot(models[0]))
    assert [line.get_gid() for line in ax.lines] == ["curve", "curve"]


@pytest.mark.parametrize("entry", [[0, 5], [0, 6], [-1, 0], [0, np.nan], [0]])
def test_a_bad_entry_is_refused(entry):
    with pytest.raises(pinlife.InputError, match=r"entry|enter"):
        pinlife.empirical([3, 5], entry=entry)
