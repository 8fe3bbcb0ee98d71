"""The options that settle how an input is read."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from pinlife._errors import InputError

_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_DELIMITER = r'[^\d"\n\r\0]'


@dataclass(frozen=True)
class ReadOptions:
    """Each is a keyword of every analysis, and a flag of the same name.

    `columns` maps a role to a header (``--column ROLE=NAME``), `sheet` is a workbook's sheet by
    name or by number from 1, `decimal` is ``"."`` or ``","``, and `encoding` is a codec's name.
    `ignore` names the columns that do not matter; a single name becomes a list. `delimiter` parts
    a text file's cells, and `hidden` says what to do with a sheet's hidden rows and columns.
    """

    columns: Mapping[str, str] | None = None
    sheet: str | int | None = None
    decimal: str | None = None
    encoding: str | None = None
    ignore: Sequence[str] | None = None
    delimiter: str | None = None
    hidden: str | None = None

    @property
    def separator(self) -> str | None:
        """The character that `delimiter` names."""
        return _DELIMITERS.get(str(self.delimiter).lower(), self.delimiter)

    def __post_init__(self) -> None:
        if self.ignore is not None:
            names = [self.ignore] if isinstance(self.ignore, str) else self.ignore
            if isinstance(names, Mapping | bytes) or not isinstance(names, Iterable):
                raise InputError("`--ignore` takes a column's header, or a list of headers.")
            object.__setattr__(self, "ignore", [str(name) for name in names] or None)
        mark = self.separator
        if mark is not None and not (isinstance(mark, str) and re.fullmatch(_DELIMITER, mark)):
            raise InputError(
                f"`--delimiter` is {self.delimiter!r}. Give tab, space, or one character such as "
                "';' that is no digit or quotation mark."
            )
        if self.decimal not in (None, ".", ","):
            raise InputError(f"`--decimal` is {self.decimal!r}, but must be '.' or ','.")
        if self.columns is not None and not isinstance(self.columns, Mapping):
            raise InputError("columns must map roles to headers, such as {'value': 'R max'}.")
