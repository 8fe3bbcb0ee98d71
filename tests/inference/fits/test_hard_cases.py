"""Small inputs that trip other tools."""

import subprocess
import sys

import numpy as np
import pytest
from pytest import approx

import pinlife
from pinlife import FitError, InputError, Sample
from pinlife.inference.nonparametric.plotting_positions import plotting_positions

INF = np.inf


@pytest.mark.parametrize(
    ("sample", "eta", "beta"),
    [
        (Sample([50, 100], [0, 1], [4, 6]), 140.445636, 1.732191),
        (Sample([12, 30, 55, 60], [0, 0, 0, 1], [1, 1, 1, 5000]), 22089.346, 1.255625),
        (Sample.intervals([2, 20, 200, 2000], [20, 200, 2000, 20000]), 678.66018, 0.453425),
        (
            Sample.intervals([0, 100, 250, 500], [100, 250, 500, INF], [2, 3, 5, 10]),
            680.90800,
            1.201465,
        ),
        (Sample([40, 70, 100], [0, 0, 1], [1, 1, 18]), 396.39581, 1.626380),
        (Sample.intervals([np.nan, 3, 5, 8, 12], [1, 3, 5, 8, 12]), 6.079563, 1.251960),
    ],
)
def test_estimates_exist(sample, eta, beta):
    params = pinlife.fit(sample, "weibull").params
    assert params["eta"] == approx(eta, rel=1e-7)
    assert params["beta"] == approx(beta, abs=5e-7)


@pytest.mark.parametrize(
    ("sample", "cause"),
    [
        (Sample([400, 650, 800, 900], [1, 1, 1, 0]), "only failure comes last"),
        (Sample([50] * 4), "resolution"),
        (Sample([50], counts=[4]), "resolution"),
        (Sample([0.1 + 0.2, 0.3, 0.3]), "resolution"),
        (Sample([50]), "one value"),
        (Sample([50, 60], [1, 1]), "no failures"),
        (Sample([50, 60], [0, 1], [0, 3]), "no failures"),
        (Sample.intervals([-INF, -INF], [5, 6]), "left-censored"),
        (Sample.intervals([1, 2, 3], [4, 5, 6]), "share a point"),
        (Sample.intervals([1, 2], [2, 3]), "share a point"),
        (Sample.intervals([-INF, 1, -INF, 9], [1, INF, 9, INF], [3, 1, 1, 3]), "does not grow"),
    ],
)
@pytest.mark.parametrize("name", ["weibull", "normal", "gumbel_max", "loglogistic"])
def test_no_estimate_says_why(sample, cause, name):
    with pytest.raises(FitError, match=cause):
        pinlife.fit(sample, name)


def test_wald_bounds_stay_in_range():
    fit = pinlife.fit([40, 70, 100], "weibull", censored=[0, 0, 1], counts=[1, 1, 18])
    eta, reliability = fit.parameter_bounds("eta", method="wald"), fit.sf_bounds(10, method="wald")
    assert (eta.lower, eta.upper) == approx((49.1706, 3195.60), rel=2e-6)
    assert (reliability.lower, reliability.upper) == approx((0.622224, 0.999987), abs=5e-7)


@pytest.mark.parametrize("unit", [1e9, 1e-9])
@pytest.mark.parametrize("method", ["wald", "likelihood", "calibrated"])
def test_very_large_or_small_units(unit, method):
    times, rest = (
        np.array([1.2, 2.9, 4.1, 6.5, 8.8, 10]),
        {"censored": [0] * 5 + [1], "counts": [1] * 5 + [3]},
    )
    plain, scaled = (
        pinlife.fit(times, "weibull", **rest),
        pinlife.fit(times * unit, "weibull", **rest),
    )
    assert (scaled.params["eta"] / unit, scaled.params["beta"]) == approx(
        (9.970005, 1.315003), abs=5e-7
    )
    a, b = (fit.quantile_bounds(0.1, method=method) for fit in (plain, scaled))
    assert (b.lower / unit, b.upper / unit) == approx((a.lower, a.upper), rel=1e-6)


def test_values_in_ohms():
    fit = pinlife.fit([0.0021, 0.0024, 0.0026, 0.0031, 0.0039], "lognormal")
    assert fit.params == approx({"mu": -5.894696, "sigma": 0.214849}, abs=5e-7)


def test_a_large_offset():
    fit = pinlife.fit(1000 + np.array([0.0051, 0.0053, 0.0054, 0.0058, 0.0066]), "gumbel_max")
    assert (fit.location, fit.scale) == approx((1000.005403617, 0.000367249), abs=5e-10, rel=0)


def test_gumbel_alone_offers_both():
    with pytest.raises(InputError, match="gumbel_max or gumbel_min"):
        pinlife.fit([1, 2, 3], "gumbel")


def test_a_zero_names_its_row():
    with pytest.raises(InputError, match=r"Row 3 .*above zero"):
        pinlife.fit([3, 5, 0, 8, 12], "weibull")


def test_failures_rank_before_suspensions():
    _, positions = plotting_positions(Sample([10, 10, 20, 20, 30, 30, 40, 40], [1, 0] * 4))
    assert positions == approx([0.083333, 0.219388, 0.382653, 0.600340], abs=5e-7)


def test_rank_regression_with_a_fixed_shape():
    fit = pinlife.fit([100, 200, 300, 400], "weibull", estimator="rank", fixed={"beta": 2})
    assert fit.params == approx({"eta": 281.05899, "beta": 2}, abs=5e-6)


def test_a_custom_law_written_with_scipy():
    from scipy.stats import norm

    class Custom(pinlife.plugin.Distribution):
        log_scale = True
        logpdf, logcdf, logsf, ppf = map(
            staticmethod, (norm.logpdf, norm.logcdf, norm.logsf, norm.ppf)
        )

    fit = pinlife.fit([3, 5, 8, 12], Custom())
    assert (fit.quantile(0.5), fit.scale) == approx((6.160141, 0.518202), abs=5e-7)


def test_import_and_fit_have_no_side_effects():
    program = """
import sys, warnings, numpy
before = list(warnings.filters), numpy.geterr(), numpy.random.get_state()[1].tobytes()
import pinlife
pinlife.fit([1, 2, 4, 5], "weibull", censored=[0, 0, 0, 1]).quantile_bounds(0.1)
assert before == (warnings.filters, numpy.geterr(), numpy.random.get_state()[1].tobytes())
assert not {"scipy", "matplotlib", "pandas"} & set(sys.modules)
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
