"""Plotting positions."""

import numpy as np

from pinlife._errors import InputError
from pinlife._types import Floats
from pinlife.inference.models.sample import INTERVAL, LEFT, RIGHT, Sample
from pinlife.inference.nonparametric.survival_curves import estimate

POSITIONS = {"benard": 0.3, "gringorten": 0.44}  # a in (i - a) / (n + 1 - 2a)
_MOST_RANKED = 2_000_000  # each failure takes a rank of its own, whatever its row's count


def plotting_positions(sample: Sample, positions: str = "benard") -> tuple[Floats, Floats]:
    """The failures in order, and their positions, from Johnson's adjusted ranks.

    A failure ranks before a unit that was censored at the same value.
    """
    kinds = sample._kinds
    if (kinds > RIGHT).any():
        raise InputError(
            "Left- and interval-censored values have no ranks. Use maximum likelihood (mle)."
        )
    order = np.lexsort((kinds, sample._values))
    counts, failed = sample.counts[order], kinds[order] != RIGHT
    n = counts.sum()
    repeats = counts[failed].astype(np.intp)
    running_before = np.repeat(np.cumsum(counts * ~failed)[failed], repeats)
    at_risk = n - running_before - np.arange(len(running_before))
    ranks = (n + 1) * -np.expm1(np.cumsum(np.log1p(-1 / (at_risk + 1))))
    a = POSITIONS[positions]
    return np.repeat(sample._values[order][failed], repeats), (ranks - a) / (n + 1 - 2 * a)


def observed_shares(sample: Sample) -> tuple[Floats, Floats, bool]:
    """The points of a probability plot for any censoring, and whether they come from ranks.

    Without ranks they are the non-parametric estimate: at the end of an interval, and at half the
    step for an exact value (Meeker and Escobar, 1998, section 6.4).
    """
    sample = sample._rows(sample.counts > 0)
    if not sample.failures:
        return np.zeros(0), np.zeros(0), True
    kinds, values = sample._kinds, sample._values
    below = kinds == LEFT
    # Values below a meter's range, and so below all others, take the first ranks.
    in_order = values[below].max(initial=-np.inf) <= values[~below].min(initial=np.inf)
    if in_order and not (kinds == INTERVAL).any() and sample.failures <= _MOST_RANKED:
        values, shares = plotting_positions(Sample(values, kinds == RIGHT, sample.counts))
        unseen = int(sample.counts[below].sum())
        return values[unseen:], shares[unseen:], True
    steps = estimate(sample).steps
    before, values = np.r_[0.0, steps.probability[:-1]], steps.start
    exact = np.r_[np.nan, steps.end[:-1]] == values
    shares = np.where(exact, (before + steps.probability) / 2, steps.probability)
    shown = np.isfinite(values) & (shares > 0) & (shares < 1 - 1e-12)
    return values[shown], shares[shown], False
