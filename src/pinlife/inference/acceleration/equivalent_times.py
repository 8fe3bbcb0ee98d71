"""Times at several stresses, converted to one stress by the fitted acceleration factors."""

import numpy as np

from pinlife._types import Floats
from pinlife.inference.fits.fitted import Fit
from pinlife.inference.fits.linear_model import linear_model
from pinlife.inference.models.sample import Sample


def row_locations(fit: Fit) -> Floats:
    """The fitted location of each row that enters the likelihood."""
    return linear_model(fit).locations


def equivalent_times(fit: Fit, location: float) -> Sample:
    """The data as they would be at the stress that has this location."""
    used = fit._used
    if fit._acceleration is None:
        return used
    factor = np.exp(location - row_locations(fit))
    return Sample.intervals(used.lower * factor, used.upper * factor, used.counts)
