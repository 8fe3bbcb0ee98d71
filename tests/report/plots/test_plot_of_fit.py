"""`pinlife.plot`."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from plot_helpers import lines, texts, value_at
from pytest import approx
from scipy import stats

import pinlife
from pinlife.plugin import Distribution

VALUES = np.random.default_rng(4).normal(10, 2, 12)


def test_the_band_is_two_sided_and_exact_for_a_normal_sample():
    ax = pinlife.plot(pinlife.fit(VALUES, "normal"), confidence=0.9)
    for side, level in (("lower", 0.05), ("upper", 0.95)):
        edge, z = lines(ax, side)[0].T
        factor = stats.nct.ppf(level, 11, z * np.sqrt(12)) / np.sqrt(12)
        assert edge == approx(VALUES.mean() + factor * VALUES.std(ddof=1), abs=1e-3)
    assert "90 % two-sided band, exact" in texts(ax.figure)


def test_inspections_stand_at_the_share_found_failed():
    sample = pinlife.Sample.intervals([np.nan, 10, 20, 30], [10, 20, 30, np.nan], [2, 3, 5, 10])
    ax = pinlife.plot(pinlife.fit(sample, "weibull"), method="likelihood")
    z = np.log(-np.log1p(-np.array([2, 5, 10]) / 20))
    assert lines(ax, "points")[0] == approx(np.c_[[10, 20, 30], z], abs=1e-5)
    assert ax.get_xscale() == "log"
    assert {"censored, between (8)", "censored, above (10)"} <= set(texts(ax.figure))


def test_a_fit_with_stress_has_a_band_only_at_a_stress():
    stress = np.repeat([80, 120], 6)
    hours = np.exp(VALUES / 4 - stress / 20)
    fit = pinlife.fit(hours, "lognormal", acceleration="arrhenius", stress=stress)
    whole, at_use = pinlife.plot(fit), pinlife.plot(fit.at(80))
    assert [len(lines(whole, gid)) for gid in ("points", "level", "lower")] == [2, 2, 0]
    assert value_at(at_use, "fit", 0, log=True) == approx(stats.gmean(hours[:6]), rel=1e-4)
    assert len(lines(at_use, "lower")) == 1


def test_a_fitted_shape_rules_the_paper():
    values = stats.genextreme.rvs(0.1, size=40, random_state=5)
    fit = pinlife.fit(values, Distribution.from_scipy(stats.genextreme))
    ax = pinlife.plot(fit, method="wald")
    shares = [float(label.get_text()) / 100 for label in ax.get_yticklabels()]
    assert ax.get_yticks() == approx(stats.genextreme.ppf(shares, fit.params["c"]), abs=1e-4)


def test_fits_share_axes_only_on_the_same_paper():
    ax = Figure().add_subplot()
    for values in (VALUES, VALUES[:5] + 50):
        assert pinlife.plot(pinlife.fit(values, "normal"), ax=ax) is ax
    assert ax.get_xlim()[0] < VALUES.min() < VALUES[:5].max() + 50 < ax.get_xlim()[1]
    assert {"data (n = 12)", "data (n = 5)"} <= set(texts(ax.figure))
    with pytest.raises(pinlife.InputError, match="another distribution's paper"):
        pinlife.plot(pinlife.fit(VALUES, "gumbel_max"), ax=ax)
    ax.clear()
    assert len(lines(pinlife.plot(pinlife.fit(VALUES, "gumbel_max"), ax=ax), "fit")) == 1


def test_wrong_arguments_are_refused():
    fit = pinlife.fit(VALUES, "normal")
    for arguments in ({"fit": VALUES}, {"ax": Figure()}, {"confidence": 95}, {"method": "best"}):
        with pytest.raises(pinlife.InputError):
            pinlife.plot(**{"fit": fit} | arguments)
