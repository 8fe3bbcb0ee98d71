"""What stands beside the answer: parameters, B-lives, the hazard, and the data alone."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

import numpy as np

from pinlife._errors import FitError, InputError
from pinlife.analyses.life.spec import LifeSpec
from pinlife.analyses.sections.brevity import among_many
from pinlife.analyses.sections.life_answers import LifeQuestion
from pinlife.analyses.sections.probability_plot import coordinates
from pinlife.document.life_figures import (
    BLife,
    BoundedFigure,
    EmpiricalAnswers,
    HazardCurve,
    LifeFigures,
    ParameterEntry,
)
from pinlife.inference.bounds.base import Bounds
from pinlife.inference.bounds.life_model import LifeModel
from pinlife.inference.fits.empirical import Empirical
from pinlife.inference.fits.fitted import Fit
from pinlife.inference.nonparametric.risk_sets import entries_of

_B_LIVES = (0.01, 0.1, 0.5)
_HAZARD_POINTS = 40
# With more failures, a simulation would add much to the time and little to the likelihood bound.
_SIMULATED_UP_TO = 200


def expect(fit: Fit, question: LifeQuestion, method: str) -> None:
    """Say which bounds will follow, so that the first simulation serves them all."""
    shares = [question.share_failing]
    if not among_many() and _method(fit, method) == method:
        shares += _B_LIVES
    question.expect(fit, method, shares)


def figures(fit: Fit, spec: LifeSpec, question: LifeQuestion) -> LifeFigures:
    """`fit` is plain or at the use stress. Under stress, no data stand for that by themselves."""
    seen = None
    if spec.acceleration is None:
        with suppress(InputError, FitError):  # intervals with delayed entry
            seen = Empirical(spec.sample, entries_of(spec.sample))
    found: LifeFigures = {
        "empirical": _empirical(seen, question) if seen else None,
        "hazard": hazard_curve(fit, question, _longest(spec) if seen else None),
    }
    if not among_many():
        found["parameters"] = list(_parameters(fit, question, _method(fit, spec.method)))
        found["b_lives"] = list(_b_lives(fit, seen, question, spec.method))
    return found


def hazard_curve(life: LifeModel, question: LifeQuestion, observed: float | None) -> HazardCurve:
    """Up to the longest time that was observed or asked about, or else to the median life."""
    age = question.age or 0.0
    ends = [observed or life.quantile(0.5), age + (question.time or 0.0)]
    ends.append(age + question.asked_of(life).quantile(question.share_failing))
    last = max((float(end) for end in ends if 0 < end < math.inf), default=1.0)
    times = 1.05 * last * np.linspace(0.1, 1, _HAZARD_POINTS) ** 2
    rates = np.array([float(f"{rate:.6g}") for rate in np.asarray(life.hazard(times))])
    rates[np.isnan(rates)] = np.inf
    return {"time": coordinates(times), "rate": list(rates.tolist()), "observed": observed}


def _longest(spec: LifeSpec) -> float:
    sample = spec.sample
    ends = np.where(np.isfinite(sample.upper), sample.upper, sample.lower)
    return float(ends[sample.counts > 0].max())


def _method(fit: Fit, asked: str) -> str:
    """The method that was asked for, unless that would take longer than the answer itself."""
    slow = fit._fits_shapes or fit.sample.failures > _SIMULATED_UP_TO
    return fit._quick_method_name(asked) if slow else asked


def _known(value: object) -> float | None:
    return value if isinstance(value, float) and math.isfinite(value) else None


def _interval(estimate: float, bounds: Callable[..., Bounds]) -> BoundedFigure:
    """Each side by itself, as the answer's bound is, and so from the same simulation."""
    try:
        lower, upper = bounds(side="lower"), bounds(side="upper")
    except (FitError, InputError):
        return {"estimate": _known(estimate), "lower": None, "upper": None, "method": "none"}
    return {
        "estimate": _known(estimate),
        "lower": _known(lower.lower),
        "upper": _known(upper.upper),
        "method": lower.method,
    }


def _parameters(fit: Fit, question: LifeQuestion, method: str) -> Iterator[ParameterEntry]:
    constants = fit._acceleration._constant_names if fit._acceleration else ()
    for name, value in fit.params.items():
        if name not in constants:
            one = _interval(value, partial(fit.parameter_bounds, name, **question.keywords(method)))
            if one["lower"] is not None and one["lower"] == one["upper"]:
                one["method"] = "fixed"
            yield {"name": name, **one}


def _b_lives(
    fit: Fit, seen: Empirical | None, question: LifeQuestion, method: str
) -> Iterator[BLife]:
    def life(model: LifeModel, share: float, method: str) -> BoundedFigure:
        bounds = partial(model.quantile_bounds, share, **question.keywords(method))
        return _interval(float(model.quantile(share)), bounds)

    for share in _B_LIVES:
        alone = life(seen, share, "auto") if seen else None
        asked = share == question.share_failing and question.age is None
        yield {
            "probability": share,
            **life(fit, share, method if asked else _method(fit, method)),
            "empirical": alone if alone and alone["lower"] else None,
        }


def _empirical(whole: Empirical, question: LifeQuestion) -> EmpiricalAnswers | None:
    try:
        seen = question.asked_of(whole)
    except InputError:  # the data do not say which units survived the age
        return None
    found: EmpiricalAnswers = {
        "estimator": whole._curve.name,
        "quantile": None,
        "reliability": None,
    }
    life = seen.quantile_bounds(question.share_failing, question.confidence, side="lower")
    estimate, bound = _known(life.estimate), _known(life.lower) or None
    if estimate or bound:
        found["quantile"] = {"estimate": estimate, "bound": bound, "method": life.method}
    if question.time is not None:
        share = seen.sf_bounds(question.time, question.confidence, side="lower")
        if _known(share.estimate) is not None or share.lower > 0:
            found["reliability"] = {
                "at": question.time,
                "estimate": _known(share.estimate),
                "bound": float(share.lower),
                "method": share.method,
            }
    return found
