"""How long a default `assess` takes in process, with its checks of all stages and of the tail."""

import time

import numpy as np

import pinlife
from benchmarks.page import table
from benchmarks.speed.timing import written

SHAPES = [(5, 20, 6), (10, 40, 6), (4200, 40, 6)]  # connectors, positions, stages


def readings(shape: tuple[int, int, int]) -> dict[str, np.ndarray]:
    """Simulated, with lognormal changes."""
    connector, position, stage = np.indices(shape).reshape(3, -1)
    change = (stage > 0) * np.random.default_rng(0).lognormal(0, 0.5, stage.size)
    names = np.array(["initial", *(f"step {number}" for number in range(1, shape[2]))])
    labels = {"connector": connector, "position": position, "stage": names[stage]}
    return labels | {"value": (10 + change).round(3)}


def processor_time(shape: tuple[int, int, int]) -> float:
    """The best of a few calls."""
    data, times = readings(shape), []
    while len(times) < 2 or sum(times) < 1.5:
        start = time.process_time()
        pinlife.assess(data, limit=20)
        times.append(time.process_time() - start)
    return min(times)


def tables() -> dict[str, str]:
    rows = [[" × ".join(f"{n:,}" for n in one), written(processor_time(one))] for one in SHAPES]
    return {"claim": table(["connectors × positions × stages", "processor time"], rows)}
