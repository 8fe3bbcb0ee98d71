"""The Wiener process: a rise of `drift * clock`, with Brownian motion about it."""

import math
from functools import cached_property

import numpy as np
from numpy.polynomial.hermite_e import hermegauss
from numpy.polynomial.laguerre import laggauss
from scipy.special import expit, log_ndtr, ndtr

from pinlife._types import Codes, Floats
from pinlife.inference.processes.clock import Clock
from pinlife.inference.processes.increments import Increments, Process

_LOG_2PI = math.log(2 * math.pi)
_NODES, _WEIGHTS = hermegauss(14)
_WEIGHTS = _WEIGHTS / _WEIGHTS.sum()


def first_passage(mean: Floats, sd: Floats, margin: float) -> Floats:
    """The inverse Gaussian distribution function, from the mean and the spread of the rise."""
    mirrored = 2 * mean * margin / sd**2 + log_ndtr(-(mean + margin) / sd)
    found = ndtr((mean - margin) / sd) + np.where(mirrored < 0, np.exp(mirrored), 0.0)
    return np.where(sd > 0, found, 0.0)


class Wiener(Process):
    """All units alike. The parameters are the logs of the drift and of sigma."""

    name, own = "wiener", 2

    def solved(self) -> tuple[Floats, float] | None:
        if self.clock.size:
            return None
        steps, tick = self.steps, fixed_ticks(self.steps, self.clock)
        drift = steps.rise.sum() / tick.sum()
        rest = steps.rise - drift * tick
        log_variance = math.log(rest @ (rest / tick) / len(tick))
        loglik = -(len(tick) * (_LOG_2PI + log_variance + 1) + np.log(tick).sum()) / 2
        return np.array([math.log(drift), log_variance / 2]), float(loglik)

    def start(self) -> Floats:
        x = self.clock.starts()
        mean, variance, _ = self.moments(x)
        return np.column_stack([np.log(mean), np.log(variance) / 2, x])

    @cached_property
    def _sums(self) -> tuple[Floats, Floats, Floats]:
        """The count, mean and sum of squares about it of the rises in each distinct interval."""
        index, rise = self.steps.intervals[3], self.steps.rise
        count = np.bincount(index).astype(np.float64)
        mean = np.bincount(index, rise) / count
        return count, mean, np.asarray(np.bincount(index, (rise - mean[index]) ** 2), np.float64)

    def evaluate(self, theta: Floats, *, prior: bool) -> Floats:
        count, mean, squares = self._sums
        tick = self.ticks(theta[:, 2:])
        variance = np.exp(2 * theta[:, 1:2]) * tick
        misfit = squares + count * (mean - np.exp(theta[:, :1]) * tick) ** 2
        found = -(count * (_LOG_2PI + np.log(variance)) + misfit / variance).sum(axis=1) / 2
        if prior:
            exposure = self.by_unit(tick[:, self.steps.intervals[3]])
            found += theta[:, 0] + self.prior_of_clock(theta[:, 2:], 1 / exposure, None)
        return np.asarray(found)

    def failing(self, theta: Floats, clock: Floats) -> Floats:
        mean, sd = np.exp(theta[:, 0]) * clock, np.exp(theta[:, 1]) * np.sqrt(clock)
        return np.asarray(sum(w * first_passage(mean, sd, at) for at, w in self.steps.margins))

    def params(self, theta: Floats, factor: float) -> dict[str, float]:
        drift, sigma = np.exp(theta[:2]).tolist()
        return {"drift": drift * factor, "sigma": sigma * math.sqrt(factor)}


def fixed_ticks(steps: Increments, clock: Clock) -> Floats:
    """Each step's tick, on a clock without parameters."""
    speed = np.exp(-clock.stresses.known)[steps.level][steps.unit]
    time = np.concatenate([steps.begin * speed, steps.end * speed, [clock.duration]])
    shape = clock.path._shape(time, np.full(len(time), clock.low))
    return np.asarray((shape[len(speed) : -1] - shape[: len(speed)]) / shape[-1])


class RandomWiener(Process):
    """Each unit has its own lognormal drift, and the meter adds noise to each reading.

    The parameters are the logs of the median drift, of a typical step's standard deviation and of
    the spread of log drift, and the log odds of the meter's share in that step's variance.
    The units must have one margin.
    """

    name, own = "wiener", 4
    _STEPS = 3

    def __init__(self, steps: Increments, clock: Clock) -> None:
        super().__init__(steps, clock)
        self._tick = self.units / self.cells  # of a typical step

    def start(self) -> Floats:
        x = self.clock.starts()
        rate, within, spread = self.spread_start(self.moments(x)[2])
        return np.column_stack([rate, np.log(within * self._tick) / 2, spread, 0 * rate, x])

    def _variances(self, theta: Floats) -> tuple[Floats, Floats]:
        """Of the motion per unit of the clock, and of the meter."""
        step = np.exp(2 * theta[:, 1])
        return step * expit(-theta[:, 3]) / self._tick, step * expit(theta[:, 3]) / 2

    @cached_property
    def _columns(self) -> tuple[Codes, list[Codes]]:
        """The units, those with most steps first, and their first steps, second steps, ..."""
        count = np.bincount(self.steps.unit)
        order = np.argsort(-count, kind="stable")
        first, count = self.steps.first[order], count[order]
        return np.argsort(order), [first[count > j] + j for j in range(count[0])]

    def _filtered(self, theta: Floats) -> tuple[Floats, Floats, Floats]:
        """Each unit's least-squares drift, its variance, and the log-likelihood of the rest.

        Noise makes the steps' covariance tridiagonal. One sweep factorises it, for all units.
        """
        (motion, meter), (back, columns) = self._variances(theta), self._columns
        ticks = np.ascontiguousarray(self.ticks(theta[:, 4:]).T)
        tt, tr, rr, logs, t, r, carry = np.zeros((7, self.units, len(theta)))
        for rows in columns:
            tick, n = ticks[self.steps.intervals[3][rows]], len(rows)
            carry = carry[:n]
            pivot = motion * tick + meter * (2 - carry)
            t, r = tick + carry * t[:n], self.steps.rise[rows, None] + carry * r[:n]
            scaled = t / pivot
            tt[:n] += scaled * t
            tr[:n] += scaled * r
            rr[:n] += r * r / pivot
            logs[:n] += np.log(pivot)
            carry = meter / pivot
        rest = -((logs + rr - tr * tr / tt).sum(axis=0) + self.cells * _LOG_2PI) / 2
        return (tr / tt)[back].T, (1 / tt)[back].T, rest

    def rates(self, theta: Floats) -> tuple[Floats, Floats]:
        drift, variance, _ = self._filtered(theta[None])
        median = math.exp(theta[0])
        return drift[0] / median, variance[0] / median**2

    def evaluate(self, theta: Floats, *, prior: bool) -> Floats:
        drift, variance, found = self._filtered(theta)
        median, between = np.exp(theta[:, :1]), np.exp(2 * theta[:, 2:3])
        rate, variance = drift / median, variance / median**2
        # Laplace's integral over each unit's log drift u, after Gauss-Newton steps to its peak.
        seen, spread = np.maximum(rate, np.sqrt(variance) / 2), np.sqrt(between)
        u = np.log(seen) * between / (between + variance / seen**2)
        for _ in range(self._STEPS):
            own, (_, pull, bend) = np.exp(u), self._density(u / spread)
            slope = own * (rate - own) / variance + pull / spread
            u += np.clip(slope / (own * own / variance + bend / between), -1, 1)
        own, (density, _, bend) = np.exp(u), self._density(u / spread)
        each = (rate - own) ** 2 / variance + np.log(bend + between * own * own / variance)
        found += (density - each / 2).sum(axis=1)
        if prior:
            found += self.prior_of_clock(theta[:, 4:], variance, between[:, 0])
            found -= np.logaddexp(0, theta[:, 3]) + np.logaddexp(0, -theta[:, 3])
            # Even in the drift where chance limits what is known of it, and else in its log.
            found -= np.log(between[:, 0] + 1 / np.mean(1 / variance, axis=1)) / 2
            found += np.log(between[:, 0] + np.mean(variance * median**2, axis=1) / self._size) / 2
        return np.asarray(found)

    def _density(self, z: Floats) -> tuple[Floats, Floats, Floats | float]:
        """Of standardised log drift: the log density times root 2 pi, its slope, and its bend."""
        return -z * z / 2, -z, 1.0

    def _above(self, z: Floats) -> Floats:
        return np.asarray(ndtr(-z))

    def _nodes(self) -> Floats:
        return _NODES

    @cached_property
    def _size(self) -> float:
        return float(np.mean(self.steps.total**2))

    def failing(self, theta: Floats, clock: Floats) -> Floats:
        """Integrates over the narrower of the drift and the motion, so the integrand is smooth."""
        margin, found = float(self.steps.margin[0]), np.zeros(len(theta))
        mean, spread = np.exp(theta[:, 0]) * clock, np.exp(theta[:, 2])
        sd = np.sqrt(self._variances(theta)[0] * clock)
        by_drift = spread * margin < sd
        m, s, d = (each[by_drift, None] for each in (mean, spread, sd))
        found[by_drift] = first_passage(m * np.exp(s * self._nodes()), d, margin) @ _WEIGHTS
        # A path has crossed if its end is above margin - E sd^2 / (2 margin), with E exponential.
        m, s, d = (each[~by_drift, None] for each in (mean, spread, sd))
        for extra, weight in zip(*laggauss(2), strict=True):
            left = np.maximum(margin - d * _NODES - extra * d * d / (2 * margin), 1e-300)
            found[~by_drift] += weight * (self._above(np.log(left / m) / s) @ _WEIGHTS)
        return found

    def params(self, theta: Floats, factor: float) -> dict[str, float]:
        motion, meter = (float(each[0]) for each in self._variances(theta[None]))
        return {
            "drift": math.exp(theta[0]) * factor,
            "sigma": math.sqrt(motion * factor),
            "unit_spread": math.exp(theta[2]),
            "noise": math.sqrt(meter),
        }


class SkewedWiener(RandomWiener):
    """Log drift has Gumbel's distribution, so that lives are Weibull: a few units are very fast.

    It is standardised to a mean of zero and a variance of one.
    """

    _STEPS = 5
    _RATE = math.pi / math.sqrt(6)

    def _density(self, z: Floats) -> tuple[Floats, Floats, Floats]:
        y = self._RATE * z + np.euler_gamma
        fall = np.exp(-y)
        density = math.log(self._RATE) + _LOG_2PI / 2 - y - fall
        return density, self._RATE * (fall - 1), self._RATE**2 * fall

    def _above(self, z: Floats) -> Floats:
        return np.asarray(-np.expm1(-np.exp(-self._RATE * z - np.euler_gamma)))

    def _nodes(self) -> Floats:
        return np.asarray(-(np.log(-log_ndtr(_NODES)) + np.euler_gamma) / self._RATE)
