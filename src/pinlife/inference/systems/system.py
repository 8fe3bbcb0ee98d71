"""Systems of models or fits that share one axis: a time, or a value with one limit."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from pinlife._errors import InputError
from pinlife._types import Floats, Values
from pinlife.inference.bounds.base import METHODS, Bounds, Request
from pinlife.inference.bounds.interface import make_request
from pinlife.inference.bounds.life_model import LifeModel
from pinlife.inference.models.life_distribution import LifeDistribution
from pinlife.inference.numerics.array_checks import number, points, probabilities, unwrap
from pinlife.inference.numerics.roots import solve_increasing
from pinlife.inference.systems.bounds import Uncertainty
from pinlife.inference.systems.structure import Part, Structure


class System(LifeModel):
    """The life distribution of several units together, as `series` and `k_out_of_n` return it.

    Its bounds allow for the uncertainty of every fit among its parts.

    Parameters
    ----------
    parts, needed
        Internal: the parts, and how many units must work. Use `series` or `k_out_of_n`.

    Examples
    --------
    >>> import pinlife
    >>> contact = pinlife.fit([410, 620, 790, 930, 1200], "weibull")
    >>> b10 = pinlife.series([(contact, 4)]).quantile_bounds(0.1, side="lower")
    >>> round(b10.estimate), round(b10.lower)
    (292, 37)
    """

    _methods = METHODS[1:]  # each part refuses those that it lacks

    def __init__(self, parts: Sequence[Part], needed: int | None = None) -> None:
        self._structure = Structure(tuple(parts), needed)
        leaves = self._structure.leaves()
        self._models = [model for model, _ in leaves]
        if len({fails for _, fails in leaves}) != 1:
            raise InputError("A system needs parts, and they must all fail on the same side.")
        self._sign = 1.0 if leaves[0][1] == "below" else -1.0  # log odds of failure -> of the cdf

    def __repr__(self) -> str:
        return f"<System of {', '.join(model._name for model in self._models)}>"

    def quantile(self, p: ArrayLike) -> Values:
        """The time by which the share `p` of systems has failed.

        Parameters
        ----------
        p : float or array_like
            Shares between 0 and 1: 0.1 for the B10 life.

        Returns
        -------
        float or ndarray
            The quantiles, in the shape of `p`.

        Raises
        ------
        InputError
            If a share is out of range.

        Examples
        --------
        >>> import pinlife
        >>> contact = pinlife.model("weibull", eta=1000, beta=2)
        >>> round(pinlife.series([(contact, 4)]).quantile(0.1), 1)
        162.3
        """
        shares = probabilities(p, ends=False)
        return unwrap(self._quantiles(shares.ravel()).reshape(shares.shape))

    @property
    def _name(self) -> str:
        return "system"

    @property
    def _log_spread(self) -> float | None:
        spreads = [model._log_spread for model in self._models]
        return None if None in spreads else min(filter(None, spreads))

    def _given_age(self, age: float) -> LifeModel:
        """A series has survived if all its units have, so each keeps its own bounds."""
        if self._sign > 0 and (aged := self._structure.given_age(age)):
            return System(aged.parts)
        return super()._given_age(age)

    def _method_name(self, asked: str) -> str:
        return Uncertainty(self._structure, make_request(method=asked)).method

    def _standardise(self, values: ArrayLike) -> Floats:
        at = points(values)
        z = (model._standardise(at) for model in self._models)
        return self._sign * self._structure.chance(z).log_odds

    def _quantiles(self, p: Floats) -> Floats:
        own = np.array([model.quantile(p) for model in self._models])
        start = own.min(axis=0) if self._sign > 0 else own.max(axis=0)
        return self._solve(self._standardise, p, start, 1e-14)

    def _solve(
        self, log_odds: Callable[[Floats], Floats], p: Floats, start: Floats, tolerance: float
    ) -> Floats:
        """The values at which rising log odds reach those of p."""
        wanted = np.log(p) - np.log1p(-p)

        def excess(values: Floats) -> Floats:
            gap = log_odds(values) - wanted
            return np.where(np.abs(gap) < tolerance, 0.0, gap)  # near enough ends the search

        step = self._log_spread
        if step is None:
            quartiles = [np.asarray(model.quantile([0.25, 0.75])) for model in self._models]
            step = min((float(np.ptp(q)) for q in quartiles if np.isfinite(q).all()), default=1.0)
            size = np.where(start > 0, np.minimum(step, start), step)
            return solve_increasing(excess, start, step, tolerance * size / 100)
        with np.errstate(divide="ignore", over="ignore", under="ignore"):
            y = np.clip(np.log(start), -700, 700)
            return np.exp(solve_increasing(lambda y: excess(np.exp(y)), y, step, tolerance * step))

    def _odds_limits(self, uncertainty: Uncertainty, value: float, scores: Floats) -> Floats:
        return self._sign * uncertainty.limits([value] * len(self._models), self._sign * scores)

    def _quantile_bounds(self, p: Floats, request: Request) -> Bounds:
        uncertainty, estimate = Uncertainty(self._structure, request), self._quantiles(p.ravel())

        def limit(share: float, start: float, score: float) -> float:
            """A quantile's lower limit is where the cdf's upper limit reaches the share."""
            odds = partial(self._odds_limits, uncertainty, scores=np.array([-score]))
            found = self._solve(lambda at: odds(at[0]), np.array([share]), np.array([start]), 1e-6)
            return float(found[0])

        pairs = list(zip(p.ravel(), estimate, strict=True))
        limits = np.array([[limit(*pair, score) for pair in pairs] for score in request.scores()])
        ends = (-np.inf if self._log_spread is None else 0.0, np.inf)
        return request.answer(estimate.reshape(p.shape), limits, ends, uncertainty.method)

    def _z_limits(self, values: Floats, scores: Floats, request: Request) -> tuple[str, Floats]:
        uncertainty = Uncertainty(self._structure, request)
        limits = np.array([self._odds_limits(uncertainty, value, scores) for value in values])
        return uncertainty.method, limits.reshape(-1, len(scores)).T

    def _score(self, p: float, value: float, request: Request) -> float:
        log_odds = self._sign * (np.log(p) - np.log1p(-p))
        return -self._sign * Uncertainty(self._structure, request).score(
            [value] * len(self._models), log_odds
        )


Members = Iterable[LifeDistribution | tuple[LifeDistribution, int]]
_MOST_UNITS = 10_000  # in k_out_of_n, which counts them one by one


def series(parts: Members) -> System:
    """Make a system that fails with its first unit. Units fail independently.

    Parameters
    ----------
    parts : iterable
        Each part is a model, a fit or another system, alone or with its number of units:
        ``[(slotted, 4), (spring, 40)]``. All share one unit of time.

    Returns
    -------
    System
        With a fit among its parts, it has confidence bounds.

    Raises
    ------
    InputError
        If there are no parts, a count is no whole number, or a fit still needs its stress.

    Examples
    --------
    >>> import pinlife
    >>> contact = pinlife.model("exponential", mean=1e6)
    >>> round(pinlife.series([(contact, 40)]).sf(1000), 4)
    0.9608
    """
    return System(_parts(parts))


def k_out_of_n(k: int, parts: Members) -> System:
    """Make a system that works while at least `k` of its units do. Units fail independently.

    Parameters
    ----------
    k : int
        How many units must work, counted over all parts.
    parts : iterable
        Each part is a model, a fit or another system, alone or with its number of units:
        ``[(slotted, 4), (spring, 40)]``. All share one unit of time.

    Returns
    -------
    System
        With a fit among its parts, it has confidence bounds.

    Raises
    ------
    InputError
        If `k` is not from 1 to the number of units, if there are over 10,000 units, and as for
        `series`.

    Examples
    --------
    >>> import pinlife
    >>> contact = pinlife.model("normal", mu=1000, sigma=100)
    >>> round(pinlife.k_out_of_n(1, [(contact, 2)]).sf(1000), 4)  # a redundant pair
    0.75
    """
    found = _parts(parts)
    units = int(sum(part.count for part in found))
    if units > _MOST_UNITS:
        raise InputError(f"k_out_of_n takes at most {_MOST_UNITS:,} units, not {units:,}.")
    if number(k, "k") not in range(1, units + 1):
        raise InputError(f"k must be a whole number from 1 to the {units} units, not {k!r}.")
    return System(found, int(k))


def _parts(members: Members) -> list[Part]:
    if not isinstance(members, Iterable):
        raise InputError("Give a system's parts as a list, such as [(a, 4), (b, 40)].")
    parts = []
    for entry in members:
        member, count = entry if isinstance(entry, tuple | list) and len(entry) == 2 else (entry, 1)
        if not isinstance(member, LifeDistribution):
            raise InputError(f"A part must be a model, a fit or a system, not {member!r}.")
        if not (number(count, "A part's count") >= 1 and float(count).is_integer()):
            raise InputError(f"A part's count must be a whole number, 1 or more, not {count!r}.")
        member._standardise([1.0])  # refuses a fit that still needs its stress
        inner = member._structure if isinstance(member, System) else member
        parts.append(Part(inner, int(count), fails="below"))
    return parts
