"""Seeded work in fixed chunks, so that no result depends on who runs it."""

import math
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future
from dataclasses import dataclass
from numbers import Integral
from typing import TypeVar

from pinlife._errors import InputError

DEFAULT_SEED = 0
STANDARD_ERROR = 0.0025  # of a simulated bound's confidence
_MOST_DRAWS = 2_000_000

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

    def map(self, work: Callable[[_Task], _Outcome], tasks: Sequence[_Task]) -> Iterator[_Outcome]:
        """The outcomes in the tasks' order. `work` must pickle if the executor uses processes."""
        futures: list[Future[_Outcome]] = []
        try:
            if self.executor is not None:
                futures.extend(self.executor.submit(work, task) for task in tasks)
                futures.reverse()
            for done, task in enumerate(tasks, 1):
                yield futures.pop().result() if self.executor is not None else work(task)
                if self.progress is not None:
                    self.progress(done, len(tasks))
        finally:
            for future in futures:
                future.cancel()


def draws_for(level: float) -> int:
    """Enough draws for a one-sided bound at this level, and for twenty of them to lie beyond it."""
    rarer = min(level, 1 - level)
    if 20 / rarer > _MOST_DRAWS:
        raise InputError(
            f"A confidence of {level} is beyond what can be simulated. "
            "Ask for at most 0.99999, or for likelihood bounds."
        )
    return math.ceil(max(level * (1 - level) / STANDARD_ERROR**2, 20 / rarer, 4000))


def chunk_size(rows: float) -> int:
    """Draws per chunk: few enough that Ctrl-C is felt at once."""
    return int(min(512, max(4, 200_000 // rows)))
