import math
import shlex

import numpy as np
import pytest
from click.testing import CliRunner
from pytest import approx
from scipy import stats

import pinlife
from pinlife import InputError
from pinlife.cli import main
from pinlife.plugin import Distribution

ASKED = {"reliability": 0.95, "confidence": 0.9}
WEIBULL = ASKED | {"life": 1000, "fixed": {"beta": 2}}
ARRHENIUS = {"acceleration": "arrhenius", "constants": {"activation_energy": 0.7}}
STRESSES = [
    {},
    ARRHENIUS | {"use": 65, "test": 105},
    {"acceleration": "larson_miller", "use": 65, "test": 90},
    {"acceleration": {"temperature": "arrhenius", "current": "inverse_power"}}
    | {"constants": {"activation_energy": 0.5, "exponent": 2}}
    | {"use": {"temperature": 40, "current": 2}, "test": {"temperature": 70, "current": 3}},
]
SHAPES = [
    {"fixed": {"beta": 0.8}},
    {"fixed": {"beta": 3}},
    {"fixed": {"sigma": 0.6}},
    {"distribution": "exponential"},
    {"distribution": "loglogistic", "fixed": {"scale": 0.4}},
]


def plan(**keywords):
    return pinlife.plan.demonstration(**keywords).to_dict()


def results(planned, failures, units=None):
    """The planned test, with failures at these shares of its time."""
    duration, running = planned["duration"], (units or planned["units"]) - len(failures)
    data = {
        "time (h)": [*(duration * np.asarray(failures)), duration],
        "status": ["failed"] * len(failures) + ["running"],
        "count": [1] * len(failures) + [running],
    }
    return data | {name: [v] * (len(failures) + 1) for name, v in (planned["test"] or {}).items()}


def judged(planned, failures, units=None, **changed):
    options = planned["judge"]["options"] | changed
    return pinlife.life(results(planned, failures, units), **options)


def test_the_usual_figures():
    assert [plan(**ASKED, failures=n)["units"] for n in (0, 1)] == [45, 77]
    assert plan(**WEIBULL, duration=1500)["units"] == 20
    lives = math.sqrt(math.log(0.1) / (20 * math.log(0.95)))
    assert plan(**WEIBULL, units=20)["duration"] == approx(1000 * lives)


def test_acceleration_shortens_the_time_by_its_factor():
    factor = math.exp(0.7 / 8.617333262e-5 * (1 / 338.15 - 1 / 378.15))
    plain, hot = (plan(**WEIBULL, units=9, **stress)["duration"] for stress in STRESSES[:2])
    assert plain / hot == approx(factor)
    counting = plan(**ASKED, life="10y", **STRESSES[1])
    assert (counting["units"], counting["duration"]) == (45, approx(87600 / factor, rel=1e-3))
    assert counting["duration"] >= 87600 / factor


def test_the_chance_to_pass_and_a_wrong_shape():
    found = plan(**WEIBULL, duration=1500, failures=2, expected=0.99)
    assert found["chance"] == approx(stats.binom.cdf(2, found["units"], 1 - 0.99**2.25))
    likely = found["likely_to_pass"]["reliability"]
    assert stats.binom.cdf(2, found["units"], 1 - likely**2.25) == approx(0.9)
    flat = plan(**WEIBULL, duration=1500)["sensitivity"][0]
    assert (flat["value"], flat["units"], flat["shown"]) == (1, 30, approx(0.1 ** (1 / 30)))


def test_a_passed_count_is_met_and_no_smaller_one():
    rng = np.random.default_rng(1)
    for _ in range(40):
        asked = {"reliability": round(1 - 10 ** rng.uniform(-3, -0.5), 4)}
        asked |= {"confidence": round(rng.uniform(0.5, 0.99), 2), "failures": rng.integers(6)}
        options = plan(**asked)["judge"]["options"]
        assert pinlife.assess(**options).verdict == "met"
        assert pinlife.assess(**options | {"tested": options["tested"] - 1}).verdict != "met"


@pytest.mark.parametrize("seed", range(12))
def test_a_passed_life_test_is_met_and_no_weaker_one(seed):
    rng = np.random.default_rng(seed)
    asked = SHAPES[seed % 5] | STRESSES[seed % 4] | {"life": "2y"}
    asked |= {"reliability": rng.choice([0.7, 0.8]), "failures": int(rng.integers(4))}
    asked |= {"confidence": rng.choice([0.6, 0.9, 0.95])}
    one_life, allowed = plan(**asked)["duration"], asked["failures"]
    size = {"units": rng.integers(8, 16)}
    planned = plan(**asked, **size if seed < 6 else {"duration": one_life * rng.uniform(0.9, 1.1)})
    times = rng.uniform(0.05, 1, allowed + 1)
    assert judged(planned, times[:allowed]).verdict == "met"
    if planned["units"] > 2 * allowed + 2:  # else the failures' times decide the weaker test
        weaker = (times[:allowed], planned["units"] - 1) if seed % 3 else (times,)
        assert judged(planned, *weaker).verdict != "met"


def test_the_claim_is_the_binomial_bound_and_the_fit_stays():
    planned = plan(**WEIBULL, duration=1500, failures=3)
    result, units = judged(planned, [0.2, 0.5, 0.9]), planned["units"]
    assert result.claim.decided_by == "count"
    assert result.claim.reliability == approx(stats.beta.ppf(0.1, units - 3, 4) ** (1 / 2.25))
    eta = 1500 * math.sqrt((units - 3 + 0.04 + 0.25 + 0.81) / 3)
    assert result.model.params["eta"] == approx(eta)
    assert "the count of failures (3 of" in str(result)


def test_only_a_demonstration_is_claimed_by_its_count():
    planned = plan(**WEIBULL, duration=3000, failures=2)
    data, options = results(planned, [0.5, 0.9]), planned["judge"]["options"]
    early = {key: [*values, values[-1]] for key, values in data.items()}
    early["time (h)"][-1] = 100
    assert pinlife.life(early, **options).claim.decided_by == "model"
    for other in ({"bounds": "likelihood"}, {"age": "500h"}, {"fixed": None}):
        assert pinlife.life(data, **options | other).claim.decided_by == "model"
    assert judged(planned, [0.5, 0.6, 0.9], 5).claim.decided_by == "model"
    within_the_life = judged(plan(**WEIBULL, duration=3000, failures=4), [0.01] * 4)
    assert within_the_life.claim.checks[0].check == "model"


def test_a_hotter_service_profile_is_not_met_by_the_count():
    planned = plan(**WEIBULL, **STRESSES[1], units=10, failures=2)
    result = judged(planned, [0.5, 0.9], use=None, profile=[(65, "50%"), (100, "50%")])
    assert (result.claim.decided_by, result.verdict) == ("model", "not_met")


def test_a_plugin_with_a_shape_of_its_own():
    gamma = Distribution.from_scipy(stats.gamma)
    planned = plan(**ASKED, life=1000, units=15, distribution=gamma, fixed={"a": 3})
    in_lives = stats.gamma.isf(0.1 ** (1 / 15), 3) / stats.gamma.ppf(0.05, 3)
    assert planned["duration"] == approx(1000 * in_lives)
    assert judged(planned, [], distribution=gamma).verdict == "met"
    assert judged(planned, [], 14, distribution=gamma).verdict == "not_shown"


def test_the_printed_test_passes_the_printed_command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    line = "plan demonstration --reliability 95% --life 10y --units 12 --failures 2 --fixed beta=2 "
    line += "--acceleration larson_miller --use 65 --test 105"
    shown = CliRunner().invoke(main, line).stdout
    hours = float(shown.split()[4])
    rows = [f"{hours / 2},105,failed"] * 2 + [f"{hours},105,running"] * 10
    (tmp_path / "results.csv").write_text("\n".join(["time (h),temperature,status", *rows]))
    command = next(one for one in shown.splitlines() if one.startswith("pinlife life"))
    assert CliRunner().invoke(main, [*shlex.split(command)[1:], "--gate"]).exit_code == 0


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        (ASKED | {"units": 30}, "shows only 92.61 %. To show 95 % it takes 45 units"),
        (ASKED | {"units": 50, "failures": 1}, "77 units, or at most 0 failures"),
        (WEIBULL | {"units": 10, "duration": 1500}, "20 units, or a test of 2119 h"),
        (WEIBULL | {"units": 3, "failures": 2}, "3 units cannot allow 2 failures"),
        (WEIBULL | {"duration": 1e-6}, "next to no unit would fail"),
        (ASKED | {"life": 1000, "duration": 500}, "ends before one service life"),
    ],
)
def test_a_plan_that_cannot_be_met_says_why(keywords, words):
    result = pinlife.plan.demonstration(**keywords)
    assert words in result.to_dict()["obstacle"]
    assert result.to_dict()["judge"] is None
    assert str(pinlife.load_result(result.to_dict())).startswith("This test cannot show")


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"duration": 100}, "Give the service life"),
        ({"life": "5000cycles", "duration": "100h"}, "counts in cycles"),
        ({"life": 100, "fixed": {"eta": 5}}, "only the shape"),
        ({"life": 100, "distribution": "lognormal"}, "needs the shape"),
        ({"life": 100, "test": 105}, "need an acceleration model"),
        ({"life": 100, "use": 105, "test": 65} | ARRHENIUS, "more slowly"),
        ({"life": "9cycles"} | STRESSES[2], "for hours"),
    ],
)
def test_bad_options(keywords, words):
    with pytest.raises(InputError, match=words):
        plan(**ASKED, **keywords)
