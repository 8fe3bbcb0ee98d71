"""Times at several stresses, converted to one stress by the fitted acceleration factors."""

import numpy as np

from pinlife._errors import InputError
from pinlife._types import Floats
from pinlife.inference.fits.fitted import Fit
from pinlife.inference.fits.linear_model import linear_model
from pinlife.inference.models.sample import Sample


def row_locations(fit: Fit) -> Floats:
    """The fitted location of each row that enters the likelihood."""
    return linear_model(fit).locations


def split_by_level(fit: Fit) -> list[tuple[dict[str, float], Sample, Fit]]:
    """Each stress level, with its data and the fit at that stress."""
    if fit._solution.design.steps:
        raise InputError("With step stress every unit sees every level, so none has its own data.")
    levels = zip(fit._levels.stress, fit._levels.rows, strict=True)
    return [(stress, fit._used._rows(rows), fit.at(stress)) for stress, rows in levels]


def equivalent_times(fit: Fit, location: float) -> Sample:
    """The data as they would be at the stress that has this location."""
    used = fit._used
    if fit._acceleration is None:
        return used
    times, solution = np.array([used.lower, used.upper, used.entry]), fit._solution
    if steps := solution.design.steps:
        moved = np.exp(location + steps.log_exposure(solution.step_locations, times))
        times = np.where(np.isfinite(times), moved, times)
    else:
        times *= np.exp(location - row_locations(fit))
    return Sample.intervals(times[0], times[1], used.counts, times[2])
