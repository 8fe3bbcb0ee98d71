"""`life` and `degradation` treat the file's unit of time alike."""

import numpy as np
import pytest

import pinlife

LIVES = np.array([620.0, 800, 950, 1100, 1400, 1900])
TIMES = np.arange(5) * 100.0
HOURS_IN = {"hours": 1, "days": 24, "years": 8760}
LARSON_MILLER = {"acceleration": "larson_miller", "constants": {"constant": 20}, "use": 65}


def life(header, per=1, **keywords):
    data = {header: LIVES / per, "temperature": np.full(len(LIVES), 105)}
    return pinlife.life(data, distribution="lognormal", **keywords).to_dict()


def degradation(header, per=1, **keywords):
    """Straight paths that reach the limit at LIVES."""
    unit, time = (axis.ravel() for axis in np.meshgrid(np.arange(len(LIVES)), TIMES))
    data = {"unit": unit, header: time / per, "value": 1 + 10 * time / LIVES[unit]}
    return of_drift(data | {"temperature": np.full(len(unit), 105)}, **keywords)


def of_drift(data, **keywords):
    keywords |= {"limit": 11, "path": "linear", "distribution": "lognormal"}
    return pinlife.degradation(data, **keywords).to_dict()


def said(found, code):
    return " ".join(each["message"] for each in found["warnings"] if each["code"] == code)


both = pytest.mark.parametrize("analysis", [life, degradation])


@both
@pytest.mark.parametrize("unit", HOURS_IN)
def test_larson_miller_is_applied_to_hours(analysis, unit):
    found = analysis(f"time ({unit})", HOURS_IN[unit], reliability=0.5, **LARSON_MILLER)
    parameter = 378.15 * (20 + np.log10(LIVES).mean())
    assert found["quantile"]["estimate"] == pytest.approx(10 ** (parameter / 338.15 - 20))
    assert not said(found, "time_unit")


@both
@pytest.mark.parametrize("unit", ["cycles", "km", "shifts"])
def test_larson_miller_refuses_other_measures_of_life(analysis, unit):
    with pytest.raises(pinlife.InputError, match=f"times are in .?{unit}.*are for hours"):
        analysis(f"time ({unit})", **LARSON_MILLER)


@both
def test_larson_miller_says_that_it_takes_bare_times_as_hours(analysis):
    assert "takes them as hours" in said(analysis("time", **LARSON_MILLER), "time_unit")


@both
def test_a_bare_time_is_in_the_unit_of_the_file(analysis):
    found = analysis("time (days)", 24, time=30)
    assert found["reliability"]["at"] == 720
    assert "30 d" in said(found, "time_unit")
    assert not said(analysis("time (h)", time=30), "time_unit")


@pytest.mark.parametrize(("last", "hours"), [("10 d", 720), ("240 h", 30)])
def test_a_bare_time_follows_the_headers_unless_they_mix_units(last, hours):
    headers = {"0": 0, "2 d": 48, "5 d": 120, last: 240}
    data = {"unit": range(len(LIVES))} | {h: 1 + 10 * t / LIVES for h, t in headers.items()}
    found = of_drift(data, time=30)
    assert found["reliability"]["at"] == hours
    assert said(found, "time_unit")


def test_the_warning_of_extrapolation_names_the_unit():
    message = said(life("cycles", time=5000), "extrapolation")
    assert "at 5000 cycles lies beyond the longest time observed, 1900 cycles" in message


@pytest.mark.parametrize("analysis", [pinlife.life, of_drift])
def test_text_for_a_time_is_not_told_to_become_an_open_circuit(analysis):
    with pytest.raises(pinlife.InputError, match="'soon' is not a number") as raised:
        analysis({"unit": list("aab"), "time": ["1", "soon", "3"], "value": [1, 2, 3]})
    assert "OPEN" not in str(raised.value)
    assert "n/a" not in str(raised.value)
