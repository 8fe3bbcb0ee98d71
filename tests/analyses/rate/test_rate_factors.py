import csv
import math
from pathlib import Path

import pytest
from pytest import approx

from pinlife import InputError

PRINTED = Path(__file__).parents[2] / "data" / "iec61709_printed.csv"
LOADS = ("resistive", "capacitive", "inductive")


def pi_t(actual, reference, A, Ea1, Ea2=0):
    def g(celsius):
        z = (1 / 313 - 1 / (celsius + 273)) / 8.616e-5
        return A * math.exp(Ea1 * z) + (1 - A) * math.exp(Ea2 * z)

    return g(actual) / g(reference)


def test_every_printed_factor(listed):
    with PRINTED.open(encoding="utf-8") as file:
        printed = list(csv.DictReader(file))
    rows = []
    for entry in printed:
        column = {"U": "voltage", "I": "current", "T": "ambient"}[entry["factor"]]
        rating = {} if entry["kind"] == "ic_cmos" else {"rated_voltage": 1, "rated_current": 1}
        rows.append({"kind": entry["kind"], column: entry["at"]} | rating)
    parts = listed(*rows)["parts"]
    found = [part["factors"][entry["factor"]] for part, entry in zip(parts, printed, strict=True)]
    assert len(found) == 250
    assert found == approx([float(entry["printed"]) for entry in printed], rel=0.05)


def test_the_floors_of_cmos_and_analogue_circuits(factors):
    assert factors("ic_cmos", voltage=1.2)["U"] == approx(math.exp(-0.2))
    low = factors("ic_analogue", voltage=1, rated_voltage=10)["U"]
    assert low == approx(math.exp(1.4 * (0.3**4.4 - 0.7**4.4)), rel=1e-12)


@pytest.mark.parametrize(
    ("kind", "constants"),
    [
        *((kind, (0.9, 0.3, 0.7)) for kind in ("ic_cmos", "ic_analogue", "ic", "transistor")),
        ("diode_reference", (0.9, 0.3, 0.7)),
        ("eprom", (0.3, 0.3, 0.6)),
        *((kind, (1, 0.4)) for kind in ("diode", "power_semiconductor")),
        *((kind, (1, 0.65)) for kind in ("led", "optocoupler")),
        *((kind, (1, 0.3)) for kind in ("phototransistor", "photodiode")),
        ("resistor", (0.873, 0.16, 0.44)),
        ("inductor", (0.996, 0.06, 1.13)),
    ],
)
def test_self_heating_directly_or_from_power(factors, kind, constants):
    expected = approx(pi_t(100, 55, *constants), rel=1e-12)
    assert factors(kind, 70, self_heating=30, reference_self_heating=15)["T"] == expected
    powers = {"power": "500 mW", "reference_power": "0.25 W", "thermal_resistance": "60 K/W"}
    assert factors(kind, 70, **powers)["T"] == expected


def test_a_resistor_heats_by_its_share_of_the_rated_power(factors):
    resistor = {"rated_power": 0.25, "max_temperature": 155}
    expected = pi_t(70 + 23, 40 + 57.5, 0.873, 0.16, 0.44)
    assert factors("resistor", 70, power=0.05, **resistor)["T"] == approx(expected)
    assert factors("resistor", 40, power=0.125, **resistor)["T"] == approx(1)
    assert factors("resistor", power=1, rated_power=2, thermal_resistance=50)["T"] == approx(1)


def test_a_capacitor_has_no_self_heating_at_reference(factors):
    assert factors("capacitor_ceramic", 60, self_heating=10)["T"] == approx(3.1, rel=0.05)


LOW = {1: (2, 2, None), 2: (1, 8, 8), 3: (2, 20, 40), 4: (8, 40, None)}
DC = {1: (50, 2, None), 2: (20, 10, 10), 3: (2, 10, 20), 4: (10, 10, 50)}
AC = {1: (50, 1, None), 2: (10, 5, 5), 3: (1, 5, 10), 4: (2, 5, 20)}
GENERAL = [
    ({"supply": "DC", "gold_coated": "no"}, DC),
    ({"supply": "AC"}, AC),
    ({"supply": "DC", "gold_coated": "yes"}, DC | {1: (20, 2, None)}),
    ({"supply": "AC", "gold_coated": True}, AC | {1: (10, 1, None)}),
]
UNCOVERED = {1: (None,) * 3, 2: (None,) * 3}


@pytest.mark.parametrize(
    ("kind", "cells", "table"),
    [
        *((kind, {}, LOW) for kind in ("relay_low_current", "switch_low_stress")),
        *((kind, *case) for kind in ("relay_general", "switch_high_stress") for case in GENERAL),
        ("relay_automotive", {}, UNCOVERED | {3: (1, 2, 2), 4: (1, 2, 5)}),
        ("relay_automotive", {"tungsten": "yes"}, UNCOVERED | {3: (1, 1, 1), 4: (1, 1, 1)}),
        ("switch_dip", {}, dict.fromkeys(LOW, (1, 1, 1))),
    ],
)
def test_the_switching_tables(factors, kind, cells, table):
    for region, row in table.items():
        for load, expected in zip(LOADS, row, strict=True):
            if expected is None:
                with pytest.raises(InputError, match="does not cover"):
                    factors(kind, region=region, load=load, **cells)
            else:
                assert factors(kind, region=region, load=load, **cells)["ES"] == expected


def test_relays_have_three_factors_and_switches_one(factors):
    case = {"region": 3, "load": "lamp"}
    found = factors("relay_low_current", 100, cycles_per_hour=30, construction="plastic", **case)
    assert found == {"T": approx(2.8, rel=0.05), "ES": 20, "S": 30}
    found = factors("relay_low_current", 100, cycles_per_hour=0.5, construction="glass", **case)
    assert found == {"T": approx(1.3, rel=0.05), "ES": 20, "S": 1}
    assert factors("relay_low_current", -10, **case)["T"] == 1
    assert factors("switch_low_stress", 100, **case) == {"ES": 20}
    assert factors("switch_dip") == {"ES": 1}


@pytest.mark.parametrize(
    ("kind", "percents", "printed"),
    [
        ("lamp_signal", (10, 70, 80, 85, 90, 95), (0.02, 0.02, 0.1, 0.2, 0.3, 0.6)),
        ("lamp_signal", (100, 105, 110, 115, 120, 130), (1, 1.7, 3, 4.5, 7, 17)),
        ("lamp_signal", (75, 125), (math.sqrt(0.02 * 0.1), math.sqrt(7 * 17))),
        ("lamp_halogen", (95, 100, 105, 110), (0.6, 1, 1.7, 3)),
        ("lamp_traffic", (95, 100, 105, 110), (0.6, 1, 2, 4)),
    ],
)
def test_the_lamp_tables(factors, kind, percents, printed):
    found = [factors(kind, 85, voltage=13 * p / 100, rated_voltage=13) for p in percents]
    assert found == [{"U": approx(value)} for value in printed]


@pytest.mark.parametrize(
    ("kind", "volts"), [("lamp_signal", 131), ("lamp_halogen", 94), ("lamp_traffic", 111)]
)
def test_a_lamp_outside_its_table_is_refused(factors, kind, volts):
    with pytest.raises(InputError, match="the table for this lamp runs"):
        factors(kind, voltage=volts, rated_voltage=100)


def test_own_constants_are_used_and_marked(listed):
    own = {"kind": "capacitor_ceramic", "voltage": 4, "rated_voltage": 5, "C3": 2, "Ea1": 0.5}
    led = {"kind": "led", "current": 1, "rated_current": 1, "C4": 2, "C5": 3, "current_ref": 0.4}
    document = listed(own, led, {"kind": "capacitor_ceramic"}, ambient=70)
    first, second, third = document["parts"]
    assert first["factors"] == approx({"U": math.exp(2 * 0.3), "T": pi_t(70, 40, 1, 0.5)})
    assert first["own_constants"]["U"] == {"voltage_ref": 0.5, "C2": 1, "C3": 2}
    assert second["factors"]["I"] == approx(math.exp(2 * (1 - 0.4**3)))
    assert third["own_constants"] is None
    marks = [w["message"] for w in document["warnings"] if w["code"] == "own_constants"]
    assert marks[0].startswith("P1, P2:")
