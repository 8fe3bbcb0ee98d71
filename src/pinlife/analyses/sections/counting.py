"""What lives show by counting alone, without a distribution."""

from bisect import bisect_left
from dataclasses import dataclass

import numpy as np

from pinlife._types import Floats
from pinlife.analyses.sections.life_answers import (
    LifeQuestion,
    at_time,
    cumulative_hazard,
    only,
    quantile_entry,
)
from pinlife.document.common import Verdict
from pinlife.document.life_answers import LifeAnswers
from pinlife.inference.nonparametric import binomial

_COUNTED = "clopper_pearson"


@dataclass(frozen=True)
class Tally:
    """The units' times at the use stress."""

    lower: Floats
    upper: Floats
    counts: Floats
    entry: Floats

    def at(self, time: float) -> tuple[int, int]:
        """How many units count at `time`, and how many of them may have failed by then.

        A unit that left the test earlier counts only if it failed, which errs on the safe side.
        So does one that entered late: those of its kind that failed earlier left no trace.
        """
        failed = np.isfinite(self.upper) & ((self.lower < time) | (self.upper <= time))
        known = failed | ((self.lower >= time) & (self.entry == 0))
        return int(self.counts[known].sum()), int(self.counts[failed].sum())

    def given_age(self, age: float) -> "Tally":
        """The further times of the units that survived `age`, or that may have failed after it."""
        kept = (self.upper > age) & (np.isfinite(self.upper) | (self.lower > age))
        lower, entry = np.maximum([self.lower[kept] - age, self.entry[kept] - age], 0.0)
        return Tally(lower, self.upper[kept] - age, self.counts[kept], entry)

    def longest_life(self, reliability: float, confidence: float) -> float | None:
        """The last of the observed times up to which the count shows the reliability."""
        times = np.unique(self.lower[self.lower > 0]).tolist()

        def falls_short(time: float) -> bool:
            # Just before it: a unit that failed at this very time has lasted up to it.
            count = self.at(float(np.nextafter(time, 0)))
            return binomial.confidence_shown(*count, reliability) < confidence

        shown = bisect_left(times, True, key=falls_short)
        return times[shown - 1] if shown else None


def by_count(count: Tally, question: LifeQuestion) -> LifeAnswers:
    """The answers without a distribution."""
    life = count.longest_life(question.reliability, question.confidence)
    fields = only(quantile_entry(question, None, life, _COUNTED))
    if question.time is None:
        return fields
    tested, failed = count.at(question.time)
    bound = binomial.lower_bound(tested, failed, question.confidence)
    fields = {**fields, **at_time(question, None, cumulative_hazard(1 - bound, bound), _COUNTED)}
    if question.judged:
        reached = binomial.confidence_shown(tested, failed, question.reliability)
        fields["confidence_reached"] = reached
        fields["verdict"] = counted_verdict(reached >= question.confidence, count, question)
    return fields


def counted_verdict(shown: bool, count: Tally | None, question: LifeQuestion) -> Verdict:
    """Without an estimate, only the share of all units that was seen to fail can say not met."""
    if count is not None and question.time is not None:
        failed = count.counts[count.upper <= question.time].sum()
        if not shown and failed / max(count.counts.sum(), 1) > question.share_failing:
            return "not_met"
    return "met" if shown else "not_shown"
