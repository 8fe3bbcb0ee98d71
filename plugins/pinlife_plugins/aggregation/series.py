"""Connectors that fail with their first contact."""

import numpy as np
from numpy.typing import NDArray

from pinlife.plugin import Aggregation


class Independent(Aggregation):
    """Fit all contacts; a connector of n has R = r^n."""

    def failure_probability(self, p: NDArray[np.float64], count: float) -> NDArray[np.float64]:
        return -np.expm1(count * np.log1p(-p))


class WorstContact(Independent):
    """Fit each connector's worst contact; its contacts may depend on each other."""

    pooled = False
