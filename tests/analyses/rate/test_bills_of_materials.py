"""Parts lists in the layouts of design tools, and the kinds that their words leave."""

from pathlib import Path

import pytest
from pytest import approx

import pinlife
from pinlife import InputError
from pinlife.tables.cells.designators import parse_designators

DATA = Path(__file__).parents[2] / "data"


def codes(document):
    return {warning["code"] for warning in document["warnings"]}


@pytest.mark.parametrize(
    ("name", "pieces", "left_out"),
    [
        (
            "kicad_8.csv",
            "6 capacitor_ceramic,1 led,1 diode,4 other,1 connector,4 resistor,1 passive",
            ["R5"],
        ),
        ("kicad_board.csv", "3 resistor,1 inductor,2 connector,1 led", None),
        (
            "altium.csv",
            "4 capacitor_ceramic,1 capacitor_tantalum_solid,3 resistor,1 ic,1 diode,1 connector",
            ["R8"],
        ),
        ("altium_variant.csv", "2 capacitor_ceramic,2 transistor,1 inductor,1 passive", ["U2"]),
        ("orcad.bom", "8 resistor,2 capacitor_ceramic,1 connector,1 inductor", ["R9"]),
        ("erp_english.csv", "6 resistor,4 capacitor_ceramic,1 ic,2 connector,1 other", ["R7"]),
        (
            "erp_german.csv",
            "12 resistor,8 capacitor_ceramic,1 connector,2 diode,1 other,1 inductor",
            ["H1"],
        ),
        (
            "erp_stresses_german.csv",
            "1 relay_automotive,4 capacitor_tantalum_solid,1 transistor,2 connector",
            ["X2"],
        ),
        ("no_quantity.csv", "3 resistor,10 capacitor_ceramic,2 led,1 connector", ["R4"]),
    ],
)
def test_an_export_is_read_as_it_is(name, pieces, left_out):
    document = pinlife.rate(DATA / "parts_lists" / name, ambient=40).to_dict()
    assert ",".join(f"{p['quantity']} {p['kind']}" for p in document["parts"]) == pieces
    assert document["input"].get("not_fitted") == left_out


def test_the_total_of_a_german_list():
    document = pinlife.rate(DATA / "parts_lists" / "erp_german.csv", ambient=40).to_dict()
    assert document["total_rate"] == approx(12 * 0.2 + 8 * 1.5 + 4 + 2 + 10 + 3)


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("inputs/everyday_parts.csv", ["1 of 7", "relay_general", "region", "load", "supply"]),
        ("parts_lists/kicad_grouped.csv", ["3 of 6", "capacitor_aluminium_wet", "switch_dip"]),
        ("parts_lists/orcad_cis.csv", ["3 of 5", "rated_voltage", "relay_automotive"]),
        ("parts_lists/no_rates.csv", ["no reference_rate column", "2 of 3", "ic_cmos"]),
    ],
)
def test_all_that_is_missing_comes_at_once(name, said):
    with pytest.raises(InputError) as caught:
        pinlife.rate(DATA / name, ambient=70)
    assert [text for text in said if text not in str(caught.value)] == []


def test_one_round_of_corrections_is_enough(tmp_path):
    text = (DATA / "inputs" / "everyday_parts.csv").read_text()
    text = text.replace("FIT", "FIT,Voltage,Current,Load,Supply")
    path = tmp_path / "parts.csv"
    path.write_text(text.replace("Relay,1,10", "relay_general,1,10,24,2,inductive,dc"))
    assert pinlife.rate(path, ambient=40).to_dict()["total_rate"] == approx(65 + 10 * 50)


def test_questions_about_columns_come_with_the_faults_of_rows(listed):
    with pytest.raises(InputError, match=r"(?s)'humidity'.*'ripple'.*gizmo.*The kinds are"):
        listed({"kind": "gizmo", "humidity": 60, "ripple": 3})


def test_a_failure_rate_needs_its_unit():
    with pytest.raises(InputError, match="could be a failure rate in FIT"):
        pinlife.rate({"Type": ["Connector"], "Failure rate": [0.004]})


@pytest.mark.parametrize(
    "row",
    [
        {"kind": "Film capacitor"},
        {"kind": "Tantalum capacitor"},
        {"kind": "Ceramic trimmer capacitor"},
        {"kind": "MCU", "voltage": 3.3},
        {"kind": "Relay socket"},
        {"kind": "LED holder"},
        {"part": "C1", "Value": "100nF"},
        {"part": "R1", "Comment": "LED current limit"},
        {"part": "R1", "Value": "B57861"},
        {"part": "U1", "Value": "PC817"},
    ],
)
def test_no_guess_between_kinds_whose_factors_differ(listed, row):
    with pytest.raises(InputError, match=r"Give .* or "):
        listed(row)


def test_a_named_kind_wins_over_its_description_with_a_warning(listed):
    document = listed({"kind": "Diode", "Description": "LED red"})
    assert document["parts"][0]["kind"] == "diode"
    assert "kind_differs" in codes(document)
    assert "kind_differs" not in codes(listed({"kind": "diode", "Description": "Rectifier"}))


@pytest.mark.parametrize(
    "cells",
    [
        {"Comment": "DNP in variant B"},
        {"Comment": "R3 DNP"},
        {"Remarks": "2 DNP"},
        {"Variant B": "DNP"},
        {"Value": "DNP", "Fitted": "yes"},
    ],
)
def test_a_row_that_may_be_fitted_is_counted(listed, cells):
    document = listed({"kind": "passive"} | cells)
    assert document["total_rate"] == 1
    assert "maybe_not_fitted" in codes(document)


def test_a_part_whose_figures_are_the_mean_of_the_others_is_no_summary(listed):
    figures = [("resistor", 1), ("resistor", 2), ("resistor", 6), ("inductor", 3)]
    rows = [{"kind": kind, "quantity": n, "reference_rate": n} for kind, n in figures]
    assert listed(*rows)["total_rate"] == approx(50)


@pytest.mark.parametrize(
    ("text", "pieces"),
    [("R1 - R20", 20), ("R1-3; R7", 4), ("C1..C4 C9", 5), ("R1,R1", 1), ("U1A", 1)],
)
def test_designators_are_counted(text, pieces):
    assert parse_designators(text).pieces == pieces


@pytest.mark.parametrize("text", ["LM78-105", "R5-R2", "R1-C4", "SN29500", "1N4148", "main", ""])
def test_other_names_are_no_designators(text):
    assert parse_designators(text) is None


def test_the_quantity_wins_over_the_designators_with_a_warning(listed):
    document = listed({"part": "Y1-Y4", "kind": "passive", "quantity": "3 pcs"})
    assert document["total_rate"] == 3
    assert "quantity_differs" in codes(document)
