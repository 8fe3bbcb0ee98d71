"""Fits, default bounds, a whole analysis and a plan, for laws with a fitted shape."""

import warnings
from functools import partial

import numpy as np
from scipy import stats

import pinlife
from benchmarks.page import table
from benchmarks.speed.timing import figure, seconds, written

CASES = {  # SciPy's law, and what it has to hold
    "weibull3": (stats.weibull_min(2.2, 500, 1000), {}),
    "gamma": (stats.gamma(2.5, 0, 300), {"floc": 0}),
    "gev": (stats.genextreme(-0.1, 10, 2), {}),
}


def _row(name: str, size: int, share: float) -> list[object]:
    truth, held = CASES[name]
    values, stop = truth.rvs(size, random_state=1), truth.ppf(share)
    values, running = np.minimum(values, stop), values > stop
    data = stats.CensoredData.right_censored(values, running) if running.any() else values
    fit = partial(pinlife.fit, values, name, censored=running)
    peer = partial(truth.dist.fit, data, **held)
    law = truth.dist(*peer())
    gap = fit().loglik - law.logpdf(values[~running]).sum() - law.logsf(values[running]).sum()
    ours, theirs = seconds(fit), seconds(peer)
    bound = written(seconds(lambda: fit().quantile_bounds(0.1, side="lower"))) if size < 100 else ""
    times = [written(ours), written(theirs), figure(theirs / ours)]
    return [f"`{name}`", size, int(running.sum()), *times, f"{gap:.0e}", bound]


def _through_scipy() -> str:
    gamma = pinlife.plugin.Distribution.from_scipy(stats.gamma)
    lives = {"time": CASES["gamma"][0].rvs(30, random_state=1)}
    life = partial(pinlife.life, lives, distribution=gamma)
    plan = partial(pinlife.plan.connectors, parameters={"a": 4, "scale": 1}, limit=20)
    rows = [
        ["`life`, 30 values", written(seconds(life))],
        [
            "the same with `--bounds likelihood`",
            written(seconds(partial(life, bounds="likelihood"))),
        ],
        ["`plan connectors`", written(seconds(lambda: plan(distribution=gamma)))],
    ]
    return table(["gamma through SciPy", "time"], rows)


def tables() -> dict[str, str]:
    with warnings.catch_warnings(action="ignore"):
        rows = [_row(name, *test) for name in CASES for test in ((30, 1), (30, 0.8), (1000, 0.8))]
        whole = _through_scipy()
    header = ["law", "values", "running", "fit", "SciPy", "ratio", "log-likelihood above SciPy's"]
    return {"shapes": f"{table([*header, 'default bound'], rows)}\n\n{whole}"}
