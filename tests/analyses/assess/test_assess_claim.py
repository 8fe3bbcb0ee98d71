"""The claim of `assess`: all stages, and the tail of all contacts. All data are simulated."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import pinlife

INPUTS = Path(__file__).parents[2] / "data" / "inputs"
STAGES = ("initial", "heat", "gas", "reseated")
WORST = [4.7, 5.2, 6.1, 3.9, 7.4, 5.5]


def changes(seed=0, shape=(8, 10), sigma=0.4):
    """By connector, position and stage. The gas stage is the worst."""
    drawn = np.random.default_rng(seed).lognormal(0, sigma, (*shape, len(STAGES)))
    return drawn * [0, 0.5, 1, 0.1]


def long(values, start=10.0):
    connector, position, stage = np.indices(values.shape).reshape(3, -1)
    labels = {"connector": connector, "position": position, "stage": np.array(STAGES)[stage]}
    return labels | {"value": (start + values).ravel().astype(object)}


def flat(values):
    connector, position = np.indices(values.shape).reshape(2, -1)
    return {"connector": connector, "position": position, "value": values.ravel()}


def assessed(data, **options):
    return pinlife.assess(data, **options).to_dict()


def checks(found):
    return {entry["check"]: entry for entry in found["claim"]["checks"]}


def messages(found, code):
    return " ".join(one["message"] for one in found["warnings"] if one["code"] == code)


def test_a_stage_before_the_last_is_judged():
    found = assessed(INPUTS / "qualification.xlsx", sheet=4, limit="10mOhm")
    assert found["quantile"]["bound"] == approx(1.568, abs=1e-3)
    assert checks(found)["stages"]["bound"] == approx(14.97327, abs=1e-4)
    assert (checks(found)["model"]["verdict"], found["verdict"]) == ("met", "not_shown")
    assert not messages(found, "model_sensitive")


def test_stage_all_is_the_model_of_each_contacts_worst():
    values = changes()
    found, default = (assessed(long(values), limit=20, stage=stage) for stage in ("all", None))
    expected = stats.gumbel_r.fit(values.max(axis=(1, 2)))
    assert (found["model"]["location"], found["model"]["scale"]) == approx(expected, rel=1e-6)
    assert list(checks(found)) == ["model", "tail"]
    assert found["quantile"]["bound"] == checks(default)["stages"]["bound"]
    assert found["claim"]["bound"] == default["claim"]["bound"]


def test_the_table_has_each_stages_figures_and_own_bound():
    values = changes()
    values[0, 0, 2] = 7.0
    data = long(values)
    data["value"][len(STAGES) + 1] = "open"
    rows = assessed(data, limit=6)["by_stage"]["rows"]
    assert [(row["stage"], row["past"], row["open"]) for row in rows] == [
        ("heat", 0, 1),
        ("gas", 1, 0),
        ("reseated", 0, 0),
    ]
    gas = values[..., 2]
    assert [rows[1][key] for key in ("least", "mean", "largest")] == approx(
        [gas.min(), gas.mean(), 7]
    )
    assert rows[1]["bound"] == assessed(data, limit=6, stage="gas")["quantile"]["bound"]


def test_stages_before_the_baseline_do_not_count_and_every_reading_does():
    values = changes()
    values[..., 0] += 6
    later = assessed(long(values), limit=20, baseline="heat")
    assert [row["stage"] for row in later["by_stage"]["rows"]] == ["gas", "reseated"]
    since = (values[..., 2:] - values[..., 1:2]).max(axis=(1, 2))
    assert checks(later)["stages"]["bound"] == approx(assessed(since)["quantile"]["bound"])
    values[..., 0] += values[..., 1] * 2
    readings = assessed(long(values), limit=20, measure="reading")
    assert checks(readings)["stages"]["bound"] == approx(
        assessed(10 + values[..., 0].max(axis=1))["quantile"]["bound"]
    )
    assert readings["verdict"] != "met"


def test_a_contact_that_skips_a_stage_is_named():
    data = long(changes())
    data["value"][2] = None
    assert "Not read at every stage: 0 position 0" in messages(assessed(data), "missing_readings")


@pytest.mark.parametrize("shape", [(8, 10), (5, 3)])
def test_failing_below_mirrors_failing_above(shape):
    values = changes(shape=shape)
    above = checks(assessed(long(values), limit=8))
    below = checks(assessed(long(-values), limit=-8, fails="below"))
    for name in ("stages", "tail"):
        assert below[name]["bound"] == approx(-above[name]["bound"])
        for key in ("reliability", "confidence_reached"):
            assert below[name][key] == approx(above[name][key], abs=1e-6)


def test_the_tail_stops_the_false_met_of_lognormal_contacts_and_passes_good_ones():
    truth = stats.lognorm(0.8).ppf(0.999 ** (1 / 8))
    tests = np.random.default_rng(1).lognormal(0, 0.8, (20, 10, 8))
    found = [checks(assessed(flat(values), limit=truth)) for values in tests]
    assert sum(one["model"]["verdict"] == "met" for one in found) >= 6
    assert sum(one["tail"]["verdict"] == "met" for one in found) <= 3
    assert all(one["tail"]["verdict"] != "not_met" for one in found)
    assert assessed(long(changes()), limit=20)["verdict"] == "met"


@pytest.mark.parametrize(
    "values",
    [changes(shape=(5, 3))[..., 2], np.rint(changes(shape=(10, 8))[..., 2] / 1.6)],
    ids=["few", "coarse"],
)
def test_a_tail_that_cannot_be_seen_is_taken_as_heavy(values):
    found = assessed(flat(values), limit=1000)
    assert "lognormal" in messages(found, "tail_assumed")
    assert found["verdict"] == "met"
    between = np.mean([entry["bound"] for entry in found["claim"]["checks"]])
    tight = assessed(flat(values), limit=between)
    assert tight["verdict"] == "not_shown"


def test_an_open_contact_that_recovers_is_censored_in_the_tail():
    data = long(changes())
    data["value"][2] = "open"
    found = assessed(data, limit=20)
    assert sum(found["tails"][0]["points"]["censored"]) == 1
    assert found["verdict"] != "met"
    assert all(entry["verdict"] != "met" for entry in found["claim"]["checks"])


def test_more_contacts_raise_the_tail_and_spare_ones_lower_it():
    data = flat(changes()[..., 2] - 1)
    spare = {"aggregation": "k_out_of_n", "constants": {"k": 9}}
    bounds = [
        checks(assessed(data, **more))["tail"]["bound"] for more in (spare, {}, {"contacts": 80})
    ]
    assert bounds == sorted(set(bounds))


def test_groups_are_in_series_each_with_its_limit():
    values = changes(shape=(8, 20))[..., 2]
    data = flat(values)
    data["group"] = np.where(data["position"] < 10, "a", "b")
    found = assessed(data, limit={"a": 6, "b": 7})
    alone = [
        checks(assessed(flat(part), limit=limit))["tail"]["reliability"]
        for part, limit in ((values[:, :10], 6), (values[:, 10:], 7))
    ]
    assert 1 - 2 * (2 - sum(alone)) < checks(found)["tail"]["reliability"] < min(alone)
    named = assessed(data, limit={"a": 6, "b": 7}, distribution={"a": "normal"})
    assert [entry["group"] for entry in named["tails"]] == ["b"]
    assert assessed(data, **named["provenance"]["settings"]) == named


@pytest.mark.parametrize(
    ("options", "made", "assumed"),
    [
        ({}, ["model", "stages", "tail"], None),
        ({"stage": "reseated"}, ["model", "tail"], "You chose the stage 'reseated'"),
        ({"distribution": "gumbel_max"}, ["model", "stages"], "You chose the distribution"),
    ],
)
def test_a_named_choice_is_the_users_and_reproduces(options, made, assumed):
    data = long(changes())
    found = assessed(data, limit=20, **options)
    assert list(checks(found)) == made
    chosen = [text for text in found["assumptions"] if text.startswith("You chose")]
    assert [text[: len(assumed)] for text in chosen] == ([assumed] if assumed else [])
    assert assessed(data, **found["provenance"]["settings"]) == found


def test_worst_values_are_judged_by_the_standards_model():
    found = assessed(WORST, limit=20)
    assert list(checks(found)) == ["model"]
    assert any("would let pinlife check its tail" in text for text in found["assumptions"])


def test_a_plan_is_offered_only_where_a_larger_test_can_help():
    answer = pinlife.assess(WORST).quantile
    near, far = (
        str(pinlife.assess(WORST, limit=x)) for x in (answer.estimate + 0.1, answer.bound - 1)
    )
    assert "plan connectors" in far
    assert "What the data do show" not in far
    assert "plan connectors" not in near
    assert f"stay below {answer.bound:.2f}" in near


def test_a_plan_allows_for_the_stages_and_the_tail():
    pilot = long(changes(shape=(5, 20), sigma=0.5))
    sizes = [
        pinlife.plan.connectors(pilot, limit=14, **options).to_dict()["connectors"]
        for options in (
            {"stage": "reseated", "distribution": "gumbel_max"},
            {"distribution": "gumbel_max"},
            {},
        )
    ]
    assert sizes == sorted(set(sizes))


def test_stopped_sets_the_censoring_plan():
    values = [*sorted(WORST)[:5], ">6.1"]
    methods = [pinlife.assess(values, stopped=at).quantile.method for at in ("failure", "time")]
    assert methods == ["exact", "calibrated"]
