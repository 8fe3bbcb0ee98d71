"""pandas Series are paired by their index, or refused."""

import numpy as np
import pandas as pd
import pytest

import pinlife

ROWS = pd.DataFrame(
    {
        "time": [410.0, 620, 790, 1000, 130, 210, 260, 400],
        "censored": [0, 0, 0, 1, 0, 0, 0, 1],
        "count": [1, 2, 1, 9, 1, 3, 1, 2],
        "temperature": [85] * 4 + [125] * 4,
    },
    index=list("abcdefgh"),
)
MIXED = ROWS.iloc[[3, 7, 0, 5, 1, 6, 2, 4]]


def fitted(time, censored, count, temperature):
    keywords = {"acceleration": "arrhenius", "stress": temperature}
    return pinlife.fit(time, "weibull", censored=censored, counts=count, **keywords).params


EXPECTED = fitted(*ROWS.to_numpy().T)


@pytest.mark.parametrize("name", ROWS.columns)
def test_fit_and_a_mapping_pair_each_column(name):
    columns = dict(ROWS) | {name: MIXED[name]}
    assert fitted(*columns.values()) == pytest.approx(EXPECTED, rel=1e-6)
    result = pinlife.life(columns, distribution="weibull", acceleration="arrhenius", use=60)
    assert result.model.params["beta"] == pytest.approx(EXPECTED["beta"], rel=1e-6)


@pytest.mark.parametrize(
    "stress", [MIXED.temperature, MIXED[["temperature"]], {"temperature": MIXED.temperature}]
)
def test_a_sample_remembers_its_index_for_the_stress(stress):
    upper = MIXED.time.where(MIXED.censored == 0)
    for sample in (
        pinlife.Sample(ROWS.time, MIXED.censored, MIXED["count"]),
        pinlife.Sample.intervals(ROWS.time, upper, MIXED["count"]),
    ):
        fit = pinlife.fit(sample, "weibull", acceleration="arrhenius", stress=stress)
        assert fit.params == pytest.approx(EXPECTED, rel=1e-6)


def test_fit_many_pairs_rows_and_columns():
    values = pd.DataFrame([[1.0, 2, 3, 5], [2, 4, 7, 9]])
    flags = values > 4
    expected = pinlife.fit_many(values.to_numpy(), "normal", censored=flags.to_numpy()).location
    rows = [row for _, row in values.iterrows()], [row[::-1] for _, row in flags.iterrows()]
    for matrix, censored in ((values, flags.iloc[::-1, ::-1]), rows):
        assert (pinlife.fit_many(matrix, "normal", censored=censored).location == expected).all()


@pytest.mark.parametrize(
    ("keywords", "why"),
    [
        ({"censored": ROWS.censored.reset_index(drop=True)}, "not have the same labels"),
        ({"censored": ROWS.censored.set_axis(list("aabbccdd"))}, "labels repeat"),
        ({"censored": MIXED.censored, "counts": np.ones(8)}, "could follow either"),
    ],
)
def test_what_cannot_be_paired_is_refused(keywords, why):
    with pytest.raises(pinlife.InputError, match=why):
        pinlife.fit(ROWS.time, "weibull", **keywords)


def test_one_index_with_repeats_and_plain_lists_pair_by_position():
    rows = ROWS.set_axis([0, 1] * 4)
    assert fitted(rows.time, rows.censored, list(rows["count"]), rows.temperature) == EXPECTED
