"""The document of `plan.demonstration`."""

from typing import Literal, TypedDict

from pinlife.document.common import Count, Positive, Probability, Stress, Warned
from pinlife.document.life_answers import TimeRequirement
from pinlife.document.plan_common import AssumedAcceleration, Judgement, PlanHeader


class DemonstrationTest(TypedDict):
    """So many `units` for the `duration` each, with at most so many `failures`.

    `chance` is that of passing, for a design of the expected reliability. A number is null where
    none will do, and the duration also where no life was given.
    """

    units: Count | None
    duration: Positive | None
    failures: Count
    chance: Probability | None


class PassChance(TypedDict):
    """The chance that a design of this true reliability passes the test."""

    reliability: Probability
    chance: Probability


class OtherAssumption(TypedDict):
    """If `name` has this `value`: the test that it takes, and what is `shown` as planned."""

    name: str
    value: float
    units: Count | None
    duration: Positive | None
    shown: Probability | None


class DemonstrationFields(DemonstrationTest, Warned):
    """The test, unless an `obstacle` says why it cannot show the requirement.

    Times are in `unit`. `equivalent_duration` is the time in the test that stands for one life.
    `by_failures` has the test for other numbers of failures, and `trade` for other durations.
    """

    plan: Literal["demonstration"]
    requirement: TimeRequirement
    unit: str | None
    sought: Literal["units", "duration"]
    obstacle: str | None
    expected: Probability
    distribution: str | None
    fixed: dict[str, float]
    use: Stress | None
    test: Stress | None
    acceleration: AssumedAcceleration | None
    equivalent_duration: Positive | None
    by_failures: list[DemonstrationTest]
    trade: list[DemonstrationTest]
    operating_characteristic: list[PassChance]
    likely_to_pass: PassChance | None
    sensitivity: list[OtherAssumption]
    judge: Judgement | None


class DemonstrationDocument(PlanHeader, DemonstrationFields):
    """The result of `plan.demonstration`."""
