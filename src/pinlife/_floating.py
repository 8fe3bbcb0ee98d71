"""The one rule for NumPy's floating-point warnings: they never reach a user.

An overflow or a 0 / 0 is judged by its outcome: an unlimited number becomes null in a result, and a
NaN becomes an error. NumPy's own warning names neither the data nor a remedy.
"""

import functools
from collections.abc import Callable
from typing import Literal, ParamSpec, TypeVar

import numpy as np

# The tests set "warn", and fail on every warning that the code does not expect where it arises.
ACTION: Literal["ignore", "warn"] = "ignore"

P = ParamSpec("P")
T = TypeVar("T")


def quiet() -> np.errstate:
    """The state in which analyses, their tasks and plots run. It holds for this thread alone."""
    return np.errstate(all=ACTION, under="ignore")


def quietly(function: Callable[P, T]) -> Callable[P, T]:
    """Makes a public function that computes, and is no declared analysis, run in that state."""

    @functools.wraps(function)
    def call(*arguments: P.args, **keywords: P.kwargs) -> T:
        with quiet():
            return function(*arguments, **keywords)

    return call
