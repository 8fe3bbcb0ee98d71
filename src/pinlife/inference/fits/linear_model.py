"""A fit as the censored regression that it is, for code that needs its rows and coefficients."""

from dataclasses import dataclass

import numpy as np

from pinlife._errors import InputError
from pinlife._types import Floats
from pinlife.inference.fits.fitted import Fit
from pinlife.inference.models.design import Stress
from pinlife.inference.models.sample import Sample


@dataclass(frozen=True)
class LinearModel:
    """`Y = coefficients @ x + offset + scale * Z`, over the rows that enter the likelihood."""

    sample: Sample
    stress: Stress  # empty without an acceleration model
    x: Floats  # a row for the intercept and for each fitted term, a column for each row of data
    offset: Floats | float  # the part of the location that given constants fix
    coefficients: Floats
    fits_intercept: bool
    fixed_scale: float | None

    @property
    def locations(self) -> Floats:
        """The fitted location of each row."""
        return self.coefficients @ self.x + self.offset


def linear_model(fit: Fit) -> LinearModel:
    """The regression behind `fit`. It is the same at every stress."""
    solution = fit._solution
    if solution.design.steps:
        raise InputError("With step stress a unit has no one stress, so the fit is no regression.")
    return LinearModel(
        solution.used,
        solution.used_stress or {},
        np.ones((1, len(solution.used._values))) if solution.x is None else solution.x,
        0.0 if solution.offset is None else solution.offset,
        solution.coefficients,
        0 not in solution.design.given,
        solution.design.scale,
    )
