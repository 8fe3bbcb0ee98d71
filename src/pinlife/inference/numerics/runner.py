"""Seeded work in fixed chunks, so that no result depends on the executor or its workers."""

import math
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import Executor, Future
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import partial
from numbers import Integral
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

from pinlife import _core, _floating
from pinlife._errors import InputError

DEFAULT_SEED = 0
STANDARD_ERROR = 0.0025  # of a simulated bound's confidence
_MOST_DRAWS = 2_000_000
_PATIENCE = 0.1  # seconds; on Windows, Ctrl-C cannot end a wait

Progress = Callable[[int, int], object]
_Task = TypeVar("_Task")
_Outcome = TypeVar("_Outcome")


@dataclass(frozen=True, slots=True)
class Runner:
    """How simulations are seeded and run. `progress(done, total)` counts chunks."""

    seed: int = DEFAULT_SEED
    executor: Executor | None = None
    progress: Progress | None = None

    def __post_init__(self) -> None:
        if not (isinstance(self.seed, int | Integral) and 0 <= self.seed < 2**63):
            raise InputError(f"The seed must be a whole number, zero or more, not {self.seed!r}.")
        if self.executor is not None and not isinstance(self.executor, Executor):
            raise InputError(
                f"executor must be a concurrent.futures.Executor, not {self.executor!r}. "
                "Give one such as ThreadPoolExecutor(4), or for Dask client.get_executor()."
            )
        if self.progress is not None and not callable(self.progress):
            raise InputError(
                f"progress must be a function of (done, total), not {self.progress!r}."
            )

    def map(self, work: Callable[[_Task], _Outcome], tasks: Sequence[_Task]) -> Iterator[_Outcome]:
        """The outcomes in the tasks' order. `work` must pickle if the executor uses processes."""
        with closing(self._outcomes(work, tasks)) as outcomes:
            for done, outcome in enumerate(outcomes, 1):
                yield outcome
                if self.progress is not None:
                    self.progress(done, len(tasks))

    def _outcomes(
        self, work: Callable[[_Task], _Outcome], tasks: Sequence[_Task]
    ) -> Generator[_Outcome, None, None]:
        if self.executor is None:
            yield from map(work, tasks)
            return
        futures: deque[Future[_Outcome]] = deque()
        # Not futures.wait: Ctrl-C in there can leave a future locked, and its worker stuck.
        finishing: SimpleQueue[Future[_Outcome]] = SimpleQueue()
        finished: set[Future[_Outcome]] = set()
        abandoned = _Flag()
        try:
            for task in tasks:
                # One callable, since Dask would take dataclasses and lists among arguments apart.
                futures.append(self.executor.submit(partial(_run, work, task, abandoned)))
                futures[-1].add_done_callback(finishing.put)
            while futures:
                while futures[0] not in finished:
                    with suppress(Empty):
                        finished.add(finishing.get(timeout=_PATIENCE))
                    _core.stop_if_abandoned()
                finished.remove(futures[0])
                yield futures.popleft().result()
        finally:
            for future in futures:
                future.cancel()
            abandoned.set()


class _Flag(threading.Event):
    """Tells threads that nobody waits for their tasks. Another process gets a flag of its own."""

    def __reduce__(self) -> tuple[Any, ...]:
        return _Flag, ()


def _run(work: Callable[[_Task], _Outcome], task: _Task, abandoned: _Flag) -> _Outcome:
    token = _core.ABANDONED.set(abandoned)
    try:
        with _floating.quiet():  # a worker does not inherit it
            return work(task)
    finally:
        _core.ABANDONED.reset(token)


def draws_for(level: float, *, rough: bool = False) -> int:
    """Enough draws for a one-sided bound at this level, and for twenty of them to lie beyond it.

    `rough` allows twice the standard error, for a simulation that is itself only approximate.
    """
    rarer = min(level, 1 - level)
    if round(20 / rarer) > _MOST_DRAWS:
        raise InputError(
            f"A confidence of {level} is beyond what can be simulated. "
            "Ask for at most 0.99999, or for likelihood bounds."
        )
    usual = max(level * (1 - level) / STANDARD_ERROR**2, 4000)
    return math.ceil(max(usual / 4 if rough else usual, 20 / rarer))


def chunk_size(rows: float) -> int:
    """Draws per chunk: few enough that Ctrl-C is felt at once."""
    return int(min(512, max(4, 200_000 // rows)))
