"""`--age`, and the figures that stand beside the answer."""

import numpy as np
import pytest
from scipy import stats

import pinlife
from pinlife.analyses.sections import brevity


def lives(beta, n=40, eta=1000):
    return stats.weibull_min(beta, scale=eta).ppf((np.arange(n) + 0.5) / n)


def test_worn_units_do_not_get_the_verdict_of_new_ones():
    data, asked = {"time (h)": lives(4)}, {"time": "200h", "reliability": 0.9}
    assert pinlife.life(data, **asked).verdict == "met"
    assert pinlife.life(data, age="2d", **asked).verdict == "met"
    worn = pinlife.life(data, age="900h", **asked)
    assert worn.verdict == "not_met"
    assert "that have survived 900 h survive a further 200 h" in str(worn)
    assert all(check.bound < 100 for check in worn.claim.checks)
    assert worn.reliability.estimate == pytest.approx(np.exp(0.9**4 - 1.1**4), abs=0.01)
    document = worn.to_dict()
    share = np.sum(lives(4) > 1100) / np.sum(lives(4) > 900)
    assert document["empirical"]["reliability"]["estimate"] == pytest.approx(share)
    assert str(pinlife.load_result(document)) == str(worn)
    assert pinlife.life(data, **document["provenance"]["settings"]).to_dict() == document


def test_the_group_that_is_better_when_new_may_be_the_weakest_at_an_age():
    data = {"time (h)": np.r_[lives(1, eta=700), lives(12)], "lot": ["A"] * 40 + ["B"] * 40}
    result = pinlife.life(data, age=1000, time=60, reliability=0.7, distribution="weibull")
    assert result.to_dict()["claim"]["checks"][-1]["basis"] == "lot B"
    assert result.verdict == "not_met"


def test_without_failures_only_the_time_after_the_age_counts():
    test = {"time (h)": [400, 1000], "status": ["running"] * 2, "count": [500, 30]}
    found = pinlife.life(test, age=600, time=400, reliability=0.9)
    assert (found.verdict, found.reliability.bound) == ("met", pytest.approx(0.05 ** (1 / 30)))
    for age in (700, 5000):
        late = pinlife.life(test, age=age, time=400, reliability=0.9)
        assert (late.verdict, late.reliability.bound) == ("not_shown", 0)
    assert "No remaining life" in str(pinlife.life(test, age=5000))
    weibayes = pinlife.life(test, age=2000, time=400, fixed={"beta": 2}).reliability.bound
    assert weibayes == pytest.approx(0.05 ** ((2400**2 - 2000**2) / (500 * 400**2 + 30e6)))


@pytest.mark.parametrize("age", ["-5h", "3 mOhm", "old"])
def test_a_bad_age_is_refused(age):
    with pytest.raises(pinlife.InputError, match="age"):
        pinlife.life({"time (h)": lives(2)}, age=age)


def test_parameters_and_b_lives_have_the_bounds_of_normal_theory():
    hours = lives(2, 12)
    result = pinlife.life({"time (h)": hours}, distribution="lognormal")
    document, y = result.to_dict(), np.log(hours)
    mu, sigma = document["parameters"]
    assert [mu["lower"], mu["upper"]] == pytest.approx(
        stats.t.interval(0.9, 11, y.mean(), stats.sem(y))
    )
    spread = np.sqrt(12 * y.var() / stats.chi2.ppf([0.95, 0.05], 11))
    assert [sigma["lower"], sigma["upper"]] == pytest.approx(spread)
    b1, b10, b50 = document["b_lives"]
    assert b1["lower"] == pytest.approx(
        np.exp(y.mean() - stats.sem(y) * stats.nct.ppf(0.95, 11, stats.norm.isf(0.01) * 12**0.5))
    )
    assert (b10["lower"], b10["empirical"]) == (result.quantile.bound, None)
    assert b50["empirical"]["lower"] == hours[2]  # P(at most 2 of 12 below the median) < 5 %
    curve, law = document["hazard"], stats.lognorm(y.std(), scale=np.exp(y.mean()))
    assert curve["rate"] == pytest.approx(law.pdf(curve["time"]) / law.sf(curve["time"]), 1e-3)
    assert "B50 life, no distribution" in str(result)
    assert result.plot("hazard").findobj(lambda artist: artist.get_gid() == "hazard")


def test_a_location_fixed_as_in_scipy_is_among_the_warnings():
    with pytest.warns(pinlife.PinlifeWarning):
        result = pinlife.life({"time": lives(2)}, distribution="weibull", fixed={"location": 0})
    assert "fixed_location" in [one.code for one in result.warnings]


def test_a_group_among_many_keeps_its_claim_and_answers(monkeypatch):
    hours = lives(2, 12)
    data = {"time": np.minimum(hours, 900), "status": np.where(hours < 900, "F", "S")}
    alone = pinlife.life(data, time=100, reliability=0.9).to_dict()
    monkeypatch.setattr(brevity, "_MOST_IN_FULL", 1)
    twice = {key: np.tile(cells, 2) for key, cells in data.items()} | {
        "lot": [*"A" * 12, *"B" * 12]
    }
    group = pinlife.life(twice, time=100, reliability=0.9, by="lot").to_dict()["by"]["results"]["A"]
    assert "b_lives" not in group
    for key in ("claim", "quantile", "reliability", "mean_life", "alternatives", "empirical"):
        assert group[key] == alone[key]
