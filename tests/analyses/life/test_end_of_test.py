"""A weak share is relied on beyond the end of the test only if the failures had stopped."""

from pathlib import Path

import numpy as np
import pytest

import pinlife

DATA = Path(__file__).parents[2] / "data" / "inputs"
WEAK = {"weak_share": True, "bounds": "likelihood", "distribution": "weibull"}
pytestmark = pytest.mark.filterwarnings("ignore:The data cannot tell the weak share")


def cut_short():
    """Simulated: every unit fails in time, and the test ends when 3 % have."""
    truth = pinlife.model("lognormal", mu=np.log(1000) + 1.88, sigma=1)
    times = truth.quantile((np.arange(300) + 0.5) / 10_000)
    data = {"time": [*times, 1000], "count": [1] * 300 + [9700]}
    return truth, {**data, "status": ["failed"] * 300 + ["running"]}


def test_a_test_that_ends_while_failures_come_is_not_met_beyond_its_end():
    truth, data = cut_short()
    assert truth.sf(20_000) < 0.2
    result = pinlife.life(data, time=20_000, reliability=0.4, **WEAK)
    assert result.claim.checks[0].verdict == "met"
    assert (result.verdict, result.claim.decided_by) == ("not_shown", "end_of_test")
    assert result.claim.bound < truth.quantile(0.6)
    assert result.claim.reliability < truth.sf(20_000)
    assert pinlife.life(data, age=900, time=20_000, reliability=0.4, **WEAK).verdict == "not_shown"


def test_within_the_test_it_is_met_but_not_for_ever():
    truth, data = cut_short()
    result = pinlife.life(data, time=900, reliability=0.8, **WEAK)
    assert result.verdict == "met"
    assert 1000 <= result.claim.bound < truth.quantile(0.2)


def test_failures_that_stopped_are_met_far_beyond():
    result = pinlife.life(DATA / "weak_share.csv", time="20y", reliability=0.95, **WEAK)
    assert result.verdict == "met"
    assert "still_failing" not in [one.code for one in result.warnings]


def test_the_paper_is_ruled_for_the_weak_units():
    result = pinlife.life(DATA / "weak_share.csv", reliability=0.99, **WEAK)
    paper, params = result.to_dict()["data"]["paper"], result.model.params
    z = np.log(-np.log1p(-np.array(paper["ticks"]["probability"]) / params["weak_share"]))
    assert paper["ticks"]["z"] == pytest.approx(z, abs=1e-4)
    line = params["eta"] * np.exp(np.array(paper["z"]) / params["beta"])
    assert paper["line"] == pytest.approx(line, rel=1e-4)
