"""Who is under observation at each age, when units enter late (left truncation)."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from pinlife._types import Floats
from pinlife.inference.models.sample import EXACT, RIGHT, Sample

_ENOUGH_AT_RISK = 10


def entries_of(sample: Sample) -> Floats | None:
    """Each row's age at entry, or None if all units were watched from new."""
    entry = sample._entry
    return entry if entry is not None and (entry[sample.counts > 0] > 0).any() else None


def has_intervals(sample: Sample) -> bool:
    """Whether some units are left- or interval-censored."""
    return bool(((sample._kinds > RIGHT) & (sample.counts > 0)).any())


def count_up_to(values: Floats, counts: Floats, limits: Floats) -> Floats:
    """How many units have a value of at most each limit."""
    order = np.argsort(values)
    running: Floats = np.r_[0.0, np.cumsum(counts[order])]
    return running[np.searchsorted(values[order], limits, "right")]


@dataclass(frozen=True)
class RiskSets:
    """`at_risk` units are watched from the previous of the `times` up to this one.

    A unit is at risk after its entry, up to and including its own time. Nobody was watched before
    `start`, the earliest entry.
    """

    times: Floats
    failed: Floats
    at_risk: Floats
    start: float

    @classmethod
    def of(cls, sample: Sample, entry: Floats | None) -> Self:
        """For exact and right-censored times. An entry of zero is a unit watched from new."""
        used = sample.counts > 0
        ends, counts = sample.lower[used], sample.counts[used]
        entered = np.empty(0) if entry is None else entry[used]
        late = entered > 0
        times, row = np.unique(np.r_[ends, entered[late]], return_inverse=True)

        def tally(rows: slice, weights: Floats) -> Floats:
            return np.bincount(row[rows], weights, len(times)).astype(np.float64)

        exits, entries = slice(len(ends)), slice(len(ends), None)
        net = tally(exits, counts) - tally(entries, counts[: len(late)][late])
        failed = tally(exits, counts * (sample._kinds[used] == EXACT))
        start = float(entered.min()) if late.size and late.all() else -np.inf
        kept = slice(int(times[0] == start and len(times) > 1), None)
        return cls(times[kept], failed[kept], np.cumsum(net[::-1])[::-1][kept], start)

    def unbroken(self) -> Self:
        """Up to the first time after which nobody is left at risk."""
        over = (self.at_risk == self.failed) | (np.r_[self.at_risk[1:], 0] == 0)
        return self._part(slice(int(over.argmax()) + 1), self.start)

    def after(self, age: float) -> Self:
        """Those of the units that survive `age`, which lies before the last time."""
        first = int(np.searchsorted(self.times, age, "right"))
        return self._part(slice(first, None), max(age, self.start))

    def well_watched(self) -> Self:
        """From the age at which enough units have entered for their curve to mean something."""
        first = int((self.at_risk >= min(_ENOUGH_AT_RISK, self.at_risk.max())).argmax())
        return self.after(float(self.times[first - 1])) if first else self

    def gaps(self) -> tuple[Floats, Floats]:
        """The starts and ends of the spans of age in which nobody was watched."""
        empty = self.at_risk == 0
        starts, ends = np.r_[self.start, self.times[:-1]][empty], self.times[empty]
        if self.start == -np.inf:
            return starts, ends
        return np.r_[-np.inf, starts], np.r_[self.start, ends]

    def _part(self, rows: slice, start: float) -> Self:
        return type(self)(self.times[rows], self.failed[rows], self.at_risk[rows], start)


def first_cohort(sample: Sample) -> tuple[Sample, float]:
    """The units that entered first, and that age. Turnbull's estimate takes only one entry."""
    entry = entries_of(sample)
    if entry is None:
        return sample, -np.inf
    first = float(entry[sample.counts > 0].min())
    rows = (entry == first) & (sample.counts > 0)
    start = first if first > 0 else -np.inf
    lower = np.maximum(sample.lower[rows], start)
    return Sample.intervals(lower, sample.upper[rows], sample.counts[rows]), start
