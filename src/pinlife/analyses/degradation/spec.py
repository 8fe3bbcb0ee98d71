"""The readings of a degradation test, with all that the user said about its model."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from pinlife._types import Codes, Floats
from pinlife.analyses.sections.life_answers import LifeQuestion
from pinlife.document.common import Fails
from pinlife.document.degradation import Exponent
from pinlife.inference.fits.fitted import Fit
from pinlife.inference.fits.fitting import fit
from pinlife.inference.models.sample import Sample
from pinlife.plugin import Acceleration, Aggregation, Distribution, Path
from pinlife.tables.readers.drift import DriftReadings


@dataclass(frozen=True, eq=False)
class LifeIntervals:
    """Intervals as in `Paths`. `contact` says at whose stress each life was found."""

    lower: Floats
    upper: Floats
    contact: Codes


@dataclass(frozen=True, eq=False)
class DegradationSpec:
    """The lists go by group. `acceleration` is None if none is needed."""

    readings: DriftReadings
    level: Codes  # by contact
    question: LifeQuestion
    limits: list[float]
    distributions: list[list[Distribution]]  # as the user gave them: none, one, or candidates
    contacts: list[int | None]
    path: Path
    exponent: Exponent
    measure: Literal["reading", "change"]
    fails: Fails
    acceleration: Acceleration | None
    use: dict[str, float] | None
    constants: dict[str, Any]
    rule: Aggregation | None
    estimator: str
    method: str
    stopped: str | None = None
    path_given: bool = False

    def fit(self, lives: LifeIntervals, distribution: Distribution, estimator: str) -> Fit:
        """The fit over all levels."""
        stress = {name: values[lives.contact] for name, values in self.readings.stress.items()}
        return fit(
            Sample.intervals(lives.lower, lives.upper),
            distribution,
            fixed=self.constants,
            # Never read from the data: a flat path's censoring time may equal the longest life.
            stopped=self.stopped or "time",
            estimator=estimator,
            acceleration=self.acceleration,
            stress=stress if self.acceleration else None,
        )

    def at_use(self, fitted: Fit) -> Fit:
        return fitted.at(self.use) if self.acceleration else fitted


def levels_of(readings: DriftReadings) -> Codes:
    """For each contact, a code that it shares with those at the same stress."""
    if not readings.stress:
        return np.zeros(len(readings.names), np.intp)
    table = np.column_stack(list(readings.stress.values()))
    return np.unique(table, axis=0, return_inverse=True)[1].ravel()
