"""A few weak contacts among good ones, in simulated drift."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import pinlife
from joint_cases import TIME, lives, noisy, power_paths

ASKED = {"limit": 10, "path": "linear", "time": "1000h", "reliability": 0.99}
GOOD = lives(0, 60, 1e4, 0.25)


def table(life, **columns):
    unit, time = (one.ravel() for one in np.meshgrid(np.arange(len(life)), TIME, indexing="ij"))
    value = noisy(power_paths(life, 1.0), 0, 0.005).ravel()
    by_unit = {name: np.asarray(values)[unit] for name, values in columns.items()}
    return {"unit": unit, "time (h)": time, "value": value, **by_unit}


@pytest.mark.parametrize("method", ["joint", "pseudo_life", "wiener"])
def test_two_of_sixty_that_fail_early_are_not_99_per_cent(method):
    good = pinlife.degradation(table(GOOD), **ASKED, method=method)
    assert good.verdict == "met"
    assert "early_lives" not in [check.check for check in good.claim.checks]
    weak = pinlife.degradation(table(np.append([500, 550], GOOD[2:])), **ASKED, method=method)
    assert (weak.verdict, weak.claim.decided_by) == ("not_shown", "early_lives")
    assert weak.claim.reliability == approx(stats.beta.ppf(0.05, 58, 3))
    assert "early_lives" in [warning.code for warning in weak.warnings]


@pytest.mark.parametrize("method", ["joint", "pseudo_life", "wiener"])
def test_the_early_life_is_carried_to_the_use_stress(method):
    celsius = np.repeat([125, 105], 30)
    factor = np.exp(0.7 / 8.617333e-5 * (1 / (np.array([105, 85]) + 273.15) - 1 / 398.15))
    life = np.append(500, GOOD[1:]) * np.where(celsius == 105, factor[0], 1)
    given = {"use": 85, "constants": {"activation_energy": 0.7}, "method": method}
    result = pinlife.degradation(table(life, temperature=celsius), **ASKED, **given)
    assert result.claim.decided_by == "early_lives"
    assert result.claim.estimate == approx(500 * factor[1], rel=0.01)


def test_as_few_as_the_requirement_allows_do_not_block_it():
    result = pinlife.degradation(table(np.append(500, GOOD[1:])), **ASKED | {"reliability": 0.9})
    assert result.verdict == "met"
    assert "early_lives" not in [check.check for check in result.claim.checks]
