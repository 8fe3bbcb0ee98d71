"""Least-squares fits of `r0 + alpha * shape(t, exponent)`, for all contacts at once.

Given the exponent, r0 and alpha follow in closed form. So the search is in one dimension:
see ext/path_lines.h. Arrays are by reading or by contact, as named.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from pinlife import _core
from pinlife._types import Codes, Flags, Floats
from pinlife.plugin import Path

FARTHEST = 1e9  # a path that needs more test lengths than this never reaches its limit
WITH_START, FROM_ZERO, _ON_LOGS = range(3)  # a pl_line_kind

Series = tuple[NDArray[np.intc], Floats, Floats]  # a pl_series, in ext/path.h


def series_of(count: Codes | Floats, time: Floats, value: Floats) -> Series:
    """From readings that are in the order of their contacts, and how many each contact has."""
    first = np.zeros(len(count) + 1, np.intc)
    first[1:] = count.cumsum()
    return first, np.ascontiguousarray(time, np.float64), np.ascontiguousarray(value, np.float64)


def time_to(path: Path, shape: Floats, exponent: Floats, duration: Floats) -> Floats:
    """When each path has this shape; infinite if never."""
    shape, exponent, duration = np.array([shape, exponent, duration], np.float64)
    return _core.times_to(path._shape, shape, exponent, duration, FARTHEST)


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
        return self if contacts.all() else self.where(contacts[self.contact])

    def total(self, by_reading: Floats) -> Floats:
        return np.asarray(np.bincount(self.contact, by_reading, len(self.origin)), np.float64)

    @cached_property
    def count(self) -> Floats:
        return np.bincount(self.contact, minlength=len(self.origin)).astype(np.float64)

    @property
    def degrees_of_freedom(self) -> Floats:
        """Of each contact's residuals about its line."""
        return np.maximum(self.count - 1 - self.free, 1)

    @cached_property
    def change(self) -> Floats:
        return self.value - self.origin[self.contact]

    def _in_order(self, value: Floats) -> Series:
        contact, time = self.contact, self.time
        if (contact[1:] < contact[:-1]).any():
            order = np.argsort(contact, kind="stable")
            time, value = time[order], value[order]
        return series_of(self.count, time, value)

    @cached_property
    def _plain(self) -> tuple[Series, int]:
        if self.free:
            return self._in_order(self.value), WITH_START
        return self._in_order(self.change), FROM_ZERO

    @cached_property
    def _logged(self) -> tuple[Series, int]:
        return self._in_order(np.log(self.change)), _ON_LOGS

    def shape(self, exponent: Floats) -> Floats:
        return self.path._shape(self.time, exponent[self.contact])

    def line(self, exponent: Floats, *, on_logs: bool = False) -> Line:
        """On the readings' own scale, or on the logarithm of the change.

        For that, every time and every change must be above zero.
        """
        series, kind = self._logged if on_logs else self._plain
        each = np.arange(len(self.origin), dtype=np.intc)
        exponent = np.ascontiguousarray(exponent)
        r0, *rest = _core.path_lines(self.path._shape, series, kind, each, exponent)
        return Line(r0 if kind == WITH_START else self.origin, *rest)

    def best_exponent(
        self, search: "ExponentSearch", pool: Codes, *, on_logs: bool = False
    ) -> Floats:
        """Each contact's, where the contacts of a pool share one."""
        if (search.low == search.high).all():
            return search.low
        series, kind = self._logged if on_logs else self._plain
        ends = search.low, search.high, search.geometric
        place = _core.best_places(self.path._shape, series, kind, pool.astype(np.intc), *ends)
        return search.exponent(place[pool])


@dataclass(frozen=True)
class ExponentSearch:
    """Where each contact's exponent may lie. Its place runs from 0 to 1 across that range."""

    low: Floats
    high: Floats

    @cached_property
    def geometric(self) -> bool:
        return bool((self.low > 0).all())

    def exponent(self, place: Floats) -> Floats:
        if self.geometric:
            return np.asarray(self.low * (self.high / self.low) ** place)
        return self.low + (self.high - self.low) * place
