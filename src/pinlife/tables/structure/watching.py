"""Lets a caller see the tables that an analysis reads, also when the reading then fails."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pinlife.tables.structure.table import InputTable

_watcher: ContextVar[Callable[["InputTable"], None] | None] = ContextVar("watcher", default=None)


@contextmanager
def tables(watcher: Callable[["InputTable"], None]) -> Iterator[None]:
    """Call `watcher` with each table of this thread, as soon as its header is found."""
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


def announce(table: "InputTable") -> None:
    if watcher := _watcher.get():
        watcher(table)
