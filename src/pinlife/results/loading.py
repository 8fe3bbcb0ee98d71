"""Reading back what was stored: a result, and the format line that it shares with a study file."""

import json
import math
import os
import re
from collections.abc import Mapping
from typing import Any

from pinlife._errors import InputError
from pinlife._version import __version__
from pinlife.document.kinds import ANALYSES
from pinlife.results.result import FORMAT, Result
from pinlife.tables.files.source import read_file

_REMEDY = "Use the file as --json wrote it, or run the analysis again."


def load_result(source: str | os.PathLike[str] | Mapping[str, Any]) -> Result:
    """Read a stored result back.

    Nothing is computed and no plugin is loaded. Keys that this release does not know are kept.

    Parameters
    ----------
    source : str, path-like or mapping
        The JSON file that ``--json`` or `Result.to_json` wrote, or its parsed content. ``"-"``
        is standard input.

    Returns
    -------
    Result
        It prints, plots and reports as the original did.

    Raises
    ------
    InputError
        If `source` is not a whole result in a format that this release reads. The message names
        the faulty key.

    Examples
    --------
    >>> import pathlib, pinlife
    >>> result = pinlife.assess("annex_b.csv", limit="20mOhm")
    >>> _ = pathlib.Path("result.json").write_text(result.to_json())
    >>> pinlife.load_result("result.json").verdict
    'not_shown'
    """
    from pinlife.document.validation import first_fault  # late: a study imports this module too

    name, document = _parse(source)
    if not isinstance(document, dict) or not has_format(document, FORMAT, name):
        raise InputError(
            f'{name} is not a pinlife result: it lacks "format": "{FORMAT}". '
            "Save one with --json, or with Result.to_json()."
        )
    analysis = document.get("analysis")
    if isinstance(analysis, str) and analysis not in ANALYSES:
        raise InputError(
            f"{name} holds the analysis {analysis[:60]!r}, which pinlife {__version__} does not "
            "have. If a later release wrote it, upgrade pinlife."
        )
    if fault := first_fault(document):
        raise InputError(f"{name} is not a valid result: {fault}. {_REMEDY}")
    # The printed text needs more keys than the schema requires. Find a missing one now.
    try:
        result = Result(document)
        str(result)
    except Exception as error:
        fault = f"the key {error} is missing" if type(error) is KeyError else "a part is mistyped"
        raise InputError(f"{name} is not a valid result: {fault}. {_REMEDY}") from error
    if not isinstance(source, Mapping) and source != "-":
        result._stored_in = os.path.abspath(source)
    return result


def has_format(content: Mapping[str, Any], current: str, name: str) -> bool:
    """Whether the `format` key is the `current` one. A later version of it is refused."""
    family, _, version = current.partition("/")
    found = content.get("format")
    match = isinstance(found, str) and re.fullmatch(rf"{re.escape(family)}/(\d{{1,9}})", found)
    if match and int(match[1]) > int(version):
        raise InputError(
            f"{name} has the newer format {found}, and pinlife {__version__} reads {current}. "
            "Upgrade pinlife."
        )
    return found == current


def parse_json(text: str | bytes) -> Any:
    """Strict JSON: a number that is not finite, or a key that stands twice, is a `ValueError`."""
    return json.loads(
        text, parse_float=_finite, parse_constant=_finite, object_pairs_hook=_each_key_once
    )


def _parse(source: object) -> tuple[str, Any]:
    """A mapping goes through JSON too, so that both are held to the same rules."""
    if not isinstance(source, str | os.PathLike | Mapping):
        raise InputError(f"Give a result's path or its mapping, not a {type(source).__name__}.")
    if isinstance(source, str) and source.lstrip().startswith("{") and '"format"' in source:
        raise InputError("This is JSON text, not a path. Give json.loads(text) in its place.")
    name, raw = ("The document", b"") if isinstance(source, Mapping) else read_file(source)
    try:
        text = json.dumps(source, default=_as_dict) if isinstance(source, Mapping) else raw
        document = parse_json(text)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{name} is not JSON, or is cut short ({place}). {_REMEDY}") from error
    except UnicodeError as error:
        raise InputError(f"{name} is not JSON, or is cut short. {_REMEDY}") from error
    except (TypeError, ValueError, RecursionError) as error:
        fault = "it is nested too deeply" if isinstance(error, RecursionError) else error
        raise InputError(f"{name} is not a valid result: {fault}. {_REMEDY}") from error
    return name, document


def _as_dict(item: object) -> dict[Any, Any]:
    if not isinstance(item, Mapping):
        raise TypeError(f"it holds a {type(item).__name__}, which JSON does not have")
    return dict(item)


def _finite(text: str) -> float:
    if not math.isfinite(number := float(text)):
        raise ValueError(f"it holds {text[:40]}, which is not a finite number")
    return number


def _each_key_once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise ValueError(f"the key {key[:60]!r} stands twice")
        found[key] = value
    return found
