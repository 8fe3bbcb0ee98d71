"""The size of a test for an assumed truth, under the rules by which `assess` will judge it."""

import math
from bisect import bisect_left
from dataclasses import asdict
from typing import cast

from pinlife._errors import InputError
from pinlife.analyses.assess.pass_fail import Count, count_failures, overrule
from pinlife.analyses.assess.spec import AssessSpec
from pinlife.analyses.plan.planning_values import PlannedGroup
from pinlife.analyses.plan.tail_chance import TailChance
from pinlife.document.plan import SampleSize, SimulatedSize
from pinlife.inference.estimation.order_statistics import LARGEST_N
from pinlife.inference.nonparametric import binomial
from pinlife.inference.numerics.runner import Runner
from pinlife.inference.planning import probability_of_success, sample_size
from pinlife.inference.planning.probability_of_success import SuccessProbability, Trial
from pinlife.inference.systems.structure import unit_probability

_MOST_CONNECTORS = 1000
_MOST_VALUES = 20_000
_MOST_READINGS = 40_000  # of a simulated test of all contacts
_ALWAYS_TRIED = 30  # connectors, however many contacts they have


def size_fields(
    groups: list[PlannedGroup],
    spec: AssessSpec,
    wanted: float,
    estimator: str,
    method: str,
    tail: TailChance | None,
) -> SampleSize:
    """The part of the document that says how many connectors it takes.

    With a `tail`, the chance is the lower of two: if the standard's model is true, and if that is.
    """
    most = _most(groups, estimator)
    if tail:
        most = min(most, max(_MOST_READINGS // tail.readings, _ALWAYS_TRIED))
    ratios = count_failures(
        [group.contact_group for group in groups], groups[0].rule, spec, 0
    ).ratios
    margin = sum(group.log_reliability for group in groups) - math.log(spec.reliability)
    trials = [_trial(group, len(groups), margin, spec, estimator, method) for group in groups]
    simulation = spec.simulation

    def allowed(n: int) -> int:
        """The most failures among `n` connectors that do not overrule the model's verdict."""

        def overruled(failed: int) -> bool:
            return overrule("met", Count(n, failed, 0, ratios), spec) != "met"

        return bisect_left(range(n), True, key=overruled) - 1

    def chance(n: int) -> SuccessProbability:
        runner = Runner(simulation.seed, simulation.executor)
        chances = [probability_of_success.chance_of(trials, n, allowed(n), wanted, runner)]
        chances += [tail.at(n, allowed(n), most)] if tail else []
        return min(chances, key=lambda one: (one.reaches(wanted), one.probability))

    found, tried = None, list[SuccessProbability]()
    if margin > 0 and (tail is None or tail.reliability > spec.reliability):
        found, tried = sample_size.search(chance, allowed, wanted, most, simulation.progress)
    needed = binomial.units_needed(Count(0, 0, 0, ratios).required(spec), spec.confidence)
    best = found or max(tried, key=lambda one: one.probability, default=None)
    return {
        "outcome": "found" if found else "beyond_limit" if tried else "no_number",
        "connectors": found.connectors if found else None,
        "most": most,
        "best": _entry(best) if best else None,
        "pass_fail": {
            "connectors": needed,
            "probability": probability_of_success.count_passes(trials, needed, 0),
        },
        "data": [_entry(one) for one in tried],
    }


def _entry(size: SuccessProbability) -> SimulatedSize:
    return cast(SimulatedSize, asdict(size))


def _most(groups: list[PlannedGroup], estimator: str) -> int:
    values = max(group.values for group in groups)
    budget = LARGEST_N if estimator == "blie" else _MOST_VALUES
    if budget // values < sample_size.FEWEST:
        raise InputError(
            f"Two connectors give {2 * values:,} values, and a plan by {estimator} can take "
            f"{budget:,}. Use another `--estimator`, or plan by the worst contact."
        )
    return min(_MOST_CONNECTORS, budget // values)


def _trial(
    group: PlannedGroup, n_groups: int, margin: float, spec: AssessSpec, estimator: str, method: str
) -> Trial:
    """With several groups, each must show its share of the requirement, at a higher confidence.

    The shares multiply to the reliability and the confidences to the confidence. If all groups
    succeed, so does the connector's own bound.
    """
    required = spec.reliability
    if n_groups > 1 and margin > 0:
        required = math.exp(group.log_reliability - margin / n_groups)
    failure = unit_probability(group.part, 1 - required)
    return Trial(
        group.model.distribution,
        group.z,
        1 - failure if spec.high_fails else failure,
        spec.high_fails,
        group.values,
        group.spare,
        estimator,
        method,
        math.pow(spec.confidence, 1 / n_groups),
    )
