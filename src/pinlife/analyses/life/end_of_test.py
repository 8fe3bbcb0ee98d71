"""The check `end_of_test`: a weak share speaks for later ages only if the failures had stopped.

Otherwise the data cannot tell a small share from the first failures of all units, and the share's
upper bound holds less often than stated.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from pinlife._errors import FitError, InputError
from pinlife._wording import amount
from pinlife.analyses.life.alternatives import Chosen
from pinlife.analyses.life.spec import LifeSpec
from pinlife.analyses.life.unseen import CLEAR_GAIN
from pinlife.analyses.sections import life_answers
from pinlife.analyses.sections.claim import check_entry, combined, nothing_shown
from pinlife.analyses.sections.distribution_choice import allowed, usual_distributions
from pinlife.analyses.sections.life_answers import LifeQuestion
from pinlife.document.claim import CheckEntry
from pinlife.document.common import warning
from pinlife.document.life import LifeFields
from pinlife.inference.acceleration.equivalent_times import equivalent_times
from pinlife.inference.fits.fitted import Fit
from pinlife.plugin import Distribution

_CHECK = "end_of_test"
_MISSING_FAILURES = 3.0  # where so many are due, none comes in 5 % of tests


def check_end_of_test(
    spec: LifeSpec, law: Distribution, chosen: Chosen, question: LifeQuestion, fields: LifeFields
) -> list[CheckEntry]:
    """Beyond the end of a test that was cut short, the claim must hold for one population too."""
    if not spec.weak_share:
        return []
    weak, plain = spec.at_use(spec.fit(law)), replace(spec, weak_share=False)
    seen = equivalent_times(weak, weak.location)
    end = float(seen.lower.max())
    reach, bound = end - (question.age or 0.0), fields["quantile"]["bound"] or 0.0
    if max(bound, question.time or 0.0) <= reach or _had_stopped(weak, plain, law):
        return []
    entry = _as_one_population(plain, chosen, question)
    if question.time is not None and question.time <= reach:  # the test itself answers that
        entry = {
            **check_entry(_CHECK, fields),
            "estimate": entry["estimate"],
            "bound": entry["bound"],
        }
        entry.pop("unlimited", None)
    if (entry["bound"] or 0.0) < (tested := min(bound, reach)):
        entry["bound"] = tested
        entry["estimate"] = max(entry["estimate"] or 0.0, tested)
    message = (
        f"The failures had not clearly stopped when the test ended, at {amount(end, question.unit)}"
        f"{' in service' if spec.use else ''}. Beyond that age the claim allows that every unit "
        "can fail. To show that only a share can, test until no failure has come for a long time."
    )
    fields["warnings"].insert(0, warning("still_failing", message))
    return [entry]


def _had_stopped(weak: Fit, plain: LifeSpec, law: Distribution) -> bool:
    """Whether the share fits clearly better than one population, which expects later failures."""
    rivals = []
    for one in {other.name: other for other in (*usual_distributions("lives"), law)}.values():
        with suppress(FitError, InputError):
            rivals.append(plain.at_use(plain.fit(one, held=False)))
    if not rivals:
        return False
    best = max(rivals, key=lambda fit: fit.loglik)
    seen = equivalent_times(best, best.location)
    last = seen.upper[np.isfinite(seen.upper)].max()
    later = seen.lower > last
    since = np.maximum(seen.entry[later], last)
    due = best._cumulative_hazard(seen.lower[later]) - best._cumulative_hazard(since)
    missing = float(seen.counts[later] @ due)
    return weak.loglik >= best.loglik + CLEAR_GAIN and missing >= _MISSING_FAILURES


def _as_one_population(plain: LifeSpec, chosen: Chosen, question: LifeQuestion) -> CheckEntry:
    try:
        found = [
            life_answers.answers(plain.at_use(plain.fit(law)), question, plain.method)
            for law in allowed(chosen.candidates, plain.fit)
        ]
    except FitError:
        found = []
    if not found:
        return nothing_shown(_CHECK, None, question)
    entry = combined(_CHECK, [check_entry(_CHECK, one) for one in found], "lower")
    return {**entry, "verdict": "not_shown"} if entry["verdict"] == "not_met" else entry
