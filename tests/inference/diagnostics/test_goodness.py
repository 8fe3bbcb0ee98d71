import numpy as np
import pytest
from scipy import stats
from statsmodels.stats.diagnostic import anderson_statistic

import pinlife
from pinlife.inference.diagnostics.goodness_of_fit import anderson_darling, mann

ANNEX_A = [0.150, 0.153, 0.170, 0.176]


def test_manns_s_of_the_1997_annex():
    found = mann(pinlife.fit(ANNEX_A, "gumbel_max"), seed=0)
    assert found.statistic == pytest.approx(0.131, abs=5e-4)
    assert found.p_value > 0.25


def test_manns_printed_critical_value_is_at_25_percent():
    # Spacings of the expected order statistics for n = 4, the last doubled: S is 2 / 4.
    values = np.cumsum([0, 1.150727, 0.706698, 2 * 0.679596])
    found = mann(pinlife.fit(values, "gumbel_min"), seed=0)
    assert found.statistic == pytest.approx(0.50, abs=1e-5)
    assert found.p_value == pytest.approx(0.25, abs=0.03)


def test_the_statistic_matches_statsmodels_with_counts_and_on_the_log_scale():
    values, counts = np.array([1.2, 2.9, 4.1, 6.5, 8.8]), [1, 3, 2, 1, 2]
    logs = np.log(np.repeat(values, counts))
    expected = anderson_statistic(logs, stats.gumbel_l, fit=False, params=stats.gumbel_l.fit(logs))
    found = anderson_darling(pinlife.fit(values, "weibull", counts=counts), seed=0)
    assert found.statistic == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("n", [20, 2000])
def test_the_p_value_meets_stephens_critical_value(n):
    # Stephens (1977): with both parameters estimated, A² (1 + 0.2 / √n) passes 0.757 in 5 %.
    gumbel = stats.gumbel_r.ppf((np.arange(n) + 0.5) / n)
    tests = (
        anderson_darling(pinlife.fit(gumbel + bend * np.tanh(2 * gumbel), "gumbel_max"), seed=0)
        for bend in np.geomspace(0.02, 10, 25)
    )
    before = next(tests)
    for after in tests:
        if after.statistic > (critical := 0.757 / (1 + 0.2 / np.sqrt(n))):
            break
        before = after
    assert before.statistic < critical < after.statistic
    p = np.interp(critical, [before.statistic, after.statistic], [before.p_value, after.p_value])
    assert p == pytest.approx(0.05, abs=0.015)


@pytest.mark.parametrize("test", [anderson_darling, mann])
def test_censored_and_tiny_samples_are_refused(test):
    with pytest.raises(pinlife.InputError, match="censored"):
        test(pinlife.fit([1, 2, 3, 4], "normal", censored=[False, False, False, True]), seed=0)
    with pytest.raises(pinlife.InputError, match="three"):
        test(pinlife.fit([1, 2], "normal"), seed=0)
