import numpy as np
import pytest
from scipy import stats

from pinlife.examples.drift_study import KINDS, SimulatedTest, example_file


def test_the_true_lives_follow_from_the_parameters_of_wang_et_al():
    lives = [SimulatedTest().life(share, 25) for share in (0.5, 0.9, 0.99, 0.999)]
    assert lives == pytest.approx([557_681, 428_027, 224_918, 97_223], rel=1e-3)


@pytest.mark.parametrize("effect", [0, 0.3])
def test_simulated_connectors_fail_as_the_truth_says(effect):
    study = SimulatedTest(connectors=600, readings=2, noise=0, connector_effect=effect)
    data = study.simulate(seed=0)
    shortest = np.full(600, np.inf)
    for group, kind in KINDS.items():
        rows = (data["group"] == group) & (data["temperature"] == 120)
        start, first, second = data["value"][rows].reshape(600, kind.contacts, 3).T
        exponent = np.log2((second - start) / (first - start))
        lives = 72 * ((kind.limit - start) / (first - start)) ** (1 / exponent)
        shortest = np.minimum(shortest, lives.min(axis=0))
    shares = [study.reliability(life, 120) for life in shortest]
    assert stats.kstest(shares, "uniform").pvalue > 0.01


def test_the_example_is_labelled_and_has_early_readings_below_the_first():
    title, _, *rows = example_file().decode().splitlines()
    assert title.startswith("Simulated")
    values = np.array([row.rpartition(",")[2] for row in rows], float).reshape(21 * 44, -1)
    assert (values[:, 1] <= values[:, 0]).any()
