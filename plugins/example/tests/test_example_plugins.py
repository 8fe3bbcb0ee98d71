"""Run these with the package installed. The commands find its plugins by their entry points."""

import json
import subprocess
import sys

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import pinlife
from pinlife.plugin import check

NAMES = ["secant", "compiled_logistic", "ten_degree_rule", "paired", "parabolic"]


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples")

    def run(line):
        command = [sys.executable, "-m", "pinlife", *line.split()]
        done = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8")
        assert done.returncode == 0, done.stdout + done.stderr
        return json.loads(done.stdout) if "--json" in line else done.stdout

    for name in ("assess", "degradation"):
        run(f"example {name}")
    return run


@pytest.mark.parametrize("name", NAMES)
def test_each_plugin_passes_the_check(name, run):
    check(name)
    assert run(f"plugins check {name}").startswith("PASSED")


def test_the_secant_fit_is_scipys():
    values = stats.hypsecant.rvs(5, 2, size=40, random_state=1)
    fit = pinlife.fit(values, "secant")
    assert (fit.location, fit.scale) == approx(stats.hypsecant.fit(values), rel=1e-4)


def test_the_compiled_law_gives_the_built_ins_answer(run):
    ours, theirs = (
        run(f"assess annex_b.csv --limit 20 --distribution {name} --json")["quantile"]
        for name in ("compiled_logistic", "logistic")
    )
    assert ours["bound"] == approx(theirs["bound"], rel=1e-6)


def test_ten_degrees_halve_the_life(run):
    plan = run("plan dry-heat --use 65 --life 8000 --test 95 --acceleration ten_degree_rule --json")
    assert plan["test_hours"] == approx(1000)


def test_paired_contacts_fail_together():
    values = np.random.default_rng(0).normal(10, 2, 24)
    readings = {"connector": np.repeat(range(6), 4), "position": [1, 2, 3, 4] * 6, "value": values}
    result = pinlife.assess(readings, limit=13, distribution="normal", aggregation="paired")
    p = stats.norm.sf(13, values.mean(), values.std())
    assert result.to_dict()["reliability"]["estimate"] == approx((1 - p * p) ** 2)


def test_the_commands_use_a_plugin_of_each_kind(run):
    secant = run("assess annex_b.csv --limit 20 --distribution secant --json")
    drift = run(
        "degradation simulated_drift.csv --limit slotted=4.5mOhm --limit spring=15mOhm --use 25 "
        "--path parabolic --acceleration ten_degree_rule --aggregation paired --json"
    )
    used = secant["provenance"]["plugins"] + drift["provenance"]["plugins"]
    ours = {plugin["name"] for plugin in used if plugin["package"] == "pinlife-example"}
    assert ours == {"secant", "parabolic", "ten_degree_rule", "paired"}
