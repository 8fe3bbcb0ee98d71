import math

import numpy as np
import pytest
from pytest import approx

from pinlife import InputError, plan
from pinlife.plugin import Acceleration

BASE = {"use": 65, "life": 87600, "test": 105}


def heat(**keywords):
    return plan.dry_heat(**keywords).to_dict()


def larson_miller(hours, celsius, target, constant=20):
    return 10 ** (
        (celsius + 273.15) * (constant + math.log10(hours)) / (target + 273.15) - constant
    )


def arrhenius(energy, use, test):
    return math.exp(energy / 8.617333262e-5 * (1 / (use + 273.15) - 1 / (test + 273.15)))


@pytest.mark.parametrize(
    ("life", "use", "test", "hours"),
    [(87600, 65, 105, 201.43), ("10y", 85, "398.15K", 273.32), ("3y", "140F", 90, 252.53)],
)
def test_the_reference_times_both_ways(life, use, test, hours):
    found = heat(use=use, life=life, test=test)
    assert found["test_hours"] == approx(hours, abs=0.005)
    back = heat(use=use, duration=found["test_hours"], test=test)
    assert back["service_hours"] == approx(found["service_hours"], rel=1e-10)


def test_the_tables_follow_the_formula():
    found = heat(**BASE)
    assert found["acceleration_factor"] == approx(434.88, abs=0.005)
    assert {row["value"]: row["test_hours"] for row in found["sensitivity"]} == approx(
        {c: larson_miller(87600, 65, 105, c) for c in (15, 18, 20, 22, 25)}
    )
    for tests, listed in ((75, [65, 75, 85, 95]), ([125, 90], [125, 90])):
        table = heat(**BASE | {"test": tests})["table"]
        assert [row["test_hours"] for row in table] == approx(
            [larson_miller(87600, 65, test) for test in listed]
        )


def test_a_profile_carries_its_time_from_step_to_step():
    cool_first = larson_miller(larson_miller(70080, 65, 85) + 17520, 85, 125)
    hot_first = larson_miller(larson_miller(17520, 85, 65) + 70080, 65, 125)
    found = heat(profile={65: "80%", 85: 0.2}, life="10y", test=125)
    assert found["test_hours"] == approx(cool_first)
    assert found["orders"]["hottest_first"]["test_hours"] == approx(hot_first)
    assert "order_matters" in [one["code"] for one in found["warnings"]]
    assert heat(profile=[(85, "2y"), "65=8y"], test=125)["test_hours"] == approx(hot_first)
    back = heat(profile={65: 0.8, 85: 0.2}, duration=cool_first, test=125)
    assert back["service_hours"] == approx(87600)


def test_by_arrhenius_steps_add_up_in_any_order():
    found = heat(profile={65: "8y", 85: "2y"}, test=125, acceleration="arrhenius", constant=0.7)
    expected = 70080 / arrhenius(0.7, 65, 125) + 17520 / arrhenius(0.7, 85, 125)
    assert (found["test_hours"], found["orders"]) == (approx(expected), None)


def test_several_stresses():
    found = heat(
        use={"temperature": 40, "humidity": 60},
        test={"temperature": 85, "humidity": "85%"},
        life=1000,
        acceleration="peck",
        constant={"activation_energy": "0.8eV", "exponent": 2.7},
    )
    assert found["acceleration_factor"] == approx(arrhenius(0.8, 40, 85) * (85 / 60) ** 2.7)


def test_a_lone_customary_constant_is_asked_for_without_its_name():
    (found,) = heat(**BASE)["warnings"]
    assert found["message"].endswith("--constant VALUE.")


def test_a_third_party_model_with_a_customary_constant():
    class Doubling(Acceleration):
        coefficients = ("per_ten",)
        customary = {"per_ten": 1.0}  # noqa: RUF012

        def features(self, stress):
            return [-np.log(2) * stress["temperature"] / 10]

    assert heat(**BASE, acceleration=Doubling())["acceleration_factor"] == approx(16)
    assert heat(**BASE, acceleration=Doubling(), constant=2)["acceleration_factor"] == approx(256)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"test": 60}, "cooler than service"),
        ({"use": None, "profile": {65: 0.9, 110: 0.1}}, "cooler than service"),
        ({"use": None, "profile": {65: "80%", 85: "30%"}}, "add up to 110 %"),
        ({"use": None, "profile": {65: "1y", 85: "2y"}}, "add up to 26280 h"),
        ({"use": None, "profile": {65: "1y", 85: "20%"}}, "mixes"),
        ({"use": None, "profile": {65: 1.5, 85: -0.5}}, "no time"),
        ({"profile": {65: 1}}, "not both"),
        ({"duration": 100}, "Leave out `life`"),
        ({"life": None}, "service life"),
        ({"test": None}, "`test=VALUE`"),
        ({"test": "5V"}, "`test` temperature"),
        ({"acceleration": "arrhenius"}, '"activation_energy": VALUE'),
        ({"acceleration": "arrhenius", "constant": -0.7}, "more slowly"),
        ({"acceleration": "arrhenius", "constant": 7000}, "too large or too small"),
        ({"acceleration": "coffin_manson"}, "model of temperature"),
        ({"constant": {"constant": 20, "parameter": 8000}}, "Leave one out"),
        ({"constant": {"energy": 1}}, "no constant 'energy'"),
        ({"constant": "twenty"}, "number"),
    ],
)
def test_bad_input(change, message):
    with pytest.raises(InputError, match=message):
        plan.dry_heat(**BASE | change)
