"""Least-squares fits of `r0 + alpha * shape(t, exponent)`, for all contacts at once.

Given the exponent, r0 and alpha follow in closed form. So the search is in one dimension, and each
of its steps is one pass over all readings. Arrays are by reading or by contact, as named.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from pinlife._types import Codes, Flags, Floats
from pinlife.plugin import Path

FARTHEST = 1e9  # a path that needs more test lengths than this never reaches its limit
_GRID = 13
_REFINEMENTS = 6


def time_to(path: Path, shape: Floats, exponent: Floats, duration: Floats) -> Floats:
    """When each path has this shape, by bisection in log time; infinite if never."""
    low, width = np.log(duration / FARTHEST), 2 * np.log(FARTHEST)
    reaches = path._shape(duration * FARTHEST, exponent) >= shape
    for _ in range(48):
        width /= 2
        low = low + width * (path._shape(np.exp(low + width), exponent) < shape)
    return np.where(reaches, np.exp(low + width / 2), np.inf)


@dataclass(frozen=True)
class Line:
    """Each contact's least-squares line against the path's shape, at a given exponent."""

    r0: Floats
    alpha: Floats
    squares: Floats  # of the residuals, on the scale of the fit
    spread: Floats  # the sum of squares of the shape; alpha's variance is the noise's over it


@dataclass(frozen=True)
class Traces:
    """Readings, signed so that they rise towards the limit."""

    path: Path
    contact: Codes
    time: Floats
    value: Floats
    origin: Floats  # by contact: r0 as read or assumed; NaN where there is none
    free: bool  # whether a fit on the readings' own scale estimates r0

    def where(self, readings: Flags) -> Self:
        kept = (self.contact[readings], self.time[readings], self.value[readings])
        return replace(self, contact=kept[0], time=kept[1], value=kept[2])

    def of(self, contacts: Flags) -> Self:
        return self.where(contacts[self.contact])

    @cached_property
    def _runs(self) -> tuple[Codes, Codes]:
        """Where each run of one contact's readings starts, and whose it is."""
        starts = np.flatnonzero(np.diff(self.contact, prepend=-1))
        return starts, self.contact[starts]

    def total(self, by_reading: Floats) -> Floats:
        """A contact's readings mostly stand together, and runs are summed much faster."""
        starts, contact = self._runs
        sums = np.add.reduceat(by_reading, starts, dtype=np.float64)
        return np.asarray(np.bincount(contact, sums, len(self.origin)), np.float64)

    @cached_property
    def count(self) -> Floats:
        return self.total(np.ones(len(self.contact)))

    @property
    def degrees_of_freedom(self) -> Floats:
        """Of each contact's residuals about its line."""
        return np.maximum(self.count - 1 - self.free, 1)

    @cached_property
    def change(self) -> Floats:
        return self.value - self.origin[self.contact]

    @cached_property
    def _centred(self) -> tuple[Floats, Floats, Floats]:
        centre = self.total(self.value) / self.count if self.free else self.origin
        rest = self.value - centre[self.contact]
        return centre, rest, self.total(rest * rest)

    @cached_property
    def _log_change(self) -> Floats:
        return np.log(self.change)

    @cached_property
    def _schedule(self) -> tuple[Floats, Codes]:
        return np.unique(self.time, return_inverse=True)

    def shape(self, exponent: Floats, *, log: bool = False) -> Floats:
        """Contacts mostly share their times, so one exponent for all takes few evaluations."""
        if (exponent == exponent[0]).all():
            time, index = self._schedule
            shape = self.path._shape(time, np.full(len(time), exponent[0]))
            return (np.log(shape) if log else shape)[index]
        shape = self.path._shape(self.time, exponent[self.contact])
        return np.log(shape) if log else shape

    def line(self, exponent: Floats) -> Line:
        """On the readings' own scale."""
        shape, (centre, rest, squares) = self.shape(exponent), self._centred
        mean = self.total(shape) / self.count if self.free else np.zeros(len(centre))
        spread = self.total(shape * shape) - self.count * mean * mean
        product = self.total(shape * rest)
        alpha = product / spread
        return Line(centre - alpha * mean, alpha, np.maximum(squares - alpha * product, 0), spread)

    def log_line(self, exponent: Floats) -> Line:
        """On the logarithm of the change. Every time and every change must be above zero."""
        ratio = self._log_change - self.shape(exponent, log=True)
        mean = self.total(ratio) / self.count
        squares = self.total((ratio - mean[self.contact]) ** 2)
        return Line(self.origin, np.exp(mean), squares, self.count)


@dataclass(frozen=True)
class ExponentSearch:
    """Where each contact's exponent may lie. The search runs from 0 to 1 across that range."""

    low: Floats
    high: Floats

    def exponent(self, u: Floats) -> Floats:
        if (self.low > 0).all():
            return np.asarray(self.low * (self.high / self.low) ** u)
        return self.low + (self.high - self.low) * u

    def best(self, fit: Callable[[Floats], Line], pool: Codes) -> Floats:
        """Each contact's exponent, where the contacts of a pool share one."""
        pools = int(pool.max()) + 1
        if (self.low == self.high).all():
            return self.low

        def squares(u: Floats) -> Floats:
            each = fit(self.exponent(u[pool])).squares
            return np.asarray(np.bincount(pool, np.where(np.isnan(each), 0.0, each), pools))

        grid = np.linspace(0, 1, _GRID)
        u = grid[np.argmin([squares(np.full(pools, at)) for at in grid], axis=0)]
        step = np.full(pools, grid[1] / 2)
        for _ in range(_REFINEMENTS):  # parabolas, through points that close in on their vertex
            below, here, above = squares(u - step), squares(u), squares(u + step)
            curve = below - 2 * here + above
            move = np.where(curve > 0, (below - above) / (2 * curve), 2 * np.sign(below - above))
            move = np.clip(np.nan_to_num(move), -2, 2)
            u = np.clip(u + step * move, 0, 1)
            step = np.maximum(step * np.clip(np.abs(move) / 4, 0.04, 0.5), 1e-6)
        return self.exponent(u[pool])
