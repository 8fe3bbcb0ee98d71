import math

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

import pinlife
from pinlife import InputError
from pinlife.plugin import Distribution

BOND = {"use": 50, "highest": 120, "units": 300, "duration": 183, "distribution": "weibull"}
BOND |= {"parameters": {"scale": 0.6}}
BOND |= {"constants": {"activation_energy": 0.7265, "intercept": -16.733}}
SIZE = {"highest": 150, "units": 60, "duration": "2000h"}
OVEN = SIZE | {"use": 65, "parameters": {"beta": 2, "eta": "500h"}, "at": 150}
OVEN |= {"constants": {"activation_energy": 0.7}}


def plan(*data, **keywords):
    return pinlife.plan.accelerated(*data, **keywords).to_dict()


def other(planned, name):
    return next(one for one in planned["other_plans"] if one["name"] == name)


def levels_of(planned):
    return [(level["stress"]["temperature"], level["units"]) for level in planned["levels"]]


def inverse_kt(celsius):
    return 1 / (8.617333262e-5 * (celsius + 273.15))


def bond_information(celsius):
    """Of one unit, by quadrature of the smallest extreme value law's scores."""
    end = (math.log(183) + 16.733 - 0.7265 * inverse_kt(celsius)) / 0.6
    x = inverse_kt(celsius) - inverse_kt(50)

    def products(of_location, of_scale):
        score = np.array([of_location, of_location * x, of_scale])
        return np.outer(score, score)

    def failing(z):
        return products(math.expm1(z), z * math.expm1(z) - 1) * math.exp(z - math.exp(z))

    running = products(math.exp(end), end * math.exp(end)) * math.exp(-math.exp(end))
    return integrate.quad_vec(failing, -40, end)[0] + running


def bond_error(information):
    gradient = np.array([1, 0, math.log(-math.log(0.9))])
    return 0.6 * np.sqrt(np.linalg.inv(information) @ gradient @ gradient)


def test_the_plans_are_those_of_an_exhaustive_search():
    planned = plan(**BOND)
    unit = {celsius: bond_information(celsius) for celsius in range(80, 121)}
    for one in (planned, other(planned, "no_check"), other(planned, "equal_numbers")):
        own = bond_error(sum(units * unit[celsius] for celsius, units in levels_of(one)))
        assert one["precision"]["standard_error"] == approx(own, rel=1e-4)
    n = np.arange(5, 235)[:, None, None]
    two, three = [], []
    for low in range(80, 110):
        middle = round(2 / (1 / (low + 273.15) + 1 / 393.15) - 273.15)
        two.append(bond_error(n * unit[low] + (300 - n) * unit[120]).min())
        three.append(bond_error(n * unit[low] + 60 * unit[middle] + (240 - n) * unit[120]).min())
    assert other(planned, "no_check")["precision"]["standard_error"] == approx(min(two), rel=2e-4)
    assert planned["precision"]["standard_error"] == approx(min(three), rel=1e-3)
    assert levels_of(planned)[1:] == [(105, 60), (120, approx(81, abs=3))]
    assert planned["levels"][-1]["share_failing"] == approx(0.9, abs=0.002)


def test_without_censoring_the_optimum_is_the_closed_form():
    """Where units fail in service too, the median is best estimated right there."""
    lognormal = OVEN | {"parameters": {"sigma": 0.5, "mu": 0}, "reliability": 0.5, "units": 1000}
    best = other(plan(**lognormal | {"duration": 1e9}), "no_check")
    assert levels_of(best)[0] == (65, 999)
    assert best["precision"]["standard_error"] == approx(0.5 / math.sqrt(999), rel=1e-3)


def test_a_plugins_shape_is_estimated_too():
    gamma = {"distribution": Distribution.from_scipy(stats.gamma), "units": 40_000}
    planned = plan(**OVEN | gamma | {"parameters": {"a": 3, "scale": 200}})
    celsius = np.repeat(*np.array(levels_of(planned), int).T)

    def lives(intercept, energy, a):
        return stats.gamma(a, scale=np.exp(intercept + energy * (inverse_kt(celsius) - 30)))

    def quantile(intercept, energy, a):
        return math.log(stats.gamma.ppf(0.1, a)) + intercept + energy * (inverse_kt(65) - 30)

    def loglik(*values):
        return np.where(times < 2000, lives(*values).logpdf(times), lives(*values).logsf(2000))

    truth = np.array([math.log(200) - 0.7 * (inverse_kt(150) - 30), 0.7, 3])
    times = lives(*truth).rvs(random_state=1)
    scores, gradient = (
        np.array([f(*truth + step) - f(*truth - step) for step in 1e-5 * np.eye(3)]) / 2e-5
        for f in (loglik, quantile)
    )
    error = math.sqrt(gradient @ np.linalg.solve(scores @ scores.T, gradient))
    assert planned["precision"]["standard_error"] == approx(error, rel=0.02)


@pytest.mark.parametrize(
    "changed",
    [
        {"units": 18},
        {"acceleration": "larson_miller", "constants": None},
        {"acceleration": "iec61709", "constants": {"kind": "ic_cmos"}},
        {"acceleration": {"temperature": "arrhenius", "current": "inverse_power"}, "at": None}
        | {"constants": {"activation_energy": 0.7, "exponent": 2}}
        | {"use": {"temperature": 40, "current": 2}, "highest": {"temperature": 110, "current": 6}}
        | {"parameters": {"beta": 2, "eta": 2e5}},
        {"acceleration": "coffin_manson", "constants": {"exponent": 4}},
        {"acceleration": "peck", "constants": {"activation_energy": 0.7, "exponent": 2.7}}
        | {"use": {"temperature": 40, "humidity": 50}, "at": None}
        | {"highest": {"temperature": 110, "humidity": 90}, "parameters": {"beta": 2, "eta": 2e5}},
    ],
)
def test_every_level_has_units_and_failures_and_life_takes_the_test(changed):
    planned = plan(**OVEN | changed)
    levels, rng = planned["levels"], np.random.default_rng(0)
    assert len({str(level["stress"]) for level in levels}) == len(planned["use"]) + 2
    assert sum(level["units"] for level in levels) == planned["units"]
    assert all(level["units"] >= 5 and level["failures"] >= 3 for level in levels)
    assert levels[-1]["stress"] == planned["highest"]
    assert other(planned, "no_check")["precision"]["factor"] <= planned["precision"]["factor"]
    units = [level["units"] for level in levels]
    hazard = np.repeat([-math.log(max(1 - v["share_failing"], 1e-15)) for v in levels], units)
    lives = 2000 * np.sqrt(rng.exponential(size=hazard.size) / hazard)
    data = {name: np.repeat([v["stress"][name] for v in levels], units) for name in planned["use"]}
    data |= {"time (h)": np.minimum(lives, 2000), "failed": lives < 2000}
    assert pinlife.life(data, **planned["judge"]["options"], bounds="wald").quantile.bound > 0


@pytest.mark.parametrize("constants", [None, {"activation_energy": 0.6}])
def test_a_stored_result_gives_the_planning_values(constants, tmp_path):
    rng, celsius = np.random.default_rng(2), np.repeat([110, 130, 150], 10)
    lives = rng.weibull(2, 30) * np.exp(0.7 * inverse_kt(celsius) - 13)
    data = {"time (h)": lives, "status": ["failed"] * 30, "temperature": celsius}
    fitted = pinlife.life(
        data, acceleration="arrhenius", use=65, constants=constants, bounds="wald"
    )
    (tmp_path / "old.json").write_text(fitted.to_json())
    (tmp_path / "a.toml").write_text(
        'format = "pinlife.study/1"\n[[analysis]]\nkind = "plan accelerated"\n'
        'data = "old.json"\nhighest = 150\nunits = 60\nduration = "2000h"'
    )
    planned = pinlife.run(tmp_path / "a.toml").to_dict()["analyses"][0]["result"]
    assert planned["assumed"]["life"] == approx(fitted.quantile.estimate)
    assert planned["levels"] == plan(fitted, **SIZE)["levels"]


def test_a_pilot_at_one_stress():
    fitted = pinlife.life({"time (h)": [210, 340, 450, 520, 700], "status": ["failed"] * 5})
    guesses = SIZE | {"use": 65, "constants": {"activation_energy": 0.7}}
    factor = math.exp(0.7 * (inverse_kt(65) - inverse_kt(150)))
    life = plan(fitted, **guesses, at=150)["assumed"]["life"]
    assert life == approx(fitted.quantile.estimate * factor)
    with pytest.raises(InputError, match="does not say which"):
        plan(fitted, **guesses)


def test_each_remedy_for_too_few_failures_works():
    short = OVEN | {"units": 20, "duration": 200}
    planned = plan(**short)
    assert (planned["levels"], planned["judge"]) == ([], None)
    assert "It takes 103 units, or a test of 540 h" in planned["obstacle"]
    assert plan(**short | {"units": 103})["levels"]
    assert plan(**short | {"duration": 540})["levels"]
    assert not plan(**short | {"units": 102})["levels"]


def test_a_life_that_is_unlikely_to_be_shown():
    assert "No test can be expected" in plan(**OVEN, life="3y")["obstacle"]
    units = int(plan(**OVEN, life="1.5y")["obstacle"].split("about ")[1].split()[0])
    larger = plan(**OVEN | {"units": units}, life="1.5y")
    assert larger["obstacle"] is None
    assert 0.9 <= larger["precision"]["chance"] < 0.92


@pytest.mark.parametrize(
    ("changed", "words"),
    [
        ({"highest": 60}, "does not fall"),
        ({"constants": None}, "guess at the arrhenius"),
        ({"parameters": {"beta": 2}}, "guess at the life"),
        ({"parameters": None}, "Give a stored result"),
        ({"distribution": "normal"}, "no distribution of log life"),
        ({"duration": "500cycles"}, "counts in cycles"),
    ],
)
def test_bad_options(changed, words):
    with pytest.raises(InputError, match=words):
        plan(**OVEN | changed)
