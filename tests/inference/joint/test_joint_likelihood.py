"""The compiled likelihood, against plain quadrature of the model's definition."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from pinlife import _core
from pinlife.inference.joint.population import Population
from pinlife.plugin import Distribution, _registry

THETA = np.array([1.0, 0.2, np.log(0.4), 0.25, 0.7, 0.02, 0.1, 0.05])
LAWS = {"weibull": stats.gumbel_l, "lognormal": stats.norm, "loglogistic": stats.logistic}


def population(law, connector):
    rng = np.random.default_rng(0)
    x = np.column_stack([np.ones(9), rng.normal(size=9)])
    lives = np.array([rng.normal(1, 0.4, 6), rng.uniform(0.002, 0.01, 6)])
    forms = np.array(
        [rng.normal(0.7, 0.06, 6), rng.uniform(0.001, 0.003, 6), np.full(6, -3.0), x[:6, 1]]
    )
    intervals = np.array([[1.2, 0.3, -np.inf], [np.inf, 0.6, 0.8]])
    return Population(
        law._law(), x, lives, forms, intervals, np.arange(9) % 3 if connector else None
    )


def by_quadrature(data, law):
    scale, sd, mean, trend, slope, scatter = np.exp(THETA[2]), *THETA[3:]
    location, e = data.x @ THETA[:2], np.linspace(-4, 6, 1001)
    effect = np.zeros(1) if data.connector is None else sd * np.linspace(-6, 6, 61)
    density = law.pdf(e, effect[:, None], scale) * (e[1] - e[0])
    each = []
    for at, life, s2, form, v, k, level in zip(location, *data.lives, *data.forms, strict=False):
        errors = stats.multivariate_normal(cov=[[s2 + k * k * v, k * v], [k * v, v + scatter**2]])
        each.append(
            density
            @ errors.pdf(np.column_stack([life - at - e, form - mean - trend * level - slope * e]))
        )
    for at, lower, upper in zip(location[6:], *data.intervals, strict=True):
        each.append(law.cdf(upper, at + effect, scale) - law.cdf(lower, at + effect, scale))
    if data.connector is None:
        return np.log(each).sum()
    weights = stats.norm.pdf(effect, 0, sd) * (effect[1] - effect[0])
    return sum(np.log(np.prod(each[code::3], axis=0) @ weights) for code in range(3))


@pytest.mark.parametrize("connector", [False, True])
@pytest.mark.parametrize("name", LAWS)
def test_the_value_and_the_gradient(name, connector):
    data = population(_registry.resolve("distributions", name), connector)
    value, gradient = data.loglik(THETA[None], gradient=True)
    assert value[0] == approx(by_quadrature(data, LAWS[name]), abs=2e-3)
    steps = 1e-6 * np.eye(len(THETA))
    differences = (data.loglik(THETA + steps)[0] - data.loglik(THETA - steps)[0]) / 2e-6
    assert gradient[0] == approx(differences, abs=0.03 if connector else 1e-6)


def test_a_law_in_python_gives_what_the_compiled_one_does():
    compiled = population(_registry.resolve("distributions", "weibull"), True)
    python = replace(compiled, law=Distribution.from_scipy(stats.gumbel_l)._law())
    for ours, theirs in zip(
        *(p.loglik(THETA[None], gradient=True) for p in (compiled, python)), strict=True
    ):
        assert ours == approx(theirs, abs=1e-5)


@pytest.mark.parametrize(("share", "memory"), [(0.0, 0.0), (0.4, 0.7), (0.3, 1.0)])
def test_a_contacts_sums_are_those_of_generalised_least_squares(share, memory):
    table, n = np.random.default_rng(0).normal(size=(9, 4)), np.arange(9)
    lags = np.abs(n - n[:, None])
    wander = np.minimum.outer(n, n) + 1 if memory == 1 else memory**lags / (1 - memory**2)
    covariance = (1 - share) * np.eye(9) + share * wander
    white = np.linalg.solve(np.linalg.cholesky(covariance), table)
    x, y = white[:, :3], white[:, 3]
    expected = [
        np.linalg.lstsq(x, y)[1][0],
        *(np.linalg.slogdet(m)[1] for m in (covariance, x.T @ x)),
    ]
    found = _core.contact_sums(table, np.array([9], np.intc), 0.0, np.array([[share, memory]]))
    assert found[0] == approx(expected)
