"""The checks of a claim that rests on the pseudo lives."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from pinlife._types import Floats
from pinlife.analyses.degradation import document
from pinlife.analyses.degradation.abrupt import modes_check, sudden_times
from pinlife.analyses.degradation.connector import GroupLife, life_of
from pinlife.analyses.degradation.distribution_check import distribution_checks
from pinlife.analyses.degradation.early_lives import TestedLives, early_life_checks
from pinlife.analyses.degradation.groups import DriftGroup
from pinlife.analyses.degradation.joint.fits import candidate_paths
from pinlife.analyses.degradation.path_check import path_checks
from pinlife.analyses.degradation.spec import DegradationSpec
from pinlife.analyses.sections.claim import check_entry, settle
from pinlife.document.degradation import DegradationFields
from pinlife.inference.acceleration.factors import acceleration_factor
from pinlife.inference.bounds.interface import make_request
from pinlife.inference.fits.fitted import Fit
from pinlife.plugin._base import Plugin


def claim_by_pseudo_lives(
    spec: DegradationSpec, chain: document.Chain
) -> tuple[DegradationFields, list[Plugin]]:
    """The chain's document with its claim, and the plugins that it used."""
    fields = chain.fields
    checks = distribution_checks(spec, chain.groups, chain.parts, fields)
    checks = [check_entry("model", fields), *checks, *path_checks(spec, chain)]
    pairs = zip(chain.groups, chain.parts, strict=True)
    abrupt = [one for pair in pairs for one in _abrupt(spec, *pair)]
    if abrupt:  # the pseudo lives have them too, which errs on the safe side
        checks.append(modes_check(spec, life_of(chain.parts), abrupt, fields["warnings"]))
    lives = map(partial(_in_service, spec), chain.groups, chain.parts)
    checks += early_life_checks(spec, lives, [life_of(chain.parts)], checks, fields["warnings"])
    settle(fields, checks, "lower")
    return fields, [*chain.plugins, *candidate_paths(spec)]


def _in_service(spec: DegradationSpec, group: DriftGroup, part: GroupLife) -> TestedLives:
    def factor(tested: Fit) -> float:
        return float(part.at_use.quantile(0.5) / tested.quantile(0.5))

    failed_by = group.lives(spec.exponent).upper
    return TestedLives(group, failed_by * _factors(spec, group, part, factor))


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
