"""From the groups' lives to the connector's: which rule, and what the others would have said."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pinlife._errors import FitError, InputError
from pinlife.analyses.degradation.groups import SIGNIFICANCE, DistributionChoice, DriftGroup, naming
from pinlife.analyses.degradation.spec import DegradationSpec
from pinlife.analyses.sections.life_answers import Fields, life_at_reliability
from pinlife.inference.diagnostics.residual_tests import residual_effects
from pinlife.inference.fits.fitted import Fit
from pinlife.inference.systems.structure import Part, unit_probability
from pinlife.inference.systems.system import System
from pinlife.plugin import Aggregation, Distribution, _registry

_WITHOUT_EFFECTS, _WITH_EFFECTS = "independent", "worst_contact"
_SHORTEST_LAW = "weibull"  # the limit law of a smallest life
# How the false alarms are shared out. A connector effect does more harm to the bound.
_WEIGHTS = {"connector": 4.0, "position": 1.0}
_SIDE_METHOD = "likelihood"  # needs no simulation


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
) -> Fields:
    """Each group's tests, combined by Bonferroni's inequality with weights."""
    tests: list[Fields] = []
    positions, seed = spec.readings.position, spec.question.simulation.seed
    for group, choice in zip(groups, choices, strict=True):
        if positions is None:
            break
        layout = group.connector, positions.codes[group.members], group.drift.level
        tests += [
            {"group": group.name, "effect": kind, "statistic": t.statistic, "p_value": t.p_value}
            for kind, t in residual_effects(choice.fit, *layout, seed).items()
            if t is not None
        ]
    total = sum(_WEIGHTS[test["effect"]] for test in tests)
    for test in tests:
        test["adjusted_p_value"] = min(test["p_value"] * total / _WEIGHTS[test["effect"]], 1.0)
        test["found"] = test["adjusted_p_value"] <= SIGNIFICANCE
    overall = min((test["adjusted_p_value"] for test in tests), default=None)
    return {"found": any(test["found"] for test in tests), "p_value": overall, "tests": tests}


def usual_rule(*, with_effects: bool) -> Aggregation:
    return _registry.resolve("aggregation", _WITH_EFFECTS if with_effects else _WITHOUT_EFFECTS)


def shares(
    spec: DegradationSpec,
    groups: Sequence[DriftGroup],
    laws: Sequence[Distribution],
    rule: Aggregation,
    exponent: str,
) -> list[GroupLife]:
    found = []
    for group, law in zip(groups, laws, strict=True):
        with naming(spec, group):
            if rule.pooled or group.tested == 1:
                count: float = group.contacts
                whole = spec.fit(group.lives(exponent), law, spec.estimator)
            else:
                whole = _fit_shortest(spec, group, exponent)
                count = group.contacts * whole.sample.n / len(group.members)
            found.append(GroupLife(whole, spec.at_use(whole), count, rule))
    return found


def _fit_shortest(spec: DegradationSpec, group: DriftGroup, exponent: str) -> Fit:
    lives = group.shortest(exponent)
    try:
        return spec.fit(lives, _registry.resolve("distributions", _SHORTEST_LAW), spec.estimator)
    except FitError as error:
        raise FitError(
            f"The shortest lives of its {len(lives.lower)} connector(s) cannot be fitted. {error} "
            f"--aggregation {_WITHOUT_EFFECTS} fits the contacts, and takes them as independent."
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


def group_life(spec: DegradationSpec, share: GroupLife) -> Fields:
    """The life of the group's contacts in one connector, were there no other group."""
    question = spec.question
    found = share.at_use.quantile_bounds(
        unit_probability(share.part, question.share_failing),
        side="lower",
        **question.keywords(spec.method),
    )
    return {"estimate": float(found.estimate), "bound": float(found.lower), "method": found.method}


def alternatives(
    spec: DegradationSpec,
    groups: Sequence[DriftGroup],
    choices: Sequence[DistributionChoice],
    rule: Aggregation,
) -> list[Fields]:
    """The life at the reliability with the other exponent, rule or distribution."""
    laws = [choice.fit.distribution for choice in choices]
    asked = []
    if groups[0].found.shared is not None:
        asked.append(("exponent", laws, rule, "shared" if spec.exponent == "own" else "own"))
    usual = [usual_rule(with_effects=flag) for flag in (False, True)]
    if any(group.tested > 1 for group in groups) or rule.name not in [u.name for u in usual]:
        asked += [("aggregation", laws, u, spec.exponent) for u in usual if u.name != rule.name]
    rivals = [
        (choice.rival if rule.pooled or group.tested == 1 else None) or choice.fit.distribution
        for group, choice in zip(groups, choices, strict=True)
    ]
    if rivals != laws:
        asked.append(("distribution", rivals, rule, spec.exponent))
    return [_alternative(spec, groups, *each) for each in asked]


def _alternative(
    spec: DegradationSpec,
    groups: Sequence[DriftGroup],
    differs: str,
    laws: Sequence[Distribution],
    rule: Aggregation,
    exponent: str,
) -> Fields:
    entry: Fields = {"differs": differs, "aggregation": rule.name, "exponent": exponent}
    entry |= dict.fromkeys(("distribution", "method", "estimate", "bound", "error"))
    try:
        parts = shares(spec, groups, laws, rule, exponent)
        answer = life_at_reliability(life_of(parts), spec.question, _SIDE_METHOD)
    except (FitError, InputError) as error:
        return entry | {"error": str(error)}
    if not np.isfinite(answer["estimate"]):
        return entry | {"error": "The life is too long to be a number."}
    entry["distribution"] = ", ".join(share.whole.distribution.name for share in parts)
    return entry | {key: answer[key] for key in ("method", "estimate", "bound")}
