"""Which rows of a bill of materials are not fitted to the board."""

import re
from collections.abc import Iterable

from pinlife.tables.structure.headers import words_of

_MARK = (
    r"dn[pfi]|do not (populate|place|fit|install|mount|stuff)|no (stuff|pop|fit)|nopop"
    r"|not (fitted|populated|placed|installed|mounted)|(nicht |un)best(ü|ue)ck(t|en)|n b"
)
_MENTION = re.compile(rf"\b({_MARK})\b")
_VALUE = r"(\d+ )?\d+[rkmnpuμ][fh\d]*"  # as in "4.7k DNP"; "2 DNP" would be a count
_ALONE = re.compile(rf"({_VALUE} )?({_MARK})( {_VALUE})?")
_FITTED = re.compile("fitted|populated?|placed?|installed|mounted|best(ü|ue)ckt")
_YES = {"yes", "y", "true", "1", "x", "ja", "j", "wahr"}
_NO = {"no", "n", "false", "0", "nein", "falsch"}


def is_fitted(cell: str, column: str) -> bool | None:
    """What a cell of the column ``fitted`` or ``dnp`` says. None if it is not understood."""
    words = words_of(cell)
    if words in _YES | _NO:
        return (words in _YES) == (column == "fitted")
    if _ALONE.fullmatch(words):
        return False
    return True if _FITTED.fullmatch(words) else None


def marks_not_fitted(cells: Iterable[str]) -> bool:
    """Whether a cell says DNP and no more. "DNP in variant B" and "R3 DNP" say less."""
    return any(_ALONE.fullmatch(words_of(cell)) for cell in cells)


def mentions_not_fitted(cells: Iterable[str]) -> bool:
    return any(_MENTION.search(words_of(cell)) for cell in cells)
