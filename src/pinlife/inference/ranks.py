"""Plotting positions."""

import numpy as np

from pinlife._errors import InputError
from pinlife._types import Floats
from pinlife.inference.sample import RIGHT, Sample

POSITIONS = {"benard": 0.3, "gringorten": 0.44}  # a in (i - a) / (n + 1 - 2a)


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
