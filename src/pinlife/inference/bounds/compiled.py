"""Wald, likelihood and quadrature bounds: the engine computes them whole."""

from dataclasses import dataclass

import numpy as np

from pinlife import _core
from pinlife._types import Floats
from pinlife.inference.bounds.base import reached
from pinlife.inference.numerics.runner import Runner

WALD, PROFILE, CONDITIONAL = range(3)


@dataclass(frozen=True, slots=True)
class Compiled:
    """A `Method` of the engine. `code` is WALD, PROFILE or CONDITIONAL (Lawless's exact one)."""

    problem: _core.Problem
    code: int

    def y_limit(self, x: Floats, z: Floats, scores: Floats, runner: Runner) -> Floats:
        return reached(self.problem.limits(self.code, x, z, scores, False))

    def z_limit(self, x: Floats, y: Floats, scores: Floats, runner: Runner) -> Floats:
        return reached(self.problem.limits(self.code, x, y, scores, True))

    def score(self, x: Floats, y: float, z: float, runner: Runner) -> float:
        return float(reached(np.array(self.problem.score(self.code, x, y, z))))
