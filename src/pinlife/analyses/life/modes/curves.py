"""The failure modes over time: which leads at which age, and the share that each one ended."""

from collections.abc import Sequence
from typing import TypedDict

import numpy as np

from pinlife._types import Codes, Floats
from pinlife.analyses.life.modes.fits import ModeModel
from pinlife.analyses.life.spec import LifeSpec
from pinlife.analyses.sections.life_answers import LifeQuestion
from pinlife.analyses.sections.probability_plot import coordinates, evenly
from pinlife.document.modes import LimitingMode, ModeCurves, ModeIncidence
from pinlife.inference.models.sample import Sample
from pinlife.inference.nonparametric.aalen_johansen import aalen_johansen
from pinlife.inference.nonparametric.risk_sets import RiskSets, entries_of
from pinlife.inference.systems.failure_modes import fitted_incidence, highest_hazard
from pinlife.inference.systems.system import series

_FINE, _CURVE_POINTS, _MOST_STEPS = 4000, 60, 200
_MOST_LEVELS = 9


class InService(TypedDict):
    """The keys of `mode_series` that hold at the use stress."""

    limiting: list[LimitingMode]
    alone: ModeCurves


def in_service(
    names: Sequence[str], models: Sequence[ModeModel], question: LifeQuestion, bound: float | None
) -> InService:
    """From 0.1 % failed to 90 %, and out to the time asked and the `bound`."""
    shares = [min(0.001, question.share_failing / 2), max(0.9, question.share_failing)]
    first, last = np.clip(series(models).quantile(shares), 1e-200, 1e200).tolist()
    last = max(last, (question.age or 0) + (question.time or 0))
    first = max(min(first, question.time or first, bound or first), 1e-6 * last)
    times = np.geomspace(first, last, _FINE)
    leaders = highest_hazard(models, times)
    return {
        "limiting": [{"mode": names[mode], "age": age} for mode, age in leaders],
        "alone": _curves(names, times, np.array([m.cdf(times) for m in models]), _CURVE_POINTS),
    }


def incidence(
    spec: LifeSpec, names: Sequence[str], codes: Codes, models: Sequence[ModeModel]
) -> list[ModeIncidence]:
    """For each stress level with failures. With very many levels, none has enough units."""
    if spec.steps:  # each mode ages at its own rate, so they have no common time in service
        return []
    stress, counts = spec.lives.stress, spec.lives.counts
    levels, level = np.zeros((1, 0)), np.zeros(len(codes), np.intp)
    if stress:
        levels, level = np.unique(np.array([*stress.values()]).T, axis=0, return_inverse=True)
    with_failures = np.unique(level.ravel()[(codes >= 0) & (counts > 0)])
    found: list[ModeIncidence] = []
    for index in with_failures if len(with_failures) <= _MOST_LEVELS else ():
        rows = level.ravel() == index
        at, sample = dict(zip(stress, levels[index].tolist(), strict=True)), spec.sample._rows(rows)
        start = _watched_from(sample)
        times, shares = aalen_johansen(sample, codes[rows], len(names), start)
        if not times.size:
            continue
        grid = np.linspace(0, 1, _FINE) ** 2 * max(times[-1], sample.lower.max())
        fitted = fitted_incidence([model.at(at) if at else model for model in models], grid)
        if start > 0:  # the fits supply the failures before that age
            before = np.array([[np.interp(start, grid, row)] for row in fitted])
            shares = before + (1 - before.sum()) * shares
        found.append(
            {
                "stress": at or None,
                "observed": _curves(names, times, shares, _MOST_STEPS),
                "fitted": _curves(names, grid, fitted, _CURVE_POINTS),
            }
        )
    return found


def _watched_from(sample: Sample) -> float:
    """The age at which enough units have entered for their shares to mean something."""
    if (entry := entries_of(sample)) is None:
        return -np.inf
    failed = np.isfinite(sample.upper)
    ends = Sample(np.where(failed, sample.upper, sample.lower), ~failed, sample.counts)
    return RiskSets.of(ends, entry).well_watched().start


def _curves(names: Sequence[str], times: Floats, shares: Floats, most: int) -> ModeCurves:
    kept = evenly(len(times), most)
    return {
        "time": coordinates(times[kept]),
        "shares": {name: coordinates(row[kept]) for name, row in zip(names, shares, strict=True)},
    }
