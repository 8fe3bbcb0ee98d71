"""The check `early_lives`: whether the failures that were seen contradict the claim.

A few early failures among many late ones hardly move a fitted distribution. It may then promise
99.9 % for a time that several tested units did not reach. Only counting is left in that case.
"""

from collections.abc import Sequence

import numpy as np

from pinlife._wording import amount, counted
from pinlife.analyses.life.spec import LifeSpec
from pinlife.analyses.sections.claim import check_entry, combined
from pinlife.analyses.sections.counting import Tally, by_count
from pinlife.analyses.sections.life_answers import LifeQuestion
from pinlife.document.claim import CheckEntry
from pinlife.document.common import warning
from pinlife.document.life import LifeFields
from pinlife.inference.acceleration.equivalent_times import equivalent_times
from pinlife.inference.fits.fitted import Fit
from pinlife.inference.nonparametric import binomial

_REJECTS = 0.975  # for each of two statements, so that a true claim is rejected in under 5 %


def check_early_failures(
    spec: LifeSpec,
    whole: Fit,
    checks: Sequence[CheckEntry],
    question: LifeQuestion,
    fields: LifeFields,
) -> list[CheckEntry]:
    """The count's own answer, if it rejects what the other `checks` claim. Adds its warning."""
    claim = combined("claim", checks, "lower")
    in_use = equivalent_times(whole, spec.at_use(whole).location)
    count = Tally(in_use.lower, in_use.upper, in_use.counts, in_use.entry)
    if question.age is not None:
        count = count.given_age(question.age)
    units = int(count.counts.sum())
    statements = (question.time, claim["reliability"]), (claim["bound"], question.reliability)
    for time, surviving in statements:
        if time is None or surviving is None:
            continue
        early = int(count.counts[np.isfinite(count.upper) & (count.upper <= time)].sum())
        if (
            early <= units * (1 - surviving)
            or binomial.upper_bound(units, early, _REJECTS) >= surviving
        ):
            continue
        message = (
            f"{early:,} of {counted(units, 'unit')} failed within {amount(time, question.unit)}"
            f"{' in service' if spec.use else ''}, which the fitted distribution cannot explain. "
            "So the claim only counts the tested units. Examine the early failures: if they have "
            "a cause of their own, name it in a column 'mode'."
        )
        fields["warnings"].insert(0, warning("early_lives", message))
        return [check_entry("early_lives", by_count(count, question))]
    return []
