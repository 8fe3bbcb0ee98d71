"""`check` with coverage passes bounds that hold, and fails those that do not."""

import numpy as np
import pytest
from click.testing import CliRunner
from pytest import approx
from scipy import stats
from sound_plugins import Restated, changed

import pinlife
from pinlife.cli import main
from pinlife.plugin import check
from pinlife.plugin._check import coverage


def test_a_right_plugin_passes_and_its_progress_is_told():
    told = []
    rows = check("lognormal", coverage=True, tests=30, progress=lambda *step: told.append(step))
    assert told == [(done, 60) for done in range(1, 61)]
    assert [row.method for row in rows] == ["exact"] * 4 + ["calibrated"] * 4
    assert np.mean([row.held for row in rows]) == approx(0.95, abs=0.04)
    for row, promised in ((rows[0], 0.95), (rows[-1], 0.93)):
        assert row.standard_error == approx(stats.binom.std(30, row.held) / 30)
        assert row.least == stats.binom.ppf(0.0005, 30, promised) / 30


def test_bounds_that_hold_too_seldom_fail(monkeypatch):
    monkeypatch.setattr(coverage, "_PLANS", {"20 values": (20, 1.0)})
    wide = changed(Restated, ppf=lambda s, p: 1.6 * Restated.ppf(s, p))
    with pytest.raises(pinlife.PluginError, match="bound on the 10 % quantile held in only"):
        check(wide, coverage=True, tests=20)


def test_bounds_that_are_never_given_do_not_pass(monkeypatch):
    def fails(*_, **__):
        raise pinlife.FitError("No bound.")

    monkeypatch.setattr(pinlife.Fit, "quantile_bounds", fails)
    with pytest.raises(pinlife.PluginError, match="most simulated tests gave no estimate"):
        check("normal", coverage=True, tests=20)


@pytest.mark.parametrize(
    ("name", "keywords", "words"),
    [
        ("arrhenius", {"coverage": True}, "of a distribution"),
        ("weibull", {"coverage": True, "tests": 5}, "20 or more"),
        ("weibull", {"tests": 500}, "belong to"),
    ],
)
def test_what_cannot_be_measured_is_refused(name, keywords, words):
    with pytest.raises(pinlife.InputError, match=words):
        check(name, **keywords)


def test_the_command_prints_the_same_measurement():
    done = CliRunner().invoke(main, "plugins check exponential --coverage --tests 20 --seed 3")
    row = check("exponential", coverage=True, tests=20, seed=3)[0]
    line = next(line for line in done.output.splitlines() if line.startswith("lower, on the 10"))
    assert (done.exit_code, line.split()[-4]) == (0, f"{100 * row.held:.1f}")
