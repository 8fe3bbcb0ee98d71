"""Every method's and every peer's bounds, where the fitted distribution is the true one."""

from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np
from scipy import optimize, stats

import pinlife
from benchmarks.coverage import peers
from benchmarks.coverage.cases import CASES, QUANTILES, Case
from benchmarks.coverage.tally import SIDES, Tally, logarithm
from benchmarks.page import table

METHODS = ("auto", "likelihood", "wald")
PEERS = ("R survival", *peers.IN_PYTHON)
PEER_SHARE = 5  # the Python peers run on one test in so many
_FOR_WIDTH = 100  # tests that give the width of a costly bound


def _bounds(subject: pinlife.Fit | pinlife.System, method: str, seed: int) -> np.ndarray:
    found = subject.quantile_bounds(QUANTILES, 0.9, method=method, seed=seed)
    return logarithm(np.array([found.lower, found.upper]))


def _default(fits: list[pinlife.Fit], plain: np.ndarray, truth: np.ndarray) -> np.ndarray:
    """A calibrated bound is never inside the likelihood bound, so where that holds it does too."""
    bounds, seen = plain.copy(), set()
    for seed, (fit, row) in enumerate(zip(fits, bounds, strict=True)):
        if seed < _FOR_WIDTH:
            seen.add(fit.quantile_bounds(QUANTILES[0], 0.9, seed=seed).method)
        missed = (SIDES * (row - truth) < 0).any(axis=0)
        asked = missed | (seed < _FOR_WIDTH or seen != {"calibrated"} or fit.sample.complete)
        if asked.any():
            found = fit.quantile_bounds(QUANTILES[asked], 0.9, seed=seed)
            row[:, asked] = logarithm(np.array([found.lower, found.upper]))
    return bounds


def measure(case: Case, count: int) -> dict[str, Tally]:
    tests = list(islice(case.tests(), count))
    fits, truth = [test.fit(case.law) for test in tests], case.truth
    estimates = np.log([fit.quantile(QUANTILES) for fit in fits])
    bounds = {m: np.array([_bounds(fit, m, 0) for fit in fits]) for m in METHODS[1:]}
    bounds["auto"] = _default(fits, bounds["likelihood"], truth)
    if (found := peers.in_r(tests, case.law)) is not None:
        bounds[PEERS[0]] = logarithm(found)
    for peer in peers.IN_PYTHON if case.peers else ():
        bounds[peer] = logarithm(peers.in_python(peer, tests[: count // PEER_SHARE], case.law))
    tallies = {name: Tally.of(b, estimates[: len(b)], truth) for name, b in bounds.items()}
    if np.isin(bounds["auto"], bounds["likelihood"]).any():  # some were not simulated
        few = Tally.of(bounds["auto"][:_FOR_WIDTH], estimates[:_FOR_WIDTH], truth)
        tallies["auto"] = replace(tallies["auto"], width=few.width)
    return tallies


def measure_series(units: tuple[int, int], count: int) -> dict[str, Tally]:
    """4 Weibull and 40 lognormal contacts, each kind limiting the connector at some reliability."""
    kinds = (("weibull", stats.weibull_min(2.75, scale=1.98), 4),)
    kinds += (("lognormal", stats.lognorm(0.31, scale=0.7), 40),)

    def excess(time: float, p: float) -> float:
        return sum(contacts * law.logsf(time) for _, law, contacts in kinds) - np.log1p(-p)

    truth = np.array([optimize.brentq(excess, 1e-3, 10, (p,)) for p in QUANTILES])
    rng = np.random.default_rng(units)
    systems = [
        pinlife.series(
            [
                (pinlife.fit(law.rvs(n, random_state=rng), name), contacts)
                for (name, law, contacts), n in zip(kinds, units, strict=True)
            ]
        )
        for _ in range(count)
    ]
    few, tallies = systems[: _FOR_WIDTH // 2], {}
    for method in METHODS:
        # The bound on a life holds just when that on the share failed by the true life does.
        shares = [s.cdf_bounds(truth, 0.9, method=method, seed=i) for i, s in enumerate(systems)]
        held = np.mean([(b.upper >= QUANTILES, b.lower <= QUANTILES) for b in shares], axis=0)
        lives = [s.quantile_bounds(QUANTILES[0], side="lower", method=method) for s in few]
        width = np.median([np.log(life.estimate / life.lower) for life in lives])
        tallies[method] = Tally(count, held, np.full(held.shape, 2.75 * width))
    return tallies


def tables(count: int, executor: Executor) -> dict[str, str]:
    sizes = [(5, 5), (10, 20)]
    names = [case.name for case in CASES]
    names += [f"series of 4 weibull and 40 lognormal, fitted to {a} and {b}" for a, b in sizes]
    single = executor.map(partial(measure, count=count), CASES)
    series = executor.map(partial(measure_series, count=count // 2), sizes)
    rows = list(zip(names, [*single, *series], strict=True))
    columns = (*METHODS, *PEERS)
    side_by_side = [
        [name, *(found[c].first() if c in found else "" for c in columns)] for name, found in rows
    ]
    statements = [f"{side} {p:g}" for side in ("lower", "upper") for p in QUANTILES]
    return {
        "methods": table(["test", "default", "likelihood", "Wald", *PEERS], side_by_side),
        "quantiles": table(
            ["test", *statements], [[n, *found["auto"].each()] for n, found in rows]
        ),
    }
