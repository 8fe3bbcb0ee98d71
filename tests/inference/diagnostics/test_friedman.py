import numpy as np
import pytest
from scipy import stats

from pinlife.inference.diagnostics.friedman import friedman


def columns_differ(table, seed=0):
    block, treatment = np.nonzero(~np.isnan(table))
    return friedman(table[block, treatment], treatment, block, seed=seed)


@pytest.mark.parametrize("shape", [(10, 8), (400, 5)])
def test_a_full_table_with_ties_gives_friedmans_statistic(shape):
    table = np.random.default_rng(1).integers(0, 6, shape).astype(float)
    expected = stats.friedmanchisquare(*table.T)
    found = columns_differ(table)
    assert found.statistic == pytest.approx(expected.statistic)
    assert found.p_value == pytest.approx(expected.pvalue, abs=0.04)


def test_three_blocks_that_agree_have_the_exact_p_value():
    table = np.array([[1.0, 2, 3], [4, 5, 6], [0, 7, np.inf]])
    assert columns_differ(table).p_value == pytest.approx(1 / 36, abs=0.01)


@pytest.mark.parametrize(
    ("shape", "missing", "runs"),
    [((4, 6), 0.25, 400), ((2, 500), 0.0, 1500), ((3, 400), 0.3, 1500), ((300, 4), 0.3, 1500)],
)
def test_false_alarms_stay_at_their_level_in_spite_of_block_effects(shape, missing, runs):
    rng = np.random.default_rng(2)
    alarms = 0
    for run in range(runs):
        table = rng.normal(size=shape) + 5 * rng.normal(size=(shape[0], 1))
        table[rng.random(shape) < missing] = np.nan
        alarms += columns_differ(table, run).p_value <= 0.05
    assert alarms / runs == pytest.approx(0.05, abs=3 * np.sqrt(0.05 * 0.95 / runs))


def test_the_shifted_treatment_is_found():
    table = np.random.default_rng(3).normal(size=(10, 8))
    table[:, 5] += 3
    table[0, 2] = table[4, 5] = np.nan
    found = columns_differ(table)
    assert found.p_value < 0.01
    assert found.scores.argmax() == 5


@pytest.mark.parametrize("table", [np.arange(5.0)[None], np.arange(5.0)[:, None], np.ones((4, 4))])
def test_nothing_to_compare(table):
    assert columns_differ(table) is None
