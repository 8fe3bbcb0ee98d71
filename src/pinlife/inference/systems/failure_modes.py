"""Failure modes that compete: each is fitted with the others' failures as suspensions."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np
from numpy.typing import ArrayLike

from pinlife._errors import FitError
from pinlife._types import Flags, Floats, Values
from pinlife.inference.bounds.base import METHODS, Request, normal_score
from pinlife.inference.bounds.life_model import LifeModel
from pinlife.inference.models.life_distribution import LifeDistribution
from pinlife.inference.models.sample import Sample

# The scores at which bounds are computed. Below the first, the share failed is taken as no lower.
_NODES = np.array([-2.0, -1.0, 0.0, 0.8, 2.4])
_FAR = 1e100


def sample_of_mode(sample: Sample, own: Flags) -> Sample:
    """The data as one mode sees them. `own` marks its failures.

    A unit that another mode ended between two inspections is credited with the earlier one. So
    every mode looks a little worse than it is, never better.
    """
    lower = sample.lower
    lower, upper = np.where(own, lower, np.maximum(lower, 0.0)), np.where(own, sample.upper, np.inf)
    return Sample.intervals(lower, upper, sample.counts, sample._entry)


class LeastFavourable(LifeModel):
    """The estimates of `shown`, and at each time the highest share that a candidate lets fail."""

    _methods = METHODS[1:]

    def __init__(self, shown: LifeModel, candidates: Sequence[LifeModel]) -> None:
        self._shown, self._candidates = shown, candidates

    def quantile(self, p: ArrayLike) -> Values:
        """The time by which the share `p` has failed."""
        return self._shown.quantile(p)

    @property
    def _name(self) -> str:
        return self._shown._name

    @property
    def _log_spread(self) -> float | None:
        spreads = [model._log_spread for model in self._candidates]
        return None if None in spreads else self._shown._log_spread

    def _given_age(self, age: float) -> LifeModel:
        aged = [model._given_age(age) for model in self._candidates]
        return LeastFavourable(self._shown._given_age(age), aged)

    def _method_name(self, asked: str) -> str:
        return self._shown._method_name(asked)

    def _standardise(self, values: ArrayLike) -> Floats:
        return _log_odds(self._shown, self._shown._standardise(values))

    def _z_limits(self, values: Floats, scores: Floats, request: Request) -> tuple[str, Floats]:
        nodes = scores
        if len(scores) > len(_NODES):  # a system's draws: a bound at each would take seconds
            nodes = np.unique(np.r_[_NODES, abs(normal_score(request.level)), scores.max()])
        each = [_odds_limits(m, values, nodes, request) for m in self._candidates]
        limits = np.max(each, axis=0)
        if nodes is not scores:
            columns = np.clip(limits, -_FAR, _FAR).T
            limits = np.array([np.interp(scores, nodes, column) for column in columns]).T
        return self._method_name(request.method), limits


def _odds_limits(model: LifeModel, values: Floats, scores: Floats, request: Request) -> Floats:
    """Where a likelihood is too flat for a limit to be found, that of a higher score stands in."""
    with suppress(FitError):
        return _log_odds(model, model._z_limits(values, scores, request)[1])
    limits = np.full((len(scores), len(values)), np.inf)
    for row, score in enumerate(scores):
        with suppress(FitError):
            limits[row] = _log_odds(model, model._z_limits(values, score[None], request)[1])[0]
    return np.array([limits[scores >= score].min(axis=0) for score in scores])


def _log_odds(model: LifeDistribution, z: Floats) -> Floats:
    return model._log_tail("logcdf", z) - model._log_tail("logsf", z)


def fitted_incidence(models: Sequence[LifeDistribution], times: Floats) -> Floats:
    """The share of units that each mode has ended by each of these closely spaced times.

    The failures of each step are shared among the modes in proportion to their hazards.
    """
    hazards = np.minimum([model._cumulative_hazard(times) for model in models], 1e300)
    steps = np.diff(hazards, axis=1, prepend=0.0)
    total = steps.sum(axis=0)
    with np.errstate(under="ignore"):
        failing = np.diff(-np.expm1(-hazards.sum(axis=0)), prepend=0.0)
        return np.asarray(np.cumsum(failing * steps / np.where(total > 0, total, 1.0), axis=1))


def highest_hazard(models: Sequence[LifeDistribution], times: Floats) -> list[tuple[int, float]]:
    """Each model that takes the lead in failure rate, with the first of the `times` it does so."""
    hazards = np.minimum([model._cumulative_hazard(times) for model in models], 1e300)
    leader = np.diff(hazards, axis=1).argmax(axis=0)
    changes = np.flatnonzero(np.diff(leader, prepend=-1))
    return [(int(leader[step]), float(times[step])) for step in changes]
