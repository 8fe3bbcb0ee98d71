"""SciPy's distributions as plugins: their tails, their quantiles and a threshold."""

import mpmath
import numpy as np
import pytest
from pytest import approx
from scipy import stats

import pinlife
from pinlife.plugin import Distribution

from_scipy = Distribution.from_scipy


def upper_gamma(z, a):
    return float(mpmath.log(mpmath.gammainc(a, mpmath.exp(z), regularized=True)))


# Each: the distribution, the method, z, the shapes, and the closed form.
TAILS = {
    "fisk": ("logsf", [2, 5, 15, 100], (3,), lambda z, c: -np.logaddexp(0, c * z)),
    "burr12": ("logcdf", [-15, -100], (3, 2), lambda z, c, d: np.log(d) + c * z),
    "gamma": ("logsf", [1, 3, 7, 9], (2.5,), upper_gamma),
    "skewcauchy": ("logsf", [1e8, 1e20], (0.5,), lambda z, a: np.log((1 + a) ** 2 / np.pi / z)),
    "laplace": ("logcdf", [-3, -30, -600], (), lambda z: z - np.log(2)),
}


@pytest.mark.parametrize("name", TAILS)
def test_a_far_tail_keeps_its_digits(name):
    method, z, shapes, truth = TAILS[name]
    found = getattr(from_scipy(getattr(stats, name)), method)(np.array(z, float), *shapes)
    assert found == approx([truth(one, *shapes) for one in z], rel=1e-10)


def test_a_tail_near_one_keeps_its_digits():
    assert from_scipy(stats.gamma).logsf(np.log([1e-10]), 2) == approx(-0.5e-20, rel=1e-9, abs=0)


def test_a_repeated_value_keeps_its_own_shape():
    z, a = np.array([0.0, 0, 0, 1, 1, 0]), np.array([2.0, 2, 3, 3, 3, 2])
    assert from_scipy(stats.gamma).logsf(z, a) == approx(stats.gamma.logsf(np.exp(z), a))


def test_a_distant_second_mode_is_not_lost_from_the_tail():
    class Mixture(stats.rv_continuous):
        def _pdf(self, x):
            return (1 - 1e-5) * stats.norm.pdf(x) + 1e-5 * stats.norm.pdf(x - 100)

        def _cdf(self, x):
            return (1 - 1e-5) * stats.norm.cdf(x) + 1e-5 * stats.norm.cdf(x - 100)

    assert np.exp(from_scipy(Mixture(name="mixture")).logsf(np.array([9.0]))) == approx(1e-5)


def test_the_ends_of_a_support_and_shapes_out_of_range_are_as_in_scipy():
    z, c = np.array([-30, -1, 0, 1.9, 2.1, 0]), np.array([-0.5, 0.5, 0, 0.5, 0.5, np.nan])
    for method in ("logpdf", "logcdf", "logsf"):
        theirs = getattr(stats.genextreme, method)(z, c)
        assert getattr(from_scipy(stats.genextreme), method)(z, c) == approx(theirs, nan_ok=True)
    assert from_scipy(stats.genextreme).ppf([0, 1], 0.5).tolist() == [-np.inf, 2]


@pytest.mark.parametrize("source", [stats.exponnorm, stats.foldcauchy])
def test_quantiles_are_solved_together_where_scipy_has_no_formula(source):
    p, shape = np.array([1e-5, 0.2, 0.5, 0.7, 0.9999]), np.array([0.3, 1, 2, 5, 9])
    law = from_scipy(source)
    z = law.ppf(p, shape)
    assert (np.exp(z) if law.log_scale else z) == approx(source.ppf(p, shape), rel=1e-7)


def test_a_subclass_that_rewrites_a_public_method_is_asked_through_it():
    class Shifted(type(stats.norm)):
        def logpdf(self, x):
            return super().logpdf(x - 1)

    assert from_scipy(Shifted(name="shifted")).logpdf(np.ones(1)) == approx(stats.norm.logpdf(0))


@pytest.mark.parametrize(("source", "shape"), [(stats.weibull_min, 2.5), (stats.lognorm, 0.6)])
def test_a_threshold_is_fitted_on_request(source, shape):
    values = source.rvs(shape, 10, 3, size=100, random_state=1)
    fit = pinlife.fit(values, from_scipy(source, threshold=True))
    found, loc, scale = source.fit(values, shape, loc=10, scale=3)
    assert fit.params == approx({source.shapes: found, "loc": loc, "scale": scale}, rel=1e-3)
    assert fit.loglik == approx(source.logpdf(values, **fit.params).sum(), abs=1e-9)
    assert fit.cdf(loc - 1) == 0


@pytest.mark.parametrize(
    ("source", "threshold", "words"),
    [
        (stats.norm, True, "no threshold"),
        (stats.gamma, 100, "True or False"),
        (stats.pareto, False, "1 to inf"),
        (stats.vonmises, False, "circle"),
    ],
)
def test_a_refusal_gives_its_reason(source, threshold, words):
    with pytest.raises(pinlife.PluginError, match=words):
        from_scipy(source, threshold=threshold)
