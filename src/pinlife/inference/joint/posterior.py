"""The confidence distribution of the joint model's parameters, by importance sampling.

It is the likelihood times a matching prior: flat in the coefficients and in the log scale. Without
noise and connector effects that gives the exact bounds of a location-scale model (Lawless), and
with them it comes close. The prior on the connector effect's deviation is flat near zero, and
flat in its logarithm where it is large, which gives Student's t on the connectors.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from pinlife._errors import FitError
from pinlife._types import Floats
from pinlife.inference.joint.population import CONNECTOR_SD, LOG_SCALE, SCATTER, Maximum, Population

_FREEDOM = 10  # of the proposal, a multivariate t
_MOST, _FEWEST, _WORK = 4000, 600, 800_000  # draws, and the contact terms to spend on them
_ROUNDS = 5
_LEAST_EFFECTIVE = 40
_HEAVIEST = 5  # in effective draws: a heavier one, far in a tail, would move the bound by itself


@dataclass(frozen=True, eq=False)
class JointDraws:
    """Rows of parameters, with weights that sum to one."""

    theta: Floats
    weight: Floats

    @property
    def effective(self) -> float:
        """How many independent draws they are worth."""
        return float(1 / (self.weight @ self.weight))


def draw(population: Population, best: Maximum, seed: int) -> JointDraws:
    rng, free = np.random.default_rng([seed, len(population.free)]), population.free
    work = len(population.x) * (1 if population.connector is None else 2)
    count = int(np.clip(_WORK / work, _FEWEST, _MOST)) // 2 * 2
    centre, information = best.theta[free], best.information.copy()
    # Near zero the likelihood of a deviation is quartic, and its curvature says too little.
    for index, units, unit in _deviations(population, best.theta):
        information[index, index] += np.sqrt(units / 2) / unit**2
    covariance, kept = np.asarray(np.linalg.inv(information), np.float64), None
    for _ in range(_ROUNDS):
        with np.errstate(all="ignore"):
            points, found = _sample(population, best.theta, centre, covariance, count, rng)
        if kept is None or found.effective > kept.effective:
            kept = found
        enough = min(count / 4, 1000)
        if kept.effective > enough and kept.weight.max() < _HEAVIEST / enough:
            break
        weight = found.weight ** (1.0 if found.effective > 100 else 0.5)
        weight /= weight.sum()
        centre = weight @ points
        covariance = 0.9 * (points - centre).T * weight @ (points - centre) + 0.2 * covariance
        count = min(2 * count, 2 * _MOST)
    if kept is None or not kept.effective >= _LEAST_EFFECTIVE:
        raise FitError(
            "These readings say too little for bounds from the joint model. Test more contacts or "
            "for longer, or use a `--path` with no exponent."
        )
    counts = kept.weight > 1e-12
    return JointDraws(kept.theta[counts], kept.weight[counts])


def _deviations(population: Population, theta: Floats) -> list[tuple[int, int, float]]:
    """For each fitted standard deviation: its place among the free, its sample size, its size."""
    found, place = [], population.free.tolist().index
    if population.connector is not None:
        size = float(_between(population, theta[None])[0])
        found.append((place(len(theta) + CONNECTOR_SD), int(population.connector.max()) + 1, size))
    if population.forms is not None:
        size = population.form_unit
        found.append((place(len(theta) + SCATTER), population.forms.shape[1], size))
    return found


def _between(population: Population, theta: Floats) -> Floats:
    """The standard deviation of a connector's mean, to which the coefficients' errors are tied."""
    connector = population.connector
    size = 1.0 if connector is None else len(connector) / (connector.max() + 1)
    within = np.exp(2 * theta[:, LOG_SCALE]) + population.blur
    return np.asarray(np.sqrt(theta[:, CONNECTOR_SD] ** 2 + within / size))


def _sample(
    population: Population,
    best: Floats,
    centre: Floats,
    covariance: Floats,
    count: int,
    rng: np.random.Generator,
) -> tuple[Floats, JointDraws]:
    """The proposal's points, and the draws that they stand for."""
    free, terms = population.free, population.x.shape[1]
    root = np.linalg.cholesky(covariance)
    half = rng.standard_normal((count // 2, len(free)))
    half = half @ np.linalg.inv(np.linalg.cholesky(half.T @ half / len(half))).T
    half /= np.sqrt(rng.chisquare(_FREEDOM, (len(half), 1)) / _FREEDOM)
    points = centre + np.concatenate([half, -half]) @ root.T

    # A deviation's sign means nothing, so the proposal is folded at zero.
    signed = [index for index, _, _ in _deviations(population, best)]
    points[:, signed] = np.abs(points[:, signed])
    density, whiten = np.zeros(count), np.linalg.inv(root).T
    for signs in product((1.0, -1.0), repeat=len(signed)):
        mirrored = points.copy()
        mirrored[:, signed] *= signs
        distance = np.sum(((mirrored - centre) @ whiten) ** 2, axis=1)
        density += (1 + distance / _FREEDOM) ** (-(_FREEDOM + len(free)) / 2)

    theta = np.tile(best, (count, 1))
    theta[:, free] = points
    between = _between(population, theta)
    stretch = between / _between(population, best[None])
    theta[:, :terms] = best[:terms] + (theta[:, :terms] - best[:terms]) * stretch[:, None]
    log_weight = population.penalised(theta) + terms * np.log(stretch) - np.log(density)
    if population.connector is not None:
        log_weight -= np.log(between)
    log_weight[~np.isfinite(log_weight)] = -np.inf
    weight = np.exp(log_weight - log_weight.max())
    return points, JointDraws(theta, weight / weight.sum())
