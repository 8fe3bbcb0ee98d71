"""The likelihood-ratio test of any difference between groups, in location or in spread.

With few failures the ratio is far from chi-square. So its p-value comes from dealing the units
out to the groups again, within each stress level, with Besag and Clifford's (1991) rule for
stopping early. That holds whatever the true distribution is.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Literal

import numpy as np

from pinlife._types import Codes
from pinlife.inference.comparison.pooled import Pooled
from pinlife.inference.models.sample import EXACT

_MOST_UNITS = 50_000  # that are dealt out one by one
_DRAWS, _LEAST_DRAWS, _MOST_FITS = 1999, 199, 200_000
_ENOUGH_AS_LARGE = 100
_FEW_WAYS = 200  # of dealing the units out; with fewer, a p-value near 5 % is too coarse
_SCREEN_AS_LARGE = 8
_ROUNDING = 1e-6


@dataclass(frozen=True)
class Difference:
    """A small p-value says that the groups differ. `method` is how it was found."""

    method: Literal["permutation", "simulated", "chi_square"]
    statistic: float
    p_value: float


def any_difference(pooled: Pooled, group: Codes, seed: int) -> Difference:
    """The test, for groups that are not confounded with the stress."""
    ratio = pooled.ratio(pooled.seen, group)
    if pooled.seen.counts.sum() > _MOST_UNITS:
        return Difference("chi_square", max(ratio, 0.0), _chi_square(pooled, group, ratio))
    random = np.random.default_rng(seed)
    method: Literal["permutation", "simulated"]
    if _can_simulate(pooled, group):
        method, gains = "simulated", _simulated_gains(pooled, group, ratio, random)
    else:
        method, gains = "permutation", _permuted_gains(pooled, group, random)
    most = int(np.clip(_MOST_FITS // (group.max() + 1), _LEAST_DRAWS, _DRAWS))
    as_large = 0
    for draws, gain in enumerate(islice(gains, most), 1):
        as_large += gain > -_ROUNDING
        if as_large == _ENOUGH_AS_LARGE:
            return Difference(method, max(ratio, 0.0), as_large / draws)
    return Difference(method, max(ratio, 0.0), (as_large + 1) / (most + 1))


def clearly_differ(pooled: Pooled, group: Codes, level: float, seed: int) -> bool:
    """The same test at a small `level`. Groups that are alike cost little more than one fit."""
    rough = _chi_square(pooled, group, pooled.ratio(pooled.seen, group))
    if rough > 30 * level:
        return False
    if pooled.seen.counts.sum() > _MOST_UNITS:
        return rough < level / 100  # chi-square trusts the distribution
    # Five against five can be dealt out in only 126 ways, so even groups that lie far apart often
    # meet their own arrangement again. That is not held against them if chi-square is sure.
    least = _ROUNDING if rough < level / 10 else -_ROUNDING
    gains = _permuted_gains(pooled, group, np.random.default_rng(seed))
    as_large = (gain for gain in islice(gains, math.ceil(_SCREEN_AS_LARGE / level)) if gain > least)
    return len(list(islice(as_large, _SCREEN_AS_LARGE))) < _SCREEN_AS_LARGE


def _chi_square(pooled: Pooled, group: Codes, ratio: float) -> float:
    """With the ratio's mean under the normal law, to first order."""
    from scipy.special import chdtrc

    failures = np.maximum(np.bincount(group, pooled.failed), 1)
    mean = 1 + 11 / 6 * float(np.mean(1 / failures))
    return float(chdtrc(group.max() * pooled.parameters, max(ratio, 0.0) / mean))


def _permuted_gains(pooled: Pooled, group: Codes, random: np.random.Generator) -> Iterator[float]:
    """By how much each random arrangement fits better than the real one."""
    rows = np.repeat(np.arange(len(group)), pooled.seen.counts.astype(np.intp))
    rows = rows[np.argsort(pooled.stratum[rows], kind="stable")]
    units = replace(pooled.seen.rows(rows), counts=np.ones(len(rows)))
    dealt = group[rows]
    groups = int(group.max()) + 1

    def loglik() -> float:
        if len(rows) < 2 * groups * len(group):
            return pooled.separate_loglik(units, dealt)
        counts = np.bincount(rows * groups + dealt)  # rows of many units stay rows
        cells = np.flatnonzero(counts)
        counted = replace(pooled.seen.rows(cells // groups), counts=counts[cells].astype(float))
        return pooled.separate_loglik(counted, cells % groups)

    real = loglik()
    strata = np.split(dealt, np.flatnonzero(np.diff(pooled.stratum[rows])) + 1)
    while True:
        for stratum in strata:
            random.shuffle(stratum)
        yield loglik() - real


def _can_simulate(pooled: Pooled, group: Codes) -> bool:
    """Whether the units are too few to permute, and exact, so that the ratio is a pivot."""
    seen, sizes = pooled.seen, np.bincount(group, pooled.seen.counts)
    ways = math.lgamma(sizes.sum() + 1) - sum(math.lgamma(size + 1) for size in sizes)
    exact = bool((seen.kind == EXACT).all()) and not len(pooled.features)
    exact &= seen.entry is None and pooled.weak_share is None and pooled.stepped is None
    return exact and ways < math.log(_FEW_WAYS)


def _simulated_gains(
    pooled: Pooled, group: Codes, ratio: float, random: np.random.Generator
) -> Iterator[float]:
    rows = np.repeat(np.arange(len(group)), pooled.seen.counts.astype(np.intp))
    units = replace(pooled.seen.rows(rows), counts=np.ones(len(rows)))
    while True:
        z = pooled.law.values("ppf", random.uniform(1e-12, 1, len(rows)))
        yield pooled.ratio(replace(units, z=z, upper=z), group[rows]) - ratio
