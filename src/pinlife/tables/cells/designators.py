"""Reference designators, alone or in lists and ranges: ``R1, R2, R5-R8``."""

import re
from typing import NamedTuple

_ONE = r"([A-Z]{1,4})(\d{1,6})"
_ITEM = re.compile(rf"{_ONE}(?:[A-Z]|_\w{{1,12}}|-([A-Z]{{0,4}})(\d{{1,6}}))?")
_RANGE_SIGN = re.compile(r" ?(?:[-–—~]|\.{2,3}|\bbis\b|\bto\b|\bthru\b) ?")


class Designators(NamedTuple):
    """How many parts a cell names, and the letters that their designators start with."""

    pieces: int
    prefixes: frozenset[str]


def parse_designators(text: str) -> Designators | None:
    """None unless the whole text is designators."""
    items = re.findall(r"[^\s,;/]+", _RANGE_SIGN.sub("-", " ".join(text.split())))
    pieces, prefixes = 0, set()
    for item in dict.fromkeys(items):
        if not (match := _ITEM.fullmatch(item)):
            return None
        prefix, first, repeated, last = match.groups()
        # R1-20 is a range, but a type such as LM78-105 is not.
        if last and (int(last) <= int(first) or (repeated or prefix[0]) != prefix):
            return None
        if len(prefix) > 1 and len(first) > 4:  # a catalogue number, such as SN29500
            return None
        pieces += int(last) - int(first) + 1 if last else 1
        prefixes.add(prefix)
    return Designators(pieces, frozenset(prefixes)) if items else None
