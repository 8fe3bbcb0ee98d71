"""The steps of a degradation analysis in order, and the document that they fill."""

from typing import Any

from pinlife.analyses.degradation import connector, pseudo_life_table
from pinlife.analyses.degradation import warnings as cautions
from pinlife.analyses.degradation.connector import GroupLife
from pinlife.analyses.degradation.groups import (
    DistributionChoice,
    DriftGroup,
    candidates,
    choose,
    naming,
    split,
)
from pinlife.analyses.degradation.plot_data import plot_data
from pinlife.analyses.degradation.spec import DegradationSpec
from pinlife.analyses.sections import life_answers
from pinlife.analyses.sections.acceleration import acceleration_section
from pinlife.analyses.sections.life_answers import Fields, model_entry
from pinlife.document.common import warning


def build(spec: DegradationSpec) -> tuple[Fields, list[tuple[str, Any]]]:
    """The document, and the distributions and rules that it used."""
    groups = split(spec)
    choices = [choose(spec, group, law) for group, law in zip(groups, spec.laws, strict=True)]
    laws = [choice.fit.distribution for choice in choices]
    effects = connector.effects(spec, groups, choices)
    rule = spec.rule or connector.usual_rule(with_effects=effects["found"])
    parts = connector.shares(spec, groups, laws, rule, spec.exponent)
    steps, warnings = [], []
    for group, choice, share in zip(groups, choices, parts, strict=True):
        with naming(spec, group):
            step, more = _step(spec, group, choice, share)
        steps.append(step)
        warnings += [warning(each["code"], group.prefix + each["message"]) for each in more]
    models = {
        group.name: model_entry(share.at_use)
        | {"aggregation": rule.name, "contacts": group.contacts}
        for group, share in zip(groups, parts, strict=True)
    }
    with naming(spec, None):
        answer = life_answers.answers(connector.life_of(parts), spec.question, spec.method)
    by = "user" if spec.rule else "effects"
    fields: Fields = {
        "requirement": spec.question.requirement(),
        "unit": spec.question.unit,
        "use": spec.use,
        "model": models.get(None),
        "groups": None if None in models else models,
        **answer,
        "limiting_group": min(steps, key=lambda step: step["life"]["estimate"])["name"],
        "path": {
            "name": spec.path.name,
            "exponent": None if groups[0].found.shared is None else spec.exponent,
            "measure": spec.measure,
            "fails": spec.fails,
            "unit": spec.readings.unit,
        },
        "aggregation": {"name": rule.name, "pooled": rule.pooled, "by": by},
        "effects": effects,
        "alternatives": connector.alternatives(spec, groups, choices, rule),
        "steps": steps,
    }
    fields |= {
        "warnings": [
            *cautions.about_input(spec),
            *cautions.about_answer(spec, fields),
            *warnings,
        ],
        "assumptions": list(cautions.assumptions(spec, groups, fields["aggregation"])),
        "input": _input(spec),
        "pseudo_lives": pseudo_life_table.entries(spec, groups),
        "data": plot_data(spec, groups, parts),
    }
    used = [("distributions", law) for law in (*laws, *candidates())]
    return fields, [*used, ("aggregation", rule)]


def _step(
    spec: DegradationSpec, group: DriftGroup, choice: DistributionChoice, share: GroupLife
) -> tuple[Fields, list[dict[str, str]]]:
    """A group's entry of `steps`, and its warnings."""
    question, paths = spec.question, pseudo_life_table.summary(spec, group)
    warnings = [
        *cautions.about_paths(spec, group, paths),
        *cautions.about_fit(group, share, choice.fields),
    ]
    section = None
    if spec.acceleration and spec.use:
        section, more = acceleration_section(
            share.whole, spec.use, question.confidence, spec.method, question.simulation
        )
        warnings += more
    step = {
        "name": group.name,
        "limit": group.limit,
        "tested_contacts": group.tested,
        "paths": paths,
        "choice": choice.fields,
        "acceleration": section,
        "life": connector.group_life(spec, share),
    }
    return step, warnings


def _input(spec: DegradationSpec) -> Fields:
    readings = spec.readings
    return {
        "source": readings.source,
        "readings": len(readings.time),
        "missing": readings.missing,
        "contacts": len(readings.names),
        "connectors": len(readings.connector.names),
        "levels": int(spec.level.max()) + 1,
        "notes": readings.notes,
    }
