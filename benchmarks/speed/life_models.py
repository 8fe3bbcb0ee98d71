"""Fits and default bounds with delayed entry, step stress and a weak share."""

import tracemalloc
import warnings
from functools import partial

import numpy as np

from benchmarks import life_models
from benchmarks.page import table
from benchmarks.speed.timing import figure, seconds, written

CASES = {  # the failures that make 60 units, or 300 with a weak share
    "delayed entry": (life_models.delayed_entry, 30),
    "step stress": (life_models.step_stress, 55),
    "weak share": (life_models.weak_share, 30),
}


def _bound(test: life_models.Test) -> object:
    return test.fit().quantile_bounds(test.p, side="lower")


def _row(name: str) -> list[object]:
    make, failures = CASES[name]
    test = make(failures, np.random.default_rng(0))
    peer = partial(life_models.peer_fit, test.peer_arguments())
    gap = test.fit().loglik + peer().neg_ll()
    ours, theirs, bound = seconds(test.fit), seconds(peer), seconds(partial(_bound, test))
    times = [written(ours), written(theirs), figure(theirs / ours)]
    return [name, len(test.times), *times, f"{gap:.0e}", written(bound)]


def _million() -> str:
    test = life_models.delayed_entry(500_000, np.random.default_rng(0))
    given = test.times.nbytes + test.running.nbytes + test.model["entry"].nbytes
    tracemalloc.start()
    test.fit()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return (
        f"A million units with entry are fitted in {written(seconds(test.fit))}, "
        f"with {peak / given:.1f} times the memory of the input."
    )


def tables() -> dict[str, str]:
    with warnings.catch_warnings(action="ignore"):
        rows = [_row(name) for name in CASES]
    header = ["Weibull", "units", "fit", "surpyval", "ratio", "log-likelihood above surpyval's"]
    return {"life models": f"{table([*header, 'default bound'], rows)}\n\n{_million()}"}
