"""When units that entered late would have been stopped, for simulating their observation."""

import numpy as np

from pinlife._types import Floats

_ENTRY_GROUPS, _STOP_GROUPS = 16, 8  # with more cohorts than their product, neighbours are merged
_GOLDEN = 0.6180339887498949


def entry_cohorts(
    entry: Floats, last_seen: Floats, running: np.typing.NDArray[np.bool_], counts: Floats
) -> tuple[Floats, Floats, Floats]:
    """Each cohort's entry, stop time and number of units.

    The stop time of a failed unit was never seen. It gets one of the later ones, as the reverse
    Kaplan-Meier estimate weighs them. That goes by age if the running units were stopped at
    similar ages, and otherwise by the time under observation, as in a window of calendar time.
    """
    order = np.lexsort((running, last_seen, entry))  # so that the rows' order does not matter
    entry, stops, running, counts = entry[order], last_seen[order], running[order], counts[order]
    if running.any():
        by_age = np.std(stops[running]) <= np.std((stops - entry)[running])
        start = 0 * entry if by_age else entry
        stops[~running] = start[~running] + _later_stops(stops - start, running, counts)
    else:
        stops[:] = np.inf
    pairs, index = np.unique(entry + 1j * np.minimum(stops, 1e300), return_inverse=True)
    entry, units = pairs.real, np.bincount(index, counts).astype(np.float64)
    stops = np.where(pairs.imag < 1e300, pairs.imag, np.inf)
    if len(units) <= _ENTRY_GROUPS * _STOP_GROUPS:
        return entry, stops, units
    merged = []
    for rows in _runs(np.arange(len(units)), units, _ENTRY_GROUPS):
        watched = stops[rows] - entry[rows]
        for part in _runs(rows[np.argsort(watched, kind="stable")], units, _STOP_GROUPS):
            middle = part[np.searchsorted(np.cumsum(units[part]), units[part].sum() / 2)]
            merged.append((entry[middle], stops[middle], units[part].sum()))
    entry, stops, units = np.array(merged).T
    return entry, stops, units


def _later_stops(times: Floats, running: np.typing.NDArray[np.bool_], counts: Floats) -> Floats:
    """For each failed row, a stop time from those after it, at an evenly spread quantile."""
    order = np.lexsort((running, times))
    at_risk = np.cumsum(counts[order][::-1])[::-1]
    stopped = running[order]
    going_on = np.cumprod(1 - counts[order][stopped] / at_risk[stopped])
    known = times[order][stopped]
    first = np.searchsorted(known, times[~running])
    spread = (np.arange(1, len(first) + 1) * _GOLDEN) % 1
    picked = np.searchsorted(-going_on, -np.append(1.0, going_on)[first] * spread)
    return np.asarray(np.append(known, np.inf)[np.maximum(picked, first)])


def _runs(
    rows: np.typing.NDArray[np.intp], units: Floats, most: int
) -> list[np.typing.NDArray[np.intp]]:
    """The rows in runs of about equally many units."""
    reached = np.cumsum(units[rows])
    run = ((reached - units[rows] / 2) * most // reached[-1]).astype(np.intp)
    return np.split(rows, np.flatnonzero(np.diff(run)) + 1)
