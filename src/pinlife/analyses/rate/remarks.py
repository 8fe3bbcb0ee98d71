"""The warnings and assumptions of a parts list, each said once with the parts that it is about."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar

from pinlife._wording import some
from pinlife.analyses.rate.row import Row
from pinlife.document.common import WarningEntry, warning
from pinlife.document.rate import SERVICE_FACTORS
from pinlife.iec61709.kinds import EDITION
from pinlife.tables.readers.parts import Parts

T = TypeVar("T")

_CONNECTORS = f"{EDITION} has no stress factors for connectors and sockets"
_AT_REFERENCE = (
    f"{_CONNECTORS}: their rate is that at reference conditions, with half the rated current. To "
    "find a connector's intrinsic reliability from a test, use pinlife assess or pinlife life."
)
_CONSTANT_RATE_OF_A_TEST = (
    "A tested part's rate is the upper bound on its mean rate, -ln R(t) / t, and each piece is one "
    "unit of the test. For a part that wears out, the true rate is lower at first and higher at "
    "the end, and the figure does not hold beyond t. With early failures, it is too low for a "
    "shorter time."
)


def warnings(parts: Parts, rows: Sequence[Row]) -> list[WarningEntry]:
    found = list(_about_the_list(parts))
    if assumed := [row for row in rows if row.assumptions]:
        message = f"{_names(assumed)}: the rate rests on an assumption. See the assumptions."
        found.append(warning("assumed_stress", message))
    if own := [row for row in rows if row.own.keys() - SERVICE_FACTORS]:
        message = f"{_names(own)}: your own constants are used, not those of {EDITION}."
        found.append(warning("own_constants", message))
    if own := [row for row in rows if row.own.keys() & SERVICE_FACTORS]:
        message = (
            f"{_names(own)}: the environment factor (πE) and the time switched off (πW) are your "
            f"own figures. They are not from {EDITION}, which has neither."
        )
        found.append(warning("own_figures", message))
    for (code, message), about in _gathered((row, row.warnings) for row in rows).items():
        found.append(warning(code, f"{_names(about)}: {message}"))
    counts = Counter(row.part.name for row in rows)
    if repeated := [name for name, count in counts.items() if count > 1]:
        message = f"{some(repeated)}: the name stands in several rows, and each row is counted."
        found.append(warning("repeated_part", message))
    for message, about in _gathered((row, _without_factors(row)) for row in rows).items():
        found.append(warning("no_factors", f"{_names(about)}: {message}"))
    return found


def _about_the_list(parts: Parts) -> Iterator[WarningEntry]:
    if not parts.has_quantity:
        counted = "its designators, or as one piece if it has none"
        if not any(part.numbers["quantity"] > 1 for part in parts.rows):
            counted = "one piece"
        message = f"There is no quantity column, so each row counts as {counted}."
        yield warning("assumed_quantity", message)
    differing = [
        f"{part.name} ({part.numbers['quantity']:g}, not {part.designators.pieces})"
        for part in parts.rows
        if part.designators and part.designators.pieces not in (1, part.numbers["quantity"])
    ]
    if differing:
        message = f"{some(differing)}: the quantity is used, and differs from the designators."
        yield warning("quantity_differs", message)
    if parts.not_fitted:
        message = f"{some(parts.not_fitted, most=20)}: not fitted, so left out of the total."
        yield warning("not_fitted", message)
    if doubtful := [part.name for part in parts.rows if part.mentions_not_fitted]:
        message = (
            f"{some(doubtful, most=20)}: counted, though a cell speaks of not fitting. To leave "
            "a row out, mark it in a column 'DNP'."
        )
        yield warning("maybe_not_fitted", message)


def _without_factors(row: Row) -> Iterator[str]:
    if row.part.result:
        return
    if row.kind.name == "connector":
        yield f"{_CONNECTORS}. The factors shown are your own." if row.own else _AT_REFERENCE
    elif row.kind.name == "other":
        yield f"{EDITION} has no kind for this part, so none of its factors is applied."


def assumptions(rows: Sequence[Row]) -> list[str]:
    said = _gathered((row, [*row.assumptions, *row.notes]) for row in rows)
    found = [f"{', '.join(row.part.name for row in of)}: {text}" for text, of in said.items()]
    found.append(
        "Each failure rate is constant in time, each part works within its ratings, and any "
        "part's failure counts as a failure of the whole. The MTBF is not a service life."
    )
    if any(row.kind.relay or row.kind.name == "connector" for row in rows):
        found.append("The rate of a relay or connector holds only up to the life that 90 % reach.")
    if any(row.part.result for row in rows):
        found.append(_CONSTANT_RATE_OF_A_TEST)
    if any("W" in row.own for row in rows):
        found.append("With time switched off, rates and the MTBF count all hours, on and off.")
    return found


def _gathered(said: Iterable[tuple[Row, Iterable[T]]]) -> dict[T, list[Row]]:
    about: dict[T, list[Row]] = {}
    for row, remarks in said:
        for remark in dict.fromkeys(remarks):
            about.setdefault(remark, []).append(row)
    return about


def _names(rows: Iterable[Row]) -> str:
    return some([row.part.name for row in rows], most=20)
