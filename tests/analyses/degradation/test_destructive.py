"""`degradation` of units that are read once. All data but the reference set are simulated."""

import json
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import pinlife

FORCES = Path(__file__).parents[2] / "data" / "inputs" / "destructive.csv"
TIME = np.repeat([0, 250, 500, 1000.0], 6)
FORCE = 80 - 0.015 * TIME + np.random.default_rng(0).normal(0, 1.5, 24)  # B10 is 1,872 h
NAMED = {"limit": 50, "fails": "below", "path": "linear", "distribution": "normal"}


def test_the_model_is_the_log_on_the_root_of_time_and_the_claim_answers_for_that():
    result = pinlife.degradation(FORCES, limit="50N", fails="below", time=2000, reliability=0.9)
    assert result.quantile.estimate == pytest.approx(3114.428, rel=1e-6)
    assert [check.check for check in result.claim.checks] == ["model", "paths", "distributions"]
    assert [check.verdict for check in result.claim.checks] == ["met", "not_shown", "not_shown"]
    loaded = pinlife.load_result(json.loads(result.to_json()))
    assert str(loaded) == str(result)
    assert "Readings and the model" in loaded.to_html()


def test_adhesive_bond_b(reference_data):
    file = reference_data / "adhesive_bond_b.csv"
    result = pinlife.degradation(file, limit=40, fails="below", use=25, reliability=0.99)
    params = result.model.params
    found = [params["start"], params["sigma"], params["activation_energy"] / 2]
    assert found == pytest.approx([4.471284, 0.1579546, 0.6364495], rel=1e-5)
    assert result.quantile.estimate == pytest.approx(757.4248, rel=1e-5)


def test_a_named_model_is_least_squares_and_a_good_connector_passes():
    result = pinlife.degradation(
        {"time": TIME, "force": FORCE}, time=1500, reliability=0.9, **NAMED
    )
    params = result.model.params
    assert [params["slope"], params["start"]] == pytest.approx(np.polyfit(TIME, FORCE, 1), rel=1e-6)
    assert [check.verdict for check in result.claim.checks] == ["met"]


def test_the_root_of_time_can_be_named():
    result = pinlife.degradation(FORCES, limit="50N", fails="below", path="root_of_time")
    assert result.quantile.estimate == pytest.approx(3114.428, rel=1e-6)


def test_a_distribution_with_a_shape_or_a_fixed_scale():
    time = np.repeat([0, 500.0], 15)  # two times: each gets its own mean
    force = np.random.default_rng(1).gamma(20, np.where(time, 3.0, 4.0))
    means = force.reshape(2, -1).mean(axis=1)
    asked = {
        "data": {"time": time, "force": force},
        "limit": 20,
        "fails": "below",
        "path": "linear",
    }
    params = pinlife.degradation(**asked, distribution="exponential").model.params
    assert np.exp(params["start"] + params["slope"] * time[[0, -1]]) == pytest.approx(means, 1e-4)
    gamma = pinlife.plugin.Distribution.from_scipy(stats.gamma)
    result = pinlife.degradation(**asked, distribution=gamma)
    shape = stats.gamma.fit(force / np.repeat(means, 15), floc=0)[0]
    assert result.model.params["a"] == pytest.approx(shape, rel=0.05)
    assert result.claim.bound < result.quantile.bound


def test_a_status_column_censors_as_a_sign_does():
    high = FORCE > 78
    written = np.minimum(FORCE, 78)
    signs = [f">{v}" if over else str(v) for v, over in zip(written, high, strict=True)]
    expected = pinlife.degradation({"time": TIME, "force": signs}, **NAMED).model
    for column in ({"status": np.where(high, "above", "exact")}, {"censored": high.astype(int)}):
        found = pinlife.degradation({"time": TIME, "force": written, **column}, **NAMED).model
        assert found.params == pytest.approx(expected.params)
    plain = pinlife.degradation({"time": TIME, "force": written}, **NAMED).model
    assert expected.params["start"] > plain.params["start"] + 0.5


def test_paths_without_their_unit_column_are_not_taken_for_a_destructive_test():
    in_turn = np.argsort(np.arange(24) % 6, kind="stable")
    for data in (
        {"time": TIME[in_turn], "force": FORCE[in_turn]},
        {"time": TIME, "force": FORCE, "thing": list("abcdef") * 4},
    ):
        with pytest.raises(pinlife.InputError, match="no unit column"):
            pinlife.degradation(data, **NAMED)
    data = {"time": TIME[in_turn], "force": FORCE[in_turn]}
    assert pinlife.degradation(data, method="destructive", **NAMED).model.n == 24


def test_a_weak_supplier_decides():
    supplier = np.resize(["A", "A", "B"], 24)
    data = {"time": TIME, "force": FORCE - 8 * (supplier == "B"), "supplier": supplier}
    assert "groups" in [check.check for check in pinlife.degradation(data, **NAMED).claim.checks]
    grouped = pinlife.degradation(data, by="supplier", **NAMED)
    assert grouped.to_dict()["by"]["weakest"] == "B"
    assert "Compare the groups" in grouped.to_html()


def test_contact_groups_need_no_unit_column():
    data = {
        "group": np.repeat(["a", "b"], 24),
        "time": [*TIME, *TIME],
        "force": [*FORCE, *(FORCE - 9)],
    }
    assert pinlife.degradation(data, **NAMED).to_dict()["limiting_group"] == "b"


def test_unaged_units_are_no_level_of_stress():
    data = {"time": TIME, "force": FORCE, "temperature": np.where(TIME > 0, 125, 23)}
    assert pinlife.degradation(data, **NAMED).to_dict()["use"] == {"temperature": 125}


def test_units_that_do_not_degrade_still_get_a_finite_bound():
    result = pinlife.degradation({"time": TIME, "force": FORCE + 0.0157 * TIME}, **NAMED)
    assert result.quantile.estimate is None
    assert 5000 < result.claim.bound < 1e6


def test_a_fall_that_no_usual_path_describes_shows_nothing():
    data = {"time": TIME, "force": FORCE + 15 * (TIME == 500)}
    result = pinlife.degradation(data, limit=30, fails="below", time=100, reliability=0.9)
    assert (result.verdict, result.claim.decided_by) == ("not_shown", "paths")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"fails": "above"}, "already above the limit"),
        ({"measure": "change"}, "no change of its own"),
        ({"method": "wiener"}, "read once.*destructive"),
    ],
)
def test_refusals_name_the_cause(options, message):
    with pytest.raises(pinlife.InputError, match=message):
        pinlife.degradation({"time": TIME, "force": FORCE}, **NAMED | options)
