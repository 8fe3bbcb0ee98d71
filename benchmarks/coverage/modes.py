"""How often the `modes` check holds: two failure modes, fitted alone and put in series.

`python -m benchmarks.coverage.modes --tests N` runs it in one process.
"""

import argparse
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial

import numpy as np

import pinlife
from benchmarks.page import publish, table
from pinlife.analyses.life import alternatives
from pinlife.analyses.life.modes.check import in_series
from pinlife.analyses.life.spec import LifeSpec
from pinlife.analyses.options.checks import Simulation
from pinlife.analyses.sections.life_answers import life_question
from pinlife.tables.options import ReadOptions
from pinlife.tables.readers.lives import read_lives

SHARES = (0.01, 0.1)
TRUTHS = {
    "early crimp (β 1) and wear (β 5)": (
        pinlife.model("weibull", eta=3000, beta=1),
        pinlife.model("weibull", eta=1000, beta=5),
    ),
    "Weibull (β 2) and lognormal (σ 0.6), alike": (
        pinlife.model("weibull", eta=1000, beta=2),
        pinlife.model("lognormal", mu=6.7, sigma=0.6),
    ),
}
CASES = [(truth, failures) for truth in TRUTHS for failures in (10, 30, 100)]


def simulated(truth: str, failures: int, seed: int) -> dict:
    """A test that is stopped at the time by which two in three are expected to have failed."""
    rng, models = np.random.default_rng([failures, seed]), TRUTHS[truth]
    lives = np.array([model.quantile(rng.random(3 * failures // 2)) for model in models])
    stop = pinlife.series(models).quantile(2 / 3)
    failed = lives.min(axis=0) < stop
    return {
        "time": np.minimum(lives.min(axis=0), stop),
        "status": np.where(failed, "failed", "running"),
        "mode": np.where(failed, np.array(["crimp", "wear"])[lives.argmin(axis=0)], ""),
    }


def _held(data: dict, times: np.ndarray, seed: int) -> list[bool]:
    """Whether the series' bound holds at each share, and then the pooled fit's.

    A calibrated bound is never bolder than the likelihood bound. Where that one holds for the
    series, it stands in and saves the simulation.
    """
    lives = read_lives(data, ReadOptions())
    sample = pinlife.Sample.intervals(lives.lower, lives.upper)
    quick = LifeSpec(lives, sample, None, None, {}, {}, None, "mle", "likelihood")
    chosen = alternatives.named([], quick)
    pooled = quick.fit(alternatives.most_likely(chosen, quick))
    question = life_question(0.9, times[1], 0.95, Simulation(seed, None, None), None, None)[0]
    held = np.zeros(len(SHARES), bool)
    for spec in (quick, replace(quick, method="auto")):
        if not held.all():
            system = in_series(spec, chosen, pooled, question)[2]
            found = system.cdf_bounds(times[~held], side="upper", method=spec.method, seed=seed)
            held[~held] = found.upper >= np.array(SHARES)[~held]
    return [*held, *(pooled.cdf_bounds(times, side="upper", method="likelihood").upper >= SHARES)]


def row(case: tuple[str, int], count: int) -> list[object]:
    times = pinlife.series(TRUTHS[case[0]]).quantile(SHARES)
    held = np.mean([_held(simulated(*case, seed), times, seed) for seed in range(count)], axis=0)
    return [*case, f"{count:,}", *(f"{100 * share:.1f}" for share in held)]


def _table(rows: list[list[object]]) -> str:
    columns = [f"{who}, {share:g}" for who in ("series", "pooled") for share in SHARES]
    return table(["truth", "failures expected", "tests", *columns], rows)


def tables(count: int, executor: Executor) -> dict[str, str]:
    return {"modes": _table(list(executor.map(partial(row, count=count), CASES)))}


if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m benchmarks.coverage.modes")
    parser.add_argument("--tests", type=int, default=2000, help="simulated tests for each row")
    parser.add_argument("--write", action="store_true", help="update docs/coverage.md")
    options = parser.parse_args()
    text = _table([row(case, options.tests) for case in CASES])
    publish("coverage.md", "modes", text, write=options.write)
