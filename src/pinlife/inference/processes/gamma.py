"""The gamma process: independent rises with the shape `shape_per_time * clock`, and one scale."""

import math
from functools import cached_property

import numpy as np
from scipy.special import betainc, digamma, gammaincc, gammaln, zeta

from pinlife._types import Floats
from pinlife.inference.processes.increments import Process
from pinlife.inference.processes.wiener import fixed_ticks


class Gamma(Process):
    """All units alike. The parameters are the logs of the mean rise and of the shape."""

    name, own = "gamma", 2

    def solved(self) -> tuple[Floats, float] | None:
        """The mean has a closed form, which leaves Newton's method in the log of the shape."""
        if self.clock.size:
            return None
        rise, tick = self.steps.rise, fixed_ticks(self.steps, self.clock)
        logs, exposure = np.log(rise), float(tick.sum())
        mean, tick_logs = float(rise.sum()) / exposure, float(tick @ logs)
        tick, count = np.unique(tick, return_counts=True)
        weight, given = count * tick, tick_logs - exposure * math.log(mean)
        shape = len(rise) / (2 * float(weight @ np.log(tick) - given))  # by Stirling's formula
        for _ in range(50):
            score = exposure * math.log(shape) + given - weight @ digamma(shape * tick)
            step = float(score / (shape * (weight * tick) @ zeta(2, shape * tick) - exposure))
            shape *= math.exp(step)
            if abs(step) < 1e-6:
                break
        loglik = shape * (given + exposure * (math.log(shape) - 1)) - logs.sum()
        return np.log([mean, shape]), float(loglik - count @ gammaln(shape * tick))

    def start(self) -> Floats:
        x = self.clock.starts()
        mean, variance, _ = self.moments(x)
        return np.column_stack([np.log(mean), np.log(mean**2 / variance), x])

    @cached_property
    def _sums(self) -> tuple[Floats, Floats]:
        """The count and the sum of the log rises in each distinct interval."""
        index = self.steps.intervals[3]
        logs = np.asarray(np.bincount(index, np.log(self.steps.rise)), np.float64)
        return np.bincount(index).astype(np.float64), logs

    def _shapes(self, theta: Floats) -> tuple[Floats, Floats]:
        """Each unit's whole shape, and the part of the log-likelihood that has no scale."""
        count, logs = self._sums
        shape = np.exp(theta[:, 1:2]) * self.ticks(theta[:, self.own :])
        whole = self.by_unit(shape[:, self.steps.intervals[3]])
        return whole, (shape - 1) @ logs - gammaln(shape) @ count

    def rates(self, theta: Floats) -> tuple[Floats, Floats]:
        whole = self._shapes(theta[None])[0][0]
        return self.steps.total / (whole * math.exp(theta[0] - theta[1])), 1 / whole

    def evaluate(self, theta: Floats, *, prior: bool) -> Floats:
        whole, found = self._shapes(theta)
        log_scale = theta[:, 0] - theta[:, 1]
        found -= whole.sum(axis=1) * log_scale + self.steps.total.sum() * np.exp(-log_scale)
        return found + self.prior_of_clock(theta[:, 2:], 1 / whole, None) if prior else found

    def failing(self, theta: Floats, clock: Floats) -> Floats:
        shape, rate = np.exp(theta[:, 1]) * clock, np.exp(theta[:, 1] - theta[:, 0])
        return np.asarray(sum(w * gammaincc(shape, at * rate) for at, w in self.steps.margins))

    def params(self, theta: Floats, factor: float) -> dict[str, float]:
        shape, scale = math.exp(theta[1]), math.exp(theta[0] - theta[1])
        return {"shape_per_time": shape * factor, "scale": scale}


class RandomGamma(Gamma):
    """The inverse of each unit's scale is gamma distributed, so a rise has an F distribution.

    The third parameter is the log of its coefficient of variation. The units must have one margin.
    """

    own = 3

    def solved(self) -> None:
        return None

    def start(self) -> Floats:
        x = self.clock.starts()
        rate, within, spread = self.spread_start(self.moments(x)[2])
        return np.column_stack([rate, 2 * rate - np.log(within), spread, x])

    @staticmethod
    def _mixing(theta: Floats) -> tuple[Floats, Floats]:
        """The shape and the rate of the inverse scale's distribution."""
        shape = np.exp(-2 * np.maximum(theta[:, 2], -8))
        return shape, shape * np.exp(theta[:, 0] - theta[:, 1])

    def evaluate(self, theta: Floats, *, prior: bool) -> Floats:
        whole, found = self._shapes(theta)
        shape, rate = (each[:, None] for each in self._mixing(theta))
        each = gammaln(whole + shape) - gammaln(shape) - whole * np.log(rate)
        found += (each - (whole + shape) * np.log1p(self.steps.total / rate)).sum(axis=1)
        if prior:
            found += self.prior_of_clock(theta[:, 3:], 1 / whole, np.exp(2 * theta[:, 2]))
        return found

    def failing(self, theta: Floats, clock: Floats) -> Floats:
        shape, rate = self._mixing(theta)
        whole = np.maximum(np.exp(theta[:, 1]) * clock, 1e-300)
        return np.asarray(betainc(shape, whole, rate / (rate + self.steps.margin[0])))

    def params(self, theta: Floats, factor: float) -> dict[str, float]:
        return {**super().params(theta, factor), "unit_spread": math.exp(theta[2])}
