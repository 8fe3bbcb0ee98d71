"""The file of `--lives`: each contact's pseudo life, of all groups."""

import functools
from collections.abc import Callable
from typing import Any, TypeVar, cast

from pinlife.results import output_files
from pinlife.results.result import Result

F = TypeVar("F", bound=Callable[..., Result])


def with_lives_file(function: F) -> F:
    """Check the file's name before the analysis, and write the file after it."""

    @functools.wraps(function)
    def analysis(*given: object, lives: Any = None, **keywords: Any) -> Result:
        if lives is None:
            return function(*given, **keywords)
        target = output_files.destination(lives, "--lives", [*given, keywords.get("data")])
        result = function(*given, **keywords)
        document = result._document
        rows = document.get("pseudo_lives") or [
            {"by": name, **row}
            for name, one in document["by"]["results"].items()
            for row in one["pseudo_lives"]
        ]
        content = output_files.csv_bytes(list(rows[0]), (row.values() for row in rows))
        output_files.write_whole(target, content)
        return result

    return cast(F, analysis)
