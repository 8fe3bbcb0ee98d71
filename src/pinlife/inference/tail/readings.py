"""Splits the contacts at a threshold: those above are fitted, those below only ranked."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pinlife._errors import FitError
from pinlife._types import Codes, Flags, Floats
from pinlife.inference.bounds.base import normal_score

FEWEST_READINGS = 20
_FEWEST_FITTED = 10
_FEWEST_DISTINCT = 3
_FINE = 0.1  # a resolution below this share of the tail's spread is as good as none
_MOST_KNOTS = 200


@dataclass(frozen=True, eq=False)
class SplitReadings:
    """The contacts that have a value, in rising order. The first `below` are not fitted.

    The fitted ones fall into classes of equal readings, from `lower` to `upper`, with equal ends
    where exact. Those ends are excesses: distances above `threshold`, in units of `spread`.
    """

    values: Floats
    censored: Flags
    connector: Codes
    position: Codes
    scores: Floats  # the normal score of each rank; ties share one
    below: int
    threshold: float
    spread: float  # the rise of the values over one normal score, from the threshold
    resolution: float  # 0 if the readings are taken as exact
    lower: Floats
    upper: Floats
    counts: Floats
    classes: Codes  # of each fitted reading

    @cached_property
    def depths(self) -> Floats:
        """The scores of the readings that are not fitted, less the threshold's."""
        return self.scores[: self.below] - self.threshold_score

    @cached_property
    def threshold_score(self) -> float:
        return float(normal_score(self.below / self.values.size))

    def lower_part(self) -> tuple[Floats, Floats]:
        """Excesses up to 0 and their normal scores less the threshold's, both rising."""
        picked = np.linspace(0, self.below - 1, min(self.below, _MOST_KNOTS)).astype(np.intp)
        excess, first = np.unique(
            (self.values[picked] - self.threshold) / self.spread, return_index=True
        )
        return np.append(excess, 0.0), np.append(self.depths[picked[first]], 0.0)


def fitted_share(readings: int) -> float:
    """More readings can afford a higher threshold, which asks less of the model."""
    return float(0.68 * min(1.0, 400 / readings) ** 0.6)


def split(table: Floats, censored: Flags) -> SplitReadings:
    """`table` has a row for each connector and a column for each position."""
    connector, position = np.nonzero(~np.isnan(table))
    values, flags = table[connector, position], censored[connector, position]
    finite = values[np.isfinite(values)]
    if finite.size < FEWEST_READINGS:
        raise FitError(
            f"The tail of all contacts needs at least {FEWEST_READINGS} contacts with a value, "
            f"and there are {finite.size}."
        )
    flags = flags | (values == np.inf)
    values = np.clip(values, finite.min(), finite.max())
    order = np.argsort(values)
    values, flags = values[order], flags[order]

    starts, level = _levels(values)
    cut = _cut(starts, level, flags)
    if flags[: starts[cut]].any():
        # A censored reading may lie anywhere above its value. The safe side is to fit it.
        first = values[starts[cut]]
        values = np.where(flags, np.maximum(values, first), values)
        again = np.argsort(values)
        values, flags, order = values[again], flags[again], order[again]
        starts, level = _levels(values)
        cut = int(level[np.searchsorted(values, first)])
    distinct, ties, below = values[starts], np.bincount(level), int(starts[cut])
    scores = normal_score((starts + ties / 2) / values.size)

    step = _resolution(distinct, ties)
    gap = distinct[cut] - distinct[cut - 1]
    threshold = float(distinct[cut - 1] + min(step or gap, gap) / 2)
    start = float(normal_score(below / values.size))
    reach = min(1.0, scores[-1] - start)
    spread = float(np.interp(start + reach, scores[cut:], distinct[cut:]) - threshold) / reach
    step = step if step > _FINE * spread else 0.0

    keys, classes, counts = np.unique(
        2 * level[below:] + flags[below:], return_inverse=True, return_counts=True
    )
    excess, is_censored = (distinct[keys // 2] - threshold) / spread, keys % 2 == 1
    half = step / spread / 2
    return SplitReadings(
        values=values,
        censored=flags,
        connector=_renumber(connector[order]),
        position=_renumber(position[order]),
        scores=scores[level],
        below=below,
        threshold=threshold,
        spread=spread,
        resolution=step,
        lower=np.where(is_censored, excess, np.maximum(excess - half, 0.0)),
        upper=np.where(is_censored, np.inf, excess + half),
        counts=counts.astype(np.float64),
        classes=classes,
    )


def _levels(values: Floats) -> tuple[Codes, Codes]:
    """The first rank of each distinct value, and the number of each reading's value."""
    # Changes are differences of readings, so equal ones may differ in their last bits.
    slack = 1e-9 * (values[-_FEWEST_FITTED] - values[values.size // 20])
    is_new = np.r_[True, np.diff(values) > slack]
    return np.flatnonzero(is_new), np.cumsum(is_new) - 1


def _cut(starts: Codes, level: Codes, censored: Flags) -> int:
    """The lowest distinct value that is fitted. `starts` has the first rank of each."""
    size = level.size
    measured = np.bincount(level[~censored], minlength=starts.size)[::-1]
    enough = (np.cumsum(measured) >= _FEWEST_FITTED) & (np.cumsum(measured > 0) >= _FEWEST_DISTINCT)
    lowest, highest = 1 + int(level[censored.argmin()]), int(np.count_nonzero(enough)) - 1
    if highest < lowest:
        raise FitError(
            "The readings are too much alike to show a tail: above the lowest value, it needs "
            f"{_FEWEST_FITTED} readings in range, with {_FEWEST_DISTINCT} different values. "
            "A meter with a finer resolution would show it."
        )
    wanted = size * (1 - fitted_share(size))
    return lowest + int(np.abs(starts[lowest : highest + 1] - wanted).argmin())


def _resolution(distinct: Floats, ties: Codes) -> float:
    """The meter's step: the usual distance from a repeated value to the next. 0 if few repeat."""
    repeated = ties > 1
    if 2 * ties[repeated].sum() < ties.sum():
        return 0.0
    gaps = np.diff(distinct)
    nearest = np.minimum(np.r_[np.inf, gaps], np.r_[gaps, np.inf])[repeated]
    return float(np.sort(nearest)[(nearest.size - 1) // 2])


def _renumber(codes: Codes) -> Codes:
    """Leaves out the connectors or positions that have no reading."""
    return np.asarray(np.cumsum(np.bincount(codes) > 0) - 1)[codes]
