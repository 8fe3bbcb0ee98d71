"""Confidence bounds on the life that remains at an age.

All of them follow from limits on the hazard that is added after that age, H(age + t) - H(age).
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from pinlife._types import Floats
from pinlife.inference.bounds.base import Bounds, Request
from pinlife.inference.bounds.life_model import LifeModel
from pinlife.inference.models.remaining_life import RemainingLife, log_odds_of, time_at
from pinlife.inference.numerics.roots import solve_increasing

# Upper limits on the hazard that is added up to a further time, one for each score.
AddedHazard = Callable[[float, Floats, Request], Floats]

_SUREST = 6.0  # as a score


class BoundedRemainingLife(RemainingLife, LifeModel):
    """The remaining life of a model with bounds.

    Without `added`, the hazard's upper limit at the end is set against its lower limit at the age.
    Whatever the correlation of the two, the error of a difference is at most the sum of their
    errors. So that needs nothing but the model's own bounds, and is conservative.
    """

    _model: LifeModel

    def __init__(self, model: LifeModel, age: float, added: AddedHazard | None = None) -> None:
        super().__init__(model, age)
        self._added, self._methods = added, model._methods

    @property
    def _source(self) -> object:
        return self._model._source

    def _given_age(self, age: float) -> LifeModel:
        return self._model._given_age(self._age + age)

    def _method_name(self, asked: str) -> str:
        name = self._model._method_name(asked)
        if self._added is None:
            return "conservative"
        return "approximate" if name == "exact" else name

    def _quick_method_name(self, asked: str) -> str:
        return self._model._quick_method_name(asked)

    def _z_limits(self, values: Floats, scores: Floats, request: Request) -> tuple[str, Floats]:
        added, request = self._added or self._from_both_ends, replace(request, lean=0.0)
        hazards = np.zeros((len(scores), len(values)))
        for column, time in enumerate(values):
            if time > 0:
                hazards[:, column] = added(time, scores, request) if time < np.inf else np.inf
        return self._method_name(request.method), log_odds_of(hazards)

    def _from_both_ends(self, time: float, scores: Floats, request: Request) -> Floats:
        def hazard(at: float, scores: Floats) -> Floats:
            z = self._model._z_limits(np.array([at]), scores, request)[1][:, 0]
            return -self._model._log_tail("logsf", z)

        with np.errstate(invalid="ignore"):
            added = hazard(self._age + time, scores) - hazard(self._age, -scores)
        return np.where(np.isnan(added), np.where(scores > 0, np.inf, 0.0), added)

    def _odds_limit(self, request: Request, times: Floats, scores: Floats) -> Floats:
        return self._z_limits(times, scores, request)[1].ravel()

    def _quantile_bounds(self, p: Floats, request: Request) -> Bounds:
        estimate, limits = np.asarray(self.quantile(p)), []
        for score in request.scores():  # a life's lower limit is where the cdf's upper one is p
            odds = partial(self._odds_limit, request, scores=np.array([-score]))
            pairs = zip(p.ravel(), estimate.ravel(), strict=True)
            limits.append([time_at(odds, share, start, 1e-6) for share, start in pairs])
        name = self._method_name(request.method)
        return request.answer(estimate, np.array(limits), (0.0, np.inf), name)

    def _score(self, p: float, value: float, request: Request) -> float:
        odds, wanted = partial(self._odds_limit, request, np.array([value])), np.log(p / (1 - p))

        def excess(scores: Floats) -> Floats:
            if abs(scores[0]) > _SUREST:
                return np.sign(scores)
            return np.asarray(odds(scores) - wanted)

        return -float(solve_increasing(excess, np.zeros(1), 1.0, 1e-5)[0])
