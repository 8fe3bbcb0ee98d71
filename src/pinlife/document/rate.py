"""The document of `rate`. Rates are in FIT, and temperatures in degrees Celsius."""

from typing import Annotated, Literal, TypedDict

from pinlife.document.common import (
    NOT_EMPTY,
    Count,
    Header,
    Input,
    NonNegative,
    Probability,
    Warned,
)

GivenRate = Literal["reference_rate", "field_rate"]


class AmbientStep(TypedDict):
    """An ambient temperature, and its share of the time."""

    temperature: float
    share: Probability


class PartTemperatures(TypedDict):
    """A part's self-heating in K, and its temperature: the highest in service, and at reference."""

    self_heating: float
    highest: float
    reference: float


class PartRates(TypedDict):
    """One piece's rate at reference conditions and in service. `given` says which was the input."""

    quantity: Count
    given: GivenRate
    reference_rate: NonNegative
    rate: NonNegative


class Contributor(TypedDict):
    """A row of the parts list with all its pieces. Its `share` is null if the total is zero."""

    part: str
    row: int
    total_rate: NonNegative
    share: Probability | None


class PartEntry(Contributor, PartRates):
    """A row in full. `factors` and `own_constants` are keyed by factor: U, I, T, ES or S."""

    kind: str
    factors: dict[str, NonNegative]
    temperatures: PartTemperatures | None
    own_constants: dict[str, dict[str, float]] | None
    assumptions: list[str]


class RateInput(Input):
    """The parts list."""

    rows: int


class RateFields(Warned):
    """The failure rate of a parts list. `mtbf_hours` is null if the total rate is zero."""

    standard: str
    ambient: Annotated[list[AmbientStep], NOT_EMPTY]
    total_rate: NonNegative
    mtbf_hours: float | None
    verdict: None
    parts: list[PartEntry]
    contributors: list[Contributor]
    assumptions: list[str]
    input: RateInput


class RateDocument(Header, RateFields):
    """The result of `rate`."""
