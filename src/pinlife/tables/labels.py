"""Columns of names: connectors, positions, stages, groups."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class Labels:
    """A name for each entry: ``names[codes[i]]``. Every name is in use."""

    codes: NDArray[np.intp]
    names: tuple[str, ...]
