import numpy as np
import pytest
from scipy import stats

import pinlife
from pinlife.inference.diagnostics.residual_tests import residual_effects, residual_fit


def solved(z, law="lognormal", censored=None):
    celsius = np.repeat([120.0, 140.0, 158.0], len(z) // 3)
    lives = np.exp(8000 / (celsius + 273.15) - 14 + 0.3 * z)
    keywords = {"acceleration": "arrhenius", "stress": celsius, "censored": censored}
    return pinlife.fit(lives, law, **keywords), celsius, np.log(lives)


def test_the_statistic_is_that_of_the_least_squares_residuals():
    fit, celsius, y = solved(np.random.default_rng(0).standard_normal(18))
    x = 1 / (celsius + 273.15)
    rest = y - np.polyval(np.polyfit(x, y, 1), x)
    u = stats.norm.cdf(np.sort(rest) / rest.std())
    expected = -18 - np.mean((2 * np.arange(1, 19) - 1) * np.log(u * (1 - u[::-1])))
    assert residual_fit(fit, 0).statistic == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(("n", "stop"), [(9, np.inf), (90, np.inf), (30, 0.3)])
def test_p_values_are_uniform_under_the_true_law(n, stop):
    draws = -np.random.default_rng(n).gumbel(size=(60, n))
    fits = [solved(np.minimum(z, stop), "weibull", z > stop)[0] for z in draws]
    p = [residual_fit(fit, seed).p_value for seed, fit in enumerate(fits)]
    assert stats.kstest(p, "uniform").pvalue > 0.01


def test_a_wrong_law_is_rejected():
    z = -np.random.default_rng(1).gumbel(size=300)
    assert residual_fit(solved(z)[0], 0).p_value < 0.01


@pytest.mark.parametrize("crossed", [True, False])
def test_temperature_is_no_connector_effect_and_a_real_one_is_found(crossed):
    rng = np.random.default_rng(5)
    connector, position = np.divmod(np.arange(21 * 40), 40)
    layout = connector, position if crossed else np.arange(21 * 40), connector // 7

    def p_values(effect):
        for _ in range(40):
            z = rng.standard_normal(840) + effect * rng.standard_normal(21)[connector]
            yield residual_effects(solved(z)[0], *layout, 0)["connector"].p_value

    assert sum(p < 0.05 for p in p_values(0.0)) <= 6
    assert sum(p < 0.02 for p in p_values(0.4)) >= 38
