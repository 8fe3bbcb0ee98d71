"""The document of `rate`. Rates are in FIT, and temperatures in degrees Celsius."""

from typing import Annotated, Literal, NotRequired, TypedDict

from pinlife.document.common import (
    NOT_EMPTY,
    Count,
    Header,
    Input,
    NonNegative,
    Probability,
    Stress,
    Warned,
)

GivenRate = Literal["reference_rate", "field_rate"]

FIT_HOURS = 1e9
SERVICE_FACTORS = ("E", "W")  # the environment and time switched off, which the standard lacks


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
    """One piece's rate at reference conditions and in service. `given` says which was the input.

    For a row that rests on a `test`, the test's bound stands in as the `reference_rate`.
    """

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


class PartTest(TypedDict):
    """The stored `result` behind a row: one piece's mean rate over `hours`, with its upper bound.

    `reliability` is the claim's lower bound for those hours, and `decided_by` its weakest check:
    null if the result has no claim. There is an `estimate` only where the fitted model decides.
    """

    result: str
    analysis: str
    group: str | None
    bound: NonNegative
    estimate: NonNegative | None
    confidence: Probability
    reliability: Probability
    hours: NonNegative
    age_hours: float | None
    use: Stress | None
    decided_by: str | None


class TestedShare(TypedDict):
    """The part of the total that rests on tests, and the confidence that all their bounds hold."""

    bound: NonNegative
    share: Probability | None
    confidence: Probability


class PartEntry(Contributor, PartRates):
    """A row in full. `factors` and `own_constants` are keyed by factor: U, I, T, ES, S, E or W."""

    kind: str
    factors: dict[str, NonNegative]
    temperatures: PartTemperatures | None
    own_constants: dict[str, dict[str, float]] | None
    assumptions: list[str]
    test: NotRequired[PartTest]


class RateInput(Input):
    """The parts list. `rows` are those that count, without the parts that are `not_fitted`."""

    rows: int
    not_fitted: NotRequired[list[str]]


class RateFields(Warned):
    """The failure rate of a parts list. `mtbf_hours` is null if the total rate is zero."""

    standard: str
    ambient: Annotated[list[AmbientStep], NOT_EMPTY]
    total_rate: NonNegative
    mtbf_hours: float | None
    verdict: None
    parts: list[PartEntry]
    contributors: list[Contributor]
    tested: NotRequired[TestedShare]
    assumptions: list[str]
    input: RateInput


class RateDocument(Header, RateFields):
    """The result of `rate`."""
