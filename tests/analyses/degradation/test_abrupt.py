"""Opens and jumps beside drift, and steep drift that is no jump. All data are simulated."""

import numpy as np
import pytest
from pytest import approx

import pinlife
from joint_cases import TIME, lives, noisy, power_paths

METHODS = ["joint", "pseudo_life", "wiener"]
SPARSE = np.array([0, 10, 30, 100, 300, 1000.0])


def table(values, time=TIME, **columns):
    unit = np.repeat(np.arange(len(values)), len(time))
    cells = ["OPEN" if np.isinf(value) else value for value in values.ravel().tolist()]
    by_unit = {name: np.asarray(each)[unit] for name, each in columns.items()}
    return {"unit": unit, "time (h)": np.tile(time, len(values)), "value": cells, **by_unit}


def drift(life, method="joint", **options):
    return noisy(power_paths(life, 1.0), 0), {
        "limit": 10,
        "method": method,
        "path": "linear",
        **options,
    }


def checks(result):
    return {check.check: check for check in result.claim.checks}


def codes(result):
    return [warning.code for warning in result.warnings]


@pytest.mark.parametrize("lost", [np.inf, 60.0])
@pytest.mark.parametrize("method", METHODS)
def test_two_sudden_failures_in_twenty_do_not_show_90_per_cent(method, lost):
    values, asked = drift(lives(0, 20, 8000.0), method, time="600h", reliability=0.9)
    assert pinlife.degradation(table(values), **asked).verdict == "met"
    values[0, 9:], values[1, 11:] = lost, lost
    result = pinlife.degradation(table(values), **asked)
    assert result.verdict != "met"
    # Counting shows 71.7 % (Clopper-Pearson for 18 of 20), and no model can show much more.
    assert checks(result)["modes"].reliability == approx(0.717, abs=0.04)
    assert "abrupt_failures" in codes(result)


@pytest.mark.parametrize("method", METHODS)
def test_a_sudden_failure_is_carried_to_the_use_stress(method):
    values, asked = drift(lives(0, 20, 8000.0), method, reliability=0.7)
    values[0, 9:] = np.inf
    as_tested = checks(pinlife.degradation(table(values), **asked))["modes"]
    given = {"use": 85, "constants": {"activation_energy": 0.7}}
    hot = table(values, temperature=np.full(20, 125))
    in_use = checks(pinlife.degradation(hot, **asked, **given))["modes"]
    factor = np.exp(0.7 / 8.617333e-5 * (1 / 358.15 - 1 / 398.15))
    assert in_use.bound == approx(factor * as_tested.bound, rel=0.01)


@pytest.mark.parametrize("method", METHODS)
def test_a_meter_that_runs_out_of_range_at_the_limit_shows_no_other_mode(method):
    values, asked = drift(lives(0, 20, 700.0), method)
    whole = pinlife.degradation(table(values), **asked)
    values[values > 10] = np.inf
    result = pinlife.degradation(table(values), **asked)
    assert np.isinf(values).any()
    assert "modes" not in checks(result)
    assert result.claim.bound == approx(whole.claim.bound, rel=0.1)


@pytest.mark.parametrize("method", ["joint", "wiener"])
@pytest.mark.parametrize("median", [750.0, 1000.0])
def test_a_runaway_drift_is_never_said_to_have_jumped(method, median):
    values = noisy(5 + 5 * np.expm1(3 * SPARSE / lives(4, 8, median)[:, None]) / np.expm1(3), 4)
    result = pinlife.degradation(table(values, SPARSE), limit=10, method=method)
    assert not {"abrupt_failures", "no_joint_model"} & set(codes(result))
    assert "jump" not in str(result)


def test_a_jump_among_runaway_drifts_is_still_one():
    values = noisy(5 + 5 * np.expm1(3 * SPARSE / lives(4, 12, 1500.0)[:, None]) / np.expm1(3), 4)
    values[0] = [5, 5, 5, 5.01, 5.02, 80]
    result = pinlife.degradation(table(values, SPARSE), limit=10)
    assert result.to_dict()["joint"]["groups"][0]["abrupt"] == 1
    assert "modes" in checks(result)


def test_the_summary_says_to_examine_the_opens():
    values, asked = drift(lives(0, 20, 8000.0), time="300h", reliability=0.9)
    values[0, 9:] = np.inf
    summary = pinlife.degradation(table(values), **asked).summary()
    assert "Next: Find out why contacts went open" in summary
