"""The shipped schema, which is generated from the types; and `load_result`, which applies it."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator

import pinlife
from pinlife.document.validation import first_fault
from result_cases import CASES, SAVED, saved

ROOT = Path(__file__).parents[2]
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


def rules_for(item, rule, root):
    """The rule, and all those that it brings in for this item."""
    yield rule
    if "$ref" in rule:
        name = rule["$ref"].rpartition("/")[2]
        yield from rules_for(item, root if name == "#" else root["$defs"][name], root)
    for case in rule.get("allOf", ()):
        if Draft202012Validator(case["if"]).is_valid(item):
            yield from rules_for(item, case["then"], root)
    for choice in rule.get("anyOf", ()):
        yield from rules_for(item, choice, root)


def walk(item, rules, root, path=""):
    """The path of each key and list entry, with its value and the rules that apply to it."""
    rules = [found for rule in rules for found in rules_for(item, rule, root)]
    yield path[1:], item, rules
    if {} in rules:  # any value, such as a setting
        return
    if isinstance(item, list):
        inner = [rule["items"] for rule in rules if "items" in rule]
        for index, entry in enumerate(item):
            yield from walk(entry, inner, root, f"{path}.{index}")
    for key, value in item.items() if isinstance(item, dict) else ():
        found = (r.get("properties", {}).get(key, r.get("additionalProperties")) for r in rules)
        yield from walk(value, [one for one in found if one is not None], root, f"{path}.{key}")


def test_the_schema_is_valid_and_current(validator):
    validator.check_schema(validator.schema)
    script = "from tools.write_schema import text; print(text())"
    written = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT)
    is_current = json.loads(written) == validator.schema
    assert is_current, "Run `make schema`, or `python -m tools.write_schema`."


@pytest.mark.parametrize("name", CASES)
def test_every_analysis_keeps_to_the_schema_which_knows_each_key(name, result_of_case, validator):
    document, root = result_of_case(name).to_dict(), validator.schema
    validator.validate(document)
    for life in document.get("pseudo_lives", ()):  # these keys are named by the user's file
        for stress in document["use"] or ():
            del life[stress]
    assert [path for path, _, rules in walk(document, [root], root) if not rules] == []


@pytest.mark.parametrize("name", sorted(path.stem for path in SAVED.glob("*.json")))
def test_the_schema_keeps_the_limits_and_required_keys_of_the_first_release(name, validator):
    """A key that became required would keep stored documents from opening."""
    first = json.loads((SAVED.parent / "first-release.schema.json").read_bytes())
    document = saved(name)

    def demands(root):
        for path, item, rules in walk(document, [root], root):
            for rule in rules if item is not None else ():
                yield from ((f"{path}.{key}", "required", None) for key in rule.get("required", ()))
                limits = ("minimum", "maximum", "exclusiveMinimum", "minItems", "pattern")
                yield from ((path, limit, rule[limit]) for limit in limits if limit in rule)

    # These have the same type as another key, of which the first release demanded more or less.
    shared = r"data\.\d+\.(connectors|probability)|.*mean_life\.method"
    changes = set(demands(first)) ^ set(demands(validator.schema))
    assert {change for change in changes if not re.fullmatch(shared, change[0])} == set()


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


@pytest.mark.parametrize(
    ("name", "path", "value", "fault"),
    [
        ("assess", "verdict", GONE, "verdict is missing"),
        ("assess_groups", "groups.power.location", GONE, "groups.power.location is missing"),
        ("assess", "reliability.bound", 98.1, "reliability.bound is 98.1, but must be at most 1"),
        ("life", "quantile.side", "up", 'quantile.side is "up", but must be "lower" or "upper"'),
        ("life", "model.failures", "17", 'model.failures is "17", but must be a whole number'),
        ("study", "analyses.2.result.quantile.bound", GONE, "analyses[2].result.quantile.bound is"),
    ],
)
def test_the_error_names_the_faulty_key(name, path, value, fault):
    with pytest.raises(pinlife.InputError) as caught:
        pinlife.load_result(changed(name, path, value))
    assert f"not a valid result: {fault}" in str(caught.value)


@pytest.mark.parametrize(
    ("name", "path", "value"),
    [
        ("assess", "data", GONE),
        ("assess", "model.n", 10.0),
        ("assess", "data.0.worst.truncated", GONE),
        ("life", "data.paper", None),
        ("life", "data.paper.series.0.positions", "a later method"),
        ("degradation", "pseudo_lives.0.last_reading", None),
    ],
)
def test_what_the_first_release_opened_still_opens(name, path, value):
    document = changed(name, path, value)
    assert pinlife.load_result(document).to_dict() == document


def test_a_study_does_not_import_the_validator(example_folder):
    script = (
        "import sys, pinlife; print(pinlife.run('study.toml').verdict, 'jsonschema' in sys.modules)"
    )
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=example_folder, text=True)
    assert printed.split() == ["met", "False"]
