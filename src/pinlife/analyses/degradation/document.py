"""The steps of a degradation analysis in order, and the document that they fill."""

from typing import Any

from pinlife.analyses.degradation import connector, pseudo_life_table
from pinlife.analyses.degradation import warnings as cautions
from pinlife.analyses.degradation.connector import Share
from pinlife.analyses.degradation.groups import Choice, Group, candidates, choose, naming, split
from pinlife.analyses.degradation.plot_data import plot_data
from pinlife.analyses.degradation.spec import Study
from pinlife.analyses.sections import life_answers
from pinlife.analyses.sections.acceleration import acceleration_section
from pinlife.analyses.sections.life_answers import Fields, model_entry
from pinlife.results.result import warning


def build(study: Study) -> tuple[Fields, list[tuple[str, Any]]]:
    """The document, and the distributions and rules that it used."""
    groups = split(study)
    choices = [choose(study, group, law) for group, law in zip(groups, study.laws, strict=True)]
    laws = [choice.fit.distribution for choice in choices]
    effects = connector.effects(study, groups, choices)
    rule = study.rule or connector.usual_rule(with_effects=effects["found"])
    parts = connector.shares(study, groups, laws, rule, study.exponent)
    steps, warnings = [], []
    for group, choice, share in zip(groups, choices, parts, strict=True):
        with naming(study, group):
            step, more = _step(study, group, choice, share)
        steps.append(step)
        warnings += [warning(each["code"], group.prefix + each["message"]) for each in more]
    models = {
        group.name: model_entry(share.at_use)
        | {"aggregation": rule.name, "contacts": group.contacts}
        for group, share in zip(groups, parts, strict=True)
    }
    with naming(study, None):
        answer = life_answers.answers(connector.life_of(parts), study.question, study.method)
    by = "user" if study.rule else "effects"
    fields: Fields = {
        "requirement": study.question.requirement(),
        "unit": study.question.unit,
        "use": study.use,
        "model": models.get(None),
        "groups": None if None in models else models,
        **answer,
        "limiting_group": min(steps, key=lambda step: step["life"]["estimate"])["name"],
        "path": {
            "name": study.path.name,
            "exponent": None if groups[0].found.shared is None else study.exponent,
            "measure": study.measure,
            "fails": study.fails,
            "unit": study.readings.unit,
        },
        "aggregation": {"name": rule.name, "pooled": rule.pooled, "by": by},
        "effects": effects,
        "alternatives": connector.alternatives(study, groups, choices, rule),
        "steps": steps,
    }
    fields |= {
        "warnings": [
            *cautions.about_input(study),
            *cautions.about_answer(study, fields),
            *warnings,
        ],
        "assumptions": list(cautions.assumptions(study, groups, fields["aggregation"])),
        "input": _input(study),
        "pseudo_lives": pseudo_life_table.entries(study, groups),
        "data": plot_data(study, groups, parts),
    }
    used = [("distributions", law) for law in (*laws, *candidates())]
    return fields, [*used, ("aggregation", rule)]


def _step(
    study: Study, group: Group, choice: Choice, share: Share
) -> tuple[Fields, list[dict[str, str]]]:
    """A group's entry of `steps`, and its warnings."""
    question, paths = study.question, pseudo_life_table.summary(study, group)
    warnings = [
        *cautions.about_paths(study, group, paths),
        *cautions.about_fit(group, share, choice.fields),
    ]
    section = None
    if study.acceleration and study.use:
        section, more = acceleration_section(
            share.whole, study.use, question.confidence, study.method, question.simulation
        )
        warnings += more
    step = {
        "name": group.name,
        "limit": group.limit,
        "tested_contacts": group.tested,
        "paths": paths,
        "choice": choice.fields,
        "acceleration": section,
        "life": connector.group_life(study, share),
    }
    return step, warnings


def _input(study: Study) -> Fields:
    readings = study.readings
    return {
        "source": readings.source,
        "readings": len(readings.time),
        "missing": readings.missing,
        "contacts": len(readings.names),
        "connectors": len(readings.connector.names),
        "levels": int(study.level.max()) + 1,
        "notes": readings.notes,
    }
