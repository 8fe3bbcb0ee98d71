"""Offsets that all the contacts at a level share at one reading time.

A meter that is zeroed anew, or a room that is warmer, shifts all the readings of one day. No number
of contacts averages that out. Such offsets are ragged in time, where a wrong path is smooth. So
their size shows in what smooth patterns leave of each level's mean residuals, beyond chance.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pinlife._types import Codes, Flags, Floats
from pinlife.inference.joint.paths import PathFit

_PATTERNS = 6  # a quartic in the order of the readings, and the first reading
_LEVEL = 0.05


@dataclass(frozen=True, eq=False)
class MeanResiduals:
    """A point for each level and reading, in the readings' own sign and unit."""

    level: Codes
    time: Floats  # the mean, where the contacts were read at different times
    mean: Floats
    standard_error: Floats  # NaN for a single contact
    contacts: Codes
    point: Codes  # by reading


def residuals_over_time(fit: PathFit) -> MeanResiduals:
    """About each contact's own best path. On a right path, the means scatter about zero."""
    series, group = fit.contacts.smooth, fit.contacts.group
    level, most = group.drift.level[series.members][series.contact], int(series.count.max())
    times, when = series.schedule
    if len(times) > most * (int(level.max()) + 1):  # no common schedule
        when = series.rank
    width = int(when.max()) + 1
    keys, point, count = np.unique(level * width + when, return_inverse=True, return_counts=True)
    residual = group.sign * fit.reduced.residual
    mean, time = np.bincount(point, residual) / count, np.bincount(point, series.time) / count
    with np.errstate(invalid="ignore", divide="ignore"):
        error = np.sqrt(np.bincount(point, (residual - mean[point]) ** 2) / (count - 1) / count)
    return MeanResiduals(keys // width, time, mean, error, count, point)


class DayOffsets(NamedTuple):
    variance: float
    freedom: int  # of that estimate; zero if the readings are too few for one
    clear: bool  # whether the residuals show them, at 5 %


def day_offsets(means: MeanResiduals) -> DayOffsets:
    from scipy.special import chdtrc

    squares, chance, freedom = 0.0, 0.0, 0
    for points, basis in _smooth_patterns(means, means.contacts > 1):
        if len(points) > _PATTERNS:
            ragged = means.mean[points] - basis @ (basis.T @ means.mean[points])
            chance += (1 - np.sum(basis**2, axis=1)) @ means.standard_error[points] ** 2
            squares, freedom = squares + float(ragged @ ragged), freedom + len(points) - _PATTERNS
    if squares <= chance:
        return DayOffsets(0.0, freedom, clear=False)
    clear = not chance or chdtrc(freedom, freedom * squares / chance) < _LEVEL
    return DayOffsets(float(squares - chance) / freedom, freedom, bool(clear))


def _smooth_patterns(means: MeanResiduals, usable: Flags) -> Iterator[tuple[Codes, Floats]]:
    """For each level, its usable points and orthonormal patterns over them, a column each."""
    for level in np.unique(means.level[usable]):
        points = np.flatnonzero(usable & (means.level == level))
        smooth = np.polynomial.legendre.legvander(np.linspace(-1, 1, len(points)), _PATTERNS - 2)
        yield points, np.linalg.qr(np.column_stack([smooth, points == points[0]]))[0]


def offset_patterns(means: MeanResiduals) -> Iterator[Floats]:
    """By reading: the smooth parts of offsets with a variance of 1. The rest hardly matters."""
    for points, basis in _smooth_patterns(means, means.contacts > 0):
        for pattern in basis.T:
            offset = np.zeros(len(means.mean))
            offset[points] = pattern
            yield offset[means.point]
