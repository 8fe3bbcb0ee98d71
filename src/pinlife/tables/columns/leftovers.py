"""The columns that got no role: each is shown to be harmless, or stops the analysis.

A reader looks at `leftovers`, raises `could_be` for a column that might change its answer, and
ends with `account_for`.
"""

from collections.abc import Mapping

from pinlife._errors import AmbiguityError, Interpretation
from pinlife.tables.columns.profile import Holds, Profile
from pinlife.tables.structure.headers import Heading, matches_name
from pinlife.tables.structure.table import InputTable, listed


def profile_of(table: InputTable, heading: Heading) -> Profile:
    """What the column holds. It is worked out once for each set of rows."""
    known = table.profiles.get(heading.index)
    if not isinstance(known, Profile) or known.body is not table.body:
        known = table.profiles[heading.index] = Profile(table, heading)
    return known


def leftovers(table: InputTable) -> list[Profile]:
    """The columns that have no role so far, and that the user did not ignore."""
    return [profile_of(table, heading) for heading in table.unassigned()]


def name_of(table: InputTable, heading: Heading) -> str:
    """The name by which an option finds this column and no other."""
    text, columns = heading.text, [*table.headings, *table.ignored]
    alike = sum(matches_name(other, text) for other in columns)
    usable = alike == 1 and len(text) <= 60 and "`" not in text and text[0] != "-"
    return text if usable else f"column {heading.index + 1}"


def as_roles(table: InputTable, description: str, **roles: Heading) -> Interpretation:
    """The reading in which these columns have these roles."""
    names = {role: name_of(table, heading) for role, heading in roles.items()}
    return Interpretation(description, "columns", names)


def as_ignored(table: InputTable, description: str, *headings: Heading) -> Interpretation:
    """The reading in which these columns do not matter."""
    return Interpretation(description, "ignore", [name_of(table, h) for h in headings])


def question(
    table: InputTable, heading: Heading, doubt: str, *readings: Interpretation, place: str = ""
) -> AmbiguityError:
    """The error for a column that has several readings. `doubt` follows the column's name.

    Each reading's description completes "If ...", as in "it counts the units". A `place` opens
    the message instead of the file's and the column's names.
    """
    choices = " ".join(f"If {one.description}, add {one.option}." for one in readings)
    opening = place or f"{table.source}: column {heading} "
    message = f"{opening}{doubt} {choices}"
    return AmbiguityError(message, name_of(table, heading), readings)


def could_be(
    table: InputTable, heading: Heading, role: str, meaning: str, otherwise: str = ""
) -> AmbiguityError:
    """The error for a column that could have a `role`, which would change the answer.

    `meaning` completes "It could be ...", as in "the number of units in each row". `otherwise`
    says how the file is read without the column, as in "each row is one unit".
    """
    return question(
        table,
        heading,
        f"holds {examples(profile_of(table, heading))}, and could be {meaning}.",
        as_roles(table, f"it is the {role}", **{role: heading}),
        as_ignored(table, otherwise or "it does not matter", heading),
    )


def examples(profile: Profile) -> str:
    """A few of the column's cells, for a message."""
    texts = profile.sample if profile.levels is None else profile.levels
    shown = [repr(text[:30]) if text else "empty cells" for text in texts[:4]]
    return ", ".join(shown) + ", ..." * (len(texts) > 4)


def account_for(table: InputTable, reasons: Mapping[Heading, str] | None = None) -> None:
    """Note why each leftover column is harmless: by `reasons`, or else by what it holds.

    Those that split the rows into a few groups, such as lots, are kept in `table.groupings`.
    """
    profiles = leftovers(table)
    table.groupings = [
        profile.heading
        for profile in profiles
        if profile.splits_rows and profile.holds not in (Holds.NUMBERS, Holds.UNITS)
    ]
    said = [f"{p.heading} ({(reasons or {}).get(p.heading) or p.holds.value})" for p in profiles]
    if said:
        table.notes.append(f"Not used: column{'s' * (len(said) > 1)} {listed(said, 100)}.")
