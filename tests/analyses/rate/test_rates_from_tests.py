"""Rows that name a stored result. All lives here are made up."""

import copy
import hashlib
import json
import math
from pathlib import Path

import pytest
from click.testing import CliRunner
from pytest import approx

import pinlife
from pinlife import InputError
from pinlife.cli import main

STORED = Path(__file__).parents[2] / "data" / "results"
LIVES = [410, 620, 700, 850, 930, 1100, 1240, 1500]
ROW = {"kind": "connector", "reference_rate": None, "result": "j1.json"}
LIST = "part,kind,quantity,FIT\nJ1,connector,2,{}\nY1,passive,1,25\n"
# The success run: 300 units without a failure show R = 0.05^(1/300).
SUCCESS_RUN = -math.log(0.05) / 300 / 87_600 * 1e9


@pytest.fixture(scope="module")
def trial():
    return pinlife.life({"time (h)": [87_600], "status": ["running"], "count": [300]}, time="10y")


@pytest.fixture(scope="module")
def worn():
    return pinlife.life({"time (h)": LIVES}, time="300h", distribution="weibull").to_dict()


@pytest.fixture
def rated(listed):
    def run(result, ambient=40, options=(), **cells):
        return listed(ROW | cells, ambient=ambient, results={"j1.json": result}, **dict(options))

    return run


@pytest.fixture
def board(tmp_path, trial):
    (tmp_path / "lists").mkdir()
    (tmp_path / "lists" / "j1.json").write_text(trial.to_json())
    (tmp_path / "lists" / "board.csv").write_text(LIST.format("j1.json"))
    return tmp_path / "lists" / "board.csv"


def said(document):
    return " ".join(warning["message"] for warning in document["warnings"])


def test_a_name_is_relative_to_the_list_and_its_hash_is_recorded(board):
    result = pinlife.rate(board, ambient=70)
    document = result.to_dict()
    assert document["total_rate"] == approx(2 * SUCCESS_RUN + 25)
    share = 2 * SUCCESS_RUN / (2 * SUCCESS_RUN + 25)
    assert document["tested"] == approx(
        {"bound": 2 * SUCCESS_RUN, "share": share, "confidence": 0.95}
    )
    digest = hashlib.sha256(board.with_name("j1.json").read_bytes()).hexdigest()
    assert document["provenance"]["results_sha256"] == {"j1.json": digest}
    assert "rest on tests: J1" in " ".join(str(pinlife.load_result(document)).split())


def test_no_output_overwrites_a_stored_result(board, trial):
    stored = board.with_name("j1.json")
    from_python = pinlife.rate(board, results={"j1.json": trial})
    duplicate = board.with_name("copy.html")
    duplicate.write_text(trial.to_json() + "\n")
    with pytest.raises(InputError, match="overwrite"):
        from_python.to_html(duplicate)
    assert CliRunner().invoke(main, ["rate", str(board), "--report", str(stored)]).exit_code == 2
    assert stored.read_text() == trial.to_json()


def test_a_list_that_is_no_file_opens_no_path(board, listed, monkeypatch):
    monkeypatch.chdir(board.parent)
    for name in ("j1.json", str(board.with_name("j1.json"))):
        with pytest.raises(InputError, match="No result named"):
            listed(ROW | {"result": name})
        piped = CliRunner().invoke(main, ["rate", "-"], input=LIST.format(name))
        assert "No result named" in piped.stderr
    with pytest.raises(InputError, match="No result named"):
        pinlife.rate(board, results={})
    with pytest.raises(InputError, match="must map names to results"):
        pinlife.rate(board, results={"j1.json": "j1.json"})


def test_bad_names_in_a_file(board):
    for name, message in [
        (board.with_name("j1.json"), "relative to the list's folder"),
        ("j2.json", "There is no file"),
    ]:
        board.write_text(LIST.format(name))
        with pytest.raises(InputError, match=message):
            pinlife.rate(board)


def test_the_rate_is_the_claim_and_not_the_model(rated, worn):
    test = rated(worn)["parts"][0]["test"]
    assert test["bound"] == approx(worn["failure_rate"]["bound"])
    assert test["estimate"] == approx(worn["failure_rate"]["estimate"])
    weaker = copy.deepcopy(worn)
    weaker["claim"]["reliability"] = 0.5
    document = rated(weaker)
    assert document["total_rate"] == approx(math.log(2) / 300 * 1e9)
    assert document["parts"][0]["test"]["estimate"] is None
    weaker["claim"]["reliability"] = 0.0
    with pytest.raises(InputError, match="bounds no rate"):
        rated(weaker)


def test_without_a_time_the_rate_is_the_mean_up_to_the_claimed_life(rated):
    result = pinlife.life({"time (h)": LIVES}, distribution="weibull")
    document = rated(result)
    assert document["total_rate"] == approx(-math.log(0.9) / result.claim.bound * 1e9)
    assert "no --time" in said(document)


def test_cycles_need_their_frequency_and_other_units_are_refused(rated, worn):
    cycles = worn | {"unit": "cycles"}
    expected = 0.01 * worn["failure_rate"]["bound"]
    assert rated(cycles, cycles_per_hour=0.01)["total_rate"] == approx(expected)
    with pytest.raises(InputError, match="cycles_per_hour"):
        rated(cycles)
    for unit in ("km", None):
        with pytest.raises(InputError, match="needs hours or cycles"):
            rated(worn | {"unit": unit})


def test_a_result_does_not_cover_a_harsher_service(rated, worn):
    warm = worn | {"use": {"temperature": 65}}
    assert "holds at" not in said(rated(warm, 65))
    assert "cooler service" in said(rated(warm, 40))
    for harsher in ({"ambient": 70}, {"ambient": {40: 0.9, 85: 0.1}}, {"self_heating": 30}):
        with pytest.raises(InputError, match="holds at 65 °C"):
            rated(warm, **harsher)
    with pytest.raises(InputError, match="current of 2"):
        rated(worn | {"use": {"current": 2}}, current=3)


def test_the_weakest_group_counts(rated):
    data = {"time (h)": [*(3 * t for t in LIVES), *LIVES], "lot": ["A"] * 8 + ["B"] * 8}
    result = pinlife.life(data, time="300h", distribution="weibull", by="lot")
    test = rated(result)["parts"][0]["test"]
    assert test["group"] == "B"
    assert test["bound"] == approx(-math.log(result.claim.reliability) / 300 * 1e9)


def test_an_age_is_pointed_out(rated, worn):
    aged = worn | {"requirement": worn["requirement"] | {"age": 100}}
    assert "does not hold for new parts" in said(rated(aged))


def test_results_of_the_first_release(rated):
    life, other = (
        json.loads((STORED / f"{n}.json").read_text()) for n in ("life_accelerated", "rate")
    )
    document = rated(life, life["use"]["temperature"])
    assert document["total_rate"] == approx(life["failure_rate"]["bound"])
    assert "has no claim" in said(document)
    with pytest.raises(InputError, match="gives no life"):
        rated(other)


def test_the_figures_of_the_list_do_not_lower_a_bound(rated, trial):
    lower = {"off_share": 0.5, "environment_factor": 0.5}
    assert rated(trial, options=lower)["total_rate"] == approx(SUCCESS_RUN)
    assert rated(trial, options={"environment_factor": 2})["total_rate"] == approx(2 * SUCCESS_RUN)
    assert rated(trial, off_share=0.5)["total_rate"] == approx(SUCCESS_RUN / 2)


def test_the_risks_of_different_results_add_up(listed, trial, worn):
    rows = [ROW | {"result": name} for name in "aab"]
    assert listed(*rows, results={"a": trial, "b": worn})["tested"]["confidence"] == 0.9


def test_a_mistyped_name_is_shown_the_right_ones(trial):
    with pytest.raises(InputError, match="Those given are 'trial'"):
        pinlife.rate({"kind": ["connector"], "result": ["trail"]}, results={"trial": trial})


def test_a_row_has_a_result_or_a_rate(listed, rated, trial):
    with pytest.raises(InputError, match="Keep the one"):
        rated(trial, reference_rate=4)
    assert listed({"kind": "connector", "result": "passed"})["total_rate"] == 1
