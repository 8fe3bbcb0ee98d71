"""Columns of names: connectors, positions, stages, groups."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pinlife._types import Codes
from pinlife.tables.cells.grid import Cells
from pinlife.tables.cells.parsing import tidy

_HASH_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)  # Knuth's multiplicative hash
_WHOLE = re.compile(r"(\d+)[.,]0+|(\d(?:[.,]\d+)?[eE]\+?0?\d)")


@dataclass(frozen=True, eq=False)
class Labels:
    """A name for each entry: ``names[codes[i]]``. Every name is in use."""

    codes: Codes
    names: tuple[str, ...]

    def reordered(self, order: Sequence[int]) -> "Labels":
        """The same entries, with the names listed in this order."""
        return Labels(np.argsort(order)[self.codes], tuple(self.names[i] for i in order))

    def take(self, entries: Codes) -> "Labels":
        """These entries alone, and the names that they use."""
        used, codes = np.unique(self.codes[entries], return_inverse=True)
        return Labels(codes, tuple(self.names[code] for code in used.tolist()))


def joint_key(columns: Sequence[Labels]) -> Codes:
    """A number for each entry, equal where the entries agree in every column."""
    key = np.zeros(len(columns[0].codes), np.intp)
    for column in columns:
        if int(key.max()) * len(column.names) > 2**62:
            key = np.unique(key, return_inverse=True)[1]
        key = key * len(column.names) + column.codes
    return key


def combined(columns: Sequence[Labels]) -> tuple[Codes, Codes]:
    """A code for each entry's combination of names, and the first entry with each code."""
    _, first, codes = np.unique(joint_key(columns), return_index=True, return_inverse=True)
    return codes, first


def first_duplicate(key: Codes) -> tuple[int, int] | None:
    """The indices (earlier, later) of the first key that is repeated, or None."""
    if np.diff(np.sort(key)).all():
        return None
    order = np.argsort(key, kind="stable")
    second = int(order[1:][np.diff(key[order]) == 0].min())
    return int(np.argmax(key == key[second])), second


def distinct(cells: Cells) -> tuple[Codes, list[str]]:
    """A code for each cell, and the different texts in order of appearance."""
    starts_run = np.ones(len(cells), bool)
    starts_run[1:] = cells[1:] != cells[:-1]
    runs = cells[starts_run]
    keys = _keys(runs)
    ordered = np.sort(keys)
    ordered = ordered[np.r_[True, ordered[1:] != ordered[:-1]][: len(ordered)]]
    codes = np.searchsorted(ordered, keys)
    first = np.full(len(ordered), len(runs))
    np.minimum.at(first, codes, np.arange(len(runs)))
    if runs.itemsize > 8 and (runs[first][codes] != runs).any():  # two texts share a key
        _, first, codes = np.unique(runs, return_index=True, return_inverse=True)
    order = np.argsort(first)
    texts = [cell.decode(errors="replace") for cell in runs[first[order]].tolist()]
    return np.argsort(order)[codes][np.cumsum(starts_run) - 1], texts


def _keys(cells: Cells) -> NDArray[np.uint64]:
    """A number for each text, since numbers sort far faster. It is unique for up to 8 bytes."""
    width = -(-cells.itemsize // 8)
    words = cells.astype(f"S{8 * width}").view(">u8").reshape(len(cells), width)
    keys = words[:, 0].astype(np.uint64)
    for word in words.T[1:]:
        keys = keys * _HASH_MULTIPLIER + word
    return keys


def merge_spellings(codes: Codes, texts: Sequence[str], *, keep_case: bool) -> Labels:
    """Labels in which ``Initial`` and ``initial.``, or ``3`` and ``3.0``, are one name."""
    joined = "".join(texts)
    plain = joined.isascii() and joined.isalnum()
    if plain and len(set(texts if keep_case else map(str.lower, texts))) == len(texts):
        return Labels(codes, tuple(texts))
    code_of: dict[str, int] = {}
    names: list[str] = []
    merged = []
    for text in texts:
        name = text if text.isalnum() and text.isascii() else _plain_name(text)
        code = code_of.setdefault((name if keep_case else name.casefold()).rstrip("."), len(names))
        if code == len(names):
            names.append(name)
        merged.append(code)
    return Labels(np.array(merged, np.intp)[codes], tuple(names))


def _plain_name(text: str) -> str:
    text = tidy(text)
    if whole := _WHOLE.fullmatch(text):
        return whole[1] or f"{float(whole[2].replace(',', '.')):.15g}"
    return text
