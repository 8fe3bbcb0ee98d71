"""Which shapes of a law are fitted, over what range and from where, as the engine is told it."""

import itertools
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Self

import numpy as np

from pinlife import _core
from pinlife._types import Floats
from pinlife.plugin._parameters import Shape

if TYPE_CHECKING:
    from pinlife.plugin._distribution import Distribution

_MOST_STARTS = 25
_AT_THRESHOLD = np.array([[1e-60], [1e-30]])
_LINE = np.linspace(-8, 8, 65)


@dataclass(frozen=True)
class FittedShapes:
    """A law with its `given` shapes held, and the `free` ones fitted."""

    family: "Distribution"
    given: Mapping[str, float]
    free: tuple[Shape, ...]

    @classmethod
    def of(
        cls, family: "Distribution", given: Mapping[str, float], *, location_given: bool = False
    ) -> Self:
        found = cls(family, given, tuple(s for s in family.shapes if s.name not in given))
        if family.threshold and len(found.free) == 1 and not location_given:
            return replace(found, free=(found._with_bounded_density(),))
        return found

    def __reduce__(self) -> tuple[object, ...]:
        return FittedShapes, (self.family, self.given, self.free)

    def values(self, line: Floats) -> tuple[Floats | float, ...]:
        """Every shape, from the free ones on their lines, along the first axis."""
        return self.with_given([s._from_line(u) for s, u in zip(self.free, line, strict=True)])

    def with_given(self, free: Iterable[Floats]) -> tuple[Floats | float, ...]:
        """Every shape, from the values of the free ones."""
        found: dict[str, Floats | float] = dict(self.given)
        found.update(zip((shape.name for shape in self.free), free, strict=True))
        return tuple(found[shape.name] for shape in self.family.shapes)

    def frozen(self, line: Floats) -> "Distribution":
        return self.family._frozen(tuple(map(float, self.values(line))))

    @cached_property
    def starts(self) -> Floats:
        """A row for each, on the free shapes' lines."""
        each = ([shape._to_line(value) for value in shape._starts] for shape in self.free)
        starts = np.array(list(itertools.product(*each)))
        if len(starts) > _MOST_STARTS:
            starts = starts[np.linspace(0, len(starts) - 1, _MOST_STARTS).astype(np.intp)]
        return starts

    @cached_property
    def law(self) -> _core.Law:
        """For a fit to real data, from every start."""
        return self.law_at(self.starts[0], self.starts)

    def law_at(self, line: Floats, starts: Floats) -> _core.Law:
        """The engine draws from it at `line`, and fits it from each row of `starts`."""
        values, names = tuple(map(float, self.values(line))), [s.name for s in self.family.shapes]
        ranges = [(names.index(shape.name), shape.low, shape.high) for shape in self.free]
        return self.family._new_law(values, ranges, starts)

    def _with_bounded_density(self) -> Shape:
        """The one free shape, cut to where the density is finite at the threshold.

        Elsewhere (Weibull's beta below 1) the likelihood is unbounded as the threshold nears the
        first failure, and has no inner maximum.
        """
        shape = self.free[0]

        def bounded(line: Floats) -> np.ndarray[tuple[int], np.dtype[np.bool_]]:
            near, far = at_shapes(self.law, "logpdf", _AT_THRESHOLD, self.values(line[None]))
            return np.asarray(~(near > far))

        def edge(inside: float, outside: float) -> float:
            for _ in range(6):
                line = np.linspace(inside, outside, 65)
                first = max(int(np.argmin(bounded(line))), 1)
                inside, outside = line[first - 1], line[first]
            return float(f"{float(shape._from_line(np.array(inside))):.9g}")

        found = np.flatnonzero(bounded(_LINE))
        if not found.size:
            return shape
        first, last = found[0], found[-1]
        low = edge(_LINE[first], _LINE[first - 1]) if first else shape.low
        high = edge(_LINE[last], _LINE[last + 1]) if last < len(_LINE) - 1 else shape.high
        starts = tuple(start for start in shape.starts if low < start < high)
        return Shape(shape.name, low, high, starts) if low < high else shape


def at_shapes(
    law: _core.Law, method: str, at: Floats, shapes: tuple[Floats | float, ...]
) -> Floats:
    """One of the four methods, where each value has its own shapes. The arrays are broadcast."""
    table = np.array(np.broadcast_arrays(at, *shapes), np.float64)
    flat = table.reshape(len(table), -1)
    return law.values_at(method, flat[0], flat[1:]).reshape(table.shape[1:])
