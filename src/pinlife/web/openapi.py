"""The description of each analysis's route in ``/openapi.json``, from its declared options."""

from collections.abc import Mapping, Sequence
from typing import Any, get_origin

from pinlife._errors import as_keywords
from pinlife.analyses.catalogue import Analysis
from pinlife.analyses.options.declaration import Option, members_of
from pinlife.web.submission import REPEATABLE, STORED_RESULTS, input_of, settable

RESULT_SCHEMA = "result-1.schema.json"

_JSON_TYPES: dict[object, str] = {
    float: "number",
    int: "integer",
    bool: "boolean",
    str: "string",
    Mapping: "object",
    Sequence: "array",
}
_READING = {"description": {"type": "string"}, "keyword": {"type": "string"}, "value": {}}
_ERROR = {
    "type": "object",
    "required": ["detail"],
    "properties": {
        "detail": {"type": "string"},
        "column": {"type": "string"},
        "readings": {"type": "array", "items": {"type": "object", "properties": _READING}},
    },
}
_RESULT = {
    "type": "object",
    "description": f"The result document. /{RESULT_SCHEMA} describes all its keys.",
    "required": ["format", "analysis"],
    "properties": {
        "format": {"type": "string"},
        "analysis": {"type": "string"},
        "verdict": {"enum": ["met", "not_shown", "not_met", None]},
    },
}


def _json(description: str, schema: Mapping[str, Any]) -> dict[str, Any]:
    return {"description": description, "content": {"application/json": {"schema": schema}}}


_ERRORS = {
    "400": _json("The file or an option cannot be used, or the reader has a question.", _ERROR),
    "403": _json("A foreign Host or Origin.", _ERROR),
    "413": _json("The request is too large.", _ERROR),
    "422": _json("The data allow no estimate.", _ERROR),
    "429": _json("Too many jobs.", _ERROR),
}
REPORT = {"requestBody": _json("A result document.", _RESULT), "responses": _ERRORS}


def operation_of(analysis: Analysis) -> dict[str, Any]:
    """The request and the responses of ``POST /api/ANALYSIS``."""
    options, data = settable(analysis), input_of(analysis)
    keywords = {name: _schema(options[one.same_as or name]) for name, one in options.items()}
    if STORED_RESULTS in analysis.options:
        keywords[STORED_RESULTS] = {"type": "object", "additionalProperties": _RESULT}
    fields: dict[str, Any] = {
        "options": {
            "type": "object",
            "properties": keywords,
            "required": [name for name, option in options.items() if option.required],
            "additionalProperties": False,
        }
    }
    if data:
        fields["file"] = {"type": "string", "format": "binary", "description": _help(data)}
    required = ["file"] if data and data.required else []
    form = {
        "schema": {"type": "object", "properties": fields, "required": required},
        "encoding": {"options": {"contentType": "application/json"}},
    }
    return {
        "requestBody": {"required": True, "content": {"multipart/form-data": form}},
        "responses": {"200": _json("The result document.", _RESULT), **_ERRORS},
    }


def _schema(option: Option) -> dict[str, Any]:
    kinds = [get_origin(one) or one for one in members_of(option.type)]
    kinds += [str] * (option.form != "flag") + [Sequence] * (option.form in REPEATABLE)
    types = list(dict.fromkeys(_JSON_TYPES[kind] for kind in kinds if kind in _JSON_TYPES))
    choices = {"enum": list(option.choices)} if option.form == "choice" else {}
    return {"type": types, "description": _help(option), **choices}


def _help(option: Option) -> str:
    return as_keywords(option.description)
