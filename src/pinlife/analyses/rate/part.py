"""One part's entry in the document: its factors, and its rate in both conditions."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from pinlife._errors import InputError, message_of
from pinlife._wording import some
from pinlife.analyses.rate import electrical, service, temperature
from pinlife.analyses.rate.kind import choose_kind
from pinlife.analyses.rate.row import Row
from pinlife.analyses.rate.stored_results import StoredResults
from pinlife.analyses.rate.tested import tested_rate
from pinlife.document.rate import GivenRate, PartEntry, PartRates, PartTemperatures, PartTest
from pinlife.iec61709.kinds import kinds, spelled_as_kind
from pinlife.tables.readers.parts import ListedPart

T = TypeVar("T")

_WIDEST_FACTOR = 1e100  # so that no product or sum leaves the range of a float
_NO_NUMBER = "The factors are too far from 1 to compute. Check the stresses and constants."


@dataclass(frozen=True)
class Conditions:
    """What holds for the whole list."""

    profile: temperature.Profile
    figures: service.Figures
    stored: StoredResults


@dataclass(frozen=True)
class Examined:
    """A row with its factors, or with the test that it rests on."""

    row: Row
    factors: dict[str, float]
    temperatures: PartTemperatures | None = None
    test: PartTest | None = None


def examine(part: ListedPart, conditions: Conditions) -> Examined:
    """The part's kind and factors. Raises one `InputError` with all faults of the row."""
    choice = choose_kind(part)
    # Where the kind is not known, one without factors still finds the faults that all share.
    candidates = choice.kinds or [kinds()["other"]]
    rows = [Row(part, kind) for kind in candidates]
    found = [_factors(row, conditions) for row in rows]
    faults = [choice.fault] if choice.fault else []
    if faults := [*faults, *part.faults, *_faults_by_kind(rows)]:
        raise InputError(" ".join(faults))
    row = rows[0]
    if choice.inferred_from:
        message = f"The kind is taken from the {choice.inferred_from}. Check it in the table."
        row.warnings.append(("assumed_kind", message))
    elif spelled_as_kind(part.kind) != row.kind.name:
        row.notes.append(f"{part.kind[:60]!r} is read as the kind {row.kind.name}.")
    if choice.doubt:
        row.warnings.append(("kind_differs", choice.doubt))
    return found[0]


def entry_of(examined: Examined) -> PartEntry:
    """The part's entry, still without its share."""
    row, factors, test = examined.row, examined.factors, examined.test
    part, rates = row.part, _rates(row, math.prod(factors.values()), test)
    entry: PartEntry = {
        "part": part.name,
        "row": part.row,
        "kind": row.kind.name,
        "factors": factors,
        **rates,
        "total_rate": rates["quantity"] * rates["rate"],
        "temperatures": examined.temperatures,
        "own_constants": row.own or None,
        "assumptions": [*row.assumptions, *row.notes],
        "share": None,
    }
    if test:
        entry["test"] = test
    _note_unused(row)
    return entry


def _factors(row: Row, conditions: Conditions) -> Examined:
    """Every factor that can be found. What stops the others is added to the row's faults."""

    def attempt(step: Callable[[], T]) -> T | None:
        try:
            return step()
        except InputError as error:
            # A cell that could not be read would be reported again, as missing.
            if row.part.unread <= {"quantity", "reference_rate", "field_rate"}:
                row.faults.append(message_of(error))
        except OverflowError:
            row.faults.append(_NO_NUMBER)
        return None

    row.faults.extend(electrical.over_ratings(row))
    figures, thermal, test = conditions.figures, None, None
    found: dict[str, float | None] = {}
    if row.part.result:
        test = attempt(lambda: tested_rate(row, conditions.profile, conditions.stored))
        figures = service.for_a_test(row, figures)
    else:
        thermal = attempt(lambda: temperature.temperature(row, conditions.profile))
        found = {
            "U": attempt(lambda: electrical.voltage(row)),
            "I": attempt(lambda: electrical.current(row)),
            "T": thermal[0] if thermal else None,
            "ES": attempt(lambda: electrical.switching(row)),
            "S": attempt(lambda: electrical.cycling(row)),
        }
    found["E"] = attempt(lambda: service.environment(row, figures))
    found["W"] = attempt(lambda: service.time_switched_off(row, figures))
    factors = {name: value for name, value in found.items() if value is not None}
    if not row.faults and not 1 / _WIDEST_FACTOR < math.prod(factors.values()) < _WIDEST_FACTOR:
        row.faults.append(_NO_NUMBER)
    return Examined(row, factors, thermal[1] if thermal else None, test)


def _faults_by_kind(rows: list[Row]) -> list[str]:
    """What a row lacks as each kind that it could be, so that one correction is enough."""
    faults = []
    for fault in dict.fromkeys(fault for row in rows for fault in row.faults):
        names = [row.kind.name for row in rows if fault in row.faults]
        faults.append(fault if len(names) == len(rows) else f"As {some(names, most=2)}: {fault}")
    return faults


def _rates(row: Row, factor: float, test: PartTest | None) -> PartRates:
    given: GivenRate = "field_rate" if row.has("field_rate") else "reference_rate"
    value = test["bound"] if test else row.needed(given, "kind")
    quantity = int(row.needed("quantity", "kind"))
    reference, rate = (value / factor, value) if given == "field_rate" else (value, value * factor)
    return {"quantity": quantity, "given": given, "reference_rate": reference, "rate": rate}


def _note_unused(row: Row) -> None:
    """Warn of the stresses that no factor used. Ratings and zeros do not count."""
    given = [*(name for name, value in row.part.numbers.items() if value), *row.part.words]
    unused = [name for name in given if name not in row.used and not name.startswith("rated_")]
    if unused:
        row.warnings.append(("unused_stress", f"No factor uses the {' or the '.join(unused)}."))
