"""The claim of `degradation`, on simulated drift and on public measurements."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import pinlife
from joint_cases import TIME, lives, noisy, power_paths

INPUTS = Path(__file__).parents[2] / "data" / "inputs"
LIFE = lives(1, 20)
GOOD = noisy(power_paths(LIFE), 1)


def table(values, time=TIME):
    unit, at = np.meshgrid(np.arange(len(values)), time, indexing="ij")
    return {"unit": unit.ravel(), "time (h)": at.ravel(), "value": values.ravel()}


def run(values, **keywords):
    asked = {"limit": 10, "reliability": 0.9, "time": "700h"} | keywords
    return pinlife.degradation(table(values), **asked)


def checks(result):
    return [entry["check"] for entry in result.to_dict()["claim"]["checks"]]


def codes(result):
    return {warning.code for warning in result.warnings}


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({}, ["joint", "distributions", "paths"]),
        ({"path": "power"}, ["joint", "distributions"]),
        ({"distribution": "lognormal"}, ["joint", "paths"]),
        ({"exponent": "own"}, ["model", "distributions", "paths"]),
        ({"estimator": "rank", "path": "power"}, ["model", "distributions"]),
        ({"method": "pseudo_life", "path": "power", "distribution": "weibull"}, ["model"]),
    ],
)
def test_a_good_connector_passes_each_check_that_is_not_given(given, expected):
    result = run(GOOD, **given)
    assert (checks(result), result.verdict) == (expected, "met")
    settings = result.to_dict()["provenance"]["settings"]
    assert pinlife.degradation(table(GOOD), **settings).claim == result.claim


def test_the_released_keys_are_those_of_the_pseudo_lives():
    joint, chain = run(GOOD).to_dict(), run(GOOD, path="power", exponent="own").to_dict()
    for key in ("model", "quantile", "reliability", "pseudo_lives", "path", "steps"):
        assert joint[key] == chain[key]


def test_with_a_precise_meter_the_bound_is_the_tolerance_bound_of_the_lives():
    y, n = np.log(LIFE), len(LIFE)
    k = stats.nct.ppf(0.95, n - 1, stats.norm.ppf(0.9) * n**0.5) / n**0.5
    result = run(noisy(power_paths(LIFE, 1.0), 1, 1e-4), path="linear", distribution="lognormal")
    assert result.claim.bound == approx(np.exp(y.mean() - k * y.std(ddof=1)), rel=0.01)


@pytest.mark.parametrize("method", ["joint", "pseudo_life"])
def test_a_second_mechanism_is_not_met(method):
    late = np.maximum(TIME - 400, 0) / 400
    result = run(GOOD + late, time="100h", method=method)
    assert result.verdict == "not_shown"
    assert result.claim.bound is None
    assert "path_misfit" in codes(result)


def test_a_path_that_is_given_is_the_users_but_still_tested():
    result = run(GOOD, path="linear")
    assert "path_misfit" in codes(result)
    assert result.claim.bound > 0


def test_offsets_that_a_days_readings_share_do_not_block_a_good_connector():
    days = 0.02 * np.random.default_rng(0).standard_normal((12, len(TIME)))
    quick = {"path": "power", "distribution": "lognormal", "bounds": "wald"}
    assert sum("path_misfit" in codes(run(GOOD + day, **quick)) for day in days) <= 2


@pytest.mark.parametrize("given", [{}, {"exponent": "shared"}])
def test_a_dip_is_not_taken_for_noise(given):
    asked = {"limit": "8mOhm", "distribution": "lognormal", "reliability": 0.99, "time": "700h"}
    result = pinlife.degradation(INPUTS / "dip_then_rise.csv", **asked, **given)
    assert result.verdict == "not_shown"
    if not given:  # straight lines from 250 h on give 541.0162 h
        assert result.claim.bound == approx(541.0162, rel=0.02)


def test_there_is_a_result_without_pseudo_lives(tmp_path):
    asked = {"limit": "8mOhm", "path": "linear", "distribution": "lognormal"}
    result = pinlife.degradation(INPUTS / "deep_dip.csv", **asked, lives=tmp_path / "lives.csv")
    assert {"no_pseudo_lives", "settling"} <= codes(result)
    own = np.log([entry["life"] for entry in result.to_dict()["pseudo_lives"]])
    assert np.exp(own.mean() + stats.norm.ppf(0.1) * own.std()) == approx(2824.697, rel=0.01)
    assert "Residuals over time" in result.to_html()


def test_there_is_a_result_without_a_joint_model():
    assert run(GOOD[:2], time="1h").verdict == "not_shown"  # its path cannot be checked
    result = run(GOOD[:2], path="power", distribution="lognormal")
    assert checks(result) == ["model"]
    assert "no_joint_model" in codes(result)


def test_the_text_says_what_the_limit_is_on():
    reading, change = run(GOOD), run(GOOD, limit=5, measure="change")
    assert "limit is on the reading." in " ".join(str(reading).split())
    assert "limit is on the change" in " ".join(str(change).split())
    assert "limit_on_reading" in codes(reading)
    assert "limit_on_reading" not in codes(change) | codes(run(GOOD, limit=16))


def test_the_warning_about_the_first_readings_knows_a_share():
    data = table(GOOD)
    data["value (mOhm)"] = data.pop("value")
    asked = {"path": "power", "method": "pseudo_life", "distribution": "lognormal"}
    said = {w.code: w.message for w in pinlife.degradation(data, limit="180%", **asked).warnings}
    assert "a rise by 80 %" in said["limit_on_reading"]
    assert "limit_on_reading" not in codes(pinlife.degradation(data, limit="400%", **asked))


def test_drift_at_one_level_only_cannot_show_the_acceleration():
    flat = noisy(np.full((10, len(TIME)), 5.0), 2, 0.002).round(1)
    data = table(np.vstack([GOOD[:10], flat]))
    data["temperature"] = np.where(data["unit"] < 10, 125, 55)
    with pytest.raises(pinlife.FitError, match="only one stress level"):
        pinlife.degradation(data, limit=10, use=40)


def test_device_b_levels_off_and_nothing_jumped(reference_data):
    result = pinlife.degradation(reference_data / "device_b.csv", limit=-0.5, fails="below", use=80)
    assert result.to_dict()["joint"]["groups"][0]["path"] == "exponential"
    assert result.to_dict()["claim"]["checks"][0]["estimate"] == approx(121482.6, rel=0.05)
    assert "jump" not in str(result)
    assert "failures" not in str(result).lower()


def test_resistors_get_a_start_of_their_own(reference_data):
    result = pinlife.degradation(reference_data / "carbon_film_resistors.csv", limit=5, use=50)
    assert "path_misfit" not in codes(result)
    assert result.claim.bound < result.quantile.bound
