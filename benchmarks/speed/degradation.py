"""The degradation example against SciPy, and at scale."""

import tempfile
import tracemalloc
import warnings
from functools import partial
from pathlib import Path

import numpy as np
from scipy import optimize, stats

import pinlife
from benchmarks.page import table
from benchmarks.speed.timing import in_turn, seconds, written
from pinlife.examples import copy
from pinlife.examples.drift_study import KINDS, READ_EVERY, SimulatedTest
from pinlife.inference.degradation.pseudo_lives import pseudo_lives
from pinlife.inference.degradation.screening import Drift
from pinlife.plugin import _registry

LIMITS = {group: kind.limit for group, kind in KINDS.items()}


def analyse(data: object, **options: str) -> None:
    pinlife.degradation(data, limit=LIMITS, use=25, reliability=0.99, **options)


def by_curve_fit(time: np.ndarray, value: np.ndarray, limit: float) -> float:
    (r0, rise, exponent), _ = optimize.curve_fit(
        lambda t, r0, rise, exponent: r0 + rise * t**exponent,
        time / time[-1],
        value,
        (value[0], value[-1] - value[0], 0.8),
    )
    return time[-1] * ((limit - r0) / rise) ** (1 / exponent)


def by_linregress(time: np.ndarray, value: np.ndarray, limit: float) -> float:
    """Biased: it drops the readings at or below the first."""
    risen = value > value[0]
    line = stats.linregress(np.log(time[risen]), np.log(value[risen] - value[0]))
    return np.exp((np.log(limit - value[0]) - line.intercept) / line.slope)


def scipy_loop(data: dict[str, np.ndarray], life_of) -> list[float]:
    """A path for each contact, and both distributions for each group and temperature."""
    medians = []
    for group, limit in LIMITS.items():
        for celsius in READ_EVERY:
            rows = (data["group"] == group) & (data["temperature"] == celsius)
            time = np.unique(data["time"][rows])
            with warnings.catch_warnings(action="ignore"):
                paths = data["value"][rows].reshape(-1, len(time))
                lives = [life_of(time, value, limit) for value in paths]
            stats.weibull_min.fit(lives, floc=0)
            medians.append(stats.lognorm.fit(lives, floc=0)[2])
    return medians


def same_steps(data: dict[str, np.ndarray]) -> list[float]:
    """The steps of `scipy_loop`, by the functions that `pinlife.degradation` calls for them."""
    power, medians = _registry.resolve("paths", "power"), []
    for group, limit in LIMITS.items():
        rows = data["group"] == group
        time, value = data["time"][rows], data["value"][rows]
        celsius = data["temperature"][rows][time == 0]
        names = [str(index) for index in range(len(celsius))]
        level = np.unique(celsius, return_inverse=True)[1]
        drift = Drift(np.cumsum(time == 0) - 1, time, value, value, names, level)
        own = pseudo_lives(
            drift, power, limit, measure="reading", fails="above", confidence=0.95
        ).own
        for at in READ_EVERY:
            lives, flat = own.lower[celsius == at], np.isinf(own.upper[celsius == at])
            pinlife.fit(lives, "weibull", censored=flat)
            medians.append(float(pinlife.fit(lives, "lognormal", censored=flat).quantile(0.5)))
    return medians


def cost(study: SimulatedTest) -> tuple[float, float]:
    """Seconds, and the peak of memory in MB."""
    data = study.simulate(seed=0)
    taken = seconds(lambda: analyse(data))
    tracemalloc.start()
    analyse(data)
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    return taken, peak


def tables() -> dict[str, str]:
    data = SimulatedTest().simulate(seed=0)
    np.testing.assert_allclose(same_steps(data), scipy_loop(data, by_curve_fit), rtol=0.05)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / copy("degradation", Path(folder)).files[0]
        works = {
            "path and life fits from arrays: pinlife": partial(same_steps, data),
            "the same: SciPy, paths by `curve_fit`": partial(scipy_loop, data, by_curve_fit),
            "the same: SciPy, paths by `linregress` on logs": partial(
                scipy_loop, data, by_linregress
            ),
            "pinlife: the whole analysis by pseudo lives, from the file": partial(
                analyse, file, method="pseudo_life", path="power"
            ),
            "pinlife: the whole analysis with its default claim, from the file": partial(
                analyse, file
            ),
        }
        times = in_turn(*works.values(), budget=30)
    rows = [[name, written(taken), ""] for name, taken in zip(works, times, strict=True)]
    for what, study in (
        ("the default claim, from arrays", SimulatedTest()),
        ("ten times the connectors", SimulatedTest(connectors=70)),
        ("ten times the reading times", SimulatedTest(readings=209)),
    ):
        taken, peak = cost(study)
        rows.append([f"pinlife: {what}", written(taken), f"{peak:.1f} MB"])
    return {"degradation": table(["work", "time", "peak of allocations"], rows)}
