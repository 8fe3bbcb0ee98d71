import hashlib
import json
import math

import pandas as pd
import pytest
from click.testing import CliRunner
from pytest import approx

import pinlife
from pinlife import InputError
from pinlife.cli import main
from pinlife.examples import copy

CERAMIC = {"kind": "capacitor_ceramic", "voltage": 40, "rated_voltage": 50, "self_heating": 0}
RELAY = {"kind": "relay_general", "region": 3, "load": "resistive", "supply": "dc"}


def warned(document):
    return {warning["code"]: warning["message"] for warning in document["warnings"]}


def test_the_total_the_mtbf_and_the_contributors(listed):
    connector = {"kind": "connector", "quantity": 2, "reference_rate": 5}
    document = listed(connector, CERAMIC | {"quantity": 10, "reference_rate": 2})
    total = 10 + 20 * math.exp(1.2)
    assert (document["total_rate"], document["mtbf_hours"]) == approx((total, 1e9 / total))
    assert [part["rate"] for part in document["parts"]] == approx([5, 2 * math.exp(1.2)])
    assert [entry["part"] for entry in document["contributors"]] == ["P2", "P1"]
    assert document["contributors"][1]["share"] == approx(10 / total)
    assert document["parts"][0]["factors"] == {}
    assert list(warned(document)) == ["no_factors"]
    assert "pinlife assess or pinlife life" in warned(document)["no_factors"]
    assert (document["standard"], document["verdict"]) == ("IEC 61709:1996", None)


def test_a_total_of_zero_has_no_mtbf():
    result = pinlife.rate({"kind": ["passive"], "reference_rate": [0]}, ambient=70)
    assert result.to_dict()["mtbf_hours"] is None
    assert "no finite MTBF" in str(result)


@pytest.mark.parametrize("where", [{"ambient": 70}, {"profile": {25: 0.75, 85: 0.25}}])
def test_there_and_back(tmp_path, where):
    copy("rate", tmp_path)
    frame = pd.read_csv(tmp_path / "made_up_parts.csv", skiprows=1)
    there = pinlife.rate(frame, **where).to_dict()
    given = frame.pop("reference_rate (FIT)").tolist()
    frame["field_rate"] = [part["rate"] for part in there["parts"]]
    back = pinlife.rate(frame, **where)
    assert frame["field_rate"].tolist() != approx(given)
    assert [part["reference_rate"] for part in back.to_dict()["parts"]] == approx(given, rel=1e-12)
    assert "Converted back" in str(back)


def test_a_profile_weights_the_rates_and_not_the_temperatures(factors):
    found = factors("capacitor_paper", {"293K": "75%", 100: 0.25})["T"]
    assert found == approx(0.75 * 0.28 + 0.25 * 33, rel=0.05)


@pytest.mark.parametrize(
    ("ambient", "message"),
    [
        ({40: 0.5, 85: 0.4}, "add up to 90 %"),
        ({40: 70, 85: 30}, "30%"),
        ({}, "add up to 0 %"),
        ({40: 1.5, 85: -0.5}, "share"),
        (-300, "absolute zero"),
        ("5 V", "temperature"),
    ],
)
def test_a_bad_ambient(listed, ambient, message):
    with pytest.raises(InputError, match=message):
        listed(CERAMIC, ambient=ambient)


@pytest.mark.parametrize(
    ("row", "assumed"),
    [
        ({"kind": "capacitor_ceramic", "rated_voltage": 50}, "No voltage"),
        ({"kind": "ic_cmos"}, "No voltage"),
        ({"kind": "lamp_signal"}, "No voltage"),
        ({"kind": "led"}, "No current"),
        ({"kind": "diode"}, "both are taken as 0"),
        ({"kind": "diode", "reference_self_heating": 15}, "No self-heating"),
        (RELAY, "No cycles_per_hour"),
        (RELAY, "plastic relay"),
        (RELAY | {"region": 1}, "not gold-coated"),
        (CERAMIC | {"ambient": 50}, "own ambient"),
    ],
)
def test_a_missing_stress_is_listed(listed, row, assumed):
    document = listed(row, ambient=70)
    assert any(text.startswith("P1: ") and assumed in text for text in document["assumptions"])
    assert "assumed_stress" in warned(document)


@pytest.mark.parametrize(
    ("row", "ambient", "code"),
    [
        (CERAMIC, None, "assumed_ambient"),
        (CERAMIC, 40, "assumed_quantity"),
        (CERAMIC, 130, "extrapolation"),
        ({"kind": "diode"}, 343, "extrapolation"),
        ({"kind": "ic_cmos", "voltage": 18}, 40, "extrapolation"),
        (RELAY | {"cycles_per_hour": 0.001}, 40, "rare_switching"),
        (RELAY | {"voltage": 230, "current": 2}, 40, "region_differs"),
        ({"kind": "connector", "current": 2, "rated_current": 3}, 40, "unused_stress"),
    ],
)
def test_warnings(listed, row, ambient, code):
    assert code in warned(listed(row, ambient=ambient))


@pytest.mark.parametrize(
    "header", ["op", "voltge", "Tj", "ripple", "x (mA)", "temperature", "voltage (peak)"]
)
def test_a_column_like_a_stress_stops_until_it_is_ignored(listed, header):
    row = CERAMIC | {header: "12 V" if header == "op" else 3}
    with pytest.raises(pinlife.InputError, match="could be a"):
        listed(row, ambient=40)
    assert listed(row, ignore=header)["total_rate"] == listed(CERAMIC)["total_rate"]


BAD = [
    ({"kind": "resister"}, "Did you mean resistor"),
    ({"kind": "capacitor"}, "fits several kinds"),
    ({"kind": "relay_plastic"}, "relay_general"),
    ({"kind": None}, "kind is empty"),
    (CERAMIC | {"voltage": 51}, "above the rated 50 V"),
    ({"kind": "connector", "current": "2 A", "rated_current": "900 mA"}, "above the rated 0.9 A"),
    (CERAMIC | {"rated_voltage": None}, "without the rated_voltage"),
    (CERAMIC | {"rated_voltage": 0}, "rating above zero"),
    (CERAMIC | {"voltage": "3 A"}, "Give it in V"),
    (CERAMIC | {"voltage": "<3"}, "Give a number in V"),
    (CERAMIC | {"reference_rate": -1}, "cannot be negative"),
    (CERAMIC | {"reference_rate": None}, "no reference_rate"),
    (CERAMIC | {"field_rate": 2}, "Keep the one"),
    (CERAMIC | {"quantity": 1.5}, "whole number"),
    (CERAMIC | {"quantity": None}, "quantity is empty"),
    (CERAMIC | {"max_temperature": 30}, "above its max_temperature"),
    (CERAMIC | {"reference_self_heating": 5}, "no self-heating at reference"),
    (CERAMIC | {"C3": 1e9}, "too far from 1"),
    (CERAMIC | {"A": 0.5}, "without the Ea1"),
    ({"kind": "led", "current": "10 mA", "rated_current": 20}, "has no unit"),
    ({"kind": "diode", "self_heating": 10}, "reference_self_heating"),
    ({"kind": "diode", "power": 1}, "without the thermal_resistance"),
    ({"kind": "diode", "C2": 1}, "needs all of"),
    ({"kind": "resistor", "power": 1, "rated_power": 2}, "without the max_temperature"),
    (RELAY | {"supply": None}, "needs the supply"),
    (RELAY | {"region": None}, "needs the region"),
    (RELAY | {"region": -1}, "Give one of: 1, 2, 3, 4"),
    (RELAY | {"load": "motor"}, "Give one of: resistive"),
]


def test_all_bad_rows_are_reported_at_once(listed):
    with pytest.raises(InputError) as caught:
        listed(*({"quantity": 1} | row for row in [CERAMIC, *(row for row, _ in BAD)]))
    head, *lines, kinds = str(caught.value).split("\n")
    assert kinds.startswith("The kinds are ic_cmos")
    assert f"{len(BAD)} of {len(BAD) + 1} rows" in head
    for number, (line, (_, message)) in enumerate(zip(lines, BAD, strict=True), 2):
        assert line.startswith(f"  row {number} ('P{number}')")
        assert message in line


@pytest.mark.parametrize(
    "cells",
    [
        {"Current (mA)": 18, "Rated current [A]": 0.02, "Self-heating (°C)": 10},
        {"current_mA": 18, "rated_current_A": 0.02, "self_heating_K": 10},
        {"current": "18mA", "current (max)": "0,02 A", "self_heating": "18 °F"},
        {"current": 0.9, "rated_current": 1, "power (mW)": 50, "Rth (°C/W)": 200},
        {"current": 0.9, "rated_current": 1, "self_heating": "10 K", "current_ref": 0.5},
    ],
)
def test_units_in_headers_and_cells(factors, cells):
    found = factors("led", reference_self_heating=10, **cells)
    assert found == approx({"I": math.exp(1.4 * (0.9**8 - 0.5**8)), "T": 1})


def test_a_named_column_keeps_its_unit(listed):
    row = {"kind": "ic_cmos", "rail (mV)": 5000}
    assert listed(row, columns={"voltage": "rail"})["parts"][0]["factors"]["U"] == 1
    with pytest.raises(InputError, match="does not suit the field_rate"):
        listed({"kind": "ic", "rate (ppm)": 1}, columns={"field_rate": "rate (ppm)"})


def test_the_command_keeps_names_as_text(tmp_path):
    names = ["007", "1E3", "MAX", "<b>=1+1", "n/a", "3.0"]
    path = tmp_path / "parts.csv"
    rows = [f"{name};passive;2;1,5" for name in names]
    path.write_text("\n".join(["part;kind;quantity;reference_rate", *rows, "Total;;12;"]))
    line = ["rate", str(path), "--profile", "40=80%", "--profile", "85=20%", "--json"]
    document = json.loads(CliRunner().invoke(main, line).stdout)
    assert [part["part"] for part in document["parts"]] == names
    assert document["total_rate"] == 18
    assert document["ambient"][1] == {"temperature": 85, "share": 0.2}
    assert document["provenance"]["input_sha256"] == hashlib.sha256(path.read_bytes()).hexdigest()
    assert "<b>" not in pinlife.rate(path, ambient=70)._repr_html_()
    assert "not both" in CliRunner().invoke(main, [*line, "--ambient", "70"]).stderr
    assert CliRunner().invoke(main, [*line, "--gate"]).exit_code == 2
