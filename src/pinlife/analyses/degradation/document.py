"""The steps from pseudo lives to a connector's life in order, and the document that they fill."""

import math
from dataclasses import dataclass

from pinlife.analyses.degradation import connector, pseudo_life_table, warnings
from pinlife.analyses.degradation.alternatives import alternatives
from pinlife.analyses.degradation.connector import GroupLife
from pinlife.analyses.degradation.groups import (
    DistributionChoice,
    DriftGroup,
    choose,
    naming,
    split,
)
from pinlife.analyses.degradation.plot_data import plot_data
from pinlife.analyses.degradation.spec import DegradationSpec
from pinlife.analyses.sections import life_answers
from pinlife.analyses.sections.acceleration import acceleration_section
from pinlife.analyses.sections.distribution_choice import usual_distributions
from pinlife.analyses.sections.groups import one_or_by_name
from pinlife.analyses.sections.life_answers import model_entry
from pinlife.document.common import WarningEntry, warning
from pinlife.document.degradation import (
    AggregationEntry,
    DegradationFields,
    DegradationInput,
    DegradationModel,
    Exponent,
    GroupSteps,
    PathEntry,
)
from pinlife.plugin import Aggregation, Path
from pinlife.plugin._base import Plugin


@dataclass(frozen=True, eq=False)
class Chain:
    """The document without its claim, the `plugins` that it used, and what it was made from."""

    fields: DegradationFields
    plugins: list[Plugin]
    groups: list[DriftGroup]
    parts: list[GroupLife]


def build(spec: DegradationSpec) -> Chain:
    groups = split(spec)
    choices = [
        choose(spec, group, distribution)
        for group, distribution in zip(groups, spec.distributions, strict=True)
    ]
    distributions = [choice.fit.distribution for choice in choices]
    effects = connector.effects(spec, groups, choices)
    rule = spec.rule or connector.usual_rule(with_effects=effects["found"])
    parts = connector.shares(spec, groups, distributions, rule, spec.exponent)
    steps, found = [], []
    for group, choice, share in zip(groups, choices, parts, strict=True):
        with naming(spec, group.name):
            step, more = _step(spec, group, choice, share)
        steps.append(step)
        found += [warning(each["code"], group.prefix + each["message"]) for each in more]
    models: list[DegradationModel] = [
        {**model_entry(share.at_use), "aggregation": rule.name, "contacts": group.contacts}
        for group, share in zip(groups, parts, strict=True)
    ]
    one, by_name = one_or_by_name(groups, models)
    with naming(spec, None):
        answer = life_answers.answers(connector.life_of(parts), spec.question, spec.method)
    fields: DegradationFields = {
        "requirement": spec.question.requirement(),
        "unit": spec.question.unit,
        "use": spec.use,
        "model": one,
        "groups": by_name,
        **answer,
        "limiting_group": min(steps, key=lambda step: step["life"]["estimate"] or 0)["name"],
        "path": path_entry(spec, spec.path, spec.exponent if groups[0].found.shared else None),
        "aggregation": aggregation_entry(spec, rule),
        "effects": effects,
        "alternatives": alternatives(spec, groups, choices, rule),
        "steps": steps,
        "warnings": [*warnings.about_input(spec)],
        "assumptions": [*spec.readings.assumptions, *warnings.assumptions(spec, groups, rule)],
        "input": input_entry(spec),
        "pseudo_lives": pseudo_life_table.entries(spec, groups),
        "data": plot_data(spec, groups, parts),
    }
    fields["warnings"] += [*warnings.about_answer(spec, fields), *found]
    used: list[Plugin] = [*distributions, *usual_distributions("pseudo lives"), rule, spec.path]
    used += [law for named in spec.distributions for law in named]
    return Chain(fields, [*used, spec.acceleration] if spec.acceleration else used, groups, parts)


def _step(
    spec: DegradationSpec, group: DriftGroup, choice: DistributionChoice, share: GroupLife
) -> tuple[GroupSteps, list[WarningEntry]]:
    """A group's entry of `steps`, and its warnings."""
    question, paths = spec.question, pseudo_life_table.summary(spec, group)
    found = [
        *warnings.about_paths(spec, group, paths),
        *warnings.about_fit(group, share, choice.fields),
    ]
    section = None
    if spec.acceleration and spec.use:
        section, more = acceleration_section(
            share.whole, spec.use, question.confidence, spec.method, question.simulation
        )
        found += more
    step: GroupSteps = {
        "name": group.name,
        "limit": group.limit,
        "tested_contacts": group.tested,
        "paths": paths,
        "choice": choice.fields,
        "acceleration": section,
        "life": connector.group_life(spec, share),
    }
    return step, found


def path_entry(spec: DegradationSpec, path: Path, exponent: Exponent | None) -> PathEntry:
    return {
        "name": path.name,
        "exponent": exponent,
        "measure": spec.measure,
        "fails": spec.fails,
        "unit": spec.readings.unit,
    }


def aggregation_entry(spec: DegradationSpec, rule: Aggregation) -> AggregationEntry:
    return {"name": rule.name, "pooled": rule.pooled, "by": "user" if spec.rule else "effects"}


def input_entry(spec: DegradationSpec) -> DegradationInput:
    readings = spec.readings
    return {
        "source": readings.source,
        "readings": len(readings.time),
        "missing": readings.missing,
        "contacts": len(readings.names),
        "connectors": len(readings.connector.names),
        "levels": int(spec.level.max()) + 1,
        "time_span": {
            "first": float(spec.readings.time.min()),
            "last": float(spec.readings.time.max()),
        },
        "open": len(set(spec.readings.contact[spec.readings.lower == math.inf].tolist())),
        "notes": list(readings.notes),
    }
