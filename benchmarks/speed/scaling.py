"""How time and memory grow with the data and the draws, and what a second thread gains."""

import multiprocessing
import os
from collections.abc import Callable
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import numpy as np

import pinlife
from benchmarks.page import table
from benchmarks.speed.samples import Data, lives, worst_values
from benchmarks.speed.timing import figure, in_turn, written


def _fit(data: Data) -> pinlife.Fit:
    return pinlife.fit(data.values, data.law, censored=data.running)


def _resident(key: str) -> int:
    lines = Path("/proc/self/status").read_text().splitlines()
    return 1024 * int(next(line for line in lines if line.startswith(key)).split()[1])


def _peak(data: Data, confidence: float | None) -> float:
    """Bytes that the process grows by, as Linux counts them: so the engine's own are included."""
    if not Path("/proc/self/clear_refs").exists():
        return np.nan
    _fit(lives(data.law, 50))
    Path("/proc/self/clear_refs").write_text("5")  # forgets this process's peak so far
    before, fit = _resident("VmRSS"), _fit(data)
    if confidence:
        fit.quantile_bounds(0.1, confidence, side="lower", method="calibrated")
    return _resident("VmHWM") - before


def peak_memory(data: Data, confidence: float | None = None) -> float:
    """In a new process that hands freed memory back at once, so that none is reused unseen."""
    os.environ["MALLOC_MMAP_THRESHOLD_"] = "65536"
    try:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            return pool.submit(_peak, data, confidence).result()
    finally:
        del os.environ["MALLOC_MMAP_THRESHOLD_"]


def _growth(law: str, n: int) -> list[str]:
    data = lives(law, n)
    y, out = np.log(data.values), np.empty(n)
    taken, floor = in_turn(lambda: _fit(data), lambda: np.exp(y, out=out), budget=5)
    memory = peak_memory(data) / (data.values.nbytes + data.running.nbytes)
    each = f"{figure(1e9 * taken / n)} ns"
    return [law, f"{n:,}", written(taken), each, f"{taken / floor:.1f}", f"{memory:.1f}"]


def _threads(work: str, call: Callable[[Executor | None], object]) -> list[str]:
    with ThreadPoolExecutor(2) as pool:
        one, two = in_turn(lambda: call(None), lambda: call(pool), budget=15)
    return [work, written(one), written(two), f"{one / two:.2f}"]


def _yardstick(pool: Executor | None) -> None:
    def work(x: np.ndarray) -> None:
        for _ in range(100):
            np.exp(x[0], out=x[1])

    list((pool.map if pool else map)(work, np.ones((2, 2, 100_000))))


def tables() -> dict[str, str]:
    rows, fifty = worst_values(200_000, 10), lives("weibull", 50)

    def calibrated(pool: Executor | None) -> pinlife.Bounds:
        fit = _fit(fifty)
        return fit.quantile_bounds(0.1, 0.9999, side="lower", method="calibrated", executor=pool)

    threads = [
        _threads("200,000 fits", lambda pool: pinlife.fit_many(rows, "gumbel_max", executor=pool)),
        _threads("a calibrated bound from 200,000 draws", calibrated),
        _threads("`np.exp`, for what the cores allow", _yardstick),
    ]
    growth = [_growth(law, 10**k) for law in ("weibull", "lognormal") for k in (5, 6, 7)]
    draws = [
        [f"{count:,}", f"{peak_memory(fifty, confidence) / 1e3:,.0f} kB"]
        for confidence, count in ((0.95, 7_600), (0.9999, 200_000))
    ]
    header = ["distribution", "values", "time", "a value", "passes of `np.exp`", "memory / input"]
    return {
        "growth": table(header, growth),
        "threads": table(["work", "one thread", "two", "gain"], threads),
        "draws": table(["draws", "added to the peak of memory"], draws),
    }
