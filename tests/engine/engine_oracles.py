"""Reference computations in NumPy and SciPy that share no code with the engine."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special
from scipy.interpolate import CubicSpline

from pinlife.plugin import Acceleration, Distribution


@dataclass(frozen=True)
class Law:
    logpdf: Callable
    logcdf: Callable
    logsf: Callable
    ppf: Callable


def _sev_logcdf(z):
    e = np.exp(z)
    return np.where(z < -30, z, np.where(z < 0, np.log(-np.expm1(-e)), np.log1p(-np.exp(-e))))


def _symmetric(logpdf, logcdf, ppf):
    return Law(logpdf, logcdf, lambda z: logcdf(-z), ppf)


SEV = Law(
    lambda z: z - np.exp(z), _sev_logcdf, lambda z: -np.exp(z), lambda p: np.log(-np.log1p(-p))
)
LEV = Law(
    lambda z: -z - np.exp(-z),
    lambda z: -np.exp(-z),
    lambda z: _sev_logcdf(-z),
    lambda p: -np.log(-np.log(p)),
)
NORMAL = _symmetric(lambda z: -(z * z + np.log(2 * np.pi)) / 2, special.log_ndtr, special.ndtri)
LOGISTIC = _symmetric(
    lambda z: -np.abs(z) - 2 * np.log1p(np.exp(-np.abs(z))), special.log_expit, special.logit
)
CAUCHY = _symmetric(
    lambda z: -np.log(np.pi * (1 + z * z)),
    lambda z: np.log(np.arctan2(1, -z) / np.pi),
    lambda p: np.tan(np.pi * (p - 0.5)),
)
LAPLACE = _symmetric(
    lambda z: -np.abs(z) - np.log(2),
    lambda z: np.where(z < 0, z - np.log(2), np.log1p(-np.exp(-np.abs(z)) / 2)),
    lambda p: np.where(p < 0.5, np.log(2 * p), -np.log(2 * (1 - p))),
)

PLAIN = {"gumbel_min": SEV, "gumbel_max": LEV, "normal": NORMAL, "logistic": LOGISTIC}
LOGGED = {
    "weibull": SEV,
    "frechet": LEV,
    "lognormal": NORMAL,
    "loglogistic": LOGISTIC,
    "exponential": SEV,
}
LAWS = PLAIN | LOGGED


def in_python(law):
    """The law as a third party would write it: four methods, no derivatives."""
    methods = {name: staticmethod(f) for name, f in vars(law).items()}
    return type("Written", (Distribution,), methods)()


class Linear(Acceleration):
    stresses = ("load",)
    coefficients = ("slope",)

    def features(self, stress):
        return [stress["load"]]


def draw(law, rng, size):
    return law.ppf(rng.uniform(size=size))


def loglik(law, lower, upper, counts, location, scale):
    """On Y's scale. `location` and `scale` may carry leading axes; rows run along the last."""
    exact, running = lower == upper, np.isinf(upper)
    rest = ~exact & ~running
    with np.errstate(all="ignore"):
        low = (lower - location) / scale
        total = (law.logpdf(low[..., exact]) - np.log(scale)) @ counts[exact]
        total = total + law.logsf(low[..., running]) @ counts[running]
        if rest.any():
            low, high = low[..., rest], ((upper - location) / scale)[..., rest]
            big = np.where(low > 0, law.logsf(low), law.logcdf(high))
            small = np.where(low > 0, law.logsf(high), law.logcdf(low))
            width = (upper - lower)[rest] / scale
            gauss = [law.logpdf(low + width * (0.5 + k / np.sqrt(12))) for k in (-1, 1)]
            narrow = np.logaddexp(*gauss) + np.log(width / 2)
            wide = big + np.log(-np.expm1(small - big))
            total = (
                total + np.where((big - small < 1e-3) & (width < 1e-3), narrow, wide) @ counts[rest]
            )
    return np.where(np.isnan(total), -np.inf, total)


def peak(f, low, high, rounds=9):
    """The place and height of a unimodal f's maximum, by ever finer grids."""
    for _ in range(rounds):
        grid = np.linspace(low, high, 41)
        values = f(grid[:, None])
        best = np.argmax(values)
        low, high = grid[max(best - 1, 0)], grid[min(best + 1, 40)]
    return grid[best], values[best]


class Conditional:
    """The likelihood weighted with d(location) d(log scale), on a grid (Lawless 1978).

    `location` and `scale` only place the grid. `hold` names the one that is known instead.
    """

    def __init__(self, law, data, location, scale, hold=None, nodes=(301, 401), reach=5.0):
        failures = data[2][data[0] == data[1]].sum()
        error = 1 / np.sqrt(failures)
        ends = -9 * error - 1 / failures, 7 * error + 50 / failures
        self.hold, self.location = hold, location
        self.s = np.log(scale) + np.linspace(*ends, 20001 if hold == "location" else nodes[0])
        if hold == "scale":
            self.s = np.log([scale])
        self.sigma = np.exp(self.s)
        if hold == "location":
            logs = loglik(law, *data, location, self.sigma[:, None])
            self.weight = np.exp(logs - logs.max())
            return
        self.t = np.linspace(-reach, reach, nodes[1] * (5 if hold else 1))
        self.width = self.sigma * error
        at = location + self.width[:, None] * np.sinh(self.t)
        logs = np.array(
            [loglik(law, *data, a[:, None], s) for a, s in zip(at, self.sigma, strict=True)]
        )
        density = np.exp(logs - logs.max()) * self.width[:, None] * np.cosh(self.t)
        self.pieces = CubicSpline(self.t, density.T).antiderivative().c
        self.weight = self._up_to(np.full(len(self.s), reach))

    def _up_to(self, t):
        t = np.clip(t, self.t[0], self.t[-1])
        piece = np.minimum(np.searchsorted(self.t, t, "right"), len(self.t) - 1) - 1
        return np.polyval(self.pieces[:, piece, np.arange(len(t))], t - self.t[piece])

    def scale_at_most(self, scale):
        below = CubicSpline(self.s, self.weight).antiderivative()
        return below(np.clip(np.log(scale), self.s[0], self.s[-1])) / below(self.s[-1])

    def at_most(self, y, z):
        """The confidence that location + scale * z <= y."""
        if self.hold == "location":
            share = self.scale_at_most(max((y - self.location) / z, 1e-300))
            return share if z > 0 else 1 - share
        t = np.arcsinh((y - self.sigma * z - self.location) / self.width)
        return self._up_to(t).sum() / self.weight.sum()


def maximum(f, starts):
    """The best that Nelder-Mead finds from any start."""
    options = {"xatol": 1e-8, "fatol": 1e-10, "maxfev": 400}
    found = [
        optimize.minimize(
            lambda v: -max(float(f(v)), -1e300), start, method="Nelder-Mead", options=options
        )
        for start in starts
    ]
    best = min(found, key=lambda result: result.fun)
    return best.x, -best.fun
