"""The claim allows for every distribution that the data allow."""

import itertools
import json
import shlex

import numpy as np
import pytest
from click.testing import CliRunner
from scipy import stats

import pinlife
from pinlife.analyses.life import document as life_document
from pinlife.cli import main
from pinlife.plugin import Distribution
from pinlife.report.sections import reproduction

USUAL = ("weibull", "lognormal", "loglogistic")
RANKS = (np.arange(10) + 0.5) / 10
TEN = {"time (h)": 1000 * np.exp(0.4 * stats.norm.ppf(RANKS))}
ASKED = {"time": "80h", "reliability": 0.999}


def life(data=TEN, **options):
    return pinlife.life(data, **{**ASKED, **options}).to_dict()


def checks(found):
    return [entry["check"] for entry in found["claim"]["checks"]]


def codes(found):
    return [entry["code"] for entry in found["warnings"]]


def assert_lowest(found, singles):
    assert found["claim"]["bound"] == pytest.approx(min(s["quantile"]["bound"] for s in singles))
    lowest = min(single["reliability"]["bound"] for single in singles)
    assert found["claim"]["reliability"] == pytest.approx(lowest, abs=1e-9)


@pytest.mark.parametrize("options", [{}, {"estimator": "rank"}, {"bounds": "likelihood"}])
def test_the_claim_is_the_lowest_of_the_bounds_that_each_gives_alone(options):
    assert_lowest(life(**options), [life(distribution=law, **options) for law in USUAL])


def test_a_verdict_that_only_the_best_fit_meets_is_not_shown_and_a_good_part_passes():
    found = life()
    assert found["quantile"]["bound"] > 80 > found["claim"]["bound"]
    assert (found["verdict"], found["claim"]["decided_by"]) == ("not_shown", "distributions")
    assert {"claim_differs", "model_sensitive"} <= set(codes(found))
    assert life(time="10h")["verdict"] == "met"


@pytest.mark.parametrize("named", ["lognormal", ["lognormal"], ["lognormal", "Lognormal"]])
def test_one_distribution_is_the_users_assumption(named):
    found = life(distribution=named)
    assert (checks(found), found["verdict"]) == (["model"], "met")
    assert any("Lognormal, as given" in line for line in found["assumptions"])


def test_a_distribution_that_the_data_rule_out_does_not_lower_the_claim():
    many = {"time (h)": 1000 * np.exp(0.4 * stats.norm.ppf((np.arange(400) + 0.5) / 400))}
    found = life(many, distribution=["weibull", "lognormal"])
    assert found["claim"]["bound"] == found["quantile"]["bound"]
    assert [e["doubt"] for e in found["alternatives"] if e["distribution"] == "weibull"] == [
        "poor_fit"
    ]


def test_a_parameter_must_earn_its_place():
    """Weibull contains the exponential, and so never has the lower likelihood."""
    found = life({"time (h)": -1000 * np.log1p(-RANKS)}, distribution=["weibull", "exponential"])
    assert found["choice"]["distribution"] == "exponential"
    assert found["claim"]["checks"][1]["basis"] == "Weibull"


def test_a_third_partys_candidate_counts():
    third = Distribution.from_scipy(stats.gamma)
    lives = {"time (h)": 1000 * np.exp(0.6 * stats.norm.ppf(RANKS))}
    options = {"reliability": 0.95, "bounds": "likelihood"}
    found = life(lives, distribution=["lognormal", third], **options)
    assert_lowest(found, [life(lives, distribution=d, **options) for d in ("lognormal", third)])
    assert found["provenance"]["settings"]["distribution"] == ["lognormal", third.name]


def test_a_candidate_without_a_bound_leaves_no_claim(monkeypatch):
    answers = life_document.life_answers.answers

    def failing(fit, *rest):
        if fit.distribution.name == "weibull":
            raise pinlife.FitError("No bound.")
        return answers(fit, *rest)

    monkeypatch.setattr(life_document.life_answers, "answers", failing)
    result = pinlife.life(TEN, time="1h", reliability=0.9)
    found = result.to_dict()
    assert (found["verdict"], found["claim"]["bound"]) == ("not_shown", None)
    assert "candidate_failed" in codes(found)
    assert "do not rule out Weibull" in str(result)


@pytest.mark.parametrize("data", [TEN, {"time (h)": [900], "status": ["running"], "count": [30]}])
def test_a_fixed_parameter_holds_for_every_candidate(data):
    options = {"fixed": {"scale": 0.4}, "time": "300h"}
    found = life(data, distribution=["lognormal", "loglogistic"], **options)
    singles = [life(data, distribution=law, **options) for law in ("lognormal", "loglogistic")]
    assert_lowest(found, singles)
    with pytest.raises(pinlife.InputError, match="does not suit lognormal"):
        life(data, distribution=["weibull", "lognormal"], fixed={"beta": 2})


def test_counting_needs_no_distribution():
    data = {"time (h)": [900], "status": ["running"], "count": [30]}
    found = life(data, distribution=["exponential", "weibull"])
    assert (checks(found), found["quantile"]["method"]) == (["model"], "clopper_pearson")


def test_an_empty_list_is_refused():
    with pytest.raises(pinlife.InputError, match="empty list"):
        life(distribution=[])


def drift():
    """Two groups of twelve contacts in four connectors, which drift by 10 in about 1,000 hours."""
    rng = np.random.default_rng(3)
    rows = [
        (group, connector, f"{group}{position}", time, 5 + 10 * time / end)
        for group, connector, position in itertools.product("ab", range(4), range(3))
        for end in [rng.lognormal(7, 0.3)]
        for time in (0, 200, 400, 600)
    ]
    names = ["group", "connector", "position", "time (h)", "value (mOhm)"]
    return dict(zip(names, zip(*rows, strict=True), strict=True))


DRIFT = {"limit": "15mOhm", "path": "linear", "time": "200h", "bounds": "likelihood"}


def degradation(**options):
    options = {"method": "pseudo_life", "path": "power"} | DRIFT | options
    return pinlife.degradation(drift(), reliability=0.99, **options).to_dict()


def test_groups_in_series_get_the_lowest_bound_of_all_combinations():
    singles = [
        degradation(distribution={"a": a, "b": b}, aggregation="independent")
        for a, b in itertools.product(USUAL[:2], repeat=2)
    ]
    assert all(checks(single)[1:] == [] for single in singles)
    assert_lowest(degradation(distribution=USUAL[:2], aggregation="independent"), singles)
    partly = degradation(distribution={"a": "lognormal"}, aggregation="independent")
    assert_lowest(partly, singles[2:])


def test_the_shortest_lives_distribution_is_checked_unless_it_was_named():
    options = {"aggregation": "worst_contact"}
    assert "distributions" in checks(degradation(distribution="lognormal", **options))
    assert "distributions" not in checks(degradation(distribution="weibull", **options))


@pytest.mark.parametrize(
    ("analysis", "given"),
    [
        ("life", ["lognormal", "loglogistic"]),
        ("degradation", ["lognormal", "loglogistic"]),
        ("degradation", {"a": ["lognormal", "loglogistic"], "b": "weibull"}),
    ],
)
def test_the_call_the_command_and_a_study_give_the_same_claim(analysis, given, tmp_path):
    data, options = (TEN, ASKED) if analysis == "life" else (drift(), DRIFT)
    file, study = tmp_path / "data.csv", tmp_path / "study.toml"
    rows = [data, *zip(*data.values(), strict=True)]
    file.write_text("\n".join(",".join(map(str, row)) for row in rows))
    found = getattr(pinlife, analysis)(file, distribution=given, **options).to_dict()
    assert "distributions" in checks(found)
    settings = found["provenance"]["settings"]
    assert getattr(pinlife, analysis)(file, **settings).to_dict()["claim"] == found["claim"]
    words = reproduction.command_line(analysis, "FILE", list(settings.items()))
    run = CliRunner().invoke(main, [analysis, str(file), *shlex.split(words)[3:], "--json"])
    assert run.exit_code == 0, run.output
    assert json.loads(run.stdout)["claim"] == found["claim"]
    keys = {"kind": analysis, "name": "one", "data": file.name, "distribution": given, **options}
    lines = [f"{key} = {json.dumps(value).replace(':', ' =')}" for key, value in keys.items()]
    study.write_text("\n".join(['format = "pinlife.study/1"', "[[analysis]]", *lines]))
    assert json.dumps(found["claim"]) in json.dumps(pinlife.run(study).to_dict())
