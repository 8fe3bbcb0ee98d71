import json
import os
import subprocess
import sys

import pytest
from click.testing import CliRunner

from pinlife.cli import main
from pinlife.examples import EXAMPLES

ANNEX = "assess annex_b.csv --limit 20mOhm"


def run(line, **keywords):
    return CliRunner().invoke(main, line.split(), catch_exceptions=False, **keywords)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run("example")
    return tmp_path


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_example_prints_a_command_that_runs(name):
    printed = run(f"example {name}").stdout.splitlines()[-1]
    found = run(printed.replace("pinlife", "", 1))
    assert (found.exit_code, found.stderr) == (0, "")
    assert max(map(len, found.stdout.splitlines())) <= 80
    assert "intrinsic reliability" in " ".join(found.stdout.split())


def test_an_example_overwrites_nothing(folder):
    (folder / "annex_b.csv").write_text("mine")
    assert run("example").exit_code == 2
    assert (folder / "annex_b.csv").read_text() == "mine"


def test_the_answer_comes_first_and_is_plain_when_piped():
    out = run(ANNEX).stdout
    verdict, requirement, *_ = out.splitlines()
    assert verdict.startswith("NOT SHOWN: ")
    assert requirement == "Requirement: 99.9 % of connectors stay below 20 mΩ, at 95 % confidence."
    for figure in ("19.08 mΩ", "30.82 mΩ", "99.94 %", "98.09 %", "25.35 mΩ", "74.11 %"):
        assert figure in out
    assert "\x1b" not in out


@pytest.mark.parametrize(("limit", "verdict", "status"), [(35, "met", 0), (20, "not_shown", 1)])
def test_json_and_gate(limit, verdict, status):
    found = run(f"assess annex_b.csv --limit {limit} --json --gate")
    assert (json.loads(found.stdout)["verdict"], found.exit_code) == (verdict, status)


def test_options_by_group():
    run("example groups")
    found = run(
        "assess simulated_groups.csv --limit power=2mOhm --limit signal=0.015Ohm --json "
        "--contacts signal=40 --distribution power=lognormal"
    )
    groups = json.loads(found.stdout)["groups"]
    shown = {name: (g["limit"], g["contacts"], g["distribution"]) for name, g in groups.items()}
    assert shown == {"power": (2, 2, "lognormal"), "signal": (15, 40, "gumbel_max")}


def test_pass_fail():
    found = run("assess --tested 30 --failed 0 --reliability 90% --gate")
    assert found.stdout.startswith("MET: ")
    assert "\nRequirement: 90 % of connectors pass, at 95 % confidence.\n" in found.stdout
    assert "90.50 %" in found.stdout


def test_plugins_are_listed_with_their_package():
    lines = [line.split()[:2] for line in run("plugins").stdout.splitlines()]
    assert ["gumbel_max", "pinlife"] in lines
    assert ["k_out_of_n", "pinlife"] in lines


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", "", "bad.csv"),
        ("connector,position\nA,1\nB,1\n", "", "bad.csv"),
        ("value\n1\n2\nabc\n4\n", "", "row 4"),
        ("value\n5\n", "", "bad.csv"),
        ("value\n5\n5\n5\n", "", "bad.csv"),
        ("value\n5\n-1\n7\n", "--distribution lognormal", "bad.csv: Row 3"),
        ("value\n1\n2\n3\n", "--confidence 0", "--confidence"),
        ("value\n1\n2\n3\n", "--limit 30", "once"),
        ("value\n1\n2\n3\n", "--distribution gumbel", "gumbel_min"),
    ],
)
def test_bad_input_gets_one_message_and_status_2(folder, content, options, message):
    (folder / "bad.csv").write_text(content)
    found = run(f"assess bad.csv --limit 20 {options}")
    assert (found.exit_code, found.stdout, found.stderr.count("\n")) == (2, "", 1)
    assert message in found.stderr


def test_a_narrow_encoding_and_no_heavy_imports():
    found = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "pinlife", *ANNEX.split()],
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
        check=True,
    )
    assert b"30.82 mOhm" in found.stdout
    for heavy in (b"scipy.stats", b"scipy.optimize", b"matplotlib", b"pandas"):
        assert heavy not in found.stderr


def test_the_next_command_names_a_workbook_without_its_sheet():
    run("example qualification")
    printed = run("assess simulated_qualification.xlsx --limit 6mOhm --sheet 2").stdout
    assert "pinlife plan connectors simulated_qualification.xlsx " in printed
