"""The fitted curve against the data alone, on simulated data."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import pinlife
from pinlife.analyses.sections.nonparametric import nonparametric_section
from pinlife.report.sections.nonparametric import sections


def codes(fit, *answers):
    return [entry["code"] for entry in nonparametric_section(fit, 0.95, answers=answers)[1]]


def accelerated(temperatures, bend=1.0):
    life = np.random.default_rng(1).weibull(2, len(temperatures))
    life *= np.exp(8000 / (temperatures + 273.15) - 14) * np.where(temperatures == 105, bend, 1)
    return pinlife.fit(life, "weibull", acceleration="arrhenius", stress=temperatures).at(40)


def test_the_largest_gap_is_kolmogorovs_distance_and_the_steps_are_capped():
    life = np.random.default_rng(0).weibull(2, 20_000)
    fit = pinlife.fit(life, "weibull")
    section, _ = nonparametric_section(fit, 0.95, answers=[])
    assert section["largest_gap"] == approx(stats.kstest(life, fit.cdf).statistic)
    (curve,) = section["curves"]
    assert max(len(curve["steps"]["start"]), len(curve["band"]["time"])) <= 300


@pytest.mark.parametrize("inspected", [False, True])
def test_two_mechanisms_leave_the_band_and_one_does_not(inspected):
    rng = np.random.default_rng(4)

    def alarms(early):
        life = rng.weibull(4, 100) * np.where(rng.random(100) < early, 200, 1000)
        start = np.floor(life / 100) * 100
        sample = pinlife.Sample.intervals(start, start + 100) if inspected else life
        return codes(pinlife.fit(sample, "weibull")) == ["poor_fit"]

    assert sum(alarms(0) for _ in range(60)) <= 3
    assert sum(alarms(0.4) for _ in range(20)) >= 18


def test_rounded_times_are_no_poor_fit():
    life = np.round(np.random.default_rng(5).normal(10, 1.5, 2000))
    assert codes(pinlife.fit(life, "normal")) == []


def test_answers_beyond_the_data_are_named():
    fit = pinlife.fit(np.random.default_rng(6).weibull(2, 40), "weibull")
    assert codes(fit, fit.quantile(0.1), fit.quantile(0.5)) == []
    assert codes(fit, fit.quantile(0.01)) == codes(fit, 10.0) == ["extrapolation"]


def test_a_level_off_the_line_is_named():
    temperatures = np.repeat([85.0, 105.0, 125.0], 30)
    assert codes(accelerated(temperatures)) == []
    section, (poor,) = nonparametric_section(accelerated(temperatures, 5), 0.95, answers=[])
    assert "105 °C" in poor["message"]
    assert sections(section, "h")[0].blocks[1].rows[1][::4] == ["105 °C", "left"]


def test_many_levels_are_carried_to_the_use_stress():
    fit = accelerated(np.linspace(80, 130, 60))
    section, warnings = nonparametric_section(fit, 0.95, answers=[fit.quantile(0.5)])
    assert section["largest_gap"] < 0.15
    assert "carried every time to the use stress" in sections(section, "h")[0].blocks[1]
    assert ["rests on the acceleration model" in w["message"] for w in warnings] == [True]
