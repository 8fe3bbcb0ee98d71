"""Write src/pinlife/result-1.schema.json from the types in pinlife.document: `make schema`.

The types say what this release writes. The schema must also accept what other releases of the
format write, so it is wider in three ways:

- Only the keys in required_keys.py are required, and unknown keys are allowed.
- A `Literal` gives only examples, since a later release may add a method. `CLOSED` has exceptions.
- A number that is not required may be null, as every unlimited number is in a document.
"""

import importlib
import inspect
import json
import pkgutil
import re
import types
from pathlib import Path
from typing import (
    Annotated,
    Any,
    Literal,
    NotRequired,
    Required,
    Union,
    get_args,
    get_origin,
    get_type_hints,
    is_typeddict,
)

import pinlife.document
from pinlife.document.by import GROUPED, GroupedDocument
from pinlife.document.common import Document
from pinlife.document.kinds import ANALYSES, KINDS
from pinlife.document.processes import PROCESS_METHODS, ProcessDocument
from tools.required_keys import REQUIRED

TARGET = Path(__file__).parents[1] / "src" / "pinlife" / "result-1.schema.json"
CLOSED = {"analysis", "fails", "format", "plan", "side", "sought", "verdict"}
SCALARS = {str: "string", float: "number", int: "integer", bool: "boolean", type(None): "null"}
VERDICTS = (
    "met: the bound meets the requirement. not_shown: only the estimate does. "
    "not_met: neither does. null: none was set."
)


class Definitions:
    """Turns type hints into JSON Schema, and collects a definition for each TypedDict."""

    def __init__(self):
        self.classes, self.rules = {}, {}

    def rule(self, hint, key):
        origin, args = get_origin(hint), get_args(hint)
        if origin in (Required, NotRequired):
            return self.rule(args[0], key)
        if origin is Annotated:
            return self.rule(args[0], key) | dict(args[1:])
        if origin in (Union, types.UnionType):
            return either([self.rule(arg, key) for arg in args])
        if origin is Literal:
            return {
                "type": SCALARS[type(args[0])],
                "enum" if key in CLOSED else "examples": [*args],
            }
        if origin is list:
            return {"type": "array", "items": self.rule(args[0], key)}
        if origin is dict:
            rule = {"type": "object", "additionalProperties": self.rule(args[1], key)}
            names = get_args(args[0])
            return rule | ({"propertyNames": {"examples": [*names]}} if names else {})
        if hint is Document:  # a result inside a study, which cannot be a study itself
            inner = [name for name in ANALYSES if name != "study"]
            return {"$ref": "#", "properties": {"analysis": {"enum": inner}}}
        if is_typeddict(hint):
            return {"type": "object", "$ref": self.define(hint)}
        return {} if hint in (Any, object) else {"type": SCALARS[hint]}

    def define(self, cls):
        name = cls.__name__
        if self.classes.setdefault(name, cls) is not cls:
            raise TypeError(f"Two types of pinlife.document are named {name}. Rename one.")
        if name not in self.rules:
            self.rules[name] = {}  # a type may contain itself
            self.rules[name] = self.keys_of(cls)
        return f"#/$defs/{name}"

    def keys_of(self, cls):
        required = REQUIRED.get(cls.__name__, "").split()
        properties = {}
        for key, hint in get_type_hints(cls, include_extras=True).items():
            rule = self.rule(hint, key)
            if key not in required and rule == {"type": "number"}:
                rule = {"type": ["number", "null"]}
            properties[key] = rule
        description = " ".join(inspect.cleandoc(cls.__doc__ or "").split())
        return {"description": description, "required": required, "properties": properties}


def either(rules):
    """One rule with a list of types where the types differ: its errors name the faulty key."""
    names = [rule.get("type") for rule in rules]
    if None in names or len(set(names)) < len(names):
        return {"anyOf": rules}
    merged = {key: value for rule in rules for key, value in rule.items()} | {"type": names}
    if "enum" in merged and "null" in names:
        merged["enum"] = [*merged["enum"], None]
    return merged


def document_type(kind):
    """The type of a kind of result: `DryHeatDocument` for "plan.dry_heat"."""
    name = kind.rpartition(".")[2].title().replace("_", "") + "Document"
    for module in pkgutil.walk_packages(pinlife.document.__path__, "pinlife.document."):
        if found := getattr(importlib.import_module(module.name), name, None):
            return found
    raise LookupError(f"No module of pinlife.document declares {name}.")


def when(keys, rule):
    values = {key: {"const": value} for key, value in keys.items()}
    return {"if": {"required": [*keys], "properties": values}, "then": rule}


def schema():
    definitions = Definitions()
    root = definitions.keys_of(Document)
    root["description"] = "The result of a pinlife analysis. Later releases may add keys anywhere."
    root["properties"]["analysis"] = {"enum": [*ANALYSES]}
    root["properties"]["verdict"]["description"] = VERDICTS
    plans = [kind.removeprefix("plan.") for kind in KINDS if kind.startswith("plan.")]
    cases = [
        when({"analysis": "plan"}, {"required": ["plan"], "properties": {"plan": {"enum": plans}}})
    ]
    for kind in KINDS:
        keys = dict(zip(("analysis", "plan"), kind.split("."), strict=False))
        cases.append(when(keys, {"$ref": definitions.define(document_type(kind))}))
        if kind in GROUPED:
            cases[-1]["if"]["not"] = {"required": ["by"]}
    grouped = {"required": ["analysis", "by"], "properties": {"analysis": {"enum": [*GROUPED]}}}
    cases.append({"if": grouped, "then": {"$ref": definitions.define(GroupedDocument)}})
    for method in PROCESS_METHODS:
        keys = {"analysis": "degradation", "method": method}
        cases.append(when(keys, {"$ref": definitions.define(ProcessDocument)}))
    if stale := set(REQUIRED) - {"Document", *definitions.rules}:
        raise LookupError(f"required_keys.py names types that no document has: {sorted(stale)}")
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "pinlife.result/1",
        "type": "object",
        **root,
        "allOf": cases,
        "$defs": dict(sorted(definitions.rules.items())),
    }


def text():
    """The schema with a line for each innermost list or object, so that a diff is short."""
    content = json.dumps(schema(), indent=2)
    innermost = r"\{\n[^{}]*\n *\}|\[\n[^{}\[\]]*\n *\]"
    return re.sub(innermost, lambda part: json.dumps(json.loads(part[0])), content) + "\n"


if __name__ == "__main__":
    TARGET.write_text(text(), encoding="ascii", newline="\n")
