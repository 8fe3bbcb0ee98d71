"""`assess` finds the test groups of a qualification, in every layout. All data are simulated."""

from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import pinlife

INPUTS = Path(__file__).parents[2] / "data" / "inputs"
ASKED = {"limit": "10mOhm", "distribution": "gumbel_max"}
BOUNDS = [7.372062, 9.628206, 5.865747, 14.97327]
LONG = pd.read_csv(INPUTS / "test_groups.csv")


def stage_bounds(data, **keywords):
    result = pinlife.assess(data, **ASKED, **keywords)
    assert result.verdict == "not_shown"
    return [
        next(check["bound"] for check in one["claim"]["checks"] if check["check"] == "stages")
        for one in result.to_dict()["by"]["results"].values()
    ]


@pytest.mark.parametrize("name", ["test_groups.csv", "qualification.xlsx"])
def test_four_test_groups(name):
    assert stage_bounds(INPUTS / name) == pytest.approx(BOUNDS, rel=1e-6)


@pytest.mark.parametrize("header", ["Group", "Versuch"])
@pytest.mark.parametrize("repeat", [False, True])
@pytest.mark.parametrize("wide", [False, True])
def test_other_layouts(header, repeat, wide):
    data = LONG.assign(Sample=LONG.Sample.str[2:] if repeat else LONG.Sample)
    data["Test Group"] = data["Test Group"].str[4:]
    if wide:
        keys = ["Test Group", "Sample", "Pin"]
        data = data.pivot_table("LLCR (mOhm)", keys, "Step", sort=False).reset_index()
    found = stage_bounds(data.rename(columns={"Test Group": header}))
    assert found == pytest.approx(BOUNDS, rel=1e-6)


def test_merged_cells_name_the_rows_below():
    data = LONG.assign(**{"Test Group": LONG["Test Group"].mask(LONG["Test Group"].duplicated())})
    assert stage_bounds(data) == pytest.approx(BOUNDS, rel=1e-6)


def test_an_operator_for_each_stage_is_no_test_group():
    data = LONG[LONG.Sample.str[0] == "4"].copy()
    data["Operator"] = np.where(data.Step.str.contains("MFG"), "Ann", "Bo")
    assert "by" not in pinlife.assess(data, **ASKED).to_dict()


def test_a_test_group_of_one_connector_allows_no_met():
    good = LONG[LONG.Sample.str[0] != "4"]
    assert pinlife.assess(good, **ASKED).verdict == "met"
    result = pinlife.assess(pd.concat([good, LONG[LONG.Sample == "4-1"]]), **ASKED)
    assert (result.verdict, result.claim.bound) == ("not_shown", None)
    assert "only one connector" in result.to_dict()["by"]["unjudged"]["TG4 MFG"]


def test_a_cover_is_set_aside_but_an_unreadable_sheet_is_not(tmp_path):
    book, path = openpyxl.load_workbook(INPUTS / "qualification.xlsx"), tmp_path / "book.xlsx"
    book.create_sheet("Front", 0).append(["Report", 4711])
    summary = book.create_sheet("Test summary")
    for row in [("group", "max"), ("TG1", 1.5), ("TG2", 2.5), ("TG3", 3.5)]:
        summary.append(row)
    book.save(path)
    assert "'Front', 'Test summary'" in pinlife.assess(path, **ASKED).to_dict()["input"]["notes"][0]
    book["TG4 MFG"]["D9"] = "see photo"
    book.save(path)
    with pytest.raises(pinlife.InputError, match="TG4 MFG"):
        pinlife.assess(path, **ASKED)


def lots(shift, connector_spread, seed):
    random, connector = np.random.default_rng(seed), np.repeat(np.arange(10), 20)
    value = 5 + random.normal(0, connector_spread, 10)[connector] + random.normal(0, 0.1, 200)
    return {
        "connector": connector,
        "pin": np.tile(np.arange(20), 10),
        "lot": np.where(connector < 5, "L1", "L2"),
        "change (mOhm)": (value + shift * (connector >= 5)).round(3),
    }


def test_lots_differ_only_if_their_connectors_do():
    def checks(data):
        return [
            one["basis"] for one in pinlife.assess(data, **ASKED).to_dict()["claim"]["checks"][1:]
        ]

    assert checks(lots(3, 0.1, 0)) == ["lot L2"]
    assert not any(checks(lots(0, 1, seed)) for seed in range(10))


def test_a_sheet_with_unknown_headers_is_not_passed_over(tmp_path):
    book, path = openpyxl.load_workbook(INPUTS / "qualification.xlsx"), tmp_path / "book.xlsx"
    del book["TG2 Humidity"], book["TG3 Vibration"]
    heat, gas = book.worksheets
    heat.title, gas.title = "Heat", "Gas"
    for column, text in enumerate("abcdefgh", 1):
        gas.cell(4, column, text * 3)
    book.save(path)
    with pytest.raises(pinlife.InputError, match="Gas"):
        pinlife.assess(path, **ASKED)
