"""How long `plan.connectors` takes, and how often a test of its size then succeeds."""

import time

import numpy as np

import pinlife
from benchmarks.page import table

TESTS = 10_000
CASES = [  # distribution, limit in scales above the location, reliability
    ("gumbel_max", 15.0, 0.999),
    ("gumbel_max", 10.0, 0.999),
    ("gumbel_max", 6.0, 0.95),
    ("normal", 5.0, 0.999),
]


def successes(distribution: str, limit: float, reliability: float, best: dict) -> float:
    """The share of fresh tests whose bound, and whose count, meet the requirement."""
    shares = np.random.default_rng(1).random((TESTS, best["connectors"]))
    values = pinlife.model(distribution, location=0, scale=1).quantile(shares)
    bounds = pinlife.fit_many(values, distribution).quantile_bounds(reliability, side="upper")
    return float(np.mean((bounds.upper <= limit) & ((values > limit).sum(1) <= best["allowed"])))


def tables() -> dict[str, str]:
    rows = []
    for distribution, limit, reliability in CASES:
        start = time.process_time()
        best = pinlife.plan.connectors(
            parameters={"location": 0, "scale": 1},
            distribution=distribution,
            limit=limit,
            reliability=reliability,
        ).to_dict()["best"]
        taken = time.process_time() - start
        seen = successes(distribution, limit, reliability, best)
        shares = (f"{100 * share:.1f}" for share in (reliability, best["probability"], seen))
        rows.append([distribution, f"{limit:g}", *shares, best["connectors"], f"{taken:.1f} s"])
    header = ["distribution", "limit, in scales", "reliability", "chance stated", "chance seen"]
    return {"planning": table([*header, "connectors", "time"], rows)}
