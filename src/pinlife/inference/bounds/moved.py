"""A model on another axis: shifted, and mirrored where low values fail."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from pinlife._types import Floats, Values
from pinlife.inference.bounds.base import Bounds, Request
from pinlife.inference.bounds.life_model import LifeModel
from pinlife.inference.numerics.array_checks import points

_OPPOSITE = {"lower": "upper", "upper": "lower", "logcdf": "logsf", "logsf": "logcdf"}


class Moved(LifeModel):
    """The model of `origin + sign * X`, where `model` is that of X and `sign` is 1 or -1."""

    def __init__(self, model: LifeModel, origin: float, sign: float) -> None:
        self._model, self._origin, self._sign = model, origin, sign
        self._methods = model._methods

    def quantile(self, p: ArrayLike) -> Values:
        """The value below which the share `p` lies."""
        return self._outer(self._model.quantile(self._share(p)))

    @property
    def _name(self) -> str:
        return self._model._name

    @property
    def _log_spread(self) -> None:
        return None

    def _method_name(self, asked: str) -> str:
        return self._model._method_name(asked)

    def _log_tail(self, which: str, z: Floats) -> Floats:
        return self._model._log_tail(self._facing(which), self._sign * z)

    def _standardise(self, values: ArrayLike) -> Floats:
        return self._sign * self._model._standardise(self._inner(values))

    def _z_limits(self, values: Floats, scores: Floats, request: Request) -> tuple[str, Floats]:
        asked = self._inner(values), self._sign * scores, self._turned(request)
        name, z = self._model._z_limits(*asked)
        return name, self._sign * z

    def _quantile_bounds(self, p: Floats, request: Request) -> Bounds:
        found = self._model._quantile_bounds(self._share(p), self._turned(request))
        ends = self._outer(found.lower), self._outer(found.upper)
        lower, upper = ends if self._sign > 0 else ends[::-1]
        estimate = self._outer(found.estimate)
        return replace(found, estimate=estimate, lower=lower, upper=upper, side=request.side)

    def _score(self, p: float, value: float, request: Request) -> float:
        asked = float(self._share(p)), float(self._inner(value)), self._turned(request)
        return self._sign * self._model._score(*asked)

    def _inner(self, values: ArrayLike) -> Floats:
        return np.asarray(self._sign * (points(values) - self._origin))

    def _outer(self, values: Values) -> Values:
        return self._origin + self._sign * values

    def _share(self, p: ArrayLike) -> Floats:
        shares = np.asarray(p, np.float64)
        return shares if self._sign > 0 else np.asarray(1 - shares)

    def _facing(self, name: str) -> str:
        return name if self._sign > 0 else _OPPOSITE.get(name, name)

    def _turned(self, request: Request) -> Request:
        return replace(request, side=self._facing(request.side))
