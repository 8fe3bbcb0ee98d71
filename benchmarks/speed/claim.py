"""How long a default `assess` takes in process, with its checks of all stages and of the tail."""

from functools import partial

import numpy as np

import pinlife
from benchmarks.page import table
from benchmarks.speed.timing import seconds, written

SHAPES = [(5, 20, 6), (10, 40, 6), (4200, 40, 6)]  # connectors, positions, stages


def readings(shape: tuple[int, int, int]) -> dict[str, np.ndarray]:
    """Simulated, with lognormal changes."""
    connector, position, stage = np.indices(shape).reshape(3, -1)
    change = (stage > 0) * np.random.default_rng(0).lognormal(0, 0.5, stage.size)
    names = np.array(["initial", *(f"step {number}" for number in range(1, shape[2]))])
    labels = {"connector": connector, "position": position, "stage": names[stage]}
    return labels | {"value": (10 + change).round(3)}


def tables() -> dict[str, str]:
    rows = [
        [
            " × ".join(f"{size:,}" for size in shape),
            written(seconds(partial(pinlife.assess, readings(shape), limit=20))),
        ]
        for shape in SHAPES
    ]
    return {"claim": table(["connectors × positions × stages", "time"], rows)}
