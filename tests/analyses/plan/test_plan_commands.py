import json
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner
from pytest import approx

from pinlife import plan
from pinlife.cli import main

PLANS = [
    "dry-heat --use 65 --life 87600 --test 105 --constant 20",
    "dry-heat --profile 65=80% --profile 85=20% --duration 500h --test 105 --test 400K",
    "dry-heat --use 65 --life 1y --test 105 --acceleration iec61709 --constant kind=ic_cmos",
    "levels --low 120 --high 158 --count 3",
    "protocol --plating gold --profile 65=8y --profile 85=2y --test 125 --environment dust",
    "connectors --parameter mu=5 --parameter sigma=1 --distribution normal --limit 12mOhm",
]


def run(line):
    return CliRunner().invoke(main, shlex.split(line), catch_exceptions=False)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("line", PLANS)
def test_each_plan_prints_and_can_be_repeated_from_its_settings(line):
    shown = run(f"plan {line}")
    assert (shown.exit_code, shown.stderr) == (0, "")
    assert max(map(len, shown.stdout.splitlines())) <= 80
    document = json.loads(run(f"plan {line} --json").stdout)
    assert (document["analysis"], document["verdict"]) == ("plan", None)
    again = getattr(plan, document["plan"])(**document["provenance"]["settings"]).to_dict()
    for key in ("test_hours", "service_hours", "levels", "connectors"):
        assert again.get(key) == approx(document.get(key))
    assert run(f"plan {line} --gate").exit_code == 2


def test_a_constant_may_be_named():
    line = "plan dry-heat --use 65 --life 10y --test 105 --json --constant"
    assert run(f"{line} 18").stdout == run(f"{line} constant=18").stdout != run(f"{line} 20").stdout


@pytest.mark.parametrize(
    ("example", "file", "options"),
    [
        ("", "annex_b.csv", "--limit 17mOhm --distribution normal --confidence 99%"),
        (
            "groups",
            "simulated_groups.csv",
            "--limit power=1.1mOhm --limit signal=8mOhm --distribution gumbel_max",
        ),
    ],
)
def test_not_shown_points_to_a_command_that_runs(example, file, options):
    run(f"example {example}")
    name = f"lot 7's {'very ' * 16}long name.csv"
    Path(file).rename(name)
    line = f"assess {shlex.quote(name)} {options}"
    shown = run(line).stdout
    assert shown.startswith("NOT SHOWN")
    printed = shown[shown.index("pinlife plan connectors") :].split("\n\n")[0].replace("\\\n", "")
    planned = json.loads(run(f"{printed.removeprefix('pinlife')} --json").stdout)
    assessed = json.loads(run(f"{line} --json").stdout)
    assert planned["provenance"]["settings"] == assessed["provenance"]["settings"] | {
        "probability": 0.9
    }
    assert planned["assumed_reliability"] == approx(assessed["reliability"]["estimate"])


def test_other_verdicts_point_nowhere():
    run("example")
    assert "plan connectors" not in run("assess annex_b.csv --limit 40mOhm").stdout
    assert "plan connectors" in run("assess --tested 30 --failed 0").stdout
