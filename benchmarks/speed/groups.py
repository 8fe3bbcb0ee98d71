"""How long `life` takes by group, and what the search for groups adds without `by`."""

import time

import numpy as np

import pinlife
from benchmarks.page import table

LIVES = 30


def lots(groups: int, stop: float) -> dict:
    lives = 1000 * np.random.default_rng(1).weibull(2, groups * LIVES)
    return {
        "time": np.minimum(lives, stop).round(2),
        "status": np.where(lives < stop, "failed", "running"),
        "lot": [f"L{number}" for number in range(groups) for _ in range(LIVES)],
    }


def seconds(data: dict, **keywords: object) -> float:
    start = time.process_time()
    pinlife.life(data, time=100, reliability=0.9, **keywords)
    return time.process_time() - start


def tables() -> dict[str, str]:
    seconds(lots(2, 1100), by="lot")  # imports
    rows = [
        [groups, kind, f"{seconds(lots(groups, stop), by='lot'):.1f} s"]
        for groups, kind, stop in [
            (50, "all failed", np.inf),
            (50, "30 % running", 1100),
            (1000, "all failed", np.inf),
        ]
    ]
    return {"groups": table(["groups", f"{LIVES} lives in each", "CPU time"], rows)}
