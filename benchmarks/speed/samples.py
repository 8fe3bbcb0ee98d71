"""The simulated data that every library fits, and the log-likelihood by which each is judged."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import stats

LAWS = {"gumbel_max": stats.gumbel_r, "weibull": stats.gumbel_l, "lognormal": stats.norm}


class Estimate(NamedTuple):
    """Of `Y = intercept + slope * x + scale * Z`."""

    intercept: float
    scale: float
    slope: float = 0.0


@dataclass(frozen=True)
class Data:
    law: str
    values: np.ndarray
    running: np.ndarray | None = None
    celsius: np.ndarray | None = None
    x: np.ndarray | None = None  # the Arrhenius feature, ready made and centred for the peers

    def loglik(self, estimate: Estimate) -> float:
        """By SciPy's densities, on the data's own scale."""
        law, logged = LAWS[self.law], self.law != "gumbel_max"
        y = np.log(self.values) if logged else self.values
        location = estimate.intercept + (0 if self.x is None else estimate.slope * self.x)
        z = (y - location) / estimate.scale
        running = np.zeros(len(y), bool) if self.running is None else self.running
        exact = law.logpdf(z[~running]) - np.log(estimate.scale) - logged * y[~running]
        return float(exact.sum() + law.logsf(z[running]).sum())


def worst_values(*shape: int) -> np.ndarray:
    return np.random.default_rng(0).gumbel(5, 2, shape)


def lives(law: str, n: int, *, stress: bool = False) -> Data:
    """Stopped when 70 % have failed. With stress, three ovens, 0.4 eV and the same stop."""
    y = 7 + 0.5 * LAWS[law].rvs(size=n, random_state=n)
    celsius = x = None
    if stress:
        celsius = np.resize([85.0, 105.0, 125.0], n)
        x = (1 / (celsius + 273.15) - 1 / (105 + 273.15)) / 8.617333262e-5
        y += 0.4 * x
    stop = np.quantile(y, 0.7)
    return Data(law, np.exp(np.minimum(y, stop)), y > stop, celsius, x)
