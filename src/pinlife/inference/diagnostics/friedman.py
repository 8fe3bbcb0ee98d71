"""Friedman's rank test: do treatments differ, once each block's own level is taken out?

With connectors as blocks it tests the positions, and the other way round the connectors. Cells may
be missing: ranks are scaled by their block's size (Prentice, 1979), and each treatment's sum by its
own variance. On a full table the statistic is Friedman's, with the correction for ties.
"""

from dataclasses import dataclass

import numpy as np

from pinlife._types import Codes, Floats
from pinlife.inference.diagnostics.goodness_of_fit import share_as_large

_PERMUTATIONS = 1999
_PERMUTE_UP_TO = 600  # cells; beyond, the beta approximation is as good


@dataclass(frozen=True)
class Effect:
    """`scores` has each treatment's rank sum in standard deviations: high values score high."""

    statistic: float
    p_value: float
    method: str
    scores: Floats


def friedman(values: Floats | Codes, treatment: Codes, block: Codes, *, seed: int) -> Effect | None:
    """Test readings in long form, at most one for each treatment and block.

    Infinite values rank at the ends. None if the layout allows no comparison. `values` may be
    their `levels`, which saves a sort where the same readings are tested twice.
    """
    if values.size == 0:
        return None
    treatments = int(treatment.max()) + 1
    order, ranks = _centred_ranks(values, block)
    treatment, block = treatment[order], block[order]
    spread = np.bincount(block, ranks**2)[block] / np.bincount(block)[block]
    if not spread.all():  # a block of one cell, or of equal values, compares nothing
        kept = spread > 0
        treatment, block, ranks, spread = treatment[kept], block[kept], ranks[kept], spread[kept]
    compared = np.count_nonzero(np.bincount(treatment))
    if ranks.size <= compared:  # no treatment is seen in two blocks
        return None

    deviation = np.sqrt(np.bincount(treatment, spread, treatments))
    deviation[deviation == 0] = np.inf
    scores = np.bincount(treatment, ranks, treatments) / deviation
    squares = float(np.sum(scores**2))
    statistic = squares * (compared - 1) / compared
    if ranks.size <= _PERMUTE_UP_TO:
        null = _permuted_squares(ranks, treatment, block, deviation, seed)
        return Effect(statistic, share_as_large(null, squares * (1 - 1e-9)), "permutation", scores)
    return Effect(statistic, _beta_tail(squares, ranks.size, int(compared)), "beta", scores)


def levels(values: Floats | Codes) -> Codes:
    """Whole numbers from 0 to below the number of values, in the values' order."""
    if values.dtype.kind == "i" and values.size and 0 <= values.min() <= values.max() < values.size:
        return values.astype(np.intp, copy=False)
    return np.unique(values, return_inverse=True)[1]


def _centred_ranks(values: Floats | Codes, block: Codes) -> tuple[Codes, Floats]:
    """The order that sorts by block, and in that order the mid-ranks, within (-1/2, 1/2)."""
    key = block.astype(np.int64) * values.size + levels(values)
    order = np.argsort(key)
    key, block = key[order], block[order]
    first = np.flatnonzero(np.r_[True, key[1:] != key[:-1]])
    ties = np.diff(first, append=key.size)
    place = np.repeat(first + (ties - 1) / 2, ties)
    size = np.bincount(block)
    middle = np.cumsum(size) - (size + 1) / 2
    return order, (place - middle[block]) / (size + 1)[block]


def _permuted_squares(
    ranks: Floats, treatment: Codes, block: Codes, deviation: Floats, seed: int
) -> Floats:
    """The sum of squared scores with the ranks shuffled inside each block."""
    # Cells in a fixed order, so that the order of the file's rows cannot move the p-value.
    used, treatment = np.unique(treatment[np.lexsort((treatment, block))], return_inverse=True)
    keys = block + np.random.default_rng(seed).random((_PERMUTATIONS, ranks.size))
    # An argsort, but quicker: each key carries its own place in its last bits.
    last_bits, packed = (1 << ranks.size.bit_length()) - 1, keys.view(np.int64)
    packed &= ~last_bits
    packed |= np.arange(ranks.size)
    keys.sort(axis=1)
    packed &= last_bits
    shuffled = ranks[packed]
    cell = treatment + used.size * np.arange(_PERMUTATIONS)[:, None]
    sums = np.bincount(cell.ravel(), shuffled.ravel())
    squares: Floats = np.sum((sums.reshape(_PERMUTATIONS, -1) / deviation[used]) ** 2, axis=1)
    return squares


def _beta_tail(squares: float, cells: int, treatments: int) -> float:
    """Kendall and Babington Smith's (1939) beta law for the concordance.

    It matches the null mean and variance, so unlike chi-square it holds with two or three blocks.
    """
    from scipy.special import betaincc

    blocks = cells / treatments
    shape = (treatments - 1) / 2 - 1 / blocks
    return float(betaincc(shape, (blocks - 1) * shape, min(squares / cells, 1.0)))
