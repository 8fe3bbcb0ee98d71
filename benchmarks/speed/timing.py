"""How a piece of work is timed."""

import time
from collections.abc import Callable


def seconds(work: Callable[[], object], budget: float = 0.5) -> float:
    """The best mean over batches of calls, after one call that warms the caches."""
    start = time.perf_counter()
    work()
    once = time.perf_counter() - start
    calls = max(1, int(0.02 / once))
    best, deadline, rounds = float("inf"), time.perf_counter() + budget, 0
    while rounds < 3 or time.perf_counter() < deadline:
        start = time.perf_counter()
        for _ in range(calls):
            work()
        best, rounds = min(best, (time.perf_counter() - start) / calls), rounds + 1
    return best
