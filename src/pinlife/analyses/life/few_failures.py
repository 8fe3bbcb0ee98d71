"""What a test shows with no failure or one: by counting, or under a shape that the user gives."""

from bisect import bisect_left
from dataclasses import dataclass
from functools import partial

import numpy as np

from pinlife._errors import FitError, InputError
from pinlife._types import Floats
from pinlife.analyses.life.age import require_wear_out
from pinlife.analyses.life.spec import LifeSpec
from pinlife.analyses.life.varying_stress import equivalent_stress
from pinlife.analyses.sections.life_answers import (
    LifeQuestion,
    at_time,
    cumulative_hazard,
    only,
    quantile_entry,
)
from pinlife.document.common import Estimate, Verdict
from pinlife.document.life import SurvivalCount
from pinlife.document.life_answers import LifeAnswers
from pinlife.inference.fits.known_shape import known_shape_bound
from pinlife.inference.models.design import Design, make_design, read_stress
from pinlife.inference.models.model import Model
from pinlife.inference.models.sample import Sample
from pinlife.inference.models.stress_steps import StressSteps
from pinlife.inference.nonparametric import binomial
from pinlife.plugin import Distribution

_COUNTED, _KNOWN_SHAPE = "clopper_pearson", "known_shape"


@dataclass(frozen=True)
class Tally:
    """The units' times at the use stress."""

    lower: Floats
    upper: Floats
    counts: Floats
    entry: Floats

    def at(self, time: float) -> tuple[int, int]:
        """How many units count at `time`, and how many of them may have failed by then.

        A unit that left the test earlier counts only if it failed, which errs on the safe side.
        So does one that entered late: those of its kind that failed earlier left no trace.
        """
        failed = np.isfinite(self.upper) & ((self.lower < time) | (self.upper <= time))
        known = failed | ((self.lower >= time) & (self.entry == 0))
        return int(self.counts[known].sum()), int(self.counts[failed].sum())

    def given_age(self, age: float) -> "Tally":
        """The further times of the units that survived `age`, or that may have failed after it."""
        kept = (self.upper > age) & (np.isfinite(self.upper) | (self.lower > age))
        lower, entry = np.maximum([self.lower[kept] - age, self.entry[kept] - age], 0.0)
        return Tally(lower, self.upper[kept] - age, self.counts[kept], entry)

    def longest_life(self, reliability: float, confidence: float) -> float | None:
        """The last of the observed times up to which the count shows the reliability."""
        times = np.unique(self.lower[self.lower > 0]).tolist()

        def falls_short(time: float) -> bool:
            # Just before it: a unit that failed at this very time has lasted up to it.
            count = self.at(float(np.nextafter(time, 0)))
            return binomial.confidence_shown(*count, reliability) < confidence

        shown = bisect_left(times, True, key=falls_short)
        return times[shown - 1] if shown else None


def tally(spec: LifeSpec, distribution: Distribution, age: float | None) -> Tally | None:
    """None where the acceleration model lacks the constants to carry times to the use stress."""
    sample, lives = spec.sample, spec.lives
    times = np.array([lives.lower, lives.upper, sample.entry])
    if spec.acceleration is not None:
        design = make_design(distribution, spec.acceleration, spec.constants)
        if design.fitted_features:
            return None
        times = _in_service(spec, design, times)
    count = Tally(times[0], times[1], lives.counts, times[2])
    return count if age is None else count.given_age(age)


def _in_service(spec: LifeSpec, design: Design, times: Floats) -> Floats:
    """The times that age a unit as much in service. Every coefficient of `design` is given."""
    use = _log_life(design, spec.use)
    if spec.profile:
        service = _linear(StressSteps.of_service(design, spec.profile))
        use = service.log_life(service.offset)
    if not spec.steps:
        return np.asarray(times * np.exp(use - design.columns(spec.lives.stress)[1]))
    steps = _linear(StressSteps.of_test(design, spec.steps))
    steps.stress_at_end(spec.sample)  # refuses a time after the last step
    moved = np.exp(use + steps.log_exposure(steps.offset, times))
    return np.where(np.isfinite(times), moved, times)


def _log_life(design: Design, stress: dict[str, float] | None) -> float:
    """But for the intercept."""
    assert design.acceleration is not None
    return design.at(read_stress(design.acceleration, stress, 1)).known


def _linear(steps: StressSteps) -> StressSteps:
    if steps.order_matters:
        raise FitError(
            "Under this acceleration model, the ageing over changing stresses depends on the life "
            "itself, which fewer than two failures do not give. Use one such as arrhenius."
        )
    return steps


def use_of_profile(spec: LifeSpec, distribution: Distribution) -> dict[str, float]:
    """The constant stress that gives the same life as the profile, by the given constants."""
    assert spec.profile is not None
    design = make_design(distribution, spec.acceleration, spec.constants)
    service = StressSteps.of_service(design, spec.profile)
    return equivalent_stress(spec, partial(_log_life, design), service.log_life(service.offset))


def distribution_free(count: Tally, question: LifeQuestion) -> SurvivalCount:
    """The binomial bound at the time asked, or else at the time that all running units reached."""
    time = question.time
    if time is None:
        reached = count.lower[(count.lower > 0) & (count.counts > 0) & np.isinf(count.upper)]
        times = reached if reached.size else count.upper[count.counts > 0]
        time = float(times.min()) if times.size else 0.0
    tested, failed = count.at(time)
    return {
        "at": time,
        "tested": tested,
        "failed": failed,
        "bound": binomial.lower_bound(tested, failed, question.confidence),
        "needed": binomial.units_needed(question.reliability, question.confidence, failed),
    }


def by_count(count: Tally, question: LifeQuestion) -> LifeAnswers:
    """The answers without a distribution."""
    life = count.longest_life(question.reliability, question.confidence)
    fields = only(quantile_entry(question, None, life, _COUNTED))
    if question.time is None:
        return fields
    tested, failed = count.at(question.time)
    bound = binomial.lower_bound(tested, failed, question.confidence)
    fields = {**fields, **at_time(question, None, cumulative_hazard(1 - bound, bound), _COUNTED)}
    if question.judged:
        reached = binomial.confidence_shown(tested, failed, question.reliability)
        fields["confidence_reached"] = reached
        fields["verdict"] = _verdict(reached >= question.confidence, count, question)
    return fields


def by_known_shape(
    spec: LifeSpec, distribution: Distribution, count: Tally | None, question: LifeQuestion
) -> tuple[LifeAnswers, Estimate]:
    """The answers under the user's shape, and the mean life. They are bounds alone."""

    carried = None
    if spec.steps or spec.profile:
        if (whole := tally(spec, distribution, None)) is None:
            raise lacks_constants(spec)
        carried = Sample.intervals(whole.lower, whole.upper, whole.counts, whole.entry)

    def bounding(confidence: float) -> Model:
        if carried is not None:
            return known_shape_bound(carried, distribution, spec.fixed, confidence)
        fixed, stress = spec.constants | spec.fixed, spec.lives.stress or None
        return known_shape_bound(
            spec.sample, distribution, fixed, confidence, spec.acceleration, stress, spec.use
        )

    if question.age is not None or spec.sample._entry is not None:
        require_wear_out(distribution)
    new = bounding(question.confidence)
    model = question.asked_of(new)
    life = float(model.quantile(question.share_failing))
    fields = only(quantile_entry(question, None, life, _KNOWN_SHAPE))
    mean: Estimate = {"estimate": None, "bound": new.mean, "method": _KNOWN_SHAPE}
    if question.time is None:
        return fields, mean
    hazard = cumulative_hazard(float(model.cdf(question.time)), float(model.sf(question.time)))
    fields = {**fields, **at_time(question, None, hazard, _KNOWN_SHAPE)}
    if question.judged:
        low, high = 0.0, 1.0
        for _ in range(30):
            middle = (low + high) / 2
            holds = (
                question.asked_of(bounding(middle)).quantile(question.share_failing)
                >= question.time
            )
            low, high = (middle, high) if holds else (low, middle)
        fields["confidence_reached"] = low
        fields["verdict"] = _verdict(life >= question.time, count, question)
    return fields, mean


def refuse_unused_method(spec: LifeSpec) -> None:
    if (spec.method, spec.estimator) != ("auto", "mle"):
        raise InputError(
            "With fewer than two failures nothing is fitted, so `--bounds` and `--estimator` do "
            "not apply. Leave them out."
        )


def lacks_constants(spec: LifeSpec) -> FitError:
    assert spec.acceleration is not None
    names = [name for name in spec.acceleration.coefficients if name not in spec.constants]
    return FitError(
        f"No estimate exists: fewer than two failures cannot determine {' and '.join(names)} of "
        f"{spec.acceleration.name}. Keep testing, or add `--constant {names[0]}=VALUE`."
    )


def _verdict(shown: bool, count: Tally | None, question: LifeQuestion) -> Verdict:
    """Without an estimate, only the share of all units that was seen to fail can say not met."""
    if count is not None and question.time is not None:
        failed = count.counts[count.upper <= question.time].sum()
        if not shown and failed / max(count.counts.sum(), 1) > question.share_failing:
            return "not_met"
    return "met" if shown else "not_shown"
