"""Wald, likelihood and quadrature bounds: the engine computes them whole."""

from dataclasses import dataclass

import numpy as np

from pinlife import _core
from pinlife._types import Floats
from pinlife.inference.bounds.base import reached
from pinlife.inference.numerics.runner import Runner

WALD, PROFILE, CONDITIONAL = range(3)
AT_Z, AT_SCORE, AT_MEAN = range(3)


@dataclass(frozen=True, slots=True)
class Subject:
    """What makes a statement non-linear, as in ext/statement.h.

    With `of_all`, z stands for a probability among all units, of which only a weak share can fail.
    `profile` is that of a `Combination`. Under fitted shapes, `level` says that z is the normal
    score of a probability, or that the statement is about the mean (ext/level.h).
    """

    of_all: bool = False
    profile: Floats | None = None
    level: int = AT_Z

    @property
    def key(self) -> tuple[bool, bytes | None, int]:
        return self.of_all, None if self.profile is None else self.profile.tobytes(), self.level


LINEAR = Subject()


@dataclass(frozen=True, slots=True)
class Compiled:
    """A `Method` of the engine. `code` is WALD, PROFILE or CONDITIONAL (Lawless's exact one)."""

    problem: _core.Problem
    code: int
    subject: Subject = LINEAR

    def y_limit(self, x: Floats, z: Floats, scores: Floats, runner: Runner) -> Floats:
        bend = self.subject.of_all, self.subject.profile, self.subject.level
        return reached(self.problem.limits(self.code, x, z, scores, False, *bend))

    def z_limit(self, x: Floats, y: Floats, scores: Floats, runner: Runner) -> Floats:
        bend = self.subject.of_all, self.subject.profile, self.subject.level
        return reached(self.problem.limits(self.code, x, y, scores, True, *bend))

    def score(self, x: Floats, y: float, z: float, runner: Runner) -> float:
        bend = self.subject.of_all, self.subject.profile, self.subject.level
        return float(reached(np.array(self.problem.score(self.code, x, y, z, *bend))))
