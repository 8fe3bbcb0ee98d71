"""The default bound where the fitted distribution is wrong, or was chosen from the same data."""

from concurrent.futures import Executor
from functools import partial

import numpy as np
from scipy import stats

import pinlife
from benchmarks.coverage.cases import LAWS
from benchmarks.page import table

POSITIONS = np.linspace(-0.3, 0.3, 8)  # each position's effect on log resistance
RELIABILITY = 0.999


def _row(
    truth: str, fitted: str, n: int, failing: np.ndarray, allowed: float = 1 - RELIABILITY
) -> list[object]:
    """`failing` is the share that really lies beyond each test's bound."""
    ratios = np.quantile(failing / allowed, [0.5, 0.95])
    return [
        truth,
        fitted,
        n,
        f"{100 * np.mean(failing <= allowed):.1f}",
        *(f"{r:.2g}" for r in ratios),
    ]


def contacts(case: tuple[float, int], count: int) -> list[object]:
    """The worst of eight lognormal contacts with position effects, as `assess` fits it."""
    sigma, n = case
    rng = np.random.default_rng([n, int(100 * sigma)])
    worst = rng.lognormal(POSITIONS, sigma, (count, n, len(POSITIONS))).max(axis=2)
    bounds = pinlife.fit_many(worst, "gumbel_max").quantile_bounds(RELIABILITY, side="upper").upper
    np.testing.assert_allclose(bounds[0], pinlife.assess(worst[0]).to_dict()["quantile"]["bound"])
    within = stats.norm.logcdf(np.log(bounds)[:, None], POSITIONS, sigma).sum(axis=1)
    truth = f"8 lognormal contacts, σ {sigma:g}, position effects"
    return _row(truth, "Gumbel max", n, -np.expm1(within))


def lives(case: tuple[str, str | None, int], count: int) -> list[object]:
    """Complete lives, fitted with one named distribution or with the choice of `life`."""
    truth, named, n = case
    times = np.exp(LAWS[truth].rvs(size=(count, n), random_state=n))
    bounds = []
    for sample in times:
        fits = [pinlife.fit(sample, law) for law in ([named] if named else LAWS)]
        best = max(fits, key=lambda fit: fit.loglik)
        bounds.append(best.quantile_bounds(1 - RELIABILITY, side="lower").lower)
    whole = pinlife.life({"time": times[0]}, reliability=RELIABILITY, distribution=named)
    np.testing.assert_allclose(bounds[0], whole.to_dict()["quantile"]["bound"])
    failing = LAWS[truth].cdf(np.log(bounds))
    return _row(f"{truth} lives", named or "the most likely of three", n, failing)


def tables(count: int, executor: Executor) -> dict[str, str]:
    worst = [(sigma, n) for sigma in (0.2, 0.5, 0.8) for n in (10, 50)]
    chosen = [(truth, None, n) for truth in LAWS for n in (10, 50)]
    chosen += [("weibull", "lognormal", 10), ("lognormal", "weibull", 10)]
    rows = [
        *executor.map(partial(contacts, count=count), worst),
        *executor.map(partial(lives, count=count), chosen),
    ]
    header = ["truth", "fitted as", "units", "holds", "median ratio", "ratio in 1 test of 20"]
    return {"wrong model": table(header, rows, left=2)}
