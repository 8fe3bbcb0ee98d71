"""What every method owes its caller: it treats each entry alone, and leaves its input as it was."""

from collections.abc import Callable, Iterator

import numpy as np

from pinlife._types import Floats


def faults(method: str, function: Callable[[Floats], Floats], at: Floats) -> Iterator[str]:
    """The entries are along the last axis, of `at` and of the result."""
    given = at.copy()
    together = np.array(function(given))
    if not np.array_equal(given, at):
        yield f"{method} changes the array that it is given. Work on a copy."
    some = np.arange(at.shape[-1] // 2, 0, -3)
    apart = function(np.ascontiguousarray(at[..., some]))
    if not np.allclose(apart, together[..., some], rtol=1e-7, atol=1e-12, equal_nan=True):
        yield (
            f"{method} gives another result for the same entry in another call. It must depend "
            "on that entry alone, not on the rest of the array or on chance."
        )
