import pytest
from scipy import stats
from statsmodels.stats.proportion import proportion_confint

from pinlife.inference.nonparametric import binomial


def test_ten_without_a_failure_show_74_percent_and_999_takes_2995():
    assert binomial.lower_bound(10, 0, 0.95) == pytest.approx(0.7411, abs=5e-5)
    assert binomial.units_needed(0.999, 0.95) == 2995


@pytest.mark.parametrize(("tested", "failed"), [(1, 0), (10, 1), (30, 29), (7, 7), (10**6, 900)])
def test_bounds_match_statsmodels(tested, failed):
    low, high = proportion_confint(tested - failed, tested, alpha=0.1, method="beta")
    assert binomial.lower_bound(tested, failed, 0.95) == pytest.approx(low, rel=1e-9)
    assert binomial.upper_bound(tested, failed, 0.95) == pytest.approx(high, rel=1e-9)


@pytest.mark.parametrize("failed", [0, 1, 4])
def test_confidence_is_the_binomial_tail(failed):
    expected = stats.binom.sf(failed, 50, 0.1)
    assert binomial.confidence_shown(50, failed, 0.9) == pytest.approx(expected)


@pytest.mark.parametrize(("rank", "n"), [(1, 59), (2, 93), (3, 124), (4, 153)])
def test_wilks_sample_sizes_for_95_95(rank, n):
    assert binomial.units_needed(0.95, 0.95, rank - 1) == n
    assert binomial.tolerance_rank(n, 0.95, 0.95) == rank
    assert binomial.tolerance_rank(n - 1, 0.95, 0.95) == (rank - 1 or None)
