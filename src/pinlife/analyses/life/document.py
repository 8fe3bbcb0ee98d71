"""The steps of a life analysis in order, and the document that they fill."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from pinlife._errors import FitError
from pinlife._wording import counted, plugin_title, some
from pinlife.analyses.life import alternatives, few_failures
from pinlife.analyses.life.alternatives import Chosen
from pinlife.analyses.life.spec import Setup
from pinlife.analyses.sections import life_answers
from pinlife.analyses.sections.acceleration import acceleration_section
from pinlife.analyses.sections.assumptions import INTRINSIC
from pinlife.analyses.sections.life_answers import Fields, LifeQuestion
from pinlife.analyses.sections.life_plot_data import life_plots
from pinlife.analyses.sections.nonparametric import nonparametric_section
from pinlife.analyses.sections.probability_plot import evenly
from pinlife.inference.fits.mean_life import mean_life_bound
from pinlife.inference.models.design import make_design
from pinlife.plugin import Distribution
from pinlife.results.result import doubtful_maxima, warning

_MOST_ROWS = 2000  # kept for plots
_FEW_FAILURES = 5
_INDEPENDENT = "Units were taken off test for reasons unrelated to how near they were to failing."


def build(
    setup: Setup, chosen: Chosen | None, question: LifeQuestion, *, crosscheck: bool
) -> tuple[Fields, list[Distribution]]:
    """The document, and the distributions that it used."""
    sections = ("choice", "distribution_free", "acceleration", "nonparametric", "crosscheck")
    if setup.sample.failures < 2:
        found = _without_fit(setup, chosen, question, crosscheck=crosscheck)
        laws = [chosen.law] if found["choice"] and chosen else []
    else:
        chosen = chosen or alternatives.most_likely(setup)
        found = _with_fit(setup, chosen, question, crosscheck=crosscheck)
        laws = [chosen.law, *alternatives.usual_laws()]
    if not setup.sample.complete:
        found["assumptions"].append(_INDEPENDENT)
    found["assumptions"].append(INTRINSIC)
    fields = {
        "requirement": question.requirement(),
        "unit": question.unit,
        "use": setup.use,
        **found,
        **{name: None for name in sections if name not in found},
        "warnings": [*_about_input(setup), *found["warnings"]],
        "input": _input(setup),
        "data": _data(setup) | found.get("data", {}),
    }
    return fields, laws


def _with_fit(setup: Setup, chosen: Chosen, question: LifeQuestion, *, crosscheck: bool) -> Fields:
    whole = setup.fit(chosen.law, setup.estimator)
    fit = setup.at_use(whole)
    answer = life_answers.answers(fit, question, setup.method)
    others = alternatives.alternatives(chosen.law, setup, question)
    loglik = whole.loglik if setup.estimator == "mle" else setup.fit(chosen.law).loglik
    warnings = [*doubtful_maxima(whole), *_about_fit(setup, answer)]
    warnings += alternatives.weigh(others, loglik, answer)
    mean = mean_life_bound(fit, **question.keywords(setup.method))
    fields: Fields = {
        "model": life_answers.model_entry(fit),
        **answer,
        "mean_life": {"estimate": mean.estimate, "bound": mean.lower, "method": mean.method},
        "choice": _choice(chosen, setup) | {"loglik": loglik},
        "alternatives": others,
    }
    if math.isinf(mean.estimate):
        warnings.append(warning("no_mean", "The fitted tail is too long for a mean to exist."))
    if setup.use is not None:
        fields["acceleration"], more = acceleration_section(
            whole, setup.use, question.confidence, setup.method, question.simulation
        )
        warnings += more
    times = [answer["quantile"]["estimate"], *([] if question.time is None else [question.time])]
    fields["nonparametric"], more = nonparametric_section(
        fit, question.confidence, answers=times, unit=question.unit
    )
    fields["data"] = life_plots(
        fit, setup.use, question.share_failing, question.keywords(setup.method)
    )
    if crosscheck:
        from pinlife.crosscheck import compare

        fields["crosscheck"] = compare(whole).to_dict()
    return fields | {"warnings": [*warnings, *more], "assumptions": _given(setup)}


def _without_fit(
    setup: Setup, chosen: Chosen | None, question: LifeQuestion, *, crosscheck: bool
) -> Fields:
    few_failures.refuse_unused_method(setup)
    law = chosen.law if chosen else alternatives.usual_laws()[0]
    design = make_design(law, setup.acceleration, setup.constants | setup.fixed)
    count = few_failures.tally(setup, law)
    seen = "one failure" if setup.sample.failures else "no failure"
    if chosen and design.scale is not None:
        fields = few_failures.by_known_shape(setup, law, count, question)
        fields["choice"] = _choice(chosen, setup) | {"loglik": None}
        message = (
            f"With {seen}, no estimate is given. The bounds hold only if the life is "
            f"{plugin_title(law.name)} with the shape given: a wrong shape can make them far too "
            "high."
        )
    elif count is None:
        raise few_failures.lacks_constants(setup)
    elif setup.fixed:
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
        "assumptions": _given(setup),
    }


def _choice(chosen: Chosen, setup: Setup) -> Fields:
    return {"distribution": chosen.law.name, "by": chosen.by, "fixed": setup.fixed}


def _given(setup: Setup) -> list[str]:
    values = ", ".join(
        f"{name} = {value if isinstance(value, str) else format(value, '.12g')}"
        for name, value in (setup.fixed | setup.constants).items()
    )
    return [f"Taken as known, with no uncertainty in the bounds: {values}."] if values else []


def _about_input(setup: Setup) -> Iterator[dict[str, str]]:
    for doubt in setup.lives.doubts:
        yield warning("doubtful_column", doubt)
    model = setup.acceleration
    if model is None:
        return
    for header, levels in setup.lives.other_stress.items():
        yield warning(
            "pooled_stress",
            f"Column {header!r} varies ({some(levels)}), but {model.name} does not use it, so its "
            "levels are pooled. Choose a model that does, or keep the rows of one level.",
        )


def _about_fit(setup: Setup, answer: Fields) -> Iterator[dict[str, str]]:
    if setup.sample.failures < _FEW_FAILURES and not setup.sample.complete:
        yield warning(
            "few_failures",
            f"The fit rests on {counted(setup.sample.failures, 'failure')}. With so few, the "
            "distribution cannot be checked, and a bound may hold less often than stated.",
        )
    if setup.method in ("wald", "likelihood"):
        yield warning(
            "approximate_bound",
            f"With few failures, {setup.method} bounds hold less often than stated, and err on "
            "the unsafe side. Compare the default bound below.",
        )
    if answer["quantile"]["bound"] < 0:
        yield warning(
            "negative_life",
            "This distribution allows lives below zero, and the bound is one of them. "
            "Use a distribution such as weibull or lognormal.",
        )


def _input(setup: Setup) -> Fields:
    lives, sample = setup.lives, setup.sample
    return {
        "source": lives.table.source,
        "rows": len(lives.counts),
        "units": sample.n,
        "failures": sample.failures,
        "inspected": int(lives.counts[(lives.lower < lives.upper) & (lives.upper < np.inf)].sum()),
        "running": sample.n - sample.failures,
        "notes": lives.table.notes,
    }


def _data(setup: Setup) -> dict[str, Any]:
    """The rows for plots, evenly thinned if there are many. An open end is null."""
    lives = setup.lives
    order = np.argsort(np.where(np.isfinite(lives.lower), lives.lower, lives.upper), kind="stable")
    kept = order[evenly(len(order), _MOST_ROWS)]
    return {
        "lower": lives.lower[kept],
        "upper": lives.upper[kept],
        "counts": lives.counts[kept].astype(np.int64),
        "stress": {name: values[kept] for name, values in lives.stress.items()},
        "thinned": len(kept) < len(order),
    }
