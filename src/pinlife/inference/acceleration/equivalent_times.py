"""Times at several stresses, converted to one stress by the fitted acceleration factors."""

from collections.abc import Mapping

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
    if fit._has_steps:
        raise InputError("With step stress every unit sees every level, so none has its own data.")
    levels = zip(fit._levels.stress, fit._levels.rows, strict=True)
    return [(stress, fit._used._rows(rows), fit.at(stress)) for stress, rows in levels]


def equivalent_times(fit: Fit, location: float) -> Sample:
    """The data as they would be at the stress that has this location."""
    used = fit._used
    if fit._acceleration is None:
        return used
    times = np.array([used.lower, used.upper, used.entry])
    if fit._has_steps:
        times = _through_steps(fit, location, times)
    else:
        times *= np.exp(location - row_locations(fit))
    return Sample.intervals(times[0], times[1], used.counts, times[2])


def times_in_use(
    fit: Fit, use: Mapping[str, float], times: Floats, stress: Mapping[str, Floats]
) -> Floats:
    """Test `times` as they would be in `use`. Without steps, `stress` is that of each column."""
    if fit._has_steps:
        return _through_steps(fit, fit.at(use).location, times)
    both = {name: np.r_[values, use[name]] for name, values in stress.items()}
    x, offset = fit._solution.design.columns(both)
    location = fit._solution.coefficients @ x + offset
    return np.asarray(times * np.exp(location[-1] - location[:-1]))


def step_ends_in_use(fit: Fit, location: float) -> Floats:
    """The end of each step, as a time at the stress that has this location."""
    steps = fit._solution.design.steps
    assert steps is not None
    return np.asarray(
        np.exp(location + steps.log_exposure(fit._solution.step_locations, steps.ends))
    )


def _through_steps(fit: Fit, location: float, times: Floats) -> Floats:
    steps = fit._solution.design.steps
    assert steps is not None
    moved = np.exp(location + steps.log_exposure(fit._solution.step_locations, times))
    return np.where(np.isfinite(times), moved, times)
