"""The steps of an analysis by a process or of a destructive test, and the document they fill."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from pinlife.analyses.degradation import warnings
from pinlife.analyses.degradation.document import aggregation_entry, input_entry, path_entry
from pinlife.analyses.degradation.early_lives import early_life_checks
from pinlife.analyses.degradation.groups import naming
from pinlife.analyses.degradation.processes import own_lives
from pinlife.analyses.degradation.processes.acceleration import acceleration_section
from pinlife.analyses.degradation.processes.checks import further_checks, in_series
from pinlife.analyses.degradation.processes.destructive import fit_destructive
from pinlife.analyses.degradation.processes.group import ProcessFit, ProcessGroup
from pinlife.analyses.degradation.processes.plot_data import plot_data
from pinlife.analyses.degradation.processes.repeated import fit_process
from pinlife.analyses.degradation.spec import DegradationSpec
from pinlife.analyses.sections import life_answers
from pinlife.analyses.sections.claim import check_entry, settle
from pinlife.analyses.sections.groups import one_or_by_name
from pinlife.document.common import Estimate
from pinlife.document.degradation import DegradationModel
from pinlife.document.processes import ProcessFields, ProcessMethod, ProcessSteps
from pinlife.inference.processes.destructive import Destructive
from pinlife.plugin._base import Plugin

_FAR = 2.0  # the claimed life, in lengths of the test
_QUARTILES = 1.349  # the distance between those of the standard normal distribution


def fit_groups(spec: DegradationSpec, method: str) -> list[ProcessFit]:
    fits = []
    for index, distribution in enumerate(spec.distributions):
        group = ProcessGroup.of(spec, index)
        with naming(spec, group.name):
            once = method == "destructive"
            fits.append(
                fit_destructive(group, distribution) if once else fit_process(group, method)
            )
    return fits


def build(spec: DegradationSpec, method: ProcessMethod) -> tuple[ProcessFields, list[Plugin]]:
    """The document, and the plugins that it used."""
    fits, question = fit_groups(spec, method), spec.question
    groups, whole = [fit.group for fit in fits], in_series([fit.model for fit in fits])
    with naming(spec, None):
        answer = life_answers.answers(whole, question, spec.method)
        checks = further_checks(spec, fits)
    steps = []
    for fit in fits:
        with naming(spec, fit.group.name):
            steps.append(_step(fit, answer["quantile"] if len(fits) == 1 else None))
    one, by_name = one_or_by_name(groups, [_model(fit) for fit in fits])
    effects, rule = [test for fit in fits for test in fit.effects], groups[0].rule
    clock = fits[0].model.life.model.clock
    others = {entry["check"]: life for entry, life in checks if life}
    fields: ProcessFields = {
        "method": method,
        "requirement": question.requirement(),
        "unit": question.unit,
        "use": spec.use,
        "model": one,
        "groups": by_name,
        **answer,
        "limiting_group": min(steps, key=lambda step: step["life"]["estimate"] or 0)["name"],
        "path": path_entry(spec, spec.path, "shared" if clock.fits_exponent else None),
        "aggregation": aggregation_entry(spec, rule),
        "effects": {
            "found": any(test["found"] for test in effects),
            "p_value": min((test["adjusted_p_value"] for test in effects), default=None),
            "tests": effects,
        },
        "alternatives": [],
        "steps": steps,
        "warnings": [*warnings.about_input(spec), *(each for fit in fits for each in fit.warnings)],
        "assumptions": [*spec.readings.assumptions, *_assumptions(spec, fits)],
        "input": input_entry(spec),
        "pseudo_lives": own_lives.entries(fits),
        "data": plot_data(fits, whole, others, question.share_failing),
    }
    entries = [check_entry("model", fields), *(entry for entry, _ in checks)]
    lives, fitted = map(own_lives.in_service, fits), [whole, *others.values()]
    entries += early_life_checks(spec, lives, fitted, entries, fields["warnings"])
    settle(fields, entries, "lower")
    models = [fit.model.life.model for fit in fits]
    used: list[Plugin] = [*(m.law for m in models if isinstance(m, Destructive)), rule, spec.path]
    return fields, [*used, spec.acceleration] if spec.acceleration else used


def _step(fit: ProcessFit, known: Estimate | None) -> ProcessSteps:
    group, spec = fit.group, fit.group.spec
    life = known or life_answers.life_at_reliability(
        in_series([fit.model]), spec.question, spec.method
    )
    model, theta = fit.model.life.model, fit.model.life.theta
    speed = model.clock.speed(theta[None, model.own :])[0]
    tested = np.max(group.drift.time * speed[group.drift.level[group.drift.contact]]) / speed[-1]
    if _FAR * tested < (estimate := life["estimate"] or 0) < math.inf:
        fit.warn(
            "extrapolation",
            f"The estimated life is {estimate / tested:.3g} times as long as the test amounts to. "
            "The answer rests on the path holding that far. A longer test would check it.",
        )
    return {
        "name": group.name,
        "limit": group.limit,
        "tested_contacts": group.tested,
        "paths": fit.tests,
        "choice": {"candidates": fit.candidates},
        "random_drift": _as_read(fit, fit.random_drift) if fit.random_drift else None,
        "acceleration": acceleration_section(fit),
        "life": {"estimate": life["estimate"], "bound": life["bound"], "method": life["method"]},
    }


def _as_read(fit: ProcessFit, params: dict[str, float | None]) -> dict[str, float | None]:
    """A falling reading has a negative drift."""
    drift = params.get("drift")
    return {**params, "drift": -drift} if drift and fit.group.spec.fails == "below" else params


def _model(fit: ProcessFit) -> DegradationModel:
    """The location and the scale are those of an unaged reading, or for a process of log life."""
    life, group = fit.model.life, fit.group
    params, model, drift = life.params, life.model, group.drift
    if isinstance(model, Destructive):
        location, scale, logs = params["start"], params["sigma"], model.law.log_scale
    else:
        with np.errstate(all="ignore"):
            low, location, high = np.log(life.quantile([0.25, 0.5, 0.75])).tolist()
        scale, logs = (high - low) / _QUARTILES, True
    above = group.spec.fails == "above"
    past = drift.lower >= group.limit if above else drift.upper <= group.limit
    if fit.read is not None and group.spec.measure == "change":
        edge = group.limit + fit.read.origin[drift.contact]
        past = drift.lower >= edge if above else drift.upper <= edge
    return {
        "distribution": model.name,
        "log_scale": logs,
        "estimator": "mle",
        "n": model.units,
        # A path that levels off may never bring most units to the limit.
        "location": float(np.nan_to_num(location)),
        "scale": scale if 0 < scale < math.inf else float(np.finfo(np.float64).max),
        "loglik": life.loglik,
        "params": _as_read(fit, {**params}),
        "failures": len(np.unique(drift.contact[past | np.isposinf(drift.lower)])),
        "plan": "inspected",
        "aggregation": group.rule.name,
        "contacts": group.contacts,
    }


def _assumptions(spec: DegradationSpec, fits: Sequence[ProcessFit]) -> Iterator[str]:
    groups = [fit.group for fit in fits]
    yield "The drift keeps to its path up to the limit, and a group's contacts share its shape."
    for fit in fits:
        yield from (fit.group.prefix + line for line in fit.assumptions)
    if spec.acceleration:
        yield "Stress only makes time run faster."
    yield from warnings.about_connector(spec, groups, groups[0].rule)
