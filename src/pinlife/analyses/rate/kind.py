"""A row's kind: as it is named, or as its description and designator leave no doubt."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from pinlife._errors import InputError, message_of
from pinlife.iec61709 import everyday_names as names
from pinlife.iec61709.kinds import KINDS_BELOW, Kind, find_kind, kinds, spelled_as_kind
from pinlife.tables.readers.parts import ListedPart


@dataclass(frozen=True)
class KindChoice:
    """With a `fault`, `kinds` are those that the row could be. Otherwise there is just one.

    `inferred_from` names the evidence, where the kind's cell did not settle it. `doubt` says what
    speaks against a kind that the cell did settle.
    """

    kinds: Sequence[Kind]
    fault: str | None = None
    inferred_from: str | None = None
    doubt: str | None = None


def choose_kind(part: ListedPart) -> KindChoice:
    """Several kinds may fit only if this row has the same factors under each."""
    texts = [part.kind, *part.descriptions]
    described = names.by_words(part.descriptions)
    customary = names.by_designator(part.designators.prefixes) if part.designators else ()
    try:
        kind = find_kind(part.kind, listed=True)
    except InputError as error:
        unknown = message_of(error)
    else:
        return KindChoice([kind], doubt=_doubt(part, [kind.name], described))
    if spelled_as_kind(part.kind) in kinds():  # a relay's construction
        return KindChoice([], unknown)
    stated = names.by_words([part.kind])
    found = stated if stated.names else described
    if not found.names:
        if not part.kind and (only := names.by_value(customary, part.descriptions)):
            return KindChoice([kinds()[only]], inferred_from="designator")
        if part.kind:
            return KindChoice([], unknown)
        hint = f" Give it, such as {_either(customary)}." if customary else f" {KINDS_BELOW}"
        likely = [kinds()[name] for name in customary]
        return KindChoice(likely, f"The kind is empty, and no description tells it.{hint}")
    fitting = [name for name in found.names if name in described.names] or found.names
    fitting = names.narrowed(fitting, texts)
    if not stated.names and customary and not set(fitting) & set(customary):
        both = _either([*fitting, *customary])
        return KindChoice([], f"Its description and its designator disagree. Give {both}.")
    choices = [kinds()[name] for name in fitting]
    if found.contradictory or any(not _alike(part, choices[0], other) for other in choices):
        said = repr(part.kind[:60]) if stated.names else "Its description"
        fault = f"{said} fits several kinds. Give the kind as {_either(fitting)}."
        return KindChoice([] if found.contradictory else choices, fault)
    if not stated.names or len(names.narrowed(stated.names, [part.kind])) > len(fitting):
        return KindChoice(choices[:1], inferred_from="description")
    return KindChoice(choices[:1], doubt=_doubt(part, fitting, described))


def _alike(part: ListedPart, one: Kind, other: Kind) -> bool:
    """Whether the constants that this row needs are the same."""

    def constants(kind: Kind) -> Kind:
        if "voltage" not in part.numbers:
            kind = replace(kind, voltage=None, volts=None, lamp=None)
        return replace(kind, name="", covers="")

    return constants(one) == constants(other)


def _doubt(part: ListedPart, taken: Sequence[str], described: names.KindsThatFit) -> str | None:
    others = names.narrowed(described.names, part.descriptions)
    if not others or any(_alike(part, kinds()[a], kinds()[b]) for a in taken for b in others):
        return None
    return f"The kind {taken[0]} is used, but the description suggests {_either(others)}."


def _either(choices: Sequence[str]) -> str:
    *first, last = choices
    return f"{', '.join(first)} or {last}" if first else last
