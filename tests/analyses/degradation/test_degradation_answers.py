import csv
import json
import math

import numpy as np
import pytest
from click.testing import CliRunner
from scipy import optimize, stats

import pinlife
from pinlife.cli import main
from pinlife.examples.drift_study import SimulatedTest

LIMITS = {"slotted": 4.5, "spring": 15}
LAWS = {"slotted": "weibull", "spring": "lognormal"}
TIMES = np.arange(6) * 100.0


def drift(lives, celsius=85.0, **labels):
    """Straight paths from 1 that reach 11 at the given lives."""
    lives = np.asarray(lives, float)
    by_contact = (labels or {"unit": np.arange(len(lives))}) | {"temperature": celsius}
    columns = {k: np.repeat(np.broadcast_to(v, lives.shape), 6) for k, v in by_contact.items()}
    value = 1 + 10 * TIMES / lives[:, None]
    return columns | {"time": np.tile(TIMES, len(lives)), "value": value.ravel()}


def run(data, **keywords):
    keywords = {"limit": 11, "path": "linear", "distribution": "lognormal"} | keywords
    keywords.setdefault("method", "pseudo_life")
    return pinlife.degradation(data, **keywords).to_dict()


def command(*words):
    return CliRunner().invoke(main, ["degradation", *map(str, words)], catch_exceptions=False)


def document(*words):
    return json.loads(command(*words, "--json").stdout)


def codes(found):
    return {warning["code"] for warning in found["warnings"]}


def saved(columns, path):
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([columns, *zip(*columns.values(), strict=True)])
    return path


LIVES = np.exp(7.5 + 0.3 * np.random.default_rng(3).standard_normal(12))


def tolerance_bound(share):
    y, n = np.log(LIVES), len(LIVES)
    k = stats.nct.ppf(0.95, n - 1, -stats.norm.ppf(share) * math.sqrt(n)) / math.sqrt(n)
    return math.exp(y.mean() - k * y.std(ddof=1))


def test_stress_relaxation_gives_the_reference_figures(reference_data):
    line = [reference_data / "connector_stress_relaxation.csv", "--limit", 30, "--use", 40]
    own = document(*line, "--distribution", "lognormal")
    assert own["quantile"]["estimate"] == pytest.approx(118394.4264, rel=1e-6)
    assert own["quantile"]["bound"] == pytest.approx(64561.7, abs=0.1)
    assert own["model"]["params"]["activation_energy"] == pytest.approx(0.6962036276, rel=1e-6)
    assert "model_sensitive" not in codes(own)
    assert any("r0 as zero" in text for text in own["assumptions"])
    shared = document(*line, "--distribution", "lognormal", "--exponent", "shared")
    assert shared["quantile"]["estimate"] == pytest.approx(127420, abs=1)
    assert shared["model"]["params"]["activation_energy"] == pytest.approx(0.705071, abs=1e-6)
    assert shared["steps"][0]["paths"]["shared_exponents"] == pytest.approx([0.445563], abs=1e-6)
    weibull = document(*line, "--distribution", "weibull")
    assert weibull["quantile"]["estimate"] == pytest.approx(117508.5393, rel=1e-6)


def test_carbon_film_depends_on_the_exponent(reference_data):
    file = reference_data / "carbon_film_resistors.csv"
    found = document(file, "--limit", 5, "--use", 50, "--distribution", "lognormal")
    assert found["quantile"]["estimate"] == pytest.approx(1348295631, rel=1e-5)
    assert found["alternatives"][0]["estimate"] == pytest.approx(9498577, rel=1e-5)
    assert "model_sensitive" in codes(found)


def test_the_lasers_run_at_their_one_temperature(reference_data):
    found = document(reference_data / "gaas_laser.csv", "--limit", 10, "--path", "linear")
    assert (found["use"], found["steps"][0]["acceleration"]) == ({"temperature": 80}, None)
    # Three of the fifteen passed the limit within the test's 4,000 h (Meeker and Escobar, 1998).
    assert sum(entry["life"] < 4000 for entry in found["pseudo_lives"]) == 3


@pytest.mark.parametrize("contacts", [None, 40])
def test_units_get_the_normal_tolerance_bound(contacts):
    found = run(drift(LIVES), contacts=contacts)
    assert [entry["life"] for entry in found["pseudo_lives"]] == pytest.approx(LIVES)
    expected = tolerance_bound(1 - 0.9 ** (1 / (contacts or 1)))
    assert found["quantile"]["bound"] == pytest.approx(expected, rel=1e-5)
    assert found["groups"] is None
    assert found["steps"][0]["paths"]["life_over_test"]["highest"] == pytest.approx(
        max(LIVES) / 500
    )


def test_a_falling_change_gives_the_same_lives():
    data = drift(LIVES)
    found = run(data | {"value": 50 - data["value"]}, limit=-10, fails="below", measure="change")
    assert found["quantile"]["bound"] == pytest.approx(tolerance_bound(0.1), rel=1e-5)


def test_the_verdict_follows_the_bound():
    bound = tolerance_bound(0.1)
    asked = [run(drift(LIVES), time=bound * k, reliability=0.9) for k in (0.999, 1.001, 2)]
    assert [found["verdict"] for found in asked] == ["met", "not_shown", "not_met"]
    assert asked[0]["reliability"]["bound"] > 0.9 > asked[1]["reliability"]["bound"]


def test_one_temperature_needs_the_constant_for_another():
    with pytest.raises(pinlife.InputError, match=r"constants=..activation_energy"):
        run(drift(LIVES), use=40)
    assert run(drift(LIVES), use=85)["quantile"] == run(drift(LIVES))["quantile"]
    factor = math.exp(0.7 / 8.617333262e-5 * (1 / 313.15 - 1 / 358.15))
    found = run(drift(LIVES), use=40, constants={"activation_energy": 0.7})
    assert found["quantile"]["bound"] == pytest.approx(factor * tolerance_bound(0.1), rel=1e-4)
    with pytest.raises(pinlife.InputError, match="`use=VALUE`"):
        run(drift(LIVES, np.repeat([85, 105], 6)))


def test_any_aggregation_plugin_can_be_forced():
    found = run(drift(LIVES), aggregation="k_out_of_n", constants={"k": 3}, contacts=4)
    share = optimize.brentq(lambda p: stats.binom.sf(1, 4, p) - 0.1, 0, 1)
    assert found["quantile"]["bound"] == pytest.approx(tolerance_bound(share), rel=1e-5)


def test_the_groups_of_a_study_are_in_series():
    result = pinlife.degradation(
        SimulatedTest(noise=0).simulate(2), limit=LIMITS, use=25, reliability=0.99
    )
    found = result.to_dict()
    slotted, spring = found["groups"].values()
    assert {name: group["distribution"] for name, group in found["groups"].items()} == LAWS
    assert (found["model"], slotted["contacts"], spring["contacts"]) == (None, 4, 40)
    y = math.log(found["quantile"]["estimate"])
    holds = stats.gumbel_l.sf(y, slotted["location"], slotted["scale"]) ** 4
    holds *= stats.norm.sf(y, spring["location"], spring["scale"]) ** 40
    assert holds == pytest.approx(0.99, abs=1e-9)
    assert (found["limiting_group"], found["aggregation"]["name"]) == ("slotted", "independent")
    assert "worst_contact" in [entry["aggregation"] for entry in found["alternatives"]]
    assert "the group slotted limits the connector" in " ".join(str(result).split())


def test_a_connector_effect_leads_to_each_groups_shortest_lives():
    data = SimulatedTest(noise=0, connector_effect=0.2).simulate(2)
    found = pinlife.degradation(data, limit=LIMITS, use=25, distribution=LAWS).to_dict()
    assert found["aggregation"]["name"] == "worst_contact"
    for name, model in found["groups"].items():
        shortest = {}
        for entry in sorted(found["pseudo_lives"], key=lambda entry: -entry["life"]):
            if entry["group"] == name:
                shortest[entry["connector"]] = entry["life"], entry["temperature"]
        lives, celsius = zip(*shortest.values(), strict=True)
        expected = pinlife.fit(lives, "weibull", acceleration="arrhenius", stress=celsius).at(25)
        assert (model["n"], model["location"]) == (21, pytest.approx(expected.location))


def test_a_position_effect_is_found():
    connector, position = np.divmod(np.arange(48), 4)
    lives = np.exp(7.5 + 0.2 * np.random.default_rng(0).standard_normal(48) - 0.6 * (position == 0))
    data = drift(lives, connector=connector, position=position)
    assert [t["effect"] for t in run(data)["effects"]["tests"] if t["found"]] == ["position"]
    assert "dependent_contacts" in codes(run(data, aggregation="independent"))


def test_rank_regression_is_by_level_with_a_line_through_them():
    lives = np.concatenate([LIVES * 4, LIVES])
    found = run(drift(lives, np.repeat([85, 105], 12)), use=85, estimator="rank")
    z = stats.norm.ppf((np.arange(1, 13) - 0.3) / 12.4)
    slope, intercept = np.polyfit(np.log(np.sort(LIVES * 4)), z, 1)
    assert found["model"]["scale"] == pytest.approx(1 / slope)
    assert found["model"]["location"] == pytest.approx(-intercept / slope)


def test_flat_and_open_contacts_stay_in_the_fit():
    data = drift([*LIVES, np.inf, 2000])
    data["value"] = [*data["value"][:-2], "OL", "OL"]
    found = run(data)
    flat, opened = found["pseudo_lives"][-2:]
    assert (flat["status"], flat["life"]) == ("censored", pytest.approx(max(LIVES)))
    assert (opened["status"], opened["life"], opened["failed_by"]) == ("between", 300, 400)
    assert (found["model"]["n"], found["model"]["failures"]) == (14, 13)
    assert {"flat_paths", "abrupt_failures"} <= codes(found)


def test_stopped_says_how_the_lives_were_censored():
    data = drift([*LIVES, np.inf])
    found = [run(data, stopped=at) for at in (None, "failure")]
    assert [one["quantile"]["method"] for one in found] == ["calibrated", "exact"]
    assert found[1]["provenance"]["settings"]["stopped"] == "failure"


def test_the_lives_are_written_as_inert_text_and_never_over_the_input(tmp_path):
    file = saved(drift(LIVES, unit=[f"=A{i}" for i in range(12)]), tmp_path / "in.csv")
    before, out = file.read_bytes(), tmp_path / "out.csv"
    assert command(file, "--limit", 11, "--lives", out).exit_code == 0
    rows = list(csv.DictReader(out.read_text().splitlines()))
    assert rows[0]["connector"] == "'=A0"
    assert [float(row["life"]) for row in rows] == pytest.approx(LIVES, rel=1e-5)
    written = out.read_bytes()
    assert command(file, "--limit", 0, "--lives", out).exit_code == 2
    for bad in (file, tmp_path, tmp_path / "none" / "out.csv"):
        assert command(file, "--limit", 11, "--lives", bad).exit_code == 2
    assert (file.read_bytes(), out.read_bytes()) == (before, written)
    assert sorted(tmp_path.iterdir()) == [file, out]


@pytest.mark.parametrize(
    ("data", "keywords", "message"),
    [
        (drift(LIVES), {"limit": None}, "Add `limit`"),
        (drift(LIVES), {"limit": 0.5}, "unit 0 is already"),
        (drift([np.inf] * 5), {}, "0 of 5 contacts"),
        (drift(LIVES, unit=range(12), group=["a", "b"] * 6), {"limit": {"a": 11}}, "'b' has no"),
    ],
)
def test_bad_input_is_named(data, keywords, message):
    with pytest.raises(pinlife.PinlifeError, match=message):
        run(data, **keywords)


def test_one_connector_cannot_show_a_connector_effect():
    found = run(drift(LIVES, connector=1, position=range(12)))
    assert found["effects"]["p_value"] is None
    assert "effects_untested" in codes(found)


@pytest.mark.parametrize(
    ("r0", "exponent", "warned"),
    [(0, 0.8, False), (10, 0.8, False), (3, 0.8, False), (0, 0.2, True)],
)
def test_without_a_first_reading_whole_readings_are_told_from_changes(r0, exponent, warned):
    time, lives = np.tile(TIMES[1:], 6), np.array([480, 520, 560, 600, 640, 700])
    value = r0 + 5 * (time / np.repeat(lives, 5)) ** exponent
    data = {"unit": np.repeat(np.arange(6), 5), "time": time, "value": value}
    found = run(data, limit=r0 + 5, path="power", distribution="lognormal")
    assert found["model"]["location"] == pytest.approx(np.log(lives).mean(), abs=1e-3)
    assert ("values_are_changes" in codes(found)) == warned


def test_an_open_circuit_in_an_unread_column_is_asked_about():
    data = drift([600, 700, 800, 900]) | {"status": ["ok"] * 23 + ["OPEN"]}
    with pytest.raises(pinlife.InputError, match="says 'OPEN' in row 24"):
        run(data)
    assert run(data, columns={"open": "status"})["input"]["open"] == 1
