"""Every column of a made-up parts list is used, harmless or asked about."""

from pathlib import Path

import numpy as np
import pytest

import pinlife
from pinlife._errors import AmbiguityError


def total(table, **options):
    return pinlife.rate(table, ambient=40, **options).to_dict()["total_rate"]


def clean(rng):
    rows = int(rng.integers(2, 9))
    return {
        "part": [f"C{i}" for i in range(rows)],
        "kind": ["capacitor_ceramic"] * rows,
        "reference_rate": rng.integers(1, 9, rows),
        "quantity": rng.integers(2, 40, rows),
        "voltage": rng.choice([3.3, 5, 12, 15], rows),
        "rated_voltage": rng.choice([16, 25, 50], rows),
        "ambient": rng.choice([55, 70, 85], rows),
    }


def word(rng):
    return "".join(rng.choice(list("bdgkpz")) + rng.choice(list("aou")) for _ in range(4))


@pytest.mark.parametrize("seed", range(20))
def test_a_renamed_column_is_asked_about_with_the_hint_that_restores_it(seed):
    rng = np.random.default_rng(seed)
    table = clean(rng)
    for name in ("quantity", "voltage", "rated_voltage", "ambient"):
        new = word(rng)
        renamed = {new if key == name else key: cells for key, cells in table.items()}
        with pytest.raises(AmbiguityError) as caught:
            total(renamed)
        assert {name: new} in [reading.value for reading in caught.value.readings]
        assert total(renamed, columns={name: new}) == total(table)


@pytest.mark.parametrize("seed", range(20))
def test_harmless_columns_change_nothing(seed):
    rng = np.random.default_rng(seed)
    table = clean(rng)
    rows = len(table["part"])
    harmless = {
        "Item": np.arange(1, rows + 1) * 10,
        "Serial no.": rng.integers(10_000, 99_999, rows),
        word(rng): [f"GRM{n}R71" for n in rng.integers(100, 999, rows)],
        word(rng): [f"2024-03-{day}" for day in rng.integers(13, 29, rows)],
        rng.choice(["Supplier", word(rng)]): rng.choice(["Acme", "Bolt"], rows),
        "Operator": rng.choice(["A. Roy", "B. Lee"], rows),
        "Package": rng.choice(["0603", "1206"], rows),
        "Unit price": rng.uniform(0, 1, rows).round(2),
        "Remarks": rng.choice(["", "50 V type"], rows),
    }
    assert total(harmless | table) == total(table)


def test_units_in_the_header_and_below_it():
    path = Path(__file__).parents[1] / "data" / "inputs" / "units_twice.csv"
    assert total(path) == pytest.approx(49.53, abs=0.005)


def test_a_factor_in_a_header_is_refused():
    table = {"kind": ["connector"], "reference_rate": [1], "thousands of pieces": [2]}
    with pytest.raises(pinlife.InputError, match="is a factor"):
        total(table, columns={"quantity": "thousands of pieces"})
