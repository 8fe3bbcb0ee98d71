"""Several stresses, each with its own acceleration model."""

import pickle
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import pinlife

FILE = Path(__file__).parents[2] / "data" / "inputs" / "heat_and_current.csv"
HOURS, CELSIUS, AMPS = np.loadtxt(FILE, delimiter=",", skiprows=1).T
MODELS = {"temperature": "arrhenius", "current": "inverse_power"}
USE = {"temperature": 60, "current": 1}
EXPECTED = {"activation_energy": 0.5271276, "exponent": 1.483464, "beta": 2.327180}


def life(data, **keywords):
    usual = {"acceleration": MODELS, "use": USE, "distribution": "weibull", "bounds": "wald"}
    return pinlife.life(data, **usual | keywords).to_dict()


def test_heat_and_current_from_a_file_a_study_and_a_fit(tmp_path):
    found = life(FILE)
    assert {name: found["model"]["params"][name] for name in EXPECTED} == approx(EXPECTED)
    assert found["quantile"]["estimate"] == approx(6519.512)
    record = found["provenance"]
    assert {"arrhenius", "inverse_power"} <= {one["name"] for one in record["plugins"]}
    assert pinlife.life(FILE, **record["settings"]).to_dict() == found
    stress = {"temperature": CELSIUS, "current": AMPS}
    fit = pickle.loads(
        pickle.dumps(pinlife.fit(HOURS, "weibull", acceleration=MODELS, stress=stress))
    )
    assert fit.at(USE).quantile(0.1) == approx(6519.512)
    (tmp_path / "lives.csv").write_bytes(FILE.read_bytes())
    (tmp_path / "study.toml").write_text(
        'format = "pinlife.study/1"\n[[analysis]]\nkind = "life"\ndata = "lives.csv"\n'
        'acceleration = { temperature = "arrhenius", current = "inverse_power" }\n'
        'use = { temperature = 60, current = 1 }\nbounds = "wald"\n'
        'constants = { "current.exponent" = 1.483464 }\n'
    )
    assert "6520 h" in str(pinlife.run(tmp_path / "study.toml"))


def test_two_stresses_with_one_model_have_constants_of_their_own():
    shake = np.exp(-1e3 / (CELSIUS + 273.15))  # a power of this is Arrhenius
    data = {"time (h)": HOURS, "Vibration (grms)": shake, "current (mA)": 1000 * AMPS}
    options = {
        "acceleration": dict.fromkeys(["Vibration (grms)", "current"], "inverse_power"),
        "use": {"vibration": np.exp(-1e3 / 333.15), "current": "1000mA"},
    }
    found = life(data, **options, constants={"current.exponent": 1.483464})
    assert found["quantile"]["estimate"] == approx(6519.512, rel=1e-5)
    assert found["model"]["params"]["vibration.exponent"] == approx(0.5271276 * 11.604518)
    with pytest.raises(pinlife.InputError, match=r"vibration\.exponent, current\.exponent"):
        life(data, **options, constants={"exponent": 2})


def test_a_plugin_serves_any_column_and_a_temperature_may_have_another_name():
    class Power(pinlife.plugin.Acceleration):
        stresses, coefficients, options, base = ("load",), ("n",), ("base",), np.e

        def features(self, stress):
            return [-np.log(stress["load"]) / np.log(self.base)]

    data = {"time (h)": HOURS, "housing temperature (K)": CELSIUS + 273.15, "pull": AMPS}
    found = life(
        data,
        acceleration={"housing temperature": "arrhenius", "pull": Power()},
        use={"housing temperature": "333.15K", "pull": 1},
        constants={"pull.base": 10},
    )
    assert found["quantile"]["estimate"] == approx(6519.512)
    assert found["model"]["params"]["n"] == approx(1.483464 * np.log(10))


@pytest.mark.parametrize(
    ("models", "message"),
    [
        ({"current": "arrhenius"}, "model of temperature"),
        ({"temperature": "inverse_power"}, "no meaning"),
        ({"temperature": "coffin_manson"}, "temperature_range"),
        ({"temperature": "arrhenius", "humidity": "peck"}, "one model for each"),
        ({"current": "peck"}, "not of current"),
        ({}, "names no stress"),
    ],
)
def test_a_model_that_does_not_suit_its_stress_is_refused(models, message):
    with pytest.raises(pinlife.InputError, match=message):
        life(FILE, acceleration=models)


@pytest.mark.parametrize("amps", [(CELSIUS - 65) / 20, 145 - CELSIUS, 2 ** (CELSIUS / 10)])
def test_stresses_that_moved_together_are_refused_until_one_constant_is_given(amps):
    data = {"time (h)": HOURS, "temperature": CELSIUS, "current": amps}
    with pytest.raises(pinlife.FitError, match="temperature and the current moved together"):
        life(data)
    assert life(data, constants={"exponent": 1})["model"]["params"]["exponent"] == 1


def drift():
    levels = [(85, 1), (85, 3), (125, 1), (125, 3)]
    rows = [
        (f"{c}-{a}-{n}", c, a, t, 10 + t * spread * a**1.5 * np.exp(9 - 5802.259 / (c + 273.15)))
        for c, a in levels
        for n, spread in enumerate([0.8, 0.95, 1.05, 1.25])
        for t in (0, 250, 500, 1000)
    ]
    headers = ["unit", "temperature", "current", "time (h)", "value (mOhm)"]
    return dict(zip(headers, zip(*rows, strict=True), strict=True))


def test_degradation_takes_the_same_models():
    options = {"limit": "20mOhm", "path": "linear", "bounds": "wald", "method": "pseudo_life"}
    result = pinlife.degradation(drift(), acceleration=MODELS, use=USE, **options)
    assert result.model.params["activation_energy"] == approx(0.5, rel=1e-5)
    assert result.model.params["exponent"] == approx(1.5, rel=1e-5)
    with pytest.raises(pinlife.InputError, match="A second stress goes by its header"):
        pinlife.degradation(drift(), use=60, **options)
    measured = drift() | {"current": np.repeat(np.linspace(1.1, 3.3, 16), 4)}
    with pytest.raises(pinlife.InputError, match="'current' has several levels"):
        pinlife.degradation(measured, use=60, **options)
    assert pinlife.degradation(drift(), use=60, ignore=["current"], **options).quantile.bound > 0


def test_a_stress_without_a_model_stops_the_analysis_until_it_is_ignored():
    options = {"acceleration": "arrhenius", "use": 60}
    with pytest.raises(pinlife.InputError, match="which arrhenius does not use"):
        life(FILE, **options)
    assert "exponent" not in life(FILE, **options, ignore=["current"])["model"]["params"]
