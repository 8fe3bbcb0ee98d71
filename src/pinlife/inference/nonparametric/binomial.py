"""What a count of failures shows when no distribution is assumed.

Everything here is one identity read in different directions: a test of n units with k failures
shows the reliability R at the confidence P(more than k of n fail | R) (Clopper and Pearson, 1934).
The usual case, no failure, has closed forms, which spares the import of SciPy.
"""

import math
from bisect import bisect_left


def confidence_shown(tested: int, failed: int, reliability: float) -> float:
    """The confidence at which the count shows at least `reliability`."""
    if failed >= tested:
        return 0.0
    if failed == 0:
        return -math.expm1(tested * math.log(reliability)) if reliability > 0 else 1.0
    from scipy.special import betaincc

    return float(betaincc(float(tested - failed), failed + 1, reliability))


def lower_bound(tested: int, failed: int, confidence: float) -> float:
    """Clopper and Pearson's one-sided lower bound on the reliability."""
    if failed >= tested:
        return 0.0
    if failed == 0:
        return math.exp(math.log1p(-confidence) / tested)
    from scipy.special import betaincinv

    return float(betaincinv(tested - failed, failed + 1, 1 - confidence))


def upper_bound(tested: int, failed: int, confidence: float) -> float:
    """Clopper and Pearson's one-sided upper bound on the reliability."""
    return 1 - lower_bound(tested, tested - failed, confidence)


def units_needed(reliability: float, confidence: float, failed: int = 0) -> int:
    """The smallest test that shows `reliability` in spite of `failed` failures."""

    def shows(tested: int) -> bool:
        return confidence_shown(tested, failed, reliability) >= confidence

    too_few, enough = failed, failed + 1
    while not shows(enough):
        too_few, enough = enough, 2 * enough
    while enough - too_few > 1:  # by hand, since `bisect` stops at the machine's integers
        middle = (too_few + enough) // 2
        too_few, enough = (too_few, middle) if shows(middle) else (middle, enough)
    return enough


def tolerance_rank(tested: int, reliability: float, confidence: float) -> int | None:
    """Which value bounds the share `reliability` of any population (Wilks, 1941).

    The rank counts from the worst value, which is 1. None if even the worst will not do.
    """

    def too_many(beyond: int) -> bool:
        return confidence_shown(tested, beyond, reliability) < confidence

    return None if too_many(0) else bisect_left(range(tested), True, key=too_many)
