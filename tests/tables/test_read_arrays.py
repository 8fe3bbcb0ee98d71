"""Long arrays are not written out as text, and must be read as lists of their values are."""

import numpy as np
import pandas as pd
import pytest

from pinlife import InputError
from pinlife.tables.options import ReadOptions
from pinlife.tables.readers.drift import read_drift
from pinlife.tables.readers.lives import read_lives
from pinlife.tables.readers.readings import read_readings

ROWS = np.arange(12_000)


def both_ways(read, columns):
    lists = {name: values.tolist() for name, values in columns.items()}
    return read(columns, ReadOptions()), read(lists, ReadOptions())


@pytest.mark.parametrize(
    "values",
    [
        np.resize([0.1, -0.0, 3, 1e22, 1e-7, np.nan, np.inf, -np.inf, 9.9e37, 9.91e37], len(ROWS)),
        np.resize(np.array([0.1, 2, np.nan, 9.91e37], np.float32), len(ROWS)),
        (ROWS / 7).astype(">f8")[::-1],
        ROWS + 2**62,
        np.ma.array(ROWS / 7, mask=ROWS % 5 == 1),
        pd.Series(ROWS / 7).where(ROWS % 5 > 0),
        pd.Series(ROWS, dtype="Int64").where(ROWS % 5 > 0),
    ],
)
def test_readings(values):
    names = {"connector": ROWS // 10, "pin": np.resize(list("abcdefghij"), len(ROWS))}
    for columns in ({"R (mOhm)": values}, names | {"R (mOhm)": values}):
        fast, plain = both_ways(read_readings, columns)
        for field in ("lower", "upper", "open", "rows", "notes", "unit"):
            np.testing.assert_array_equal(getattr(fast, field), getattr(plain, field))
        assert fast.connector.names == plain.connector.names


def test_lives_and_an_empty_row():
    gap = np.where(ROWS == 7, np.nan, 1)
    fast, plain = both_ways(read_lives, {"days": gap * (ROWS + 0.1), "status": gap * (ROWS % 2)})
    assert fast.table.grid.arrays
    assert fast.table.notes == plain.table.notes
    np.testing.assert_array_equal([fast.lower, fast.upper], [plain.lower, plain.upper])


def test_a_refusal_names_the_row_and_the_cell():
    counts = np.where(ROWS == 11_000, 2.5, 1)
    with pytest.raises(InputError, match=r"row 11001, column 'count'.*'2\.5'"):
        read_lives({"time": ROWS + 1, "count": counts}, ReadOptions())


def test_the_checksum_covers_the_numbers_and_the_callers_array_is_untouched():
    values = np.where(ROWS == 5, 9.9e37, 1)
    sums = {
        read_drift({"unit": ROWS // 4, "time": ROWS % 4, "value": v}, ReadOptions(), []).sha256
        for v in (values, values + 1)
    }
    assert (len(sums), values[5]) == (2, 9.9e37)
