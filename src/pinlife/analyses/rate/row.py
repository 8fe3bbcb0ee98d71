"""A row of the parts list, with the record of what was used, assumed and warned of."""

from dataclasses import dataclass, field

from pinlife._errors import InputError
from pinlife.iec61709.kinds import Kind
from pinlife.tables.readers.parts import ListedPart


@dataclass(frozen=True)
class Row:
    """`number` and `word` record which cells were used, so that the others can be reported.

    `warnings` are pairs of a code and a message. `own` has the user's constants, by factor.
    `notes` are listed with the `assumptions`, but give no warning. `faults` stop the analysis.
    """

    part: ListedPart
    kind: Kind
    used: set[str] = field(default_factory=set)
    assumptions: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    warnings: list[tuple[str, str]] = field(default_factory=list)
    own: dict[str, dict[str, float]] = field(default_factory=dict)

    def number(self, name: str) -> float | None:
        self.used.add(name)
        return self.part.numbers.get(name)

    def word(self, name: str) -> str | None:
        self.used.add(name)
        return self.part.words.get(name)

    def has(self, *names: str) -> bool:
        return all(name in self.part.numbers for name in names)

    def needed(self, name: str, by: str) -> float:
        """A number without which the column `by` cannot be used."""
        value = self.number(name)
        if value is None:
            raise InputError(f"The {by} cannot be used without the {name}. Give that too.")
        return value

    def ratio(self, name: str) -> float:
        """A stress over its rating, rounded so that 14.3 V / 13 V is 1.1 and no more."""
        if not self.has(f"rated_{name}"):
            raise InputError(
                f"The {name} cannot be used without the rated_{name}. Give that too, or if the "
                f"column holds ratings, name it with `--column rated_{name}=NAME`."
            )
        return round(self.needed(name, name) / self.needed(f"rated_{name}", name), 12)
