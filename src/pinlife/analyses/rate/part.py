"""One part's entry in the document: its factors, and its rate in both conditions."""

import math
from collections.abc import Callable
from typing import TypeVar

from pinlife._errors import InputError, message_of
from pinlife.analyses.rate import electrical, temperature
from pinlife.analyses.rate.row import Row
from pinlife.document.rate import GivenRate, PartEntry, PartRates
from pinlife.iec61709.kinds import find_kind
from pinlife.tables.readers.parts import ListedPart

T = TypeVar("T")

_WIDEST_FACTOR = 1e100  # so that no product or sum leaves the range of a float
_NO_NUMBER = "The factors are too far from 1 to compute. Check the stresses and constants."


def convert(part: ListedPart, profile: temperature.Profile) -> tuple[PartEntry, Row]:
    """The entry, still without its share. Raises one `InputError` with all faults of the row."""
    faults = list(part.faults)

    def attempt(step: Callable[[], T]) -> T | None:
        try:
            return step()
        except InputError as error:
            faults.append(message_of(error))
        except OverflowError:
            faults.append(_NO_NUMBER)
        return None

    kind = attempt(lambda: find_kind(part.kind, listed=True)) if part.kind else None
    faults += _missing(part)
    if kind is None:
        raise InputError(" ".join(faults))
    row = Row(part, kind)
    faults += electrical.over_ratings(row)
    if part.faults:  # a cell that could not be read would be reported again, as missing
        raise InputError(" ".join(faults))
    thermal = attempt(lambda: temperature.temperature(row, profile))
    found = {
        "U": attempt(lambda: electrical.voltage(row)),
        "I": attempt(lambda: electrical.current(row)),
        "T": thermal[0] if thermal else None,
        "ES": attempt(lambda: electrical.switching(row)),
        "S": attempt(lambda: electrical.cycling(row)),
    }
    factors = {name: value for name, value in found.items() if value is not None}
    if not faults and not 1 / _WIDEST_FACTOR < math.prod(factors.values()) < _WIDEST_FACTOR:
        faults.append(_NO_NUMBER)
    if faults:
        raise InputError(" ".join(faults))
    rates = _rates(row, math.prod(factors.values()))
    entry: PartEntry = {
        "part": part.name,
        "row": part.row,
        "kind": kind.name,
        "factors": factors,
        **rates,
        "total_rate": rates["quantity"] * rates["rate"],
        "temperatures": thermal[1] if thermal else None,
        "own_constants": row.own or None,
        "assumptions": row.assumptions,
        "share": None,
    }
    _note_unused(row)
    return entry, row


def _missing(part: ListedPart) -> list[str]:
    faults = [] if part.kind else ["The kind is empty. Fill it in."]
    rates = part.numbers.keys() & {"reference_rate", "field_rate"}
    if len(rates) > 1:
        faults.append("It has a reference_rate and a field_rate. Keep the one to convert.")
    if not part.faults and not rates:
        faults.append("It has no reference_rate. Give one in FIT, or a field_rate.")
    if not part.faults and "quantity" not in part.numbers:
        faults.append("The quantity is empty. Give the number of pieces.")
    return faults


def _rates(row: Row, factor: float) -> PartRates:
    given: GivenRate = "field_rate" if row.has("field_rate") else "reference_rate"
    value, quantity = row.needed(given, "kind"), int(row.needed("quantity", "kind"))
    reference, rate = (value / factor, value) if given == "field_rate" else (value, value * factor)
    return {"quantity": quantity, "given": given, "reference_rate": reference, "rate": rate}


def _note_unused(row: Row) -> None:
    """Warn of the stresses that no factor used. Ratings and zeros do not count."""
    given = [*(name for name, value in row.part.numbers.items() if value), *row.part.words]
    unused = [name for name in given if name not in row.used and not name.startswith("rated_")]
    if unused:
        row.warnings.append(("unused_stress", f"No factor uses the {' or the '.join(unused)}."))
