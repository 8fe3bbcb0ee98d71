"""Default bounds for tests that stop at a time: `python -m benchmarks.coverage.time_stopped`."""

import sys

import numpy as np

import pinlife

QUANTILES = np.array([0.001, 0.01, 0.1, 0.5])
CASES = [("weibull", 20, 5), ("weibull", 50, 5), ("weibull", 20, 10), ("lognormal", 20, 5)]


def holds(fit: pinlife.Fit, truth: np.ndarray, side: str, seed: int) -> np.ndarray:
    """A calibrated bound is never inside the likelihood bound: simulate only where that fails."""
    sign = 1 if side == "upper" else -1
    plain = getattr(fit.quantile_bounds(QUANTILES, side=side, method="likelihood"), side)
    held = sign * (plain - truth) >= 0
    if not held.all():
        default = getattr(fit.quantile_bounds(QUANTILES[~held], side=side, seed=seed), side)
        held[~held] = sign * (default - truth[~held]) >= 0
    return held


def coverage(name: str, units: int, expected: int, tests: int) -> np.ndarray:
    rng, model = np.random.default_rng([units, expected]), pinlife.model(name, location=0, scale=1)
    stop, truth, outcomes = model.quantile(expected / units), model.quantile(QUANTILES), []
    while len(outcomes) < tests:
        lives = model.quantile(rng.random(units))
        if (lives <= stop).sum() >= 2:
            fit = pinlife.fit(np.minimum(lives, stop), name, censored=lives > stop)
            outcomes.append([holds(fit, truth, side, len(outcomes)) for side in ("lower", "upper")])
    return np.mean(outcomes, axis=0)


if __name__ == "__main__":
    for case in CASES:
        print(*case, *(100 * coverage(*case, int(sys.argv[1]))).round(1), flush=True)
