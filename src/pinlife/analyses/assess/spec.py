"""What is asked of a test."""

from dataclasses import dataclass
from typing import Any, Literal, cast

from pinlife.analyses.options.checks import Simulation, probability
from pinlife.document.common import Fails, RequiredWithinLimit, Verdict, verdict_of


@dataclass(frozen=True)
class AssessSpec:
    """`limits` has one entry for each contact group, or none if no limit was set."""

    limits: tuple[float, ...]
    reliability: float
    confidence: float
    fails: Fails
    simulation: Simulation
    stopped: str | None = None

    @property
    def high_fails(self) -> bool:
        return self.fails == "above"

    @property
    def shared_limit(self) -> float | None:
        """The limit, if all groups have the same."""
        return self.limits[0] if len(set(self.limits)) == 1 else None

    @property
    def has_quantile(self) -> bool:
        """Groups with different limits have no common worst value."""
        return len(set(self.limits)) <= 1

    @property
    def side(self) -> Literal["lower", "upper"]:
        """The side of a quantile's bound that faces the limit."""
        return "upper" if self.high_fails else "lower"

    def required(self) -> RequiredWithinLimit:
        """As the document's `requirement` and the recorded settings both have it."""
        return {"reliability": self.reliability, "confidence": self.confidence, "fails": self.fails}

    def within(self, value: float, limit: float) -> bool:
        return value <= limit if self.high_fails else value >= limit

    def verdict(self, estimate: float | None, bound: float | None) -> Verdict | None:
        """From the quantile where the question has one, else from the reliability."""
        if not self.limits or estimate is None or bound is None:
            return None
        if (limit := self.shared_limit) is None:
            return verdict_of(bound >= self.reliability, estimate >= self.reliability)
        return verdict_of(self.within(bound, limit), self.within(estimate, limit))

    def keywords(self, method: str) -> dict[str, Any]:
        """For any bound that this question needs."""
        return {"confidence": self.confidence, "method": method, **self.simulation.keywords()}


def read_spec(
    reliability: float | str, confidence: float | str, fails: str, simulation: Simulation
) -> AssessSpec:
    """From the options as given. The limits come later, since they go by the data's groups."""
    return AssessSpec(
        limits=(),
        reliability=probability(reliability, "--reliability"),
        confidence=probability(confidence, "--confidence"),
        fails=cast(Fails, fails),
        simulation=simulation,
    )
