"""Populations of contacts, each with the true quantile of a connector's worst contact."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import optimize, stats

_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(80)
_WEIGHTS = _WEIGHTS / _WEIGHTS.sum()


def even(contacts: int) -> np.ndarray:
    return np.linspace(-0.3, 0.3, contacts)


def one_in_eight(contacts: int) -> np.ndarray:
    return 1.0 * (np.arange(contacts) % 8 == 0)


def one_position(contacts: int) -> np.ndarray:
    return 1.0 * (np.arange(contacts) == 0)


@dataclass(frozen=True)
class Truth:
    """A contact is `law` with the effects: they multiply a positive law, and add to another."""

    law: object
    positions: Callable[[int], np.ndarray] = even
    between: float = 0.0  # the standard deviation of the connector effect
    noise: float = 0.0  # and of the meter's noise, which is added last
    rogues: float = 0.0  # the share of contacts whose effect is 1.2 higher
    resolution: float = 0.0

    @property
    def _multiplies(self) -> bool:
        return self.law.support()[0] == 0

    def draw(self, tests: int, connectors: int, contacts: int, seed: int) -> np.ndarray:
        rng, shape = (
            np.random.default_rng([seed, connectors, contacts]),
            (tests, connectors, contacts),
        )
        values = self.law.ppf(rng.random(shape))
        effects = self.positions(contacts) + rng.normal(0, self.between, (tests, connectors, 1))
        effects = effects + 1.2 * (rng.random(shape) < self.rogues)
        values = values * np.exp(effects) if self._multiplies else values + effects
        values += rng.normal(0, self.noise, shape)
        return np.round(values / self.resolution) * self.resolution if self.resolution else values

    def quantile(self, p: float, contacts: int) -> float:
        """Of the worst contact, before it is rounded."""
        effects = self.positions(contacts) + self.between * _NODES[:, None]

        def within(value: float) -> float:
            clean = (
                (value - self.noise * _NODES)[:, None, None]
                if self.noise
                else np.full((1, 1, 1), value)
            )
            usual, rogue = (
                self.law.cdf(clean / np.exp(shift) if self._multiplies else clean - shift)
                for shift in (effects, effects + 1.2)
            )
            each = np.average(
                usual + self.rogues * (rogue - usual), 0, _WEIGHTS if self.noise else None
            )
            return each.prod(axis=1) @ _WEIGHTS

        return optimize.brentq(lambda value: within(value) - p, 0.1, 1e4)


TRUTHS = {
    "normal, mean 3, σ 1": Truth(stats.norm(3, 1)),
    "lognormal, σ 0.2": Truth(stats.lognorm(0.2)),
    "lognormal, σ 0.5": Truth(stats.lognorm(0.5)),
    "lognormal, σ 0.8": Truth(stats.lognorm(0.8)),
    "σ 0.5, and 0.3 between connectors": Truth(stats.lognorm(0.5), between=0.3),
    "σ 0.3, and 0.5 between connectors": Truth(stats.lognorm(0.3), between=0.5),
    "σ 0.8, plus normal noise of 0.5": Truth(stats.lognorm(0.8), noise=0.5),
    "σ 0.4, one position in 8 higher by 1.0": Truth(stats.lognorm(0.4), one_in_eight),
    "σ 0.4, 3 % of contacts higher by 1.2": Truth(stats.lognorm(0.4), np.zeros, rogues=0.03),
    "Gumbel": Truth(stats.gumbel_r()),
    "gamma, shape 2": Truth(stats.gamma(2)),
    "Student's t, 5 degrees of freedom": Truth(stats.t(5)),
}

# Each with its connectors, contacts and confidence.
OTHERS = [
    ("lognormal, σ 0.65", Truth(stats.lognorm(0.65)), 20, 10, 0.95),
    ("lognormal, σ 0.4", Truth(stats.lognorm(0.4)), 30, 60, 0.95),
    ("lognormal, σ 1.0", Truth(stats.lognorm(1.0)), 10, 8, 0.95),
    ("lognormal, σ 1.5", Truth(stats.lognorm(1.5)), 10, 40, 0.95),
    ("Weibull, shape 1.5", Truth(stats.weibull_min(1.5)), 20, 10, 0.95),
    ("σ 0.65, plus normal noise of 0.5", Truth(stats.lognorm(0.65), noise=0.5), 10, 40, 0.95),
    ("σ 0.3, and 0.5 between connectors", Truth(stats.lognorm(0.3), between=0.5), 3, 50, 0.95),
    ("σ 0.4, one position higher by 1.0", Truth(stats.lognorm(0.4), one_position), 5, 40, 0.95),
    ("σ 0.8, rounded to whole numbers", Truth(stats.lognorm(0.8), resolution=1.0), 10, 8, 0.95),
    ("σ 0.8, at 90 % confidence", Truth(stats.lognorm(0.8)), 10, 8, 0.90),
]
