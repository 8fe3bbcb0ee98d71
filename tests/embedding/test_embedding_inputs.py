"""Arrays of every usual kind are accepted, left as they were, and not kept."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from embedding_cases import CELSIUS, HOURS, LIFE_TABLE, LIVES, RUNNING, drift, numbers

import pinlife


def read_only(array):
    array = array.copy()
    array.flags.writeable = False
    return array


COLUMNS = {
    "read-only": read_only,
    "strided": lambda array: np.repeat(array, 3)[::3],
    "backwards": lambda array: array[::-1].copy()[::-1],
    "int64": lambda array: array.astype(np.int64),
    "uint16": lambda array: array.astype(np.uint16),
    "float32": lambda array: array.astype(np.float32),
    "big-endian": lambda array: array.astype(">f8"),
    "pandas": lambda array: pd.Series(array, index=np.arange(len(array))[::-1]),
    "nullable": lambda array: pd.Series(array).convert_dtypes(),
    "polars": pl.Series,
}
MATRICES = {
    "read-only": read_only,
    "by columns": np.asfortranarray,
    "strided": lambda matrix: np.repeat(matrix, 2, axis=1)[:, ::2],
    "int32": lambda matrix: matrix.astype(np.int32),
    "float32": lambda matrix: matrix.astype(np.float32),
    "pandas": pd.DataFrame,
    "polars": lambda matrix: pl.DataFrame(matrix, orient="row"),
}
COUNTS = 1 + np.arange(24) % 2


def stress_fit(hours, running, counts, celsius):
    return pinlife.fit(
        hours, "weibull", censored=running, counts=counts, acceleration="arrhenius", stress=celsius
    ).at(40)


def answer(fit, method="likelihood"):
    return numbers(fit.quantile_bounds(0.1, 0.8, method=method))


def without_hash(result):
    document = result.to_dict()
    del document["provenance"]["input_sha256"]
    return document


@pytest.mark.parametrize("kind", COLUMNS)
def test_columns_in_a_fit(kind):
    plain = (HOURS, RUNNING, COUNTS, CELSIUS)
    given = [COLUMNS[kind](array) for array in plain]
    fit, expected = stress_fit(*given), stress_fit(*plain)
    assert answer(fit) == answer(expected)
    assert fit.sf(given[0]).tolist() == expected.sf(HOURS).tolist()
    assert [list(column) for column in given] == [list(column) for column in plain]


@pytest.mark.parametrize("kind", COLUMNS)
def test_a_column_in_an_analysis(kind):
    found, expected = (pinlife.assess(data, limit=9000) for data in (COLUMNS[kind](LIVES), LIVES))
    assert without_hash(found) == without_hash(expected)


@pytest.mark.parametrize("kind", MATRICES)
def test_matrices(kind):
    plain = (HOURS.reshape(8, 3).T.copy(), RUNNING.reshape(8, 3).T.copy())
    given = [MATRICES[kind](matrix) for matrix in plain]
    found, expected = (pinlife.fit_many(v, "weibull", censored=c) for v, c in (given, plain))
    assert answer(found) == answer(expected)
    assert all(np.array_equal(a, b) for a, b in zip(given, plain, strict=True))


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
@pytest.mark.parametrize(
    ("analysis", "table", "options"),
    [
        ("assess", {"connector": np.arange(24) // 2, "position": COUNTS, "value": LIVES}, {}),
        ("life", LIFE_TABLE, {"acceleration": "arrhenius", "use": 40, "distribution": "weibull"}),
        ("degradation", drift(), {"limit": 30, "use": 40, "distribution": "weibull"}),
    ],
)
def test_frames(frame, analysis, table, options):
    given = frame({name: column.copy() for name, column in table.items()})
    found, expected = (
        getattr(pinlife, analysis)(data, bounds="likelihood", **options) for data in (given, table)
    )
    assert without_hash(found) == without_hash(expected)
    assert given.equals(frame(table))


@pytest.mark.parametrize(
    ("make", "arrays", "method"),
    [
        (stress_fit, (HOURS, RUNNING, 1.0 * COUNTS, 1.0 * CELSIUS), "calibrated"),
        (lambda values: pinlife.fit(values, "loglogistic"), (LIVES,), "exact"),
        (
            lambda *ends: pinlife.fit(pinlife.Sample.intervals(*ends), "weibull"),
            (LIVES, 2 * LIVES),
            "likelihood",
        ),
        (lambda matrix: pinlife.fit_many(matrix, "weibull"), (LIVES.reshape(3, 8),), "exact"),
    ],
)
def test_a_later_change_to_the_input_does_not_reach_the_fit(make, arrays, method):
    given = [array.copy() for array in arrays]
    fit = make(*given)
    for array in given:
        array[...] = 1
    assert answer(fit, method) == answer(make(*arrays), method)


def test_a_change_to_what_a_fit_returns_does_not_reach_it():
    fit = stress_fit(HOURS, RUNNING, COUNTS, CELSIUS)
    for array in (fit.covariance, fit.sample.lower, fit.sample.upper, fit.sample.counts):
        array[...] = 1
    expected = stress_fit(HOURS, RUNNING, COUNTS, CELSIUS)
    assert [answer(fit, m) for m in ("wald", "auto")] == [
        answer(expected, m) for m in ("wald", "auto")
    ]
