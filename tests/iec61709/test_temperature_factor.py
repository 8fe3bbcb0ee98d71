import csv
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from pinlife import InputError
from pinlife.iec61709 import temperature_factor

PRINTED = Path(__file__).parents[1] / "data" / "iec61709_printed.csv"


def test_the_standards_printed_factors():
    with PRINTED.open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["factor"] == "T"]
    found = [temperature_factor(float(row["at"]), row["kind"]) for row in rows]
    assert len(rows) == 114
    assert found == approx([float(row["printed"]) for row in rows], rel=0.05)


@pytest.mark.parametrize(
    ("kind", "printed"), [("relay_plastic", [1.8, 2.8, 4]), ("relay_metal", [1, 1.3, 2])]
)
def test_relays(kind, printed):
    assert temperature_factor([70, 100, 125], kind) == approx(printed, rel=0.05)
    assert temperature_factor([-20, 25, 40], kind) == approx(1)


def test_own_constants_use_the_rounded_ones_of_the_standard():
    expected = np.exp(0.4 * (1 / 328 - 1 / 373) / 8.616e-5)
    assert temperature_factor(100, Ea1=0.4, reference=55) == approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"kind": "resister"}, "Did you mean resistor"),
        ({"kind": "relay"}, "relay_plastic or relay_metal"),
        ({"kind": "relay_general"}, "by its construction"),
        ({"kind": "connector"}, "no temperature factor"),
        ({"kind": "resistor", "A": 1}, "not both"),
        ({"A": 1.5, "Ea1": 0.3}, "from 0 to 1"),
        ({"A": 0.5, "Ea1": 0.3}, "Give its energy"),
        ({"Ea1": 0.3, "Ea2": 0.7}, "needs A"),
        ({"Ea1": "high"}, "Give a number"),
        ({"Ea1": 0.3, "reference": -300}, "absolute zero"),
    ],
)
def test_refusals(keywords, message):
    with pytest.raises(InputError, match=message):
        temperature_factor(85, **keywords)
