"""A failure mode whose failures cannot settle its shape, or its acceleration.

Given both, Weibayes bounds it: the cumulative hazard of all units together is the mean of a
Poisson count of failures (Nelson, 1985). Here both are profiled over a wide grid. A grid point that
the data disfavour has used up part of the confidence, as in a likelihood-ratio bound.
"""

from collections.abc import Iterator
from copy import copy
from itertools import product
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from pinlife._errors import FitError
from pinlife._types import Floats, Values
from pinlife.inference.bounds.base import Request, normal_level
from pinlife.inference.bounds.life_model import LifeModel
from pinlife.inference.bounds.remaining_life import BoundedRemainingLife
from pinlife.inference.models.design import Design, Stress
from pinlife.inference.models.sample import Sample
from pinlife.inference.models.stress_steps import StressSteps
from pinlife.inference.numerics.array_checks import points, unwrap

SHAPES = np.geomspace(0.05, 16, 36)  # Weibull's beta
# An acceleration constant, in multiples of that of all failures together.
_MULTIPLES = np.array([0.0, 0.125, 0.25, 0.375, 0.5, 0.625, 0.75, 0.875, 1.0, 1.25, 1.5, 2.0])
_FEW_MULTIPLES = np.array([0.0, 0.5, 1.0, 2.0])


class SparseMode(LifeModel):
    """`design` has what the user gave, and `pooled` each coefficient in the fit of all failures.
    `shapes` are the values of Weibull's beta to allow for: a given one, or some of `SHAPES`.

    With an acceleration model it answers for one stress at a time: see `at`.
    """

    _methods = ("weibayes",)

    def __init__(
        self, sample: Sample, design: Design, stress: Stress, pooled: Floats, shapes: Floats
    ) -> None:
        self._design, self._failures = design, sample.failures
        free = len(design.fitted_features)
        multiples = _MULTIPLES if free < 3 else _FEW_MULTIPLES if free < 5 else np.array([0.0, 1.0])
        values = [
            [design.given[term]] if term in design.given else multiples * pooled[term - 1]
            for term in range(1, design.terms)
        ]
        self._coefficients = np.array([*product(*values)])
        self._shapes = shapes
        if not (sample.lower > sample.entry)[sample.counts > 0].any():
            raise FitError("No unit is known to have lasted at all, so there is no lower bound.")
        found = [*self._at_each_acceleration(sample, stress)]
        # Each has a row for each set of coefficients, and a column for each shape.
        self._log_exposure, loglik = np.moveaxis(np.array(found), 1, 0)
        self._best = np.unravel_index(np.argmax(loglik), loglik.shape)
        # With so few failures the likelihood ratio's root is biased, by what it is for a gamma law.
        root = np.sqrt(2 * (loglik.max() - loglik)) - 1 / (3 * np.sqrt(self._failures))
        self._deviance = np.maximum(root, 0.0) ** 2
        self._location = np.zeros((len(self._coefficients), 1))

    @property
    def shape_is_known(self) -> bool:
        return len(self._shapes) == 1

    def at(self, stress: dict[str, float]) -> Self:
        """The same mode at one stress."""
        twin = copy(self)
        twin._location = self._locations({name: np.array([x]) for name, x in stress.items()})
        return twin

    def in_service(self, profile: StressSteps) -> Self:
        """The same mode under a service profile."""
        twin = copy(self)
        twin._location = np.array(
            [[profile.log_life(at)] for at in self._locations(profile.stress)]
        )
        return twin

    def quantile(self, p: ArrayLike) -> Values:
        """The time by which the share `p` has failed, at the likeliest point of the grid."""
        row, column = self._best
        with np.errstate(divide="ignore", over="ignore"):
            hazard = np.log(-np.log1p(-np.asarray(p, np.float64)) / self._failures)
            y = (hazard + self._log_exposure[row, column]) / self._shapes[column]
            return unwrap(np.asarray(np.exp(y + self._location[row, 0])))

    @property
    def _name(self) -> str:
        return "sparse failure mode"

    def _method_name(self, asked: str) -> str:
        return self._methods[0]

    def _locations(self, stress: Stress) -> Floats:
        terms, offset = self._design.term_values(stress)
        return np.asarray(self._coefficients @ terms[1:] + offset)

    def _at_each_acceleration(self, sample: Sample, stress: Stress) -> Iterator[Floats]:
        """`_weibayes` for each set of coefficients."""
        kept, steps = sample.counts > 0, self._design.steps
        times, counts = np.array([sample.lower, sample.upper, sample.entry]), sample.counts[kept]
        times = np.maximum(times[:, kept], 0.0)
        if steps is None:
            with np.errstate(divide="ignore"):
                ages = np.log(times)
            shape = len(self._coefficients), len(kept)
            for at in np.broadcast_to(self._locations(stress), shape):
                yield self._weibayes(ages - at[kept], counts)
            return
        exact = times[0] == times[1]
        step = np.searchsorted(steps.ends, times[0, exact])
        for at in self._locations(steps.stress):
            ages = steps.log_exposure(at, times)
            found = self._weibayes(ages, counts)
            found[1] -= counts[exact] @ (at[step] + ages[0, exact])  # how fast the log age grows
            yield found

    def _weibayes(self, ages: Floats, counts: Floats) -> Floats:
        """For each shape: the log of the sum of age^shape, and the profile log-likelihood.

        `ages` has the logs of the lower ends, the upper ends and the entries. A failure is credited
        with the age that it surely reached, and no unit with the age before its entry.
        """
        lower, upper, entry = ages
        failed, shapes = np.isfinite(upper), self._shapes[:, None]
        with np.errstate(divide="ignore", under="ignore"):
            low, high = shapes * lower[failed], shapes * upper[failed]
            rise = high + np.log(np.where(low == high, shapes, -np.expm1(low - high)))
            sure, most = (
                np.array([_log_sum(shape * ends, shape * entry, counts) for shape in self._shapes])
                for ends in (lower, np.where(failed, upper, lower))
            )
        return np.array([sure, rise @ counts[failed] - self._failures * most])

    def _log_share(self, time: float) -> Floats:
        """The log of one unit's cumulative hazard at this time, over that of the whole test."""
        with np.errstate(divide="ignore"):
            age = np.log(max(time, 0.0)) - self._location
        return np.asarray(self._shapes * age - self._log_exposure)

    def _standardise(self, values: ArrayLike) -> Floats:
        """z is the log of the cumulative hazard."""
        row, column = self._best
        with np.errstate(divide="ignore"):
            age = np.log(np.maximum(points(values), 0.0)) - self._location[row, 0]
        share = self._shapes[column] * age - self._log_exposure[row, column]
        return np.asarray(share + np.log(self._failures))

    def _log_tail(self, which: str, z: Floats) -> Floats:
        with np.errstate(divide="ignore", over="ignore", under="ignore"):
            hazard = np.exp(z)
            return np.asarray(-hazard if which == "logsf" else np.log(-np.expm1(-hazard)))

    def _z_limits(self, values: Floats, scores: Floats, request: Request) -> tuple[str, Floats]:
        shares = np.array([self._log_share(time) for time in values.tolist()])
        return self._methods[0], self._log_hazard_limits(shares, scores)

    def _given_age(self, age: float) -> LifeModel:
        def added(time: float, scores: Floats, _: Request) -> Floats:
            with np.errstate(divide="ignore", over="ignore", under="ignore"):
                since = np.log(-np.expm1(-self._shapes * np.log1p(time / age)))
                share = self._log_share(age + time) + since
                return np.asarray(np.exp(self._log_hazard_limits(share[None], scores)[:, 0]))

        return BoundedRemainingLife(self, age, added)

    def _log_hazard_limits(self, shares: Floats, scores: Floats) -> Floats:
        """A row for each score, and a column for each grid of `_log_share`."""
        from scipy.special import gammaincinv

        limits = []
        for score in scores.tolist():
            allowed = self._deviance <= max(score, 0.0) ** 2
            left = np.copysign(np.sqrt(score**2 - self._deviance[allowed]), score)
            mean = gammaincinv(self._failures + 1, normal_level(left))
            limits.append((np.log(mean) + shares[:, allowed]).max(axis=1))
        return np.array(limits)


def _log_sum(logs: Floats, less: Floats, counts: Floats) -> float:
    """The log of the sum of exp(logs) - exp(less), over all units."""
    top = logs.max()
    return float(top + np.log(counts @ np.maximum(np.exp(logs - top) - np.exp(less - top), 0.0)))
