import numpy as np
import pytest
from pytest import approx
from scipy.optimize import curve_fit

import pinlife
from pinlife.inference.degradation.pseudo_lives import pseudo_lives
from pinlife.inference.degradation.screening import Drift
from pinlife.plugin._registry import resolve

T = np.arange(0, 21) * 50.0


def lives(rows, limit=15, path="power", times=T, measure="reading", fails="above"):
    """A row of readings for each contact; NaN is a missing one."""
    rows = np.array(rows, float)
    contact, column = np.nonzero(~np.isnan(rows))
    values, names = rows[contact, column], [f"K{i}" for i in range(len(rows))]
    drift = Drift(contact, times[column], values, values, names, np.zeros(len(rows), np.intp))
    plugin = resolve("paths", path)
    return pseudo_lives(drift, plugin, limit, measure=measure, fails=fails, confidence=0.95)


def power(life, exponent=0.8):
    return 10 + 5 * (T / life) ** exponent


@pytest.mark.parametrize(
    ("path", "curve", "life"),
    [
        ("power", power(4000, 0.3), 4000),
        ("power", power(700, 1.9), 700),
        ("linear", 10 + T / 500, 2500),
        ("exponential", 10 * np.exp(T / 9000), 9000 * np.log(1.5)),
        ("exponential", 16 - 6 * np.exp(-T / 800), 800 * np.log(6)),
        ("logarithmic", 10 + np.log1p(T / 30), 30 * np.expm1(5)),
    ],
)
def test_clean_paths_rising_and_falling(path, curve, life):
    for found in (
        lives([curve], path=path),
        lives([curve], 5, path, measure="change"),
        lives([30 - curve], 15, path, fails="below"),
        lives([30 - curve], -5, path, measure="change", fails="below"),
        lives([curve[1:]], path=path, times=T[1:])
        if path != "power"
        else lives([curve[1:] - 10], 5, times=T[1:]),
    ):
        assert (found.own.lower[0], found.own.upper[0]) == approx((life, life), rel=1e-5)


def test_clear_changes_are_fitted_log_log():
    rng = np.random.default_rng(0)
    rows = [10 + (power(life) - 10) * rng.lognormal(0, 0.05, 21) for life in (3000, 5000)]
    found = lives(rows)
    for row, life in zip(rows, found.own.lower, strict=True):
        slope, intercept = np.polyfit(np.log(T[1:]), np.log(row[1:] - 10), 1)
        assert life == approx(np.exp((np.log(5) - intercept) / slope), rel=1e-7)


def test_noisy_readings_are_all_kept_and_do_not_bias_the_life():
    rows = power(4000) + np.random.default_rng(1).normal(0, 0.1, (600, 21))
    found = lives(rows)
    assert found.noise == approx(0.1, rel=0.05)
    r0, alpha, exponent = curve_fit(lambda t, r, a, b: r + a * t**b, T, rows[0], (10, 0.01, 0.8))[0]
    assert found.own.lower[0] == approx(((15 - r0) / alpha) ** (1 / exponent), rel=1e-4)
    assert np.median(found.own.lower) == approx(4000, rel=0.02)
    assert np.exp(np.mean(np.log(found.shared.lower))) == approx(4000, rel=0.02)


def test_flat_paths_are_censored():
    noise = np.random.default_rng(2).normal(0, 1, (2, 21))
    rows = [
        power(3000),
        power(90_000),
        10 + 0 * T,
        10 - T / 1000,
        10 + 0.5 * noise[0],
        10 + 1e-4 * noise[1],
    ]
    found = lives(rows)
    for paths in (found.own, found.shared):
        assert paths.upper == approx([3000, 90_000, *[np.inf] * 4], rel=1e-6)
        assert (paths.lower[2:] >= T[-1]).all()
        assert T[-1] < paths.lower[4] < 90_000
        assert paths.lower[5] == approx(90_000)


def test_a_step_that_stays_level_is_flat():
    assert lives([power(3000), np.where(T > 0, 12, 10)]).own.upper[1] == np.inf


def test_abrupt_and_smooth_failures():
    rows = [
        np.where(T >= 400, np.inf, power(3000)),
        np.where(T >= 400, 15.5, power(3000)),
        np.where(T == 50, 99, power(3000)),
        power(620),
        np.where(T >= 800, np.inf, power(620)),
        np.where(T >= 800, 900, power(620)),
    ]
    found = lives(rows).own
    assert found.lower == approx([350, 350, 0, 620, 620, 620])
    assert found.upper == approx([400, 400, 50, 620, 620, 620])


def test_missing_readings_even_the_first():
    rows = np.array([power(3000), power(2000)])
    rows[0, [3, 7, 20]] = rows[1, 0] = np.nan
    assert lives(rows).own.lower == approx([3000, 2000], rel=1e-5)


def test_bad_contacts_are_named():
    with pytest.raises(pinlife.InputError, match="K1 is already"):
        lives([power(3000), power(3000) + 6])
    with pytest.raises(pinlife.InputError, match="K1 has 3 reading"):
        lives([power(3000), np.where(T > 100, np.nan, power(3000))])
