"""What an analysis says about itself, so that it can be run by group."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Generic

import numpy as np

from pinlife._errors import FitError, InputError
from pinlife._types import Codes, Floats
from pinlife.analyses.sections.claim import Side
from pinlife.analyses.sections.distribution_choice import usual_distributions
from pinlife.inference.acceleration.cumulative_exposure import Step
from pinlife.inference.estimation.solution import Solution
from pinlife.inference.fits.fitted import Fit
from pinlife.inference.models.design import make_design
from pinlife.inference.models.sample import Sample
from pinlife.inference.models.stress_steps import StressSteps
from pinlife.plugin import Acceleration, Distribution, _registry
from pinlife.tables.cells.labels import Labels
from pinlife.tables.columns.groupings import Data, Opened
from pinlife.tables.options import ReadOptions
from pinlife.tables.structure.headers import Heading, Role
from pinlife.tables.structure.table import InputTable

Keywords = Mapping[str, Any]
Stored = dict[str, Any]  # the document of any of the analyses


@dataclass(frozen=True, eq=False)
class Units:
    """What is compared: an interval for each row of independent units, such as connectors.

    `of_entry` has the row that each entry of the data belongs to, or -1. Lives may have an `entry`
    age for each row, and the `steps` of stress that all went through.
    """

    lower: Floats
    upper: Floats
    counts: Floats
    stress: dict[str, Floats]
    of_entry: Codes
    entry: Floats | None = None
    steps: Sequence[Step] | None = None

    @property
    def sample(self) -> Sample:
        return Sample.intervals(self.lower, self.upper, self.counts, self.entry)

    @classmethod
    def of(
        cls, lower: Floats, upper: Floats, counts: Floats, stress: dict[str, Floats], entry: Codes
    ) -> "Units":
        """Without the rows that say nothing, which have no units or a NaN."""
        kept = (counts > 0) & ~np.isnan(lower) & ~np.isnan(upper)
        kept &= np.isfinite(lower) | np.isfinite(upper)
        row = np.r_[np.where(kept, np.cumsum(kept) - 1, -1), -1]
        stress = {name: values[kept] for name, values in stress.items()}
        return cls(lower[kept], upper[kept], counts[kept], stress, row[entry])

    @classmethod
    def joined(cls, parts: Sequence["Units"]) -> "Units":
        names = [name for name in parts[0].stress if all(name in part.stress for part in parts)]
        late = any(part.entry is not None for part in parts)
        return cls(
            np.concatenate([part.lower for part in parts]),
            np.concatenate([part.upper for part in parts]),
            np.concatenate([part.counts for part in parts]),
            {name: np.concatenate([part.stress[name] for part in parts]) for name in names},
            np.empty(0, np.intp),
            np.concatenate([part.sample.entry for part in parts]) if late else None,
            parts[0].steps,
        )


@dataclass(frozen=True)
class CommonModel:
    """The `distributions` among which one is chosen for all groups, and what they share."""

    distributions: Sequence[Distribution]
    acceleration: Acceleration | None = None
    fixed: Mapping[str, Any] = field(default_factory=dict)
    weak_share: bool = False

    def fits(self, units: Units) -> list[Fit]:
        """The fits that exist. The groups' own results have the warnings about them."""
        found = []
        for distribution in self.distributions:
            try:
                found.append(self._fit(units, distribution))
            except (FitError, InputError):
                continue
        return found

    def _fit(self, units: Units, distribution: Distribution) -> Fit:
        sample = units.sample
        stress = units.stress if self.acceleration else None
        if stress is not None and not distribution.log_scale:
            raise FitError("An acceleration model needs a distribution of logarithms.")
        design = make_design(distribution, self.acceleration, self.fixed)
        if self.weak_share:
            design = replace(design, weak_share=True)
        if units.steps:
            steps = StressSteps.of_test(design, units.steps)
            design, stress = replace(design, steps=steps), steps.stress_at_end(sample)
        solution = Solution(sample, distribution, design, stress, None, None)
        if len(solution.used._values) < len(units.lower):
            raise FitError("This distribution has no use for some of the units.")
        return Fit(solution)

    def only(self, distribution: Distribution) -> "CommonModel":
        return replace(self, distributions=[distribution])


def candidates(given: object, fitted_to: str) -> list[Distribution]:
    """The distributions that the user named, or else the usual ones."""
    if not given or isinstance(given, Mapping):
        return usual_distributions(fitted_to)
    names = given if isinstance(given, list | tuple) else [given]
    return [_registry.resolve("distributions", name) for name in names]


@dataclass(frozen=True)
class Grouping(Generic[Data]):
    """`units` takes a group's data and its document. `labels` gives a column's name for each entry.

    `own_stages` is given where the sheets of a workbook may be test groups, and says if one can be.
    """

    analysis: str
    roles: Callable[[ReadOptions, Keywords], Sequence[Role]]
    open: Callable[[object, ReadOptions, Keywords, str | None], Opened[Data]]
    units: Callable[[Data, Stored, Keywords], Units]
    model: Callable[[Units, Keywords], CommonModel]
    labels: Callable[[Data, InputTable, Heading], Labels | None]
    own_stages: Callable[[Data], bool] | None = None


def side_of(document: Stored) -> Side:
    """The side of the quantile's bound: a life must be long, and most readings low."""
    return "upper" if document["requirement"].get("fails") == "above" else "lower"
