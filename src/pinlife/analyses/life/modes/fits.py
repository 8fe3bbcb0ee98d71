"""Fits each failure mode, with every distribution that its failures allow."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from pinlife._errors import FitError, InputError, prefixed
from pinlife._types import Codes, Flags
from pinlife.analyses.life import alternatives
from pinlife.analyses.life.alternatives import Chosen
from pinlife.analyses.life.spec import LifeSpec
from pinlife.analyses.options.stress import acceleration_model
from pinlife.analyses.sections.distribution_choice import allowed, support
from pinlife.analyses.sections.life_answers import LifeQuestion
from pinlife.inference.fits.fitted import Fit
from pinlife.inference.models.design import make_design
from pinlife.inference.models.model import spellings
from pinlife.inference.models.stress_steps import StressSteps
from pinlife.inference.systems.failure_modes import sample_of_mode
from pinlife.inference.systems.sparse_mode import SHAPES, SparseMode
from pinlife.plugin import Distribution

RARE = "(rare modes)"
_MOST_MODES = 12
ModeModel = Fit | SparseMode


@dataclass(frozen=True)
class FittedMode:
    """The `candidates` at the use stress, the likeliest first.

    `reason` says why a distribution has no fit. A `SparseMode` is then the last candidate.
    """

    name: str
    spec: LifeSpec
    chosen: Chosen
    candidates: list[ModeModel]
    reason: str | None


def modes_seen(spec: LifeSpec) -> tuple[list[str], Codes, list[str]]:
    """The modes that have failures, each entry's among them, and those that are taken as one."""
    modes = spec.lives.modes
    assert modes is not None
    failures = np.bincount(modes.codes + 1, spec.lives.counts, len(modes.names) + 1)[1:]
    order = np.argsort(-failures, kind="stable")[: np.count_nonzero(failures)]
    count = len(order) if len(order) <= _MOST_MODES else _MOST_MODES - 1
    own, rare = np.sort(order[:count]), order[count:]
    place = np.full(len(failures) + 1, -1, np.intp)
    place[own], place[rare] = np.arange(count), count
    names = [modes.names[code] for code in own] + [RARE] * bool(len(rare))
    return names, place[modes.codes], [modes.names[code] for code in rare]


def fit_mode(
    name: str,
    own: Flags,
    whole: LifeSpec,
    chosen: Chosen,
    pooled: Fit,
    question: LifeQuestion,
) -> FittedMode:
    """`own` marks the mode's failures. `chosen` and `pooled` are those of all failures."""
    with prefixed(f"The failure mode {name!r}: "):
        spec, chosen = _of_mode(name, own, whole, chosen)
        fits: list[Fit] = []
        reason = "it has one failure" if spec.sample.failures < 2 else None
        for law in allowed(chosen.candidates, spec.fit) if reason is None else ():
            try:
                fit = spec.at_use(spec.fit(law))
                fit.quantile_bounds(
                    question.share_failing, side="lower", **question.keywords(spec.method)
                )
                fits.append(fit)
            except FitError:
                reason = f"its failures give no bound under the {law.name} distribution"
                if not (fits or spec.steps) and spec.acceleration and _undetermined(spec, law):
                    reason = "its failures are at too few stress levels to fit its acceleration"
        candidates: list[ModeModel] = [*sorted(fits, key=support, reverse=True)]
        if reason is not None:
            candidates.append(_sparse(spec, chosen, pooled))
    return FittedMode(name, spec, chosen, candidates, reason)


def _of_mode(name: str, own: Flags, whole: LifeSpec, chosen: Chosen) -> tuple[LifeSpec, Chosen]:
    """What the user gave for all failures holds for each mode, but for the life's location."""
    options, model = whole.of_modes, whole.acceleration
    constants = options.constants.get(name, {})
    if model is not None:
        shared = {k: v for k, v in whole.constants.items() if k != model.intercept[0]}
        constants = shared | model._by_own_names(constants)
        model = acceleration_model(model, constants)
    elif constants:
        raise InputError("`--constant` needs an acceleration model. A shape goes in `--fixed`.")
    laws = options.distributions.get(name) or (chosen.candidates if chosen.by != "fixed" else [])
    locations = {
        key
        for law in chosen.candidates
        for key, (role, _) in spellings(law).items()
        if role == "location"
    }
    fixed = {key: value for key, value in whole.fixed.items() if key not in locations}
    spec = replace(
        whole,
        sample=sample_of_mode(whole.sample, own),
        acceleration=model,
        fixed=options.fixed.get(name, fixed),
        constants=constants,
        stopped="time" if whole.stopped == "time" else None,
        estimator="mle",
        method="auto" if whole.method == "exact" else whole.method,
    )
    if name in options.fixed and name not in options.distributions and chosen.open:
        laws = []  # the parameter's name says which distribution is meant
    if not (laws or spec.fixed) and chosen.by == "fixed":
        laws = chosen.candidates
    return spec, alternatives.named(laws, spec)


def _undetermined(spec: LifeSpec, law: Distribution) -> bool:
    """Whether the failures leave a coefficient of the acceleration model open."""
    design = make_design(law, spec.acceleration, spec.constants)
    with suppress(FitError):
        spec.fit(law)
        return False
    failed = np.isfinite(spec.sample.upper) & (spec.sample.counts > 0)
    terms = design.columns(spec.lives.stress)[0][:, failed]
    return len(terms) > 1 and np.unique(terms, axis=1).shape[1] < len(terms)


def _sparse(spec: LifeSpec, chosen: Chosen, pooled: Fit) -> SparseMode:
    law = chosen.candidates[0]
    design = make_design(law, spec.acceleration, spec.constants | spec.fixed)
    weibull = not chosen.open and law.log_scale and law._law().family == "smallest_extreme_value"
    shapes = np.array([1 / design.scale]) if weibull and design.scale else SHAPES
    names = spec.acceleration.coefficients if spec.acceleration else ()
    coefficients = np.array([pooled.params[name] for name in names])
    if spec.steps:
        design = replace(design, steps=StressSteps.of_test(design, spec.steps))
    service = StressSteps.of_service(design, spec.profile) if spec.profile else None
    if any(steps and steps.order_matters for steps in (design.steps, service)):
        raise FitError(
            "without a fit, this acceleration model cannot say how it ages as the stress changes."
        )
    mode = SparseMode(spec.sample, design, spec.lives.stress, coefficients, shapes)
    if service:
        return mode.in_service(service)
    return mode if spec.use is None else mode.at(spec.use)
