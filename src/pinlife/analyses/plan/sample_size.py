"""The size of a test for an assumed truth, under the rules by which `assess` will judge it."""

import math
from bisect import bisect_left
from dataclasses import asdict
from typing import Any

from pinlife._errors import InputError
from pinlife.analyses.assess.pass_fail import Count, count_failures, overrule
from pinlife.analyses.assess.spec import AssessSpec
from pinlife.analyses.plan.planning_values import PlannedGroup
from pinlife.inference.estimation.order_statistics import LARGEST_N
from pinlife.inference.nonparametric import binomial
from pinlife.inference.numerics.runner import Runner
from pinlife.inference.planning import probability_of_success, sample_size
from pinlife.inference.planning.probability_of_success import SuccessProbability, Trial
from pinlife.inference.systems.structure import unit_probability

_MOST_CONNECTORS = 1000
_MOST_VALUES = 20_000


def size_fields(
    kinds: list[PlannedGroup], question: AssessSpec, wanted: float, estimator: str, method: str
) -> dict[str, Any]:
    """The part of the document that says how many connectors it takes."""
    most = _most(kinds, estimator)
    ratios = count_failures([kind.group for kind in kinds], kinds[0].rule, question, 0).ratios
    slack = sum(kind.log_reliability for kind in kinds) - math.log(question.reliability)
    trials = [_trial(kind, len(kinds), slack, question, estimator, method) for kind in kinds]
    simulation = question.simulation

    def allowed(n: int) -> int:
        def overruled(failed: int) -> bool:
            return overrule("met", Count(n, failed, 0, ratios), question) != "met"

        return bisect_left(range(n), True, key=overruled) - 1

    def chance(n: int) -> SuccessProbability:
        runner = Runner(simulation.seed, simulation.executor)
        return probability_of_success.chance_of(trials, n, allowed(n), wanted, runner)

    found, tried = None, list[SuccessProbability]()
    if slack > 0:
        found, tried = sample_size.search(chance, allowed, wanted, most, simulation.progress)
    needed = binomial.units_needed(Count(0, 0, 0, ratios).required(question), question.confidence)
    best = found or max(tried, key=lambda one: one.probability, default=None)
    return {
        "outcome": "found" if found else "beyond_limit" if tried else "no_number",
        "connectors": found.connectors if found else None,
        "most": most,
        "best": asdict(best) if best else None,
        "pass_fail": {
            "connectors": needed,
            "probability": probability_of_success.count_passes(trials, needed, 0),
        },
        "data": [asdict(one) for one in tried],
    }


def _most(kinds: list[PlannedGroup], estimator: str) -> int:
    values = max(kind.values for kind in kinds)
    budget = LARGEST_N if estimator == "blie" else _MOST_VALUES
    if budget // values < sample_size.FEWEST:
        raise InputError(
            f"Two connectors give {2 * values:,} values, and a plan by {estimator} can take "
            f"{budget:,}. Use another --estimator, or plan by the worst contact."
        )
    return min(_MOST_CONNECTORS, budget // values)


def _trial(
    kind: PlannedGroup, groups: int, slack: float, question: AssessSpec, estimator: str, method: str
) -> Trial:
    """With several groups, each must show its share of the requirement, at a higher confidence.

    The shares multiply to the reliability and the confidences to the confidence. If all groups
    succeed, so does the connector's own bound.
    """
    required = question.reliability
    if groups > 1 and slack > 0:
        required = math.exp(kind.log_reliability - slack / groups)
    failure = unit_probability(kind.part, 1 - required)
    return Trial(
        kind.model.distribution,
        kind.z,
        1 - failure if question.high_fails else failure,
        question.high_fails,
        kind.values,
        kind.spare,
        estimator,
        method,
        math.pow(question.confidence, 1 / groups),
    )
