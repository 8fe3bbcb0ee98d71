"""Checks for what one population, watched from new, would hide: late entry and a weak share."""

import math

import numpy as np

from pinlife._errors import FitError, InputError
from pinlife._wording import amount, percent
from pinlife.analyses.life.spec import LifeSpec
from pinlife.analyses.sections import life_answers
from pinlife.analyses.sections.claim import check_entry, nothing_shown
from pinlife.analyses.sections.life_answers import LifeQuestion
from pinlife.document.claim import CheckEntry
from pinlife.document.common import warning
from pinlife.document.life import LifeFields
from pinlife.inference.acceleration.equivalent_times import equivalent_times
from pinlife.inference.fits.fitting import with_weak_share
from pinlife.plugin import Distribution

CLEAR_GAIN = 3.0  # in log-likelihood; chance gives it in under 1 % of ordinary tests
_FEWEST_FAILURES = 4
_QUIET_FOR = 1.5  # times the age of the last failure


def check_entry_ages(
    spec: LifeSpec, law: Distribution, question: LifeQuestion, fields: LifeFields, *, assumed: bool
) -> list[CheckEntry]:
    """Early failures leave no trace if nobody was watched. `assumed`: the user named the law."""
    if spec.sample._entry is None:
        return []
    fit = spec.at_use(spec.fit(law))
    seen, age = equivalent_times(fit, fit.location), question.age or 0.0
    first = float(seen.entry[seen.counts > 0].min())
    if first <= age:
        return []
    message = (
        f"No unit was watched before the age of {amount(first, question.unit)}. Failures before "
        "that age left no trace, so their share rests on the distribution alone."
    )
    blind = not assumed and question.time is not None and age + question.time <= first
    if blind:
        message += " The time asked about ends before it. To rely on a distribution, name it with "
        message += "--distribution. For units already in service, give --age."
    fields["warnings"].append(warning("before_entry", message))
    return [nothing_shown("entry", None, question)] if blind else []


def check_weak_share(
    spec: LifeSpec, law: Distribution, question: LifeQuestion, fields: LifeFields
) -> list[CheckEntry]:
    """Where failures stopped, one population understates the early ones: ask a weak share too."""
    if spec.weak_share:
        _describe(question, fields)
        return []
    sample = spec.sample
    failed = np.isfinite(sample.upper) & (sample.counts > 0)
    running = sample.lower[np.isinf(sample.upper) & (sample.counts > 0)]
    if sample.failures < _FEWEST_FAILURES or not running.size:
        return []
    if running.max() < _QUIET_FOR * np.quantile(sample.upper[failed], 0.9):
        return []
    try:
        plain = spec.fit(law)
        weak = with_weak_share(plain)
        if weak is None or weak.loglik < plain.loglik + CLEAR_GAIN:
            return []
        found = life_answers.answers(spec.at_use(weak), question, "auto")
    except (FitError, InputError):
        return []
    message = (
        "The failures died away while many units ran on. A weak share of "
        f"{percent(weak.params['weak_share'])} fits clearly better than one population, so no mean "
        "life is given, and the claim must hold for both. To fit that share, add --weak-share."
    )
    fields["warnings"].insert(0, warning("weak_share", message))
    fields["mean_life"] = None
    entry = check_entry("weak_share", found)
    return [{**entry, "verdict": "not_shown"} if entry["verdict"] == "not_met" else entry]


def _describe(question: LifeQuestion, fields: LifeFields) -> None:
    fields["assumptions"].insert(
        0, "Only a share of the units can fail, as given. The others never do, not even by wear."
    )
    if math.isinf(fields["quantile"]["estimate"] or 0):
        message = (
            f"The weak share is below {percent(question.share_failing)}, so there is no time by "
            "which that many have failed. Judge by the reliability at a --time."
        )
        fields["warnings"].append(warning("no_quantile", message))
