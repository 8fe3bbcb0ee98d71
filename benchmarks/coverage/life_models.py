"""Coverage with delayed entry, step stress, a service profile and a weak share."""

import warnings
from concurrent.futures import Executor

import numpy as np

from benchmarks import life_models
from benchmarks.page import table
from pinlife import FitError

CASES = {
    "delayed entry, B10": life_models.delayed_entry,
    "step stress, B10 at use": life_models.step_stress,
    "step stress, B10 under a profile": life_models.service_profile,
    "weak share, B1": life_models.weak_share,
    "weak share, cut short, B1": life_models.weak_share_cut_short,
}
FAILURES = (10, 30, 100)
_PEER_TESTS = 100


def _held(bounds, truth: float) -> list[bool]:
    """A calibrated bound is never inside the likelihood's, so only a miss needs the simulation."""
    found = bounds("likelihood")
    if not found.lower <= truth <= found.upper:
        found = bounds("auto")
    return [found.lower <= truth, found.upper >= truth]


def one_test(case: str, failures: int, seed: int) -> list[float]:
    """Whether the lower and upper bound hold: on the quantile, on the share, and surpyval's."""
    test = CASES[case](failures, np.random.default_rng([failures, seed]))
    held = [np.nan] * 6
    with warnings.catch_warnings(action="ignore"):
        try:
            fit = test.fit()
        except FitError:
            return held
        held[:2] = _held(lambda m: fit.quantile_bounds(test.p, 0.9, method=m), test.truth)
        if "weak_share" in test.model:
            share = life_models.SHARE
            held[2:4] = _held(lambda m: fit.parameter_bounds("weak_share", 0.9, method=m), share)
        if seed < _PEER_TESTS and not test.in_service:
            held[4:] = _peer_held(test)
    return held


def _peer_held(test: life_models.Test) -> list[float]:
    at_use = {"Z": np.zeros(1)} if "steps" in test.model else {}
    try:
        model = life_models.peer_fit(test.peer_arguments())
        low, high = np.ravel(model.quantile_cb(test.p, alpha_ci=0.1, **at_use))
    except (ValueError, ArithmeticError):
        return [np.nan] * 2
    return [np.nan] * 2 if np.isnan([low, high]).any() else [low <= test.truth, high >= test.truth]


def row(case: str, failures: int, tests: int, executor: Executor) -> list[object]:
    given = [case] * tests, [failures] * tests, range(tests)
    found = np.array(list(executor.map(one_test, *given, chunksize=50)), float)
    pairs = [pair[~np.isnan(pair[:, 0])] for pair in np.split(found, 3, axis=1)]
    shares = [" / ".join(f"{100 * s:.1f}" for s in p.mean(axis=0)) if len(p) else "" for p in pairs]
    return [case, failures, len(pairs[0]), *shares]


def tables(tests: int, executor: Executor) -> dict[str, str]:
    rows = [row(case, failures, tests, executor) for case in CASES for failures in FAILURES]
    header = ["test", "failures", "tests", "quantile", "share", "surpyval's quantile"]
    return {"life models": table(header, rows)}
