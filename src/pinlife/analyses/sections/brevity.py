"""Whether an analysis is one of so many groups that it does without its costly extras.

Its claim and its answers stay the same. Only what is drawn or listed beside them is cheaper.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_MOST_IN_FULL = 40  # groups; a report lists no more
_groups: ContextVar[int] = ContextVar("groups", default=1)


@contextmanager
def one_of(groups: int) -> Iterator[None]:
    """Within this, an analysis is that of one among these groups."""
    token = _groups.set(groups)
    try:
        yield
    finally:
        _groups.reset(token)


def among_many() -> bool:
    return _groups.get() > _MOST_IN_FULL
