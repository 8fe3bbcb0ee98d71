"""What the documents of several plans share."""

from typing import Any, Literal, TypedDict

from pinlife.document.common import Header


class PlanHeader(Header):
    """A plan has no verdict, since nothing has been tested yet."""

    verdict: None


class AssumedAcceleration(TypedDict):
    """The acceleration model. `customary` names the constants that the user did not give."""

    model: str
    constants: dict[str, float | str]
    customary: list[str]
    depends_on_duration: bool


class Judgement(TypedDict):
    """The `analysis` that judges the finished test, and its keywords beside the data."""

    analysis: Literal["assess", "life"]
    options: dict[str, Any]
