import numpy as np
import pytest

from pinlife._errors import InputError
from pinlife._units import (
    Quantity,
    convert,
    parse_celsius,
    parse_hours,
    parse_probability,
    parse_quantity,
)


@pytest.mark.parametrize(
    ("given", "value", "unit"),
    [
        ("20mOhm", 20, "mΩ"),
        ("20 m\u2126", 20, "mΩ"),
        ("20 milliohms", 20, "mΩ"),
        ("20MOhm", 20, "MΩ"),
        ("5 uohm", 5, "µΩ"),
        ("5 \u03bcΩ", 5, "µΩ"),
        ("2e-2 Ohm", 0.02, "Ω"),
        ("4.5N", 4.5, "N"),
        ("−5%", -5, "%"),
        (np.float64(20), 20, None),
    ],
)
def test_quantities(given, value, unit):
    assert parse_quantity(given, "--limit") == Quantity(value, unit)


@pytest.mark.parametrize("given", ["", "abc", "20 bananas", "1,5", "1e999", np.nan, True, None])
def test_a_bad_quantity_names_its_option(given):
    with pytest.raises(InputError, match="`limit`"):
        parse_quantity(given, "--limit")


def test_probabilities():
    assert parse_probability("99.9%", "p") == parse_probability(0.999, "p") == 0.999
    with pytest.raises(InputError, match=r"95% or 0\.95"):
        parse_probability(95, "p")
    for given in (0, 1, "100%", "0%", -0.1, 100, "0.5 h"):
        with pytest.raises(InputError):
            parse_probability(given, "p")


def test_times_and_temperatures():
    assert [parse_hours(t) for t in ("10y", "2 days", "90min", 5)] == [87600, 48, 1.5, 5]
    assert [parse_celsius(t) for t in ("313.15K", "104F", "40 ℃", 40)] == pytest.approx([40] * 4)
    for parse, given in ((parse_hours, "0h"), (parse_hours, "5N"), (parse_celsius, -274)):
        with pytest.raises(InputError):
            parse(given)


def test_conversion():
    assert convert(1.0, "MΩ", "mΩ") == 1e9
    assert convert(1.0, "kgf", "N") == pytest.approx(9.80665)
    assert convert(9.0, "°F", "K", difference=True) == 5
    with pytest.raises(InputError, match="force"):
        convert(1.0, "N", "mΩ")
