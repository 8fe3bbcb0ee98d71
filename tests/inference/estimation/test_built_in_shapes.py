"""weibull3, gamma and gev: against SciPy, mpmath, published fits and simulated truths."""

import os
from pathlib import Path

import mpmath
import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

import pinlife
from pinlife.inference.bounds.compiled import Compiled
from pinlife.inference.diagnostics.goodness_of_fit import anderson_darling
from pinlife.inference.diagnostics.level_tests import common_scale, straightness
from pinlife.inference.fits.mean_life import mean_life_bound
from pinlife.plugin import Distribution, _registry, check

THRESHOLD = Path(__file__).parents[2] / "data" / "inputs" / "threshold.csv"
LIVES = np.loadtxt(THRESHOLD, skiprows=1)
ANNEX_B = [2.802, 3.209, 4.043, 4.736, 5.752, 6.917, 7.002, 7.097, 9.639, 10.319]
IN_SCIPY = {
    "weibull3": lambda threshold, eta, beta: stats.weibull_min(beta, threshold, eta),
    "gamma": lambda shape, scale: stats.gamma(shape, 0, scale),
    "gev": lambda location, scale, xi: stats.genextreme(-xi, location, scale),
}
TRUTHS = {"weibull3": (500, 1000, 2.2), "gamma": (2.5, 300), "gev": (10, 2, 0.1)}
SCORE = stats.norm.ppf(0.95)


def drawn(name, size, seed=1):
    return IN_SCIPY[name](*TRUTHS[name]).rvs(size, random_state=seed)


def highest(loglik, start):
    options = {"xatol": 1e-7, "fatol": 1e-10}
    return -optimize.minimize(
        lambda p: -loglik(*p), start, method="Nelder-Mead", options=options
    ).fun


@pytest.mark.parametrize("name", TRUTHS)
def test_the_built_in_passes_the_check(name):
    check(_registry.resolve("distributions", name))


@pytest.mark.parametrize("shape", [0.02, 0.7, 3, 40, 3000, 2e5])
def test_the_gamma_tails_and_quantiles_are_mpmaths(shape):
    law = _registry.resolve("distributions", "gamma")
    p = np.array([1e-12, 0.01, 0.45, 0.6, 0.99, 1 - 1e-9])
    z = law.ppf(p, shape)
    with mpmath.workdps(40):
        above = [mpmath.gammainc(shape, mpmath.exp(one), regularized=True) for one in z]
        logsf, logcdf = np.array([(mpmath.log(q), mpmath.log(1 - q)) for q in above], float).T
    assert law.logsf(z, shape) == approx(logsf, rel=1e-9)
    assert law.logcdf(z, shape) == approx(logcdf, rel=1e-9)
    assert logcdf == approx(np.log(p), rel=1e-9)


@pytest.mark.parametrize("name", TRUTHS)
def test_every_kind_of_censoring_has_scipys_likelihood_and_maximum(name):
    lower = np.sort(drawn(name, 60))
    upper = lower.copy()
    upper[10:30:3] *= 1.1
    upper[-8:], lower[5] = np.inf, -np.inf
    fit = pinlife.fit(pinlife.Sample.intervals(lower, upper), name)

    def loglik(*values):
        law, exact = IN_SCIPY[name](**dict(zip(fit.params, values, strict=True))), lower == upper
        return (
            law.logpdf(lower[exact]).sum() + np.log((law.cdf(upper) - law.cdf(lower))[~exact]).sum()
        )

    found = np.array(list(fit.params.values()))
    assert loglik(*found) == approx(fit.loglik, abs=1e-9)
    for step in 1e-5 * np.diag(found):
        assert loglik(*found + step) == approx(loglik(*found - step), abs=1e-8)


def test_the_threshold_is_the_inner_maximum():
    expected = {"threshold": 5087.450, "eta": 1498.460, "beta": 1.290809}
    fit = pinlife.fit(LIVES, "weibull3")
    assert fit.params == approx(expected, rel=1e-6)
    assert fit.mean == approx(IN_SCIPY["weibull3"](**fit.params).mean(), rel=1e-9)


@pytest.mark.parametrize("law", [stats.weibull_min(0.7, 100, 50), stats.weibull_max(1.2, 900, 50)])
def test_without_an_inner_maximum_there_is_no_estimate(law):
    with pytest.raises(pinlife.FitError, match="no inner maximum"):
        pinlife.fit(law.ppf((np.arange(25) + 0.5) / 25), "weibull3")


def test_a_known_threshold_leaves_the_weibull_of_the_rest():
    ours = pinlife.fit(LIVES, "weibull3", fixed={"threshold": 5000})
    theirs = pinlife.fit(LIVES - 5000, "weibull")
    assert ours.params == approx({"threshold": 5000, **theirs.params}, rel=1e-6)
    one, other = (fit.quantile_bounds(0.1, method="likelihood") for fit in (ours, theirs))
    assert (one.lower - 5000, one.upper - 5000) == approx((other.lower, other.upper), rel=1e-5)


@pytest.mark.parametrize(("time", "verdict"), [(5050, "not_shown"), (3000, "met")])
def test_an_estimated_threshold_is_not_taken_as_known(time, verdict):
    result = pinlife.life(THRESHOLD, distribution="weibull3", reliability=0.999, time=time)
    assert (result.verdict, result.reliability.estimate) == (verdict, 1)
    assert (result.reliability.bound >= 0.999) == (verdict == "met")
    assert result.reliability.bound < 1


def test_port_pirie_has_the_published_fit():
    """Coles (2001), An introduction to statistical modeling of extreme values, 3.4.1."""
    if not (folder := os.environ.get("PINLIFE_REFERENCE_DATA")):
        pytest.skip("needs the reference data")
    levels = np.loadtxt(Path(folder, "port_pirie_maxima.csv"), delimiter=",", skiprows=1, ndmin=2)
    fit = pinlife.fit(levels[:, -1], "gev")
    assert fit.params == approx({"location": 3.87, "scale": 0.198, "xi": -0.050}, rel=3e-3)
    assert np.sqrt(np.diag(fit.covariance)) == approx([0.028, 0.020], abs=5e-4)


def test_the_bound_on_the_mean_lies_on_its_profile():
    values = drawn("gamma", 25)
    fit = pinlife.fit(values, "gamma")
    mean = mean_life_bound(fit, method="likelihood").lower
    best = highest(lambda a: stats.gamma.logpdf(values, a, 0, mean / a).sum(), [2.0])
    assert np.sqrt(2 * (fit.loglik - best)) == approx(SCORE, abs=1e-4)
    assert mean_life_bound(fit).lower <= mean < values.mean()


def test_a_bound_with_a_weak_share_lies_on_its_profile():
    failures = drawn("gamma", 25)
    counts, running = [*[1] * 25, 175], [*[False] * 25, True]
    fit = pinlife.fit([*failures, 3000], "gamma", censored=running, counts=counts, weak_share=True)
    bound = fit.quantile_bounds(0.02, side="lower", method="likelihood").lower

    def loglik(a, share):
        law = stats.gamma(a, 0, bound / stats.gamma.ppf(0.02 / share, a))
        return (np.log(share) + law.logpdf(failures)).sum() + 175 * np.log1p(-share * law.cdf(3000))

    assert np.sqrt(2 * (fit.loglik - highest(loglik, [2, 0.13]))) == approx(SCORE, abs=1e-4)
    assert 0.8 * bound < fit.quantile_bounds(0.02, side="lower").lower <= bound


@pytest.mark.parametrize("name", TRUTHS)
def test_fit_many_equals_fit(name):
    matrix = np.vstack([drawn(name, (3, 40)), np.full(40, 5.0)])
    many, one = pinlife.fit_many(matrix, name), pinlife.fit(matrix[1], name)
    assert many.converged.tolist() == [True, True, True, False]
    assert {key: values[1] for key, values in many.params.items()} == approx(one.params)
    assert many.quantile([0.1, 0.5])[1] == approx(one.quantile([0.1, 0.5]))
    assert many.sf(matrix[0, :2])[1] == approx(one.sf(matrix[0, :2]))
    assert np.isnan(many.cdf(1.0)[3])


def test_the_test_of_fit_allows_for_the_shape():
    fits = [pinlife.fit(drawn("gamma", 20, seed), "gamma") for seed in range(40)]
    assert (
        stats.kstest([anderson_darling(f, seed=0).p_value for f in fits], "uniform").pvalue > 0.05
    )
    two_humps = np.r_[drawn("gamma", 20), 9000 + drawn("gamma", 20, 2)]
    assert anderson_darling(pinlife.fit(two_humps, "gamma"), seed=0).p_value < 0.01


@pytest.mark.parametrize(
    ("shapes", "lives", "rejected"),
    [([3, 3, 3], [9, 3, 1.1], []), ([1, 3, 30], [9, 3, 1.1], [0]), ([3, 3, 3], [9, 9, 1.1], [1])],
)
def test_the_stress_levels_are_tested_with_a_shape(shapes, lives, rejected):
    shares = (np.arange(15) + 0.5) / 15
    hours = np.ravel(
        [stats.gamma.ppf(shares, a, 0, m / a) for a, m in zip(shapes, lives, strict=True)]
    )
    fit = pinlife.fit(
        hours, "gamma", acceleration="arrhenius", stress=np.repeat([85, 105, 125], 15)
    )
    found = [test(fit, 0).p_value for test in (common_scale, straightness)]
    assert [i for i, p in enumerate(found) if p < 0.01] == rejected


def test_a_bound_that_cannot_be_found_is_unlimited_with_the_reason(monkeypatch):
    def fails(*_):
        raise pinlife.FitError("It did not converge.")

    for search in ("y_limit", "z_limit", "score"):
        monkeypatch.setattr(Compiled, search, fails)
    with pytest.warns(pinlife.PinlifeWarning, match="left unlimited. It did not converge"):
        result = pinlife.assess(ANNEX_B, limit=50, distribution="gev", bounds="likelihood")
    assert result.quantile.estimate == approx(14.16168, rel=1e-6)
    assert (result.verdict, result.to_dict()["quantile"]["bound"]) == ("not_shown", None)
    assert any("left unlimited" in one.message for one in result.warnings)


def test_a_plan_with_a_shape_has_the_chance_that_its_tests_have():
    parameters = {"shape": 4, "scale": 1}
    plan = pinlife.plan.connectors(
        parameters=parameters, distribution="gamma", limit=20, bounds="likelihood", probability=0.7
    ).to_dict()
    samples = np.random.default_rng(0).gamma(4, 1, (1000, plan["connectors"]))
    bounds = pinlife.fit_many(samples, "gamma").quantile_bounds(
        0.999, side="upper", method="likelihood"
    )
    assert np.mean(bounds.upper <= 20) == approx(plan["best"]["probability"], abs=0.05)


def test_a_users_plugin_of_the_same_name_wins(monkeypatch):
    monkeypatch.setattr(_registry, "_registered", {})
    monkeypatch.setattr(_registry, "_loaded", {})
    assert "shape" in pinlife.fit(LIVES, "gamma").params
    pinlife.register("gamma", Distribution.from_scipy(stats.gamma))
    assert "a" in pinlife.fit(LIVES, "gamma").params
    assert [entry.package for entry in _registry.listing() if entry.name == "gamma"] == [
        "(registered)"
    ]
