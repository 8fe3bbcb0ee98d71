"""The check passes what is right, and names what is wrong."""

import numpy as np
import pytest
from scipy import stats
from sound_plugins import Burr, Chain, Growth, Laplace, Restated, Secant, Warmth, changed
from sound_plugins import ThreeParameterWeibull as Weibull3

import pinlife
from pinlife.plugin import Acceleration, Aggregation, Distribution, Path, Shape, _registry, check

METHODS = ("logpdf", "logcdf", "logsf", "ppf")
BUILT_IN = sorted({entry.name for entry in _registry.listing() if entry.package == "pinlife"})


def from_methods(source, **members):
    methods = {name: staticmethod(getattr(source, name)) for name in METHODS}
    return changed(Distribution, **methods | members)


def refuse(*_):
    raise pinlife.InputError("Give me an option.")


def negate_in_place(self, z):
    z *= -1
    return Secant.logcdf(self, z)


SOUND = [
    *BUILT_IN,
    *(Secant, Laplace, Restated, Burr, Warmth, Chain, Growth),
    *(Distribution.from_scipy(d) for d in (stats.genextreme, stats.gamma, stats.t, stats.invgauss)),
    *(Distribution.from_scipy(d) for d in (stats.fisk, stats.burr12, stats.genpareto)),
    *(Weibull3, changed(Weibull3, threshold=True)),
    Distribution.from_scipy(stats.gamma, threshold=True),
    changed(Restated, derivatives=lambda _, z: (1 - np.exp(z), -np.exp(z))),
    from_methods(stats.norm, log_scale=True),
    from_methods(stats.cauchy),
    from_methods(stats.laplace_asymmetric(2)),
]

# Each: the words that must be said, what is spoilt, and how.
WRONG = {
    "a density 1 % high": (
        "logpdf and logcdf disagree",
        Secant,
        {"logpdf": lambda s, z: Secant.logpdf(s, z) + np.log(1.01)},
    ),
    "a density shifted by 0.001": (
        "logpdf and logcdf disagree",
        Restated,
        {"logpdf": lambda s, z: Restated.logpdf(s, z + 1e-3)},
    ),
    "log(1 - cdf)": (
        "upper tail is wrong: logsf .* -inf",
        Secant,
        {"logsf": lambda s, z: np.log(1 - np.exp(s.logcdf(z)))},
    ),
    "log(1 - sf)": (
        "lower tail is wrong: logcdf",
        Restated,
        {"logcdf": lambda _, z: np.log(1 - np.exp(-np.exp(z)))},
    ),
    "a clipped tail": (
        "upper tail is wrong",
        Restated,
        {"logsf": lambda _, z: np.maximum(-np.exp(z), -50)},
    ),
    "nan in a tail": (
        "logpdf is nan",
        Restated,
        {"logpdf": lambda _, z: np.where(z < -30, np.nan, z - np.exp(z))},
    ),
    "nan where it is near 1": (
        "logsf is nan .* near 0",
        Restated,
        {"logsf": lambda _, z: np.where(z < -30, np.nan, -np.exp(z))},
    ),
    "the other tail": ("logcdf and logsf disagree", Secant, {"logsf": Secant.logcdf}),
    "another law's ppf": ("ppf and logcdf disagree", Secant, {"ppf": staticmethod(stats.norm.ppf)}),
    "a rough ppf": (
        "ppf and logcdf disagree",
        Secant,
        {"ppf": lambda s, p: Secant.ppf(s, p).round(3)},
    ),
    "a falling ppf": ("rise with p", Secant, {"ppf": lambda s, p: -Secant.ppf(s, p)}),
    "a wrong slope": (
        "first derivative of logpdf",
        Restated,
        {"derivatives": lambda _, z: (-np.exp(z), -np.exp(z))},
    ),
    "a curvature 1 % high": (
        "second derivative of logpdf",
        Restated,
        {"derivatives": lambda _, z: (1 - np.exp(z), -1.01 * np.exp(z))},
    ),
    "no curvature to climb by": (
        "not recovered.* leave out derivatives",
        Laplace,
        {"derivatives": lambda _, z: (-np.sign(z), 0.0)},
    ),
    "one derivative": ("length 2", Restated, {"derivatives": lambda _, z: 1 - np.exp(z)}),
    "scalars only": ("failed in logsf: TypeError", Restated, {"logsf": lambda _, z: -float(z)}),
    "a changed input": ("logsf changes the array", Secant, {"logsf": negate_in_place}),
    "a sorted result": (
        "logcdf gives another result",
        Secant,
        {"logcdf": lambda s, z: np.sort(Secant.logcdf(s, z))},
    ),
    "no methods": ("does not define ppf", Distribution, {}),
    "parameters as text": ("two of Parameter", Secant, {"parameters": ("a", "b")}),
    "a scale of zero": ("fixed_scale", Secant, {"fixed_scale": 0}),
    "right for one shape only": (
        "With k = .* logpdf and logcdf disagree",
        Burr,
        {
            "logpdf": lambda s, z, k: Burr.logpdf(s, z, k) - np.log(k),
            "shapes": (Shape("k", 0, 9, (1, 2)),),
        },
    ),
    "a shape as a scalar": (
        "when its shapes are arrays",
        Burr,
        {"logsf": lambda s, z, k: Burr.logsf(s, z, np.max(k))},
    ),
    "an idle shape": (
        "shape k cannot be recovered",
        Burr,
        {name: lambda s, x, k, name=name: getattr(Burr, name)(s, x, 2.0) for name in METHODS},
    ),
    "a threshold's density without its shape": (
        "logpdf and logcdf disagree",
        Weibull3,
        {"logpdf": lambda s, z, beta: Weibull3.logpdf(s, z, beta) - np.log(beta)},
    ),
    "a density below the threshold": (
        "logpdf is .* Below a threshold",
        Weibull3,
        {"threshold": True, "logpdf": lambda s, z, beta: Weibull3.logpdf(s, np.abs(z), beta)},
    ),
    "a threshold that is none": ("Below a threshold", Secant, {"threshold": True}),
    "a threshold as a number": ("True or False", Weibull3, {"threshold": 100.0}),
    "a threshold of logarithms": ("log_scale", Weibull3, {"threshold": True, "log_scale": True}),
    "a start out of range": ("starts between", Burr, {"shapes": (Shape("k", 0, 1, (2,)),)}),
    "a feature too few": ("length 2", Warmth, {"coefficients": ("a", "b")}),
    "a missing comma": ("with its comma", Warmth, {"stresses": "temperature"}),
    "twin features": (
        "cannot be recovered",
        Warmth,
        {
            "coefficients": ("a", "b"),
            "features": lambda _, s: [s["temperature"], s["temperature"] + 273.15],
        },
    ),
    "a centred feature": (
        "gives another result",
        Warmth,
        {"features": lambda _, s: [s["temperature"] - s["temperature"].mean()]},
    ),
    "°C taken for K": (
        "no finite value at temperature -",
        Warmth,
        {"offset": lambda _, s: -np.log(s["temperature"])},
    ),
    "an undeclared stress": ("KeyError", Warmth, {"offset": lambda _, s: s["humidity"]}),
    "no stress at all": ("does not depend on stress", Acceleration, {}),
    "an unknown custom": ("customary", Warmth, {"customary": {"slop": 1}}),
    "a model that refuses all": ("cannot be checked", Warmth, {"features": refuse}),
    "a falling rule": ("falls", Chain, {"failure_probability": lambda _, p, n: (1 - p) ** n}),
    "a rule with a dip": (
        "falls",
        Chain,
        {"failure_probability": lambda _, p, n: np.where(np.abs(p - 0.5) < 0.02, p - 0.03, p)},
    ),
    "a sum of chances": ("outside 0 to 1", Chain, {"failure_probability": lambda _, p, n: n * p}),
    "a rule short of 1": ("1 at p = 1", Chain, {"failure_probability": lambda _, p, n: 0.99 * p}),
    "a rule that refuses all": ("cannot be checked", Chain, {"failure_probability": refuse}),
    "no rule": ("must define", Aggregation, {}),
    "a path from 1": ("0 there", Growth, {"shape": lambda _, t, b: (1 + t) ** b}),
    "a falling path": ("does not rise", Growth, {"shape": lambda _, t, b: -(t**b)}),
    "a path from -inf": ("-inf at t = 0", Growth, {"shape": lambda _, t, b: np.log(b * t)}),
    "an idle exponent": ("cannot be recovered", Growth, {"shape": lambda _, t, b: b * t}),
    "a reversed range": ("lower first", Growth, {"exponent_range": lambda *_: (3, 0.1)}),
    "no path": ("must define", Path, {}),
}


@pytest.mark.parametrize("plugin", SOUND, ids=lambda p: getattr(p, "name", p))
def test_a_sound_plugin_passes(plugin):
    assert check(plugin) is None


@pytest.mark.parametrize("case", WRONG)
def test_a_wrong_plugin_is_told_what_is_wrong(case):
    words, plugin, members = WRONG[case]
    with pytest.raises(pinlife.PluginError, match=f"(?s)fails its check.*{words}"):
        check(changed(plugin, **members))


def test_a_consistent_law_that_cannot_be_fitted_fails():
    with pytest.raises(pinlife.PluginError, match="sample is not recovered"):
        check(from_methods(stats.expon))


def test_what_is_no_plugin_does_not_pass():
    with pytest.raises(pinlife.InputError, match="Did you mean weibull"):
        check("weibul")
    with pytest.raises(pinlife.PluginError, match="none of the contracts"):
        check(stats.norm)
