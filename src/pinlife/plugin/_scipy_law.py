"""A SciPy distribution's standard law: quick to call, and with tails that keep their digits.

SciPy's public methods spend some 50 µs on their arguments, and its default `logsf` finds the median
anew for each entry. So this calls the hooks that every `rv_continuous` writes, such as `_logpdf`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.stats import rv_continuous

from pinlife._types import Floats

Shapes = Sequence[Floats]  # each with an entry for each value

_METHODS = ("pdf", "logpdf", "cdf", "logcdf", "sf", "logsf", "ppf")
_OTHER = {"cdf": "sf", "sf": "cdf"}
# A tail that was computed as 1 minus a probability has lost four digits here, and all at 1e-16.
_FAR = np.log(1e-4)
_NEAR_ONE = np.log(0.99)  # from here on, a tail is 1 minus the other
_LARGEST_REPAIR = 1e-7  # of a probability: the error of SciPy's own numerical integrals
_AT_ONCE = 2048  # tails to integrate

# The exp-sinh rule on (0, inf) of Takahasi and Mori, for tails that fall fast or as a power.
_T = np.arange(-44, 49) / 12
_NODES = np.exp(np.pi / 2 * np.sinh(_T))
_WEIGHTS = _NODES * np.pi / 2 * np.cosh(_T) / 12


@dataclass(frozen=True)
class ScipyLaw:
    """The law of SciPy's standard variable or, if that is `positive`, of its logarithm."""

    source: Any
    positive: bool
    hooks: frozenset[str] | None  # those that it writes; None if it rewrites the public methods

    @classmethod
    def of(cls, source: Any, *, positive: bool) -> "ScipyLaw":
        def writes(name: str) -> bool:
            return getattr(type(source), name) is not getattr(rv_continuous, name)

        hooks = frozenset(name for name in _METHODS if writes(f"_{name}"))
        return cls(source, positive, None if any(map(writes, _METHODS)) else hooks)

    def __call__(self, method: str, at: Any, shapes: Sequence[Any]) -> Floats:
        """logpdf, logcdf, logsf or ppf, for arguments that broadcast."""
        at = np.asarray(at, dtype=np.float64)
        size = np.broadcast(at, *shapes).shape if shapes else at.shape
        flat, *given = (np.full(size, one, np.float64).ravel() for one in (at, *shapes))
        with np.errstate(all="ignore"):
            if method == "logpdf":
                return self._logpdf(flat, given).reshape(size)
            if method == "ppf":
                return self._ppf(flat, given).reshape(size)
            # The units of a test stop together, so a tail is mostly asked many times in a row.
            new = np.ones(len(flat), bool)
            new[1:] = flat[1:] != flat[:-1]
            for shape in given:
                new[1:] |= shape[1:] != shape[:-1]
            found = self._log_tail(method[3:], flat[new], _rows(given, new))
            return np.asarray(found[new.cumsum() - 1]).reshape(size)

    def _scipy(self, method: str, x: Floats, shapes: Shapes, below: float, above: float) -> Floats:
        """A method's own value, with `below` and `above` beyond the ends of its domain."""
        if self.hooks is None:
            return np.array(getattr(self.source, method)(x, *shapes), dtype=np.float64)
        low, high = (0.0, 1.0) if method == "ppf" else self.source._get_support(*shapes)
        valid = self.source._argcheck(*shapes)
        inside, hook = (low < x) & (x < high) & valid, getattr(self.source, f"_{method}")
        if x.size and inside.all():
            return np.full(x.shape, hook(x, *shapes), np.float64)
        found = np.where((x <= low) & valid, below, np.where((x >= high) & valid, above, np.nan))
        if inside.any():
            found[inside] = hook(x[inside], *_rows(shapes, inside))
        return found

    def _logpdf(self, z: Floats, shapes: Shapes) -> Floats:
        if not self.positive:
            return self._scipy("logpdf", z, shapes, -np.inf, -np.inf)
        x = np.exp(z)
        found = self._scipy("logpdf", x, shapes, -np.inf, -np.inf) + z
        found[(x == 0) | (x == np.inf)] = -np.inf
        return found

    def _log_tail(self, tail: str, z: Floats, shapes: Shapes) -> Floats:
        found = self._as_given(tail, z, shapes)
        if not found.size or (found.min() > _FAR and found.max() < _NEAR_ONE):
            return found
        if (near_one := ~(found < _NEAR_ONE)).any():
            at, given, other = z[near_one], _rows(shapes, near_one), _OTHER[tail]
            rest = self._as_given(other, at, given)
            rest = np.exp(self._repair(other, at, given, rest, np.isnan(rest)))
            found[near_one] = np.where(rest < 0.5, np.log1p(-rest), found[near_one])
        return self._repair(tail, z, shapes, found, ~(found > _FAR))

    def _repair(self, tail: str, z: Floats, shapes: Shapes, found: Floats, which: Any) -> Floats:
        far = np.flatnonzero(which & np.isfinite(z))
        for first in range(0, len(far), _AT_ONCE):
            rows = far[first : first + _AT_ONCE]
            found[rows] = self._integrated(tail, z[rows], _rows(shapes, rows), found[rows])
        return found

    def _as_given(self, tail: str, z: Floats, shapes: Shapes) -> Floats:
        x, ends = np.exp(z) if self.positive else z, (0.0, 1.0) if tail == "cdf" else (1.0, 0.0)
        if self.hooks is None or f"log{tail}" in self.hooks:
            return self._scipy(f"log{tail}", x, shapes, *np.log(ends))
        if tail not in self.hooks and _OTHER[tail] in self.hooks:
            return np.log1p(-np.minimum(self._scipy(_OTHER[tail], x, shapes, *ends[::-1]), 1.0))
        return np.log(np.maximum(self._scipy(tail, x, shapes, *ends), 0.0))

    def _integrated(self, tail: str, z: Floats, shapes: Shapes, given: Floats) -> Floats:
        """A far tail as the integral of the density. SciPy's value stays where that is in doubt:
        at a kink, at an end of the support, or if the two differ by more than rounding."""
        outward = 1.0 if tail == "sf" else -1.0
        step = 1e-6 * np.maximum(1.0, np.abs(z))
        here, further = self._beyond(z, outward * step[:, None] * [0, 1], shapes).T
        length = step / (here - further)  # over which the density falls by the factor e
        rows = np.flatnonzero((length > 0) & (length < np.inf))
        z, here, length, shapes = z[rows], here[rows], length[rows], _rows(shapes, rows)
        density = self._beyond(z, outward * length[:, None] * _NODES, shapes)
        terms = np.exp(density - here[:, None]) * _WEIGHTS
        # Once nothing is left, what follows can only be SciPy's overflow.
        terms[np.logical_or.accumulate(~(terms > 1e-20) & (_T > 0), axis=1)] = 0.0
        total, coarse = terms.sum(axis=1), 2 * terms[:, ::2].sum(axis=1)
        integral = here + np.log(length * total)
        sound = np.abs(coarse / total - 1) < 1e-5
        sound &= ~(np.abs(np.exp(integral) - np.exp(given[rows])) > _LARGEST_REPAIR)
        sound &= (integral < _FAR + 1) & self._endless(tail, shapes)
        given[rows[sound]] = integral[sound]
        return given

    def _endless(self, tail: str, shapes: Shapes) -> Any:
        if tail == "cdf" and self.positive:
            return True
        return np.isinf(self.source._get_support(*shapes)[tail == "sf"])

    def _beyond(self, z: Floats, distances: Floats, shapes: Shapes) -> Floats:
        """logpdf at a row of distances from each z."""
        repeated = [shape.repeat(distances.shape[1]) for shape in shapes]
        return self._logpdf((z[:, None] + distances).ravel(), repeated).reshape(distances.shape)

    def _ppf(self, p: Floats, shapes: Shapes) -> Floats:
        if self.hooks is None or "ppf" in self.hooks:
            x = self._scipy("ppf", p, shapes, np.nan, np.nan)
            z = np.log(x) if self.positive else x
        else:  # SciPy would search for one entry at a time
            z, valid = np.full(p.shape, np.nan), self.source._argcheck(*shapes)
            for tail, share in (("cdf", p), ("sf", 1 - p)):
                rows = (share > 0) & (share <= 0.5) & valid
                z[rows] = self._solve(tail, np.log(share[rows]), _rows(shapes, rows))
        if (at_end := (p == 0) | (p == 1)).any():
            x = self.source.ppf(p[at_end], *_rows(shapes, at_end))
            z[at_end] = np.log(x) if self.positive else x
        return z

    def _solve(self, tail: str, wanted: Floats, shapes: Shapes) -> Floats:
        """The z with these log tails: Newton's method in asinh(z), inside a bracket."""
        sign, rows = 1.0 if tail == "cdf" else -1.0, np.arange(len(wanted))
        t, low, high = (np.full(len(wanted), start) for start in (0.0, -np.inf, np.inf))
        for _ in range(200):
            if not rows.size:
                break
            now, given = t[rows], _rows(shapes, rows)
            value = self._log_tail(tail, np.sinh(now), given)
            gap = sign * (value - wanted[rows])
            low[rows[gap < 0]], high[rows[gap > 0]] = now[gap < 0], now[gap > 0]
            step = -gap / (np.exp(self._logpdf(np.sinh(now), given) - value) * np.cosh(now))
            step = np.clip(np.where(np.isnan(step), -np.sign(gap), step), -1.0, 1.0)
            inside = (low[rows] < now + step) & (now + step < high[rows])
            done = np.isnan(gap) | (np.abs(gap) < 1e-9) | (high[rows] - low[rows] < 1e-14)
            halved = np.where(np.isnan(gap), np.nan, (low[rows] + high[rows]) / 2)
            t[rows] = np.where(inside, now + step, np.where(done, now + 0 * gap, halved))
            rows = rows[~done]
        t[rows] = np.nan
        return np.asarray(np.sinh(t))


def _rows(shapes: Shapes, rows: Any) -> Shapes:
    return [shape[rows] for shape in shapes]
