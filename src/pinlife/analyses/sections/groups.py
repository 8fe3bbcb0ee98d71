"""What the analyses of a connector's contact groups have in common."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Group:
    """The contacts of one kind. `name` is None where the connector has only one kind."""

    name: str | None

    @property
    def prefix(self) -> str:
        """What a message about this group starts with."""
        return group_prefix(self.name)


def group_prefix(name: str | None) -> str:
    return "" if name is None else f"Group {name}: "


def one_or_by_name(
    groups: Sequence[Group], entries: Sequence[T]
) -> tuple[T | None, dict[str, T] | None]:
    """A document's `model` and `groups`: a single group fills the first, several the second."""
    if len(groups) == 1:
        return entries[0], None
    return None, {str(group.name): entry for group, entry in zip(groups, entries, strict=True)}
