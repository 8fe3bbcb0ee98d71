"""The page's forms and examples, from the catalogue and the options' declarations."""

import re
import shlex
from collections.abc import Iterator
from typing import Any

from pinlife._errors import as_flags
from pinlife.analyses.catalogue import Analysis
from pinlife.analyses.options.declaration import INFO, Option
from pinlife.analyses.options.reading import Reading
from pinlife.examples import EXAMPLES
from pinlife.plugin import _registry
from pinlife.web.submission import REPEATABLE, STORED_RESULTS, input_of, settable


def route_of(analysis: Analysis) -> str:
    """``plan/levels`` for ``plan levels``."""
    return analysis.name.replace(" ", "/")


def form_of(analysis: Analysis) -> dict[str, Any]:
    """All that the page needs to offer one analysis."""
    data, examples = input_of(analysis), list(_examples(analysis))
    options = [option for option in settable(analysis).values() if not option.same_as]
    # What the command's help shows in its examples is what most people set.
    usual = set(re.findall(r"--[a-z-]+", " ".join(analysis.examples)))
    usual |= {"--reliability", "--confidence", "--fails"}  # defaults that are part of the question
    usual |= {analysis.options[name].flag for name in analysis.verdict_needs or ()}
    return {
        "name": analysis.name,
        "route": route_of(analysis),
        "summary": analysis.summary,
        "file": data and {"help": as_flags(data.help), "required": data.required},
        "has_verdict": analysis.verdict_needs is not None,
        "has_blank_sheet": bool(analysis.blank_sheet),
        "takes_results": STORED_RESULTS in analysis.options,
        "roles": list(dict.fromkeys(role.name for role in analysis.roles(()))),
        "fields": [_field(option, option.flag in usual) for option in options],
        "examples": examples,
    }


def _field(option: Option, usual: bool) -> dict[str, Any]:
    part = "main" if usual or option.required else "more"
    if option.name == INFO.name:
        part = "title"
    default = option.unset or (option.default if type(option.default) in (str, int, float) else "")
    if option.metavar == "P" and isinstance(default, float):
        default = f"{100 * default:g}%"
    return {
        "name": option.name,
        "flag": option.flag,
        "part": "reading" if option.name in Reading.__annotations__ else part,
        "help": _help(option),
        "default": str(default),
        "required": option.required,
        "is_flag": option.form == "flag",
        "repeatable": option.form in REPEATABLE,
        "choices": option.choices if option.form == "choice" else (),
        "suggestions": _registry.names(option.plugins) if option.plugins else option.choices,
    }


def _help(option: Option) -> str:
    """The declared help, with the field's own values as they are typed into it."""

    def as_lines(found: re.Match[str]) -> str:
        values = [value.strip() for value in found[1].split(option.flag)]
        return " and ".join(values) + " (a line each)" * (len(values) > 1)

    text = as_flags(re.sub(f"`{option.flag} ([^`]*)`", as_lines, option.help))
    return text + " For each contact group, add a line GROUP=VALUE." * option.per_contact_group


def _examples(analysis: Analysis) -> Iterator[dict[str, Any]]:
    """Those of ``pinlife example``, and those in the command's help that need no file."""
    for example in EXAMPLES.values():
        if example.command.startswith(start := f"pinlife {analysis.name} "):
            file, *words = shlex.split(example.command.removeprefix(start))
            yield {"title": example.summary, "file": file, "options": _options(analysis, words)}
    for line in analysis.examples:
        words = shlex.split(line.replace("\\\n", " "))
        if words[0].startswith("--"):
            yield {"title": " ".join(words), "file": None, "options": _options(analysis, words)}


def _options(analysis: Analysis, words: list[str]) -> dict[str, Any]:
    by_flag = {one.flag: one for one in analysis.options.values() if not one.same_as}
    found: dict[str, Any] = {}
    rest = iter(words)
    for flag in rest:
        option = by_flag[flag]
        if option.form in REPEATABLE:
            found.setdefault(option.name, []).append(next(rest))
        else:
            found[option.name] = option.form == "flag" or next(rest)
    return found
