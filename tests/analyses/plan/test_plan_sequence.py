import numpy as np
import pytest
from pytest import approx

from pinlife import InputError, plan

SERVICE = {"life": "10y", "use": 65, "test": 105, "mating_cycles": 25}


def protocol(**keywords):
    document = plan.protocol(**SERVICE | keywords).to_dict()
    return document, {step["step"]: step for step in document["steps"]}


def test_levels_are_even_in_inverse_temperature():
    assert plan.levels(120, 158, 3).to_dict()["levels"] == approx([120, 138.12, 158], abs=0.005)
    kelvin = np.array(plan.levels("300K", "400K", 5).to_dict()["levels"]) + 273.15
    assert np.diff(1 / kelvin) == approx([(1 / 400 - 1 / 300) / 4] * 4)


@pytest.mark.parametrize("arguments", [(158, 120), (120, 120), (120, 158, 1), (-300, 20)])
def test_bad_levels(arguments):
    with pytest.raises(InputError):
        plan.levels(*arguments)


@pytest.mark.parametrize(("plating", "cycles"), [("Tin", [500, 1000]), ("nickel", [50, 100])])
def test_a_base_metal_gets_humid_cycles_and_no_gas(plating, cycles):
    document, steps = protocol(plating=plating)
    assert list(steps)[1:-1] == ["mating_cycles", "dry_heat", "temperature_cycling_with_humidity"]
    assert list(steps["temperature_cycling_with_humidity"]["duration"].values())[:2] == cycles
    assert steps["dry_heat"]["duration"]["least"] == approx(201.43, abs=0.005)
    assert steps["mating_cycles"]["duration"]["least"] == 25
    assert document["supports_reliability"]


def test_gold_gets_gas_and_what_service_has():
    document, steps = protocol(plating="gold", gas_factor=365, environment="vibration,unmated")
    assert list(steps)[2:-1] == [
        "dry_heat",
        "mixed_flowing_gas",
        "temperature_cycling",
        "vibration",
    ]
    assert steps["mixed_flowing_gas"]["duration"]["least"] == approx(240)
    assert "unmated" in steps["mixed_flowing_gas"]["reason"]
    assert document["supports_reliability"]


@pytest.mark.parametrize(
    ("keywords", "step", "flag"),
    [
        ({"plating": "gold"}, "mixed_flowing_gas", "--gas-factor"),
        ({"plating": "tin", "acceleration": "arrhenius"}, "dry_heat", "--constant"),
        ({"plating": "tin", "test": None}, "dry_heat", "--test"),
    ],
)
def test_without_a_factor_no_reliability_follows(keywords, step, flag):
    document, steps = protocol(**keywords)
    assert not document["supports_reliability"]
    assert steps[step]["duration"] is None
    assert flag in steps[step]["to_supply"][0]
    assert "No statement of reliability" in document["warnings"][0]["message"]


@pytest.mark.parametrize(
    "keywords",
    [{"plating": "brass"}, {"environment": "rain"}, {"gas_factor": 100}, {"test": 20}],
)
def test_bad_protocols(keywords):
    with pytest.raises(InputError):
        protocol(**{"plating": "tin"} | keywords)


def test_the_gas_is_split_where_one_half_stands_unused():
    service = {"plating": "gold", "life": "10y", "use": 65, "test": 105, "gas_factor": 365}
    steps = plan.protocol(**service, unmated_time="2y").to_dict()["steps"]
    assert [(step["step"], step["duration"]["least"]) for step in steps[3:5]] == [
        ("mixed_flowing_gas_unmated", 48),
        ("mixed_flowing_gas_mated", 192),
    ]
    unknown = plan.protocol(**service | {"gas_factor": None}, unmated_time="2y").to_dict()
    assert not unknown["supports_reliability"]
    for changed in ({"life": "2y"}, {"environment": "unmated"}):
        with pytest.raises(InputError, match="unmated_time"):
            plan.protocol(**service | changed, unmated_time="2y")
