"""Warnings that several analyses give."""

from collections.abc import Iterable, Iterator

from pinlife.document.common import WarningEntry, warning
from pinlife.inference.fits.fitted import Fit

Warnings = Iterator[WarningEntry]

SENSITIVE = 2.0  # the factor between two lives that calls for a warning


def doubtful_columns(doubts: Iterable[str]) -> list[WarningEntry]:
    """Warnings of what a reader had to guess about a file's columns."""
    return [warning("doubtful_column", doubt) for doubt in doubts]


def doubtful_maxima(*fits: Fit) -> list[WarningEntry]:
    """Warnings of a likelihood that is unbounded, level or has several peaks."""
    return [warning("doubtful_maximum", doubt) for fit in fits for doubt in fit._warnings]


def far_apart(one: float | None, other: float | None) -> bool:
    """Whether two answers to one question differ by more than the factor `SENSITIVE`."""
    return one is not None and other is not None and max(one, other) > SENSITIVE * min(one, other)
