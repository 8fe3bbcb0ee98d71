"""Options that may differ between contact groups."""

from collections.abc import Mapping, Sequence
from typing import TypeVar

from pinlife._errors import InputError
from pinlife._units import Quantity, convert, dimension, parse_quantity
from pinlife._wording import some
from pinlife.analyses.options.checks import index_of

T = TypeVar("T")


def per_group(
    given: T | Mapping[str, T] | None, groups: Sequence[str], flag: str, source: str
) -> list[T | None]:
    """An option's value for each contact group: one for all, or a mapping by name.

    Data without groups count as one group.
    """
    if not isinstance(given, Mapping):
        return [given] * max(len(groups), 1)
    values: list[T | None] = [None] * max(len(groups), 1)
    for name, value in given.items():
        index = index_of(name, groups, flag, "group", source)
        if values[index] is not None:
            raise InputError(f"{flag} is given twice for the group {name!r}. Give it once.")
        values[index] = value
    return values


def limits_of(given: object, groups: Sequence[str], source: str) -> list[Quantity]:
    """Each group's limit, all in the unit of the first."""
    values = per_group(given, groups, "--limit", source)
    if any(value is None for value in values):
        name = groups[[value is None for value in values].index(True)] if groups else "NAME"
        raise InputError(f"{source}: the group {name!r} has no limit. Add --limit {name}=VALUE.")
    limits = [parse_quantity(value, "--limit") for value in values]
    unit = limits[0].unit
    if len({limit.unit and dimension(limit.unit) for limit in limits}) > 1:
        raise InputError(
            f"The limits ({some([str(limit) for limit in limits])}) are not of one kind. "
            "Give them all with a unit of the same quantity, or all without a unit."
        )
    return [
        Quantity(convert(limit.value, limit.unit, unit), unit) if unit and limit.unit else limit
        for limit in limits
    ]
