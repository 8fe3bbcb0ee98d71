"""The document of `plan.accelerated`."""

from typing import Literal, TypedDict

from pinlife.document.common import (
    Count,
    Input,
    NonNegative,
    Positive,
    Probability,
    Stress,
    Warned,
)
from pinlife.document.life_answers import TimeRequirement
from pinlife.document.plan_common import Judgement, PlanHeader


class PlannedLevel(TypedDict):
    """A level of stress, its units, and the `failures` to expect among them."""

    stress: Stress
    units: Count
    share_failing: Probability
    failures: NonNegative


class Precision(TypedDict):
    """The large-sample standard error of the wanted life's logarithm; null if there is no estimate.

    The estimate is `factor` times its lower bound. `chance` is that of showing the required life.
    """

    standard_error: float | None
    factor: float | None
    chance: Probability | None


class OtherPlan(TypedDict):
    """A plan to compare with."""

    name: str
    levels: list[PlannedLevel]
    precision: Precision


class AssumedLife(TypedDict):
    """The planning values. `params` hold in service, where the wanted quantile is `life`."""

    distribution: str
    params: dict[str, float | None]
    acceleration: str
    constants: dict[str, float | str]
    life: Positive


class AcceleratedFields(Warned):
    """The `levels`, from the mildest. There are none if too few units would fail.

    `obstacle` says why the test cannot serve, and what would change that. Times are in `unit`.
    """

    plan: Literal["accelerated"]
    requirement: TimeRequirement
    unit: str
    units: Count
    duration: Positive
    use: Stress
    highest: Stress
    assumed: AssumedLife
    levels: list[PlannedLevel]
    precision: Precision | None
    other_plans: list[OtherPlan]
    obstacle: str | None
    judge: Judgement | None
    input: Input | None


class AcceleratedDocument(PlanHeader, AcceleratedFields):
    """The result of `plan.accelerated`."""
