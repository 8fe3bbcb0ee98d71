"""What a test shows with no failure or one: by counting, or under a shape that the user gives."""

from functools import partial

import numpy as np

from pinlife._errors import FitError, InputError
from pinlife._types import Floats
from pinlife.analyses.life.age import require_wear_out
from pinlife.analyses.life.spec import LifeSpec
from pinlife.analyses.life.varying_stress import equivalent_stress
from pinlife.analyses.sections.counting import Tally, counted_verdict
from pinlife.analyses.sections.life_answers import (
    LifeQuestion,
    at_time,
    cumulative_hazard,
    only,
    quantile_entry,
)
from pinlife.document.common import Estimate
from pinlife.document.life import SurvivalCount
from pinlife.document.life_answers import LifeAnswers
from pinlife.inference.fits.known_shape import known_shape_bound
from pinlife.inference.models.design import Design, make_design, read_stress
from pinlife.inference.models.model import Model
from pinlife.inference.models.sample import Sample
from pinlife.inference.models.stress_steps import StressSteps
from pinlife.inference.nonparametric import binomial
from pinlife.plugin import Distribution

_KNOWN_SHAPE = "known_shape"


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
        fields["verdict"] = counted_verdict(life >= question.time, count, question)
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
