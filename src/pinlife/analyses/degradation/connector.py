"""From the groups' lives to the connector's: the tests for effects, and the rule that follows."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from pinlife._errors import FitError, message_of
from pinlife.analyses.degradation.groups import SIGNIFICANCE, DistributionChoice, DriftGroup, naming
from pinlife.analyses.degradation.spec import DegradationSpec
from pinlife.analyses.sections.distribution_choice import usual_distributions
from pinlife.analyses.sections.fit_entries import with_lower_bound
from pinlife.document.common import Estimate
from pinlife.document.degradation import Effects, EffectTest
from pinlife.inference.diagnostics.residual_tests import residual_effects
from pinlife.inference.fits.fitted import Fit
from pinlife.inference.systems.structure import Part, unit_probability
from pinlife.inference.systems.system import System
from pinlife.plugin import Aggregation, Distribution, _registry

_WITHOUT_EFFECTS, _WITH_EFFECTS = "independent", "worst_contact"
# How the false alarms are shared out. A connector effect does more harm to the bound.
_WEIGHTS = {"connector": 4.0, "position": 1.0}


@dataclass(frozen=True, eq=False)
class GroupLife:
    """A group's share in the connector: the fit over all levels, and `count` units of it in use."""

    whole: Fit
    at_use: Fit
    count: float
    rule: Aggregation

    @property
    def part(self) -> Part:
        return Part(self.at_use, self.count, self.rule, fails="below")


def effects(
    spec: DegradationSpec, groups: Sequence[DriftGroup], choices: Sequence[DistributionChoice]
) -> Effects:
    """Each group's tests, combined by Bonferroni's inequality with weights."""
    positions, seed = spec.readings.position, spec.question.simulation.seed
    made = [
        (group.name, kind, test)
        for group, choice in zip(groups, choices, strict=True)
        if positions is not None
        for kind, test in residual_effects(
            choice.fit, group.connector, positions.codes[group.members], group.drift.level, seed
        ).items()
        if test is not None
    ]
    total = sum(_WEIGHTS[kind] for _, kind, _ in made)
    tests: list[EffectTest] = [
        {
            "group": name,
            "effect": kind,
            "statistic": test.statistic,
            "p_value": test.p_value,
            "adjusted_p_value": (adjusted := min(test.p_value * total / _WEIGHTS[kind], 1.0)),
            "found": adjusted <= SIGNIFICANCE,
        }
        for name, kind, test in made
    ]
    overall = min((test["adjusted_p_value"] for test in tests), default=None)
    return {"found": any(test["found"] for test in tests), "p_value": overall, "tests": tests}


def usual_rule(*, with_effects: bool) -> Aggregation:
    return _registry.resolve("aggregation", _WITH_EFFECTS if with_effects else _WITHOUT_EFFECTS)


def shares(
    spec: DegradationSpec,
    groups: Sequence[DriftGroup],
    distributions: Sequence[Distribution],
    rule: Aggregation,
    exponent: str,
) -> list[GroupLife]:
    found = []
    for group, distribution in zip(groups, distributions, strict=True):
        with naming(spec, group.name):
            if rule.pooled or group.tested == 1:
                count: float = group.contacts
                whole = spec.fit(group.lives(exponent), distribution, spec.estimator)
            else:
                whole = _fit_shortest(spec, group, exponent)
                count = group.contacts * whole.sample.n / len(group.members)
            found.append(GroupLife(whole, spec.at_use(whole), count, rule))
    return found


def _fit_shortest(spec: DegradationSpec, group: DriftGroup, exponent: str) -> Fit:
    lives = group.shortest(exponent)
    try:
        return spec.fit(lives, usual_distributions("shortest lives")[0], spec.estimator)
    except FitError as error:
        raise FitError(
            f"The shortest lives of its {len(lives.lower)} connector(s) cannot be fitted. "
            f"{message_of(error)} `--aggregation {_WITHOUT_EFFECTS}` fits the contacts, and takes "
            "them as independent."
        ) from error


def life_of(parts: Sequence[GroupLife]) -> Fit | System:
    """The groups in series. A connector that is one fitted unit keeps that fit's own bounds."""
    first = parts[0]
    if (
        len(parts) == 1
        and first.count == 1
        and abs(unit_probability(first.part, 0.1) - 0.1) < 1e-12
    ):
        return first.at_use
    return System([share.part for share in parts])


def group_life(spec: DegradationSpec, share: GroupLife) -> Estimate:
    """The life of the group's contacts in one connector, were there no other group."""
    question = spec.question
    found = share.at_use.quantile_bounds(
        unit_probability(share.part, question.share_failing),
        side="lower",
        **question.keywords(spec.method),
    )
    return with_lower_bound(replace(found, lower=found.lower * question.widening(found)))
