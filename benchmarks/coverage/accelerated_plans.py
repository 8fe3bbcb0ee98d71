"""The precision that `plan.accelerated` states, against tests of that plan analysed by `life`."""

from concurrent.futures import Executor
from functools import partial

import numpy as np

import pinlife
from benchmarks.page import table

OVEN = {"use": 65, "highest": 150, "duration": 2000, "constants": {"activation_energy": 0.7}}
CASES = {
    "Weibull, 24 units": {"units": 24, "parameters": {"beta": 2, "eta": 500}, "life": "0.5y"},
    "Weibull, 60 units": {"units": 60, "parameters": {"beta": 2, "eta": 500}, "life": "1y"},
    "lognormal, 150 units": {"units": 150, "parameters": {"sigma": 0.8, "mu": 7}, "life": "2y"},
}


def one_test(plan: dict, seed: int) -> tuple[float, float, bool]:
    """The estimate, its bound, and whether the verdict is met."""
    rng, assumed, levels = np.random.default_rng(seed), plan["assumed"], plan["levels"]
    celsius = np.repeat([v["stress"]["temperature"] for v in levels], [v["units"] for v in levels])
    energy = assumed["constants"]["activation_energy"] / 8.617333262e-5
    factor = np.exp(energy * (1 / (plan["use"]["temperature"] + 273.15) - 1 / (celsius + 273.15)))
    in_service = pinlife.model(assumed["distribution"], **assumed["params"])
    lives = in_service.quantile(rng.random(celsius.size)) / factor
    data = {
        "time (h)": np.minimum(lives, plan["duration"]),
        "status": np.where(lives <= plan["duration"], "failed", "running"),
        "temperature": celsius,
    }
    result = pinlife.life(data, **plan["judge"]["options"])
    return result.quantile.estimate, result.claim.bound, result.verdict == "met"


def tables(tests: int, executor: Executor) -> dict[str, str]:
    rows = []
    for name, case in CASES.items():
        plan = pinlife.plan.accelerated(**OVEN, **case, at=150).to_dict()
        found = list(executor.map(partial(one_test, plan), range(tests), chunksize=20))
        estimate, bound, met = np.array(found, float).T
        stated = plan["precision"]
        rows.append(
            [
                name,
                f"{tests:,}",
                f"{stated['standard_error']:.3f} / {np.log(estimate).std(ddof=1):.3f}",
                f"{stated['factor']:.2f} / {np.median(estimate / bound):.2f}",
                f"{100 * stated['chance']:.0f} / {100 * met.mean():.0f}",
                f"{100 * np.mean(bound <= plan['assumed']['life']):.1f}",
            ]
        )
    header = ["plan", "tests", "standard error", "factor", "chance of met", "bound holds"]
    return {"accelerated plans": table(header, rows)}
