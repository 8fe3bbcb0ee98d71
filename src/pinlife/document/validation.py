"""Checks a stored document against the shipped JSON Schema, and words the first fault."""

import functools
import json
from importlib import resources
from typing import Any

from jsonschema import Draft202012Validator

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
    "minimum": "at least {}",
    "maximum": "at most {}",
    "exclusiveMinimum": "above {}",
    "minItems": "a list of {} or more",
    "pattern": "of the form {}",
}


@functools.cache
def _validator() -> Any:
    schema = (resources.files("pinlife") / "result-1.schema.json").read_bytes()
    return Draft202012Validator(json.loads(schema))


def first_fault(document: object) -> str | None:
    """Where a document of JSON's own types departs from the schema, if it does."""
    error = next(_validator().iter_errors(document), None)
    if error is None:
        return None
    place = "".join(f"[{s}]" if isinstance(s, int) else f".{s}" for s in error.absolute_path)
    keyword, rule = error.validator, error.validator_value
    if keyword == "required":
        missing = next(key for key in rule if key not in error.instance)
        return f"{place}.{missing} is missing"[1:]
    if keyword == "type":
        wanted = " or ".join(_TYPES[name] for name in ([rule] if isinstance(rule, str) else rule))
    elif keyword == "enum":
        wanted = " or ".join(map(json.dumps, rule))
    else:
        wanted = _LIMITS.get(keyword, "of another form").format(rule)
    found = json.dumps(error.instance)[:40]
    return f"{place[1:] or 'the document'} is {found}, but must be {wanted}"
