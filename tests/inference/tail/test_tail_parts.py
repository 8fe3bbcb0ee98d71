"""The parts of the tail's model, each against a direct computation."""

import numpy as np
import pytest
from scipy import optimize, stats

from pinlife.inference.tail.anova import Factor, at_slope, sums_of_squares
from pinlife.inference.tail.pooled import fit_pooled
from pinlife.inference.tail.readings import split
from pinlife.inference.tail.transform import to_normal
from pinlife.inference.tail.worst import worst_score

READINGS = np.random.default_rng(0).lognormal(0, 0.5, (10, 12))


@pytest.mark.parametrize("skew", [0.0, 1.0, 2.0])
def test_the_transformation_inverts_its_definition(skew):
    t, bend = np.linspace(0, 6, 7), 0.7
    excess = (np.sinh(bend * t) + skew * (np.cosh(bend * t) - 1)) / bend
    found, slope = to_normal(excess, bend, skew)
    np.testing.assert_allclose(found, t, atol=1e-14)
    np.testing.assert_allclose(slope, np.cosh(bend * t) + skew * np.sinh(bend * t))


@pytest.mark.parametrize("digits", [1, 12])
def test_the_pooled_fit_is_scipys_censored_fit(digits):
    readings = split(np.minimum(READINGS.round(digits), 2.0), READINGS > 2)
    ends = np.log1p(0.5 * np.column_stack([readings.lower, readings.upper])) / 0.5
    intervals = np.r_[ends[readings.classes], [[-np.inf, 0]] * readings.below]
    mean, deviation = stats.norm.fit(stats.CensoredData(interval=intervals))
    fits = fit_pooled(readings, np.array([0.5]), np.ones(1))
    assert 1 / fits.rate[0] == pytest.approx(deviation, abs=2e-4)
    assert -fits.start[0] / fits.rate[0] == pytest.approx(mean, abs=2e-4)


def test_the_sums_of_squares_are_those_of_the_table():
    readings = split(READINGS, np.zeros(READINGS.shape, bool))
    fits = fit_pooled(readings, np.array([0.5]), np.ones(1))
    factors = Factor(readings, readings.connector), Factor(readings, readings.position)
    squares, table = sums_of_squares(readings, fits, *factors), np.empty(READINGS.shape)
    table[readings.connector, readings.position] = np.r_[
        fits.start[0] + 0.7 * readings.depths, fits.scores[0, readings.classes]
    ]
    found = [
        at_slope(q, 0.7).item() for q in (squares.total, squares.connectors, squares.positions)
    ]
    variances = [table.var(), table.mean(axis=1).var(), table.mean(axis=0).var()]
    np.testing.assert_allclose(found, table.size * np.array(variances))


@pytest.mark.parametrize("deviation", [0.0, 0.3, 1.0, 2.0])
@pytest.mark.parametrize(
    "effects", [np.zeros(40), np.r_[3.0, np.zeros(39)], np.linspace(-1, 1, 200)]
)
def test_the_worst_score_matches_direct_integration(effects, deviation):
    nodes, weights = np.polynomial.hermite_e.hermegauss(150)

    def shortfall(value, p):
        within = stats.norm.cdf(value - effects - deviation * nodes[:, None]).prod(axis=1)
        return within @ weights / weights.sum() - p

    shares = [0.5, 0.999, 1 - 1e-6]
    found = worst_score(effects, effects.size, np.array([deviation])).at(stats.norm.ppf(shares))
    expected = [optimize.brentq(shortfall, -9, 30, (p,)) for p in shares]
    np.testing.assert_allclose(found[:, 0], expected, atol=0.01)
