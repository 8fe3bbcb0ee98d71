"""Failures that were seen overrule a model that cannot explain them."""

import numpy as np
import pytest
from scipy import stats

import pinlife

LATE = 5000 * np.random.default_rng(1).weibull(20, 60)


def life(times, **options):
    return pinlife.life({"time (h)": times}, **{"time": "1000h", "reliability": "99%"} | options)


@pytest.mark.parametrize("options", [{}, {"distribution": "weibull"}, {"fixed": {"beta": 20}}])
def test_two_early_failures_among_sixty_late_ones_are_not_met(options):
    result = life(np.r_[LATE, 800, 900], **options)
    assert result.reliability.bound > 0.9999
    assert (result.verdict, result.claim.decided_by) == ("not_met", "early_lives")
    assert result.claim.reliability == pytest.approx(stats.beta.ppf(0.05, 60, 3))
    assert "early_lives" in [entry.code for entry in result.warnings]


def test_a_requirement_that_the_count_shows_is_still_met():
    assert life(np.r_[LATE, 900], reliability="90%").verdict == "met"


def test_early_failures_under_stress_count_at_the_use_stress():
    data = {
        "time (h)": np.r_[LATE[:30], 800, LATE[30:] / 4, 200],
        "temperature (°C)": [100] * 31 + [125] * 31,
    }
    result = pinlife.life(data, acceleration="arrhenius", use=100, time="1000h", reliability="99%")
    assert result.reliability.bound > 0.9999
    assert result.verdict != "met"


def test_lives_of_the_fitted_kind_are_not_counted():
    generator = np.random.default_rng(2)
    for _ in range(10):
        result = life(3000 * generator.weibull(2, 30), reliability="90%", distribution="weibull")
        assert [check.check for check in result.claim.checks] == ["model"]
