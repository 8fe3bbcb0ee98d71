"""The steps of an assessment in order, and the document that they fill."""

from collections.abc import Mapping, Sequence
from typing import Any

from pinlife._errors import FitError, InputError
from pinlife.analyses.assess import alternatives, connector, diagnostics, pass_fail, plot_data
from pinlife.analyses.assess import warnings as cautions
from pinlife.analyses.assess.alternatives import ModelChoice
from pinlife.analyses.assess.groups import ContactGroup, split
from pinlife.analyses.assess.measure import Measure, judge
from pinlife.analyses.assess.spec import AssessSpec
from pinlife.analyses.sections.assumptions import INTRINSIC
from pinlife.analyses.sections.warnings import doubtful_maxima
from pinlife.document.common import warning
from pinlife.tables.readers.readings import Readings

Fields = dict[str, Any]


def from_count(tested: int, failed: int, spec: AssessSpec) -> Fields:
    """The document of a pass/fail test."""
    count = pass_fail.Count(tested, failed)
    return {
        "requirement": _requirement(spec, []),
        "unit": None,
        "measure": None,
        **pass_fail.answer(count, spec),
        "distribution_free": pass_fail.describe(count, spec),
        "alternatives": [],
        "effects": [],
        "warnings": [],
        "assumptions": [INTRINSIC, cautions.END_OF_LIFE],
        "input": None,
        "data": [],
    }


def from_readings(
    readings: Readings,
    measure: Measure,
    stated: list[int | None],
    chosen: ModelChoice,
    constants: Mapping[str, float],
    spec: AssessSpec,
) -> tuple[Fields, list[tuple[str, Any]]]:
    """The document of a test with readings, and the plugins that it used."""
    contacts, measured = judge(readings, measure, spec)
    groups = split(readings, contacts, spec, stated)
    try:
        count = pass_fail.count_failures(groups, chosen.rule, spec, len(readings.connector.names))
        answer = _answer(groups, chosen, constants, count, spec)
    except (FitError, InputError) as error:
        raise type(error)(f"{readings.source}: {error}") from error

    effects = diagnostics.effects(groups, readings, spec)
    has_effects = any(effect["significant"] for effect in effects)
    others, plugins = alternatives.compare(chosen, groups, spec, has_effects=has_effects)
    for entry in others:
        entry["verdict"] = pass_fail.overrule(entry["verdict"], count, spec)

    free = pass_fail.describe(
        count,
        spec,
        tolerance=pass_fail.tolerance_bound(groups, count, spec),
        overrules=answer.pop("overruled"),
    )
    warnings = [
        *cautions.about_readings(readings, contacts, groups),
        *answer.pop("warnings"),
        *cautions.about_effects(effects, chosen.rule.pooled),
        *cautions.about_alternatives(others, answer["verdict"], chosen.method),
    ]
    assumptions = [*answer.pop("assumptions"), INTRINSIC, cautions.END_OF_LIFE]
    papers = answer.pop("papers", [None] * len(groups))
    fields = {
        "requirement": _requirement(spec, groups),
        "unit": readings.unit,
        "measure": measure.kind,
        **answer,
        "distribution_free": free if spec.limits else free | {"bound": None},
        "alternatives": others,
        "effects": effects,
        "warnings": warnings,
        "assumptions": assumptions,
        "input": _input(readings, measure),
        "data": plot_data.describe(
            readings, groups, measure, measured, papers, high_fails=spec.high_fails
        ),
    }
    used = [("aggregation", chosen.rule), *(("distributions", law) for law in chosen.laws)]
    return fields, used + plugins


def _answer(
    groups: Sequence[ContactGroup],
    chosen: ModelChoice,
    constants: Mapping[str, float],
    count: pass_fail.Count,
    spec: AssessSpec,
) -> Fields:
    """The chosen model's answer; or the count's, where failures leave too little to fit."""
    try:
        fitted = connector.fit_model(groups, chosen.laws, chosen.rule, chosen.estimator, spec)
        answer = _model_answer(fitted, chosen.method, spec)
    except FitError as error:
        censored = any((group.worst.lower != group.worst.upper).any() for group in groups)
        if not (censored and spec.limits and count.rejects(spec)):
            raise
        note = warning("no_fit", f"No distribution could be fitted. {error}")
        only_count = {"overruled": True, "warnings": [note], "assumptions": []}
        return pass_fail.answer(count, spec) | only_count | {"verdict": "not_met"}

    entries = [
        connector.describe(group, one, chosen.rule)
        | {"constants": constants}
        | {"goodness_of_fit": diagnostics.goodness_of_fit(one, spec.simulation.seed)}
        for group, one in zip(groups, fitted.fits, strict=True)
    ]
    stands = pass_fail.overrule(answer["verdict"], count, spec)
    overruled = stands is not None and stands != answer["verdict"]
    warnings = [*doubtful_maxima(*fitted.fits), *cautions.about_model(fitted, entries, spec)]
    if stands is not None and overruled:
        warnings.insert(0, cautions.about_count(count, spec, answer["verdict"], stands))
    by_name = {group.name: entry for group, entry in zip(groups, entries, strict=True)}
    return {
        "model": entries[0] if len(groups) == 1 else None,
        "groups": by_name if len(groups) > 1 else None,
        **answer,
        "verdict": stands,
        "overruled": overruled,
        "warnings": warnings,
        "assumptions": cautions.assumptions(fitted),
        "papers": plot_data.papers(fitted, spec, chosen.method),
    }


def _model_answer(fitted: connector.ConnectorModel, method: str, spec: AssessSpec) -> Fields:
    quantile = connector.quantile(fitted, spec, method) if spec.has_quantile else None
    if not spec.limits:
        return {"quantile": quantile} | dict.fromkeys(
            ("reliability", "confidence_reached", "verdict")
        )
    reliability = connector.reliability(fitted, spec, method)
    return {
        "quantile": quantile,
        "reliability": reliability,
        "confidence_reached": connector.confidence_reached(fitted, spec, method),
        "verdict": connector.verdict(quantile or reliability, spec),
    }


def _requirement(spec: AssessSpec, groups: Sequence[ContactGroup]) -> Fields:
    by_group = {group.name: group.limit for group in groups}
    return {
        "limit": spec.shared_limit if spec.has_quantile else by_group,
        "reliability": spec.reliability,
        "confidence": spec.confidence,
        "fails": spec.fails,
    }


def _input(readings: Readings, measure: Measure) -> Fields:
    stages = readings.stage.names if readings.stage else ()
    return {
        "source": readings.source,
        "readings": readings.lower.size,
        "stages": stages,
        "baseline": None if measure.baseline is None else stages[measure.baseline],
        "stage": stages[measure.stage] if stages else None,
        "notes": readings.notes,
    }
