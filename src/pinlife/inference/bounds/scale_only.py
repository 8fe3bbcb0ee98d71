"""Bounds where the location is known, so that everything follows from those on the scale."""

from dataclasses import dataclass

import numpy as np

from pinlife._types import Floats
from pinlife.inference.bounds.base import Method
from pinlife.inference.numerics.runner import Runner


@dataclass(frozen=True, slots=True)
class ScaleOnly:
    inner: Method

    def _scale(self, x: Floats, scores: Floats, runner: Runner) -> Floats:
        return self.inner.y_limit(x, np.ones(len(scores)), scores, runner)

    def y_limit(self, x: Floats, z: Floats, scores: Floats, runner: Runner) -> Floats:
        return z * self._scale(x, scores * np.sign(z), runner)

    def z_limit(self, x: Floats, y: Floats, scores: Floats, runner: Runner) -> Floats:
        with np.errstate(divide="ignore"):
            return y / self._scale(x, -scores * np.sign(y), runner)

    def score(self, x: Floats, y: float, z: float, runner: Runner) -> float:
        if y * z <= 0:
            return np.inf if y >= z else -np.inf
        return float(np.sign(z) * self.inner.score(x, y / z, 1.0, runner))
