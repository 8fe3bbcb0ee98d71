"""A law written in Python, as the engine calls it: once per pass, on a whole block of z."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pinlife._types import Floats
from pinlife.plugin._base import Plugin, as_result, as_results, guarded

# Balances truncation against rounding: slopes are good to about 1e-9, curvatures to 1e-7.
_STEP = 2.0**-14

Terms = tuple[Floats, Floats, Floats]


@dataclass(frozen=True)
class PythonLaw:
    plugin: Plugin
    shapes: tuple[Any, ...] = ()  # each a number, or an array with an entry for each z

    def at(self, shapes: tuple[Any, ...]) -> "PythonLaw":
        return PythonLaw(self.plugin, shapes)

    def part(self, rows: Any) -> "PythonLaw":
        return PythonLaw(self.plugin, tuple(s[rows] if np.ndim(s) else s for s in self.shapes))

    def values(self, name: str, at: Floats) -> Floats:
        return as_result(self.plugin, name, guarded(self.plugin, name, at, *self.shapes), at.shape)

    def terms(self, name: str, z: Floats) -> Terms:
        """logpdf, logsf or logcdf, with its first and second derivative."""
        given = guarded(self.plugin, "derivatives", z, *self.shapes)
        with np.errstate(all="ignore"):
            if given is None:
                least = 1e-100 if getattr(self.plugin, "threshold", False) else 1.0
                return self._by_differences(name, z, _STEP * np.maximum(least, np.abs(z)))
            first, second = as_results(self.plugin, "derivatives", given, 2, z.shape)
            value = self.values(name, z)
            if name == "logpdf":
                return value, first, second
            slope = np.exp(self.values("logpdf", z) - value) * (1.0 if name == "logcdf" else -1.0)
            return value, slope, np.where(slope == 0, 0.0, slope * (first - slope))

    def _by_differences(self, name: str, z: Floats, step: Floats, tries: int = 3) -> Terms:
        thrice = self.at(tuple(np.tile(s, 3) if np.ndim(s) else s for s in self.shapes))
        below, value, above = thrice.values(name, np.concatenate([z - step, z, z + step])).reshape(
            3, -1
        )
        first = (above - below) / (2 * step)
        second = ((above - value) + (below - value)) / (step * step)
        at_edge = ~np.isfinite(second) & np.isfinite(value)
        if tries and at_edge.any():  # a step reached past the end of the law's support
            closer = self.part(at_edge)._by_differences(
                name, z[at_edge], step[at_edge] / 1024, tries - 1
            )
            first[at_edge], second[at_edge] = closer[1:]
        return value, first, second
