"""The distribution of the worst contact's normal score, with connector and position effects."""

from dataclasses import dataclass

import numpy as np

from pinlife._types import Floats
from pinlife.inference.bounds.base import log_normal_level, normal_score

_MOST_EFFECTS = 48
_SCORES = np.r_[-30, -20, -12, -8, np.arange(-6, 7.1, 0.5), 8, 10, 13, 17, 22, 30]
_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(16)
_WEIGHTS = _WEIGHTS / _WEIGHTS.sum()


@dataclass(frozen=True, eq=False)
class WorstScore:
    """Quantiles of `connector effect + max(position effect + residual)`, in residual deviations.

    They are tabulated at the probabilities whose normal scores are `_SCORES`, with a column for
    each standard deviation of the connector effect.
    """

    table: Floats

    def at(self, scores: Floats) -> Floats:
        """A row for each score. Beyond the table, its last line goes on."""
        cell = np.clip(np.searchsorted(_SCORES, scores) - 1, 0, _SCORES.size - 2)
        along = (scores - _SCORES[cell]) / (_SCORES[cell + 1] - _SCORES[cell])
        low = self.table[cell]
        return np.asarray(low + along[:, None] * (self.table[cell + 1] - low))


def worst_score(effects: Floats, contacts: float, deviations: Floats) -> WorstScore:
    """A connector of `contacts` contacts, which are spread evenly over the position `effects`."""
    alone = _without_connector_effect(effects, contacts)
    # The worst is q(U) + d V, with U and V standard normal and q nearly straight. Turn the axes so
    # that one runs along its gradient: across that, the integrand is smooth for every d.
    slopes = np.gradient(alone, _SCORES)
    slope = slopes[:, None]
    slope = np.interp(_SCORES[:, None] * slope / np.hypot(slope, deviations), _SCORES, slopes)
    norm = np.hypot(slope, deviations)
    cos, sin = (slope / norm)[..., None], (deviations / norm)[..., None]
    along = _SCORES[:, None, None]
    u, v = along * cos - _NODES * sin, along * sin + _NODES * cos
    worst = np.interp(u, _SCORES, alone) + deviations[:, None] * v
    # Across the gradient the worst varies little, so two of its moments give its quantile.
    mean = worst @ _WEIGHTS
    variance = (worst - mean[..., None]) ** 2 @ _WEIGHTS
    found = mean + np.clip(_SCORES, -8, 8)[:, None] * variance / (2 * norm)
    return WorstScore(np.maximum.accumulate(found, axis=0))


def _without_connector_effect(effects: Floats, contacts: float) -> Floats:
    repeats = np.full(effects.size, contacts / effects.size)
    if effects.size > _MOST_EFFECTS:  # rounded upwards, to a few levels
        step = max(float(np.ptp(effects)), 1e-9) / (20 * _MOST_EFFECTS)
        levels, counts = np.unique(np.ceil(effects / step), return_counts=True)
        effects, repeats = levels * step, counts * repeats[0]
    reach = np.r_[-34, -24, -16, -11, -8, np.arange(-6, 8, 0.2), 8:36:1.5]
    values = effects.max() + reach
    log_within = log_normal_level(values[:, None] - effects) @ repeats
    usable = (log_within > -700) & (log_within < -1e-300)
    values, log_within = values[usable], log_within[usable]
    low = log_within < -1
    scores = normal_score(np.where(low, np.exp(log_within), -np.expm1(log_within)))
    scores = np.where(low, scores, -scores)
    found = np.interp(_SCORES, scores, values)
    return np.asarray(found + np.minimum(_SCORES - scores[0], 0.0) * 0.1)
