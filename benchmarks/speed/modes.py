"""The fit of two competing Weibull modes, against surpyval's."""

from functools import partial

import numpy as np

import pinlife
from benchmarks.page import table
from benchmarks.speed.timing import figure, in_turn, written

MODES = ("crimp", "wear")


def ours(times: np.ndarray, mode: np.ndarray) -> pinlife.System:
    return pinlife.series(pinlife.fit(times, "weibull", censored=mode != name) for name in MODES)


def row(units: int) -> list[object]:
    from surpyval.univariate.competing_risks import ParametricCompetingRisks

    rng = np.random.default_rng(1)
    lives = np.array([3000 * rng.weibull(1, units), 1000 * rng.weibull(5, units)])
    running, times = lives.min(axis=0) > 1000, np.minimum(lives.min(axis=0), 1000)
    mode = np.where(running, "", np.array(MODES)[lives.argmin(axis=0)])
    theirs = partial(
        ParametricCompetingRisks.fit, times, np.where(running, None, mode), 1 * running
    )
    np.testing.assert_allclose(ours(times, mode).sf(300), theirs().sf(300), rtol=1e-4)
    own, peer = in_turn(partial(ours, times, mode), theirs, budget=2)
    return [f"{units:,}", written(own), written(peer), figure(peer / own)]


def tables() -> dict[str, str]:
    rows = [row(units) for units in (60, 1000, 10_000)]
    return {"modes": table(["units", "pinlife", "surpyval", "times as fast"], rows)}
