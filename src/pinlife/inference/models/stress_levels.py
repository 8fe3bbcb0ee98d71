"""The stress levels of a test."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pinlife._types import Floats
from pinlife.inference.models.design import Stress


@dataclass(frozen=True)
class Levels:
    """A test without stress has one level."""

    rows: list[NDArray[np.intp]]
    stress: list[dict[str, float]]
    x: Floats  # a row for each level: the intercept's entry, then the fitted features
    offset: Floats


def find_levels(n: int, stress: Stress | None, x: Floats | None, offset: Floats | None) -> Levels:
    if stress is None or x is None or offset is None:
        known = np.zeros(1) if offset is None else offset[:1]
        return Levels([np.arange(n)], [{}], np.ones((1, 1)), known)
    table = np.array(list(stress.values()))
    order = np.lexsort(table[::-1])
    starts = np.flatnonzero(np.diff(table[:, order]).any(axis=0)) + 1
    first = order[np.concatenate([[0], starts])]
    values = [dict(zip(stress, table[:, row].tolist(), strict=True)) for row in first]
    return Levels(
        np.split(order, starts), values, np.ascontiguousarray(x[:, first].T), offset[first]
    )
