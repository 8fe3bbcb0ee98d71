"""Connector and position effects: what they add to the pooled likelihood, and to the worst contact.

A ratio is a factor's expected mean square over the residual one, so it is 1 without an effect.
A node is a transformation (a row) with one of the connectors' ratios (a column).
"""

from dataclasses import dataclass

import numpy as np

from pinlife._types import Floats
from pinlife.inference.tail.anova import Factor, at_slope, likeliest_slope, sums_of_squares
from pinlife.inference.tail.pooled import PooledFits
from pinlife.inference.tail.priors import connector_prior
from pinlife.inference.tail.readings import SplitReadings

_RATIOS = 12
_LEAST = 1e-4  # of the total sum of squares, so that equal readings leave a residual
_TAIL_RATE = 3.0  # of a normal tail, about three deviations out


@dataclass(frozen=True, eq=False)
class FactorEffects:
    """At a node, a pooled score z is `stretch * (z - shift)` in residual deviations."""

    ratios: Floats
    deviations: Floats  # of the connector effect at each ratio, in residual deviations
    position_ratio: Floats  # for each transformation
    slopes: Floats
    stretch: Floats
    shift: Floats
    log_weight: Floats


@dataclass(frozen=True, eq=False)
class PositionEffects:
    """In residual deviations. `offset` is how far each node moves the worst contact."""

    effects: Floats
    offset: Floats
    variance: float  # that their errors give the worst contact


def fit_effects(
    readings: SplitReadings,
    fits: PooledFits,
    connectors: Factor,
    positions: Factor,
    log_weight: Floats,
) -> FactorEffects:
    """The likelihood of random effects over that of none, with the connectors' prior.

    `log_weight` is that of each transformation so far. It places the ratios where they matter.
    """
    squares, size = sums_of_squares(readings, fits, connectors, positions), readings.values.size
    below, by_connector, by_position = readings.below, connectors.freedom, positions.freedom
    left = max(size - 1 - by_connector - by_position, 1)
    between, across = squares.connectors, squares.positions
    residual = (1 + _LEAST) * squares.total - between - across
    # With missing cells the two factors overlap. The connectors keep it, which is the safe side.
    if (connectors.counts != positions.counts.size).any():
        across = across * _unshared(squares.total - between, across)
        residual = (1 + _LEAST) * squares.total - between - across

    def profile(quadratic: Floats) -> tuple[Floats, Floats, Floats]:
        slope = likeliest_slope(quadratic, below / size)
        found = at_slope(quadratic, slope)
        return slope, found, below * np.log(slope) - (size - 1) / 2 * np.log(found)

    plain_slope, plain_squares, plain = profile(squares.total)
    slope = plain_slope
    for _ in range(3):
        mean_square = at_slope(residual, slope) / left
        seen = np.maximum(at_slope(between, slope) / max(by_connector, 1) / mean_square, 1.0)
        ratio = np.maximum(at_slope(across, slope) / max(by_position, 1) / mean_square, 1.0)
        slope, _, best = profile(residual + between / seen + across / ratio)
    rest = -by_position / 2 * np.log(ratio) - plain

    ratios, prior = np.ones(1), np.ones(1)
    if by_connector:
        best = log_weight[:, None] + best + rest - by_connector / 2 * np.log(seen)
        likely, error = np.log(seen[best > best.max() - 5]), np.sqrt(2 / by_connector + 2 / left)
        low, high = max(likely.min() - 3.5 * error, 0.0), likely.max() + 4.5 * error
        step = (high - low) / _RATIOS
        ratios = np.r_[1.0, np.exp(low + step * (np.arange(_RATIOS) + 0.5))]
    deviations = np.sqrt((ratios - 1) * connectors.counts.size / size)
    if by_connector:
        prior = connector_prior(deviations, step)
    slopes, found, loglik = profile(residual + between / ratios + across / ratio)
    return FactorEffects(
        ratios=ratios,
        deviations=deviations,
        position_ratio=ratio[:, 0],
        slopes=slopes,
        stretch=np.sqrt(plain_squares / found),
        shift=(slopes - plain_slope) * readings.depths.sum() / size,
        log_weight=loglik + rest - by_connector / 2 * np.log(ratios) + np.log(prior),
    )


def _unshared(within: Floats, across: Floats) -> Floats:
    """The largest share of `across`, up to all, that leaves a positive residual at every slope."""
    determinant = np.maximum(within[0] * within[2] - within[1] ** 2, 0.0)
    mixed = within[0] * across[2] + within[2] * across[0] - 2 * within[1] * across[1]
    own = across[0] * across[2] - across[1] ** 2
    root = mixed + np.sqrt(np.maximum(mixed**2 - 4 * own * determinant, 0.0))
    return np.asarray(np.minimum(0.95 * 2 * determinant / np.maximum(root, 1e-300), 1.0))


def position_effects(
    positions: Factor, fits: PooledFits, effects: FactorEffects, weight: Floats
) -> PositionEffects:
    """The positions' means, shrunk until they have the variance that the analysis found.

    One that stands out from the errors of all is shrunk less, so that a single bad position is not
    averaged away. `weight` is the posterior of the nodes.
    """
    if not positions.freedom:
        return PositionEffects(np.zeros(1), np.zeros(weight.shape), 0.0)
    seen = positions.means(fits, weight * effects.stretch, effects.slopes)
    errors, ratio = 1 / positions.counts, float(weight.sum(axis=1) @ effects.position_ratio)
    outlying = 1 - 2 * np.log(seen.size) * errors / np.maximum(seen, 1e-9) ** 2
    kept = np.maximum(np.sqrt(max(1 - 1 / ratio, 0.0)), outlying)
    shrunk = kept * seen
    risk = np.exp(_TAIL_RATE * (shrunk - shrunk.max()))
    pull = (risk / risk.sum() - 1 / risk.size) * kept  # of each mean on the worst contact
    offset = effects.stretch * positions.contrast(fits, pull, effects.slopes) - pull @ seen
    return PositionEffects(shrunk, offset, float(pull**2 @ errors))
