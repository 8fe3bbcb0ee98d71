"""How a piece of work is timed, and its time written."""

import multiprocessing
import time
import warnings
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import TypeVar

T = TypeVar("T")

PATIENCE = 60  # seconds, after which a peer is stopped
_LONG = 5  # seconds, from which one call is enough


def seconds(work: Callable[[], object], budget: float = 1.5) -> float:
    """The best mean over batches of calls, after one call that warms the caches."""
    start = time.perf_counter()
    work()
    once = time.perf_counter() - start
    if once > _LONG:
        return once
    calls = max(1, int(0.01 / once))
    best, deadline, rounds = float("inf"), time.perf_counter() + budget, 0
    while rounds < 3 or time.perf_counter() < deadline:
        start = time.perf_counter()
        for _ in range(calls):
            work()
        best, rounds = min(best, (time.perf_counter() - start) / calls), rounds + 1
    return best


def in_turn(*works: Callable[[], object], budget: float = 10) -> list[float]:
    """Each one's best time. They take turns, so that a machine's slow spells reach them all."""
    best, deadline = [float("inf")] * len(works), time.perf_counter() + budget
    while time.perf_counter() < deadline:
        for index, work in enumerate(works):
            start = time.perf_counter()
            work()
            best[index] = min(best[index], time.perf_counter() - start)
    return best


def apart(work: Callable[[], T]) -> tuple[float, T] | str:
    """The time and the answer, from a forked process that can be stopped. Else what went wrong."""
    ours, theirs = multiprocessing.Pipe()
    child = multiprocessing.get_context("fork").Process(target=_report, args=(work, theirs))
    child.start()
    theirs.close()
    try:
        return ours.recv() if ours.poll(PATIENCE) else f"over {PATIENCE} s"
    finally:
        child.kill()
        child.join()


def _report(work: Callable[[], object], pipe: Connection) -> None:
    warnings.simplefilter("ignore")
    last = {}
    try:
        taken = seconds(lambda: last.update(answer=work()))
        pipe.send((taken, last["answer"]))
    except Exception as error:  # a peer may raise anything
        pipe.send(f"failed: {type(error).__name__}")


def figure(number: float) -> str:
    return f"{float(f'{number:.3g}'):,g}" if number < 1e5 else f"{float(f'{number:.3g}'):,.0f}"


def written(taken: float) -> str:
    unit, size = next((u for u in (("s", 1), ("ms", 1e-3)) if taken >= u[1]), ("µs", 1e-6))
    return f"{figure(taken / size)} {unit}"
