"""The Wiener and gamma fits against surpyval's, and the whole analysis at scale."""

import tracemalloc
from functools import partial

import numpy as np
from surpyval.degradation import GammaProcess, WienerProcess

import pinlife
from benchmarks.coverage.processes import LIMIT, START, Case
from benchmarks.page import table
from benchmarks.speed.timing import figure, in_turn, seconds, written
from pinlife.inference.processes.clock import Clock, Stresses
from pinlife.inference.processes.gamma import Gamma
from pinlife.inference.processes.increments import Increments
from pinlife.inference.processes.life import DegradationLife
from pinlife.inference.processes.wiener import Wiener
from pinlife.plugin import _registry

PAIRS = {"wiener": (Wiener, WienerProcess), "gamma": (Gamma, GammaProcess)}
LINEAR = _registry.resolve("paths", "linear")


def fit(kind, unit: np.ndarray, time: np.ndarray, value: np.ndarray) -> DegradationLife:
    """From the same three columns as the peer."""
    count = unit[-1] + 1
    steps = Increments.between(unit, time, value, np.zeros(count, np.intp), np.full(count, LIMIT))
    return DegradationLife(kind(steps, Clock.of(LINEAR, Stresses.none(), time.max())))


def against_the_peer(method: str, units: int) -> list[object]:
    data, (kind, peer) = Case(method, units).simulate(0), PAIRS[method]
    unit, time, value = data["connector"], data["time"], data["value"] - START
    works = partial(fit, kind, unit, time, value), partial(peer.fit, time, value, unit, LIMIT)
    np.testing.assert_allclose(works[0]().cdf(3200), works[1]().ff(3200), rtol=1e-3)
    ours, theirs = (seconds(work, 0.5) for work in works)
    return [method, f"{units:,}", written(ours), written(theirs), figure(theirs / ours)]


def at_scale(method: str, units: int) -> list[object]:
    case = Case(method, units, spread=0.3, exponent=0.5, accelerated=True)
    work = partial(pinlife.degradation, case.simulate(0), **case.options)
    (taken,) = in_turn(work, budget=1)
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    return [method, f"{units:,}", written(taken), f"{peak:.0f} MB"]


def tables() -> dict[str, str]:
    fits = [against_the_peer(method, units) for method in PAIRS for units in (15, 1000)]
    whole = [at_scale(m, units) for m in (*PAIRS, "destructive") for units in (100, 1000, 10_000)]
    return {
        "process fits": table(["fit", "units", "pinlife", "surpyval", "times as fast"], fits),
        "processes at scale": table(["analysis", "units", "time", "peak of allocations"], whole),
    }
