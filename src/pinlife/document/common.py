"""The parts that the documents of several analyses share."""

from typing import Annotated, Any, Literal, NotRequired, TypedDict

Verdict = Literal["met", "not_shown", "not_met"]
Fails = Literal["above", "below"]

# A pair in `Annotated` is a keyword of JSON Schema with its value. Only the schema reads it.
Probability = Annotated[float, ("minimum", 0), ("maximum", 1)]
NonNegative = Annotated[float, ("minimum", 0)]
Positive = Annotated[float, ("exclusiveMinimum", 0)]
Count = Annotated[int, ("minimum", 0)]
Stress = Annotated[dict[str, float], ("description", "By name. Temperatures in degrees Celsius.")]
Coordinates = Annotated[list[float | None], ("description", "null is an open or unlimited end.")]
NOT_EMPTY = ("minItems", 1)


class WarningEntry(TypedDict):
    """A reason for doubt. Programs go by the code, people by the message."""

    code: str
    message: str


class PluginEntry(TypedDict):
    """A plugin that the analysis used, and the package that it came from."""

    kind: str
    name: str
    package: str
    version: str | None


class Provenance(TypedDict):
    """What reproduces the result. `settings` are the keywords of the analysis.

    `results_sha256` has the hash of each stored result that the input names.
    """

    version: str
    python: str
    numpy: str
    scipy: str | None
    plugins: list[PluginEntry]
    input_sha256: Annotated[str, ("pattern", "^[0-9a-f]{64}$")] | None
    results_sha256: NotRequired[dict[str, str]]
    settings: dict[str, Any]
    seed: Count


class Header(TypedDict):
    """What every document has beside the fields of its analysis."""

    format: Literal["pinlife.result/1"]
    analysis: str
    provenance: Provenance
    info: NotRequired[Annotated[dict[str, str], ("description", "The report's title block.")]]
    logo: NotRequired[Annotated[str, ("description", "A PNG or JPEG file, in Base64.")]]


class Warned(TypedDict):
    """The warnings, which the fields of every analysis have."""

    warnings: list[WarningEntry]


class Document(Header, Warned):
    """The result of any analysis. `analysis` says which other keys it has."""

    verdict: Verdict | None


class Input(TypedDict):
    """What was read, and notes on how it was understood."""

    source: str
    notes: list[str]


class RequiredWithinLimit(TypedDict):
    """The share of connectors that must stay within a limit, and the side of it that fails."""

    reliability: Probability
    confidence: Probability
    fails: Fails


class LimitRequirement(RequiredWithinLimit):
    """The share of connectors that must stay within a limit, or within one for each group."""

    limit: float | dict[str, float] | None


class ModelEntry(TypedDict):
    """A fitted distribution. Location and scale are those of the logarithm where `log_scale`."""

    distribution: str
    estimator: str
    n: Count
    location: float
    scale: Positive
    loglik: float | None
    log_scale: bool
    params: dict[str, float | None]


class Estimate(TypedDict):
    """A figure with its one-sided bound. A number is null where it is unlimited or unknown."""

    estimate: float | None
    bound: float | None
    method: str


class QuantileEntry(Estimate):
    """The value below which the share `probability` lies."""

    probability: Probability
    side: Literal["lower", "upper"]
    confidence: Probability


class ReliabilityEntry(TypedDict):
    """The reliability at a limit or time, with its lower bound."""

    at: float | None
    estimate: Probability | None
    bound: Probability
    method: str


class Refit(TypedDict):
    """The answer under another choice, or the `error` that says why there is none."""

    method: str | None
    estimate: float | None
    bound: float | None
    error: str | None


Differs = Literal["method", "distribution", "aggregation", "exponent"]


class Alternative(Refit):
    """The same question with one choice changed. `differs` names that choice."""

    differs: Differs
    distribution: str | None


class JudgedAlternative(Alternative):
    """An alternative with its own verdict. `doubt` is a reason not to trust it."""

    verdict: Verdict | None
    doubt: Literal["poor_fit", "not_independent"] | None


def source_of(document: Header) -> str | None:
    """What the analysis read, if it read anything."""
    read = document.get("input")
    return read.get("source") if isinstance(read, dict) else None


def shared_limit(asked: LimitRequirement) -> float | None:
    """The limit, if all contact groups have the same."""
    return None if isinstance(asked["limit"], dict) else asked["limit"]


def warning(code: str, message: str) -> WarningEntry:
    """An entry of a document's `warnings`."""
    return {"code": code, "message": message}


def verdict_of(bound_meets: bool, estimate_meets: bool) -> Verdict:
    """``met`` if the bound meets the requirement, ``not_shown`` if only the estimate does."""
    return "met" if bound_meets else "not_shown" if estimate_meets else "not_met"
