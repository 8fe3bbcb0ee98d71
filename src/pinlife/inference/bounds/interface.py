"""The bounds that fits, batches of fits and systems all offer, under the same keywords."""

from concurrent.futures import Executor
from dataclasses import replace
from functools import lru_cache
from typing import Any, TypedDict, Unpack, cast

from numpy.typing import ArrayLike

from pinlife._floating import quietly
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


def _leaning(confidence: float, rising: bool, /, **keywords: Any) -> Request:
    request = make_request(confidence, **keywords)
    if request.side == "two-sided":
        return request
    return replace(request, lean=1.0 if (request.side == "upper") == rising else -1.0)


# A loop over fits asks the same of each. A request with an executor or a callback is never kept.
_remembered = lru_cache(maxsize=64, typed=True)(_leaning)
_PLAIN = frozenset({str, int, type(None)})


class Bounded:
    """The public methods of bounds. They check their arguments and call a private twin."""

    __slots__ = ()

    @quietly
    def quantile_bounds(
        self, p: ArrayLike, confidence: float = 0.95, **keywords: Unpack[Keywords]
    ) -> Bounds:
        """Confidence bounds on the value below which the share `p` lies, such as the B10 life.

        Parameters
        ----------
        p : float or array_like
            Shares between 0 and 1: 0.1 for the B10 life.
        confidence : float, default 0.95
            The confidence of the interval, or of the one bound.
        **keywords
            side : {"two-sided", "lower", "upper"}, default "two-sided"
                Which bounds to compute.
            method : {"auto", "exact", "calibrated", "likelihood", "wald"}, default "auto"
                "auto" takes exact bounds where they exist, and otherwise likelihood-ratio bounds,
                which a parametric bootstrap calibrates unless there are very many failures.
            seed : int, default 0
                The seed of any simulation.
            executor : concurrent.futures.Executor, optional
                Runs a simulation in parallel. The result is the same without it.
            progress : callable, optional
                Called as ``progress(done, total)`` during a simulation.

        Returns
        -------
        Bounds
            The estimate and its bounds, in the shape of `p`.

        Raises
        ------
        InputError
            If an argument is out of range, the method does not apply to these data, or a fit
            still needs its stress (see `Fit.at`).
        FitError
            If the search for a bound does not converge.

        Examples
        --------
        >>> import pinlife
        >>> fit = pinlife.fit([410, 620, 790, 930, 1200], "weibull")
        >>> b10 = fit.quantile_bounds(0.1, confidence=0.9, side="lower")
        >>> round(b10.estimate), round(b10.lower), b10.method
        (445, 173, 'exact')
        """
        return self._quantile_bounds(
            probabilities(p, ends=False), self._request(confidence, keywords)
        )

    @quietly
    def cdf_bounds(
        self, value: ArrayLike, confidence: float = 0.95, **keywords: Unpack[Keywords]
    ) -> Bounds:
        """Confidence bounds on the share at or below a value: the share failed by a time.

        Parameters
        ----------
        value : float or array_like
            Times or values, in the unit of the data.
        confidence : float, default 0.95
            The confidence of the interval, or of the one bound.
        **keywords
            `side`, `method`, `seed`, `executor` and `progress`, as for `quantile_bounds`.

        Returns
        -------
        Bounds
            The estimate and its bounds, in the shape of `value`.

        Raises
        ------
        InputError, FitError
            As for `quantile_bounds`.

        Examples
        --------
        >>> import pinlife
        >>> fit = pinlife.fit([410, 620, 790, 930, 1200], "weibull")
        >>> round(fit.cdf_bounds(300, side="upper").upper, 3)
        0.288
        """
        request = self._request(confidence, keywords, rising=False)
        return self._tail_bounds("logcdf", points(value), request)

    @quietly
    def sf_bounds(
        self, value: ArrayLike, confidence: float = 0.95, **keywords: Unpack[Keywords]
    ) -> Bounds:
        """Confidence bounds on the share above a value: the reliability at a time.

        Parameters
        ----------
        value : float or array_like
            Times or values, in the unit of the data.
        confidence : float, default 0.95
            The confidence of the interval, or of the one bound.
        **keywords
            `side`, `method`, `seed`, `executor` and `progress`, as for `quantile_bounds`.

        Returns
        -------
        Bounds
            The estimate and its bounds, in the shape of `value`.

        Raises
        ------
        InputError, FitError
            As for `quantile_bounds`.

        Examples
        --------
        >>> import pinlife
        >>> fit = pinlife.fit([410, 620, 790, 930, 1200], "weibull")
        >>> round(fit.sf_bounds(300, side="lower").lower, 3)
        0.712
        """
        return self._tail_bounds("logsf", points(value), self._request(confidence, keywords))

    def _confidence_reached(
        self, p: float, value: float, side: str, *, confidence: float = 0.95, **keywords: Any
    ) -> float:
        """The confidence at which the `side` bound on the p quantile just equals `value`.

        `confidence` is that of the bound beside it, so that both rest on the same simulation.
        """
        score = self._score(
            p, value, self._request(confidence, cast(Keywords, {**keywords, "side": side}))
        )
        return float(normal_level(score if side == "upper" else -score))

    def _request(self, confidence: float, keywords: Keywords, *, rising: bool = True) -> Request:
        """`rising`: whether the quantity to be bounded grows with the life."""
        plain = type(confidence) is float and _PLAIN.issuperset(map(type, keywords.values()))
        request = (_remembered if plain else _leaning)(confidence, rising, **keywords)
        self._require_method(request.method)
        return request

    def _require_method(self, asked: str) -> None:
        """Refuses a method of bounds that this kind of model never has."""

    def _quantile_bounds(self, p: Floats, request: Request) -> Bounds:
        raise NotImplementedError

    def _tail_bounds(self, which: str, values: Floats, request: Request) -> Bounds:
        raise NotImplementedError

    def _score(self, p: float, value: float, request: Request) -> float:
        """The normal score of the confidence that the p quantile is at most `value`."""
        raise NotImplementedError
