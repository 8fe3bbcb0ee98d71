"""Newton's method for a distribution with shape parameters, for many samples side by side.

theta is the engine's form of the location's coefficients and the scale (see ext/likelihood.h). The
engine supplies the likelihood with its derivatives in theta. Those in the shapes are finite
differences. A point is theta, then the shapes, each mapped onto the whole real line.
"""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from pinlife import _core
from pinlife._types import Floats
from pinlife.plugin import Distribution, Shape
from pinlife.plugin._python_law import PythonLaw

Rows = NDArray[np.intp]

_STEP = 1e-3
_STEP_ON_A_RIDGE = 1e-4  # under a constraint the likelihood bends far more sharply with a shape
_LONGEST_STEP = 1.0  # in a shape
_PATIENCE = 10  # steps


@dataclass(frozen=True)
class Family:
    """A law, with those of its shapes that are held."""

    distribution: Distribution
    given: Mapping[str, float]

    @property
    def free(self) -> list[Shape]:
        return [shape for shape in self.distribution.shapes if shape.name not in self.given]

    def shapes(self, mapped: Floats) -> tuple[Any, ...]:
        """Every shape, from the free ones along the last axis."""
        found = {s.name: s._from_line(mapped[..., j]) for j, s in enumerate(self.free)}
        return tuple({**self.given, **found}[shape.name] for shape in self.distribution.shapes)

    def law(self, mapped: Floats) -> PythonLaw:
        return PythonLaw(self.distribution, self.shapes(mapped))

    def frozen(self, mapped: Floats) -> Distribution:
        return self.distribution._frozen(tuple(map(float, self.shapes(mapped))))


@dataclass(frozen=True)
class Constraints:
    """For a profile likelihood, one constraint for each search: `normal . point = level`.

    Where `p` is not NaN, the level is the law's quantile at p, and so moves with the shapes.
    """

    normal: Floats
    level: Floats
    p: Floats
    pivot: int  # the entry of a point that the constraint determines

    @classmethod
    def of(cls, x: Floats, y: Floats, z: Floats, p: Floats, terms: int) -> Self:
        """`x . coefficients + scale * z = y`. A 1 in x after the coefficients: `shape = y`."""
        of_shape = x[terms - 1 :].any()
        normal = np.column_stack([0 * y if of_shape else y, np.tile(-x, (len(y), 1))])
        return cls(normal, -y if of_shape else z, p, 1 + int(np.abs(x).argmax()) if x.any() else 0)

    def __getitem__(self, rows: Rows) -> Self:
        return replace(self, normal=self.normal[rows], level=self.level[rows], p=self.p[rows])

    def excess(self, family: Family, points: Floats) -> Floats:
        """Positive where the stated y lies above that of the point."""
        level, moves = self.level.copy(), ~np.isnan(self.p)
        if moves.any():
            law = family.law(points[moves, -len(family.free) :])
            level[moves] = law.values("ppf", self.p[moves])
        return np.asarray((self.normal * points).sum(axis=1) - level)

    def impose(self, family: Family, points: Floats) -> Floats:
        moved = points.copy()
        moved[:, self.pivot] -= self.excess(family, points) / self.normal[:, self.pivot]
        return moved


class Peaks(NamedTuple):
    points: Floats
    values: Floats  # -inf where no point with a finite likelihood was found
    converged: NDArray[np.bool_]
    information: Floats


@dataclass(frozen=True)
class ShapeSearch:
    samples: _core.Samples
    family: Family
    held: int  # bit i holds theta[i]
    tolerance: float  # on the gain in log-likelihood that one more step predicts
    most_steps: int
    weak_share: bool = False  # whether theta ends with its logarithm, which is at most 0

    def run(
        self,
        which: Rows,
        starts: Floats,
        constraints: Constraints | None = None,
        competing: int = 1,
    ) -> Peaks:
        """Search from each start, in the sample that `which` names.

        Each `competing` starts in a row seek the same maximum. Once one of them has converged,
        those that stay below it are given up.
        """
        m, size = starts.shape
        found = Peaks(
            starts.copy(), np.full(m, -np.inf), np.zeros(m, bool), np.zeros((m, size, size))
        )
        active, trial = np.arange(m), starts.copy()
        step, gain = np.zeros((m, size)), np.full(m, np.inf)
        with np.errstate(all="ignore"):
            for turn in range(self.most_steps):
                if not active.size:
                    break
                imposed = constraints and constraints[active]
                points, value, gradient, information = self._expand(
                    which[active], trial[active], imposed
                )
                finite = np.isfinite(value + information.sum(axis=(1, 2)) + gradient.sum(axis=1))
                better = finite & (value >= found.values[active])
                moved, stuck = active[better], active[~better]
                found.points[moved], found.values[moved] = points[better], value[better]
                found.information[moved] = information[better]
                step[moved], gain[moved] = self._step(
                    points[better],
                    gradient[better],
                    information[better],
                    constraints and constraints[moved],
                )
                step[stuck] /= 4
                # What is left after a step was cut to nothing is the noise of the differences.
                stalled = (
                    ~better & (np.abs(step[active]).max(axis=1) < 1e-7) & (gain[active] < np.inf)
                )
                found.converged[active] = gain[active] < np.where(stalled, 1e-4, self.tolerance)
                lost = stuck[np.isinf(found.values[stuck])]
                found.points[lost] = self._retreat(found.points[lost])
                active = active[~found.converged[active] & ~stalled]
                if turn >= _PATIENCE:
                    settled = np.where(found.converged, found.values, -np.inf).reshape(
                        -1, competing
                    )
                    to_beat = settled.max(axis=1)[active // competing]
                    active = active[~(found.values[active] < to_beat + 1e-6)]
                trial[active] = found.points[active] + step[active]
        found.values[found.converged] += gain[found.converged]
        return found

    def free_mask(self, size: int) -> NDArray[np.bool_]:
        return np.array([not self.held >> i & 1 for i in range(size)])

    def _retreat(self, points: Floats) -> Floats:
        """A wider law and milder shapes bring the data inside the support."""
        factors = np.where(self.free_mask(points.shape[1]), 0.6, 1.0)
        factors[: -len(self.family.free)] **= not self.held & 1
        return points * factors

    def _expand(
        self, which: Rows, centres: Floats, constraints: Constraints | None
    ) -> tuple[Floats, ...]:
        """The points, and there the likelihood with its gradient and information."""
        (m, size), k = centres.shape, len(self.family.free)
        terms, axes, pairs = size - k, np.eye(k), list(itertools.combinations(range(k), 2))
        delta = _STEP_ON_A_RIDGE if constraints else _STEP
        corners = [sign * (axes[i] + axes[j]) for i, j in pairs for sign in (1, -1)]
        offsets = np.pad(
            delta * np.array([0 * axes[0], *axes, *-axes, *corners]), ((0, 0), (terms, 0))
        )
        points, rows = (
            (offsets[:, None] + centres).reshape(-1, size),
            np.tile(np.arange(m), len(offsets)),
        )
        if constraints:
            points = constraints[rows].impose(self.family, points)
        law = self.family.law(points[:, terms:])

        def law_terms(name: str, z: Floats, owners: Floats) -> tuple[Floats, Floats, Floats]:
            return law.part(owners.astype(np.intp)).terms(name, z)

        v, g, h = self.samples.evaluate(
            law_terms, which[rows], np.ascontiguousarray(points[:, :terms])
        )
        allowed = (points[:, 0] > 0) & ~(self.weak_share & (points[:, terms - 1] > 0))
        v, g = np.where(allowed, v, np.nan).reshape(-1, m), g.reshape(-1, m, terms)
        up, down = slice(1, k + 1), slice(k + 1, 2 * k + 1)
        information, bend = np.zeros((m, size, size)), 2 * v[0] - v[up] - v[down]
        information[:, :terms, :terms] = h[:m]
        information[:, terms:, :terms] = (g[down] - g[up]).transpose(1, 0, 2) / (2 * delta)
        information[:, range(terms, size), range(terms, size)] = bend.T / delta**2
        for n, (i, j) in enumerate(pairs):
            both = 2 * v[0] - v[2 * k + 1 + 2 * n] - v[2 * k + 2 + 2 * n]
            information[:, terms + j, terms + i] = (both - bend[i] - bend[j]) / (2 * delta**2)
        information = np.tril(information) + np.tril(information, -1).transpose(0, 2, 1)
        return (
            points[:m],
            v[0],
            np.column_stack([g[0], (v[up] - v[down]).T / (2 * delta)]),
            information,
        )

    def _step(
        self, points: Floats, gradient: Floats, information: Floats, constraints: Constraints | None
    ) -> tuple[Floats, Floats]:
        """The step and the gain that it predicts. Curvature of the wrong sign is reflected."""
        m, size = points.shape
        terms, free = size - len(self.family.free), self.free_mask(size)
        directions = np.tile(np.eye(size), (m, 1, 1))
        if constraints:
            pivot = constraints.pivot
            directions[:, pivot, :terms] = (
                -constraints.normal[:, :terms] / constraints.normal[:, [pivot]]
            )
            free[pivot] = False
        directions = directions[:, :, free]
        slope = np.einsum("mi,mij->mj", gradient, directions)
        curve = directions.transpose(0, 2, 1) @ information @ directions
        unit = 1 / np.sqrt(np.abs(np.diagonal(curve, axis1=1, axis2=2)) + 1e-8)
        sizes, vectors = np.linalg.eigh(curve * unit[:, :, None] * unit[:, None, :])
        along = np.einsum("mi,mij->mj", slope * unit, vectors) / np.maximum(np.abs(sizes), 1e-9)
        reduced = np.einsum("mij,mj->mi", vectors, along) * unit
        step = np.einsum("mij,mj->mi", directions, reduced)
        excess = np.maximum(
            np.abs(step[:, terms:]).max(axis=1) / _LONGEST_STEP, -step[:, 0] / (0.8 * points[:, 0])
        )
        return step / np.maximum(excess, 1.0)[:, None], (slope * reduced).sum(axis=1) / 2
