"""The steps of a life analysis in order, and the document that they fill."""

import math
from typing import cast

import numpy as np

from pinlife._errors import FitError, InputError
from pinlife._wording import counted, plugin_title
from pinlife.analyses.life import (
    age,
    alternatives,
    count_check,
    few_failures,
    figures,
    unseen,
    varying_stress,
)
from pinlife.analyses.life.alternatives import Chosen
from pinlife.analyses.life.early_failures import check_early_failures
from pinlife.analyses.life.end_of_test import check_end_of_test
from pinlife.analyses.life.modes.check import check_modes
from pinlife.analyses.life.spec import LifeSpec
from pinlife.analyses.sections import life_answers
from pinlife.analyses.sections.acceleration import about_steps, acceleration_section
from pinlife.analyses.sections.alternatives import spares_simulation
from pinlife.analyses.sections.assumptions import INTRINSIC
from pinlife.analyses.sections.claim import check_entry, settle
from pinlife.analyses.sections.counting import by_count
from pinlife.analyses.sections.distribution_check import assumed, check_distributions
from pinlife.analyses.sections.distribution_choice import allowed, usual_distributions
from pinlife.analyses.sections.fit_entries import with_lower_bound
from pinlife.analyses.sections.life_answers import LifeQuestion
from pinlife.analyses.sections.life_plot_data import life_plots
from pinlife.analyses.sections.nonparametric import nonparametric_section
from pinlife.analyses.sections.probability_plot import evenly
from pinlife.analyses.sections.warnings import Warnings, doubtful_columns, doubtful_maxima
from pinlife.document.claim import CheckEntry
from pinlife.document.common import warning
from pinlife.document.crosscheck import CrosscheckSection
from pinlife.document.life import LifeChoice, LifeData, LifeFields, LifeInput
from pinlife.document.life_answers import LifeAnswers
from pinlife.inference.fits.fitting import mistaken_location
from pinlife.inference.fits.mean_life import mean_life_bound
from pinlife.inference.models.design import make_design
from pinlife.plugin import Distribution

_MOST_ROWS = 2000  # kept for plots
_FEW_FAILURES = 5
_INDEPENDENT = "Units were taken off test for reasons unrelated to how near they were to failing."


def build(
    spec: LifeSpec, chosen: Chosen, question: LifeQuestion, *, crosscheck: bool
) -> tuple[LifeFields, list[Distribution]]:
    """The document, and the distributions that it used."""
    if spec.weak_share and spec.lives.modes:
        raise InputError(
            "`--weak-share` cannot be fitted for each failure mode. To take all failures as one "
            "kind, name the column of modes with `--ignore`."
        )
    whole = None
    if spec.sample.failures < 2:
        fields, checks = _without_fit(spec, chosen, question, crosscheck=crosscheck)
        checks += check_modes(spec, chosen, None, question, fields)
        used = chosen.candidates if fields["choice"] else []
    else:
        law = alternatives.most_likely(chosen, spec)
        fields, checks = _with_fit(spec, law, chosen, question, crosscheck=crosscheck)
        whole = spec.fit(law)
        checks += check_modes(spec, chosen, whole, question, fields)
        checks += unseen.check_entry_ages(spec, law, question, fields, assumed=not chosen.open)
        checks += unseen.check_weak_share(spec, law, question, fields)
        checks += check_end_of_test(spec, law, chosen, question, fields)
        used = [law, *chosen.candidates, *usual_distributions("lives")]
    if spec.allows_for:
        fields["allows_for"] = spec.allows_for
    if spec.profile:
        fields["profile"] = [{"stress": s, "share": share} for s, share in spec.profile]
    if fields["choice"] and not chosen.open:
        fields["assumptions"].insert(0, assumed(chosen.candidates[0]))
    count = None if chosen.open else count_check.check(spec, chosen.candidates[0], question, fields)
    checks.insert(0, count or check_entry("model", fields))
    if whole and not count:
        checks += check_early_failures(spec, whole, checks, question, fields)
    settle(fields, checks, "lower")
    return fields, used


def _start(spec: LifeSpec, question: LifeQuestion, answers: LifeAnswers) -> LifeFields:
    """A document with the question, the answers and the input, and no model yet."""
    return {
        "requirement": question.requirement(),
        "unit": question.unit,
        "use": spec.use,
        "model": None,
        **answers,
        "mean_life": None,
        "choice": None,
        "alternatives": [],
        "distribution_free": None,
        "acceleration": None,
        "nonparametric": None,
        "crosscheck": None,
        "warnings": doubtful_columns(spec.lives.warnings),
        "assumptions": [
            *_given(spec),
            *age.assumed(question),
            *spec.lives.table.assumptions,
            *([] if spec.sample.complete else [_INDEPENDENT]),
            INTRINSIC,
        ],
        "input": _input(spec),
        "data": _data(spec),
    }


def _with_fit(
    spec: LifeSpec, law: Distribution, chosen: Chosen, question: LifeQuestion, *, crosscheck: bool
) -> tuple[LifeFields, list[CheckEntry]]:
    """The document, and the claim's checks beside `model`."""
    whole = spec.fit(law, spec.estimator)
    fit, keywords = spec.at_use(whole), question.keywords(spec.method)
    figures.expect(fit, question, spec.method)
    mean = None if spec.weak_share else mean_life_bound(fit, **keywords)
    answers = life_answers.answers(fit, question, spec.method)
    fields = _start(spec, question, answers)
    loglik = spec.fit(law).loglik
    fields["model"] = life_answers.model_entry(fit)
    fields["choice"] = _choice(law, chosen, spec, loglik)
    fields["alternatives"] = alternatives.alternatives(law, chosen, spec, question)
    warnings = fields["warnings"]
    warnings += [*doubtful_maxima(whole), *_about_fit(spec, law, answers)]
    warnings += [warning("fixed_location", one) for one in mistaken_location(fit, spec.fixed)]
    if chosen.open:
        checks = [_check_candidates(spec, law, chosen, question, fields)]
    else:
        checks = []
        warnings += alternatives.weigh(fields["alternatives"], loglik, answers)

    fields["mean_life"] = with_lower_bound(mean) if mean else None
    if mean and math.isinf(mean.estimate):
        warnings.append(warning("no_mean", "The fitted tail is too long for a mean to exist."))
    if spec.profile:
        location = fit.location
        fields["use"] = varying_stress.equivalent_stress(
            spec, lambda stress: whole.at(stress).location, location
        )
    if spec.steps:
        fields["step_stress"] = varying_stress.step_section(spec, whole, question)
        constants = fields["step_stress"]["groups"][0]["constants"]
        warnings += about_steps(whole, fields["use"] or {}, constants)
    elif (use := fields["use"]) is not None:
        fields["acceleration"], more = acceleration_section(
            whole, use, question.confidence, spec.method, question.simulation
        )
        warnings += more
    times = [time for time in (answers["quantile"]["estimate"], question.time) if time is not None]
    fields["nonparametric"], more = nonparametric_section(
        fit,
        question.confidence,
        answers=[(question.age or 0) + time for time in times],
        unit=question.unit,
    )
    warnings += more
    against = None if spec.steps or spec.weak_share else fields["use"]  # life against stress
    plots = life_plots(fit, against, question.share_failing, keywords)
    fields["data"] = {**fields["data"], **plots}
    fields = {**fields, **figures.figures(fit, spec, question)}
    if crosscheck:
        from pinlife.crosscheck import compare

        fields["crosscheck"] = cast(CrosscheckSection, compare(whole).to_dict())
    return fields, checks


def _check_candidates(
    spec: LifeSpec, law: Distribution, chosen: Chosen, question: LifeQuestion, fields: LifeFields
) -> CheckEntry:
    """The check `distributions`. The alternatives and warnings in `fields` are made to agree."""

    def answer(laws: list[Distribution]) -> LifeAnswers:
        fit = spec.at_use(spec.fit(laws[0], spec.estimator))
        fields["warnings"] += [
            warning(doubt["code"], f"{plugin_title(laws[0].name)}: {doubt['message']}")
            for doubt in doubtful_maxima(fit)
        ]
        return life_answers.answers(fit, question, spec.method)

    others = [other for other in allowed(chosen.candidates, spec.fit) if other is not law]
    for entry in fields["alternatives"]:
        if entry["differs"] == "distribution" and all(
            other.name != entry["distribution"] for other in others
        ):
            entry["doubt"] = "poor_fit"
    check = check_distributions([[law, *others]], fields, answer, question)
    fields["warnings"] += [
        *check.warnings,
        *alternatives.weigh_candidates(law, spec, check, fields),
    ]
    return check.entry


def _without_fit(
    spec: LifeSpec, chosen: Chosen, question: LifeQuestion, *, crosscheck: bool
) -> tuple[LifeFields, list[CheckEntry]]:
    """Counting needs no distribution. It serves unless every candidate's shape is known."""
    few_failures.refuse_unused_method(spec)
    known = spec.constants | spec.fixed
    shapeless = [
        law for law in chosen.candidates if make_design(law, spec.acceleration, known).scale is None
    ]
    distribution, checks = (shapeless or chosen.candidates)[0], []
    count, shape = (
        few_failures.tally(spec, distribution, question.age),
        distribution.parameters[-1].name,
    )
    seen = "one failure" if spec.sample.failures else "no failure"
    if not (shapeless or spec.weak_share):

        def answer(laws: list[Distribution]) -> LifeAnswers:
            return few_failures.by_known_shape(spec, laws[0], count, question)[0]

        answers, mean = few_failures.by_known_shape(spec, distribution, count, question)
        fields = _start(spec, question, answers)
        fields["mean_life"], fields["choice"] = mean, _choice(distribution, chosen, spec, None)
        if chosen.open:  # so few failures rule none out
            check = check_distributions([chosen.candidates], answers, answer, question)
            fields["warnings"] += check.warnings
            checks.append(check.entry)
        titles = " or ".join(plugin_title(law.name) for law in chosen.candidates)
        message = (
            f"With {seen}, no estimate is given. The bounds hold only if the life is "
            f"{titles} with the shape given: a wrong shape can make them far too high."
        )
    elif count is None:
        raise few_failures.lacks_constants(spec)
    elif spec.weak_share:
        fields = _start(spec, question, by_count(count, question))
        message = (
            f"With {seen}, no weak share can be fitted, even with a known shape. The bound counts "
            "the survivors, and says nothing beyond the times tested."
        )
    elif spec.fixed:
        raise FitError(f"With {seen}, only the shape can be fixed: {shape}.")
    else:
        fields = _start(spec, question, by_count(count, question))
        message = (
            f"With {seen}, the data cannot show a distribution's shape, so none is fitted and "
            "nothing is said beyond the times tested. If the shape is known from earlier tests, "
            f"give it, as in --fixed {shape}=VALUE."
        )
    if count is not None and count.entry.any() and not fields["choice"]:
        message += " A survivor counts only if it was watched from new, or from the --age."
    fields["warnings"].append(warning("no_fit", message))
    if spec.profile:
        fields["use"] = few_failures.use_of_profile(spec, distribution)
    if crosscheck:
        fields["warnings"].append(warning("no_crosscheck", "There is no fit to cross-check."))
    if count is not None:
        fields["distribution_free"] = few_failures.distribution_free(count, question)
    return fields, checks


def _choice(law: Distribution, chosen: Chosen, spec: LifeSpec, loglik: float | None) -> LifeChoice:
    choice = LifeChoice(distribution=law.name, by=chosen.by, fixed=spec.fixed, loglik=loglik)
    names = [candidate.name for candidate in chosen.candidates]
    if chosen.open and (spec.fixed or names != [one.name for one in usual_distributions("lives")]):
        choice["candidates"] = names
    return choice


def _given(spec: LifeSpec) -> list[str]:
    values = ", ".join(
        f"{name} = {value if isinstance(value, str) else format(value, '.12g')}"
        for name, value in (spec.fixed | spec.constants).items()
    )
    return [f"Taken as known, with no uncertainty in the bounds: {values}."] if values else []


def _about_fit(spec: LifeSpec, law: Distribution, answers: LifeAnswers) -> Warnings:
    if spec.sample.failures < _FEW_FAILURES and not spec.sample.complete:
        yield warning(
            "few_failures",
            f"The fit rests on {counted(spec.sample.failures, 'failure')}. With so few, the "
            "distribution cannot be checked, and a bound may hold less often than stated.",
        )
    if spec.method in ("wald", "likelihood"):
        spared = spares_simulation(spec.method, [law])
        advice = (
            "Leave out --bounds for the default" if spared else "Compare the default bound below"
        )
        yield warning(
            "approximate_bound",
            f"With few failures, {spec.method} bounds hold less often than stated, and err on "
            f"the unsafe side. {advice}.",
        )
    if (answers["quantile"]["bound"] or 0) < 0:
        yield warning(
            "negative_life",
            "This distribution allows lives below zero, and the bound is one of them. "
            "Use a distribution such as weibull or lognormal.",
        )


def _input(spec: LifeSpec) -> LifeInput:
    lives, sample = spec.lives, spec.sample
    return {
        "source": lives.table.source,
        "rows": len(lives.counts),
        "units": sample.n,
        "failures": sample.failures,
        "inspected": int(lives.counts[(lives.lower < lives.upper) & (lives.upper < np.inf)].sum()),
        "running": sample.n - sample.failures,
        "notes": list(lives.table.notes),
    }


def _data(spec: LifeSpec) -> LifeData:
    """The rows for plots, evenly thinned if there are many. An open end is null."""
    lives = spec.lives
    order = np.argsort(np.where(np.isfinite(lives.lower), lives.lower, lives.upper), kind="stable")
    kept = order[evenly(len(order), _MOST_ROWS)]
    return {
        "lower": lives.lower[kept].tolist(),
        "upper": lives.upper[kept].tolist(),
        "counts": lives.counts[kept].astype(np.int64).tolist(),
        "stress": {name: values[kept].tolist() for name, values in lives.stress.items()},
        "thinned": len(kept) < len(order),
    }
