"""Tests on a fitted model of degradation. Each gives a p-value, or None if it cannot be made."""

import numpy as np
from scipy.special import fdtrc, ndtr

from pinlife._types import Codes, Floats
from pinlife.inference.processes.increments import Process

_PERIODS = 5  # of a test, in which the mean drift is compared with the path's


def _f_test(between: float, between_df: int, within: float, within_df: int) -> float | None:
    if between_df < 1 or within_df < 1 or not within > 0:
        return None
    return float(fdtrc(between_df, within_df, between / between_df / (within / within_df)))


def classes_differ(residuals: Floats, classes: Codes, fitted: int) -> float | None:
    """One-way analysis of variance. `fitted` parameters went into the residuals' means."""
    codes = np.unique(classes, return_inverse=True)[1]
    means = (np.bincount(codes, residuals) / np.bincount(codes))[codes]
    between = float(np.sum((means - residuals.mean()) ** 2))
    count = int(codes.max()) + 1
    within = float(np.sum((residuals - means) ** 2))
    return _f_test(between, count - fitted, within, len(codes) - count)


def units_differ(model: Process, theta: Floats) -> float | None:
    """Compares the scatter of the units' rates with what the scatter within units explains."""
    rate, variance = model.rates(theta)
    x = np.c_[np.ones(model.units), model.clock.stresses.features[model.steps.level]]
    root = 1 / np.sqrt(variance)
    rest = rate - x @ np.linalg.lstsq(x * root[:, None], rate * root)[0]
    within = model.cells - model.units - model.clock.fits_exponent
    return _f_test(float(rest @ (rest / variance)), model.units - x.shape[1], within, within)


def _departures(model: Process, theta: Floats) -> tuple[Floats, Floats]:
    """Each step's rise less its share of its unit's, over its standard deviation; and its tick."""
    steps, tick = model.steps, model.moments(theta[None, model.own :])[2][0]
    rest = steps.rise - (steps.total / model.by_unit(tick))[steps.unit] * tick
    return rest / np.sqrt(tick), tick


def meter_noise(model: Process, theta: Floats) -> float | None:
    """Noise in a reading raises one step and lowers the next, so neighbours correlate."""
    rest, tick = _departures(model, theta)
    unit = model.steps.unit
    pair = (unit[1:] == unit[:-1]) & (np.bincount(unit)[unit[1:]] > 2)
    if pair.sum() < 2:
        return None
    variance = rest @ rest / (model.cells - model.units)
    expected = -np.sqrt(tick[1:] * tick[:-1]) / model.by_unit(tick)[unit[1:]]
    excess = (rest[1:] * rest[:-1] / variance - expected)[pair]
    return float(ndtr(excess.sum() / np.sqrt(len(excess))))


def path_misfit(model: Process, theta: Floats) -> float | None:
    """Whether in some period the units together rise faster or more slowly than the path says.

    Each period has a t test over the units, and Bonferroni's inequality joins them.
    """
    rest, tick = _departures(model, theta)
    steps = model.steps
    count = np.bincount(steps.unit)[steps.unit]
    period = (np.arange(model.cells) - steps.first[steps.unit]) * _PERIODS // count
    table = np.zeros((_PERIODS, model.units))
    np.add.at(table, (period, steps.unit), rest * np.sqrt(tick))
    table /= np.sqrt(model.by_unit(tick))
    if count.max() < 2 + model.clock.fits_exponent:
        return None
    tests = [
        _f_test(len(row) * row.mean() ** 2, 1, len(row) * row.var(), len(row) - 1)
        for row in (row[row != 0] for row in table)
        if len(row) > 1
    ]
    made = [p for p in tests if p is not None]
    return min(min(made) * len(made), 1.0) if made else None
