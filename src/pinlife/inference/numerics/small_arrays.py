"""Plain forms of NumPy functions whose set-up costs ten times their work on a small array."""

import numpy as np

from pinlife._types import Codes, Floats


def median(values: Floats | Codes) -> float:
    """Of one value or more, none of them NaN."""
    ordered = np.sort(values)
    return float(ordered[(len(ordered) - 1) // 2] + ordered[len(ordered) // 2]) / 2


def dense(codes: Codes) -> Codes:
    """The same classes in the same order, numbered from 0 without gaps."""
    return np.asarray((np.bincount(codes) > 0).cumsum() - 1)[codes]
