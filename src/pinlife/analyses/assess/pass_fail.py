"""What the count of failed connectors shows by itself, and where it overrules a model."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pinlife.analyses.assess.groups import ContactGroup
from pinlife.analyses.assess.spec import AssessSpec
from pinlife.document.assess import AssessFindings, FailureCount
from pinlife.document.common import Verdict, verdict_of
from pinlife.inference.nonparametric import binomial
from pinlife.plugin import Aggregation


@dataclass(frozen=True)
class Count:
    """Connectors that failed, and those whose censored values leave it `undecided`.

    A connector with other numbers of contacts has the tested one's reliability to a power between
    the two `ratios`.
    """

    tested: int
    failed: int
    undecided: int = 0
    ratios: tuple[float, float] = (1.0, 1.0)

    @property
    def at_worst(self) -> int:
        return self.failed + self.undecided

    def required(self, spec: AssessSpec) -> float:
        """The reliability that the tested connector needs."""
        return min(math.pow(spec.reliability, 1 / self.ratios[1]), 1 - 1e-15)

    def bound(self, spec: AssessSpec) -> float:
        shown = binomial.lower_bound(self.tested, self.at_worst, spec.confidence)
        return math.pow(shown, self.ratios[1])

    def rejects(self, spec: AssessSpec) -> bool:
        best = binomial.upper_bound(self.tested, self.failed, spec.confidence)
        return math.pow(best, self.ratios[0]) < spec.reliability


def count_failures(
    groups: Sequence[ContactGroup], rule: Aggregation, spec: AssessSpec, connectors: int
) -> Count:
    """Count the connectors that were past the limit or open at any stage."""
    seen, failed, suspect = np.zeros((3, connectors), bool)
    ratios = [group.ratio for group in groups]
    for group in groups:
        contacts, spare = group.contacts, spare_contacts(group, rule)
        if spare and group.ratio != 1:
            # Redundancy does not carry over to another size: count strictly, and reject nothing.
            spare, ratios = 0, [*ratios, 0.0, 1.0]
        unclear = np.zeros_like(group.past)
        if group.limit is not None:
            unclear = (contacts.lower < group.limit) & (contacts.upper > group.limit)
        seen[contacts.connector] = True
        failed |= np.bincount(contacts.connector[group.past], minlength=connectors) > spare
        maybe = contacts.connector[group.past | unclear]
        suspect |= np.bincount(maybe, minlength=connectors) > spare
    tested, certain, possible = (int(np.count_nonzero(f)) for f in (seen, failed, suspect))
    return Count(tested, certain, possible - certain, (min(ratios), max(ratios)))


def overrule(verdict: Verdict | None, count: Count, spec: AssessSpec) -> Verdict | None:
    """The verdict that stands, given a model's: what was seen comes first."""
    if verdict is None or count.failed == 0:
        return verdict
    if count.rejects(spec):
        return "not_met"
    if verdict == "met" and count.bound(spec) < spec.reliability:
        return "not_shown"
    return verdict


def answer(count: Count, spec: AssessSpec) -> AssessFindings:
    """The fields of a result that has only the count to go by."""
    estimate = math.pow((count.tested - count.at_worst) / count.tested, count.ratios[1])
    bound, required = count.bound(spec), spec.reliability
    return {
        "model": None,
        "groups": None,
        "quantile": None,
        "reliability": {
            "at": spec.shared_limit,
            "estimate": estimate,
            "bound": bound,
            "method": "clopper_pearson",
        },
        "confidence_reached": binomial.confidence_shown(
            count.tested, count.at_worst, count.required(spec)
        ),
        "verdict": verdict_of(bound >= required, estimate >= required),
    }


def describe(
    count: Count, spec: AssessSpec, *, tolerance: float | None = None, overrules: bool = False
) -> FailureCount:
    """The result's `distribution_free`."""
    return {
        "tested": count.tested,
        "failed": count.failed,
        "undecided": count.undecided,
        "bound": count.bound(spec),
        "needed": binomial.units_needed(count.required(spec), spec.confidence, count.at_worst),
        "quantile_bound": tolerance,
        "overrules": overrules,
    }


def tolerance_bound(groups: Sequence[ContactGroup], count: Count, spec: AssessSpec) -> float | None:
    """The order statistic that bounds the quantile, if there are connectors enough."""
    if len(groups) > 1 or (groups[0].stated and not groups[0].tested):
        return None
    worst = groups[0].worst
    rank = binomial.tolerance_rank(worst.lower.size, count.required(spec), spec.confidence)
    if rank is None:
        return None
    return float(np.sort(worst.upper)[-rank] if spec.high_fails else np.sort(worst.lower)[rank - 1])


def spare_contacts(group: ContactGroup, rule: Aggregation) -> int:
    """How many contacts may fail before the connector does.

    Where s may, the connector's failure probability starts as p to the power s + 1. So the rule
    itself tells, whoever wrote it.
    """
    if not rule.pooled or not group.tested or not group.stated:
        return 0
    p = 1e-2 / group.stated
    small, double = rule._failing(np.array([p, 2 * p]), group.stated).tolist()
    return round(math.log2(double / small)) - 1 if small > 0 else group.tested
