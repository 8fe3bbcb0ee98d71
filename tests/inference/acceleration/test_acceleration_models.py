import numpy as np
import pytest
from pytest import approx
from scipy import stats

import pinlife
from pinlife import FitError, InputError

K = 8.617333262e-5
HOURS = np.array([2100, 3400, 4800, 700, 1150, 1600, 240, 390, 560.0])
CELSIUS = np.repeat([85.0, 105.0, 125.0], 3)
HUMIDITY = np.tile([60.0, 75.0, 90.0], 3)
KELVIN = CELSIUS + 273.15
Z = (1 / 313 - 1 / (CELSIUS + 273)) / 8.616e-5


def weibull(acceleration, stress=CELSIUS, **fixed):
    return pinlife.fit(HOURS, "weibull", acceleration=acceleration, stress=stress, fixed=fixed)


def test_celsius_is_not_taken_for_kelvin():
    found = weibull("arrhenius").at(40).params
    assert found["activation_energy"] == approx(0.660936, abs=5e-7)
    assert found["beta"] == approx(3.509372, abs=5e-7)
    assert found["eta"] == approx(84069.85, abs=5e-3)


TRUTHS = {
    "arrhenius": (
        CELSIUS,
        1e-6 * np.exp(0.7 / (K * KELVIN)),
        {"activation_energy": 0.7, "intercept": np.log(1e-6)},
    ),
    "eyring": (
        CELSIUS,
        np.exp(0.6 / (K * KELVIN)) / KELVIN,
        {"activation_energy": 0.6, "intercept": 0},
    ),
    "larson_miller": (CELSIUS, 10 ** (8000 / KELVIN - 18), {"constant": 18, "parameter": 8000}),
    "inverse_power": (CELSIUS, 1e9 / CELSIUS**3, {"exponent": 3, "intercept": np.log(1e9)}),
    "coffin_manson": (CELSIUS, 1e7 / CELSIUS**2, {"exponent": 2}),
    "peck": (
        {"temperature": CELSIUS, "humidity": HUMIDITY},
        HUMIDITY**-2.7 * np.exp(0.79 / (K * KELVIN)),
        {"activation_energy": 0.79, "exponent": 2.7, "intercept": 0},
    ),
    "iec61709": (
        CELSIUS,
        5e4 / (0.873 * np.exp(0.16 * Z) + 0.127 * np.exp(0.44 * Z)),
        {"intercept": np.log(5e4)},
    ),
}


@pytest.mark.parametrize("name", TRUTHS)
def test_each_model_recovers_its_closed_form(name):
    """Lives in pairs, equally far above and below the truth, have it as their lognormal fit."""
    stress, life, truth = TRUTHS[name]
    twice = {k: np.tile(v, 2) for k, v in stress.items()} if name == "peck" else np.tile(stress, 2)
    found = pinlife.fit(
        np.r_[life * np.exp(0.3), life / np.exp(0.3)],
        "lognormal",
        acceleration=name,
        stress=twice,
        fixed={"kind": "resistor"} if name == "iec61709" else None,
    ).params
    for constant, value in (truth | {"sigma": 0.3}).items():
        assert found[constant] == approx(value, rel=1e-7, abs=1e-6)


@pytest.mark.parametrize(
    ("service", "use", "test", "hours"),
    [(87600, 65, 105, 201.43), (87600, 85, 125, 273.32), (26280, 60, 90, 252.53)],
)
def test_larson_miller_with_its_constant_needs_one_level(service, use, test, hours):
    fit = pinlife.fit(
        [service * 2, service / 2],
        "lognormal",
        acceleration="larson_miller",
        stress=use,
        fixed={"constant": 20},
    )
    assert fit.at(test).quantile(0.5) == approx(hours, abs=0.005)


def test_a_given_energy_scales_one_level_with_its_bounds():
    given = {"activation_energy": 0.7}
    fit = pinlife.fit(HOURS[:3], "weibull", acceleration="arrhenius", stress=85, fixed=given)
    plain = pinlife.fit(HOURS[:3], "weibull").quantile_bounds(0.1)
    found = fit.at(40).quantile_bounds(0.1)
    factor = np.exp(0.7 / K * (1 / 313.15 - 1 / 358.15))
    assert [found.lower, found.upper] == approx([factor * plain.lower, factor * plain.upper])


def test_failures_at_one_level_are_refused():
    with pytest.raises(FitError, match="only one stress level"):
        pinlife.fit(
            HOURS, "weibull", censored=CELSIUS < 125, acceleration="arrhenius", stress=CELSIUS
        )


def test_inverse_power_takes_another_stress():
    found = weibull("inverse_power", stress=CELSIUS).params["exponent"]
    named = pinlife.fit(
        HOURS, "weibull", acceleration="inverse_power", stress=CELSIUS, fixed={"stress": "current"}
    )
    assert named.params["exponent"] == found
    assert named.at(current=20).quantile(0.5) == approx(named.at(40).quantile(0.5) * 2**found)


@pytest.mark.parametrize(
    ("name", "stress", "message"),
    [
        ("inverse_power", CELSIUS - 85, "above zero"),
        ("coffin_manson", -CELSIUS, "above zero"),
        ("peck", {"temperature": CELSIUS, "humidity": HUMIDITY / 100}, "in %"),
        ("peck", {"temperature": CELSIUS, "humidity": HUMIDITY + 20}, "up to 100"),
        ("arrhenius", CELSIUS - 400, "absolute zero"),
        ("iec61709", CELSIUS, "needs a kind"),
    ],
)
def test_stresses_that_a_model_cannot_take(name, stress, message):
    with pytest.raises(InputError, match=message):
        weibull(name, stress)


def two_step(law, standard, locations, scales):
    """Seven lives a level that lie exactly on the line that Wang et al. print for it."""
    z = standard.ppf((np.arange(1, 8) - 0.3) / 7.4)
    hours = np.exp([m + s * z for m, s in zip(locations, scales, strict=True)]).ravel()
    celsius = np.repeat([120, 140, 158], 7)
    fit = pinlife.fit(hours, law, acceleration="arrhenius", stress=celsius, estimator="rank")
    return fit.at(25).params


def test_rank_gives_the_line_of_the_slotted_contacts():
    etas, shapes = [6405.33, 3252.68, 1315.11], np.array([2.60, 2.56, 3.09])
    found = two_step("weibull", stats.gumbel_l, np.log(etas), 1 / shapes)
    assert found["activation_energy"] / K == approx(7006.19, abs=0.005)
    assert np.exp(found["intercept"]) == approx(1.2362e-4, abs=5e-9)
    assert found["eta"] == approx(1_983_947, abs=0.5)
    assert found["beta"] == approx(2.75)


def test_rank_gives_the_line_of_the_wire_spring_contacts():
    found = two_step("lognormal", stats.norm, [6.74, 5.86, 4.76], [0.34, 0.30, 0.29])
    assert found["activation_energy"] / K == approx(8771.60, abs=0.005)
    assert found["intercept"] == approx(-15.5089, abs=5e-5)
    assert found["mu"] == approx(13.9112, abs=5e-5)
    assert found["sigma"] == approx(0.31)
