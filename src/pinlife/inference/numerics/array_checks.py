"""Checks on the numbers that callers pass in."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pinlife._errors import InputError
from pinlife._types import Floats, Values

_DOUBLE = np.dtype(np.float64)


class RowError(InputError):
    """An error about one row. An analysis catches it to name the file's own row."""

    def __init__(self, index: int, reason: str) -> None:
        super().__init__(index, reason)
        self.index, self.reason = index, reason

    def _message(self) -> str:
        return f"Row {self.index + 1} (index {self.index}): {self.reason}"


def floats(values: Any, what: str) -> Floats:
    """A private copy, so that the caller's later changes cannot reach a fit."""
    if type(values) is np.ndarray and values.dtype is _DOUBLE:
        return values.copy()
    if type(values) is float:
        return np.array(values)
    kind = getattr(getattr(values, "dtype", None), "kind", "f")
    if kind in "cmM":
        raise InputError(f"{what} must be real numbers, not {values.dtype}.")
    if isinstance(values, np.ndarray) and hasattr(values, "mask"):
        values = values.astype(np.float64).filled(np.nan)  # type: ignore[attr-defined]
    try:
        return np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{what} must be numbers: {error}.") from None


def column(values: Any, what: str, length: int | None = None) -> Floats:
    array = floats(values, what)
    if array.ndim != 1:
        raise InputError(f"{what} must be one column of numbers, not of shape {array.shape}.")
    if length is not None and len(array) != length:
        raise InputError(f"{what} has {len(array)} entries for {length} values. Give one for each.")
    return array


def flags(values: Any, what: str, shape: tuple[int, ...]) -> NDArray[np.uint8]:
    array = np.asarray(values)
    if array.shape != shape:
        raise InputError(f"{what} has shape {array.shape}, and the values have shape {shape}.")
    if array.dtype != np.bool_:
        array = floats(array, what)
        refuse(
            (array != 0) & (array != 1), array, f"{what} must be true or false (1 or 0), not {{}}."
        )
    return array.astype(np.uint8, order="C")


def refuse(bad: NDArray[np.bool_], values: Floats, reason: str) -> None:
    """Raise for the first bad row. `{}` in the reason stands for its value."""
    if np.count_nonzero(bad):
        where = np.unravel_index(np.argmax(bad), bad.shape)
        raise RowError(int(where[0]), reason.format(f"{values[where]:g}"))


def number(value: Any, what: str) -> float:
    array = floats(value, what)
    if array.ndim or not np.isfinite(array):
        raise InputError(f"{what} must be one finite number, not {value!r}.")
    return float(array)


def probabilities(values: Any, *, ends: bool) -> Floats:
    """Probabilities; 0 and 1 only with `ends`."""
    p = floats(values, "A probability")
    inside = (0 < float(p) < 1) if p.ndim == 0 else ((p > 0) & (p < 1)).all()
    if not inside and not (ends and ((p >= 0) & (p <= 1)).all()):
        raise InputError(
            f"A probability must lie between 0 and 1 (0.999 for 99.9 %), not {values}."
        )
    return p


def points(values: Any) -> Floats:
    """Values at which to evaluate a distribution."""
    array = floats(values, "The value")
    if np.isnan(array).any():
        raise InputError("A probability was asked for at NaN. Give a number.")
    return array


def unwrap(array: Floats) -> Values:
    """A float for a scalar, else the array."""
    return float(array) if array.ndim == 0 else array
