"""Whether a group's lives differ by connector or by position, by analysis of variance."""

from dataclasses import dataclass

import numpy as np

from pinlife._types import Codes, Floats
from pinlife.inference.joint.paths import PathFit
from pinlife.inference.numerics.small_arrays import dense

# A connector effect that is missed spoils the bound, and one that is not there only widens it.
CONNECTOR_LEVEL, POSITION_LEVEL = 0.10, 0.01
_MOST_POSITIONS = 24  # that get an effect of their own; the others share one


@dataclass(frozen=True, eq=False)
class EffectTests:
    """The p-values are None where the data cannot show the effect."""

    connector_p_value: float | None
    position_p_value: float | None
    positions: Floats | None  # if found: a row for each position, of its factors in the effects


def look_for_effects(fit: PathFit) -> EffectTests:
    group, terms, order = fit.contacts.group, fit.terms, fit.contacts.order
    if group.connector is None:
        return EffectTests(None, None, None)
    lower, upper = fit.intervals
    y = np.concatenate([fit.log_life, np.where(np.isfinite(upper), upper, lower)]) - terms.known
    y -= terms.x @ (terms.x.T @ y) / len(y)
    connector = dense(group.connector[order])
    by_position, positions, used = None, None, 0
    if group.position is not None:
        position = group.position[order]
        within = y - _means(y, connector)[connector]
        by_position = f_test(within, dense(position), 1, int(connector.max()))
        if by_position is not None and by_position < POSITION_LEVEL:
            means, counts = _means(within, position), np.bincount(position)
            positions = _contrasts(np.abs(means) * np.sqrt(counts), counts)
            y, used = y - means[position], int(np.count_nonzero(counts)) - 1
    fitted = max(terms.x.shape[1], 1)
    by_connector = f_test(y, connector, fitted, used)
    return EffectTests(by_connector, by_position, positions)


def _means(y: Floats, codes: Codes) -> Floats:
    return np.asarray(np.bincount(codes, y) / np.maximum(np.bincount(codes), 1))


def f_test(y: Floats, codes: Codes, used_between: int, used_within: int) -> float | None:
    """`used_...` are the degrees of freedom that were taken out of y before."""
    from scipy.special import fdtrc

    classes = int(codes.max()) + 1
    between, within = classes - used_between, len(y) - classes - used_within
    if between < 1 or within < 1:
        return None
    means = _means(y, codes)[codes]
    rest = max(float(np.sum((y - means) ** 2)), 1e-300)
    return float(fdtrc(between, within, (means @ means / between) / (rest / within)))


def _contrasts(deviation: Floats, counts: Codes) -> Floats:
    """Effects that sum to zero over the tested positions. An untested one has a row of NaN."""
    tested = np.flatnonzero(counts)
    own = tested[np.argsort(-deviation[tested], kind="stable")][
        : min(_MOST_POSITIONS, len(tested) - 1)
    ]
    factors = np.zeros((len(counts), len(own)))
    factors[own, np.arange(len(own))] = 1.0
    return np.where(counts[:, None] > 0, factors - 1 / len(tested), np.nan)
