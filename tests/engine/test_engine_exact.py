"""Exact bounds by quadrature, against closed forms and an independent integration."""

import numpy as np
import pytest
from engine_oracles import (
    CAUCHY,
    LAPLACE,
    LOGISTIC,
    NORMAL,
    PLAIN,
    SEV,
    Conditional,
    Linear,
    draw,
    in_python,
)
from pytest import approx
from scipy import stats

import pinlife

LEVELS = (0.5, 0.95, 0.9999)
SIZES = (2, 3, 10, 100, 10_000)


def make_data(law, n, stopped, seed=0, distinct=10):
    """Large samples repeat a few values, which keeps the reference integration quick."""
    rows = min(n, distinct)
    y = np.sort(3 + 2 * draw(law, np.random.default_rng([seed, n]), rows))
    counts, upper = np.full(rows, n / rows), y.copy()
    if stopped:
        failures = max(2, rows * 6 // 10)
        y = np.append(y[:failures], y[failures - 1])
        upper = np.append(y[:-1], np.inf)
        counts = np.append(counts[:failures], max(1, n - counts[:failures].sum()))
    return y, upper, counts


def fit_to(data, distribution, **keywords):
    stopped = "failure" if np.isinf(data[1]).any() else None
    return pinlife.fit(pinlife.Sample.intervals(*data), distribution, stopped=stopped, **keywords)


def assert_solves(confidence_at, bound, level, size, tolerance=1e-5):
    """The true bound, where the confidence is `level`, lies within the tolerance of this one."""
    step = tolerance * max(abs(bound), size)
    low, high = sorted([confidence_at(bound - step), confidence_at(bound + step)])
    assert low <= level <= high, f"{bound} holds with {confidence_at(bound)}, not {level}"


def check_bounds(fit, law, oracle, levels=LEVELS):
    for level in levels:
        for side, at_most in (("upper", level), ("lower", 1 - level)):
            asked = {"confidence": level, "side": side, "method": "exact"}
            for p in (1e-6, 0.3, 0.999):
                z, bound = law.ppf(p), getattr(fit.quantile_bounds(p, **asked), side)
                assert_solves(lambda y, z=z: oracle.at_most(y, z), bound, at_most, fit.scale)
            for z in (-9.0, 0.4, 2.0, 9.0):
                check_probability(fit, law, oracle, fit.location + z * fit.scale, asked, at_most)
            if oracle.hold != "location":
                bound = getattr(fit.parameter_bounds("location", **asked), side)
                assert_solves(lambda y: oracle.at_most(y, 0.0), bound, at_most, fit.scale)
            if oracle.hold != "scale":
                bound = getattr(fit.parameter_bounds("scale", **asked), side)
                assert_solves(oracle.scale_at_most, bound, at_most, 0.0)


def check_probability(fit, law, oracle, y, asked, at_most):
    share = getattr(fit.cdf_bounds(y, **asked), asked["side"])
    if 1e-300 < share < 1 - 1e-9:
        assert_solves(lambda z: 1 - oracle.at_most(y, z), float(law.ppf(share)), at_most, 1.0)
    else:  # too near 0 or 1 to find z from, so the true bound must be as near
        edge = law.ppf(1e-300 if share < 0.5 else 1 - 1e-9)
        assert (1 - oracle.at_most(y, edge) > at_most) == (share < 0.5)


@pytest.mark.parametrize("stopped", [False, True])
@pytest.mark.parametrize("n", SIZES)
@pytest.mark.parametrize("name", PLAIN)
def test_bounds_match_an_independent_integration(name, n, stopped):
    law = PLAIN[name]
    data = make_data(law, n, stopped)
    fit = fit_to(data, name)
    nodes = {2: (1501, 601), 3: (1501, 301), 10: (801, 301)}.get(n, (401, 301))
    check_bounds(fit, law, Conditional(law, data, fit.location, fit.scale, nodes=nodes))


@pytest.mark.parametrize("fixed", [{"location": 2.5}, {"scale": 1.7}], ids=str)
@pytest.mark.parametrize(("n", "stopped"), [(2, False), (10, True), (10_000, False)])
@pytest.mark.parametrize("name", PLAIN)
def test_bounds_with_one_parameter_known(name, n, stopped, fixed):
    law = PLAIN[name]
    data = make_data(law, n, stopped)
    fit = fit_to(data, name, fixed=fixed)
    check_bounds(fit, law, Conditional(law, data, fit.location, fit.scale, hold=next(iter(fixed))))


@pytest.mark.parametrize(
    ("law", "n", "stopped"),
    [
        (SEV, 3, False),
        (NORMAL, 10, True),
        (LOGISTIC, 2, False),
        (CAUCHY, 10, False),
        (LAPLACE, 5, False),
        pytest.param(LAPLACE, 6, False, marks=pytest.mark.filterwarnings("ignore:.*level top")),
    ],
    ids=["sev", "normal", "logistic", "cauchy", "laplace", "level top"],
)
def test_bounds_of_a_law_written_in_python(law, n, stopped):
    data = make_data(law, n, stopped)
    fit = fit_to(data, in_python(law))
    oracle = Conditional(law, data, fit.location, fit.scale, nodes=(801, 1001), reach=7.0)
    for p in (0.05, 0.9):
        found = fit.quantile_bounds(p, 0.9, method="exact")
        for bound, level in ((found.lower, 0.05), (found.upper, 0.95)):
            assert_solves(lambda y, p=p: oracle.at_most(y, law.ppf(p)), bound, level, fit.scale)


@pytest.mark.parametrize("n", SIZES)
def test_the_normal_gives_the_tolerance_factor_and_chi_square(n):
    y = np.random.default_rng(n).normal(size=n)
    fit, s = pinlife.fit(y, "normal"), y.std(ddof=1)
    for level in LEVELS:
        factor = stats.nct.ppf(level, n - 1, stats.norm.ppf(0.999) * np.sqrt(n)) / np.sqrt(n)
        found = fit.quantile_bounds(0.999, level, side="upper")
        assert (found.method, found.upper) == ("exact", approx(y.mean() + factor * s, rel=1e-5))
        sigma = s * np.sqrt((n - 1) / stats.chi2.ppf(1 - level, n - 1))
        assert fit.parameter_bounds("sigma", level, side="upper").upper == approx(sigma, rel=1e-5)


def test_the_lognormal_with_stress_gives_the_regression_tolerance_factor():
    load = np.repeat([1.0, 2.0, 4.0], 3)
    y = 5 - load + np.random.default_rng(0).normal(size=9)
    x, use = np.c_[np.ones(9), load], np.array([1.0, -1.0])
    beta, (squares,), *_ = np.linalg.lstsq(x, y)
    error = np.sqrt(use @ np.linalg.solve(x.T @ x, use))
    factor = error * stats.nct.ppf(0.95, 7, stats.norm.ppf(0.99) / error)
    fit = pinlife.fit(np.exp(y), "lognormal", acceleration=Linear(), stress=load)
    found = fit.at(-1).quantile_bounds(0.01, side="lower").lower
    assert found == approx(np.exp(use @ beta - factor * np.sqrt(squares / 7)), rel=1e-5)


@pytest.mark.parametrize(("n", "failures"), [(1, 1), (2, 2), (10, 1), (100, 30), (10_000, 9000)])
def test_the_exponential_gives_chi_square(n, failures):
    times = np.sort(np.random.default_rng(n).exponential(50, n))
    times = np.minimum(times, times[failures - 1])
    fit = pinlife.fit(times, "exponential", censored=np.arange(n) >= failures)
    for level in LEVELS:
        found = fit.parameter_bounds("mean", level)
        wanted = 2 * times.sum() / stats.chi2.ppf([(1 + level) / 2, (1 - level) / 2], 2 * failures)
        assert [found.lower, found.upper] == approx(wanted, rel=1e-5)
