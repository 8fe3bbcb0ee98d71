"""The compiled likelihood, against plain quadrature of the model's definition."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from pinlife import _core
from pinlife.inference.joint.population import Population, maximise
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


def loglik(data, theta, gradient=False):
    return _core.joint_loglik(data.law, data.arrays, 0.0, theta, gradient)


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
    value, gradient = loglik(data, THETA[None], gradient=True)
    assert value[0] == approx(by_quadrature(data, LAWS[name]), abs=2e-3)
    steps = 1e-6 * np.eye(len(THETA))
    differences = (loglik(data, THETA + steps)[0] - loglik(data, THETA - steps)[0]) / 2e-6
    assert gradient[0] == approx(differences, abs=0.03 if connector else 1e-6)


def test_a_law_in_python_gives_what_the_compiled_one_does():
    compiled = population(_registry.resolve("distributions", "weibull"), True)
    python = replace(compiled, law=Distribution.from_scipy(stats.gumbel_l)._law())
    for ours, theirs in zip(
        *(loglik(p, THETA[None], gradient=True) for p in (compiled, python)), strict=True
    ):
        assert ours == approx(theirs, abs=1e-5)


@pytest.mark.parametrize(("share", "memory"), [(0.0, 0.0), (0.4, 0.7), (0.3, 1.0)])
def test_a_contact_is_reduced_by_generalised_least_squares(share, memory):
    n = np.arange(9)
    time, lags = 100.0 * (n + 1), np.abs(n - n[:, None])
    way = (time / 2000) ** 0.7
    y = np.random.default_rng(0).normal(0, 0.05, 9)
    x = np.column_stack([1 - way, -0.7 * 5 * way, 5 * way * np.log(time / 2000)])
    wander = np.minimum.outer(n, n) + 1 if memory == 1 else memory**lags / (1 - memory**2)
    covariance = (1 - share) * np.eye(9) + share * wander
    white = np.linalg.solve(np.linalg.cholesky(covariance), np.column_stack([x, y]))
    step, (squares,) = np.linalg.lstsq(white[:, :3], white[:, 3])[:2]
    gram, variance = white[:, :3].T @ white[:, :3], squares / 6
    errors = variance * np.linalg.inv(gram)
    determinants = np.linalg.slogdet(covariance)[1] + np.linalg.slogdet(gram)[1]

    series = np.array([0, 9], np.intc), time, 5 + 5 * way + y
    about = np.array([[10.0], [5.0], [np.log(2000)], [0.7]])
    reduced, residual, found = _core.reduce_readings(
        np.power, 0, series, about, False, True, True, 0.0, (share, memory)
    )
    life, s2, form, v, k, _ = reduced[:, 0]
    assert [life - np.log(2000), form - 0.7] == approx(step[1:], rel=1e-4)
    assert [s2 + k * k * v, k * v, v] == approx(errors[[1, 1, 2], [1, 2, 2]], rel=1e-4)
    assert residual == approx(y - x @ step, abs=1e-6)
    assert found[0] == approx(variance, rel=1e-5)
    assert found[4] == approx(-(6 * np.log(2 * np.pi * variance) + 6 + determinants) / 2, rel=1e-5)


def test_a_path_with_a_rate_is_linearised_in_its_life_and_form():
    time, life, form = 100.0 * np.arange(1, 10), 2000.0, -1.5

    def path(start, log_life, form):
        return start + (10 - start) * np.expm1(form * time / np.exp(log_life)) / np.expm1(form)

    at, moves = np.array([5, np.log(life), form]), np.array([2e-4, -1e-4, 3e-4])
    shape = _registry.resolve("paths", "exponential")._shape
    series, about = (np.array([0, 9], np.intc), time, path(*at + moves)), np.append(10, at)[:, None]
    reduced = _core.reduce_readings(shape, 1, series, about, False, True, True, 0.0, (0, 0))[0]
    assert reduced[[0, 2], 0] - at[1:] == approx(moves[1:], rel=0.01)


@pytest.mark.parametrize("name", LAWS)
def test_the_maximum_and_its_information_are_those_that_scipy_finds(name):
    rng = np.random.default_rng(1)
    x, life = np.column_stack([np.ones(40), rng.normal(size=40)]), rng.normal(1, 0.4, 40)
    forms = [rng.normal(0.7 + 0.1 * life, 0.08), np.full(40, 1e-3), np.full(40, -2.0), 0 * life]
    law, lives = _registry.resolve("distributions", name)._law(), np.array([life, life * 0 + 0.01])
    data = Population(law, x, lives, np.array(forms), np.zeros((2, 0)))
    found = maximise(data, data.start())

    def deficit(free):
        theta = np.zeros((1, len(THETA)))
        theta[0, data.free] = free
        return -data.penalised(theta)[0]

    best = optimize.minimize(deficit, THETA[data.free], method="BFGS", tol=1e-9)
    assert np.abs(found.theta[data.free]) == approx(np.abs(best.x), abs=1e-4)
    steps, at = 1e-4 * np.eye(len(best.x)), found.theta[data.free]
    bends = [[deficit(at + a + b) - deficit(at + a - b) for a in steps] for b in steps]
    bends = np.subtract(
        bends, [[deficit(at - a + b) - deficit(at - a - b) for a in steps] for b in steps]
    )
    assert found.information == approx(bends / 4e-8, rel=1e-3, abs=0.2)
