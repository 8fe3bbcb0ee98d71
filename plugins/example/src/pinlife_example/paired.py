"""An aggregation rule."""

import numpy as np
from numpy.typing import NDArray

from pinlife import InputError
from pinlife.plugin import Aggregation


class Paired(Aggregation):
    """Each circuit has two contacts in parallel; a connector needs all its circuits."""

    def failure_probability(self, p: NDArray[np.float64], count: float) -> NDArray[np.float64]:
        if count % 2:
            raise InputError(f"paired needs an even number of contacts, not {count:g}.")
        return -np.expm1(count / 2 * np.log1p(-p * p))
