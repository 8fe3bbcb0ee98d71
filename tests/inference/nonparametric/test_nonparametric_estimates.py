"""Kaplan-Meier and Turnbull against published values, closed forms and simulated truths."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from scipy.optimize import isotonic_regression

from pinlife import Sample
from pinlife.inference.nonparametric.survival_curves import KaplanMeier, Turnbull, estimate


def observed(life, scheme, rng):
    n = len(life)
    if scheme == "complete":
        return Sample(life)
    first = rng.uniform(0, 2, n)
    if scheme == "right":
        return Sample(np.minimum(life, first), life > first)
    if scheme == "partly_exact":
        watched, seen = rng.random(n) < 0.5, observed(life, "staggered", rng)
        return Sample.intervals(*np.where(watched, life, [seen.lower, seen.upper]))
    looks = {
        "grid": np.tile([0.2, 0.5, 1, 1.5], (n, 1)),
        "once": first[:, None],
        "staggered": np.cumsum(rng.uniform(0, 0.8, (n, 4)), axis=1),
    }[scheme]
    lower = np.where(looks < life[:, None], looks, -np.inf).max(axis=1)
    return Sample.intervals(lower, np.where(looks >= life[:, None], looks, np.inf).min(axis=1))


@pytest.mark.parametrize("estimator", [KaplanMeier, Turnbull])
def test_the_example_of_kaplan_and_meier(estimator):
    sample = Sample([0.8, 1.0, 2.7, 3.1, 5.4, 7.0, 9.2, 12.1], [0, 1, 1, 0, 0, 1, 0, 1])
    steps = estimator(sample).steps
    assert 1 - steps.probability == approx([1, 7 / 8, 7 / 10, 21 / 40, 21 / 80])
    assert steps.end == approx([0.8, 3.1, 5.4, 9.2, 12.1])


@pytest.mark.parametrize("estimator", [KaplanMeier, Turnbull])
def test_bounds_are_binomial_until_a_unit_is_censored(estimator):
    found = estimator(Sample([1, 2, 3], [0, 0, 1], [2, 3, 5]))
    lower, upper = found.bounds(np.array([0.5, 1, 2.5, 3, 4]), 0.025)
    exact = np.array([stats.binomtest(k, 10).proportion_ci() for k in (0, 2, 5, 5, 5)])
    assert lower == approx(exact[:, 0])
    assert upper == approx([*exact[:4, 1], 1])


def test_turnbull_for_one_inspection_each_is_the_isotonic_regression():
    rng = np.random.default_rng(1)
    time = np.sort(rng.uniform(0, 2, 3000))
    failed = rng.exponential(size=3000) < time
    sample = Sample.intervals(np.where(failed, -np.inf, time), np.where(failed, time, np.inf))
    steps = Turnbull(sample).steps
    found = steps.probability[np.searchsorted(steps.start, time, "right") - 1]
    assert found == approx(isotonic_regression(failed * 1.0).x, abs=1e-6)


def test_no_point_could_raise_turnbulls_likelihood():
    rng = np.random.default_rng(2)
    sample = observed(rng.exponential(size=2000), "staggered", rng)
    steps = Turnbull(sample).steps

    def cdf(time):
        share = steps.probability[np.searchsorted(steps.start, time, "right") - 1]
        return np.where(time == np.inf, 1, np.where(time == -np.inf, 0, share))

    points = np.unique(sample.upper)[:, None]
    covers = (sample.lower < points) & (points <= sample.upper)
    assert (covers @ (1 / (cdf(sample.upper) - cdf(sample.lower)))).max() == approx(2000, rel=1e-7)


@pytest.mark.parametrize("n", [8, 100])
@pytest.mark.parametrize(
    "scheme", ["complete", "right", "grid", "once", "staggered", "partly_exact"]
)
def test_the_band_holds_the_true_curve(scheme, n):
    rng, runs, missed = (
        np.random.default_rng(n),
        600 if scheme in ("complete", "right") else 50,
        0,
    )
    for _ in range(runs):
        band = estimate(observed(rng.exponential(size=n), scheme, rng)).band(0.9)
        truth = -np.expm1(-band.time)
        missed += ((truth < band.lower) | (truth > band.upper)).any()
    assert missed <= stats.binom.ppf(0.99, runs, 0.1)
    assert scheme != "complete" or missed > 0.05 * runs  # and it is not needlessly wide
