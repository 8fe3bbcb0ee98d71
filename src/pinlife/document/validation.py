"""Checks a stored document against the shipped JSON Schema, and words the first fault."""

import functools
import json
from importlib import resources
from typing import Any

from jsonschema_rs import Draft202012Validator

_TYPES = {
    "object": "an object",
    "array": "a list",
    "string": "text",
    "number": "a number",
    "integer": "a whole number",
    "boolean": "true or false",
    "null": "null",
}
_LIMITS = {
    "minimum": "at least {0.limit}",
    "maximum": "at most {0.limit}",
    "exclusiveMinimum": "above {0.limit}",
    "minItems": "a list of {0.limit} or more",
    "pattern": "of the form {0.pattern}",
}


@functools.cache
def _validator() -> Any:
    schema = (resources.files("pinlife") / "result-1.schema.json").read_bytes()
    return Draft202012Validator(json.loads(schema))


def first_fault(document: object) -> str | None:
    """Where a document of JSON's own types departs from the schema, if it does."""
    try:
        error = next(_validator().iter_errors(document), None)
    except ValueError:  # half of a surrogate pair, as in a file's name that is not UTF-8
        plain = json.dumps(document, ensure_ascii=False).encode(errors="replace")
        error = next(_validator().iter_errors(json.loads(plain)), None)
    if error is None:
        return None
    place = "".join(f"[{s}]" if isinstance(s, int) else f".{s}" for s in error.instance_path)
    keyword, rule = error.schema_path[-1], error.kind
    if keyword == "required":
        return f"{place}.{rule.property} is missing"[1:]
    if keyword == "type":
        wanted = " or ".join(words for name, words in _TYPES.items() if name in rule.types)
    elif keyword == "enum":
        wanted = " or ".join(map(json.dumps, rule.options))
    else:
        wanted = _LIMITS.get(keyword, "of another form").format(rule)
    found = json.dumps(error.instance)[:40]
    return f"{place[1:] or 'the document'} is {found}, but must be {wanted}"
