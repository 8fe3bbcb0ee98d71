"""Systems of models or fits that share one axis: a time, or a value with one limit."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from pinlife._errors import InputError
from pinlife._types import Floats, Values
from pinlife.inference.bounds.base import Bounds, Request
from pinlife.inference.bounds.interface import Bounded
from pinlife.inference.models.model import Model, to_y
from pinlife.inference.numerics.array_checks import number, points, probabilities, unwrap
from pinlife.inference.numerics.roots import solve_increasing
from pinlife.inference.systems.bounds import Uncertainty, probability
from pinlife.inference.systems.structure import Part, Structure


class System(Bounded):
    """The distribution of a system's life, or of the value at which it just holds."""

    def __init__(self, parts: Sequence[Part], needed: int | None = None) -> None:
        self._structure = Structure(tuple(parts), needed)
        leaves = self._structure.leaves()
        self._models = [model for model, _ in leaves]
        if len({fails for _, fails in leaves}) != 1:
            raise InputError("A system needs parts, and they must all fail on the same side.")
        self._sign = 1.0 if leaves[0][1] == "below" else -1.0  # log odds of failure -> of the cdf
        self._log_scale = all(model.distribution.log_scale for model in self._models)

    def __repr__(self) -> str:
        return f"<System of {', '.join(model.distribution.name for model in self._models)}>"

    def cdf(self, value: ArrayLike) -> Values:
        """The share of systems that have failed by this time."""
        return unwrap(probability(self._log_odds(points(value))))

    def sf(self, value: ArrayLike) -> Values:
        """The system's reliability at this time."""
        return unwrap(probability(-self._log_odds(points(value))))

    def quantile(self, p: ArrayLike) -> Values:
        """The time by which the share `p` has failed."""
        shares = probabilities(p, ends=False)
        return unwrap(self._quantiles(shares.ravel()).reshape(shares.shape))

    def _log_odds(self, values: Floats) -> Floats:
        z = (model._standardise(values) for model in self._models)
        return self._sign * self._structure.chance(z).log_odds

    def _quantiles(self, p: Floats) -> Floats:
        own = np.array([model.quantile(p) for model in self._models])
        start = own.min(axis=0) if self._sign > 0 else own.max(axis=0)
        return self._solve(self._log_odds, p, start, 1e-14)

    def _solve(
        self, log_odds: Callable[[Floats], Floats], p: Floats, start: Floats, tolerance: float
    ) -> Floats:
        """The values at which rising log odds reach those of p."""
        wanted = np.log(p) - np.log1p(-p)

        def excess(values: Floats) -> Floats:
            gap = log_odds(values) - wanted
            return np.where(np.abs(gap) < tolerance, 0.0, gap)  # spares closing the bracket

        if not self._log_scale:
            step = min(float(np.ptp(model.quantile([0.25, 0.75]))) for model in self._models)
            size = np.where(start > 0, np.minimum(step, start), step)
            return solve_increasing(excess, start, step, tolerance * size / 100)
        step = min(model.scale for model in self._models)
        y = np.clip(to_y(self._models[0].distribution, start), -700, 700)
        with np.errstate(over="ignore", under="ignore"):
            return np.exp(solve_increasing(lambda y: excess(np.exp(y)), y, step, tolerance * step))

    def _odds_limits(self, uncertainty: Uncertainty, value: float, scores: Floats) -> Floats:
        return self._sign * uncertainty.limits([value] * len(self._models), self._sign * scores)

    def _quantile_bounds(self, p: Floats, request: Request) -> Bounds:
        uncertainty, estimate = Uncertainty(self._structure, request), self._quantiles(p.ravel())

        def limit(share: float, start: float, score: float) -> float:
            """A quantile's lower limit is where the cdf's upper limit reaches the share."""
            scores = np.array([-score])
            return float(
                self._solve(
                    lambda at: self._odds_limits(uncertainty, at[0], scores),
                    np.array([share]),
                    np.array([start]),
                    1e-6,
                )[0]
            )

        pairs = list(zip(p.ravel(), estimate, strict=True))
        limits = np.array([[limit(*pair, score) for pair in pairs] for score in request.scores()])
        ends = (0.0 if self._log_scale else -np.inf, np.inf)
        return request.answer(estimate.reshape(p.shape), limits, ends, uncertainty.method)

    def _tail_bounds(self, which: str, values: Floats, request: Request) -> Bounds:
        uncertainty, sign = (
            Uncertainty(self._structure, request),
            1.0 if which == "logcdf" else -1.0,
        )
        scores = sign * request.scores()
        limits = np.array(
            [self._odds_limits(uncertainty, value, scores) for value in values.ravel()]
        )
        estimate = probability(sign * self._log_odds(values))
        limits = probability(sign * limits.reshape(-1, len(scores)).T)
        return request.answer(estimate, limits, (0.0, 1.0), uncertainty.method)

    def _score(self, p: float, value: float, request: Request) -> float:
        log_odds = self._sign * (np.log(p) - np.log1p(-p))
        return -self._sign * Uncertainty(self._structure, request).score(
            [value] * len(self._models), log_odds
        )


Member = Model | System
Members = Iterable[Member | tuple[Member, int]]
_MOST_UNITS = 10_000  # in k_out_of_n, which counts them one by one


def series(parts: Members) -> System:
    """A system that fails with its first unit. Units fail independently.

    Each part is a model, a fit or another system, alone or with its count: `[(a, 4), (b, 40)]`.
    With fits among them, the system has confidence bounds.
    """
    return System(_parts(parts))


def k_out_of_n(k: int, parts: Members) -> System:
    """A system that works while at least `k` of all its units do. Parts are as for `series`."""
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
        if not isinstance(member, Member):
            raise InputError(f"A part must be a model, a fit or a system, not {member!r}.")
        if not (number(count, "A part's count") >= 1 and float(count).is_integer()):
            raise InputError(f"A part's count must be a whole number, 1 or more, not {count!r}.")
        if isinstance(member, Model):
            _ = member.location  # refuses a fit whose stress is still open
        inner = member._structure if isinstance(member, System) else member
        parts.append(Part(inner, int(count), fails="below"))
    return parts
