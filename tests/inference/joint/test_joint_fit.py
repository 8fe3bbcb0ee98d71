"""The joint model, on simulated readings with a known truth."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import pinlife
from joint_cases import (
    TIME,
    b10,
    best_fit,
    candidates,
    claimed,
    fitted_paths,
    group,
    lives,
    noisy,
    power_paths,
)
from pinlife._errors import FitError, InputError
from pinlife.inference.joint.selection import fit_groups, lowest_bound
from pinlife.plugin import Distribution, Path

LIVES = lives(0)
READINGS = noisy(power_paths(LIVES), 0)


def values_of(fit):
    return {name: estimate.value for name, estimate in fit.parameters.items()}


@pytest.mark.parametrize("law", ["weibull", "lognormal", "normal"])
def test_without_noise_it_is_the_exact_fit_of_the_lives(law):
    exponents = np.random.default_rng(1).normal(0.7, 0.03, 9)
    fit = best_fit(group(power_paths(LIVES[:9], exponents)), laws=[law])
    exact = pinlife.fit(LIVES[:9], law).quantile_bounds(0.1, side="lower")
    assert exact.method == "exact"
    assert b10(fit).estimate == approx(exact.estimate, rel=1e-4)
    assert b10(fit).lower == approx(exact.lower, rel=0.03)  # the error of the draws
    assert fit.contact_paths.life == approx(LIVES[:9], rel=1e-4)
    assert fit.contact_paths.exponent == approx(exponents, rel=1e-4)
    assert fit.parameters["wander"].value == 0


def test_standard_errors_are_those_of_the_normal_sample():
    found = best_fit(group(5 + 5 * TIME / LIVES[:, None]), ["linear"]).parameters
    sigma = np.log(LIVES).std()
    assert found["location"] == approx((np.log(LIVES).mean(), sigma / np.sqrt(30)), rel=1e-3)
    assert found["scale"] == approx((sigma, sigma / np.sqrt(60)), rel=1e-3)


def test_it_recovers_every_parameter():
    rng, celsius = np.random.default_rng(2), np.repeat([100.0, 120.0, 140.0], 200)
    connector = np.arange(600) // 10
    deviation = rng.normal(0, 0.2, 60)[connector] + rng.normal(0, 0.3, 600)
    life = np.exp(-7 + 0.5 * 11604.518 / (celsius + 273.15) + deviation)
    errors = rng.normal(0, 0.03, (600, 13)) + rng.normal(0, 0.02, (600, 13)).cumsum(axis=1)
    values = power_paths(life, 0.7 + 0.1 * deviation + rng.normal(0, 0.04, 600)) + errors
    readings = group(values, stress={"temperature": celsius}, connector=connector)
    found = best_fit(readings, model="arrhenius").parameters
    truth = {"activation_energy": 0.5, "scale": 0.3, "connector_sd": 0.2, "exponent": 0.7}
    for name, value in (truth | {"exponent_slope": 0.1, "exponent_sd": 0.04}).items():
        assert abs(found[name].value - value) < 3 * found[name].standard_error < 0.4 * value, name
    assert found["noise"].value == approx(0.03, rel=0.1)
    assert found["wander"].value == approx(0.02, rel=0.25)
    assert found["wander_memory"].value >= 0.9


@pytest.mark.parametrize("trend", [-0.03, -0.005, 0.005, 0.03])
def test_an_exponent_that_changes_with_stress_does_not_move_the_acceleration(trend):
    rng, step = np.random.default_rng(3), np.repeat([-1, 0, 1], 15)
    deviation, celsius = rng.normal(0, 0.3, 45), 120.0 + 20 * step
    life, stress = 2000 * np.exp(deviation - step), {"temperature": celsius}
    exponent = 0.7 + trend * step + 0.15 * deviation + rng.normal(0, 0.02, 45)
    fit = best_fit(group(power_paths(life, exponent), stress=stress), model="arrhenius")
    known = pinlife.fit(life, "lognormal", acceleration="arrhenius", stress=stress).at(40)
    assert b10(fit, {"temperature": 40}).estimate == approx(known.quantile(0.1), rel=0.01)


def test_given_constants_carry_one_level_to_the_use_stress():
    readings = group(READINGS, stress={"temperature": np.full(30, 120.0)})
    fit = best_fit(readings, model="arrhenius", constants={"activation_energy": 0.7})
    factor = np.exp(0.7 * 11604.518 * (1 / 313.15 - 1 / 393.15))
    plain = b10(best_fit(group(READINGS)))
    assert b10(fit, {"temperature": 40}).estimate == approx(factor * plain.estimate, rel=1e-3)
    assert fit.parameters["activation_energy"] == (0.7, None)
    with pytest.raises(FitError, match="do not vary enough"):
        best_fit(readings, model="arrhenius")


def test_falling_readings_mirror_rising_ones():
    up, down = best_fit(group(READINGS)), best_fit(group(-READINGS, -10.0, fails="below"))
    assert b10(down) == b10(up)
    assert down.contact_paths.residual == approx(-up.contact_paths.residual)
    assert down.contact_paths.fitted + down.contact_paths.residual == approx(-READINGS.ravel())


@pytest.mark.parametrize("kind", ["change", "own reading", "own change"])
def test_each_kind_of_limit_finds_the_true_lives(kind):
    start = np.linspace(2, 8, 30)
    distance = np.full(30, 3.0) if kind == "change" else 0.5 * start
    values = start[:, None] + distance[:, None] * (TIME / LIVES[:, None]) ** 0.7
    limit = {"change": 3.0, "own reading": 1.5 * start, "own change": distance}[kind]
    paths = best_fit(group(values, limit, on_change="change" in kind)).contact_paths
    assert paths.life == approx(LIVES, rel=1e-3)
    assert paths.r0 == approx(start, abs=1e-4)


def test_open_jumped_and_flat_contacts_are_censored_lives():
    values = 5 + 5 * TIME / LIVES[:, None]
    values[0, 7:], values[2] = np.inf, 5.0
    values[1, 4:] += 30
    fit = best_fit(group(values), ["linear"], ["weibull"])
    lower, upper = [300, 150, LIVES[3:].max(), *LIVES[3:]], [350, 200, np.inf, *LIVES[3:]]
    expected = pinlife.fit(pinlife.Sample.intervals(lower, upper), "weibull").quantile(0.1)
    assert b10(fit).estimate == approx(expected, rel=1e-3)
    assert fit.paths.contacts.abrupt.tolist() == [0, 1]
    assert fit.paths.contacts.flat.members.tolist() == [2]


def test_a_contact_that_drifts_past_the_limit_at_once_has_not_jumped():
    life = np.append(40.0, LIVES[1:])
    paths = best_fit(group(noisy(power_paths(life), 0))).contact_paths
    assert paths.life[0] == approx(40, rel=0.02)


def connectors(seed, effect=0.0, offsets=(0, 0, 0, 0)):
    rng, (connector, position) = np.random.default_rng(seed), np.divmod(np.arange(160), 4)
    log_life = 7.6 + effect * np.random.default_rng(9).normal(size=40)[connector]
    log_life = log_life + np.array(offsets)[position] + rng.normal(0, 0.15, 160)
    return group(noisy(power_paths(np.exp(log_life)), seed), connector=connector, position=position)


def test_the_life_of_a_connector_integrates_its_effects():
    fit = best_fit(connectors(3, 0.4, (-0.6, 0.2, 0.2, 0.2)))
    found = values_of(fit)
    offsets = np.array([found[f"position_{code}"] for code in range(4)])
    assert offsets == approx([-0.6, 0.2, 0.2, 0.2], abs=0.07)
    covariance = found["connector_sd"] ** 2 + found["scale"] ** 2 * np.eye(4)
    rng = np.random.default_rng(0)
    drawn = np.exp(rng.multivariate_normal(found["location"] + offsets, covariance, 200_000))
    assert fit.life(None, 4).quantile(0.05) == approx(np.quantile(drawn.min(1), 0.05), rel=0.01)
    assert fit.life(None, None).quantile(0.05) == approx(np.quantile(drawn, 0.05), rel=0.01)


def test_groups_that_share_connectors_are_drawn_as_one():
    found = fit_groups([fitted_paths(connectors(seed, 0.4)) for seed in (4, 5)])
    first, second = (life for _, life in lowest_bound(found, None, [4, 4], 0.1, 0.95))
    assert first._source is second._source
    both = pinlife.series([first, second])
    alone = [life.sf_bounds(900, side="lower").lower for life in (first, second)]
    assert both.sf_bounds(900, side="lower").lower == approx(np.prod(alone))


def test_the_bounds_on_life_and_share_agree():
    life = best_fit(group(READINGS), laws=["weibull"]).life(None, 4)
    bounds = life.quantile_bounds(0.01, 0.9)
    assert bounds.lower < bounds.estimate < bounds.upper
    assert life.cdf_bounds(bounds.lower, side="upper").upper == approx(0.01)
    assert life._confidence_reached(0.01, bounds.lower, "lower") == approx(0.95)
    assert life.cdf([0, np.inf]).tolist() == [0, 1]
    with pytest.raises(InputError, match="no exact bounds"):
        life.quantile_bounds(0.01, method="exact")


def test_a_third_partys_path_and_distribution():
    class Root(Path):
        def shape(self, t, exponent):
            return np.sqrt(t)

    gamma, readings = Distribution.from_scipy(stats.gamma), group(power_paths(LIVES, 0.5))
    fit = best_fit(readings, [Root()], [gamma], constants={"a": 9})
    assert b10(fit).estimate == approx(stats.gamma.ppf(0.1, 9, scale=LIVES.mean() / 9), rel=1e-3)
    shape, _, scale = stats.gamma.fit(LIVES, floc=0)
    found = candidates(readings, [Root()], [gamma])
    assert found.fits[0].parameters["a"].value == approx(shape, rel=0.05)
    assert b10(found.fits[0]).estimate == approx(stats.gamma.ppf(0.1, shape, scale=scale), rel=0.01)
    assert claimed(found).lower < 0.95 * b10(found.fits[0]).lower


def test_a_threshold_and_two_shapes():
    life = 1000 + 1500 * np.random.default_rng(0).weibull(2.5, 80)
    readings = group(power_paths(life, 1.0))
    found = candidates(readings, ["linear"], ["weibull3"])
    known = stats.weibull_min(*stats.weibull_min.fit(life, 3, loc=900, scale=1500))
    assert b10(found.fits[0]).estimate == approx(known.ppf(0.1), rel=0.01)
    # It allows for the shape at least as much as the likelihood bound on the known lives does.
    whole = pinlife.fit(life, "weibull3").quantile_bounds(0.01, side="lower", method="likelihood")
    assert 0.6 * whole.lower < claimed(found, 0.01).lower < whole.lower
    burr = best_fit(readings, ["linear"], [Distribution.from_scipy(stats.burr12)])
    known = stats.burr12(*stats.burr12.fit(life, 3, 3, floc=0, scale=3000))
    assert b10(burr).estimate == approx(known.ppf(0.1), rel=0.01)


@pytest.mark.parametrize(
    ("values", "time", "message"),
    [
        (noisy(np.full((30, 13), 5.0), 0), TIME, "can be seen to drift"),
        (10 - READINGS, TIME, "can be seen to drift"),
        (READINGS[:, ::6], TIME[::6], "no readings over"),
    ],
)
def test_readings_that_cannot_support_it_are_refused(values, time, message):
    with pytest.raises(FitError, match=message):
        candidates(group(values, time=time))


def test_a_short_test_does_not_bias_the_exponent_or_the_scale():
    life = lives(3, 3000, 6000.0, 0.45)
    exponent = np.random.default_rng(4).normal(0.75, 0.03, len(life))
    found = best_fit(group(noisy(power_paths(life, exponent), 5, 0.08))).parameters
    assert found["exponent"].value == approx(0.75, abs=0.008)
    assert found["scale"].value == approx(np.log(life).std(), rel=0.04)


def test_contacts_that_drift_hardly_more_than_the_noise_are_all_fitted():
    life = lives(6, 200, 5e4, 0.25)
    fit = best_fit(group(noisy(power_paths(life, 1.0), 7)), ["linear"])
    assert len(fit.paths.contacts.flat.members) == 0
    assert b10(fit).estimate == approx(np.quantile(life, 0.1), rel=0.1)


def test_offsets_that_a_days_readings_share_widen_the_bound_by_their_effect_on_the_estimate():
    values = noisy(power_paths(lives(1, 200, 6000.0, 0.1), time=(time := np.arange(21) * 30.0)), 1)
    alone = best_fit(group(values, time=time))
    assert "day_offset" not in alone.parameters
    offsets = np.random.default_rng(2).normal(0, 0.01, (40, 21))
    fits = [best_fit(group(values + offset, time=time)) for offset in offsets]
    found = np.log([[(one := b10(fit)).estimate, one.lower] for fit in fits])
    scatter, margin = found[:, 0].std(), np.median(found[:, 0] - found[:, 1])
    own, needed = np.log(b10(alone).estimate / b10(alone).lower), stats.t.ppf(0.95, 15) * scatter
    assert needed > 2 * own  # they matter here
    assert margin == approx(np.hypot(own, needed), rel=0.25)
    assert np.median([fit.parameters["noise"].value for fit in fits]) == approx(0.02, rel=0.05)
    assert np.median([fit.parameters["day_offset"].value for fit in fits]) == approx(0.01, rel=0.15)
