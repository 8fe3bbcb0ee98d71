"""The analyses that a study may name, and their keywords, as their signatures give them."""

import difflib
import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from importlib import import_module
from types import UnionType
from typing import Any, Union, get_args, get_origin, get_type_hints

from pinlife._errors import InputError
from pinlife.results.result import Result

# The only code that a study can reach. Each is a module with a function of its own name.
KINDS = {
    "assess": "assess",
    "life": "life",
    "degradation": "degradation",
    "rate": "rate",
    "plan dry-heat": "plan.dry_heat",
    "plan connectors": "plan.connectors",
    "plan levels": "plan.levels",
    "plan protocol": "plan.protocol",
}
_BARRED = {
    "lives": "a study writes no files. The pseudo lives are in the result",
    "executor": "a study is data. Use --jobs",
    "progress": "a study is data",
}
_NOUNS: dict[object, str] = {
    float: "a number",
    int: "a whole number",
    bool: "true or false",
    str: "text in quotes",
    Mapping: "a table",
    Sequence: "a list",
}


def function_of(kind: str) -> Callable[..., Result]:
    """The analysis for one of `KINDS`."""
    home = KINDS[kind]
    function: Callable[..., Result] = getattr(
        import_module(f"pinlife.analyses.{home}"), home.rpartition(".")[2]
    )
    return function


def parameters_of(kind: str) -> Mapping[str, inspect.Parameter]:
    return inspect.signature(function_of(kind)).parameters


def refuse_unknown(given: Iterable[str], known: Iterable[str], noun: str) -> None:
    """Raise for the first of `given` that is not `known`, with the nearest that is."""
    choices = list(dict.fromkeys(known))
    for word in given:
        if word not in choices:
            near = difflib.get_close_matches(word.lower(), choices, n=1)
            hint = f"Did you mean {near[0]!r}? " if near else ""
            raise InputError(
                f"There is no {noun} {word!r}. {hint}Known: {', '.join(choices) or 'none'}."
            )


def check_keywords(kind: str, keywords: Mapping[str, Any], besides: Sequence[str]) -> None:
    """Their names and types. The keys `besides` are the study's own, and only suggested."""
    parameters = parameters_of(kind)
    for key in keywords:
        if key in _BARRED and key in parameters:
            raise InputError(f"The key {key!r} cannot be used: {_BARRED[key]}.")
    refuse_unknown(keywords, [*besides, *(key for key in parameters if key not in _BARRED)], "key")
    for key, parameter in parameters.items():
        if parameter.default is parameter.empty and key not in keywords:
            raise InputError(f"The key {key!r} is missing. Add it.")
    hints = get_type_hints(function_of(kind))
    for key, value in keywords.items():
        check_type(key, value, str if key == "data" else hints[key])


def check_type(key: str, value: object, hint: object) -> None:
    if not _fits(value, hint):
        nouns = [_NOUNS.get(get_origin(one) or one) for one in _choices(hint)]
        wanted = " or ".join(dict.fromkeys(filter(None, nouns)))
        if isinstance(value, dict | list) and _NOUNS[_container(value)] in nouns:
            raise InputError(f"{key} holds a value of the wrong type: {str(value)[:80]}.")
        raise InputError(f"{key} is {repr(value)[:80]}, but must be {wanted}.")


def _container(value: object) -> object:
    return Mapping if isinstance(value, dict) else Sequence


def _choices(hint: object) -> tuple[Any, ...]:
    return get_args(hint) if get_origin(hint) in (Union, UnionType) else (hint,)


def _fits(value: object, hint: object) -> bool:
    """TOML's values are of exact types, so true is no number here."""
    for one in _choices(hint):
        origin, inner = get_origin(one), get_args(one)
        if origin is Mapping and isinstance(value, dict):
            fits = all(_fits(entry, inner[1]) for entry in value.values())
        elif origin is Sequence and isinstance(value, list):
            fits = all(_fits(entry, inner[0]) for entry in value)
        elif origin is tuple and isinstance(value, list):
            fits = len(value) == len(inner) and all(map(_fits, value, inner))
        else:
            fits = type(value) is one or (one is float and type(value) is int)
        if fits:
            return True
    return False
