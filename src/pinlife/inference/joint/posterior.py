"""The confidence distribution of the joint model's parameters, by importance sampling.

It is the likelihood times a matching prior: flat in the coefficients and in the log scale. Without
noise and connector effects that gives the exact bounds of a location-scale model (Lawless), and
with them it comes close. The prior on the connector effect's deviation is flat near zero, and
flat in its logarithm where it is large, which gives Student's t on the connectors.
"""

import numpy as np

from pinlife._errors import FitError
from pinlife._types import Floats
from pinlife.inference.joint.population import CONNECTOR_SD, LOG_SCALE, SCATTER, Maximum, Population
from pinlife.inference.numerics.importance import PILOT, Draws, Proposal

_FREEDOM = 8  # of the proposal
_MOST, _WORK = 4000, 800_000  # draws, and the contact terms to spend on them
_FOR_UNITS = 50_000  # draws times units, at the least
_STEP = 1e-4
_LEAST_EFFECTIVE = 40
_HEAVIEST = 0.01  # of the weight: a heavier draw, far in a tail, would move the bound by itself


def draw(population: Population, best: Maximum, rng: np.random.Generator) -> Draws:
    free, terms = population.free, population.x.shape[1]
    # The fewer the independent units, the further the distribution is from a normal one.
    connector, contacts = population.connector, len(population.x)
    units = contacts if connector is None else int(connector.max()) + 1
    count = int(np.clip(max(_WORK / contacts, _FOR_UNITS / units), PILOT, _MOST))
    # Near zero the likelihood of a deviation is quartic, and its curvature says too little.
    information, deviations = best.information.copy(), _deviations(population, best.theta)
    for index, size, unit in deviations:
        information[index, index] += np.sqrt(size / 2) / unit**2
    # The draws are of the lives' centre. A location far from it would curve with the log scale.
    scale = np.exp(best.theta[LOG_SCALE])
    centred = population.recentred(best.theta[None], -scale[None])[0]

    def uncentred(theta: Floats) -> Floats:
        return population.recentred(theta, np.exp(theta[:, LOG_SCALE]))

    steps = _STEP * np.eye(len(centred))[free]
    slopes = (uncentred(centred + steps) - uncentred(centred - steps))[:, free] / (2 * _STEP)
    root = np.linalg.cholesky(np.linalg.inv(slopes @ information @ slopes.T))
    # A deviation's sign means nothing.
    proposal = Proposal(centred[free], root, _FREEDOM, tuple(one[0] for one in deviations))

    def theta_at(points: Floats) -> tuple[Floats, Floats]:
        """The coefficients' errors grow with the drawn deviations, by the factor that follows."""
        theta = np.tile(centred, (len(points), 1))
        theta[:, free] = points
        stretch = _between(population, theta) / _between(population, best.theta[None])
        theta[:, :terms] += (stretch[:, None] - 1) * (theta[:, :terms] - centred[:terms])
        return uncentred(theta), stretch

    def log_density(points: Floats) -> Floats:
        theta, stretch = theta_at(points)
        power = terms - (connector is not None)  # the Jacobian, and the prior
        return np.asarray(population.penalised(theta) + power * np.log(stretch))

    proposal, found = proposal.fitted(log_density, rng, count if count < 2 * PILOT else PILOT)
    for more in (count, 2 * count):
        if found.effective > count / 3 and found.weight.max() < _HEAVIEST * (_MOST / count) ** 0.5:
            break
        drawn = proposal.draw(log_density, more, rng)
        found, proposal = max(found, drawn, key=lambda one: one.effective), proposal.moved_to(drawn)
    if found.effective < _LEAST_EFFECTIVE:
        raise FitError(
            "These readings say too little for bounds from the joint model. Test more contacts or "
            "for longer, or use a `--path` with no exponent."
        )
    return Draws(theta_at(found.theta)[0], found.weight)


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
    within = (population.law.spread * np.exp(theta[:, LOG_SCALE])) ** 2 + population.blur
    return np.asarray(np.sqrt(theta[:, CONNECTOR_SD] ** 2 + within / size))
