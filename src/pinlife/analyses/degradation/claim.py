"""Joins the pseudo lives and the joint model into one document, and settles its claim."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from pinlife._errors import FitError, InputError, with_flags
from pinlife._types import Floats
from pinlife.analyses.degradation import document
from pinlife.analyses.degradation.abrupt import modes_check, sudden_times
from pinlife.analyses.degradation.connector import GroupLife, life_of
from pinlife.analyses.degradation.distribution_check import distribution_checks
from pinlife.analyses.degradation.early_lives import TestedLives, early_life_checks
from pinlife.analyses.degradation.groups import DriftGroup
from pinlife.analyses.degradation.joint import alone, warnings
from pinlife.analyses.degradation.joint.checks import JointClaim
from pinlife.analyses.degradation.joint.fits import candidate_paths, fit_all
from pinlife.analyses.degradation.joint.section import joint_section
from pinlife.analyses.degradation.path_check import path_checks
from pinlife.analyses.degradation.spec import DegradationSpec
from pinlife.analyses.sections.claim import check_entry, settle
from pinlife.document.common import WarningEntry, warning
from pinlife.document.degradation import DegradationFields
from pinlife.document.joint import JointSection
from pinlife.inference.acceleration.factors import acceleration_factor
from pinlife.inference.bounds.interface import make_request
from pinlife.inference.degradation.pseudo_lives import TooFewReadings
from pinlife.inference.fits.fitted import Fit
from pinlife.plugin._base import Plugin

# Warnings that hold for the pseudo lives, and need not for the joint model.
_OF_PSEUDO_LIVES = ("model_sensitive", "poor_fit", "approximate_bound")


def by_pseudo_lives(spec: DegradationSpec) -> tuple[DegradationFields, list[Plugin]]:
    """The document with the claim of the pseudo lives, and the plugins that it used."""
    return _claim_chain(spec, document.build(spec))


def by_joint_model(spec: DegradationSpec) -> tuple[DegradationFields, list[Plugin]]:
    """The same with the joint model's claim. Either of the two stands in for the other."""
    chain, no_chain = None, None
    try:
        chain = document.build(spec)
    except (FitError, InputError) as error:
        if isinstance(error, InputError) and not isinstance(error.__cause__, TooFewReadings):
            raise
        no_chain = error
    try:
        claim = JointClaim(spec, fit_all(spec, spec.distributions))
        checks, section = claim.checks(), joint_section(claim, alone=chain is None)
    except (FitError, InputError) as error:
        if chain is None:
            raise no_chain or error from None
        message = f"The claim rests on the pseudo lives, with no joint model. {with_flags(error)}"
        chain.fields["warnings"].insert(0, warning("no_joint_model", message))
        return _claim_chain(spec, chain)
    fields = chain.fields if chain else alone.fields_of(claim)
    own = [
        one
        for group in claim.groups
        for one in (*warnings.about_path(spec, group), *warnings.about_fit(group))
    ]
    if no_chain:
        message = (
            "No pseudo lives can be fitted to these readings, so all figures are the joint "
            "model's. --method pseudo_life gives the reason."
        )
        own.append(warning("no_pseudo_lives", message))
    # The joint model takes a stray contact's readings for noise. Its pseudo life does not.
    if chain and spec.path_given and any(len(group.found.erratic) for group in claim.groups):
        checks.append(check_entry("model", fields))
    fields["warnings"] = [*claim.warnings, *own, *_beside(own, fields["warnings"], section)]
    fields["assumptions"] = [*warnings.assumptions(spec, claim.groups), *fields["assumptions"]]
    fields["joint"] = section
    checks += early_life_checks(spec, claim.lives(), claim.models, checks, fields["warnings"])
    settle(fields, checks, "lower")
    used: list[Plugin] = [*(chain.plugins if chain else ()), *candidate_paths(spec)]
    used += [fit.distribution for group in claim.groups for fit in group.found.fits if not chain]
    return fields, [*used, *filter(None, (spec.rule, spec.acceleration))]


def _claim_chain(
    spec: DegradationSpec, chain: document.Chain
) -> tuple[DegradationFields, list[Plugin]]:
    fields = chain.fields
    checks = distribution_checks(spec, chain.groups, chain.parts, fields)
    checks = [check_entry("model", fields), *checks, *path_checks(spec, chain)]
    abrupt = [
        one for pair in zip(chain.groups, chain.parts, strict=True) for one in _abrupt(spec, *pair)
    ]
    if abrupt:  # the pseudo lives have them too, which errs on the safe side
        checks.append(modes_check(spec, life_of(chain.parts), abrupt, fields["warnings"]))
    lives = map(partial(_in_service, spec), chain.groups, chain.parts)
    checks += early_life_checks(spec, lives, [life_of(chain.parts)], checks, fields["warnings"])
    settle(fields, checks, "lower")
    return fields, [*chain.plugins, *candidate_paths(spec)]


def _in_service(spec: DegradationSpec, group: DriftGroup, part: GroupLife) -> TestedLives:
    def factor(tested: Fit) -> float:
        return float(part.at_use.quantile(0.5) / tested.quantile(0.5))

    return TestedLives(
        group, group.lives(spec.exponent).upper * _factors(spec, group, part, factor)
    )


def _abrupt(
    spec: DegradationSpec, group: DriftGroup, part: GroupLife
) -> Iterator[tuple[DriftGroup, Floats]]:
    """The group's times for `modes_check`, if it has sudden opens or jumps."""
    times, question = sudden_times(spec, group, group.found.screened), spec.question
    both_sides = max(2 * question.confidence - 1, 0.5)
    request = make_request(both_sides, method=spec.method, **question.simulation.keywords())

    def least(tested: Fit) -> float:
        found = acceleration_factor(part.at_use, tested, request)
        return float(found.lower if found else np.exp(part.at_use.location - tested.location))

    if np.isfinite(times[1]).any():
        yield group, times * _factors(spec, group, part, least)


def _factors(
    spec: DegradationSpec, group: DriftGroup, part: GroupLife, factor: Callable[[Fit], float]
) -> Floats:
    """By contact, the acceleration `factor` of the fit at its level."""
    if not spec.acceleration:
        return np.ones(len(group.members))
    _, first, level = np.unique(group.drift.level, return_index=True, return_inverse=True)
    stress = spec.readings.stress
    levels = ({name: float(at[one]) for name, at in stress.items()} for one in group.members[first])
    return np.array([factor(part.whole.at(at)) for at in levels])[level]


def _beside(
    own: list[WarningEntry], others: list[WarningEntry], section: JointSection
) -> Iterator[WarningEntry]:
    """The `others` that its `own` do not replace, marked where they miss the claim."""
    # Only the joint model tells a jump from a drift that the pseudo lives' path does not follow.
    told, apart = {"abrupt_failures", *(one["code"] for one in own)}, set(_OF_PSEUDO_LIVES)
    if not any(group["flat"] for group in section["groups"]):
        apart.add("flat_paths")
    for one in others:
        if one["code"] not in told:
            lead = "Of the pseudo lives, not of the claim: " * (one["code"] in apart)
            yield warning(one["code"], lead + one["message"])
