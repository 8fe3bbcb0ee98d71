"""A study file, read and checked as a whole."""

import hashlib
import os
import re
import tomllib
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from pinlife._errors import InputError, PluginError, prefixed
from pinlife.analyses.catalogue import ANALYSES
from pinlife.analyses.options import checks
from pinlife.analyses.options.declaration import normalised
from pinlife.analyses.study import keywords, names
from pinlife.document.title_block import checked_info, titled
from pinlife.results.loading import has_format
from pinlife.tables.files.source import read_file

FORMAT = "pinlife.study/1"

_MOST_BYTES = 1_000_000
_MOST_KEY_PARTS = 32  # tomllib's time and memory grow with the square of this number
_KEY_PART = r"""(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')"""
_LONG_KEY = re.compile(
    rf"(?:^|[\[{{,])[ \t]*+(?:{_KEY_PART}[ \t]*+\.[ \t]*+){{{_MOST_KEY_PARTS}}}", re.M
)
_KEYS = ("format", "title", "info", "logo", "analysis")
_OWN_KEYS = ("kind", "name")


@dataclass(frozen=True)
class Step:
    """One analysis. Its `data` keyword is an absolute path, and `written_path` the original."""

    name: str
    kind: str
    keywords: Mapping[str, Any]
    written_path: str | None


@dataclass(frozen=True)
class StudyFile:
    """A study whose analyses have all been checked, and none run."""

    source: str
    sha256: str
    title: str | None
    steps: Sequence[Step]
    info: Mapping[str, str]
    logo: str | None  # an absolute path


def read_study(path: object) -> StudyFile:
    """Read and check a study file. One `InputError` names every analysis with a fault."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Give the path of a study file, not a {type(path).__name__}.")
    source, raw = read_file(path)
    content = _parse(raw, source)
    folder = os.path.join(os.getcwd(), os.path.dirname(path))
    steps, faults = [], []
    for number, entry in enumerate(content["analysis"], 1):
        try:
            steps.append(_step(entry, number, folder))
        except (InputError, PluginError) as error:
            name = f" ({entry['name']!r})" if "name" in entry else ""
            faults.append(f"{source}, analysis {number}{name}: {error}")
            if isinstance(error, PluginError):
                raise PluginError(faults[-1]) from error
    if faults:
        raise InputError("\n".join(faults))
    for name, count in Counter(step.name for step in steps).items():
        if count > 1:
            raise InputError(f"{source}: {count} analyses are named {name!r}. Give each its own.")
    if sum(step.written_path == "-" for step in steps) + (path == "-") > 1:
        raise InputError(f"{source}: standard input can be read only once. Name a file for '-'.")
    logo = os.path.join(folder, content["logo"]) if "logo" in content else None
    with prefixed(f"{source}: "):
        info = titled({}, content.get("info"), logo).get("info", {})
    digest = hashlib.sha256(raw).hexdigest()
    return StudyFile(source, digest, content.get("title"), steps, info, logo)


def _parse(raw: bytes, source: str) -> dict[str, Any]:
    marked = raw.startswith((b"\xff\xfe", b"\xfe\xff"))  # as Windows PowerShell saves text
    if len(raw) > _MOST_BYTES:
        raise InputError(f"{source} has more than {_MOST_BYTES:,} bytes, the limit for a study.")
    try:
        text = raw.decode("utf-16" if marked else "utf-8-sig")
    except UnicodeError as error:
        raise InputError(f"{source} is not UTF-8 text. Save the study as UTF-8.") from error
    if _LONG_KEY.search(text):
        raise InputError(
            f"{source} has a key of more than {_MOST_KEY_PARTS} dotted parts, the limit. "
            "A study's keys have one or two."
        )
    try:
        content = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        hint = " Write a path with / between its folders." if "\\" in str(error) else ""
        raise InputError(f"{source} is not valid TOML: {error}.{hint}") from error
    is_study = has_format(content, FORMAT, source)  # first, since a newer one may have new keys
    try:
        if is_study or "analysis" in content:
            keywords.refuse_unknown(content, _KEYS, "key")
        if not is_study:
            raise InputError(f'A study begins with the line format = "{FORMAT}". Add it.')
        for key in ("title", "logo"):
            keywords.check_type(key, content.get(key, ""), str)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    entries = content.get("analysis")
    if not (entries and isinstance(entries, list) and all(isinstance(e, dict) for e in entries)):
        raise InputError(f"{source} has no list of analyses. Begin each with [[analysis]].")
    return content


def _step(entry: Mapping[str, Any], number: int, folder: str) -> Step:
    kind = _kind(entry)
    name = entry.get("name", f"{kind} {number}")
    keywords.check_type("name", name, str)
    if not name.strip():
        raise InputError("The name is empty. Give one, or leave the key out.")
    given = {key: value for key, value in entry.items() if key not in _OWN_KEYS}
    options = ANALYSES[kind].options
    keywords.check_keywords(options, given, _OWN_KEYS)
    for key in ("reliability", "confidence", "probability"):
        if key in given:
            checks.probability(given[key], key)
    checked_info(given.get("info", {}))
    given = names.with_plugins(options, normalised(options, given))
    names.check_tables(ANALYSES[kind], given)
    written = given.get("data")
    if written not in (None, "-"):
        given["data"] = os.path.join(folder, written)
        if not os.path.isfile(given["data"]):
            raise InputError(
                f"There is no file {given['data']}. Give data relative to the study file."
            )
    return Step(name, kind, given, written)


def _kind(entry: Mapping[str, Any]) -> str:
    """As the command is typed, or as the function is called: ``plan.dry_heat``."""
    if "kind" not in entry:
        raise InputError(f"The key 'kind' is missing. Give one of: {', '.join(ANALYSES)}.")
    keywords.check_type("kind", entry["kind"], str)
    kind = re.sub(r"^plan[-. ]+", "plan ", entry["kind"].strip().lower().replace("_", "-"))
    keywords.refuse_unknown([kind], ANALYSES, "kind")
    return kind
