"""Checks a document against the shipped JSON Schema, so that reading one needs no validator.

Only the keywords that the schema uses are known here. A test holds it to those.
"""

import functools
import json
import re
from collections.abc import Iterator, Mapping
from importlib import resources
from typing import Any

Schema = Mapping[str, Any]

_TYPES: dict[str, tuple[tuple[type, ...], str]] = {
    "object": ((dict,), "an object"),
    "array": ((list,), "a list"),
    "string": ((str,), "text"),
    "number": ((int, float), "a number"),
    "integer": ((int,), "a whole number"),
    "boolean": ((bool,), "true or false"),
    "null": ((type(None),), "null"),
}


@functools.cache
def _schema() -> Schema:
    found: Schema = json.loads((resources.files("pinlife") / "result-1.schema.json").read_bytes())
    return found


def first_fault(document: object) -> str | None:
    """Where a document of JSON's own types departs from the schema, if it does."""
    return next(_faults(document, _schema(), ""), None)


def _faults(item: Any, rule: Schema, place: str) -> Iterator[str]:
    if wanted := _unmet(item, rule):
        yield f"{place or 'the document'} is {json.dumps(item)[:40]}, but must be {wanted}"
    if "$ref" in rule:
        name = rule["$ref"].rpartition("/")[2]
        yield from _faults(item, _schema() if name == "#" else _schema()["$defs"][name], place)
    if isinstance(item, dict):
        yield from _faults_of_keys(item, rule, f"{place}." if place else "")
    if isinstance(item, list) and "items" in rule:
        for index, entry in enumerate(item):
            yield from _faults(entry, rule["items"], f"{place}[{index}]")
    for part in rule.get("allOf", ()):
        yield from _faults(item, part, place)
    if "if" in rule and not any(_faults(item, rule["if"], place)):
        yield from _faults(item, rule["then"], place)


def _faults_of_keys(item: Mapping[str, Any], rule: Schema, prefix: str) -> Iterator[str]:
    for key in rule.get("required", ()):
        if key not in item:
            yield f"{prefix}{key} is missing"
    for key, value in item.items():
        if part := rule.get("properties", {}).get(key, rule.get("additionalProperties")):
            yield from _faults(value, part, prefix + key)


def _unmet(item: Any, rule: Schema) -> str | None:
    """What `item` itself would have to be."""
    names = [rule["type"]] if isinstance(rule.get("type"), str) else rule.get("type")
    kind = int if isinstance(item, float) and item.is_integer() else type(item)
    if names and not any(kind in _TYPES[name][0] for name in names):
        return " or ".join(_TYPES[name][1] for name in names)
    allowed = [rule["const"]] if "const" in rule else rule.get("enum")
    if allowed and item not in allowed:
        return " or ".join(map(json.dumps, allowed))
    if kind is str and not re.search(rule.get("pattern", ""), item):
        return f"of the form {rule['pattern']}"
    if kind is list and len(item) < rule.get("minItems", 0):
        return f"a list of {rule['minItems']} or more"
    return _beyond(item, rule) if kind in (int, float) else None


def _beyond(number: float, rule: Schema) -> str | None:
    if number < rule.get("minimum", number):
        return f"at least {rule['minimum']}"
    if number > rule.get("maximum", number):
        return f"at most {rule['maximum']}"
    if "exclusiveMinimum" in rule and number <= rule["exclusiveMinimum"]:
        return f"above {rule['exclusiveMinimum']}"
    return None
