"""The one rule for NumPy's floating-point warnings: they never reach a user.

An overflow or a 0 / 0 is judged by its outcome: an unlimited number becomes null in a result, and a
NaN becomes an error. NumPy's own warning names neither the data nor a remedy.
"""

from typing import Literal

import numpy as np

# The tests set "warn", and fail on every warning that the code does not expect where it arises.
ACTION: Literal["ignore", "warn"] = "ignore"


def quiet() -> np.errstate:
    """The state in which analyses, their tasks and plots run. It holds for this thread alone."""
    return np.errstate(all=ACTION, under="ignore")
