"""Laws with shape parameters, against SciPy's own fits and against the built-ins they restate."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

import pinlife
from pinlife.plugin import Distribution, Shape

from_scipy = Distribution.from_scipy

CASES = {
    "genextreme": (stats.genextreme(-0.15, 10, 2), {}),
    "gamma": (stats.gamma(2.5, scale=300), {"floc": 0}),
    "t": (stats.t(4, 50, 3), {}),
    "invgauss": (stats.invgauss(0.6, scale=900), {"floc": 0}),
}
EVEN = stats.weibull_min.ppf((np.arange(20) + 0.5) / 20, 2.5)


class ShapedWeibull(Distribution):
    """Weibull with beta as a shape: another route to the built-in's answers."""

    log_scale, fixed_scale, shapes = True, 1.0, (Shape("k", 0),)

    def logpdf(self, z, k):
        return np.log(k) + k * z - np.exp(k * z)

    def logsf(self, z, k):
        return -np.exp(k * z)

    def logcdf(self, z, k):
        return np.log(-np.expm1(-np.exp(k * z)))

    def ppf(self, p, k):
        return np.log(-np.log1p(-p)) / k


class TwoRoutes(ShapedWeibull):
    """k peaks short of the data's beta at u = -1, and shorter still at u = 1."""

    shapes = (Shape("u", starts=(-1.2, 1.2)),)

    def k(self, u):
        return 1.6 * np.exp(-((u * u - 1) ** 2) / 8 - 0.1 * np.tanh(u))

    def logpdf(self, z, u):
        return super().logpdf(z, self.k(u))

    def ppf(self, p, u):
        return super().ppf(p, self.k(u))

    def logsf(self, z, u):
        return super().logsf(z, self.k(u))

    def logcdf(self, z, u):
        return super().logcdf(z, self.k(u))


def loglik(law, values, running):
    return law.logpdf(values[~running]).sum() + law.logsf(values[running]).sum()


def censored_sample(truth, n, seed):
    values, stop = truth.rvs(n, random_state=seed), truth.ppf(0.8)
    return np.minimum(values, stop), values > stop


@pytest.mark.filterwarnings("ignore:The data do not determine the shape df")
@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("name", CASES)
def test_a_scipy_law_reaches_at_least_scipys_likelihood(name, seed):
    truth, held = CASES[name]
    values, running = censored_sample(truth, 120, seed)
    found = truth.dist.fit(stats.CensoredData.right_censored(values, running), **held)
    fit = pinlife.fit(values, from_scipy(truth.dist), censored=running)
    assert fit.loglik >= loglik(truth.dist(*found), values, running) - 1e-9
    ours = truth.dist(**fit.params)
    assert loglik(ours, values, running) == approx(fit.loglik, abs=1e-9)
    assert fit.quantile(0.9) == approx(ours.ppf(0.9), rel=1e-9)


def test_a_likelihood_bound_lies_on_the_profile_that_scipy_finds():
    values = stats.genextreme.rvs(-0.1, 10, 2, size=40, random_state=3)
    fit = pinlife.fit(values, from_scipy(stats.genextreme))
    upper = fit.quantile_bounds(0.99, side="upper", method="likelihood").upper

    def cost(p):
        location = upper - p[1] * stats.genextreme.ppf(0.99, p[0])
        return -stats.genextreme.logpdf(values, p[0], location, p[1]).sum()

    best = optimize.minimize(cost, [-0.2, 2], method="Nelder-Mead", tol=1e-9)
    assert np.sqrt(2 * (fit.loglik + best.fun)) == approx(stats.norm.ppf(0.95), abs=1e-5)


@pytest.mark.parametrize("method", ["likelihood", "calibrated"])
def test_a_shape_gives_the_bounds_of_the_built_in_that_it_restates(method):
    values, running = censored_sample(stats.weibull_min(2, scale=500), 15, 4)
    ours, theirs = (
        pinlife.fit(values, law, censored=running) for law in (ShapedWeibull(), "weibull")
    )
    assert ours.params["k"] == approx(theirs.params["beta"], rel=1e-6)
    rel = 1e-5 if method == "likelihood" else 0.03  # each simulates its own tests
    for ask in (
        lambda fit, _: fit.quantile_bounds(0.05, side="lower", method=method).lower,
        lambda fit, _: fit.cdf_bounds(150, side="upper", method=method).upper,
        lambda fit, shape: fit.parameter_bounds(shape, side="lower", method=method).lower,
    ):
        assert ask(ours, "k") == approx(ask(theirs, "beta"), rel=rel)


def test_calibration_comes_to_the_exact_bound_where_there_is_one():
    values = stats.weibull_min.rvs(2, scale=500, size=8, random_state=5)
    fit = pinlife.fit(values, ShapedWeibull())
    found = fit.quantile_bounds(0.01, side="lower")
    exact = pinlife.fit(values, "weibull").quantile_bounds(0.01, side="lower").lower
    plain = fit.quantile_bounds(0.01, side="lower", method="likelihood").lower
    assert found.method == "calibrated"
    assert abs(found.lower - exact) < 0.2 * abs(plain - exact)
    assert fit.cdf_bounds(found.lower, side="upper").upper == approx(0.01, rel=1e-4)
    with ThreadPoolExecutor(2) as pool:
        again = pickle.loads(pickle.dumps(fit)).quantile_bounds(0.01, side="lower", executor=pool)
    assert again == found


def test_shapes_are_fitted_along_with_stress():
    celsius = np.repeat([85.0, 105, 125], 3)
    hours = [2100, 3400, 4800, 700, 1150, 1600, 240, 390, 560]
    fit = pinlife.fit(hours, ShapedWeibull(), acceleration="arrhenius", stress=celsius)
    assert fit.params["activation_energy"] == approx(0.660936, abs=1e-6)
    assert fit.params["k"] == approx(3.509372, rel=1e-6)


def test_a_held_shape_leaves_exact_bounds():
    values = [2.802, 3.209, 4.043, 4.736, 5.752, 6.917, 7.002, 7.097, 9.639, 10.319]
    fit = pinlife.fit(values, from_scipy(stats.genextreme), fixed={"c": 0})
    found = fit.quantile_bounds(0.999, side="upper")
    assert (found.method, found.upper) == ("exact", approx(30.8179, abs=1e-3))
    with pytest.raises(pinlife.InputError, match="no exact bounds"):
        pinlife.fit(values, from_scipy(stats.genextreme)).quantile_bounds(0.9, method="exact")


def test_an_unbounded_likelihood_is_named():
    with pytest.raises(pinlife.FitError, match="unbounded"):
        pinlife.fit([1.0, 7.0, 9.0, 9.7, 9.9, 9.97, 10.0], from_scipy(stats.genextreme))


def test_a_shape_that_the_data_leave_open_is_named():
    with pytest.warns(pinlife.PinlifeWarning, match="do not determine the shape df"):
        fit = pinlife.fit(np.linspace(0, 1, 20), from_scipy(stats.t))
    assert fit.scale == approx(np.linspace(0, 1, 20).std(), rel=1e-3)


def test_several_peaks_are_named():
    with pytest.warns(pinlife.PinlifeWarning, match="several peaks"):
        assert pinlife.fit(EVEN, TwoRoutes()).params["u"] == approx(-1, abs=0.1)


@pytest.mark.parametrize("source", [stats.poisson, stats.gamma(2), stats.beta, "gamma"])
def test_what_cannot_be_a_plugin_is_refused(source):
    with pytest.raises(pinlife.PluginError):
        from_scipy(source)


def test_analyses_carry_the_doubts_and_give_the_tests_and_bounds_of_a_built_in():
    with pytest.warns(pinlife.PinlifeWarning, match="several peaks"):
        result = pinlife.assess(EVEN, reliability=0.9, distribution=TwoRoutes()).to_dict()
    assert "doubtful_maximum" in [warning["code"] for warning in result["warnings"]]
    assert result["model"]["goodness_of_fit"]["anderson_darling"]["p_value"] > 0.05

    hours = {"time": stats.weibull_min.rvs(2, scale=500, size=12, random_state=6)}
    ours, theirs = (
        pinlife.life(hours, distribution=law, bounds="likelihood").to_dict()
        for law in (ShapedWeibull(), "weibull")
    )
    assert ours["quantile"]["bound"] == approx(theirs["quantile"]["bound"], rel=1e-5)
    assert ours["mean_life"]["estimate"] == approx(theirs["mean_life"]["estimate"], rel=1e-6)
    assert ours["mean_life"]["bound"] == approx(theirs["mean_life"]["bound"], rel=1e-4)
