"""The cumulative incidence of competing failure modes, without a distribution."""

import numpy as np

from pinlife._types import Codes, Floats
from pinlife.inference.models.sample import Sample
from pinlife.inference.nonparametric.risk_sets import count_up_to


def aalen_johansen(
    sample: Sample, mode: Codes, modes: int, age: float = -np.inf
) -> tuple[Floats, Floats]:
    """The failure times, and a row for each mode with the share that it has ended by then.

    `mode` numbers each row's mode from 0, and is -1 for a suspension. A failure between two
    inspections counts at the one that found it. One less Kaplan-Meier would overstate each share,
    since it lets a unit that one mode ended fail by another (Aalen and Johansen, 1978).

    A unit is at risk only after its entry. The shares are of the units that survive `age`.
    """
    failed, counts = mode >= 0, sample.counts
    times, row = np.unique(np.where(failed, sample.upper, sample.lower), return_inverse=True)
    waiting = count_up_to(-sample.entry, counts * (sample.entry > 0), -times)
    at_risk = np.maximum(np.cumsum(np.bincount(row, counts)[::-1])[::-1] - waiting, 1.0)
    ended = np.array([np.bincount(row, counts * (mode == one)) for one in range(modes)])
    ended[:, times <= age] = 0
    total = ended.sum(axis=0)
    with np.errstate(under="ignore"):
        before = np.r_[1.0, np.cumprod(1 - total / at_risk)[:-1]]
    return times[total > 0], np.cumsum(before * ended / at_risk, axis=1)[:, total > 0]
