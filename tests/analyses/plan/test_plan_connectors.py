from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import pinlife
from pinlife import InputError, plan
from pinlife.inference.planning import probability_of_success

STANDARD = {"location": 0, "scale": 1}


def size(limit, **keywords):
    return plan.connectors(parameters=STANDARD, limit=limit, **keywords).to_dict()


def agrees(successes, chance):
    """Within 3.5 standard errors of both simulations together."""
    p = chance["probability"]
    error = np.hypot(np.sqrt(p * (1 - p) / len(successes)), chance["standard_error"])
    return abs(np.mean(successes) - p) < 3.5 * error


@pytest.mark.parametrize(("limit", "fails"), [(5.5, "above"), (-7, "below")])
def test_the_normal_follows_the_noncentral_t(limit, fails):
    def power(n):
        critical = stats.nct.ppf(0.95, n - 1, stats.norm.ppf(0.999) * n**0.5)
        return stats.nct.sf(critical, n - 1, abs(limit) * n**0.5)

    found = size(limit, distribution="normal", fails=fails)
    assert found["connectors"] == next(n for n in range(2, 99) if power(n) >= 0.9)
    for one in found["data"]:
        assert one["probability"] == approx(power(one["connectors"]), abs=1e-4)
    assert found["pass_fail"] == approx(
        {"connectors": 2995, "probability": stats.norm.cdf(abs(limit)) ** 2995}
    )


@pytest.mark.parametrize(("fails", "sign"), [("above", 1), ("below", -1)])
def test_the_size_reaches_its_probability_in_plain_simulation(fails, sign):
    found = size(sign * 13, fails=fails, probability=0.8)
    values = sign * np.random.default_rng(1).gumbel(size=(1500, found["connectors"]))
    many = pinlife.fit_many(values, found["model"]["distribution"])
    if sign > 0:
        bounds = many.quantile_bounds(0.999, side="upper").upper
    else:
        bounds = -many.quantile_bounds(0.001, side="lower").lower
    assert found["best"]["probability"] >= 0.8
    assert agrees((bounds <= 13) & (sign * values <= 13).all(axis=1), found["best"])


def test_a_connector_past_the_limit_overrules_the_model():
    found = size(2.05, distribution="normal", reliability=0.9)
    rng, differs = np.random.default_rng(2), 0
    for one in found["data"]:
        n = one["connectors"]
        values = rng.normal(size=(20_000, n))
        factor = stats.nct.ppf(0.95, n - 1, stats.norm.ppf(0.9) * n**0.5) / n**0.5
        by_model = values.mean(axis=1) + factor * values.std(axis=1, ddof=1) <= 2.05
        failed = (values > 2.05).sum(axis=1)
        by_count = (failed == 0) | (stats.binom.cdf(np.arange(n + 1), n, 0.1)[failed] <= 0.05)
        assert agrees(by_model & by_count, one)
        differs += not agrees(by_model, one)
    assert differs >= 2


@pytest.mark.parametrize("keywords", [{"estimator": "rank"}, {"method": "calibrated"}])
def test_a_bound_that_simulates_is_settled_once_for_all_samples(keywords):
    judged = {"estimator": "mle", "method": "auto"} | keywords
    law = pinlife.model("gumbel_max", **STANDARD).distribution
    settled = probability_of_success._without_inner_simulation(
        probability_of_success.Trial(law, 15, 0.999, True, 1, 0, **judged, confidence=0.95), 8, 0
    )
    assert settled.factor is not None or settled.method == "likelihood"
    for values in np.random.default_rng(5).gumbel(size=(3, 8)):
        fit = pinlife.fit(values, law, estimator=judged["estimator"])
        real = fit.quantile_bounds(0.999, side="upper", method=judged["method"]).upper
        assert probability_of_success._bound(settled, fit, 0) == approx(real, rel=1e-3)


def test_pooled_contacts_through_assess():
    asked = {"limit": 3.6, "reliability": 0.99, "aggregation": "k_out_of_n", "constants": {"k": 3}}
    asked["distribution"] = "normal"
    found = plan.connectors(parameters=STANDARD, contacts=4, probability=0.6, **asked).to_dict()
    n, rng = found["connectors"], np.random.default_rng(3)
    labels = {"connector": np.repeat(np.arange(n), 4), "position": np.tile(np.arange(4), n)}
    verdicts = [
        pinlife.assess(labels | {"value": rng.normal(size=4 * n)}, **asked).to_dict()["verdict"]
        for _ in range(40)
    ]
    assert agrees(np.array(verdicts) == "met", found["best"])


def test_a_pilot_is_its_own_fit_and_is_uncertain():
    pilot = np.random.default_rng(4).normal(5, 1, 8)
    asked = {"limit": 11, "distribution": "normal"}
    found = plan.connectors(pilot, **asked).to_dict()
    same = plan.connectors(parameters={"mu": pilot.mean(), "sigma": pilot.std()}, **asked)
    assert found["connectors"] == same.to_dict()["connectors"] > 2
    assert found["warnings"][0]["code"] == "pilot_uncertain"


def test_where_no_number_would_do():
    missed = plan.connectors(parameters=STANDARD, limit=6)
    assert (missed.to_dict()["outcome"], missed.to_dict()["connectors"]) == ("no_number", None)
    assert str(missed).startswith("No number of connectors")
    close = size(3.15, distribution="normal")
    assert (close["outcome"], close["connectors"]) == ("beyond_limit", None)
    assert close["data"][-1]["connectors"] == close["most"]


def test_workers_change_nothing():
    calls = []
    with ThreadPoolExecutor(2) as pool:
        parallel = size(20, executor=pool, progress=lambda *at: calls.append(at))
    assert parallel == size(20)
    assert parallel["data"] != size(20, seed=1)["data"]
    assert calls == sorted(calls)
    assert calls[-1][0] == calls[-1][1]


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"parameters": None}, "either"),
        ({"data": [1, 2, 3]}, "either"),
        ({"limit": None}, "Add `limit`"),
        ({"parameters": {"location": 1}}, "needs scale"),
        ({"parameters": {"location": 1, "scale": "2N"}}, "number alone"),
        ({"probability": 90}, "90%"),
        ({"aggregation": "independent"}, "with `contacts`"),
        ({"contacts": 4}, "worst contact"),
        ({"stage": "end"}, "applies to a file"),
    ],
)
def test_bad_input(keywords, message):
    with pytest.raises(InputError, match=message):
        plan.connectors(**{"parameters": STANDARD, "limit": "20mOhm"} | keywords)
