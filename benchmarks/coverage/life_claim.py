"""The claim of `life`, which allows for the choice of distribution, beside the best fit's bound.

`python -m benchmarks.coverage.life_claim ROW...` prints single rows, counted from 0.
"""

import argparse
from concurrent.futures import Executor
from functools import partial
from itertools import islice

import numpy as np

import pinlife
from benchmarks.coverage.cases import LAWS, Case, Test, at_a_failure, at_a_time
from benchmarks.coverage.tally import logarithm
from benchmarks.page import table
from pinlife.analyses.sections.distribution_choice import allowed, most_likely

SHARES = np.array([0.001, 0.1])
CASES = [
    case
    for law in LAWS
    for case in (
        Case(law, 10),
        Case(law, 50),
        Case(law, 20, "stopped at the 10th failure", at_a_failure, (10,)),
        Case(law, 20, "stopped at a time, 5 failures expected", at_a_time, (0.25,)),
        Case(law, 50, "stopped at a time, 25 failures expected", at_a_time, (0.5,)),
    )
]
_FOR_WIDTH = 50  # tests that give the width of calibrated bounds


def _bounds(test: Test, seed: int, enough: np.ndarray | None) -> np.ndarray:
    """Log bounds: a row for the claim and one for the best fit, a column for each share.

    A calibrated bound is never above the likelihood bound. Where that is at most `enough`, it
    stands in, and saves the simulation.
    """
    fits = {law: test.fit(law) for law in LAWS}
    found = {}
    for law in allowed([fit.distribution for fit in fits.values()], lambda law: fits[law.name]):
        bound = partial(fits[law.name].quantile_bounds, side="lower", seed=seed)
        lower, needed = np.zeros(len(SHARES)), np.ones(len(SHARES), bool)
        if enough is not None:
            lower = logarithm(bound(SHARES, method="likelihood").lower)
            needed = lower > enough
        if needed.any():
            lower[needed] = logarithm(bound(SHARES[needed]).lower)
        found[law.name] = lower
    best = most_likely(list(fits.values())).distribution.name
    return np.array([np.min(list(found.values()), axis=0), found[best]])


def row(case: Case, count: int) -> list[object]:
    tests, truth = list(islice(case.tests(), count)), LAWS[case.law].ppf(SHARES)
    whole = _FOR_WIDTH if case.plan is at_a_time else count
    bounds = np.array([_bounds(t, i, None if i < whole else truth) for i, t in enumerate(tests)])
    for seed, test in enumerate(tests[:3]):  # these are the numbers that `life` gives
        data = {"lower": test.lower, "upper": test.upper}
        result = pinlife.life(data, reliability=0.999, seed=seed).to_dict()
        found = [result["claim"]["bound"], result["quantile"]["bound"]]
        np.testing.assert_allclose(np.exp(bounds[seed, :, 0]), found, rtol=1e-5)
    held, below = np.mean(bounds <= truth, axis=0), np.median(truth - bounds[:whole], axis=0)
    cells = [f"{100 * h:.1f} ({w:.1f})" for h, w in zip(held.T.flat, below.T.flat, strict=True)]
    return [case.name, f"{count:,}", *cells]


def _table(rows: list[list[object]]) -> str:
    columns = [f"{who}, {share:g}" for share in SHARES for who in ("claim", "best fit")]
    return table(["truth and test", "tests", *columns], rows)


def tables(count: int, executor: Executor) -> dict[str, str]:
    return {"life claim": _table(list(executor.map(partial(row, count=count), CASES)))}


if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m benchmarks.coverage.life_claim")
    parser.add_argument("rows", nargs="+", type=int, choices=range(len(CASES)), metavar="ROW")
    parser.add_argument("--tests", type=int, default=2000, help="simulated tests for each row")
    options = parser.parse_args()
    print(_table([row(CASES[index], options.tests) for index in options.rows]))
