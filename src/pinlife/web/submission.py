"""From a request's form to the call of an analysis. Nothing in it can name a file or code."""

import json
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import PureWindowsPath
from typing import Any, get_origin

from starlette.datastructures import UploadFile
from starlette.requests import Request

from pinlife._errors import InputError
from pinlife._wording import printable
from pinlife.analyses.catalogue import Analysis
from pinlife.analyses.options.declaration import Option, members_of
from pinlife.analyses.options.texts import value_of
from pinlife.analyses.study.keywords import check_type, refuse_unknown
from pinlife.results.loading import parse_json
from pinlife.results.result import Result
from pinlife.tables.files.source import FileInMemory
from pinlife.web.jobs import Progress

# An allow-list: an option of any other form, also of one added later, cannot be set by a request.
REPEATABLE = ("repeated", "named", "one_or_named", "per_group", "temperatures")
_ALLOWED = ("single", "choice", "flag", *REPEATABLE)
STORED_RESULTS = "results"  # whole documents by name, which a parts list refers to


def settable(analysis: Analysis) -> dict[str, Option]:
    """The options that a request may set."""
    return {
        name: option
        for name, option in analysis.options.items()
        if option.form in _ALLOWED
        and not any((get_origin(one) or one) is os.PathLike for one in members_of(option.type))
    }


def input_of(analysis: Analysis) -> Option | None:
    """The option that the uploaded file stands for."""
    return next((option for option in analysis.options.values() if option.form == "input"), None)


@dataclass(frozen=True)
class Submission:
    """An upload and the JSON text of its options, both unchecked."""

    analysis: Analysis
    file: FileInMemory | None
    options: bytes

    def keywords(self) -> dict[str, Any]:
        """The options, checked. Null stands for one that is not given."""
        declared, allowed = self.analysis.options, settable(self.analysis)
        given = json_object(self.options or b"{}", "The field 'options'")
        stored = given.pop(STORED_RESULTS, None) if STORED_RESULTS in declared else None
        for name in given:
            if name in declared and name not in allowed:
                raise InputError(
                    f"The option {name!r} cannot be set by a request, which names no path and no "
                    "code. Data go in the field 'file'."
                )
        refuse_unknown(given, allowed, "option")
        keywords = {
            name: _checked(allowed[allowed[name].same_as or name], value)
            for name, value in given.items()
            if value not in (None, [])
        }
        if missing := [o for o in allowed.values() if o.required and o.name not in keywords]:
            raise InputError(f"Give {' and '.join(f'`{option.flag}`' for option in missing)}.")
        return keywords if stored is None else keywords | {STORED_RESULTS: stored}

    def run(self, progress: Progress) -> Result:
        keywords = self.keywords()
        if "progress" in self.analysis.options:
            keywords["progress"] = progress
        return self.analysis.function(**self._data(), **keywords)

    def _data(self) -> Mapping[str, object]:
        option, name = input_of(self.analysis), self.analysis.name
        if self.file is None:
            if option and option.required:
                raise InputError(f"{name} needs a file.")
            return {}
        if option is None:
            raise InputError(f"{name} takes no file. Leave it out.")
        if "columns" in self.analysis.options:
            return {option.name: self.file}
        return {option.name: json_object(self.file.content, self.file.name)}  # a stored result


async def submission_of(analysis: Analysis, request: Request, most_bytes: int) -> Submission:
    """Read the form. Whatever else was sent is refused: a dropped option could change a verdict."""
    usage = "Send a form with the fields 'file' and 'options', each at most once, and no query."
    async with request.form(max_files=2, max_fields=8, max_part_size=most_bytes) as form:
        names = [name for name, _ in form.multi_items()]
        is_form = "form" in request.headers.get("content-type", "") or not await request.body()
        if sorted(names) != sorted({"file", "options"} & {*names}) or request.url.query:
            raise InputError(usage)
        if not is_form:
            raise InputError(usage)
        upload, options, file = form.get("file"), form.get("options", ""), None
        if isinstance(upload, UploadFile):
            name = PureWindowsPath(upload.filename or "").name  # it takes both kinds of slash
            file = FileInMemory(printable(name)[-200:] or "upload", await upload.read())
        elif upload is not None:
            raise InputError("The field 'file' must be an uploaded file, not text or a path.")
        text = options.encode() if isinstance(options, str) else await options.read()
    return Submission(analysis, file, text)


def json_object(text: bytes, name: str) -> dict[str, Any]:
    """Only an object passes, since the library would take a JSON string for a path."""
    try:
        found = parse_json(text)
        json.dumps(found, ensure_ascii=False).encode()  # half a surrogate pair is no text
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name} is not valid JSON: {str(error)[:200]}.") from None
    if not isinstance(found, dict):
        raise InputError(f"{name} must hold a JSON object.")
    return found


def _checked(option: Option, value: object) -> object:
    """Text is taken as the command takes it, and a list of texts as a flag given once for each."""
    texts: list[Any] = value if isinstance(value, list) else [value]
    if option.form in REPEATABLE and all(isinstance(text, str) for text in texts):
        return value_of(option, texts)
    if option.form == "flag" or not isinstance(value, str):
        check_type(option.name, value, option.type)
    return value
