"""Maximises a sample's likelihood in the compiled engine, or says why there is no maximum."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pinlife import _core
from pinlife._errors import FitError, InputError
from pinlife._types import Floats
from pinlife.inference.estimation.linear_estimators import Estimator, LinearEstimate
from pinlife.inference.estimation.shape_estimate import ShapeEstimate, why_no_shapes
from pinlife.inference.models.censoring_plan import CensoringPlan, infer_plan
from pinlife.inference.models.design import Design, Stress
from pinlife.inference.models.model import to_y
from pinlife.inference.models.sample import EXACT, RIGHT, Sample
from pinlife.inference.models.stress_levels import Levels, find_levels
from pinlife.plugin import Distribution
from pinlife.plugin._fitted_shapes import FittedShapes

# pl_status in ext/likelihood.h
_NOT_POSITIVE, _NO_FAILURES, _ALL_LEFT, _NO_SPREAD, _COLLINEAR, _NO_TREND = range(4, 10)
# Half the 90 % point of chi-square. With less gain over a share of 1, its upper 95 % bound is 1.
_SHARE_SHOWN = 1.353


class Solution:
    """A sample's estimates, shared by the fits at every stress.

    `used` holds the rows that enter the likelihood, `x` their fitted terms and `offset` the rest.
    `family` is the plugin as given. `distribution` is the same, with any shapes at their estimates.
    """

    _doubts: tuple[str, ...] = ()

    def __init__(
        self,
        sample: Sample,
        distribution: Distribution,
        design: Design,
        stress: Stress | None,
        stopped: str | None,
        estimator: Estimator | None,
    ) -> None:
        self.sample, self.distribution, self.design = sample, distribution, design
        self.stress, self.stopped, self.estimator = stress, stopped, estimator
        self.methods: dict[object, Any] = {}  # simulated methods of bounds, kept for reuse
        self.family = distribution
        self.shapes: ShapeEstimate | None = None
        if estimator and estimator.name != "mle":
            self.require_plain(f"The estimator {estimator.name}")
        self.problem = (
            self._with_shapes() if distribution.shapes else self._maximise(distribution._law())
        )
        self.linear = estimator and LinearEstimate.of(
            estimator, self.distribution, design, self.used, self.levels
        )
        self.scale = self.linear.scale if self.linear else self.problem.scale

    def __reduce__(self) -> tuple[Any, ...]:
        given = (self.sample, self.family, self.design, self.stress)
        return Solution, (*given, self.stopped, self.estimator)

    @property
    def beyond_plain(self) -> str:
        """What makes this more than one population, watched from new, at constant stress; or ""."""
        design, entry = self.design, self.sample._entry is not None
        has = {
            "delayed entry": entry,
            "step stress": design.steps,
            "a weak share": design.weak_share,
        }
        return " and ".join(name for name, present in has.items() if present)

    def require_plain(self, what: str) -> None:
        """Refuses, for a method that knows nothing of entry, steps or a weak share."""
        if self.beyond_plain:
            raise InputError(f"{what} cannot allow for {self.beyond_plain}.")

    @property
    def weak_share(self) -> float:
        """The share of units that can fail."""
        return (
            float(np.exp(self.problem.theta()[len(self.coefficients) + 1]))
            if self.design.weak_share
            else 1.0
        )

    @property
    def share_undetermined(self) -> bool:
        """Whether a weak share is fitted, and the data allow as well that every unit can fail."""
        return self.design.weak_share and self.problem.gain_over_edge < _SHARE_SHOWN

    def _with_shapes(self) -> _core.Problem:
        family, design = self.family, self.design
        plain = not design.shapes and 0 not in design.given
        fitted = (
            family._fitted_shapes
            if plain
            else FittedShapes.of(family, design.shapes, location_given=0 in design.given)
        )
        if not fitted.free:
            self.distribution = fitted.frozen(np.empty(0))
            return self._maximise(self.distribution._law())
        if self.estimator:
            raise InputError(f"Only mle can fit the shapes of {family.name}. Or fix them.")
        room = _core.MAX_FEATURES - len(design.fitted_features) - design.weak_share
        if len(fitted.free) > room:
            raise InputError(
                f"This model leaves room to fit {room} of the shapes of {family.name}."
            )
        problem = self._maximise(fitted.law)
        self.shapes = ShapeEstimate.of(fitted, problem)
        self.distribution = fitted.frozen(self.shapes.line)
        return problem

    @property
    def law_to_refit(self) -> _core.Law:
        """The law for other samples from this model. It fits the shapes that were fitted here."""
        return self.shapes.law if self.shapes else self.distribution._law()

    def doubt(self, reason: str) -> bool:
        """Adds to `warnings` what a search for a bound has found. False if it is there already."""
        if new := reason not in self._doubts:
            self._doubts += (reason,)
        return new

    @property
    def warnings(self) -> tuple[str, ...]:
        """What a user has to know about the maximum."""
        if self.design.weak_share and self.share_undetermined:
            return (
                "The data cannot tell the weak share from the life of the weak units: the failures "
                "had not clearly stopped when the test ended, and every unit may fail in time. The "
                "bounds allow for that. Do not rely on the estimates beyond the end of the test.",
            )
        if self.problem.on_level:
            return (
                f"The likelihood of {self.family.name} has a level top: a range of locations fits "
                "equally well, and the estimate is one of them. The bounds allow for that.",
            )
        return (*self.shapes.warnings(self.problem), *self._doubts) if self.shapes else ()

    def _maximise(self, law: _core.Law) -> _core.Problem:
        sample = self.sample
        keep = None if sample._counts is None else sample._counts > 0
        problem = self._solve(law, sample, keep)
        if problem.status == _NOT_POSITIVE:
            sample, informative = sample._for_logarithms(self.distribution.name)
            problem = self._solve(law, sample, informative if keep is None else informative & keep)
        if self.x is not None and problem.status not in (_NO_FAILURES, _ALL_LEFT):
            self._require_failures_at_several_levels()
        if problem.status:
            if problem.status > _NO_TREND and len(self.design.shapes) < len(self.family.shapes):
                given = 0 in self.design.given
                raise FitError(why_no_shapes(self.family, location_given=given))
            if problem.status > _NO_TREND and self.beyond_plain:
                raise FitError(_why_no_maximum(self.used, self.design))
            raise FitError(_why_not(problem.status, self.used, self.x is not None))
        return problem

    def _solve(
        self,
        law: _core.Law,
        sample: Sample,
        keep: NDArray[np.bool_] | None,
    ) -> _core.Problem:
        design, stress = self.design, self.stress
        self.x: Floats | None = None
        self.offset: Floats | None = None
        if stress is not None:
            self.x, self.offset = design.columns(stress)
        elif design.given:
            self.offset = np.full(len(sample._values), design.given[0])
        if keep is not None and not keep.all():
            if not keep.any():
                raise FitError(_why_not(_NO_FAILURES, sample, False))
            sample = sample._rows(keep)
            stress = stress and {name: values[keep] for name, values in stress.items()}
            self.x = None if self.x is None else np.ascontiguousarray(self.x[:, keep])
            self.offset = None if self.offset is None else self.offset[keep]
        self.used, self.used_stress = sample, stress
        return _core.Problem(
            law,
            sample._values,
            sample._kind,
            sample._upper,
            sample._counts,
            self.offset if self.offset is not None and np.count_nonzero(self.offset) else None,
            None if self.x is None else self.x[1:],
            self.distribution.log_scale,
            0 not in design.given,
            design.scale or 0.0,
            None,
            sample._entry,
            design.weak_share,
            design.steps.table() if design.steps else None,
        )

    def _require_failures_at_several_levels(self) -> None:
        """Refuses a stress coefficient that would rest on suspensions alone, though it exists."""
        if self.x is None or len(self.x) == 1 or self.design.acceleration is None:
            return
        one_feature = len(self.x) == 2 and 0 not in self.design.given
        alone = len(self.design.acceleration.stresses) == 1
        varies = one_feature and _core.varies_among_failures(self.x[1], self.used._kind)
        if varies and alone:
            return
        x = self.x[1 if 0 in self.design.given else 0 :]
        failed = self.used._kinds != RIGHT
        if not alone and 0 not in self.design.given:
            stress = {name: values[failed] for name, values in (self.used_stress or {}).items()}
            self.design.acceleration._require_stresses_apart(stress, self.design.fitted_constants())
        if varies:
            return
        if not one_feature:
            size = np.abs(x).max(axis=1, keepdims=True)
            if np.linalg.matrix_rank(x[:, failed] / np.where(size > 0, size, 1), 1e-11) == len(x):
                return
        names = self.design.fitted_constants()
        levels = np.unique(self.x[:, failed], axis=1).shape[1]
        seen = (
            "only one stress level"
            if levels == 1
            else f"{levels} levels that do not vary each stress apart"
        )
        raise FitError(
            f"There are failures at {seen}, which cannot determine {' and '.join(names)} of "
            f"{self.design.acceleration.name}. Test until more levels have failures, or give the "
            "model's constants."
        )

    def require_smooth_peak(self) -> None:
        """Refuses a maximum on a kink, as the Laplace law has: its curvature gives no variance."""
        law, problem = self.distribution._law(), self.problem
        if self.design.weak_share and problem.on_edge:
            raise FitError(
                "The weak share is estimated as 1, the end of its range, so there is no covariance "
                "and no Wald bound. Use likelihood or calibrated bounds."
            )
        if self.shapes and any(self.shapes.undetermined):
            raise FitError(
                f"The data do not determine a shape of {self.family.name}, so there is no "
                "covariance and no Wald bound. Use likelihood or calibrated bounds."
            )
        if law.family is not None:
            return
        location = problem.intercept if self.x is None else problem.coefficients() @ self.x
        location = location if self.offset is None else location + self.offset
        z = self.standardised(self.used._values, location)[self.used._kinds == EXACT]
        if not z.size:
            return
        step = np.ptp(law.values("ppf", np.array([0.48, 0.52])))
        with np.errstate(all="ignore"):
            secant = (law.terms("logpdf", z + step)[1] - law.terms("logpdf", z - step)[1]) / step
            inside = np.isfinite(
                law.values("logpdf", z - 2 * step) + law.values("logpdf", z + 2 * step)
            )
            bend = np.abs(law.terms("logpdf", z)[2])
            kinked = bend[inside].sum() > 3 * np.abs(secant[inside]).sum()
        if kinked or problem.on_level:
            raise FitError(
                f"The density of {self.distribution.name} has a kink near the estimate, so there "
                "is no covariance and no Wald bound. Use likelihood or exact bounds."
            )

    def standardised(self, values: Floats, location: Floats | float) -> Floats:
        """z of the test's values under the maximum. Steps of stress set the location aside."""
        if self.design.steps:
            return self.design.steps.log_exposure(self.step_locations, values) / self.problem.scale
        return (to_y(self.distribution, values) - location) / self.problem.scale

    @property
    def step_locations(self) -> Floats:
        """The fitted location at the stress of each step."""
        assert self.design.steps is not None
        return self.coefficients @ self.design.steps.x + self.design.steps.offset

    @cached_property
    def levels(self) -> Levels:
        """The units of a step-stress test all go through the same steps, so they are one level."""
        if self.design.steps and self.x is not None:
            return Levels([np.arange(self.x.shape[1])], [{}], 0 * self.x[:, :1].T, np.zeros(1))
        return find_levels(len(self.used._values), self.used_stress, self.x, self.offset)

    @cached_property
    def plan(self) -> CensoringPlan:
        return infer_plan(self.used, lambda: self.levels, self.stopped, self.design)

    @property
    def pivotal(self) -> bool:
        """As the plan has it. Complete data need none to be read."""
        sample, design = self.used, self.design
        whole = sample._kind is None and sample._entry is None
        return (whole and not design.weak_share and not design.steps) or self.plan.pivotal

    @cached_property
    def coefficients(self) -> Floats:
        """The intercept (zero where it is given) and the fitted features' coefficients."""
        return self.linear.coefficients if self.linear else self.problem.coefficients()

    @cached_property
    def frame(self) -> tuple[Floats, Floats]:
        """The map to the engine's centred and scaled coordinates: a matrix for x, and origins."""
        mapped = [self.problem.into_frame(unit) for unit in np.eye(len(self.coefficients))]
        return np.column_stack([x for x, _ in mapped]), np.array([origin for _, origin in mapped])

    def covariance(self) -> Floats:
        """The covariance of the coefficients and the scale, allowing for any fitted shapes."""
        self.require_smooth_peak()
        return self.problem.covariance()

    @property
    def loglik(self) -> float:
        if not self.linear:
            return self.problem.loglik
        matrix, origins = self.frame
        a = np.linalg.lstsq(matrix.T, (self.coefficients - origins) / self.scale, rcond=None)[0]
        return self.problem.evaluate(np.array([self.problem.unit / self.scale, *a]))[0]


def _why_not(status: int, sample: Sample, with_stress: bool) -> str:
    reasons = {
        _NO_FAILURES: "there are no failures. Without one, only the binomial bound or a bound "
        "under a known shape can be given.",
        _ALL_LEFT: "every value is left-censored, so the data set no lower limit. Inspect earlier.",
        _COLLINEAR: "the stresses do not vary apart from each other. Give the model's constants.",
        _NO_TREND: "the share found failed does not grow with time. Inspect at more times.",
    }
    if status in reasons:
        return f"No estimate exists: {reasons[status]}"
    if with_stress:
        return (
            "No estimate exists, or none was reached: one stress line passes through every "
            "failure with nothing running longer, or the levels' results do not overlap. "
            "More failures, or a fixed shape, would give one."
        )
    if status != _NO_SPREAD:
        return (
            "The fit did not converge, so there is no estimate. The likelihood may have no "
            "maximum, or a flat top: check the data, the fixed parameters and the distribution."
        )
    return f"No estimate exists: {_why_no_spread(sample)}"


def _why_no_maximum(sample: Sample, design: Design) -> str:
    causes = []
    if sample._entry is not None:
        causes.append(
            "With delayed entry, it rises as the spread grows without end (Weibull's beta goes to "
            "0) where the failure rate seen falls steeply with age; younger units would help."
        )
    if design.weak_share:
        causes.append("A weak share needs failures at several different times.")
    if design.steps:
        causes.append("Steps need several failures at each of two stresses or more.")
    return (
        f"No estimate exists: the likelihood has no maximum. {' '.join(causes)} "
        "A fixed shape may give an estimate."
    )


def _why_no_spread(sample: Sample) -> str:
    kinds = sample._kinds
    if sample.n == 1:
        return "one value says nothing about the spread. Test more units, or fix the scale."
    if (kinds > RIGHT).any():
        return (
            "all the intervals share a point, so the spread could be zero. Inspect more often, "
            "or fix the shape."
        )
    if (kinds == EXACT).all():
        return (
            "all values are equal, so they show no spread. If the meter rounded them, give each "
            "reading as an interval of the meter's resolution."
        )
    which = "the only failure comes" if sample.failures == 1 else "all failures come together and"
    return (
        f"{which} last, with no unit running longer, so the spread could be zero. "
        "Keep testing, or fix the shape."
    )
