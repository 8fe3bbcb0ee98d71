"""Maximum likelihood for a distribution with shape parameters, from several starting points."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from pinlife import _core
from pinlife._errors import FitError
from pinlife._types import Floats
from pinlife.inference.estimation.shape_search import Family, Peaks, ShapeSearch
from pinlife.plugin import Distribution

_MOST_RESTARTS = 4
_UNDETERMINED = 20.0  # a standard error, on the line that the shape is mapped onto


@dataclass(frozen=True)
class ShapeEstimate:
    """The highest peak: its `point` (see `shape_search`) and log-likelihood `value`."""

    search: ShapeSearch
    point: Floats
    value: float
    covariance: Floats
    restarts: Floats  # other points to search from: the profile may have another peak, or a plateau
    warnings: tuple[str, ...]
    gain_over_edge: float = np.inf  # in log-likelihood, over a weak share of 1

    @property
    def terms(self) -> int:
        return len(self.point) - len(self.search.family.free)

    @property
    def undetermined(self) -> list[bool]:
        errors = np.sqrt(np.abs(np.diagonal(self.covariance)[self.terms :]))
        return [not error < _UNDETERMINED for error in errors]


def estimate_shapes(
    family: Family, solve: Callable[[Distribution], _core.Problem], weak_share: bool = False
) -> ShapeEstimate:
    """`solve` fits a law whose shapes are frozen, and raises FitError where it cannot."""
    tried: list[tuple[_core.Problem, Floats]] = []
    failure: FitError | None = None
    for values in itertools.product(*(shape._starts for shape in family.free)):
        mapped = np.array([shape._to_line(v) for shape, v in zip(family.free, values, strict=True)])
        try:
            if np.isfinite(family.law(mapped).values("ppf", np.array([0.01, 0.99]))).all():
                tried.append((solve(family.frozen(mapped)), mapped))
        except FitError as error:
            failure = error
    if not tried:
        raise failure or FitError(f"{family.distribution.name} has no valid shapes to start from.")
    tried.sort(key=lambda entry: -entry[0].loglik)
    problem = tried[0][0]
    starts = np.array(
        [np.append(found.theta(), mapped) for found, mapped in tried[: 4 * _MOST_RESTARTS]]
    )
    search = ShapeSearch(_core.Observed(problem), family, problem.held, 1e-11, 150, weak_share)
    peaks, at_edge = search.run(np.zeros(len(starts), np.intp), starts), -np.inf
    if weak_share:  # the peak may lie at a share of 1, where the free search cannot come to rest
        share, of_all = len(problem.theta()) - 1, starts.copy()
        of_all[:, share] = 0.0
        held = replace(search, held=search.held | 1 << share)
        edge = held.run(np.zeros(len(starts), np.intp), of_all)
        at_edge = edge.values.max()
        if at_edge > peaks.values.max() - 1e-6:
            search, peaks = held, edge
    name = family.distribution.name
    if not peaks.converged.any():
        raise FitError(
            f"No estimate exists, or none was reached: the likelihood of {name} keeps rising, as "
            "it does where it is unbounded at an edge of the support. Fix a shape, or choose "
            "another distribution."
        )
    best = int(np.argmax(np.where(peaks.converged, peaks.values, -np.inf)))
    free = np.ix_(*[search.free_mask(starts.shape[1])] * 2)
    covariance = np.zeros_like(peaks.information[best])
    sizes, vectors = np.linalg.eigh(peaks.information[best][free])
    covariance[free] = vectors / np.maximum(sizes, 1e-10) @ vectors.T
    found = (
        search,
        peaks.points[best],
        float(peaks.values[best]),
        covariance,
        starts[:_MOST_RESTARTS],
    )
    gain = float(peaks.values[best] - at_edge)
    return ShapeEstimate(*found, _warnings(ShapeEstimate(*found, ()), peaks), gain)


def _warnings(estimate: ShapeEstimate, peaks: Peaks) -> tuple[str, ...]:
    family, warnings = estimate.search.family, []
    name = family.distribution.name
    if (peaks.values[~peaks.converged] > estimate.value + 1e-3).any():
        warnings.append(
            f"The likelihood of {name} rises above this estimate and seems unbounded. The estimate "
            "is its highest local peak, and the bounds may not hold."
        )
    lower = estimate.value - peaks.values[peaks.converged]
    if ((lower > 1e-3) & (lower < 10)).any():
        warnings.append(
            f"The likelihood of {name} has several peaks. The estimate is the highest that was "
            f"found, by {lower[lower > 1e-3].min():.3g} in log-likelihood."
        )
    for shape, undetermined in zip(family.free, estimate.undetermined, strict=True):
        if undetermined:
            warnings.append(
                f"The data do not determine the shape {shape.name} of {name}: the likelihood is "
                "level there, or highest at the end of its range."
            )
    return tuple(warnings)
