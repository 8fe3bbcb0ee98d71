"""The log-rank test (Mantel 1966) for any number of groups, within strata."""

import numpy as np

from pinlife._types import Codes, Flags, Floats

_CELLS = 1_000_000  # of the table of times by groups that is held at once


def logrank(
    time: Floats,
    failed: Flags,
    counts: Floats,
    group: Codes,
    stratum: Codes,
    entry: Floats | None = None,
) -> float | None:
    """The p-value by chi-square. None if no failure came while two groups were at risk.

    A unit is at risk only after its `entry`, which is -inf if it was watched from the start.
    """
    from scipy.special import chdtrc

    if entry is not None:  # a negative count up to the entry takes the unit out of the risk sets
        time, counts = np.r_[time, entry], np.r_[counts, -counts]
        failed = np.r_[failed, np.zeros(len(entry), bool)]
        group, stratum = np.tile(group, 2), np.tile(stratum, 2)
    groups = int(group.max()) + 1
    excess, covariance = np.zeros(groups), np.zeros((groups, groups))
    for each in np.unique(stratum[failed]):
        rows = stratum == each
        _add(excess, covariance, time[rows], failed[rows], counts[rows], group[rows])
    variances, directions = np.linalg.eigh(covariance)
    kept = variances > 1e-10 * max(variances.max(), 1.0)
    if not kept.any():
        return None
    return float(chdtrc(kept.sum(), ((excess @ directions[:, kept]) ** 2 / variances[kept]).sum()))


def _add(
    excess: Floats, covariance: Floats, time: Floats, failed: Flags, counts: Floats, group: Codes
) -> None:
    """Add one stratum's failures beyond those expected, and their hypergeometric covariance."""
    groups, times = len(excess), np.unique(time[failed])
    last = np.searchsorted(times, time, side="right") - 1  # at which each row is still at risk
    deaths = np.bincount(last[failed], counts[failed], len(times))
    excess += np.bincount(group[failed], counts[failed], groups)
    later, size = np.zeros(groups), max(_CELLS // groups, 1)
    for start in reversed(range(0, len(times), size)):
        d = deaths[start : start + size]
        rows = (last >= start) & (last < start + size)
        cell = (last[rows] - start) * groups + group[rows]
        leaving = np.bincount(cell, counts[rows], len(d) * groups).reshape(-1, groups)
        at_risk = later + leaving[::-1].cumsum(axis=0)[::-1]
        later, n = at_risk[0], at_risk.sum(axis=1)
        share, weight = at_risk / n[:, None], d * (n - d) / np.maximum(n - 1, 1)
        excess -= d @ share
        scaled = share * np.sqrt(weight)[:, None]
        covariance += np.diag(weight @ share) - scaled.T @ scaled
