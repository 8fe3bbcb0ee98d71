"""A degradation path."""

import numpy as np
from numpy.typing import NDArray

from pinlife.plugin import Path


class Parabolic(Path):
    """r0 + alpha sqrt(t), as a film grows by diffusion."""

    def shape(self, t: NDArray[np.float64], exponent: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.sqrt(t)
