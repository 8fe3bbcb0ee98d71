"""The test of a path's shape, and the choice among paths, on simulated readings."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from joint_cases import (
    ALL_PATHS,
    TIME,
    b10,
    candidates,
    claimed,
    fitted_paths,
    from_file,
    group,
    lives,
    noisy,
    power_paths,
)
from pinlife.inference.joint.path_check import (
    predict_late_readings,
    residuals_over_time,
    shape_test,
)

INPUTS = Path(__file__).parents[2] / "data" / "inputs"
LIVES = lives(0)
AGE = TIME / LIVES[:, None]
SHARES = {
    "power": ("power", AGE**0.6),
    "runaway": ("exponential", np.expm1(2.5 * AGE) / np.expm1(2.5)),
    "levelling off": ("exponential", np.expm1(-2.5 * AGE) / np.expm1(-2.5)),
    "creep": ("logarithmic", np.log1p(100 * AGE) / np.log1p(100)),
}


@pytest.mark.parametrize("case", SHARES)
def test_the_true_path_is_allowed_and_a_good_connector_passes(case):
    path, share = SHARES[case]
    found = candidates(group(noisy(5 + 5 * share, 0)), ALL_PATHS)
    assert path in [fit.path.name for fit in found.allowed]
    assert found.a_path_fits
    truth = 2000 * np.exp(-0.3 * 1.28155)
    assert 0.7 * truth < claimed(found).lower < truth
    paths = found.paths
    assert sorted([*paths.fits, *paths.hopeless, *paths.failed]) == sorted(ALL_PATHS)


def test_the_claim_is_the_lowest_bound_that_the_data_allow():
    found = candidates(group(noisy(5 + 5 * AGE[:12], 0)), ALL_PATHS, ["lognormal", "weibull"])
    bounds = [b10(fit).lower for fit in found.allowed]
    assert len(bounds) > 2
    assert claimed(found).lower == min(bounds) < max(bounds)


def test_no_path_fits_a_drift_that_turns_up_at_the_end():
    values = noisy(power_paths(LIVES) + 5 * np.maximum(TIME / 600 - 0.7, 0) ** 2, 0)
    assert not candidates(group(values), ALL_PATHS).a_path_fits
    fit = fitted_paths(group(values)).fits["power"]
    assert predict_late_readings(fit).ratio == approx(1 + 0.45 / 2.15, abs=0.04)
    residuals = residuals_over_time(fit)
    assert residuals.time == approx(TIME)
    assert residuals.mean[-1] > 5 * residuals.standard_error[-1]


@pytest.mark.parametrize(
    "odd",
    [
        np.where(TIME == 600, 9.9, 5 + TIME / 400),
        np.where(TIME > 300, 7.0, 5.0) + TIME / 400,
        np.where(TIME == 0, 5.0, 2.0 + TIME / 400) + 2.5 * (TIME == 50),
    ],
    ids=["nearly fails at the end", "steps up", "dips and rises"],
)
def test_one_odd_contact_is_named_and_not_taken_for_noise(odd):
    values = noisy(power_paths(LIVES), 0)
    values[4] = odd
    found = candidates(group(values), ALL_PATHS)
    assert found.erratic.tolist() == [4]
    assert not found.a_path_fits


def test_early_readings_predict_late_ones_on_the_right_path():
    fit = fitted_paths(group(noisy(power_paths(LIVES), 0))).fits["power"]
    prediction = predict_late_readings(fit)
    assert prediction.ratio == approx(1, abs=0.02)
    assert (set(prediction.fitted_until), set(prediction.time)) == ({300}, {600})


def test_wandering_residuals_raise_few_false_alarms():
    def p_value(seed):
        walk = np.random.default_rng([seed, 2]).normal(0, 0.05, AGE.shape).cumsum(axis=1)
        return shape_test(
            fitted_paths(group(power_paths(lives(seed)) + walk)).fits["power"]
        ).p_value

    assert sum(p_value(seed) < 0.05 for seed in range(100)) <= 7


def test_settling_is_left_out_and_gives_no_false_met():
    found = candidates(from_file(INPUTS / "dip_then_rise.csv", 8.0), ALL_PATHS)
    assert found.paths.contacts.smooth.time.min() == 250
    assert claimed(found, 0.01).lower < 700
    (linear,) = (fit for fit in found.fits if fit.path.name == "linear")
    bound = linear.life(None, 1).quantile_bounds(0.01, side="lower").lower
    assert bound == approx(541.0162, rel=0.03)  # exact, from least-squares lines after 250 h


def test_contacts_that_stay_below_their_start_still_head_for_the_limit():
    fit = candidates(from_file(INPUTS / "deep_dip.csv", 8.0), ["linear"]).fits[0]
    assert b10(fit).estimate == approx(2824.697, rel=1e-3)


def test_after_settling_a_change_counts_from_the_first_reading():
    values = 4.5 + 5 * AGE
    values[:, 0] = 5.0
    fit = candidates(group(values, 2.0, on_change=True), ["linear"]).fits[0]
    assert fit.contact_paths.life == approx(LIVES / 2, rel=1e-4)


def test_a_shift_that_a_connectors_contacts_share_at_a_reading_is_no_wrong_path():
    connector, alarms = np.repeat(np.arange(4), 10), 0
    for seed in range(30):
        shifts = np.random.default_rng([seed, 2]).normal(0, 0.02, (4, 13))[connector]
        values = noisy(power_paths(lives(seed, 40)), seed) + shifts
        alarms += not candidates(group(values, connector=connector)).a_path_fits
    assert alarms <= 3
