"""The attributes of a `Result`: frozen copies of the main parts of its document."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, Literal

Verdict = Literal["met", "not_shown", "not_met"]


@dataclass(frozen=True)
class Quantile:
    """The value, or the life, that a share `probability` of the units stays below.

    `bound` is its one-sided confidence bound. A number is None where it is unlimited or unknown.
    """

    probability: float
    estimate: float | None
    bound: float | None
    side: Literal["lower", "upper"]
    confidence: float
    method: str


@dataclass(frozen=True)
class Reliability:
    """The share of the units that survive `at` the limit or time, and its lower `bound`."""

    at: float | None
    estimate: float | None
    bound: float
    method: str


@dataclass(frozen=True)
class ModelSummary:
    """The distribution, with its parameters under their usual names in `params`.

    `location` and `scale` are those of the value, or of its logarithm where `log_scale` is true.
    A plan assumes its model, so that `log_scale`, `estimator`, `n` and `loglik` are None there.
    """

    distribution: str
    params: Mapping[str, float | None]
    location: float
    scale: float
    log_scale: bool | None
    estimator: str | None
    n: int | None
    loglik: float | None


@dataclass(frozen=True)
class Check:
    """The answer under one of the choices that a claim must survive, named by `check`."""

    check: str
    estimate: float | None
    bound: float | None
    reliability: float | None
    verdict: Verdict | None


@dataclass(frozen=True)
class Claim:
    """The weakest of the `checks`, which `decided_by` names.

    `estimate` and `bound` are those of the quantile. `reliability` is the lower bound at the limit
    or time.
    """

    estimate: float | None
    bound: float | None
    reliability: float | None
    decided_by: str
    checks: tuple[Check, ...]


@dataclass(frozen=True)
class ResultWarning:
    """A reason for doubt. Programs go by the `code`, people by the `message`."""

    code: str
    message: str


_CLASSES: dict[str, Any] = {
    "checks": Check,
    "claim": Claim,
    "model": ModelSummary,
    "quantile": Quantile,
    "reliability": Reliability,
    "warnings": ResultWarning,
}


def frozen_copy(key: str, value: object) -> Any:
    """The value of a document's `key` as its class above. It shares nothing with the document."""
    if isinstance(value, list):
        return tuple(frozen_copy(key, entry) for entry in value)
    if not isinstance(value, dict):
        return value
    if key not in _CLASSES:
        return dict(value)
    names = (field.name for field in fields(_CLASSES[key]))
    return _CLASSES[key](*(frozen_copy(name, value.get(name)) for name in names))
