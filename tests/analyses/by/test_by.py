"""`by`: each group's result, and their comparison. All data are simulated."""

import csv
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest
from lifelines.statistics import multivariate_logrank_test
from scipy import stats

import pinlife

ASKED = {"time": 100, "reliability": 0.9, "distribution": "weibull"}


def lives(scales, n=12, seed=1):
    random = np.random.default_rng(seed)
    time = np.concatenate([scale * random.weibull(4, n) for scale in scales.values()]).round(1)
    lots = [name for name in scales for _ in range(n)]
    return {"time": time.tolist(), "status": ["failed"] * len(time), "lot": lots}


def with_rows(data, *rows):
    return {key: [*data[key], *(row[i] for row in rows)] for i, key in enumerate(data)}


def drift(speeds, connectors=6, seed=1):
    random, rows = np.random.default_rng(seed), []
    for lot, speed in speeds.items():
        for connector in range(connectors):
            shared = speed * random.lognormal(0, 0.15)
            for pin in range(1, 4):
                slope = shared * random.lognormal(0, 0.1)
                rows += [(lot, f"{lot}{connector}", pin, t, 10 + slope * t) for t in (0, 250, 500)]
    names = ["supplier", "connector", "pin", "time (h)", "value (mOhm)"]
    return dict(zip(names, zip(*rows, strict=True), strict=True))


def test_each_group_is_analysed_as_a_file_of_its_own():
    data = lives({"A": 1000, "B": 150})
    result = pinlife.life(data, by="lot", **ASKED)
    found, alone = result.to_dict(), pinlife.life(data["time"][12:], **ASKED).to_dict()
    for key in ("model", "quantile", "claim", "verdict"):
        assert found["by"]["results"]["B"][key] == alone[key]
    assert found["by"]["results"]["A"]["verdict"] == "met" != result.verdict == alone["verdict"]
    assert (found["analysis"], found["claim"]) == ("life", alone["claim"])
    assert "times that of A" in str(result)
    assert str(pinlife.load_result(found)) == str(result)


def test_ratio_of_lognormal_lives_is_students_interval():
    data = lives({"A": 1000, "B": 700}, n=6)
    found = pinlife.life(data, by="lot", distribution="lognormal").to_dict()["by"]["comparison"]
    logs = np.log(data["time"])
    expected = np.exp(stats.ttest_ind(logs[6:], logs[:6]).confidence_interval())
    assert [found["ratios"]["B"][end] for end in ("lower", "upper")] == pytest.approx(expected)


def test_logrank_agrees_with_lifelines():
    data = lives({"A": 1000, "B": 900, "C": 800})
    time, failed = np.round(data["time"], -2), np.arange(36) % 4 > 0
    data |= {"time": time, "status": np.where(failed, "failed", "running")}
    found = pinlife.life(data, by="lot", bounds="wald").to_dict()["by"]["comparison"]
    expected = multivariate_logrank_test(time, data["lot"], failed).p_value
    assert found["logrank_p_value"] == pytest.approx(expected)


@pytest.mark.parametrize(
    "rows",
    [
        [(900, "failed", "C")],
        [(50, "running", "C")] * 5,
        [(900, "failed", ""), (800, "failed", "")],
    ],
)
def test_a_group_that_shows_nothing_allows_no_met(rows):
    good = lives({"A": 1000, "B": 1000})
    assert pinlife.life(good, by="lot", **ASKED).verdict == "met"
    result = pinlife.life(with_rows(good, *rows), by="lot", **ASKED)
    assert result.verdict == "not_shown"
    assert result.to_dict()["by"]["results"]["B"]["verdict"] == "met"
    opening, name = " ".join(str(result).partition("\n\n")[0].split()), rows[0][2] or "(blank)"
    assert f"group {name} could not be judged" in opening or f"weakest group is {name}." in opening


def test_a_group_without_failures_has_a_one_sided_ratio():
    data = with_rows(lives({"A": 1000}), *[(2000, "running", "B")] * 12)
    ratio = pinlife.life(data, by="lot", **ASKED).to_dict()["by"]["comparison"]["ratios"]["B"]
    assert (ratio["estimate"], ratio["upper"]) == (None, None)
    assert ratio["lower"] > 2


def test_groups_at_different_stresses_are_not_compared():
    data = lives({"A": 1000, "B": 300}) | {
        "temperature": [85] * 6 + [95] * 6 + [105] * 6 + [115] * 6
    }
    keywords = {"acceleration": "arrhenius", "use": 40, "distribution": "weibull", "bounds": "wald"}
    found = pinlife.life(data, by="lot", **keywords).to_dict()["by"]["comparison"]
    assert found["p_value"] is None
    assert "same stress" in found["reason"]
    assert any("'lot'" in text for text in pinlife.life(data, **keywords).to_dict()["assumptions"])


def test_executors_give_equal_output_and_progress():
    data, calls = lives({"A": 1000, "B": 800, "C": 900}), []
    alone = pinlife.life(data, by="lot", progress=lambda *step: calls.append(step), **ASKED)
    assert calls[-1] == (3, 3)
    for pool in (ThreadPoolExecutor(2), ProcessPoolExecutor(1, get_context("spawn"))):
        with pool:
            assert pinlife.life(data, by="lot", executor=pool, **ASKED).to_json() == alone.to_json()


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"by": "status"}, "holds the status"),
        ({"by": "plant"}, "no columns named"),
        ({"by": "lot", "ignore": "lot"}, "Keep one"),
        ({"by": "lot", "confidence": 700}, "confidence"),
    ],
)
def test_faults(keywords, message):
    with pytest.raises(pinlife.InputError, match=message):
        pinlife.life(lives({"A": 1, "B": 2}), **keywords)


def test_the_limit_of_groups():
    with pytest.raises(pinlife.InputError, match="2,001 groups, and the most is 2,000"):
        pinlife.life(lives({f"L{n}": 100 for n in range(2001)}, n=2), by="lot")


def test_degradation_compares_connectors_and_writes_all_lives(tmp_path):
    data, asked = drift({"A": 0.004, "B": 0.012}), {"limit": "20mOhm", "path": "linear"}
    result = pinlife.degradation(data, by="supplier", lives=tmp_path / "lives.csv", **asked)
    found = result.to_dict()["by"]["comparison"]
    assert found["ratios"]["B"]["lower"] < 1 / 3 < found["ratios"]["B"]["upper"]
    assert [part["n"] for part in found["paper"]["series"]] == [6, 6]
    with (tmp_path / "lives.csv").open(encoding="utf-8-sig") as file:
        assert [row["by"] for row in csv.DictReader(file)] == ["A"] * 18 + ["B"] * 18
    checks = {one.check: one for one in pinlife.degradation(data, **asked).claim.checks}
    assert checks["groups"].bound == result.claim.bound


def test_study_and_report(tmp_path):
    data = lives({"<b>A</b>": 1000, "B": 150})
    with (tmp_path / "lives.csv").open("w", newline="") as file:
        csv.writer(file).writerows([list(data), *zip(*data.values(), strict=True)])
    (tmp_path / "study.toml").write_text(
        'format = "pinlife.study/1"\n[[analysis]]\nname = "lots"\nkind = "life"\n'
        'data = "lives.csv"\nby = "lot"\n'
    )
    page = pinlife.load_result(pinlife.run(tmp_path / "study.toml").to_dict()).to_html()
    assert "lot: &lt;b&gt;A" in page
    assert "--by lot" in page


def test_the_weak_supplier_decides_unless_ignored():
    data = lives({"A": 1000, "B": 150})
    result, pooled = pinlife.life(data, **ASKED), pinlife.life(data, ignore="lot", **ASKED)
    assert result.quantile == pooled.quantile
    assert result.claim.checks[-1].bound == pinlife.life(data["time"][12:], **ASKED).claim.bound
    (message,) = (one.message for one in result.warnings if one.code == "groups_differ")
    assert "--by lot" in message
    assert "--ignore lot" in message
    assert "groups" not in [one.check for one in pooled.claim.checks]


def test_a_small_good_group_does_not_decide():
    data = with_rows(lives({"A": 1000}, n=30), *[(t, "failed", "B") for t in (2500, 4000, 9000)])
    check = pinlife.life(data, **ASKED).to_dict()["claim"]["checks"][-1]
    assert (check["basis"], check["verdict"]) == ("lot A", "met")


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ("failure mode", "xy"),
        ("remark", "xy"),
        ("seen", ("wear", "crimp")),
        ("removed on", ("2024-05-01", "2024-01-01")),
    ],
)
def test_columns_that_follow_the_outcome_are_no_groups(header, names):
    data = lives(dict(zip(names, (1000, 150), strict=True)))
    data[header] = data.pop("lot")
    assert "groups" not in [one.check for one in pinlife.life(data, **ASKED).claim.checks]


@pytest.mark.parametrize(
    ("law", "shift", "statistic"),
    [("weibull", 0.164418, 2.5186), ("lognormal", 0.052936, 1.7382), ("normal", 86.67246, 3.1738)],
)
def test_snubbers_agree_with_r(reference_data, law, shift, statistic):
    """Nelson's (1982) two designs. The figures are those of R's survival package."""
    data = reference_data / "snubber.csv"
    result = pinlife.life(data, by="design", distribution=law, bounds="wald")
    found = result.to_dict()["by"]["comparison"]
    if law == "normal":
        assert found["differences"]["new"]["estimate"] == pytest.approx(shift, rel=1e-5)
    else:
        assert found["ratios"]["new"]["estimate"] == pytest.approx(np.exp(shift), rel=1e-5)
    assert found["statistic"] == pytest.approx(statistic, abs=3e-4)
    assert found["logrank_p_value"] == pytest.approx(stats.chi2.sf(0.1515811, 1), rel=1e-5)


@pytest.mark.parametrize("measure", ["change", "reading"])
def test_the_requirement_of_groups_says_what_the_limit_is_on(measure):
    rises = np.random.default_rng(1).lognormal(0, 0.3, 12)
    data = {
        "connector": [f"C{n}" for n in range(12)],
        "lot": ["A", "B"] * 6,
        "initial": 12 + np.arange(12) / 50,
        "final": 12.3 + rises,
    }
    result = pinlife.assess(data, by="lot", limit=20, measure=measure)
    assert f"The limit is on the {measure}." in " ".join(result.summary().split())
