"""Observed values, exact or censored, with counts."""

from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pinlife import _core
from pinlife._errors import InputError
from pinlife._pairing import UNLABELLED, first_index, paired
from pinlife._types import Floats
from pinlife.inference.numerics.array_checks import RowError, column, flags, refuse

EXACT, RIGHT, LEFT, INTERVAL = range(4)  # as in ext/likelihood.h


class Sample:
    """Lives or values for a fit, exact or right-censored. Rows keep their order.

    pandas Series are paired by their index, in the order of the first.

    Parameters
    ----------
    values : array_like
        One column of finite numbers.
    censored : array_like of bool, optional
        True for a suspension: the real value lies above the one given.
    counts : array_like of int, optional
        How many units each value stands for.
    entry : array_like, optional
        The age at which each unit came under observation (delayed entry, or left truncation).
        0 is a unit that was watched from new.

    Raises
    ------
    InputError
        If there are no values, a value is not finite, or the columns differ in length; or if a
        unit entered after its value.

    See Also
    --------
    Sample.intervals : Takes left- and interval-censored values too.

    Examples
    --------
    >>> import pinlife
    >>> pinlife.Sample([410, 620, 1000], censored=[0, 0, 1], counts=[1, 1, 18])
    <Sample of 20 units, 18 right-censored>
    """

    __slots__ = ("_counts", "_entry", "_index", "_kind", "_upper", "_values")

    def __init__(
        self,
        values: ArrayLike,
        censored: ArrayLike | None = None,
        counts: ArrayLike | None = None,
        entry: ArrayLike | None = None,
    ) -> None:
        self._index = None  # for a stress that comes later
        alone = censored is None and counts is None and entry is None
        if type(values) not in UNLABELLED or not (
            alone or {type(censored), type(counts), type(entry)} <= UNLABELLED
        ):
            named = {"values": values, "censored": censored, "counts": counts, "entry": entry}
            values, censored, counts, entry = given = paired(named.items())
            self._index = first_index(given)
        # The engine's form: a row's finite end (an interval's lower one), and its kind.
        self._values = column(values, "values")
        n = len(self._values)
        if n == 0:
            raise InputError("There are no values to fit.")
        bad = _core.first_not_finite(self._values)
        if bad >= 0:
            raise RowError(
                bad,
                f"the value is {self._values[bad]}. Give a finite number; if it is only known to "
                "lie above some value, give that one and mark it as censored.",
            )
        self._kind = None if censored is None else flags(censored, "censored", (n,))
        self._upper: Floats | None = None
        self._counts = None if counts is None else _checked_counts(counts, n)
        self._entry: Floats | None = None  # None if every unit was watched from new
        if entry is not None:
            self._enter(entry)

    @classmethod
    def intervals(
        cls,
        lower: ArrayLike,
        upper: ArrayLike,
        counts: ArrayLike | None = None,
        entry: ArrayLike | None = None,
    ) -> Self:
        """Make a sample of values that are known to lie in ``(lower, upper]``.

        Parameters
        ----------
        lower, upper : array_like
            Each row's ends, such as the inspections before and after a failure. None, NaN or
            infinity is an open end. Equal ends make an exact value.
        counts : array_like of int, optional
            How many units each row stands for.
        entry : array_like, optional
            The age at which each unit came under observation. It stands in for a lower end that
            is open or zero.

        Returns
        -------
        Sample
            The rows, in their order.

        Raises
        ------
        InputError
            If a lower end lies above its upper end, or both ends of a row are open.

        Examples
        --------
        >>> import pinlife
        >>> pinlife.Sample.intervals([0, 100, 500], [100, 500, None], counts=[2, 8, 10])
        <Sample of 20 units, 10 right-censored>
        """
        given = paired({"lower": lower, "upper": upper, "counts": counts, "entry": entry}.items())
        lower, upper, counts, entry = given
        low = column(lower, "lower")
        high = column(upper, "upper", len(low))
        refuse((low > high) | (low == np.inf), low, "the lower end, {}, lies above the upper one.")
        has_low, has_high = np.isfinite(low), np.isfinite(high)
        refuse(high == -np.inf, high, "the upper end is {}. Give a number, or leave it open.")
        refuse(~has_low & ~has_high, low, "both ends are open, which says nothing. Give one.")
        if entry is not None:
            entry = column(entry, "entry", len(low))
            since_entry = (entry > 0) & (entry < high) & (~has_low | (low == 0))
            low, has_low = np.where(since_entry, entry, low), has_low | since_entry
        sample = cls(np.where(has_low, low, high), counts=counts)
        kind = np.select([~has_high, ~has_low, low < high], [RIGHT, LEFT, INTERVAL], EXACT)
        sample._index = first_index(given)
        sample._kind = kind.astype(np.uint8)
        sample._upper = high if (kind == INTERVAL).any() else None
        if entry is not None:
            sample._enter(entry)
        return sample

    @property
    def lower(self) -> Floats:
        """Each row's lower end; -inf where it is left-censored."""
        return np.where(self._kinds == LEFT, -np.inf, self._values)

    @property
    def upper(self) -> Floats:
        """Each row's upper end; inf where it is right-censored."""
        kinds = self._kinds
        ends = np.where(kinds == RIGHT, np.inf, self._values)
        return ends if self._upper is None else np.where(kinds == INTERVAL, self._upper, ends)

    @property
    def counts(self) -> Floats:
        """How many units each row stands for."""
        return np.ones(len(self._values)) if self._counts is None else self._counts.copy()

    @property
    def entry(self) -> Floats:
        """The age at which each row came under observation; 0 if it was watched from new."""
        return np.zeros(len(self._values)) if self._entry is None else self._entry.copy()

    @property
    def n(self) -> int:
        """The number of units."""
        return len(self._values) if self._counts is None else int(self._counts.sum())

    @property
    def failures(self) -> int:
        """The number of units that are not right-censored."""
        return self.n if self._kind is None else int(self.counts[self._kind != RIGHT].sum())

    @property
    def complete(self) -> bool:
        """Whether every value is exact, and every unit was watched from new."""
        exact = self._kind is None or not (self._kind * self.counts).any()
        return exact and self._entry is None

    def __repr__(self) -> str:
        late = "" if self._entry is None else ", with delayed entry"
        return f"<Sample of {self.n} units, {self.n - self.failures} right-censored{late}>"

    def _enter(self, given: ArrayLike) -> None:
        entry, values = column(given, "entry", len(self._values)), self._values
        refuse(~(entry >= 0), entry, "the entry is {}. Give an age, or 0 for a unit that was new.")
        doubtful = entry >= values
        if doubtful.any():
            watched_on = (entry == values) & np.isin(self._kinds, (RIGHT, INTERVAL))
            refuse(
                doubtful & (entry > 0) & ~watched_on,
                entry,
                "the entry, {}, is not before the unit's time. Both are ages, counted from new.",
            )
        self._entry = entry if entry.any() else None

    @property
    def _kinds(self) -> NDArray[np.uint8]:
        return np.zeros(len(self._values), np.uint8) if self._kind is None else self._kind

    def _rows(self, keep: NDArray[np.bool_] | NDArray[np.intp]) -> Self:
        part = object.__new__(type(self))
        for name in self.__slots__:
            array = None if name == "_index" else getattr(self, name)
            setattr(part, name, None if array is None else array[keep])
        return part

    def _for_logarithms(self, name: str) -> tuple[Self, NDArray[np.bool_]]:
        """The data with intervals from zero as left-censored, and the rows that are informative.

        A unit that is censored at zero adds exactly nothing to the likelihood.
        """
        kinds, values = self._kinds, self._values
        from_zero = (values == 0) & ((kinds == INTERVAL) | (kinds == RIGHT))
        refuse(
            (values <= 0) & ~from_zero & (self.counts > 0),
            values,
            f"the {name} distribution takes only values above zero, not {{}}. If it lay below what "
            "could be measured, give it as censored (such as <1); else change the distribution.",
        )
        left = from_zero & (kinds == INTERVAL)
        sample = self._rows(np.ones(len(values), bool))
        if self._upper is not None:
            sample._values = np.where(left, self._upper, values)
            sample._kind = np.where(left, LEFT, kinds).astype(np.uint8)
        return sample, left | ~from_zero


def _checked_counts(counts: ArrayLike, n: int) -> Floats:
    array = column(counts, "counts", n)
    whole = (array >= 0) & (array == np.floor(array)) & (array < 2.0**53)
    refuse(~whole, array, "a count must be a whole number, zero or more, not {}.")
    if not array.any():
        raise InputError("Every count is zero, so there are no values to fit.")
    return array
