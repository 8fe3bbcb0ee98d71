"""Delayed entry, steps, a profile and a weak share, from a file to the claim."""

from pathlib import Path

import pytest

import pinlife

DATA = Path(__file__).parents[2] / "data" / "inputs"
STEPS = [(105, "1000h"), (125, "500h"), (145, "250h")]
QUICK = {"distribution": "weibull", "bounds": "likelihood"}


def test_entry_turns_a_false_met():
    result = pinlife.life(DATA / "delayed_entry.csv", time="3000h", reliability=0.9, **QUICK)
    assert result.quantile.estimate == pytest.approx(1499.610, rel=1e-5)
    assert result.verdict == "not_met"
    with pytest.raises(pinlife.FitError, match="No estimate exists"):
        pinlife.life(DATA / "delayed_entry_no_estimate.csv", **QUICK)


def test_steps_are_asked_for_checked_and_fitted():
    path, model = DATA / "step_stress.csv", {"acceleration": "arrhenius", **QUICK}
    with pytest.raises(pinlife.InputError, match="only rises"):
        pinlife.life(path, use=60, **model)
    with pytest.raises(pinlife.InputError, match="is not the stress"):
        pinlife.life(path, use=60, steps=[(85, "1000h"), *STEPS[1:]], **model)
    result = pinlife.life(path, use=60, steps=STEPS, **model)
    assert result.quantile.estimate == pytest.approx(25287.71, rel=1e-5)
    hot = pinlife.life(path, use=90, steps=STEPS, **model).quantile.estimate
    mixed = pinlife.life(path, profile=[(60, 0.8), (90, 0.2)], steps=STEPS, **model)
    assert 1 / mixed.quantile.estimate == pytest.approx(0.8 / 25287.71 + 0.2 / hot, rel=1e-5)


def test_a_weak_share_is_pointed_to_and_fitted():
    plain = pinlife.life(DATA / "weak_share.csv", **QUICK).to_dict()
    assert plain["mean_life"] is None
    assert "weak_share" in [one["code"] for one in plain["warnings"]]
    asked = {"weak_share": True, "time": "1000h", **QUICK}
    result = pinlife.life(DATA / "weak_share.csv", reliability=0.9, **asked)
    assert result.model.params["weak_share"] == pytest.approx(0.02, rel=1e-4)
    assert result.verdict == "met"
    assert pinlife.life(DATA / "weak_share.csv", reliability=0.99, **asked).verdict == "not_met"


def test_a_lot_whose_share_is_below_the_quantile_is_not_the_weakest():
    times = [2, 5, 9, 14, 21, 30, 44, 61, 95, 1000]
    data = {
        "time": times * 2,
        "status": (["failed"] * 9 + ["running"]) * 2,
        "count": [1] * 9 + [900] + [1] * 9 + [20],
        "lot": ["A"] * 10 + ["B"] * 10,
    }
    assert pinlife.life(data, by="lot", weak_share=True, **QUICK).claim.bound < 95


def test_a_time_before_the_first_entry_is_not_shown_by_default():
    data = {"entry": [900] * 8, "time": [1500, 1700, 1800, 1900, 2000, 2050, 2100, 2300]}
    asked = {"time": 100, "reliability": 0.9, "bounds": "likelihood"}
    assert pinlife.life(data, distribution="weibull", **asked).verdict == "met"
    assert pinlife.life(data, **asked).claim.decided_by == "entry"
