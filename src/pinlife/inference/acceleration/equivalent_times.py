"""Times from several stresses, carried to one by the fitted acceleration model."""

import numpy as np

from pinlife._types import Floats
from pinlife.inference.fits.fitted import Fit
from pinlife.inference.models.sample import Sample


def row_locations(fit: Fit) -> Floats:
    """The fitted location of each row that enters the likelihood."""
    solution = fit._solution
    rows = len(solution.used._values)
    x = np.ones((1, rows)) if solution.x is None else solution.x
    return solution.coefficients @ x + (0.0 if solution.offset is None else solution.offset)


def equivalent_times(fit: Fit, location: float) -> Sample:
    """The data as they would be at the stress that has this location."""
    used = fit._solution.used
    if fit._solution.stress is None:
        return used
    factor = np.exp(location - row_locations(fit))
    return Sample.intervals(used.lower * factor, used.upper * factor, used.counts)
