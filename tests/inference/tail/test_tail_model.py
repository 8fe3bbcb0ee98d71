"""The worst contact from the tail of all contacts. All readings here are simulated."""

import numpy as np
import pytest
from scipy import optimize, stats

from pinlife import FitError, InputError
from pinlife.inference.bounds.interface import make_request
from pinlife.inference.systems.structure import Part
from pinlife.inference.systems.system import System
from pinlife.inference.tail.model import fit_tail


def lognormal(shape=(10, 40), sigma=0.5, seed=3):
    return np.random.default_rng(seed).lognormal(0, sigma, shape)


def true_quantile(contacts, sigma=0.5, between=0.0):
    nodes, weights = np.polynomial.hermite_e.hermegauss(100)

    def within(y):
        return stats.norm.cdf((y - between * nodes) / sigma) ** contacts @ weights / weights.sum()

    return np.exp(optimize.brentq(lambda y: within(y) - 0.999, 0, 20))


def bound(*data, **keywords):
    return fit_tail(*data, **keywords).quantile_bounds(0.999, side="upper").upper


@pytest.mark.parametrize(("sigma", "between"), [(0.8, 0.0), (0.3, 0.5)])
def test_the_bound_holds_and_a_good_connector_passes(sigma, between):
    rng = np.random.default_rng(1)
    tests = np.exp(rng.normal(0, sigma, (150, 10, 8)) + rng.normal(0, between, (150, 10, 1)))
    ratios = np.array([bound(test) for test in tests]) / true_quantile(8, sigma, between)
    assert np.mean(ratios >= 1) >= 0.91  # 95 % less two standard errors
    assert np.mean(ratios <= 5) >= 0.75


@pytest.mark.parametrize("between", [0.0, 0.5])
def test_many_readings_close_in_on_the_truth(between):
    rng = np.random.default_rng(2)
    readings = np.exp(rng.normal(0, 0.4, (5000, 20)) + rng.normal(0, between, (5000, 1)))
    model, truth = fit_tail(readings), true_quantile(20, 0.4, between)
    found = model.quantile_bounds(0.999, 0.999)
    assert 0.8 * truth < found.lower < truth < found.upper < 1.3 * truth
    assert model.summary.fitted < 0.05 * readings.size
    assert model.summary.connector_share == pytest.approx(
        between**2 / (between**2 + 0.16), abs=0.03
    )


def test_one_bad_position_is_not_averaged_away():
    readings = lognormal((30, 40), 0.3)
    readings[:, 7] *= np.exp(1.5)
    truth = np.exp(1.5 + 0.3 * stats.norm.ppf(0.999))
    assert truth < bound(readings) < 2.5 * truth
    assert bound(readings, contacts=4) > truth  # a smaller connector may have that position
    assert fit_tail(readings).summary.position_share > 0.2


@pytest.mark.parametrize("confidence", [0.3, 0.9, 0.99])
@pytest.mark.parametrize("p", [0.01, 0.9, 0.999, 1 - 1e-7])
def test_bounds_on_quantiles_and_probabilities_are_inverses(p, confidence):
    model = fit_tail(lognormal((10, 8)))
    value = model.quantile_bounds(p, confidence, side="upper").upper
    assert model.sf_bounds(value, confidence, side="upper").upper == pytest.approx(1 - p, rel=1e-6)
    assert model.cdf_bounds(value, confidence, side="lower").lower == pytest.approx(p, rel=1e-6)
    assert model._confidence_reached(p, value, "upper") == pytest.approx(confidence)
    assert model.cdf(model.quantile(p)) == pytest.approx(p, rel=1e-6)


def test_probabilities_rise_over_the_whole_line():
    model = fit_tail(lognormal())
    shares = model.cdf([-np.inf, -1e300, -5, 0.5, 1, 2, 4, 8, 1e3, 1e300, np.inf])
    assert (shares[0], shares[-1]) == (0, 1)
    assert (np.diff(shares) >= 0).all()


@pytest.mark.parametrize("digits", [1, 12])
@pytest.mark.parametrize(("shift", "scale"), [(-50, 1), (0, 1e-9), (1e4, 30)])
def test_shift_scale_and_order_change_nothing(shift, scale, digits):
    readings = lognormal().round(digits)
    moved = bound(shift + scale * readings[::-1, ::-1])
    assert (moved - shift) / scale == pytest.approx(bound(readings), rel=1e-6)


def test_more_contacts_give_a_worse_connector():
    model, doubled = fit_tail(lognormal()), fit_tail(lognormal(), contacts=80)
    value = model.quantile(0.999)
    assert doubled.sf(value) == pytest.approx(1 - 0.999**2, rel=0.02)


@pytest.mark.parametrize("step", [0.1, 0.5])
def test_rounded_readings_are_intervals(step):
    readings = lognormal((20, 40))
    rounded = np.round(readings / step) * step
    before = np.random.default_rng(0).integers(50, 150, readings.shape) / 10
    changes = (before + rounded) - before  # equal but for their last bits
    assert fit_tail(changes).summary.resolution == pytest.approx(step)
    assert bound(changes) == pytest.approx(bound(readings), rel=0.2)


def test_readings_over_range_are_not_taken_at_their_value():
    readings = lognormal()
    capped, over = np.minimum(readings, 2.0), readings > 2
    assert bound(capped) < true_quantile(40) < bound(capped, over)
    assert fit_tail(capped, over).summary.censored == over.sum()


def test_an_open_contact_counts_for_more_than_the_highest_reading():
    readings = lognormal()
    lowest = readings == readings.min()
    opened, highest = (np.where(lowest, value, readings) for value in (np.inf, readings.max()))
    assert bound(opened) > bound(highest) > bound(readings)


def test_a_reading_censored_at_a_low_value_says_next_to_nothing():
    readings = lognormal()
    assert bound(readings, readings == readings.min()) == pytest.approx(bound(readings), rel=0.02)


def test_low_readings_do_not_shape_the_tail():
    readings = lognormal()
    assert bound(np.where(readings < 0.6, readings - 100, readings)) == pytest.approx(
        bound(readings)
    )


def test_missing_readings_are_left_out():
    readings = lognormal()
    padded = np.pad(readings, ((1, 0), (0, 2)), constant_values=np.nan)
    assert bound(padded, contacts=40) == pytest.approx(bound(readings))
    readings[np.random.default_rng(0).random(readings.shape) < 0.3] = np.nan
    assert fit_tail(readings).summary.readings == np.isfinite(readings).sum()
    assert 1 < bound(readings) / true_quantile(40) < 3


def test_one_connector_says_that_it_shows_no_effects():
    summary = fit_tail(lognormal((1, 60))).summary
    assert (summary.connector_share, summary.position_share) == (None, None)
    assert bound(lognormal((1, 60))) > true_quantile(60)


@pytest.mark.parametrize(
    ("readings", "reason"),
    [
        (lognormal((2, 9)), "at least 20 contacts with a value, and there are 18"),
        (np.full((5, 8), np.inf), "there are 0"),
        (np.ones((10, 8)), "too much alike"),
        (np.arange(80.0).reshape(10, 8) % 3, "finer resolution"),
    ],
)
def test_readings_that_show_no_tail_are_refused(readings, reason):
    with pytest.raises(FitError, match=reason):
        fit_tail(readings)


def test_bad_arguments_are_refused():
    with pytest.raises(InputError, match="a row for each connector"):
        fit_tail(np.arange(40.0))
    with pytest.raises(InputError, match="one contact or more"):
        fit_tail(lognormal(), contacts=0)
    with pytest.raises(InputError, match="no wald bounds"):
        fit_tail(lognormal()).quantile_bounds(0.9, method="wald")


def test_draws_for_a_system_agree_with_single_bounds():
    model, scores, at = fit_tail(lognormal()), np.linspace(-3.5, 3.5, 57), np.array([9.0])
    together = model._z_limits(at, scores, make_request())[1]
    alone = model._z_limits(at, scores[::8], make_request())[1]
    np.testing.assert_allclose(together[::8], alone, atol=2e-3)


def test_groups_go_in_series():
    weak, other = fit_tail(lognormal()), fit_tail(lognormal(seed=4))
    harmless = fit_tail(lognormal(seed=5) / 100)

    def series(*models):
        system = System([Part(model, fails="above") for model in models])
        return system.quantile_bounds(0.999, side="upper").upper

    assert series(weak, harmless) == pytest.approx(bound(lognormal()), rel=0.02)
    assert series(weak, other) > max(bound(lognormal()), bound(lognormal(seed=4)))


def test_the_plot_follows_the_readings():
    readings = lognormal((100, 40))
    plot = fit_tail(readings).plot(0.999, 0.95, most_points=100)
    assert plot.values.size <= 100
    assert plot.values[-5:].tolist() == np.sort(readings.ravel())[-5:].tolist()
    above = (readings.ravel() > plot.values[:, None]).sum(axis=1)
    np.testing.assert_allclose(plot.shares, (above + 0.5) / readings.size)
    assert plot.curve_shares[-1] == pytest.approx(0.001 / 40)
    np.testing.assert_allclose(plot.curve, stats.lognorm(0.5).isf(plot.curve_shares), rtol=0.2)
    assert (plot.bound > plot.curve).all()
