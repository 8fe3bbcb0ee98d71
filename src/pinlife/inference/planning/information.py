"""The Fisher information of one unit whose test ends at a set time, for any distribution.

Lives are grouped into bins so narrow that next to nothing is lost. The information is then the sum
of (dp)(dp)' / p over the bins and the survivors, which asks a plugin for no derivative.
"""

from dataclasses import dataclass

import numpy as np

from pinlife._types import Floats
from pinlife.inference.models.model import Model, tail
from pinlife.plugin import Distribution

_LOG_ODDS = np.linspace(-28, 14, 4201)  # of failing, at the edges of the bins
_STEP = 1e-4


@dataclass(frozen=True, eq=False)
class UnitInformation:
    """The parameters are the location, the scale unless that is fixed, and the shapes.

    The first two are measured in scales. `table` has a matrix for each end of test in `z`, and
    `gradient` is that of the wanted quantile, in scales too.
    """

    z: Floats
    table: Floats
    gradient: Floats

    def at(self, z: Floats) -> Floats:
        """A matrix for each standardised end of test."""
        place = np.interp(z, self.z, np.arange(self.z.size))
        cell = np.minimum(place.astype(np.intp), self.z.size - 2)
        low = self.table[cell]
        return np.asarray(low + (place - cell)[..., None, None] * (self.table[cell + 1] - low))


def unit_information(family: Distribution, truth: Model, probability: float) -> UnitInformation:
    """`truth` has the distribution `family` at its shapes. The quantile is at `probability`."""
    law = truth.distribution
    z = np.unique(law._at("ppf", 1 / (1 + np.exp(-_LOG_ODDS))))
    z = z[np.isfinite(z)]
    failed, density = tail(law, "logcdf", z), np.exp(law._at("logpdf", z))
    slopes, gradient = [-density], [1.0]
    if law.fixed_scale is None:
        slopes.append(-z * density)
        gradient.append(float(law._at("ppf", probability)))
    values = np.array([*law._shape_values.values()])
    for index, shape in enumerate(family.shapes):
        value = values[index]
        step = _STEP * min(max(abs(value), 1.0), value - shape.low, shape.high - value)
        move = step * (np.arange(values.size) == index)
        up, down = (family._frozen(tuple((values + sign * move).tolist())) for sign in (1, -1))
        slopes.append((tail(up, "logcdf", z) - tail(down, "logcdf", z)) / (2 * step))
        change = up._at("ppf", probability) - down._at("ppf", probability)
        gradient.append(float(change) / (2 * step))
    slope = np.column_stack(slopes)
    bins = _terms(np.diff(slope, axis=0, prepend=0), np.diff(failed, prepend=0))
    survivors = _terms(slope, tail(law, "logsf", z))
    return UnitInformation(z, np.cumsum(bins, axis=0) + survivors, np.array(gradient))


def _terms(slope: Floats, chance: Floats) -> Floats:
    weight = np.divide(1, chance, out=np.zeros_like(chance), where=chance > 0)
    return np.asarray(slope[:, :, None] * slope[:, None, :] * weight[:, None, None])
