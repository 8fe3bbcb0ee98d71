"""Simulated drift that the standard analysis, or its usual path, does not serve."""

import numpy as np
import pytest
from pytest import approx

import pinlife
from joint_cases import TIME, lives, noisy, power_paths


def table(values, kept=slice(None), time=TIME):
    unit, times = np.repeat(np.arange(len(values)), len(time)), np.tile(time, len(values))
    return {"unit": unit[kept], "time (h)": times[kept], "value": values.ravel()[kept]}


def test_a_unit_that_was_taken_out_early_does_not_stop_the_claim():
    values = noisy(power_paths(lives(0)), 0)
    short = table(values, np.r_[:3, len(TIME) : values.size])
    result = pinlife.degradation(short, limit=10)
    assert result.claim.bound == approx(
        pinlife.degradation(table(values), limit=10).claim.bound, rel=0.05
    )
    assert "no_pseudo_lives" in [warning.code for warning in result.warnings]
    with pytest.raises(pinlife.InputError, match="unit 0 has 3 reading"):
        pinlife.degradation(short, limit=10, method="pseudo_life")


def test_a_process_answers_for_an_exponential_path_that_the_data_allow():
    time, rate = np.array([0, 100, 200, 400, 700, 1000.0]), 3 / 4000
    size = 0.5 * lives(0, 8, 1.0)
    data = table(noisy(5 + size[:, None] * np.expm1(rate * time), 0, 0.05), time=time)
    truth = np.log1p(10 / (0.5 * np.exp(0.3 * 1.2816))) / rate
    found = pinlife.degradation(data, limit=10, measure="change", method="wiener").claim
    bounds = {check.check: check.bound for check in found.checks}
    assert bounds["paths"] < truth < bounds["model"]


def test_extrapolated_lives_are_not_called_failures():
    celsius = np.repeat([60, 125, 145], 6)
    values = noisy(power_paths(lives(0, 18) * np.repeat([1e4, 3, 1], 6), 1.0), 0).round(1)
    data = table(values) | {"temperature (C)": np.repeat(celsius, len(TIME))}
    text = str(pinlife.degradation(data, limit=10, use=50))
    assert "none: no lives" in text
    assert "failures" not in text
