"""The check `early_lives`: whether the tested connectors themselves contradict the claim.

A few weak contacts among many good ones hardly move a fitted distribution. It may then promise 99 %
for a life that several tested parts did not reach. Only counting is left in that case.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pinlife._types import Floats
from pinlife._wording import amount, counted, some
from pinlife.analyses.degradation.groups import GroupContacts
from pinlife.analyses.degradation.spec import DegradationSpec
from pinlife.analyses.sections.claim import check_entry, weakest
from pinlife.analyses.sections.counting import Tally, by_count
from pinlife.analyses.sections.life_answers import LifeQuestion
from pinlife.document.claim import CheckEntry
from pinlife.document.common import WarningEntry, warning
from pinlife.inference.bounds.life_model import LifeModel

_LEVEL = 0.05


@dataclass(frozen=True, eq=False)
class TestedLives:
    """By contact of the group: the time in service by which it fails; infinite if none is seen."""

    group: GroupContacts
    failed_by: Floats

    @property
    def shortest(self) -> Floats:
        """Of each tested connector, in rising order."""
        found = np.full(int(self.group.connector.max()) + 1, np.inf)
        np.fmin.at(found, self.group.connector, self.failed_by)
        return np.sort(found)

    def as_tested(self, failing: float) -> float:
        """The share of tested connectors that fail, if this share of the stated size does."""
        return float(1 - (1 - failing) ** (self.group.tested / self.group.contacts))

    def as_stated(self, surviving: float) -> float:
        return float(surviving ** (self.group.contacts / self.group.tested))


def early_life_checks(
    spec: DegradationSpec,
    groups: Iterable[TestedLives],
    models: Sequence[LifeModel],
    checks: Sequence[CheckEntry],
    warnings: list[WarningEntry],
) -> list[CheckEntry]:
    """One for each group that contradicts all `models` behind the `checks`. Adds its warning."""
    question, claimed, found = spec.question, weakest(checks, "lower")["bound"], []
    for lives in groups if claimed else ():
        assert claimed is not None
        if _in_series(spec, lives) and _contradict(lives, models, claimed, question):
            found.append(_by_counting(lives, question))
            early = np.flatnonzero(lives.failed_by < claimed)
            names = some([lives.group.drift.names[index] for index in early[:5]], len(early))
            message = (
                f"{lives.group.prefix}The fitted distribution cannot explain the early lives of "
                f"{counted(len(early), 'contact')} ({names}), from "
                f"{amount(lives.shortest[0], question.unit)} in service. So the claim only counts "
                "the tested parts. Examine these: they may belong to a weak population."
            )
            warnings.insert(0, warning("early_lives", message))
    return found


def _in_series(spec: DegradationSpec, lives: TestedLives) -> bool:
    """Whether a connector fails with its first contact."""
    rule, share = spec.rule, np.array([1e-3])
    if rule is None or not rule.pooled:
        return True
    return bool(rule.failure_probability(share, lives.group.contacts)[0] > 0.99 * share[0])


def _contradict(
    lives: TestedLives, models: Sequence[LifeModel], claimed: float, question: LifeQuestion
) -> bool:
    """More fail before the claimed life than it allows, and sooner than any model's bound does."""
    shortest = lives.shortest
    early, tested = int(np.sum(shortest < claimed)), len(shortest)
    allowed = tested * lives.as_tested(question.share_failing)
    if early <= allowed:
        return False
    from scipy.special import bdtrc

    ranks, keywords = {1, int(allowed) + 1, early}, question.keywords("auto")
    for rank in ranks:
        time = max(float(shortest[rank - 1]), 1e-9 * claimed)
        most = max(float(one.cdf_bounds(time, side="upper", **keywords).upper) for one in models)
        if bdtrc(rank - 1, tested, lives.as_tested(most)) < _LEVEL / len(ranks):
            return True
    return False


def _by_counting(lives: TestedLives, question: LifeQuestion) -> CheckEntry:
    """These lives are extrapolated, so the count can leave a claim unshown, but not refute it."""
    shortest, failing = lives.shortest, lives.as_tested(question.share_failing)
    count = Tally(shortest, shortest, np.ones(len(shortest)), np.zeros(len(shortest)))
    answers = by_count(count, replace(question, reliability=1 - failing))
    entry = check_entry("early_lives", answers, lives.group.name)
    entry["estimate"] = float(shortest[math.floor(len(shortest) * failing)])
    entry["reliability"] = lives.as_stated(share) if (share := entry["reliability"]) else None
    if entry["verdict"] == "not_met":
        entry["verdict"] = "not_shown"
    return entry
