"""The shipped schema, judged by jsonschema; and `load_result`, which must agree with it."""

import pytest

import pinlife
from pinlife.document.validation import first_fault
from result_cases import CASES, saved

GONE = object()
WRONG = [
    ("assess", "format", "pinlife.result/2"),
    ("assess", "analysis", "os"),
    ("assess", "analysis", "rate"),
    ("assess", "verdict", "passed"),
    ("assess", "verdict", GONE),
    ("assess", "model.scale", 0),
    ("assess", "model.n", 10.5),
    ("assess", "model.n", True),
    ("assess", "model.aggregation", GONE),
    ("assess", "quantile.bound", "30.8"),
    ("assess", "quantile.side", "both"),
    ("assess", "reliability.bound", 98.1),
    ("assess", "confidence_reached", -0.1),
    ("assess", "alternatives.0.estimate", GONE),
    ("assess", "warnings.0", "extrapolation"),
    ("assess", "warnings.0.code", GONE),
    ("assess", "provenance.input_sha256", "abc"),
    ("assess", "provenance.seed", GONE),
    ("assess", "provenance.plugins.0.package", GONE),
    ("assess_counts", "distribution_free.failed", -1),
    ("assess_groups", "groups.power.location", GONE),
    ("assess_groups", "groups.power", None),
    ("assess_groups", "requirement.limit.power", "2 mOhm"),
    ("life", "quantile", None),
    ("life", "failure_rate.bound", GONE),
    ("life", "model.params.eta", "long"),
    ("life_accelerated", "use.temperature", "40"),
    ("life_accelerated", "acceleration.model", GONE),
    ("degradation", "steps", []),
    ("degradation", "pseudo_lives.3.life", "never"),
    ("degradation", "path.name", GONE),
    ("rate", "total_rate", -1),
    ("rate", "parts.0.factors.T", "2"),
    ("rate", "parts.0.rate", GONE),
    ("rate", "verdict", "met"),
    ("plan_dry_heat", "test_hours", GONE),
    ("plan_dry_heat", "acceleration_factor", None),
    ("plan_dry_heat", "plan", "wet_heat"),
    ("plan_levels", "levels", [120]),
    ("plan_connectors", "connectors", 2.5),
    ("plan_protocol", "steps.0.to_supply", GONE),
    ("study", "analyses", []),
    ("study", "analyses.1.result.verdict", "fine"),
    ("study", "analyses.2.result.quantile.bound", GONE),
    ("study", "analyses.0.result", saved("study")),
]


def changed(name, path, value):
    document = item = saved(name)
    *steps, last = [int(step) if step.isdigit() else step for step in path.split(".")]
    for step in steps:
        item = item[step]
    if value is GONE:
        del item[last]
    else:
        item[last] = value
    return document


def rules(rule):
    yield rule
    inner = [*rule.get("properties", {}).values(), *rule.get("$defs", {}).values()]
    inner += [rule[key] for key in ("items", "additionalProperties", "if", "then") if key in rule]
    for one in [*inner, *rule.get("allOf", ())]:
        yield from rules(one)


def test_the_schema_is_valid_alone_and_uses_only_keywords_that_the_reader_knows(validator):
    validator.check_schema(validator.schema)
    found = list(rules(validator.schema))
    assert all(rule.get("$ref", "#").startswith("#") for rule in found)
    assert {keyword for rule in found for keyword in rule} <= {
        *("$schema", "$defs", "$ref", "title", "description", "type", "const", "enum", "pattern"),
        *("required", "properties", "additionalProperties", "items", "minItems", "allOf"),
        *("if", "then", "minimum", "maximum", "exclusiveMinimum"),
    }
    assert all(isinstance(rule, dict) and rule for rule in found)


@pytest.mark.parametrize("name", CASES)
def test_every_analysis_keeps_to_the_schema(name, result_of_case, validator):
    validator.validate(result_of_case(name).to_dict())


@pytest.mark.parametrize(("name", "path", "value"), WRONG)
def test_a_wrong_document_is_refused_by_both(name, path, value, validator):
    document = changed(name, path, value)
    assert not validator.is_valid(document)
    assert first_fault(document)
    with pytest.raises(pinlife.InputError):
        pinlife.load_result(document)


@pytest.mark.parametrize("path", ["later", "model.later", "provenance.later", "data.0.later"])
def test_further_keys_are_allowed_and_kept(path, validator):
    document = changed("assess", path, {"any": [1, None, "thing"]})
    validator.validate(document)
    assert pinlife.load_result(document).to_dict() == document
