"""The bounds that fits, batches of fits and systems all offer, under the same keywords."""

from concurrent.futures import Executor
from typing import TypedDict, Unpack

from numpy.typing import ArrayLike

from pinlife._types import Floats
from pinlife.inference.bounds.base import Bounds, Request, normal_level
from pinlife.inference.numerics.array_checks import points, probabilities
from pinlife.inference.numerics.runner import DEFAULT_SEED, Progress, Runner


class Keywords(TypedDict, total=False):
    side: str
    """"two-sided" (default), "lower" or "upper"."""
    method: str
    """"auto" (default), "exact", "calibrated", "likelihood" or "wald"."""
    seed: int
    executor: Executor | None
    progress: Progress | None


def make_request(
    confidence: float = 0.95,
    *,
    side: str = "two-sided",
    method: str = "auto",
    seed: int = DEFAULT_SEED,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Request:
    return Request(confidence, side, method, Runner(seed, executor, progress))


class Bounded:
    __slots__ = ()

    def quantile_bounds(
        self, p: ArrayLike, confidence: float = 0.95, **keywords: Unpack[Keywords]
    ) -> Bounds:
        """Bounds on the value below which the share `p` lies.

        Keywords: `side`, `method`, and for simulations `seed`, `executor` and `progress`.
        """
        request = make_request(confidence, **keywords)
        return self._quantile_bounds(probabilities(p, ends=False), request)

    def cdf_bounds(
        self, value: ArrayLike, confidence: float = 0.95, **keywords: Unpack[Keywords]
    ) -> Bounds:
        """Bounds on the share at or below `value`. Keywords as for `quantile_bounds`."""
        return self._tail_bounds("logcdf", points(value), make_request(confidence, **keywords))

    def sf_bounds(
        self, value: ArrayLike, confidence: float = 0.95, **keywords: Unpack[Keywords]
    ) -> Bounds:
        """Bounds on the share above `value`. Keywords as for `quantile_bounds`."""
        return self._tail_bounds("logsf", points(value), make_request(confidence, **keywords))

    def _confidence_reached(
        self,
        p: float,
        value: float,
        side: str,
        *,
        confidence: float = 0.95,
        method: str = "auto",
        seed: int = DEFAULT_SEED,
        executor: Executor | None = None,
        progress: Progress | None = None,
    ) -> float:
        """The confidence at which the `side` bound on the p quantile just equals `value`.

        `confidence` is that of the bound beside it, so that both rest on the same simulation.
        """
        request = Request(confidence, side, method, Runner(seed, executor, progress))
        score = self._score(p, value, request)
        return float(normal_level(score if side == "upper" else -score))

    def _quantile_bounds(self, p: Floats, request: Request) -> Bounds:
        raise NotImplementedError

    def _tail_bounds(self, which: str, values: Floats, request: Request) -> Bounds:
        raise NotImplementedError

    def _score(self, p: float, value: float, request: Request) -> float:
        """The normal score of the confidence that the p quantile is at most `value`."""
        raise NotImplementedError
