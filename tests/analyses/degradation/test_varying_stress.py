"""Steps in the test, a profile in service, and a limit as a share of the first reading."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import brentq

import pinlife
from pinlife import FitError, InputError
from step_cases import ENERGY, STEPS, TIMES, age, constant, drift, factor, true_life

PERCENT = Path(__file__).parents[2] / "data" / "inputs" / "percent_limit.csv"
LIMIT = {"limit": "10mOhm", "measure": "change"}
QUICK = {**LIMIT, "method": "pseudo_life", "path": "power", "distribution": "lognormal"}
KNOWN = {"constants": {"activation_energy": ENERGY}}
PROFILE = [(65, 0.8), (85, 0.2)]
T, R, C = "time (h)", "resistance (mOhm)", "temperature (C)"


def run(data, **keywords):
    return pinlife.degradation(data, **{**QUICK, **keywords})


def group_of(result):
    return result.to_dict()["step_stress"]["groups"][0]


def codes(result):
    return [one.code for one in result.warnings]


def rows_where(data, keep):
    return {
        name: [v for v, k in zip(column, keep, strict=True) if k] for name, column in data.items()
    }


def forces(header="force (N)"):
    rows = [
        (n, t, start * (1 - rate * t**0.5))
        for n, (start, rate) in enumerate([(2, 0.005), (4, 0.006), (8, 0.007), (1, 0.008)])
        for t in (0, 100, 400, 900)
    ]
    return dict(zip(["unit", T, header], map(list, zip(*rows, strict=True)), strict=True))


def test_a_share_of_the_first_reading_gives_the_reference_life():
    found = pinlife.degradation(PERCENT, limit="70%", fails="below", distribution="lognormal")
    assert found.quantile.estimate == pytest.approx(917.7337, rel=1e-7)
    assert "70 % of its first reading" in " ".join(str(found).split())


@pytest.mark.parametrize("limit", [{"limit": "70%"}, {"limit": "-30%", "measure": "change"}])
def test_each_unit_has_its_own_first_reading(limit):
    found = run(forces(), **{"measure": "reading", "fails": "below", **limit})
    lives = [one["life"] for one in found.to_dict()["pseudo_lives"]]
    assert lives == pytest.approx([(0.3 / r) ** 2 for r in (0.005, 0.006, 0.007, 0.008)], rel=1e-4)


def test_a_share_is_never_guessed():
    below = {"limit": "70%", "fails": "below", "measure": "reading"}
    with pytest.raises(InputError, match="no unit and start near 3"):
        run(forces("value"), **below)
    with pytest.raises(InputError, match="unit 0 has none at time 0"):
        run(rows_where(forces(), [False] + [True] * 15), **below)
    with pytest.raises(InputError, match="Every contact starts above 70 %"):
        run(forces(), **below | {"fails": "above"})
    with pytest.raises(InputError, match=r"read once.*mean is 2.62"):
        pinlife.degradation(forces() | {"unit": list(range(16))}, **below)
    assert "share_remaining" in codes(run(forces(), **below | {"limit": "30%"}))


def test_given_constants_give_the_life_of_the_converted_times():
    data = drift(1)
    converted = data | {T: (age(np.array(data[T]), STEPS) / factor(85)).tolist()}
    found, expected = run(data, steps=STEPS, use=85, **KNOWN), run(converted)
    assert found.quantile.bound == pytest.approx(expected.quantile.bound, rel=1e-6)


@pytest.mark.parametrize("side", ["before", "after"])
def test_the_readings_tell_the_interval_of_a_temperature_and_the_energy(side):
    found = run(drift(2, column=side, noise=1e-4), use=85)
    assert group_of(found)["stress_of"] == side
    energy = group_of(found)["constants"]["activation_energy"]
    assert energy["estimate"] == pytest.approx(ENERGY, abs=1e-3)
    assert "step_times" not in codes(found)


def test_an_interval_in_doubt_gives_the_shorter_life():
    data = drift(3, [[(105, 1000), (112, 750)]], column="before", noise=0.15, units=8)
    found = run(data, use=85, **KNOWN)
    assert (group_of(found)["stress_of"], "step_times" in codes(found)) == ("after", True)


def test_a_wobble_is_no_step_and_nor_is_a_first_reading_in_the_room():
    data = constant(4, units=4)
    noisy = np.array(data[C]) + np.resize([-1.5, 1.5, 0.4, -0.4], len(data[C]))
    expected = run(data, use=85).quantile.bound
    for column in (noisy, np.where(np.array(data[T]) == 0, 23, data[C])):
        found = run(data | {C: column.tolist()}, use=85)
        assert "step_stress" not in found.to_dict()
        assert found.quantile.bound == pytest.approx(expected, rel=1e-9)
    with pytest.raises(InputError, match="must stay at one temperature"):
        run(data | {C: [*data[C][:5], 150, *data[C][6:]]}, use=85)


def test_the_error_of_the_energy_can_cost_the_verdict():
    data, asked = drift(5, noise=0.1), {"steps": STEPS, "use": 40, "reliability": 0.9}
    fitted = run(data, **asked)
    energy = group_of(fitted)["constants"]["activation_energy"]["estimate"]
    given = run(data, **asked, constants={"activation_energy": energy})
    assert fitted.quantile.estimate == pytest.approx(given.quantile.estimate, rel=1e-9)
    assert fitted.quantile.bound < 0.9 * given.quantile.bound
    for share, verdict in ((0.99, "met"), (1.01, "not_shown")):
        found = run(data, **asked, time=share * fitted.quantile.bound)
        assert found.verdict == verdict
        assert (found.reliability.bound > 0.9) == (verdict == "met")
        assert (found.to_dict()["confidence_reached"] > 0.95) == (verdict == "met")


@pytest.mark.parametrize("method", ["joint", "wiener", "gamma"])
def test_each_method_finds_the_life_from_steps_for_a_profile(method):
    data = drift(6, noise=0.005, units=30)
    found = pinlife.degradation(data, **LIMIT, steps=STEPS, profile=PROFILE, method=method)
    assert 0.5 < found.claim.bound / true_life(PROFILE) < 1
    assert "with a profile of 80 % at 65 °C, 20 % at 85 °C" in " ".join(str(found).split())


def test_a_contact_that_jumps_does_not_bend_the_energy():
    data = drift(7)
    data[R][len(TIMES) - 2 : len(TIMES)] = [500, 900]
    energy = group_of(run(data, steps=STEPS, use=85))["constants"]["activation_energy"]
    assert energy["estimate"] == pytest.approx(ENERGY, abs=0.02)


def test_one_reading_a_step_cannot_tell_the_exponent_from_the_energy():
    with pytest.raises(FitError, match="cannot tell activation_energy from the exponent"):
        run(drift(8, times=[0, 1000, 1500]), steps=STEPS, use=85)


def test_a_mechanism_that_starts_in_the_last_step_gives_no_life():
    data = drift(1, [[*STEPS[:2], (155, 250)]])
    with pytest.raises(FitError, match="harshest step ages the contacts faster"):
        run(data, steps=STEPS, use=40)


def test_a_stress_that_never_steps_needs_its_constant():
    data = drift(1, units=4) | {"humidity (%)": [85] * 4 * len(TIMES)}
    with pytest.raises(InputError, match="No step changes the stress that would show exponent"):
        run(data, steps=STEPS, use={"temperature": 40, "humidity": 60}, acceleration="peck")


def test_a_destructive_test_takes_steps_only_with_its_constants():
    data = rows_where(drift(9, units=48), np.eye(12, dtype=bool)[np.arange(48) % 12].ravel())
    asked = {"limit": "15mOhm", "steps": STEPS, "use": 85}
    with pytest.raises(InputError, match="read once cannot show"):
        pinlife.degradation(data, **asked)
    assert pinlife.degradation(data, **asked, **KNOWN).claim.estimate > 0.5 * true_life([(85, 1)])


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"steps": STEPS[:2]}, "steps end at 1500"),
        ({"steps": [(105, 1000), (135, 500), (145, 250)]}, "not what"),
        ({"steps": ["105"]}, "cannot be used"),
        ({"steps": [(105, "1750 cycles")]}, "Give it in the file's h"),
        ({"profile": PROFILE}, "not both"),
        ({"use": None}, "needs the temperature in service"),
    ],
)
def test_steps_that_cannot_be_right_are_refused(keywords, message):
    with pytest.raises(InputError, match=message):
        run(drift(1, units=4, column="before"), **{"use": 85, **keywords})


def carried(steps, constant=20.0):
    """Larson and Miller's parameter after these steps."""
    parameter = -math.inf
    for celsius, hours in steps:
        kelvin = celsius + 273.15
        parameter = kelvin * (constant + math.log10(10 ** (parameter / kelvin - constant) + hours))
    return parameter


def test_larson_miller_carries_the_time_and_its_constant_is_found():
    def hours_at_85(time):
        starts = (0, 1000, 1500)
        so_far = [
            (c, min(time - s, h)) for (c, h), s in zip(STEPS, starts, strict=True) if time > s
        ]
        return 10 ** (carried(so_far) / 358.15 - 20)

    rates = np.linspace(0.002, 0.004, 6)
    rows = [(n, t, 5 + r * hours_at_85(t) ** 0.5) for n, r in enumerate(rates) for t in TIMES]
    data = dict(zip(["unit", T, R], zip(*rows, strict=True), strict=True))
    for constants in (None, {"constant": 20}):
        found = run(data, steps=STEPS, use=85, acceleration="larson_miller", constants=constants)
        assert group_of(found)["constants"]["constant"]["estimate"] == pytest.approx(20, rel=1e-4)
        lives = [one["life"] for one in found.to_dict()["pseudo_lives"]]
        assert lives == pytest.approx((10 / rates) ** 2, rel=2e-3)


@pytest.mark.parametrize(
    "keywords",
    [{}, KNOWN, {"acceleration": "eyring"}, {"method": "wiener", "distribution": None}],
)
def test_the_damages_of_a_profile_add_up(keywords):
    data = constant(10, units=4)
    each = [run(data, use=at, **keywords).quantile for at, _ in PROFILE]
    found = run(data, profile=PROFILE, **keywords).quantile
    damage = sum(share / one.estimate for one, (_, share) in zip(each, PROFILE, strict=True))
    # A process has two fits of the energy, and the harsher equivalent stress serves both.
    assert (0.98 if "method" in keywords else 1 - 1e-5) < found.estimate * damage < 1 + 1e-5
    assert each[1].bound < found.bound < each[0].bound


def test_a_larson_miller_profile_takes_the_harshest_order():
    data, model = constant(11, units=4), {"acceleration": "larson_miller"}
    cool, hot = (run(data, use=at, **model).quantile.estimate for at in (65, 125))
    # Two lives fix the line of this quantile: T * (constant + log10 life) is the same for both.
    const = (338.15 * math.log10(cool) - 398.15 * math.log10(hot)) / 60
    end, profile = 398.15 * (const + math.log10(hot)), [(65, 0.98), (125, 0.02)]
    lives = [
        brentq(lambda t, o=order: carried([(c, s * t) for c, s in o], const) - end, hot, cool)
        for order in (profile, profile[::-1])
    ]
    assert max(lives) > 1.03 * min(lives)
    found = run(data, profile=profile, **model).quantile.estimate
    assert found == pytest.approx(min(lives), rel=1e-4)


def test_a_profile_beyond_the_test_is_not_passed_over():
    with pytest.raises(InputError, match="tested at 105 °C only"):
        run(constant(12, [105], units=5), profile=[(105, 0.9), (125, 0.1)])
    peak = run(constant(12, units=4), profile=[(40, 0.999), (160, 0.001)])
    assert "use_above_test" in codes(peak)


def test_groups_and_the_recorded_settings():
    data = drift(13, [STEPS, STEPS], units=6)
    data["supplier"] = [name[0] for name in data["unit"]]
    asked = {"steps": ["105=1000h", "125=500h", "145=250h"], "profile": {65: "80%", 85: "20%"}}
    found = run(data, **asked, by="supplier").to_dict()
    assert "own estimate of the acceleration" in found["by"]["comparison"]["reason"]
    again = pinlife.degradation(data, **json.loads(json.dumps(found["provenance"]["settings"])))
    assert again.claim.bound == found["claim"]["bound"]
    compared = run(data, **asked, by="supplier", **KNOWN).to_dict()["by"]["comparison"]
    assert compared["ratios"]["2"]["lower"] < 1 < compared["ratios"]["2"]["upper"]


def test_a_rule_of_ageing_that_life_refuses_is_refused_here_too():
    cells = [(celsius, amperes) for celsius in (105, 125) for amperes in (1, 2)] * 3
    rows = [
        (n, c, a, t, 5 + (9 + n) * a * t / 1e4) for n, (c, a) in enumerate(cells) for t in TIMES
    ]
    data = dict(zip(["unit", C, "current (A)", T, R], zip(*rows, strict=True), strict=True))
    models = {"temperature": "larson_miller", "current": "inverse_power"}
    with pytest.raises(InputError, match="no rule for ageing"):
        run(data, profile=PROFILE, use={"current": 1}, acceleration=models)
