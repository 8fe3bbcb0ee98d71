"""The search for the smallest test that is likely enough to succeed."""

from bisect import bisect_left
from collections.abc import Callable

from pinlife.inference.planning.probability_of_success import SuccessProbability

FEWEST = 2
_GROWTH = 1.4


def search(
    chance: Callable[[int], SuccessProbability],
    allowed: Callable[[int], int],
    wanted: float,
    most: int,
    progress: Callable[..., object] | None,
) -> tuple[SuccessProbability | None, list[SuccessProbability]]:
    """The smallest test found that reaches `wanted`, and all that were tried, by size.

    `allowed` gives the number of connectors that may be past the limit in a test of each size.

    The chance can fall as a test grows, since a connector past the limit becomes likelier. So the
    search climbs in small steps, and looks closer at the peak if none of them succeeds.
    """
    tried: dict[int, SuccessProbability] = {}
    sizes = sorted({min(round(FEWEST * _GROWTH**i), most) for i in range(40)})
    total = len(sizes) + 2 * most.bit_length() + 8

    def reaches(n: int) -> bool:
        if n not in tried:
            tried[n] = chance(n)
            if progress is not None:
                progress(min(len(tried), total - 1), total)
        return tried[n].reaches(wanted)

    enough = next((n for n in sizes if reaches(n)), None) or _near_peak(tried, reaches, wanted)
    if enough is not None:
        too_few = max((n for n in tried if n < enough), default=FEWEST - 1)
        while enough - too_few > 1:
            middle = (too_few + enough) // 2
            too_few, enough = (too_few, middle) if reaches(middle) else (middle, enough)
        enough = _earliest_rise(enough, allowed, reaches)
        for n in [n for n in sizes if n > enough][:2]:  # so that the curve goes on past the answer
            reaches(n)
    if progress is not None:
        progress(total, total)
    return None if enough is None else tried[enough], [tried[n] for n in sorted(tried)]


def _near_peak(
    tried: dict[int, SuccessProbability], reaches: Callable[[int], bool], wanted: float
) -> int | None:
    for _ in range(3):
        sizes = sorted(tried)
        peak = max(range(len(sizes)), key=lambda i: tried[sizes[i]].probability)
        if tried[sizes[peak]].probability < wanted - 0.05:
            break
        for neighbour in sizes[max(peak - 1, 0) : peak + 2]:
            if reaches(middle := (neighbour + sizes[peak]) // 2):
                return middle
    return None


def _earliest_rise(
    enough: int, allowed: Callable[[int], int], reaches: Callable[[int], bool]
) -> int:
    """The chance jumps wherever one more connector may fail, so smaller tests may do there."""
    for failures in range(allowed(enough), 0, -1):
        first = FEWEST + bisect_left(range(FEWEST, enough), failures, key=allowed)
        if reaches(first):
            enough = first
        elif failures < allowed(enough):
            break
    return enough
