"""The stored results that a parts list names, and where they may come from."""

import hashlib
import os
from collections.abc import Mapping
from pathlib import PureWindowsPath
from typing import Any

from pinlife._errors import InputError, message_of
from pinlife._wording import some
from pinlife.results.loading import load_result
from pinlife.results.result import Result
from pinlife.tables.files.source import read_file


class StoredResults:
    """Finds each result once, and keeps its SHA-256 in `hashes`.

    A name is a path only if the list itself is a file and no results were `passed`. So a list
    from elsewhere, such as an upload, cannot make this computer open anything.
    """

    def __init__(self, data: object, passed: object) -> None:
        if passed is not None and not (
            isinstance(passed, Mapping)
            and all(isinstance(one, Result | Mapping) for one in passed.values())
        ):
            raise InputError(
                "results must map names to results or their documents, as in "
                '{"J1": pinlife.load_result("life.json")}.'
            )
        self.passed = {str(name): one for name, one in (passed or {}).items()}
        self.hashes: dict[str, str] = {}
        self._documents: dict[str, dict[str, Any]] = {}
        self._folder: str | None = None
        on_disk = isinstance(data, str | os.PathLike) and data != "-" and os.path.isfile(data)
        if passed is None and on_disk and isinstance(data, str | os.PathLike):
            self._folder = os.path.dirname(os.path.abspath(data))

    def document(self, name: str) -> dict[str, Any]:
        if name not in self._documents:
            result, content = self._passed(name) if self._folder is None else self._read(name)
            self._documents[name] = result.to_dict()
            self.hashes[name] = hashlib.sha256(content).hexdigest()
        return self._documents[name]

    def _passed(self, name: str) -> tuple[Result, bytes]:
        if name not in self.passed:
            known = f" Those given are {some(list(map(repr, self.passed)))}." * bool(self.passed)
            raise InputError(
                f"No result named {name[:60]!r} was given with the list.{known} A name is read as "
                "a file only if the list is a file too, and no results are passed with it."
            )
        given = self.passed[name]
        try:
            result = load_result(given.to_dict() if isinstance(given, Result) else given)
        except InputError as error:
            raise InputError(f"{name[:60]!r}: {message_of(error)}") from error
        return result, result.to_json().encode()

    def _read(self, name: str) -> tuple[Result, bytes]:
        assert self._folder is not None
        written = PureWindowsPath(name)  # which takes both kinds of slash
        if written.anchor:
            raise InputError(f"Name the result {name[:60]!r} relative to the list's folder.")
        path = os.path.join(self._folder, *written.parts)
        if not os.path.isfile(path):
            raise InputError(
                f"There is no file {name[:60]!r} in the list's folder. Store the result there "
                "with --json."
            )
        return load_result(path), read_file(path)[1]
