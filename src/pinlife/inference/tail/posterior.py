"""The posterior of the tail, as weighted nodes over its shape and the connector effect."""

from dataclasses import dataclass

import numpy as np

from pinlife._types import Codes, Floats
from pinlife.inference.tail.effects import Layout, Squares, shows_effect, squares
from pinlife.inference.tail.pooled import PooledFits, fit_pooled
from pinlife.inference.tail.readings import Readings
from pinlife.inference.tail.transform import bend_for
from pinlife.inference.tail.worst import WorstScore, worst_score

_SKEWS = np.array([0.0, 0.4, 0.7, 1.0, 1.5, 2.5])
_SKEW_PRIOR = np.array([1.0, 1, 1, 2, 1, 1])
_SHAPES = 24
_MOST_SHAPE = 2.0
_RATIOS = 14
_NO_EFFECT = 1.0
_NEGLIGIBLE = 1e-7


def _log_prior(shape: Floats, skew: Floats) -> Floats:
    return np.asarray(-np.logaddexp(0, (shape - 1.2) / 0.1))


@dataclass(frozen=True, eq=False)
class Posterior:
    """The arrays from `bend` to `covariance` run over transformations, the next five over nodes.

    At a node, a contact's score in residual deviations is `stretch * (rate * t + start)`.
    """

    bend: Floats
    skew: Floats
    rate: Floats
    start: Floats
    covariance: Floats
    transformation: Codes
    column: Codes  # of `worst`
    weight: Floats
    stretch: Floats
    variance: Floats  # what the effects add to that of the pooled fit
    worst: WorstScore
    contact: WorstScore  # of one contact, taken at random
    connector_share: float | None  # of the variance of the scores; None if it cannot be seen
    position_share: float | None


def integrate(readings: Readings, contacts: float) -> Posterior:
    """The posterior for a connector of this many contacts."""
    size = readings.values.size
    connectors, positions = (Layout(readings, c) for c in (readings.connector, readings.position))
    ends = np.tile([0.0, _MOST_SHAPE], (_SKEWS.size, 1))
    for _ in range(4):
        edges = np.linspace(ends[:, 0], ends[:, 1], _SHAPES + 1, axis=1)
        bend = bend_for((edges[:, 1:] + edges[:, :-1]) / 2, _SKEWS[:, None]).ravel()
        widths = (np.diff(bend_for(edges, _SKEWS[:, None])) * _SKEW_PRIOR[:, None]).ravel()
        skew = np.repeat(_SKEWS, _SHAPES)
        fits = fit_pooled(readings, bend, skew)
        shares = squares(readings, fits, connectors, positions)
        log_weight = fits.log_evidence + np.log(widths / fits.rate)
        log_weight += _log_prior(bend / fits.rate, skew)
        ratios, across, residual, log_effects = _effects(shares, connectors, positions, log_weight)
        log_weight = log_weight[:, None] + log_effects
        weight = np.exp(log_weight - log_weight.max())
        weight /= weight.sum()
        by_shape = weight.sum(axis=1).reshape(_SKEWS.size, _SHAPES)
        if by_shape.max(axis=1).sum() < 0.55:
            break
        ends = _closer(edges, np.logaddexp.reduce(log_weight, axis=1).reshape(by_shape.shape))

    marginal = weight.sum(axis=1)
    stretch = residual**-0.5
    deviations = np.sqrt((ratios - 1) * connectors.counts.size / size)
    effects, uncertainty = _position_effects(
        positions, fits, marginal, float(marginal @ across), float((weight * stretch).sum())
    )
    # A smaller connector may have the worst of the positions.
    highest = np.sort(effects)[-int(np.ceil(contacts)) :]
    kept, column = np.nonzero(weight > _NEGLIGIBLE)
    used, transformation = np.unique(kept, return_inverse=True)
    between, spread = float(weight.sum(axis=0) @ deviations) ** 2, float(effects.var())
    whole = 1 + between + spread
    return Posterior(
        bend=bend[used],
        skew=skew[used],
        rate=fits.rate[used],
        start=fits.start[used],
        covariance=fits.covariance[used],
        transformation=transformation,
        column=column,
        weight=weight[kept, column] / weight[kept, column].sum(),
        stretch=stretch[kept, column],
        variance=(ratios[column] - stretch[kept, column] ** 2) / size + uncertainty,
        worst=worst_score(highest, contacts, deviations),
        contact=worst_score(effects, 1.0, deviations),
        connector_share=between / whole if shows_effect(connectors) else None,
        position_share=spread / whole if shows_effect(positions) else None,
    )


def _closer(edges: Floats, log_weight: Floats) -> Floats:
    """For each skew, the range of shapes that has nearly all of its weight."""
    matters = log_weight > log_weight.max(axis=1, keepdims=True) - 12
    first = np.maximum(matters.argmax(axis=1) - 1, 0)
    last = np.minimum(_SHAPES + 1 - matters[:, ::-1].argmax(axis=1), _SHAPES)
    return np.take_along_axis(edges, np.column_stack([first, last]), axis=1)


def _effects(
    shares: Squares, connectors: Layout, positions: Layout, log_weight: Floats
) -> tuple[Floats, Floats, Floats, Floats]:
    """What random effects add to the pooled likelihood.

    A ratio is an expected mean square over the residual one. Returns the connectors' ratios at the
    nodes, the positions' ratio for each transformation, and for each pair of those the residual
    share of the variance and the log weight.
    """
    freedom = connectors.counts.sum() - 1
    by_connector, by_position = (
        layout.freedom if shows_effect(layout) else 0 for layout in (connectors, positions)
    )
    mean_square = shares.residual / max(freedom - by_connector - by_position, 1)
    across = np.maximum(shares.positions / max(by_position, 1) / mean_square, 1.0)
    within = shares.residual + shares.positions / across
    log_across = -by_position / 2 * np.log(across)

    ratios, prior = np.ones(1), np.ones(1)
    if by_connector:
        seen = np.maximum(shares.connectors / by_connector / mean_square, 1.0)
        profile = by_connector * np.log(seen) + freedom * np.log(within + shares.connectors / seen)
        profile = log_weight + log_across - profile / 2
        likely = np.log(seen[profile > profile.max() - 6])
        error = np.sqrt(2 / by_connector + 2 / max(freedom - by_connector - by_position, 1))
        low, high = max(likely.min() - 3.5 * error, 0.0), likely.max() + 5 * error
        step = (high - low) / _RATIOS
        ratios = np.r_[1.0, np.exp(low + step * (np.arange(_RATIOS) + 0.5))]
        prior = np.r_[_NO_EFFECT, np.full(_RATIOS, step)]
        prior /= np.sqrt(1 + (ratios - 1) * connectors.counts.size / freedom / 4)
    residual = within[:, None] + shares.connectors[:, None] / ratios
    log_effects = np.log(prior) - by_connector / 2 * np.log(ratios) - freedom / 2 * np.log(residual)
    return ratios, across, residual, log_effects + log_across[:, None]


def _position_effects(
    positions: Layout, fits: PooledFits, weights: Floats, ratio: float, stretch: float
) -> tuple[Floats, float]:
    """The effects in residual deviations, and the variance that their errors give the worst.

    They are shrunk until they have the variance that the analysis found. One that stands out from
    the errors of all is shrunk less, so that a single bad position is not averaged away.
    """
    if not shows_effect(positions):
        return np.zeros(1), 0.0
    seen, errors = stretch * positions.means(fits, weights), 1 / positions.counts
    outlying = 1 - 2 * np.log(seen.size) * errors / np.maximum(seen, 1e-9) ** 2
    kept = np.maximum(np.sqrt(max(1 - 1 / ratio, 0.0)), outlying)
    effects = kept * seen
    risk = np.exp(3 * (effects - effects.max()))  # a normal tail, three deviations out
    risk /= risk.sum()
    return effects, float(((risk - 1 / risk.size) * kept) ** 2 @ errors)
