"""Type aliases that the whole package uses."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Codes = NDArray[np.intp]  # indices, or labels numbered from zero
Values = float | Floats
