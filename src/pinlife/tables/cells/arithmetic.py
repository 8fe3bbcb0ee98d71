"""What numbers show about each other: their resolution, and whether one follows from others."""

from collections.abc import Iterator
from itertools import permutations

import numpy as np

from pinlife._types import Floats

_MOST_DECIMALS = 9
_MOST_PAIRED = 30  # columns


def resolution(values: Floats) -> float:
    """The step that the values are rounded to: 0.01 for 12.34, and 1 for whole numbers."""
    given = values[np.isfinite(values)][:2000]
    for decimals in range(_MOST_DECIMALS):
        scaled = given * 10.0**decimals
        if (np.abs(scaled - np.rint(scaled)) < 1e-5).all():
            return float(10.0**-decimals)
    return 10.0**-_MOST_DECIMALS


def agree(found: Floats, expected: Floats, slack: float | Floats, least: int = 3) -> bool:
    """Whether the numbers `found` are those `expected`, in at least `least` places."""
    both = np.isfinite(found) & np.isfinite(expected)
    if both.sum() < max(least, 0.8 * np.isfinite(found).sum()):
        return False
    with np.errstate(all="ignore"):
        return bool((np.abs(found - expected) <= slack + 1e-9 * np.abs(expected))[both].all())


def move_together(a: Floats, b: Floats) -> bool:
    """Whether high goes with high beyond chance, as with two readings of the same contacts.

    Ranks are compared, so that a few failed contacts do not hide it.
    """
    both = np.flatnonzero(np.isfinite(a) & np.isfinite(b))[:5000]
    a, b = a[both], b[both]
    if len(a) < 4 or a.min() == a.max() or b.min() == b.max():
        return False
    ranks = [
        np.searchsorted(np.sort(x), x) + np.searchsorted(np.sort(x), x, "right") for x in (a, b)
    ]
    r = float(np.corrcoef(np.array(ranks))[0, 1])
    return r > 0.4 and r * r * (len(a) - 2) > 12 * (1 - r * r)  # Student's t above 3.5


def statistics(block: Floats) -> dict[str, Floats]:
    """The usual summaries of each column of a block. NaN is left out."""
    given = np.isfinite(block)
    count = given.sum(axis=0).astype(float)
    with np.errstate(all="ignore"):
        total = np.where(given, block, 0).sum(axis=0)
        mean = total / count
        squares = (np.where(given, block - mean, 0) ** 2).sum(axis=0)
        ordered = np.sort(np.where(given, block, np.nan), axis=0)
        places = np.maximum([0 * count, (count - 1) // 2, count // 2, count - 1], 0).astype(int)
        least, below, above, most = np.take_along_axis(ordered, places, axis=0)
        sd = np.sqrt(squares / (count - 1))
        return {
            "max": most,
            "min": least,
            "mean": mean,
            "median": (below + above) / 2,
            "sum": total,
            "range": most - least,
            "sd": sd,
            "sd of all": np.sqrt(squares / count),
            "mean + 3 sd": mean + 3 * sd,
            "count": count,
        }


def is_computed(column: Floats, others: list[Floats]) -> bool:
    """Whether a column is a change, a ratio, a margin or a summary of the others in its row."""
    given = column[np.isfinite(column)]
    if not others or len(given) < 3 or given.min() == given.max():
        return False
    rows = np.flatnonzero(np.isfinite(column))[:300]
    column, block = column[rows], np.array([other[rows] for other in others])
    own, step = resolution(column), resolution(block.ravel())
    with np.errstate(all="ignore"):
        for expected, slack in _formulas(block, step):
            if agree(column, expected, own / 2 + slack) and _informative(expected, own / 2 + slack):
                return True
            # What is left of a limit: the two add up to the same in every row.
            total = (column + expected)[np.isfinite(expected)]
            if len(total) > 4 and np.ptp(total) < min(own, step) / 2 < np.ptp(column) / 10:
                return True
    return False


def _informative(expected: Floats, slack: float | Floats) -> bool:
    """Whether the values differ by more than rounding, so that agreeing with them says much."""
    given = np.isfinite(expected)
    return bool(np.ptp(expected[given]) > np.broadcast_to(slack, given.shape)[given].max())


def _formulas(block: Floats, step: float) -> Iterator[tuple[Floats, float | Floats]]:
    """What a lab computes from the columns in `block`'s rows, and how far rounding may move it."""
    for one in block[:_MOST_PAIRED]:
        for factor in (1, 1e-3, 1e3, 0.1, 0.01, 1e-6):  # a copy, another unit, or a voltage
            yield one * factor, step * factor / 2 if factor != 1 else 0.0
    if len(block) < 2:
        return
    for a, b in permutations(block[:_MOST_PAIRED], 2):
        yield a - b, step
        yield np.abs(a - b), step
        slack = step / np.abs(b) * (1 + np.abs(a / b)) / 2
        for factor in (1, 100, 1000):
            yield factor * a / b, factor * slack
            yield factor * (a / b - 1), factor * slack
    for part in (block, block[1:], block[1:] - block[0]):
        for name, summary in statistics(part).items():
            if name != "count":
                yield summary, 0.0 if name in ("max", "min") and part is block else step / 2
