"""The steps of a life analysis in order, and the document that they fill."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from pinlife._errors import FitError
from pinlife._wording import counted, plugin_title, some
from pinlife.analyses.life import alternatives, few_failures
from pinlife.analyses.life.alternatives import Chosen
from pinlife.analyses.life.spec import LifeSpec
from pinlife.analyses.sections import life_answers
from pinlife.analyses.sections.acceleration import acceleration_section
from pinlife.analyses.sections.assumptions import INTRINSIC
from pinlife.analyses.sections.life_answers import Fields, LifeQuestion
from pinlife.analyses.sections.life_plot_data import life_plots
from pinlife.analyses.sections.nonparametric import nonparametric_section
from pinlife.analyses.sections.probability_plot import evenly
from pinlife.analyses.sections.warnings import doubtful_maxima
from pinlife.document.common import warning
from pinlife.inference.fits.mean_life import mean_life_bound
from pinlife.inference.models.design import make_design
from pinlife.plugin import Distribution

_MOST_ROWS = 2000  # kept for plots
_FEW_FAILURES = 5
_INDEPENDENT = "Units were taken off test for reasons unrelated to how near they were to failing."


def build(
    spec: LifeSpec, chosen: Chosen | None, question: LifeQuestion, *, crosscheck: bool
) -> tuple[Fields, list[Distribution]]:
    """The document, and the distributions that it used."""
    sections = ("choice", "distribution_free", "acceleration", "nonparametric", "crosscheck")
    if spec.sample.failures < 2:
        found = _without_fit(spec, chosen, question, crosscheck=crosscheck)
        laws = [chosen.law] if found["choice"] and chosen else []
    else:
        chosen = chosen or alternatives.most_likely(spec)
        found = _with_fit(spec, chosen, question, crosscheck=crosscheck)
        laws = [chosen.law, *alternatives.usual_laws()]
    if not spec.sample.complete:
        found["assumptions"].append(_INDEPENDENT)
    found["assumptions"].append(INTRINSIC)
    fields = {
        "requirement": question.requirement(),
        "unit": question.unit,
        "use": spec.use,
        **found,
        **{name: None for name in sections if name not in found},
        "warnings": [*_about_input(spec), *found["warnings"]],
        "input": _input(spec),
        "data": _data(spec) | found.get("data", {}),
    }
    return fields, laws


def _with_fit(
    spec: LifeSpec, chosen: Chosen, question: LifeQuestion, *, crosscheck: bool
) -> Fields:
    whole = spec.fit(chosen.law, spec.estimator)
    fit = spec.at_use(whole)
    answer = life_answers.answers(fit, question, spec.method)
    others = alternatives.alternatives(chosen.law, spec, question)
    loglik = whole.loglik if spec.estimator == "mle" else spec.fit(chosen.law).loglik
    warnings = [*doubtful_maxima(whole), *_about_fit(spec, answer)]
    warnings += alternatives.weigh(others, loglik, answer)
    mean = mean_life_bound(fit, **question.keywords(spec.method))
    fields: Fields = {
        "model": life_answers.model_entry(fit),
        **answer,
        "mean_life": {"estimate": mean.estimate, "bound": mean.lower, "method": mean.method},
        "choice": _choice(chosen, spec) | {"loglik": loglik},
        "alternatives": others,
    }
    if math.isinf(mean.estimate):
        warnings.append(warning("no_mean", "The fitted tail is too long for a mean to exist."))
    if spec.use is not None:
        fields["acceleration"], more = acceleration_section(
            whole, spec.use, question.confidence, spec.method, question.simulation
        )
        warnings += more
    times = [answer["quantile"]["estimate"], *([] if question.time is None else [question.time])]
    fields["nonparametric"], more = nonparametric_section(
        fit, question.confidence, answers=times, unit=question.unit
    )
    fields["data"] = life_plots(
        fit, spec.use, question.share_failing, question.keywords(spec.method)
    )
    if crosscheck:
        from pinlife.crosscheck import compare

        fields["crosscheck"] = compare(whole).to_dict()
    return fields | {"warnings": [*warnings, *more], "assumptions": _given(spec)}


def _without_fit(
    spec: LifeSpec, chosen: Chosen | None, question: LifeQuestion, *, crosscheck: bool
) -> Fields:
    few_failures.refuse_unused_method(spec)
    law = chosen.law if chosen else alternatives.usual_laws()[0]
    design = make_design(law, spec.acceleration, spec.constants | spec.fixed)
    count = few_failures.tally(spec, law)
    seen = "one failure" if spec.sample.failures else "no failure"
    if chosen and design.scale is not None:
        fields = few_failures.by_known_shape(spec, law, count, question)
        fields["choice"] = _choice(chosen, spec) | {"loglik": None}
        message = (
            f"With {seen}, no estimate is given. The bounds hold only if the life is "
            f"{plugin_title(law.name)} with the shape given: a wrong shape can make them far too "
            "high."
        )
    elif count is None:
        raise few_failures.lacks_constants(spec)
    elif spec.fixed:
        raise FitError(f"With {seen}, only the shape can be fixed: {law.parameters[1].name}.")
    else:
        fields = few_failures.by_count(count, question) | {"choice": None}
        message = (
            f"With {seen}, the data cannot show a distribution's shape, so none is fitted and "
            "nothing is said beyond the times tested. If the shape is known from earlier tests, "
            f"give it, as in --fixed {law.parameters[1].name}=VALUE."
        )
    warnings = [warning("no_fit", message)]
    if crosscheck:
        warnings.append(warning("no_crosscheck", "There is no fit to cross-check."))
    return fields | {
        "distribution_free": None
        if count is None
        else few_failures.distribution_free(count, question),
        "alternatives": [],
        "warnings": warnings,
        "assumptions": _given(spec),
    }


def _choice(chosen: Chosen, spec: LifeSpec) -> Fields:
    return {"distribution": chosen.law.name, "by": chosen.by, "fixed": spec.fixed}


def _given(spec: LifeSpec) -> list[str]:
    values = ", ".join(
        f"{name} = {value if isinstance(value, str) else format(value, '.12g')}"
        for name, value in (spec.fixed | spec.constants).items()
    )
    return [f"Taken as known, with no uncertainty in the bounds: {values}."] if values else []


def _about_input(spec: LifeSpec) -> Iterator[dict[str, str]]:
    for doubt in spec.lives.doubts:
        yield warning("doubtful_column", doubt)
    model = spec.acceleration
    if model is None:
        return
    for header, levels in spec.lives.other_stress.items():
        yield warning(
            "pooled_stress",
            f"Column {header!r} varies ({some(levels)}), but {model.name} does not use it, so its "
            "levels are pooled. Choose a model that does, or keep the rows of one level.",
        )


def _about_fit(spec: LifeSpec, answer: Fields) -> Iterator[dict[str, str]]:
    if spec.sample.failures < _FEW_FAILURES and not spec.sample.complete:
        yield warning(
            "few_failures",
            f"The fit rests on {counted(spec.sample.failures, 'failure')}. With so few, the "
            "distribution cannot be checked, and a bound may hold less often than stated.",
        )
    if spec.method in ("wald", "likelihood"):
        yield warning(
            "approximate_bound",
            f"With few failures, {spec.method} bounds hold less often than stated, and err on "
            "the unsafe side. Compare the default bound below.",
        )
    if answer["quantile"]["bound"] < 0:
        yield warning(
            "negative_life",
            "This distribution allows lives below zero, and the bound is one of them. "
            "Use a distribution such as weibull or lognormal.",
        )


def _input(spec: LifeSpec) -> Fields:
    lives, sample = spec.lives, spec.sample
    return {
        "source": lives.table.source,
        "rows": len(lives.counts),
        "units": sample.n,
        "failures": sample.failures,
        "inspected": int(lives.counts[(lives.lower < lives.upper) & (lives.upper < np.inf)].sum()),
        "running": sample.n - sample.failures,
        "notes": lives.table.notes,
    }


def _data(spec: LifeSpec) -> dict[str, Any]:
    """The rows for plots, evenly thinned if there are many. An open end is null."""
    lives = spec.lives
    order = np.argsort(np.where(np.isfinite(lives.lower), lives.lower, lives.upper), kind="stable")
    kept = order[evenly(len(order), _MOST_ROWS)]
    return {
        "lower": lives.lower[kept],
        "upper": lives.upper[kept],
        "counts": lives.counts[kept].astype(np.int64),
        "stress": {name: values[kept] for name, values in lives.stress.items()},
        "thinned": len(kept) < len(order),
    }
