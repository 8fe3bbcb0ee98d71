"""How a command runs long work: the threads of ``--jobs``, and progress on a terminal."""

import os
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from typing import Any

from pinlife.analyses.options.checks import whole_number
from pinlife.cli import output

_MOST_JOBS = 1024
_QUIET_SECONDS = 1.0
_SECONDS_BETWEEN_LINES = 0.1
_BAR = 20


@contextmanager
def running(jobs: str | None) -> Iterator[dict[str, Any]]:
    """The `executor` and `progress` keywords of an analysis. Print its result after the block."""
    threads = 1 if jobs is None else whole_number(jobs, "--jobs", 1, _MOST_JOBS)
    keywords: dict[str, Any] = {}
    with ExitStack() as stack:
        if threads > 1:
            keywords["executor"] = pool = ThreadPoolExecutor(threads)
            stack.callback(pool.shutdown, cancel_futures=True)
        if sys.stderr is not None and sys.stderr.isatty() and os.environ.get("TERM") != "dumb":
            keywords["progress"] = _meter()
            stack.callback(output.status, "")
        yield keywords


def _meter() -> Callable[[int, int], None]:
    """A progress bar with the time elapsed, since the bar starts again at each step of the work."""
    start = time.monotonic()
    due = start + _QUIET_SECONDS

    def show(done: int, total: int) -> None:
        nonlocal due
        now = time.monotonic()
        if now >= due:
            due = now + _SECONDS_BETWEEN_LINES
            bar = "#" * (_BAR * done // total)
            output.status(f"Working [{bar:-<{_BAR}}] {done}/{total}, {now - start:.0f} s")

    return show
