"""The options that say how a file is read. Every analysis of a file takes them all.

A new one is a line here, and a field of the same name in `ReadOptions`.
"""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, TypedDict

from pinlife.analyses.options.declaration import Option, second_spelling
from pinlife.tables.options import ReadOptions


class Reading(TypedDict, total=False):
    """An analysis declares these keywords as ``**read: Unpack[Reading]``."""

    columns: Annotated[
        Mapping[str, str] | None,
        Option(
            "The header of the column that has a role, as in `--column value=Rmax`.",
            "ROLE=NAME",
            "named",
            singular="column",
        ),
    ]
    column: Annotated[Mapping[str, str] | None, second_spelling("columns")]
    ignore: Annotated[
        Sequence[str] | str | None,
        Option(
            "A column that does not matter, by its header or as 'column 3'.", "COLUMN", "repeated"
        ),
    ]
    sheet: Annotated[
        str | int | None, Option("A workbook's sheet, by name or by number from 1.", "NAME")
    ]
    decimal: Annotated[
        str | None, Option("The decimal mark, '.' or ',', where the file leaves doubt.", "MARK")
    ]
    delimiter: Annotated[
        str | None,
        Option("What parts a text file's cells: tab, space, or a character such as ';'.", "MARK"),
    ]
    hidden: Annotated[
        str | None,
        Option(
            "What to do with a sheet's hidden rows and columns.",
            form="choice",
            choices=("use", "skip"),
            unset="ask",
        ),
    ]
    encoding: Annotated[
        str | None, Option("A text file's encoding, such as cp1252, if it is not detected.", "NAME")
    ]


def read_options(read: Mapping[str, Any]) -> ReadOptions:
    """The `Reading` keywords that a `declared` analysis received, as the readers take them."""
    return ReadOptions(**read)
