"""The comparison with lifelines and statsmodels, on simulated data."""

import json
import subprocess
import sys
from itertools import cycle

import lifelines
import numpy as np
import pytest
from pytest import approx
from scipy import stats

import pinlife
from pinlife.crosscheck import compare
from pinlife.report.sections.crosscheck import sections

LAWS = ["weibull", "lognormal", "loglogistic", "exponential", "frechet"]
LAWS += ["gumbel_max", "gumbel_min", "normal", "logistic"]
TEMPERATURES = np.repeat([85.0, 105.0, 125.0], 15)


def simulated(censoring, factor=1.0):
    rng = np.random.default_rng(3)
    life, counts = 900 * rng.weibull(2.5, 45), rng.integers(1, 4, 45)
    lower, upper = life.copy(), life.copy()
    if censoring == "mixed":
        lower[::2] = np.floor(life[::2] / 400) * 400
        upper[::2] = lower[::2] + 400
    if censoring != "none":
        lower[life > 1200], upper[life > 1200] = 1200, np.inf
    lower[lower == 0] = -np.inf
    return pinlife.Sample.intervals(lower * factor, upper * factor, counts)


def refits(comparison):
    return {c["peer"]: c for c in comparison.to_dict()["checks"] if c["check"] == "fit"}


def assert_agreement(fit, censoring):
    comparison = compare(fit)
    assert comparison.agrees, comparison
    assert len(comparison.to_dict()["checks"]) == {"none": 6, "right": 4, "mixed": 2}[censoring]
    for check in refits(comparison).values():
        for value in check["values"]:
            assert value["peer"] == approx(value["pinlife"], rel=5e-3), comparison


@pytest.mark.parametrize(("law", "censoring"), list(zip(LAWS, cycle(["mixed", "right", "none"]))))
def test_peers_agree(law, censoring):
    assert_agreement(pinlife.fit(simulated(censoring), law), censoring)


@pytest.mark.parametrize(
    ("law", "censoring", "model", "fixed"),
    [
        ("weibull", "none", "arrhenius", None),
        ("weibull", "mixed", "eyring", None),
        ("lognormal", "none", "arrhenius", None),
        ("lognormal", "mixed", "arrhenius", {"sigma": 0.5}),
        ("loglogistic", "right", "arrhenius", None),
        ("frechet", "right", "arrhenius", None),
        ("exponential", "right", "arrhenius", None),
        ("weibull", "right", "larson_miller", {"constant": 8}),
        ("weibull", "right", "arrhenius", {"activation_energy": 0.7}),
    ],
)
def test_peers_agree_with_stress(law, censoring, model, fixed):
    sample = simulated(censoring, np.exp(8000 * (1 / (TEMPERATURES + 273.15) - 1 / 398.15)))
    fit = pinlife.fit(sample, law, acceleration=model, stress=TEMPERATURES, fixed=fixed)
    assert_agreement(fit.at(60), censoring)


def test_the_peers_likelihood_is_on_the_scale_of_the_data():
    sample = simulated("none")
    for check in refits(compare(pinlife.fit(sample, "frechet"))).values():
        eta, beta, loglik = (value["peer"] for value in check["values"])
        assert loglik == approx(sample.counts @ stats.invweibull.logpdf(sample.lower, beta, 0, eta))


def test_a_fit_short_of_the_maximum_is_found_out():
    comparison = compare(pinlife.fit(simulated("none").lower, "weibull", estimator="rank"))
    assert comparison.agrees is False
    assert [check["higher_likelihood"] for check in refits(comparison).values()] == ["peer"] * 2
    assert "lifelines reached the higher likelihood" in str(comparison)


def test_a_wrong_estimate_with_the_right_likelihood_is_found_out():
    solution = pinlife.fit(simulated("right"), "weibull")._solution
    solution.scale *= 1.03
    assert compare(pinlife.Fit(solution)).agrees is False


def test_a_failing_peer_is_listed_and_is_no_agreement(monkeypatch):
    def fail(*args, **keywords):
        raise RuntimeError("No convergence. Try this\nand that")

    monkeypatch.setattr(lifelines.WeibullFitter, "fit", fail)
    comparison = compare(pinlife.fit(simulated("right"), "weibull"))
    assert comparison.agrees is None
    (section,) = sections(json.loads(json.dumps(comparison.to_dict(), allow_nan=False)))
    assert "unchecked" in section.blocks[0]
    assert "lifelines (fit): it failed with RuntimeError: No convergence." in str(comparison)
    assert "statsmodels (fit): it takes no censored values" in str(comparison)


def test_without_the_extra_it_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "statsmodels", None)
    with pytest.raises(pinlife.PinlifeError, match="pip install lifelines statsmodels"):
        compare(pinlife.fit([1, 2, 4], "weibull"))


def test_nothing_leaks_from_the_peers():
    script = """
import warnings, numpy as np, pinlife
fit, compare = pinlife.fit([1, 2, 4], "weibull"), pinlife.crosscheck.compare
state = lambda: (list(warnings.filters), np.geterr(), str(np.random.get_state()))
np.random.seed(1)
before = state()
assert compare(fit).agrees and state() == before
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
