"""What a report says, apart from how it looks. All strings are plain, unescaped text."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

from pinlife.document.common import Warned, WarningEntry

_T = TypeVar("_T")

# The titles of the sections that a report moves to its first page or to its appendix.
WARNINGS = "Warnings"
ASSUMPTIONS = "Assumptions"
INPUT = "Input"
# The titles of the sections that say what to do next, which one screen shows too.
TO_SHOW_MORE, TO_JUDGE, TO_SUPPLY = NEXT_STEPS = (
    "What it would take",
    "To judge the test",
    "Still to be supplied",
)
REQUIREMENT, RESULT, READ = "Requirement", "Result", "Read"  # the labels of a statement
NOT_FILES = ("the data", "standard input")  # the `source` of a table that came from no file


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


@dataclass(frozen=True)
class Facts:
    """Pairs of a name and its value."""

    facts: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Code:
    """Lines to be copied as they stand."""

    lines: Sequence[str]


Block = str | Table | Items | Facts | Code
Statement = Sequence[tuple[str, str]]  # pairs of a label and a sentence or two


@dataclass(frozen=True)
class Section:
    """Paragraphs, tables and lists under a title, which the first section goes without."""

    title: str | None
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Outline:
    """The answer in one line, and then what it rests on. `verdict` colours the headline.

    Under a verdict, the `statement` gives the requirement and then what the test shows.
    """

    headline: str
    verdict: str | None
    sections: Sequence[Section]
    statement: Statement = ()

    @property
    def opening(self) -> list[Block]:
        """The headline and the statement, as paragraphs inside another outline."""
        return [self.headline, *(f"{label}: {text}" for label, text in self.statement)]


@dataclass(frozen=True)
class Summary:
    """What one screen and a report's first page say, in this order.

    The `statement` is pairs of a label and a sentence: the requirement, what the test shows, and
    what was read. The `figures` are the numbers behind it, and `advice` is what to do next.
    `warning_lines` stand in for the `warnings` where there is room for only a line each.
    """

    headline: str
    verdict: str | None
    statement: Statement
    figures: Sequence[Block]
    warnings: Sequence[WarningEntry]
    advice: Sequence[Block]
    warning_lines: Sequence[WarningEntry]


def rows_of(block: Block) -> int:
    """The number of rows of a table, or of pairs. Other blocks have none."""
    if isinstance(block, Table):
        return len(block.rows)
    return len(block.facts) if isinstance(block, Facts) else 0


def first_rows(block: Block, most: int) -> list[Block]:
    """The block with at most so many rows, and a line that counts the rest."""
    if (rest := rows_of(block) - most) <= 0:
        return [block]
    if isinstance(block, Table):
        block = Table(block.header, block.rows[:most], block.align)
    elif isinstance(block, Facts):
        block = Facts(block.facts[:most])
    return [block, f"… and {rest:,} more."]


def present(value: _T | None) -> _T:
    """A value that may be null in general, but not beside the other keys of this document."""
    if value is None:
        raise TypeError("a value is null where the rest of the result needs it")
    return value


def listed(title: str, items: Sequence[str]) -> list[Section]:
    """A section that lists `items`, or none if there are none."""
    return [Section(title, [Items(items)])] if items else []


def warnings_of(document: Warned) -> list[Section]:
    """The section with a document's warnings."""
    return listed(WARNINGS, [warning["message"] for warning in document["warnings"]])
