"""Prints the speed comparisons."""

import tracemalloc

import numpy as np
from lifelines import WeibullFitter
from scipy import stats

import pinlife
from benchmarks.speed.timing import seconds

rng = np.random.default_rng(0)
ten = rng.gumbel(5, 2, 10)
ours, theirs = (
    seconds(lambda: pinlife.fit(ten, "gumbel_max")),
    seconds(lambda: stats.gumbel_r.fit(ten)),
)
print(
    f"Gumbel fit of 10: {ours * 1e6:.1f} µs; SciPy {theirs * 1e6:.0f} µs; {theirs / ours:.0f} times"
)

lives = 1000 * rng.weibull(2, 50)
times, running = np.minimum(lives, 800), lives > 800


def calibrated(confidence: float = 0.95) -> pinlife.Bounds:
    return pinlife.fit(times, "weibull", censored=running).quantile_bounds(
        0.1, confidence, side="lower"
    )


ours, theirs = seconds(calibrated), seconds(lambda: WeibullFitter().fit(times, ~running))
print(f"Calibrated bound, 50 units: {ours * 1e3:.1f} ms; one lifelines fit {theirs * 1e3:.1f} ms")
for confidence, draws in ((0.95, 7_600), (0.9999, 200_000)):
    tracemalloc.start()
    calibrated(confidence)
    print(f"  peak memory with {draws:,} draws: {tracemalloc.get_traced_memory()[1] / 1e3:.0f} kB")
    tracemalloc.stop()
