"""Failure modes: each fitted alone, and their series in the claim."""

from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from pytest import approx
from scipy import stats

import pinlife
from pinlife.cli import main
from pinlife.report.plots import plots_of

TWO_MODES = Path(__file__).parents[2] / "data" / "inputs" / "two_modes.csv"
ROWS = [line.split(",") for line in TWO_MODES.read_text().splitlines()[1:]]


def life(data, **keywords):
    return pinlife.life(data, **{"bounds": "likelihood", **keywords}).to_dict()


def table(rows=ROWS):
    times, status, modes = zip(*rows, strict=True)
    return {"time (h)": [*map(float, times)], "status": status, "mode": modes}


def check(document):
    return next(one for one in document["claim"]["checks"] if one["check"] == "modes")


def codes(document):
    return [one["code"] for one in document["warnings"]]


def test_an_early_mode_that_the_pooled_fit_hides_decides_the_claim():
    result = pinlife.life(TWO_MODES, time="300h", reliability=0.99)
    found = result.to_dict()
    assert found["modes"]["crimp"]["params"] == approx({"eta": 6881.992, "beta": 1.404926})
    assert found["modes"]["wear"]["params"] == approx({"eta": 1520.076, "beta": 6.463493})
    assert found["modes"]["wear"].keys() >= found["model"].keys()
    assert 1 - found["mode_series"]["reliability"]["estimate"] == approx(0.01221202)
    assert 1 - found["reliability"]["estimate"] == approx(0.00064, abs=5e-6)
    assert found["claim"]["checks"][0]["verdict"] == "met" != found["verdict"]
    assert found["claim"]["decided_by"] == "modes"
    assert "without crimp" in str(result)
    assert [plot.name for plot in plots_of(found)][:2] == ["modes", "incidence"]


def test_a_good_connector_passes_and_ignore_leaves_the_check_out():
    assert life(TWO_MODES, time="100h", reliability=0.9)["verdict"] == "met"
    ignored = life(TWO_MODES, time="300h", reliability=0.99, ignore=["mode"])
    assert ignored["verdict"] == "met"
    assert "modes" not in ignored


def test_the_leading_mode_and_the_gains_follow_the_closed_forms():
    found = life(TWO_MODES, distribution="weibull")
    (a, p), (b, q) = (6881.992, 1.404926), (1520.076, 6.463493)
    first, second = found["mode_series"]["limiting"]
    assert (first["mode"], second["mode"]) == ("crimp", "wear")
    assert second["age"] == approx((p * b**q / (q * a**p)) ** (1 / (q - p)), rel=3e-3)
    assert found["modes"]["crimp"]["without"]["life"] == approx(b * (-np.log(0.9)) ** (1 / q))


def test_aalen_johansen_agrees_with_lifelines():
    lifelines = pytest.importorskip("lifelines")
    rng = np.random.default_rng(1)
    lives = np.array([rng.exponential(900, 60), 800 * rng.weibull(3, 60), rng.uniform(0, 2e3, 60)])
    times, cause = lives.min(axis=0), (lives.argmin(axis=0) + 1) % 3
    data = {"time": times, "status": np.sign(cause), "mode": np.array(["", "a", "b"])[cause]}
    (level,) = life(data, distribution="weibull")["mode_series"]["incidence"]
    for code, name in enumerate("ab", 1):
        theirs = lifelines.AalenJohansenFitter(calculate_variance=False).fit(times, cause, code)
        expected = theirs.cumulative_density_.loc[np.sort(times[cause > 0])].to_numpy().ravel()
        assert level["observed"]["shares"][name] == approx(expected, rel=1e-3)
        assert level["fitted"]["shares"][name][-1] == approx(expected[-1], abs=0.08)


@pytest.mark.parametrize(
    ("name", "law", "expected"),
    [
        ("device_g", "weibull", {"wearout": (5.830075, 0.2305591), "surge": (6.108067, 1.490329)}),
        (
            "connection_strength_modes",
            "normal",
            {"bond": (1522.324, 434.9672), "wire": (1517.363, 398.6993)},
        ),
        (
            "connection_strength_modes",
            "weibull",
            {"bond": (7.42457, 0.251091), "wire": (7.420756, 0.2357407)},
        ),
    ],
)
def test_published_data_give_the_fits_of_r(reference_data, name, law, expected):
    modes = life(reference_data / f"{name}.csv", distribution=law)["modes"]
    for mode, figures in expected.items():
        assert (modes[mode]["location"], modes[mode]["scale"]) == approx(figures)


@pytest.mark.parametrize(
    ("header", "names", "running", "columns"),
    [
        ("Vika", ("puristus", "kuluma"), "", None),
        ("Vika", ("puristus", "kuluma"), "ei vikaa", None),
        ("失效模式", ("压接", "磨损"), "-", None),
        ("FA code", ("1", "2"), "", None),
        ("Comment", ("at the barrel", "plating gone"), "", None),
        ("X", ("10", "35"), "10", {"mode": "X"}),
        ("status", ("crimp", "wear"), "suspended", None),
        ("status", ("A", "B"), "Z", {"censored": "status:Z"}),
    ],
)
def test_modes_are_known_by_what_the_column_holds(header, names, running, columns):
    data = table()
    label = dict(zip(("crimp", "wear"), names, strict=True))
    data[header] = [label.get(mode, running) for mode in data.pop("mode")]
    modes = life(data, columns=columns, distribution="weibull")["modes"]
    assert [*modes] == [*names]
    assert modes[names[0]]["params"]["beta"] == approx(1.404926)


@pytest.mark.parametrize("cells", [["A", "B"] * 15, ["J. Smith", "K. Wong"] * 12 + [""] * 6])
def test_lots_and_people_are_no_modes(cells):
    data = table(sorted(ROWS, key=lambda row: row[1]))
    del data["mode"]
    assert "modes" not in life(data | {"Vika": cells})


def test_without_a_status_the_question_offers_to_keep_the_modes():
    data = {"time": [5, 7, 8, 9, 11, 14], "mode": ["bond", "wire"] * 3}
    with pytest.raises(pinlife.InputError, match="every unit failed, in the mode named"):
        life(data)
    assert [*life(data, columns={"mode": "mode"})["modes"]] == ["bond", "wire"]


WEAR = [row for row in ROWS if row[2] != "crimp"]


@pytest.mark.parametrize("age", [5, 900, 1400])
def test_a_mode_with_one_failure_lowers_the_claim(age):
    found = life(table([*WEAR, [age, "failed", "latch"]]), time=300, reliability=0.99)
    assert found["modes"]["latch"]["failures"] == 1
    assert "sparse_mode" in codes(found)
    assert check(found)["verdict"] == "not_shown"
    if age == 5:  # one of 28 was seen to fail by then
        assert check(found)["reliability"] == approx(stats.beta.ppf(0.05, 27, 2), abs=0.03)


def test_a_given_shape_makes_one_failure_a_weibayes_bound():
    data = table([*WEAR, [900, "failed", "latch"]])
    found = life(data, time=100, reliability=0.99, fixed={"latch:beta": 2})
    hazard = stats.chi2.ppf(0.95, 4) / 2 * 100**2 / np.square(data["time (h)"]).sum()
    assert -np.log(check(found)["reliability"]) == approx(hazard, rel=0.02)
    assert check(found)["verdict"] == "met"
    assert pinlife.life(data, **found["provenance"]["settings"]).to_dict() == found


def test_failures_without_a_mode_are_a_mode():
    found = life(table([[t, s, "" if m == "crimp" else m] for t, s, m in ROWS]), time=300)
    assert found["modes"]["(not given)"]["params"]["beta"] == approx(1.404926)
    assert "mode_not_given" in codes(found)


def test_the_only_failure_and_very_many_modes_are_listed():
    one = life(table([[500, "failed", "latch"], *[[900, "running", ""]] * 9]), bounds="auto")
    assert one["modes"]["latch"]["failures"] == 1
    many = life(table([[100 + 9 * n, "failed", f"m{n}"] for n in range(20)]))
    assert sum(mode["failures"] for mode in many["modes"].values()) == 20
    assert "rare_modes" in codes(many)


def accelerated(crimp_levels):
    rng, celsius = np.random.default_rng(2), np.repeat([85.0, 105.0, 125.0], 25)
    inverse = 11604.518 * (1 / (celsius + 273.15) - 1 / 398.15)
    wear = 500 * np.exp(0.9 * inverse) * rng.weibull(4, 75)
    crimp = 1500 * np.exp(0.3 * inverse) * rng.weibull(1.5, 75)
    crimp[~np.isin(celsius, crimp_levels)] = np.inf
    mode = np.where(crimp < wear, "crimp", "wear")
    return {"time (h)": np.minimum(crimp, wear), "temperature": celsius, "mode": mode}


AT_40 = {"acceleration": "arrhenius", "use": 40, "distribution": "weibull"}


def test_each_mode_has_its_own_activation_energy():
    found = life(accelerated([85, 105, 125]), **AT_40)
    assert found["modes"]["crimp"]["params"]["activation_energy"] == approx(0.3, abs=0.15)
    assert found["modes"]["wear"]["params"]["activation_energy"] == approx(0.9, abs=0.1)
    assert len(found["mode_series"]["incidence"]) == 3


def test_a_mode_at_one_level_gets_no_credit_that_it_has_not_earned():
    data = accelerated([85])
    found = life(data, **AT_40)
    assert "too few stress levels" in found["modes"]["crimp"]["reason"]
    assert check(found)["bound"] < 5000 < found["quantile"]["bound"]
    given = life(data, **AT_40, constants={"crimp:activation_energy": 0.3})
    assert given["modes"]["crimp"]["params"]["activation_energy"] == 0.3


def test_inspections_credit_a_unit_with_the_last_time_that_it_was_seen_good():
    data = {
        "lower": [0, 0, 100, 100, 200, 200, 300, 400],
        "upper": [100, 100, 200, 200, 300, 300, 400, None],
        "mode": ["crimp", "wear", "crimp", "wear", "crimp", "wear", "wear", ""],
        "count": [2, 1, 1, 3, 1, 6, 5, 10],
    }
    seen = pinlife.Sample.intervals(
        [0, 100, 200, 100, 200, 300, 400], [100, 200, 300, *[None] * 4], [2, 1, 1, 3, 6, 5, 10]
    )
    found = life(data, distribution="lognormal")["modes"]["crimp"]
    assert found["params"] == approx(pinlife.fit(seen, "lognormal").params)


def test_a_plugin_for_one_mode_and_groups_that_lack_that_mode():
    class Fisk(pinlife.plugin.Distribution):
        log_scale = True
        logpdf, logcdf = staticmethod(stats.logistic.logpdf), staticmethod(stats.logistic.logcdf)
        logsf, ppf = staticmethod(stats.logistic.logsf), staticmethod(stats.logistic.ppf)

    data = table([*ROWS, *WEAR]) | {"lot": ["A"] * len(ROWS) + ["B"] * len(WEAR)}
    results = life(data, by="lot", distribution={"CRIMP": Fisk()})["by"]["results"]
    built_in = life(TWO_MODES, distribution="loglogistic")["modes"]["crimp"]
    assert results["A"]["modes"]["crimp"]["scale"] == approx(built_in["scale"], rel=1e-5)
    assert [*results["B"]["modes"]] == ["wear"]


def test_the_command_names_a_distribution_for_a_mode():
    words = ["life", str(TWO_MODES), "--bounds", "likelihood", "--distribution"]
    assert "Exponential, mean" in CliRunner().invoke(main, [*words, "crimp=exponential"]).output
    with pytest.raises(pinlife.InputError, match="crimp, wear"):
        life(TWO_MODES, distribution={"solder": "weibull"})


def test_units_that_were_each_inspected_once_still_give_every_mode_its_fit():
    data = {
        "lower": [0, 0, 0, 0, 100, 200, 300],
        "upper": [100, 200, 300, 200, None, None, None],
        "count": [1, 3, 5, 2, 9, 5, 5],
        "mode": ["a", "a", "a", "b", "", "", ""],
    }
    found = life(data, time=100)
    assert found["modes"]["a"]["distribution"]
    assert 0 < check(found)["reliability"] < 0.9  # one of ten had failed by then


def test_with_an_age_the_series_is_that_of_the_remaining_lives():
    found = life(TWO_MODES, distribution="weibull", age="800h", time="200h")
    modes = (6881.992, 1.404926), (1520.076, 6.463493)
    added = [(1000 / eta) ** beta - (800 / eta) ** beta for eta, beta in modes]
    assert found["mode_series"]["reliability"]["estimate"] == approx(np.exp(-sum(added)))
    assert found["modes"]["crimp"]["without"]["failing"] == approx(1 - np.exp(-added[1]), rel=1e-5)
    data = table([*WEAR, [900, "failed", "latch"]])
    found = life(data, distribution="weibull", age=50, time=50, fixed={"latch:beta": 2})
    hazard = stats.chi2.ppf(0.95, 4) / 2 * (100**2 - 50**2) / np.square(data["time (h)"]).sum()
    assert -np.log(check(found)["reliability"]) == approx(hazard, rel=0.02)
