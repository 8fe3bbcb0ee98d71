"""The protocol of a life model. Systems, answers and confidence bands use nothing else of one."""

from typing import TYPE_CHECKING

from pinlife._errors import InputError
from pinlife._types import Floats
from pinlife.inference.bounds.base import Bounds, Request
from pinlife.inference.bounds.interface import Bounded
from pinlife.inference.models.life_distribution import LifeDistribution


class LifeModel(LifeDistribution, Bounded):
    """A life distribution that was estimated from data, and so has confidence bounds.

    A subclass provides:

    - `_name`, `quantile` and `_standardise`, for the estimates (see `LifeDistribution`);
    - `_methods`, the methods of bounds that it has, with its default first;
    - `_z_limits`, for bounds on probabilities and for the draws of a system;
    - `_quantile_bounds`, for bounds on lives;
    - `_score`, for the confidence at which a requirement is just met.

    It may leave out any of the last three. What needs that one is then refused by name.
    """

    __slots__ = ()
    _methods: tuple[str, ...]

    if TYPE_CHECKING:

        def given_age(self, age: float) -> "LifeModel":
            """The life that remains has bounds too."""

    def _given_age(self, age: float) -> "LifeModel":
        from pinlife.inference.bounds.remaining_life import BoundedRemainingLife

        return BoundedRemainingLife(self, age)

    def _expect(self, p: Floats, values: Floats, request: Request) -> None:
        """A hint that bounds at these shares and values follow, so one simulation can serve all."""

    @property
    def _source(self) -> object:
        """Models with the same source rest on the same estimates, so a system draws them as one."""
        return self

    def _method_name(self, asked: str) -> str:
        """The method of bounds that serves when this one is asked for."""
        self._require_method(asked)
        return self._methods[0] if asked == "auto" else asked

    def _quick_method_name(self, asked: str) -> str:
        """The method for a whole confidence band, where the usual one would be too slow."""
        return self._method_name(asked)

    def _z_limits(self, values: Floats, scores: Floats, request: Request) -> tuple[str, Floats]:
        """The method's name, and upper limits on z: a row for each score, a column for each value.

        A score is the normal quantile of a confidence. So this is the quantile function of z's
        confidence distribution, and a standard normal score gives a draw from it.
        """
        raise self._lacks("bounds on a probability")

    def _tail_bounds(self, which: str, values: Floats, request: Request) -> Bounds:
        scores = request.scores() * (1.0 if which == "logcdf" else -1.0)
        name, z = self._z_limits(values.ravel(), scores, request)
        estimate = self._tail(which, self._standardise(values))
        return request.answer(estimate, self._tail(which, z), (0.0, 1.0), name)

    def _quantile_bounds(self, p: Floats, request: Request) -> Bounds:
        raise self._lacks("bounds on a quantile")

    def _score(self, p: float, value: float, request: Request) -> float:
        raise self._lacks("confidence at which a requirement is just met")

    def _require_method(self, asked: str) -> None:
        if asked != "auto" and asked not in self._methods:
            raise self._lacks(f"{asked} bounds", f"Use {' or '.join(('auto', *self._methods))}.")

    def _lacks(self, what: str, remedy: str = "") -> InputError:
        return InputError(f"The {self._name} model has no {what}. {remedy}".rstrip())
