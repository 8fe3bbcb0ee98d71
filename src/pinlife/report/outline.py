"""What a report says, apart from how it looks. All strings are plain, unescaped text."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

Document = Mapping[str, Any]


@dataclass(frozen=True)
class Table:
    """Rows of cells. `align` has ``<`` or ``>`` for each column."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    align: str


@dataclass(frozen=True)
class Items:
    """A list with a bullet for each item."""

    items: Sequence[str]


Block = str | Table | Items


@dataclass(frozen=True)
class Section:
    """Paragraphs, tables and lists under a title, which the first section goes without."""

    title: str | None
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Outline:
    """The answer in one line, and then what it rests on. `verdict` colours the headline."""

    headline: str
    verdict: str | None
    sections: Sequence[Section]


def listed(title: str, items: Sequence[str]) -> list[Section]:
    """A section that lists `items`, or none if there are none."""
    return [Section(title, [Items(items)])] if items else []


def warnings_of(document: Document) -> list[Section]:
    """The section with a document's warnings."""
    return listed("Warnings", [warning["message"] for warning in document["warnings"]])
