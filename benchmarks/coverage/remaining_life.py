"""How often the bounds on a remaining life hold, and those without a distribution."""

from concurrent.futures import Executor
from functools import partial

import numpy as np

import pinlife
from benchmarks.page import table

WEIBULL = pinlife.model("weibull", eta=1, beta=2)
AGED = {  # the truth, the units, the end of the test, the age, and the further time
    "Weibull, 6 complete": (WEIBULL, 6, np.inf, 0.7, 0.2),
    "lognormal, 10 complete": (pinlife.model("lognormal", mu=0, sigma=0.5), 10, np.inf, 1.5, 0.2),
    "Weibull, 20 with 30 % failing, at an age beyond the test": (WEIBULL, 20, 0.6, 0.8, 0.1),
}
OBSERVED = ("Kaplan-Meier, 8 with suspensions", "Kaplan-Meier, 30 with entry", "Turnbull, 12")


def one_test(case: str, seed: int) -> list[float]:
    """Whether the lower and the upper bound on a reliability hold; NaN without a fit."""
    random = np.random.default_rng(seed)
    if case in AGED:
        truth, units, end, age, time = AGED[case]
        life = truth.quantile(random.random(units))
        if (life < end).sum() < 2:
            return [np.nan, np.nan]
        fit = pinlife.fit(np.minimum(life, end), truth.distribution, censored=life > end)
        found, true = fit.given_age(age).sf_bounds(time, 0.9), truth.given_age(age).sf(time)
    else:
        found, true = _observed(case, random).sf_bounds(0.7, 0.9), WEIBULL.sf(0.7)
    return [found.lower <= true, true <= found.upper]


def _observed(case, random):
    if case == OBSERVED[0]:
        life, end = random.weibull(2, 8), random.uniform(0, 2, 8)
        return pinlife.empirical(np.minimum(life, end), censored=life > end)
    if case == OBSERVED[1]:
        entry = np.r_[np.zeros(10), random.uniform(0, 0.5, 20)]
        return pinlife.empirical(np.sqrt(entry**2 + random.exponential(size=30)), entry=entry)
    life, step = random.weibull(2, 12), random.uniform(0.1, 0.5, 12)
    last = np.floor(life / step) * step
    return pinlife.empirical(pinlife.Sample.intervals(last, last + step))


def tables(tests: int, executor: Executor) -> dict[str, str]:
    rows = []
    for case in (*AGED, *OBSERVED):
        held = np.array(list(executor.map(partial(one_test, case), range(tests), chunksize=50)))
        held = held[~np.isnan(held[:, 0])]
        rows.append([case, f"{len(held):,}", *(f"{100 * share:.1f}" for share in held.mean(0))])
    return {"remaining life": table(["test", "tests", "lower holds, %", "upper holds, %"], rows)}
