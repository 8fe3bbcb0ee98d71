"""The posterior of the tail, as weighted nodes over its shape and the connector effect."""

from dataclasses import dataclass

import numpy as np

from pinlife._types import Codes, Floats
from pinlife.inference.tail.anova import Factor
from pinlife.inference.tail.effects import fit_effects, position_effects
from pinlife.inference.tail.pooled import fit_pooled
from pinlife.inference.tail.priors import SKEWS, shape_prior, vague_shape_prior
from pinlife.inference.tail.readings import SplitReadings
from pinlife.inference.tail.transform import bend_for

_SHAPES = 40
_COARSE = 0.5  # the grid is refined while one shape of each family has this much of the weight
_NEGLIGIBLE = 1e-7


@dataclass(frozen=True, eq=False)
class Posterior:
    """The first five arrays run over transformations, and the next seven over nodes.

    At a node, a value lies `stretch * (rate * t + start) - shift` residual deviations above the
    mean, where t is its transform.
    """

    bend: Floats
    skew: Floats
    rate: Floats
    start: Floats
    covariance: Floats
    transformation: Codes
    column: Codes  # of `deviations`
    weight: Floats
    shape: Floats
    stretch: Floats
    shift: Floats
    variance: Floats  # what the effects add to that of the pooled fit
    deviations: Floats  # of the connector effect, in residual deviations
    positions: Floats  # their effects, likewise
    shows_connectors: bool
    shows_positions: bool


def integrate(readings: SplitReadings) -> Posterior:
    """The midpoint rule over the shape, on a range that closes in while the posterior is narrow."""
    connectors, positions = (Factor(readings, c) for c in (readings.connector, readings.position))
    ends, skew = np.tile([0.0, 2.0], (SKEWS.size, 1)), np.repeat(SKEWS, _SHAPES)
    for _ in range(4):
        edges = np.linspace(ends[:, 0], ends[:, 1], _SHAPES + 1, axis=1)
        bend = _bends((edges[:, 1:] + edges[:, :-1]) / 2).ravel()
        fits = fit_pooled(readings, bend, skew)
        # The shape is bend / rate, so this is flat in the shape.
        log_flat = fits.log_evidence + np.log(np.diff(_bends(edges)).ravel() / fits.rate)
        effects = fit_effects(readings, fits, connectors, positions, log_flat)
        shape = (bend / fits.rate)[:, None] * np.hypot(1, effects.deviations) / effects.stretch
        log_flat = log_flat[:, None] + effects.log_weight

        by_family = (SKEWS.size, _SHAPES, -1)
        shapes = shape[skew == 1]
        vague = _normalised(log_flat[skew == 1] + np.log(vague_shape_prior(shapes)))
        lognormal = float((vague * shapes).sum())
        prior = shape_prior(shape.reshape(by_family), lognormal).reshape(shape.shape)
        weight = _normalised(log_flat + np.log(prior + 1e-300))
        if weight.reshape(by_family).sum(axis=2).max(axis=1).sum() < _COARSE:
            break
        ends = _closer(edges, log_flat.reshape(by_family).max(axis=2))

    across = position_effects(positions, fits, effects, weight)
    nodes = np.nonzero(weight > _NEGLIGIBLE)
    used, transformation = np.unique(nodes[0], return_inverse=True)
    stretch = effects.stretch[nodes]
    of_mean = (effects.ratios[nodes[1]] - stretch**2) / readings.values.size
    return Posterior(
        bend=bend[used],
        skew=skew[used],
        rate=fits.rate[used],
        start=fits.start[used],
        covariance=fits.covariance[used],
        transformation=transformation,
        column=nodes[1],
        weight=weight[nodes] / weight[nodes].sum(),
        shape=shape[nodes],
        stretch=stretch,
        shift=stretch * effects.shift[nodes] + across.offset[nodes],
        variance=of_mean + across.variance,
        deviations=effects.deviations,
        positions=across.effects,
        shows_connectors=connectors.freedom > 0,
        shows_positions=positions.freedom > 0,
    )


def _closer(edges: Floats, log_weight: Floats) -> Floats:
    """For each skew, the range of shapes that has nearly all of its weight."""
    matters = log_weight > log_weight.max(axis=1, keepdims=True) - 18
    first = np.maximum(matters.argmax(axis=1) - 1, 0)
    last = np.minimum(_SHAPES + 1 - matters[:, ::-1].argmax(axis=1), _SHAPES)
    return np.take_along_axis(edges, np.column_stack([first, last]), axis=1)


def _bends(places: Floats) -> Floats:
    """Places from 0 to 2 stand for shapes: evenly up to about 1.2, and then thinly up to 4.7."""
    return bend_for(places * (1 + (places / 1.9) ** 6), SKEWS[:, None])


def _normalised(log_weight: Floats) -> Floats:
    weight = np.exp(log_weight - log_weight.max())
    return np.asarray(weight / weight.sum())
