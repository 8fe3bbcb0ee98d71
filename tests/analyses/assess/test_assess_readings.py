"""How `assess` gets from readings to the values that it judges, and what it refuses."""

import numpy as np
import pytest

import pinlife

STAGES = ("initial", "heat", "final")


def assess(data, **options):
    return pinlife.assess(data, **options).to_dict()


def codes(document):
    return {warning["code"] for warning in document["warnings"]}


def staged(changed=None, connectors=10):
    """Two contacts each. The worst of connector c rises from 11.1 by 0.5, then 1 + c / 10."""
    cells = {
        (f"C{c}", position, stage): round(11.1 + rise / position, 6)
        for c in range(connectors)
        for position in (1, 2)
        for stage, rise in zip(STAGES, (0, 0.5, 1 + c / 10), strict=True)
    } | (changed or {})
    rows = [(*key, value) for key, value in cells.items() if value != "absent"]
    names = ("connector", "position", "stage", "value")
    return dict(zip(names, map(list, zip(*rows, strict=True)), strict=True))


def worst(document):
    return document["data"][0]["worst"]["lower"]


def test_every_sheet_gives_the_annex(sheets):
    paths = [path for path in sheets.iterdir() if path.suffix != ".md" and "open" not in path.name]
    assert len(paths) >= 7
    for path in paths:
        found = assess(path, limit="20mOhm")
        model, expected = found["model"], pytest.approx((10, 8, 4.985704, 2.040535), abs=1e-6)
        assert (model["n"], model["tested_contacts"], model["location"], model["scale"]) == expected
        assert found["verdict"] == "not_shown"


def test_an_open_circuit_is_a_failure(sheets):
    found = assess(sheets / "open_circuit.csv", limit="20mOhm")
    assert (found["model"]["n"], found["model"]["censored"], found["verdict"]) == (10, 1, "not_met")
    assert "open_circuit" in codes(found)
    assert (worst(found)[-1], found["data"][0]["worst"]["upper"][-1]) == (20, None)


def test_all_open_is_not_met_though_nothing_can_be_fitted():
    result = pinlife.assess(["OPEN"] * 4, limit=20)
    assert result.to_dict()["model"] is None
    assert str(result).startswith("NOT MET")


@pytest.mark.parametrize(
    ("options", "first"), [({}, 1.0), ({"measure": "reading"}, 12.1), ({"baseline": "Heat"}, 0.5)]
)
def test_measures(options, first):
    assert worst(assess(staged(), limit=20, **options)) == pytest.approx(first + np.arange(10) / 10)


def test_changes_in_the_file_and_readings_agree(sheets):
    for options in ({"measure": "reading"}, {"stage": 1}, {"baseline": 1}):
        found = []
        for name in ("long.csv", "initial_then_changes.csv"):
            stages = assess(sheets / name)["input"]["stages"]
            named = {key: stages[v] if v == 1 else v for key, v in options.items()}
            found.append(worst(assess(sheets / name, **named)))
        assert found[0] == pytest.approx(found[1])


@pytest.mark.parametrize("reading", [50.0, "OPEN", ">40"])
def test_a_contact_that_failed_and_recovered_overrules_the_model(reading):
    data = staged({("C3", 1, "heat"): reading})
    assert assess(staged(), limit=20)["verdict"] == "met"
    found = assess(data, limit=20)
    assert found["quantile"]["bound"] < 20
    assert (found["verdict"], found["distribution_free"]["failed"]) == ("not_met", 1)
    assert "overruled" in codes(found)
    # One failure in ten does not reject 90 %, nor show it; it shows 60.6 %.
    assert assess(data, limit=20, reliability=0.9)["verdict"] == "not_shown"
    assert assess(data, limit=20, reliability=0.6)["verdict"] == "met"


def test_a_change_equal_to_the_limit_is_not_past_it():

    found = assess(staged({("C3", 1, "heat"): 14.3}), limit=3.2)
    assert found["distribution_free"]["failed"] == 0


def test_a_failure_after_the_judged_stage_is_reported():
    data = staged({("C3", 1, "final"): 99.0, ("C1", 1, "heat"): 11.8, ("C2", 1, "heat"): 11.7})
    found = assess(data, limit=20, stage="heat")
    assert found["distribution_free"]["failed"] == 0
    assert "failed_later" in codes(found)


def test_a_failed_contact_that_was_no_longer_read_is_censored():
    found = assess(staged({("C3", 1, "heat"): 50.0, ("C3", 1, "final"): "absent"}), limit=20)
    assert (found["model"]["censored"], worst(found)[-1]) == (1, 20)


@pytest.mark.parametrize(
    "changed",
    [
        {("C3", 1, "final"): None},
        {("C3", 1, "initial"): "absent"},
        {("C3", 1, stage): "absent" for stage in STAGES},
    ],
)
def test_a_missing_reading_is_reported(changed):
    found = assess(staged(changed), limit=20)
    (message,) = (w["message"] for w in found["warnings"] if w["code"] == "missing_readings")
    assert "C3" in message
    assert (found["model"]["n"], worst(found)[0]) == (10, pytest.approx(0.65))


def test_a_censored_value_that_straddles_the_limit_does_not_count_as_a_pass():
    count = assess([1, 2, 3, 4, 5, ">6"], limit=20)["distribution_free"]
    assert (count["failed"], count["undecided"]) == (0, 1)
    assert count["bound"] == pytest.approx(0.4182, abs=1e-4)


def test_a_limit_far_from_the_values_is_questioned():
    assert "check_units" in codes(assess([0.002, 0.003, 0.005], limit=20))


def test_names_stay_text():
    name = "<b>\x1b[31m$x$"
    data = staged({("C3", 1, "heat"): 50.0})
    data["connector"] = [name if label == "C3" else label for label in data["connector"]]
    result = pinlife.assess(data, limit=20)
    assert "\x1b" not in str(result)
    assert "<b>" in str(result)
    assert "<b>" not in result._repr_html_()


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        ([3.0], {}, "only one connector"),
        (staged(connectors=1), {"aggregation": "independent"}, "only one connector"),
        ([3, 0, 5], {"distribution": "weibull"}, "Row 2 gives 0"),
        ([1, 2, 3], {"confidence": "100%"}, "`confidence`"),
        ([1, 2, 3], {"reliability": 1e-20}, "at least 1e-12"),
        ([1, 2, 3], {"contacts": 16}, "`contacts` needs"),
        ([1, 2, 3], {"aggregation": "independent"}, "no positions"),
        ([1, 2, 3], {"limit": {"a": 1}}, "no group column"),
        ([1, 2, 3], {"tested": 3}, "not both"),
        ([1, 2, "OL"], {"fails": "below"}, "row 3"),
        (staged(), {"stage": "damp"}, "initial, heat, final"),
        (staged(), {"stage": "initial"}, "does not come after"),
        (staged(), {"contacts": 2.5}, "whole number"),
        (None, {"tested": 3, "failed": 4}, "`failed`"),
        (None, {"tested": 3, "failed": 0, "limit": 20}, "not to pass/fail"),
        ({**staged(), "group": list("aaabbb") * 10}, {"limit": {"a": 1}}, "'b' has no limit"),
    ],
)
def test_bad_input(data, options, message):
    with pytest.raises(pinlife.InputError, match=message):
        pinlife.assess(data, **options)


@pytest.mark.parametrize(
    ("header", "cells", "warned"),
    [
        ("notes", [""] * 4 + ["was open at first"], True),
        ("censored", [0] * 4 + [1], True),
        ("censored", [0] * 5, False),
        ("notes", [""] * 4 + ["bag reopened"], False),
    ],
)
def test_an_unread_column_that_marks_a_reading_is_warned_of(header, cells, warned):
    data = {"connector": list("ABCDE"), "value": [2.8, 3.2, 4.0, 4.7, 5.8], header: cells}
    found = [w for w in assess(data, limit=40)["warnings"] if w["code"] == "doubtful_column"]
    assert [f"row 5, column {header!r}" in w["message"] for w in found] == [True] * warned


def test_column_is_a_keyword_as_the_flag_spells_it():
    data = {"a": [1, 2, 3], "b": [4, 6, 11]}
    found = assess(data, column={"value": "b"}, distribution="normal")
    assert found["model"]["location"] == pytest.approx(7)
    with pytest.raises(pinlife.InputError, match="Give only one"):
        assess(data, column={"value": "b"}, columns={"value": "a"})


def test_a_column_of_counts_is_not_passed_over():
    data = {"connector": list("ABCD"), "value": [2.8, 3.2, 4.0, 4.7], "count": [1, 4, 1, 2]}
    assert any("each row counts once" in w["message"] for w in assess(data, limit=40)["warnings"])
