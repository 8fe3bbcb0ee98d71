"""Joins the pseudo lives and the joint model into one document, and settles its claim."""

from collections.abc import Iterator

from pinlife._errors import FitError, InputError, with_flags
from pinlife.analyses.degradation import document
from pinlife.analyses.degradation.early_lives import early_life_checks
from pinlife.analyses.degradation.joint import alone, warnings
from pinlife.analyses.degradation.joint.checks import JointClaim
from pinlife.analyses.degradation.joint.fits import candidate_paths, fit_all
from pinlife.analyses.degradation.joint.section import joint_section
from pinlife.analyses.degradation.pseudo_life_claim import claim_by_pseudo_lives
from pinlife.analyses.degradation.spec import DegradationSpec
from pinlife.analyses.sections.claim import check_entry, settle
from pinlife.document.common import WarningEntry, warning
from pinlife.document.degradation import DegradationFields
from pinlife.document.joint import JointSection
from pinlife.inference.degradation.pseudo_lives import TooFewReadings
from pinlife.plugin._base import Plugin

# Warnings that hold for the pseudo lives, and need not for the joint model.
_OF_PSEUDO_LIVES = ("model_sensitive", "poor_fit", "approximate_bound")


def by_pseudo_lives(spec: DegradationSpec) -> tuple[DegradationFields, list[Plugin]]:
    """The document with the claim of the pseudo lives, and the plugins that it used."""
    return claim_by_pseudo_lives(spec, document.build(spec))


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
        return claim_by_pseudo_lives(spec, chain)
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
