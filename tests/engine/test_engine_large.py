"""Large samples start from a part of themselves, and must still end on the maximum."""

import numpy as np
import pytest
from pytest import approx
from scipy import optimize

import pinlife


def weibull_by_its_score(times, running):
    """The root of the profile score in beta, and the eta that goes with it."""
    logs = np.log(times)

    def score(beta):
        return np.average(logs, weights=times**beta) - 1 / beta - logs[~running].mean()

    beta = optimize.brentq(score, 0.1, 20, xtol=1e-15)
    return {"eta": ((times**beta).sum() / (~running).sum()) ** (1 / beta), "beta": beta}


@pytest.mark.parametrize("order", ["random", "sorted", "reversed", "periodic"])
@pytest.mark.parametrize("share_running", [0.0001, 0.3, 0.99])
def test_a_large_fit_is_as_accurate_as_a_small_one(order, share_running):
    lives = np.random.default_rng(0).weibull(2, 64_000)
    ranked = np.sort(lives)
    # Periodic: every 32nd value, which the part is made of, comes from one narrow band.
    arranged = {"sorted": ranked, "reversed": ranked[::-1], "periodic": ranked.reshape(32, -1).T}
    lives = arranged.get(order, lives).ravel()
    stop = np.quantile(lives, 1 - share_running)
    times, running = np.minimum(lives, stop), lives > stop
    fit = pinlife.fit(times, "weibull", censored=running)
    assert fit.params == approx(weibull_by_its_score(times, running), rel=1e-10)
