"""The claim's check `distributions`, for contact groups in series."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from pinlife._wording import amount
from pinlife.analyses.degradation.connector import GroupLife, life_of
from pinlife.analyses.degradation.groups import DriftGroup
from pinlife.analyses.degradation.spec import DegradationSpec
from pinlife.analyses.sections import life_answers
from pinlife.analyses.sections.distribution_check import (
    DistributionCheck,
    assumed,
    check_distributions,
)
from pinlife.analyses.sections.distribution_choice import allowed, usual_distributions
from pinlife.analyses.sections.warnings import Warnings, far_apart
from pinlife.document.claim import CheckEntry
from pinlife.document.common import warning
from pinlife.document.degradation import DegradationFields
from pinlife.document.life_answers import LifeAnswers
from pinlife.inference.fits.fitted import Fit
from pinlife.plugin import Distribution


@dataclass(frozen=True, eq=False)
class GroupCandidates:
    """The distributions that could take the place of the one in a group's `share`.

    They are fitted to the same lives as that: the contacts', or each connector's shortest.
    """

    spec: DegradationSpec
    group: DriftGroup
    share: GroupLife
    named: list[Distribution]
    _fits: dict[tuple[str, str], Fit] = field(default_factory=dict, init=False)

    @property
    def candidates(self) -> list[Distribution]:
        """The model's own comes first. For shortest lives, it need not be one that was named."""
        own = self.share.whole.distribution
        others = self.named or usual_distributions("pseudo lives")
        return [own, *(law for law in others if law.name != own.name)]

    def options(self) -> list[Distribution]:
        """The model's own, and the others that the data allow."""
        own, *others = self.candidates
        kept = allowed([own, *others], lambda law: self._fit(law, "mle")) if others else []
        return [own, *(law for law in kept if law is not own)]

    def share_with(self, law: Distribution) -> GroupLife:
        whole = self._fit(law, self.spec.estimator)
        if whole is self.share.whole:
            return self.share
        return replace(self.share, whole=whole, at_use=self.spec.at_use(whole))

    def _fit(self, law: Distribution, estimator: str) -> Fit:
        spec, group, key = self.spec, self.group, (law.name, estimator)
        if key == (self.share.whole.distribution.name, spec.estimator):
            return self.share.whole
        if key not in self._fits:
            lives = group.lives if self.share.rule.pooled or group.tested == 1 else group.shortest
            self._fits[key] = spec.fit(lives(spec.exponent), law, estimator)
        return self._fits[key]


def distribution_checks(
    spec: DegradationSpec,
    groups: Sequence[DriftGroup],
    parts: Sequence[GroupLife],
    fields: DegradationFields,
) -> list[CheckEntry]:
    """The check, unless the user settled every group. It adds its warnings and assumptions."""
    each = [
        GroupCandidates(spec, *one) for one in zip(groups, parts, spec.distributions, strict=True)
    ]
    fields["assumptions"] += [
        one.group.prefix + assumed(one.named[0]) for one in each if len(one.candidates) == 1
    ]
    if all(len(one.candidates) == 1 for one in each):
        return []

    def answer(laws: list[Distribution]) -> LifeAnswers:
        shares = [one.share_with(law) for one, law in zip(each, laws, strict=True)]
        return life_answers.answers(life_of(shares), spec.question, spec.method)

    options, names = [one.options() for one in each], [group.name for group in groups]
    check = check_distributions(options, fields, answer, spec.question, names)
    fields["warnings"] += [*check.warnings, *_sensitive(spec, fields, check)]
    return [check.entry]


def _sensitive(spec: DegradationSpec, own: LifeAnswers, check: DistributionCheck) -> Warnings:
    """Warn once, if a choice that the data allow gives quite another life."""
    estimate = own["quantile"]["estimate"]
    for title, other in check.others.items():
        if far_apart(estimate, found := other["quantile"]["estimate"]):
            lives = (amount(life or 0, spec.question.unit) for life in (found, estimate))
            yield warning(
                "model_sensitive",
                f"The life depends on the distribution: with {title} it is {', not '.join(lives)}. "
                "The data cannot settle it, so the claim takes the lowest bound. If the mechanism "
                "settles it, name one with --distribution.",
            )
            return
