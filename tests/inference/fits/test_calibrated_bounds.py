"""Calibrated bounds: at a low confidence, and near the share that failed."""

import numpy as np
import pytest
from scipy import stats

import pinlife


def stopped(failures, law="lognormal", units=20):
    running = units - len(failures)
    censored = [False] * len(failures) + [True] * running
    return pinlife.fit([*failures, *[1000] * running], law, censored=censored, stopped="time")


@pytest.mark.parametrize("side", ["lower", "upper"])
@pytest.mark.parametrize("p", [0.01, 0.15, 0.5])
def test_the_confidence_reached_is_the_inverse_of_the_bound_below_half_too(side, p):
    fit = stopped([310, 640, 880])
    for confidence in (0.1, 0.3, 0.45, 0.5, 0.55, 0.9):
        bound = getattr(fit.quantile_bounds(p, confidence, side=side), side)
        reached = fit._confidence_reached(p, bound, side, confidence=confidence)
        assert reached == pytest.approx(confidence, abs=1e-3)
        other = "upper" if side == "lower" else "lower"
        share = getattr(fit.cdf_bounds(bound, confidence, side=other), other)
        assert share == pytest.approx(p, rel=1e-3)


def test_the_confidence_reached_does_not_stick_at_half_or_beat_the_likelihoods():
    fit = stopped([310, 640, 880])
    times = fit.quantile(0.01) * np.geomspace(0.5, 2, 25)
    reached, plain = (
        np.array([fit._confidence_reached(0.01, t, "lower", method=method) for t in times])
        for method in ("calibrated", "likelihood")
    )
    assert reached[0] > 0.5 > reached[-1]
    assert (np.diff(reached) < 0).all()
    assert (reached <= plain + 1e-9).all()


def test_a_low_confidence_agrees_with_the_exact_one_where_that_exists():
    fit = pinlife.fit([410, 620, 790, 930, 1200], "weibull")
    for confidence in (0.2, 0.35, 0.45):
        time = fit.quantile_bounds(0.01, confidence, side="lower", method="exact").lower
        reached = fit._confidence_reached(0.01, time, "lower", method="calibrated")
        assert reached == pytest.approx(confidence, abs=0.02)


def test_with_two_failures_the_critical_value_is_that_of_a_test_with_the_truth_at_the_bound():
    """A test with the truth there has about five failures, and its roots are simulated here."""
    fit = stopped([420, 800])
    bound = fit.quantile_bounds(0.1, side="lower").lower
    used = fit._confidence_reached(0.1, bound, "lower", method="likelihood")
    lives = np.exp(np.random.default_rng(1).standard_normal((3000, 20)))
    stop, truth = np.exp(stats.norm.ppf([0.25, 0.1]))
    levels = [
        pinlife.fit(np.minimum(row, stop), "lognormal", censored=row > stop)._confidence_reached(
            0.1, truth, "lower", method="likelihood"
        )
        for row in lives[(lives < stop).sum(axis=1) >= 2]
    ]
    assert np.mean(np.array(levels) <= used) == pytest.approx(0.95, abs=0.01)


@pytest.mark.parametrize("law", ["weibull", "lognormal"])
@pytest.mark.parametrize("confidence", [0.95, 0.99])
def test_the_bound_rises_with_the_share_across_that_which_failed(law, confidence):
    shares = np.geomspace(0.02, 0.3, 40)
    bounds = stopped([420, 800], law).quantile_bounds(shares, confidence, side="lower").lower
    assert (np.diff(bounds) > 0).all()
