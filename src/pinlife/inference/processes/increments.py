"""The steps between a contact's readings, and what the Wiener and gamma processes share."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from pinlife._types import Codes, Flags, Floats
from pinlife.inference.processes.clock import Clock
from pinlife.inference.processes.likelihood import Likelihood, half_log_determinant

_START_CLASSES = 8


@dataclass(frozen=True, eq=False)
class Increments:
    """Steps towards the limit, by unit and then by time. Each unit has at least one.

    `level` and `margin`, the distance from the start to the limit, go by unit.
    """

    unit: Codes
    begin: Floats
    end: Floats
    rise: Floats
    level: Codes
    margin: Floats

    @classmethod
    def between(
        cls, unit: Codes, time: Floats, value: Floats, level: Codes, margin: Floats
    ) -> Self:
        """From readings in the same order."""
        same = unit[1:] == unit[:-1]
        rise = (value[1:] - value[:-1])[same]
        return cls(unit[1:][same], time[:-1][same], time[1:][same], rise, level, margin)

    def of(self, units: Flags) -> Self:
        rows = units[self.unit]
        steps = self.begin[rows], self.end[rows], self.rise[rows]
        renumbered = (np.cumsum(units) - 1)[self.unit[rows]]
        return type(self)(renumbered, *steps, self.level[units], self.margin[units])

    def on_one_margin(self) -> Self:
        """Scaled so that a unit which starts nearer to the limit is one that drifts faster."""
        mean = self.margin.mean()
        rise = self.rise * (mean / self.margin)[self.unit]
        return replace(self, rise=rise, margin=np.full(len(self.margin), mean))

    def without_ties(self) -> Self:
        """A step of zero joins the next, or at the end the last. A flat unit rises half a digit."""
        moved, last = self.rise != 0, np.diff(self.unit, append=-1) != 0
        if moved.all():
            return self
        flat = last & (np.bincount(self.unit, moved) == 0)[self.unit]
        rise = np.where(flat, np.abs(self.rise[moved]).min() / 2, self.rise)
        kept = moved | flat
        unit, end = self.unit[kept], self.end[kept]
        end[np.diff(unit, append=-1) != 0] = self.end[last]
        begin = np.roll(end, 1)
        begin[np.diff(unit, prepend=-1) != 0] = self.begin[self.first]
        return replace(self, unit=unit, begin=begin, end=end, rise=rise[kept])

    @cached_property
    def first(self) -> Codes:
        """Each unit's first step."""
        return np.flatnonzero(np.diff(self.unit, prepend=-1))

    @cached_property
    def total(self) -> Floats:
        return np.add.reduceat(self.rise, self.first)

    @cached_property
    def intervals(self) -> tuple[Codes, Floats, Floats, Codes]:
        """The level, begin and end of each distinct interval, and each step's among them."""
        times, codes = np.unique(np.r_[self.begin, self.end], return_inverse=True)
        begin, end = codes.reshape(2, -1)
        level = self.level[self.unit]
        key = (level * len(times) + begin) * len(times) + end
        _, one, index = np.unique(key, return_index=True, return_inverse=True)
        return level[one], self.begin[one], self.end[one], index

    @cached_property
    def margins(self) -> list[tuple[float, float]]:
        """A few classes of margin, each with its share of the units."""
        count = min(len(self.margin), _START_CLASSES) if np.ptp(self.margin) else 1
        classes = np.array_split(np.sort(self.margin), count)
        return [(float(part.mean()), len(part) / len(self.margin)) for part in classes]


class Process(Likelihood):
    """The first parameter is the log of a typical unit's rise while the clock goes up by one."""

    def __init__(self, steps: Increments, clock: Clock) -> None:
        self.steps, self.clock = steps, clock
        self.units, self.cells = len(steps.level), len(steps.rise)

    def ticks(self, x: Floats) -> Floats:
        """How far the clock moves in each distinct interval."""
        level, begin, end, _ = self.steps.intervals
        both = self.clock.read(x, np.r_[level, level], np.r_[begin, end])
        return both[:, len(level) :] - both[:, : len(level)]

    def by_unit(self, by_step: Floats) -> Floats:
        return np.add.reduceat(by_step, self.steps.first, axis=-1)

    def moments(self, x: Floats) -> tuple[Floats, Floats, Floats]:
        """The mean and the variance of the rise per unit of the clock, and each step's tick."""
        tick, rise = self.ticks(x)[:, self.steps.intervals[3]], self.steps.rise
        mean = rise.sum() / tick.sum(axis=1)
        return mean, np.mean((rise - mean[:, None] * tick) ** 2 / tick, axis=1), tick

    def rates(self, theta: Floats) -> tuple[Floats, Floats]:
        """Each unit's rate over the typical one, and the variance that chance alone gives that."""
        raise NotImplementedError

    def prior_of_clock(self, x: Floats, variance: Floats, between: Floats | None) -> Floats:
        """With that of the log spread of the units, if they have the variance `between`.

        The spread's prior is even in the log of the whole variance of a unit's rate. That of the
        acceleration is Jeffreys', so a level without clear drift does not pass for one with none.
        """
        found, typical = self.clock.log_prior(x), 1 / np.mean(1 / variance, axis=1)
        if between is not None:
            found = found + np.log(between / (between + np.log1p(typical)))
            variance = variance + between[:, None]
        features = self.clock.stresses.features[self.steps.level]
        if not features.size:
            return found
        weight = 1 / variance
        weight /= weight.mean(axis=1, keepdims=True)
        return found + half_log_determinant(np.c_[np.ones(self.units), features], weight)

    def spread_start(self, tick: Floats) -> tuple[Floats, Floats, Floats]:
        """The log of the typical rate, the variance within units, and the log spread between."""
        rate = self.steps.total / self.by_unit(tick)
        rest = self.steps.rise - rate[:, self.steps.unit] * tick
        logs = np.log(np.maximum(rate, np.abs(rate).mean(axis=1, keepdims=True) / 10))
        return logs.mean(axis=1), np.mean(rest**2 / tick, axis=1), np.log(logs.std(axis=1) + 0.02)
