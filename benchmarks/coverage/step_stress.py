"""How often the default claim of `degradation` holds for test steps and service profiles."""

from concurrent.futures import Executor

import numpy as np
from tests.step_cases import STEPS, constant, drift, true_life

import pinlife
from benchmarks.page import table

PROFILE, PEAKS = [(65, 0.8), (85, 0.2)], [(40, 0.95), (125, 0.05)]
COLD = [(40, 1.0)]
CASES = {  # the simulation's keywords, and the service
    "steps": ({"noise": 0.1}, COLD),
    "steps in a column; exponents vary, residuals wander": (
        {"column": "before", "spread": 0.05, "wander": 0.04},
        COLD,
    ),
    "steps, 6 units, a profile": ({"units": 6, "noise": 0.05}, PROFILE),
    "constant levels, a profile with hot peaks": (None, PEAKS),
}


def one_test(case: str, seed: int) -> list[float]:
    """The likeliest model's estimate and bound, and the claim's bound, over the true B10 life."""
    keywords, service = CASES[case]
    data = constant(seed, units=6) if keywords is None else drift(seed, **keywords)
    steps = None if keywords is None or "column" in keywords else STEPS
    try:
        claim = pinlife.degradation(
            data, limit="10mOhm", measure="change", steps=steps, profile=service
        ).to_dict()["claim"]
    except pinlife.FitError:
        return [np.nan] * 3
    figures = claim["checks"][0]["estimate"], claim["checks"][0]["bound"], claim["bound"]
    return [(value or np.nan) / true_life(service) for value in figures]


def tables(count: int, executor: Executor) -> dict[str, str]:
    rows, tests = [], 3 * count // 20
    for case in CASES:
        found = np.array(list(executor.map(one_test, [case] * tests, range(tests), chunksize=10)))
        estimate, bound, claimed = found[np.isfinite(found).all(axis=1)].T
        holds = [f"{100 * np.mean(one <= 1):.1f}" for one in (bound, claimed)]
        ratios = [f"{np.median(one):.2f}" for one in (estimate, claimed)]
        rows.append([case, f"{len(bound)} of {tests}", *holds, *ratios])
    header = ["study", "with a claim", "likeliest model: holds", "claim: holds"]
    return {"step_stress": table([*header, "estimate / truth", "claim's bound / truth"], rows)}
