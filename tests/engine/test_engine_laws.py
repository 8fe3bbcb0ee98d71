"""Every distribution: its terms, the whole likelihood, and what must not change a fit."""

import json
import os
import subprocess
import sys

import mpmath as mp
import numpy as np
import pytest
from engine_oracles import LAWS, LEV, LOGGED, LOGISTIC, NORMAL, SEV, Linear, draw, loglik
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import pinlife

every_distribution = pytest.mark.parametrize("name", LAWS)
TERMS = ("logpdf", "logcdf", "logsf")
PRECISE = {  # density, cdf, survival
    SEV: (
        lambda z: mp.exp(z - mp.exp(z)),
        lambda z: -mp.expm1(-mp.exp(z)),
        lambda z: mp.exp(-mp.exp(z)),
    ),
    LEV: (
        lambda z: mp.exp(-z - mp.exp(-z)),
        lambda z: mp.exp(-mp.exp(-z)),
        lambda z: -mp.expm1(-mp.exp(-z)),
    ),
    NORMAL: (mp.npdf, mp.ncdf, lambda z: mp.ncdf(-z)),
    LOGISTIC: (lambda z: mp.sech(z / 2) ** 2 / 4, mp.sigmoid, lambda z: mp.sigmoid(-z)),
}


def plugin(name):
    return pinlife.model(name, location=0, scale=1).distribution


def values_of(name, y):
    return np.exp(y) if name in LOGGED else y


@every_distribution
def test_terms_and_their_derivatives_match_mpmath_far_into_the_tails(name):
    z = np.array([-45, -30, -8, -2.5, -0.3, 0, 1e-3, 0.7, 3, 6, 12, 30, 45.0])
    for term, f in zip(TERMS, PRECISE[LAWS[name]], strict=True):
        with mp.workdps(260):
            h = mp.mpf(2) ** -40
            below, at, above = (np.array([mp.log(f(x + k * h)) for x in z]) for k in (-1, 0, 1))
            wanted = np.array(
                [at, (above - below) / (2 * h), (above - 2 * at + below) / h**2], float
            )
        found = plugin(name)._law().terms(term, z)
        assert found[0] == approx(wanted[0], rel=1e-12, abs=1e-200)
        assert found[1] == approx(wanted[1], rel=1e-12, abs=1e-20)
        assert found[2] == approx(wanted[2], rel=1e-10, abs=1e-15)


@every_distribution
def test_quantiles_match_mpmath(name):
    _, cdf, sf = PRECISE[LAWS[name]]
    for p in (1e-300, 1e-30, 1e-6, 0.1, 0.499, 0.5, 0.75, 1 - 1e-6, 1 - 1e-15):
        z = mp.mpf(float(plugin(name).ppf(np.array(p))))
        with mp.workdps(40):
            assert float(cdf(z) / p if p < 0.5 else sf(z) / (1 - p)) == approx(1, abs=1e-12)


@every_distribution
def test_the_likelihood_and_its_derivatives_with_every_kind_of_row(name):
    rng = np.random.default_rng(3)
    load, counts = rng.uniform(0, 2, 24), rng.integers(1, 9, 24).astype(float)
    y = draw(LAWS[name], rng, 24) - load
    y[[3, 4]] = -14, 9  # intervals far out in both tails
    lower = y - np.tile([0, 0, np.inf, 0, 0, 0], 4)
    upper = y + np.tile([0, np.inf, 0, 1.5, 0.01, 1e-6], 4)
    sample = pinlife.Sample.intervals(values_of(name, lower), values_of(name, upper), counts)
    fit = pinlife.fit(
        sample, name, **({"acceleration": Linear(), "stress": load} if name in LOGGED else {})
    )
    location = (
        fit.params["intercept"] + fit.params["slope"] * load if name in LOGGED else fit.location
    )
    jacobian = -(y * counts)[lower == upper].sum() if name in LOGGED else 0.0
    wanted = loglik(LAWS[name], lower, upper, counts, location, fit.scale) + jacobian
    assert fit.loglik == approx(wanted, abs=1e-6)

    evaluate = fit._solution.problem.evaluate
    theta = np.array([0.6, 0.2, -0.3])[: 3 if name in LOGGED else 2]
    _, gradient, information = evaluate(theta)
    for i, step in enumerate(1e-3 * np.eye(len(theta))):
        around = [evaluate(theta + k * step) for k in (-2, -1, 1, 2)]
        slope, curve = (np.array([1, -8, 8, -1]) @ [a[j] for a in around] / 12e-3 for j in (0, 1))
        assert gradient[i] == approx(slope, rel=1e-7, abs=1e-6)
        assert information[i] == approx(-curve, rel=1e-7, abs=1e-6)


def summary(fit):
    bounds = [fit.quantile_bounds(0.99, method=m) for m in ("exact", "likelihood", "wald")]
    return np.array([fit.quantile(0.1), *(end for b in bounds for end in (b.lower, b.upper))])


@every_distribution
@settings(max_examples=4)
@given(seed=st.integers(0, 2**32), n=st.integers(3, 12), unit=st.sampled_from([1e-9, 1e-3, 1e12]))
def test_units_order_and_counts_change_nothing(name, seed, n, unit):
    rng = np.random.default_rng(seed)
    values, counts = values_of(name, 5 + draw(LAWS[name], rng, n)), rng.integers(1, 4, n)
    wanted = summary(pinlife.fit(values, name, counts=counts))
    repeated = rng.permutation(np.repeat(values, counts))
    assert summary(pinlife.fit(repeated, name)) == approx(wanted, rel=1e-6)
    assert summary(pinlife.fit(values * unit, name, counts=counts)) / unit == approx(
        wanted, rel=1e-6
    )


@every_distribution
@settings(max_examples=3)
@given(seed=st.integers(0, 2**32), n=st.integers(3, 12), p=st.floats(0.001, 0.999))
def test_bounds_widen_with_confidence_and_invert_each_other(name, seed, n, p):
    fit = pinlife.fit(values_of(name, draw(LAWS[name], np.random.default_rng(seed), n)), name)
    for method in ("exact", "likelihood"):
        upper = {"side": "upper", "method": method}
        bounds = [fit.quantile_bounds(p, level, **upper).upper for level in (0.6, 0.9, 0.95)]
        assert bounds[0] < bounds[1] < bounds[2]
        assert fit.sf_bounds(bounds[1], 0.9, **upper).upper == approx(1 - p, rel=1e-5)
        assert fit.cdf_bounds(bounds[1], 0.9, side="lower", method=method).lower == approx(
            p, rel=1e-5
        )
        assert fit._confidence_reached(p, bounds[1], **upper) == approx(0.9, abs=1e-6)


ON_ONE_INSTRUCTION_SET = """
import json, numpy as np, pinlife
found, y = [], np.sin(np.arange(37.0)) + 2
for name in ("weibull", "frechet", "lognormal", "logistic"):
    ends = y - (y < 1.2) * y, np.where(y > 2.8, np.inf, y + (y < 2) / 4)
    for fit in pinlife.fit(y, name), pinlife.fit(pinlife.Sample.intervals(*ends), name):
        method = "exact" if fit.sample.complete else "likelihood"
        found += [fit.location, fit.scale, fit.loglik]
        found.append(fit.quantile_bounds(0.9, method=method).upper)
print(json.dumps([pinlife._core.INSTRUCTION_SET, found]))
"""


def test_the_instruction_sets_agree():
    order, results = ["baseline", "avx2", "avx512"], []
    for ceiling in order:
        command = [sys.executable, "-c", ON_ONE_INSTRUCTION_SET]
        printed = subprocess.check_output(command, env=os.environ | {"PINLIFE_SIMD": ceiling})
        used, found = json.loads(printed)
        assert order.index(used) <= order.index(ceiling)
        results.append(found)
    assert results[1] == approx(results[0], rel=1e-9)
    assert results[2] == approx(results[0], rel=1e-9)
