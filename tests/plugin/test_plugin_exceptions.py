"""An exception in a plugin reaches the caller as PluginError, with its cause, by every route."""

import numpy as np
import pytest
from sound_plugins import Burr, Chain, Growth, Restated, Warmth, changed

import pinlife

VALUES = np.array([2.8, 3.2, 4.0, 4.4, 4.9, 5.5, 6.1, 7.0, 8.2, 9.5, 9.9, 12.0])
CONTACTS = {"connector": np.repeat([1, 2, 3, 4], 3), "position": [1, 2, 3] * 4, "value": VALUES}
HOT = np.tile([125.0, 85.0], 6)
LIVES = {"time": VALUES * (200 - HOT), "temperature": HOT, "status": ["F"] * 11 + ["S"]}
TIMES = np.array([0, 100, 200, 400, 800.0])
DRIFT = {
    **{name: np.repeat(CONTACTS[name], 5) for name in ("connector", "position")},
    "temperature": np.repeat([85, 125], 30),
    "time": np.tile(TIMES, 12),
    "value": (5 + np.outer(VALUES, np.sqrt(TIMES)) / 100).ravel().round(3),
}


def assess(**plugin):
    return pinlife.assess(CONTACTS, limit=30, **plugin)


def life(**plugin):
    return pinlife.life(LIVES, use=40, **{"acceleration": "arrhenius"} | plugin)


def degradation(**plugin):
    return pinlife.degradation(DRIFT, limit=9, use=40, **plugin)


def connectors(**plugin):
    return pinlife.plan.connectors(CONTACTS, limit=90, **plugin)


def dry_heat(**plugin):
    return pinlife.plan.dry_heat(use=65, life=1000, test=105, constant=0.05, **plugin)


def fit(distribution):
    return pinlife.fit(VALUES, distribution, censored=VALUES > 10).cdf_bounds(3)


def fit_many(distribution):
    return pinlife.fit_many([VALUES, VALUES + 1], distribution)


ROUTES = [
    *(
        (use, "distribution", Restated, method)
        for use in (assess, life, degradation, fit)
        for method in ("logpdf", "logcdf", "logsf", "ppf", "derivatives")
    ),
    *((use, "distribution", Restated, "logpdf") for use in (connectors, fit_many)),
    *((use, "distribution", Burr, "logpdf") for use in (assess, fit)),
    *(
        (use, "acceleration", Warmth, method)
        for use in (life, degradation, dry_heat)
        for method in ("features", "offset", "stresses")
    ),
    *(
        (use, "aggregation", Chain, "failure_probability")
        for use in (assess, degradation, connectors)
    ),
    *((degradation, "path", Growth, method) for method in ("shape", "exponent_range")),
]


@pytest.mark.parametrize(("use", "keyword", "plugin", "member"), ROUTES)
def test_an_exception_arrives_with_its_cause(use, keyword, plugin, member):
    cause = ZeroDivisionError("oops")

    def fail(*_):
        raise cause

    broken = changed(plugin, **{member: property(fail) if member == "stresses" else fail})
    with pytest.raises(
        pinlife.PluginError, match=f"in {member}: ZeroDivisionError: oops"
    ) as caught:
        use(**{keyword: broken})
    assert caught.value.__cause__ is cause


def test_one_in_a_side_calculation_is_not_passed_over():
    broken = changed(Restated, logcdf=lambda *_: 1 / 0)  # only the test of fit needs it here
    with pytest.raises(pinlife.PluginError, match="in logcdf: ZeroDivisionError"):
        pinlife.life({"time": VALUES}, distribution=broken, bounds="wald")


def test_so_does_one_from_a_constructor_or_a_generator():
    class Unmade(Restated):
        def __init__(self):
            raise KeyError("setting")

    lazy = changed(Warmth, features=lambda _, stress: (stress[name] for name in ["absent"]))
    for use in (
        lambda: fit(Unmade),
        lambda: pinlife.register("x", Unmade),
        lambda: life(acceleration=lazy),
    ):
        with pytest.raises(pinlife.PluginError) as caught:
            use()
        assert isinstance(caught.value.__cause__, KeyError)


@pytest.mark.parametrize("result", [None, "text", [1.0, 2.0, 3.0]])
@pytest.mark.parametrize(
    ("use", "keyword", "plugin", "method"),
    [
        (fit, "distribution", Restated, "logpdf"),
        (life, "acceleration", Warmth, "features"),
        (assess, "aggregation", Chain, "failure_probability"),
        (degradation, "path", Growth, "shape"),
    ],
)
def test_a_result_of_the_wrong_form_is_refused(use, keyword, plugin, method, result):
    with pytest.raises(pinlife.PluginError, match=f"{method} must return"):
        use(**{keyword: changed(plugin, **{method: lambda *_: result})})
