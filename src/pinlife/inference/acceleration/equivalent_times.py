"""Times at several stresses, converted to one stress by the fitted acceleration factors."""

import numpy as np

from pinlife._types import Floats
from pinlife.inference.fits.fitted import Fit
from pinlife.inference.fits.linear_model import linear_model
from pinlife.inference.models.sample import Sample


def row_locations(fit: Fit) -> Floats:
    """The fitted location of each row that enters the likelihood."""
    return linear_model(fit).locations


def split_by_level(fit: Fit) -> list[tuple[dict[str, float], Sample, Fit]]:
    """Each stress level, with its data and the fit at that stress."""
    levels = zip(fit._levels.stress, fit._levels.rows, strict=True)
    return [(stress, fit._used._rows(rows), fit.at(stress)) for stress, rows in levels]


def equivalent_times(fit: Fit, location: float) -> Sample:
    """The data as they would be at the stress that has this location."""
    used = fit._used
    if fit._acceleration is None:
        return used
    factor = np.exp(location - row_locations(fit))
    return Sample.intervals(used.lower * factor, used.upper * factor, used.counts)
