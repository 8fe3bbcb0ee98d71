"""The life at the required reliability with the other exponent, rule or distribution."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from pinlife._errors import FitError
from pinlife.analyses.degradation.connector import GroupLife, life_of, shares, usual_rule
from pinlife.analyses.degradation.groups import DistributionChoice, DriftGroup
from pinlife.analyses.degradation.spec import DegradationSpec
from pinlife.analyses.sections.alternatives import ModelChoice, refit_each
from pinlife.analyses.sections.life_answers import life_at_reliability
from pinlife.document.common import Differs, Estimate
from pinlife.document.degradation import DegradationAlternative, Exponent
from pinlife.plugin import Aggregation


@dataclass(frozen=True, kw_only=True)
class _DriftChoice(ModelChoice):
    rule: Aggregation
    exponent: Exponent


def alternatives(
    spec: DegradationSpec,
    groups: Sequence[DriftGroup],
    choices: Sequence[DistributionChoice],
    rule: Aggregation,
) -> list[DegradationAlternative]:
    """They have likelihood bounds, which need no simulation."""

    def fit(other: _DriftChoice) -> list[GroupLife]:
        return shares(spec, groups, other.distributions, other.rule, other.exponent)

    def ask(parts: list[GroupLife], method: str) -> Estimate:
        answer = life_at_reliability(life_of(parts), spec.question, method)
        if not math.isfinite(answer["estimate"] or 0):
            raise FitError("The life is too long to be a number.")
        return answer

    return [
        {
            "differs": one.differs,
            "aggregation": one.choice.rule.name,
            "exponent": one.choice.exponent,
            "distribution": ", ".join(p.whole.distribution.name for p in one.model or ()) or None,
            **one.answer,
            "method": one.answer["method"] if one.model else None,
        }
        for one in refit_each(_others(spec, groups, choices, rule), fit, ask)
    ]


def _others(
    spec: DegradationSpec,
    groups: Sequence[DriftGroup],
    choices: Sequence[DistributionChoice],
    rule: Aggregation,
) -> Iterator[tuple[Differs, _DriftChoice]]:
    fitted = [choice.fit.distribution for choice in choices]
    same = _DriftChoice(
        distributions=fitted, method="likelihood", rule=rule, exponent=spec.exponent
    )
    if groups[0].found.shared is not None:
        yield "exponent", replace(same, exponent="shared" if spec.exponent == "own" else "own")
    usual = [usual_rule(with_effects=flag) for flag in (False, True)]
    if any(group.tested > 1 for group in groups) or rule.name not in [one.name for one in usual]:
        yield from (("aggregation", replace(same, rule=r)) for r in usual if r.name != rule.name)
    rivals = [
        (choice.rival if rule.pooled or group.tested == 1 else None) or choice.fit.distribution
        for group, choice in zip(groups, choices, strict=True)
    ]
    if rivals != fitted:
        yield "distribution", replace(same, distributions=rivals)
