"""The answers of `assess`, against the standard's annexes, closed forms and SciPy."""

import json
import pickle

import numpy as np
import pytest
from scipy import stats

import pinlife

TEN = [2.802, 3.209, 4.043, 4.736, 5.752, 6.917, 7.002, 7.097, 9.639, 10.319]
FIVE = [3.209, 4.736, 7.097, 9.639, 10.319]
TWENTY = [2.619, 2.801, 3.209, 4.036, 4.042, 4.088, 4.168, 4.674, 4.736, 5.591]
TWENTY += [5.752, 6.917, 7.002, 7.097, 8.095, 8.663, 8.677, 9.639, 10.319, 11.064]


def assess(data=None, **options):
    return pinlife.assess(data, **options).to_dict()


def table(matrix, **more):
    connector, position = np.indices(matrix.shape).reshape(2, -1) + 1
    return {"connector": connector, "position": position, "value": matrix.ravel(), **more}


def codes(document):
    return {warning["code"] for warning in document["warnings"]}


def tolerance_bound(values, p):
    n = np.size(values)
    factor = stats.nct.ppf(0.95, n - 1, stats.norm.ppf(p) * np.sqrt(n)) / np.sqrt(n)
    return np.mean(values) + factor * np.std(values, ddof=1)


@pytest.fixture(scope="module")
def matrix():
    return np.random.default_rng(5).normal(5, 1, (10, 8))


@pytest.mark.parametrize(
    ("values", "estimate", "wald", "exact", "verdict"),
    [
        (TEN, 19.0802, 25.3476, 30.8179, "not_shown"),
        (FIVE, 22.6285, 33.2757, 52.9467, "not_met"),
        (TWENTY, 19.1671, 23.6896, 25.9484, "not_shown"),
    ],
)
def test_annex_b(values, estimate, wald, exact, verdict):
    found = assess(values, limit=20)
    assert found["quantile"]["estimate"] == pytest.approx(estimate, abs=1e-4)
    assert found["quantile"]["bound"] == pytest.approx(exact, rel=1e-5)
    assert found["alternatives"][0]["method"] == "wald"
    assert found["alternatives"][0]["bound"] == pytest.approx(wald, abs=1e-4)
    assert found["verdict"] == verdict


def test_annex_b_reliability_and_what_it_rests_on():
    found = assess(TEN, limit=20)
    assert found["reliability"]["estimate"] == pytest.approx(0.9993627, abs=1e-7)
    assert found["reliability"]["bound"] == pytest.approx(0.980935, abs=2e-6)
    assert found["confidence_reached"] == pytest.approx(0.4550, abs=1e-4)
    bounds = {entry["distribution"]: entry["bound"] for entry in found["alternatives"]}
    assert (bounds["normal"], bounds["lognormal"]) == pytest.approx((19.3857, 55.8796), rel=1e-5)
    assert found["distribution_free"]["bound"] == pytest.approx(0.7411, abs=5e-5)
    assert found["distribution_free"]["needed"] == 2995
    assert codes(found) == {"extrapolation", "model_sensitive"}


def test_annex_b_by_the_standards_method_and_with_its_misprint():
    found = assess(TEN, limit=20, bounds="wald")
    assert found["confidence_reached"] == pytest.approx(0.5954, abs=1e-4)
    assert "approximate_bound" in codes(found)
    misprinted = assess([4.376 if v == 4.736 else v for v in TEN], bounds="wald")["quantile"]
    assert (misprinted["estimate"], misprinted["bound"]) == pytest.approx(
        (19.0276, 25.3278), abs=1e-4
    )


def test_annex_a_of_1997():
    found = assess([0.150, 0.153, 0.170, 0.176], reliability=0.9, estimator="blie")
    assert found["model"]["location"] == pytest.approx(0.15540, abs=1e-5)
    assert found["quantile"]["bound"] == pytest.approx(0.232, abs=0.003)
    assert found["model"]["goodness_of_fit"]["mann"]["statistic"] == pytest.approx(0.131, abs=5e-4)
    assert found["verdict"] is None


def test_low_failures_mirror_high_ones():
    found = assess([50 - value for value in TEN], limit=30, fails="below")
    assert found["model"]["distribution"] == "gumbel_min"
    assert (found["quantile"]["side"], found["quantile"]["probability"]) == ("lower", 0.001)
    assert found["quantile"]["bound"] == pytest.approx(50 - 30.8179, abs=4e-4)
    assert found["reliability"]["bound"] == pytest.approx(0.980935, abs=2e-6)
    assert found["confidence_reached"] == pytest.approx(0.4550, abs=1e-4)
    assert found["verdict"] == "not_shown"


def test_twice_the_contacts_shift_a_gumbel_quantile_by_log_two(matrix):
    tested, doubled = (assess(table(matrix), limit=12, contacts=n) for n in (None, 16))
    shift = tested["model"]["scale"] * np.log(2)
    assert doubled["quantile"]["estimate"] == pytest.approx(tested["quantile"]["estimate"] + shift)
    assert doubled["reliability"]["bound"] == pytest.approx(tested["reliability"]["bound"] ** 2)
    assert doubled["distribution_free"]["bound"] == pytest.approx(0.05 ** (2 / 10))
    assert any("16 contacts" in line for line in doubled["assumptions"])


def test_independent_contacts_give_the_normal_tolerance_bound(matrix):
    found = assess(table(matrix), limit=12, aggregation="independent", contacts=80)
    assert found["model"]["n"] == 80
    expected = tolerance_bound(matrix, 0.999 ** (1 / 80))
    assert found["quantile"]["bound"] == pytest.approx(expected, rel=1e-5)


def test_a_spare_contact_may_fail(matrix):
    limit = np.sort(matrix.ravel())[-2:].mean()
    found = assess(table(matrix), limit=limit, aggregation="k_out_of_n", constants={"k": 7})
    p = stats.norm.sf(limit, matrix.mean(), matrix.std())
    assert found["reliability"]["estimate"] == pytest.approx(stats.binom.cdf(1, 8, p))
    assert found["distribution_free"]["failed"] == 0
    assert assess(table(matrix), limit=limit)["distribution_free"]["failed"] == 1


@pytest.mark.parametrize(("fails", "sign"), [("above", 1), ("below", -1)])
def test_groups_multiply(matrix, fails, sign):
    data = table(sign * matrix, group=np.tile(["a"] * 3 + ["b"] * 5, 10))
    laws = [stats.gumbel_r(*stats.gumbel_r.fit(m.max(axis=1))) for m in np.split(matrix, [3], 1)]
    apart = assess(data, limit={"a": sign * 9, "b": sign * 11}, fails=fails)
    assert apart["quantile"] is None
    assert apart["groups"]["b"]["location"] == pytest.approx(sign * laws[1].args[0])
    assert apart["reliability"]["estimate"] == pytest.approx(laws[0].cdf(9) * laws[1].cdf(11))
    assert apart["reliability"]["bound"] < apart["reliability"]["estimate"]
    together = assess(data, limit=sign * 30, fails=fails)
    value = sign * together["quantile"]["estimate"]
    assert laws[0].cdf(value) * laws[1].cdf(value) == pytest.approx(0.999)
    assert value < sign * together["quantile"]["bound"]
    assert (together["verdict"], together["confidence_reached"] > 0.95) == ("met", True)


def test_effects_name_the_worst(matrix):
    shifted = matrix + 3 * (np.arange(8) == 4) + 3 * (np.arange(10) == 6)[:, None]
    found = assess(table(shifted), limit=30, aggregation="independent")
    assert {"position_effect", "connector_effect"} <= codes(found)
    assert [effect["worst"][0] for effect in found["effects"]] == ["5", "7"]
    assert not {"position_effect", "connector_effect"} & codes(assess(table(matrix), limit=30))


@pytest.mark.parametrize(
    ("tested", "failed", "verdict"), [(29, 0, "met"), (28, 0, "not_shown"), (30, 4, "not_met")]
)
def test_pass_fail(tested, failed, verdict):
    found = assess(tested=tested, failed=failed, reliability="90%")
    expected = stats.beta.ppf(0.05, tested - failed, failed + 1)
    assert found["reliability"]["bound"] == pytest.approx(expected)
    assert found["confidence_reached"] == pytest.approx(stats.binom.sf(failed, tested, 0.1))
    assert found["verdict"] == verdict


def test_a_large_test_has_a_tolerance_bound_and_a_small_document():
    values = np.random.default_rng(6).gumbel(5, 1, 5000).round(2)
    found = assess(values, limit=30)
    assert found["model"]["location"] == pytest.approx(stats.gumbel_r.fit(values)[0])
    # Two values may lie beyond: P(X >= 2) = 96 % and P(X >= 3) = 88 % for Binomial(5000, 0.001).
    assert found["distribution_free"]["quantile_bound"] == np.sort(values)[-2]
    points = found["data"][0]["worst"]
    assert (len(points["rank"]), points["truncated"]) == (1000, True)
    assert points["lower"] == np.sort(values)[np.array(points["rank"]) - 1].tolist()


def test_an_alternative_that_cannot_be_fitted_is_listed_with_its_reason():
    found = assess([-0.5, *TEN], limit=20)
    (entry,) = (e for e in found["alternatives"] if e["distribution"] == "lognormal")
    assert entry["bound"] is None
    assert "above zero" in entry["error"]


def test_a_result_is_strict_json_pickles_and_is_reproduced_by_its_settings(sheets):
    result = pinlife.assess(sheets / "open_circuit.csv", limit="20mOhm", contacts=16, seed=3)
    document = json.loads(result.to_json(), parse_constant=pytest.fail)
    assert document == result.to_dict() == pickle.loads(pickle.dumps(result)).to_dict()
    record = document["provenance"]
    assert (
        assess(sheets / "open_circuit.csv", seed=record["seed"], **record["settings"]) == document
    )


def test_port_pirie(reference_data):
    model = assess(reference_data / "port_pirie_maxima.csv")["model"]
    expected = (3.869443544, 0.1948894464, 4.217681896)
    assert (model["location"], model["scale"], model["loglik"]) == pytest.approx(expected, rel=1e-6)
