"""Importance sampling, from a multivariate t distribution that pilot draws fit to the density."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import product
from typing import Self

import numpy as np

from pinlife._types import Floats

LogDensity = Callable[[Floats], Floats]  # at each row of parameters, but for a constant

PILOT = 600  # draws
_PILOTS = 6


@dataclass(frozen=True, eq=False)
class Draws:
    """Rows of parameters, with weights that add up to one."""

    theta: Floats
    weight: Floats

    @property
    def effective(self) -> float:
        """How many independent draws they are worth."""
        return float(1 / (self.weight @ self.weight)) if len(self.weight) else 0.0

    def limits(self, values: Floats, levels: Floats) -> Floats:
        """The weighted quantiles of a value for each draw."""
        order = np.argsort(values)
        weight = self.weight[order]
        return np.asarray(np.interp(levels, np.cumsum(weight) - weight / 2, values[order]))


@dataclass(frozen=True, eq=False)
class Proposal:
    """`root @ root.T` is its scale matrix. It is folded at zero in the `folded` parameters."""

    centre: Floats
    root: Floats
    freedom: float
    folded: tuple[int, ...] = ()

    def _standard(self, count: int, rng: np.random.Generator) -> Floats:
        """Normal rows in mirrored pairs, with exactly the standard mean and covariance."""
        half = rng.standard_normal((count // 2, len(self.centre)))
        half = half @ np.linalg.inv(np.linalg.cholesky(half.T @ half / len(half))).T
        return np.concatenate([half, -half])

    def normal(self, count: int, rng: np.random.Generator) -> Floats:
        """Rows from the normal distribution with this centre and covariance."""
        return self.centre + self._standard(count, rng) @ self.root.T

    def draw(self, log_density: LogDensity, count: int, rng: np.random.Generator) -> Draws:
        z = self._standard(count, rng)
        z /= np.sqrt(np.tile(rng.chisquare(self.freedom, len(z) // 2), 2) / self.freedom)[:, None]
        theta, folded = self.centre + z @ self.root.T, list(self.folded)
        theta[:, folded] = np.abs(theta[:, folded])
        with np.errstate(all="ignore"):
            log_weight = log_density(theta) - np.log(self._density(theta))
            log_weight[~np.isfinite(log_weight)] = -np.inf
            weight = np.exp(log_weight - log_weight.max())
        kept = weight > 1e-12
        return Draws(theta[kept], weight[kept] / weight[kept].sum())

    def _density(self, theta: Floats) -> Floats:
        density, whiten = np.zeros(len(theta)), np.linalg.inv(self.root).T
        for signs in product((1.0, -1.0), repeat=len(self.folded)):
            mirrored = theta.copy()
            mirrored[:, list(self.folded)] *= signs
            distance = np.sum(((mirrored - self.centre) @ whiten) ** 2, axis=1)
            density += (1 + distance / self.freedom) ** (-(self.freedom + len(self.centre)) / 2)
        return density

    def moved_to(self, pilot: Draws) -> Self:
        """Towards the pilot's mean and covariance, as far as their number warrants."""
        trust = pilot.effective / (pilot.effective + 4 * len(self.centre))
        mean = pilot.weight @ pilot.theta
        apart = pilot.theta - mean
        spread = trust * (apart.T * pilot.weight) @ apart + (1 - trust) * self.root @ self.root.T
        centre = self.centre + trust * (mean - self.centre)
        return replace(self, centre=centre, root=np.asarray(np.linalg.cholesky(spread), np.float64))

    def fitted(
        self, log_density: LogDensity, rng: np.random.Generator, count: int = PILOT
    ) -> tuple[Self, Draws]:
        """The proposal for the final draws, and the last pilot."""
        proposal = self
        for turn in range(_PILOTS):
            pilot = proposal.draw(log_density, count, rng)
            if turn == 0 and pilot.effective > 0.6 * count:
                break  # the curvature describes it better than so few draws do
            proposal = proposal.moved_to(pilot)
            if pilot.effective > count / 3:
                break
        return proposal, pilot
