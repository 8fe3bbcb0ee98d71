"""Weibull in Python, with only the four methods, gets all that the built-in has."""

import numpy as np
import pytest
from pytest import approx
from sound_plugins import Restated

import pinlife

BOTH = (Restated(), "weibull")
HOT = np.tile([85.0, 105.0, 125.0], 6)
HOURS = 1000 * np.random.default_rng(3).weibull(2.0, 18)
AGED = HOURS * np.exp((105 - HOT) / 30)
TENTH = np.sort(HOURS)[9]
INSPECTED = np.floor(HOURS / 300) * 300

CASES = {
    "complete": ("exact", HOURS, {}),
    "stopped at a failure": ("exact", np.minimum(HOURS, TENTH), {"censored": HOURS > TENTH}),
    "stopped at a time": ("calibrated", np.minimum(HOURS, 1000), {"censored": HOURS > 1000}),
    "inspected": ("calibrated", pinlife.Sample.intervals(INSPECTED, INSPECTED + 300), {}),
    "a held shape": ("exact", HOURS, {"fixed": {"beta": 2}}),
    "rank regression": ("exact", HOURS, {"estimator": "rank"}),
    "stress": ("exact", AGED, {"acceleration": "arrhenius", "stress": HOT}),
    "stress and censoring": (
        "calibrated",
        np.minimum(AGED, 1500),
        {"acceleration": "arrhenius", "stress": HOT, "censored": AGED > 1500},
    ),
}


def figures(bounds):
    return bounds.estimate, bounds.lower, bounds.upper


@pytest.mark.parametrize("case", CASES)
def test_fits_and_bounds(case):
    method, values, keywords = CASES[case]
    ours, theirs = (pinlife.fit(values, law, **keywords) for law in BOTH)
    assert ours.params == approx(theirs.params, rel=1e-6)
    assert ours.loglik == approx(theirs.loglik, rel=1e-9)
    if "stress" in keywords:
        ours, theirs = ours.at(70), theirs.at(70)
    assert ours.quantile_bounds(0.1).method == method
    for one in ["auto"] if "estimator" in keywords else ["auto", "likelihood", "wald"]:
        for name, at in (("quantile_bounds", 0.1), ("cdf_bounds", 500)):
            found, expected = (getattr(fit, name)(at, method=one) for fit in (ours, theirs))
            assert found.method == expected.method
            assert figures(found) == approx(figures(expected), rel=1e-5)


def test_a_system():
    ours, theirs = (pinlife.series([(pinlife.fit(HOURS, law), 40)]) for law in BOTH)
    assert figures(ours.quantile_bounds(0.1)) == approx(figures(theirs.quantile_bounds(0.1)), 1e-5)


@pytest.mark.parametrize("rule", ["independent", "worst_contact"])
def test_a_connector(rule):
    data = {"connector": np.repeat(range(6), 3), "position": [1, 2, 3] * 6, "value": HOURS / 100}
    ours, theirs = (
        pinlife.assess(data, limit=30, distribution=law, aggregation=rule, contacts=12).to_dict()
        for law in BOTH
    )
    assert ours["verdict"] == theirs["verdict"]
    for key in ("quantile", "reliability"):
        for figure in ("estimate", "bound"):
            assert ours[key][figure] == approx(theirs[key][figure], rel=1e-5)
