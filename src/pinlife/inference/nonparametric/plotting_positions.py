"""Plotting positions."""

import numpy as np

from pinlife._errors import InputError
from pinlife._types import Floats
from pinlife.inference.models.life_distribution import LifeDistribution
from pinlife.inference.models.sample import INTERVAL, LEFT, RIGHT, Sample
from pinlife.inference.nonparametric.risk_sets import (
    RiskSets,
    count_up_to,
    entries_of,
    first_cohort,
    has_intervals,
)
from pinlife.inference.nonparametric.survival_curves import estimate

POSITIONS = {"benard": 0.3, "gringorten": 0.44}  # a in (i - a) / (n + 1 - 2a)
_MOST_RANKED = 2_000_000  # each failure takes a rank of its own, whatever its row's count


def plotting_positions(sample: Sample, positions: str = "benard") -> tuple[Floats, Floats]:
    """The failures in order, and their positions, from Johnson's adjusted ranks.

    A failure ranks before a unit that was censored at the same value. A unit that has not yet
    entered is not at risk.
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
    values = np.repeat(sample._values[order][failed], repeats)
    if (entry := entries_of(sample)) is not None:
        at_risk -= count_up_to(-entry, sample.counts * (entry > 0), -values)
    ranks = (n + 1) * -np.expm1(np.cumsum(np.log1p(-1 / (at_risk + 1))))
    a = POSITIONS[positions]
    # With entry a rank can lie between n and n + 1, where its position must still stay below 1.
    return values, (ranks - a - a * np.maximum(ranks - n, 0)) / (n + 1 - 2 * a)


def observed_shares(
    sample: Sample, model: LifeDistribution | None = None
) -> tuple[Floats, Floats, bool]:
    """The points of a probability plot for any censoring, and whether they come from ranks.

    Without ranks they are the non-parametric estimate: at the end of an interval, and at half the
    step for an exact value (Meeker and Escobar, 1998, section 6.4).

    With delayed entry, the `model` supplies the failures at ages when nobody was watched.
    """
    sample = sample._rows(sample.counts > 0)
    if (entry := entries_of(sample)) is None:
        return _from_new(sample)
    if has_intervals(sample) or sample.failures > _MOST_RANKED:
        cohort, start = first_cohort(sample)
        values, shares, ranked = _from_new(cohort)
        starts, ends = np.array([-np.inf]), np.array([start])
    else:
        (values, shares), ranked = plotting_positions(sample), True
        starts, ends = RiskSets.of(sample, entry).gaps()
    if model is not None and ends.size:
        unseen = model._cumulative_hazard(ends) - model._cumulative_hazard(starts)
        shares = -np.expm1(np.log1p(-shares) - count_up_to(ends, unseen, values))
    shown = shares < 1 - 1e-12
    return values[shown], shares[shown], ranked


def _from_new(sample: Sample) -> tuple[Floats, Floats, bool]:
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
