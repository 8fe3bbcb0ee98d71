"""Contact groups, such as power and signal contacts, and the options that may differ by group."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from pinlife._errors import InputError, option
from pinlife._units import Quantity, convert, dimension, parse_quantity
from pinlife._wording import some
from pinlife.analyses.options.checks import index_of, whole_number
from pinlife.plugin import Distribution, _registry
from pinlife.tables.cells.labels import Labels

_MOST_CONTACTS = 10**6


@dataclass(frozen=True)
class GroupOptions:
    """Reads options that take one value for all groups, or a mapping by the groups' `names`.

    Each method returns one value for each group. A file without groups counts as one group.
    """

    names: Sequence[str]
    source: str

    @classmethod
    def of(cls, column: Labels | None, source: str, most: int) -> "GroupOptions":
        names = column.names if column else ()
        if len(names) > most:
            raise InputError(
                f"{source} has {len(names):,} contact groups, and the most is {most}. "
                "A group is a kind of contact: rename the column if it means something else."
            )
        return cls(names, source)

    def limits(self, given: object) -> list[Quantity]:
        """Each group's limit, all in the unit of the first."""
        values = self._each(given, "--limit")
        if None in values:
            name = self.names[values.index(None)] if self.names else "NAME"
            raise InputError(
                f"{self.source}: the group {name!r} has no limit. "
                f"Add {option('--limit', f'{name}=VALUE')}."
            )
        limits = [parse_quantity(value, "--limit") for value in values]
        unit = limits[0].unit
        if len({limit.unit and dimension(limit.unit) for limit in limits}) > 1:
            raise InputError(
                f"The limits ({some([str(limit) for limit in limits])}) are not of one kind. "
                "Give them all with a unit of the same quantity, or all without a unit."
            )
        return [
            Quantity(convert(one.value, one.unit, unit), unit) if unit and one.unit else one
            for one in limits
        ]

    def contacts(self, given: object) -> list[int | None]:
        """The number of contacts that the result is for, where it differs from the test's."""
        if len(self.names) > 1 and given is not None and not isinstance(given, Mapping):
            raise InputError(
                f"{self.source} has several contact groups. Give `--contacts` for each that "
                f"differs from the test, as in {option('--contacts', f'{self.names[0]}={given}')}."
            )
        return [
            None if count is None else whole_number(count, "--contacts", 1, _MOST_CONTACTS)
            for count in self._each(given, "--contacts")
        ]

    def distributions(self, given: object) -> list[Distribution | None]:
        return [
            None if name is None else _registry.resolve("distributions", name)
            for name in self._each(given, "--distribution")
        ]

    def candidates(self, given: object) -> list[object]:
        """What `--distribution` says of each group, where that may be a list."""
        return self._each(given, "--distribution")

    def setting(self, values: Sequence[object], *, merge: bool = False) -> object:
        """The groups' `values` as a keyword takes them: one value, or a mapping by name.

        With `merge`, groups that all agree give one value too.
        """
        if len(set(values) if merge else values) > 1:
            return dict(zip(self.names, values, strict=True))
        return values[0] if values else None

    def _each(self, given: object, flag: str) -> list[object]:
        count = max(len(self.names), 1)
        if not isinstance(given, Mapping):
            return [given] * count
        values: list[object] = [None] * count
        for name, value in given.items():
            index = index_of(name, self.names, flag, "group", self.source)
            if values[index] is not None:
                raise InputError(f"`{flag}` is given twice for the group {name!r}. Give it once.")
            values[index] = value
        return values
