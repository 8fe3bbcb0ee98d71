"""The keys of a study's analysis, checked against the options that the analysis declares."""

import difflib
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, get_args, get_origin

from pinlife._errors import InputError
from pinlife.analyses.options.declaration import Option, members_of

_BARRED = {  # by the option's form
    "output": "a study writes no files. What the file would hold is in the result",
    "python": "a study is data. For parallel work, use --jobs",
}
_NOUNS: dict[object, str] = {
    float: "a number",
    int: "a whole number",
    bool: "true or false",
    str: "text in quotes",
    Mapping: "a table",
    Sequence: "a list",
}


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


def check_keywords(
    options: Mapping[str, Option], keywords: Mapping[str, Any], own_keys: Sequence[str]
) -> None:
    """Check their names and types. The study's `own_keys` are offered for a misspelt key too."""
    allowed = [key for key, option in options.items() if option.form not in _BARRED]
    for key in keywords:
        if key in options and key not in allowed:
            raise InputError(f"The key {key!r} cannot be used: {_BARRED[options[key].form]}.")
    refuse_unknown(keywords, [*own_keys, *allowed], "key")
    for key, option in options.items():
        if option.required and key not in keywords:
            raise InputError(f"The key {key!r} is missing. Add it.")
    for key, value in keywords.items():
        check_type(key, value, str if options[key].form == "input" else options[key].type)


def check_type(key: str, value: object, hint: object) -> None:
    """Raise unless a value from TOML is of the type `hint`, and say what is wanted in TOML's words.

    The hints are those of Python callers, so they also allow objects such as a `Distribution`.
    """
    if _fits(value, hint):
        return
    kinds = [get_origin(one) or one for one in members_of(hint)]
    container = Mapping if isinstance(value, dict) else Sequence
    if isinstance(value, dict | list) and container in kinds:
        raise InputError(f"{key} holds a value of the wrong type: {str(value)[:80]}.")
    wanted = " or ".join(dict.fromkeys(_NOUNS[kind] for kind in kinds if kind in _NOUNS))
    raise InputError(f"{key} is {repr(value)[:80]}, but must be {wanted}.")


def _fits(value: object, hint: object) -> bool:
    """Types are compared exactly, since `isinstance` would take true for a number."""
    for one in members_of(hint):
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
