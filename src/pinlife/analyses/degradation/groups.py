"""A contact group: its paths, its pseudo lives, and the distribution that they follow."""

from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np

from pinlife._errors import FitError, prefixed
from pinlife._types import Codes
from pinlife._wording import counted
from pinlife.analyses.degradation.spec import DegradationSpec, LifeIntervals
from pinlife.analyses.sections.distribution_choice import fit_each, most_likely, usual_distributions
from pinlife.analyses.sections.groups import Group
from pinlife.document.degradation import Candidate, DegradationChoice
from pinlife.inference.degradation.pseudo_lives import Paths, PseudoLives, pseudo_lives
from pinlife.inference.degradation.screening import Drift
from pinlife.inference.diagnostics.residual_tests import residual_fit
from pinlife.inference.fits.fitted import Fit
from pinlife.plugin import Distribution

SIGNIFICANCE = 0.05


@dataclass(frozen=True, eq=False)
class GroupContacts(Group):
    """`members` are its contacts among all. The other arrays go by member."""

    limit: float
    members: Codes
    connector: Codes
    drift: Drift
    stated: int | None

    @property
    def tested(self) -> int:
        """Its contacts in a tested connector."""
        return int(np.bincount(self.connector).max())

    @property
    def contacts(self) -> int:
        """Its contacts in the connector that the result is for."""
        return self.stated or self.tested


@dataclass(frozen=True, eq=False)
class DriftGroup(GroupContacts):
    """With its pseudo lives."""

    found: PseudoLives

    def paths(self, exponent: str) -> Paths:
        return (self.found.shared if exponent == "shared" else None) or self.found.own

    def lives(self, exponent: str) -> LifeIntervals:
        paths = self.paths(exponent)
        return LifeIntervals(paths.lower, paths.upper, self.members)

    def shortest(self, exponent: str) -> LifeIntervals:
        """Each connector's shortest life, censored if that one is."""
        lives = self.lives(exponent)
        order = np.lexsort((lives.upper, lives.lower, self.connector))
        starts = np.flatnonzero(np.diff(self.connector[order], prepend=-1))
        first, failed_by = order[starts], np.minimum.reduceat(lives.upper[order], starts)
        upper = np.where(np.isinf(lives.upper[first]), np.inf, failed_by)
        return LifeIntervals(lives.lower[first], upper, self.members[first])


@dataclass(frozen=True, eq=False)
class DistributionChoice:
    """`fit` is by maximum likelihood. `rival` is another distribution that the data allow."""

    fit: Fit
    rival: Distribution | None
    fields: DegradationChoice


def naming(spec: DegradationSpec, group: str | None) -> AbstractContextManager[None]:
    """Puts the file and the group before an error's message."""
    return prefixed(spec.readings.source + (": " if group is None else f", group {group}: "))


def split(spec: DegradationSpec) -> list[DriftGroup]:
    return [drift_group(spec, index) for index in range(len(spec.limits))]


def contact_group(spec: DegradationSpec, index: int) -> GroupContacts:
    readings, labels = spec.readings, spec.readings.group
    inside = labels.codes == index if labels else np.ones(len(readings.names), bool)
    name = labels.names[index] if labels and len(labels.names) > 1 else None
    members, rows = np.flatnonzero(inside), inside[readings.contact]
    drift = Drift(
        (np.cumsum(inside) - 1)[readings.contact[rows]],
        readings.time[rows],
        readings.lower[rows],
        readings.upper[rows],
        [readings.names[member] for member in members.tolist()],
        spec.level[members],
    )
    # Lives at different stresses cannot be compared, even within a connector.
    key = readings.connector.codes[members]
    connector = np.unique(key * (int(spec.level.max()) + 1) + drift.level, return_inverse=True)[1]
    return GroupContacts(name, spec.limits[index], members, connector, drift, spec.contacts[index])


def drift_group(spec: DegradationSpec, index: int) -> DriftGroup:
    group = contact_group(spec, index)
    with naming(spec, group.name):
        found = pseudo_lives(
            group.drift,
            spec.path,
            group.limit,
            measure=spec.measure,
            fails=spec.fails,
            confidence=spec.question.confidence,
        )
    return DriftGroup(**vars(group), found=found)


def choose(
    spec: DegradationSpec, group: DriftGroup, named: list[Distribution]
) -> DistributionChoice:
    """The one distribution named, else the candidate with the highest Anderson-Darling p-value."""
    given = named[0] if len(named) == 1 else None
    lives = group.lives(spec.exponent)
    fit = partial(spec.fit, lives, estimator="mle")
    usual = named if len(named) > 1 else usual_distributions("pseudo lives")
    with naming(spec, group.name):
        _require_lives(spec, lives)
        if given is not None:
            fit(given)  # its error is not to be passed over
            usual = [given, *(other for other in usual if other.name != given.name)]
        fits = fit_each(usual, fit)
        tests = {one: _tested(one, spec.question.simulation.seed) for one in fits}
    by: Literal["user", "anderson_darling", "likelihood"]
    if given is not None:
        by, best = "user", fits[0]
    elif all(test["p_value"] for test in tests.values()):
        by = "anderson_darling"
        best = max(fits, key=lambda one: (tests[one]["p_value"], -(tests[one]["statistic"] or 0)))
    else:
        by, best = "likelihood", most_likely(fits)
    rivals = [one.distribution for one in fits if one is not best and not tests[one]["rejected"]]
    fields: DegradationChoice = {
        "distribution": best.distribution.name,
        "by": by,
        "approximate": not best.sample.complete,
        "candidates": list(tests.values()),
    }
    return DistributionChoice(best, rivals[0] if rivals and given is None else None, fields)


def _tested(fitted: Fit, seed: int) -> Candidate:
    test = residual_fit(fitted, seed)
    return {
        "distribution": fitted.distribution.name,
        "loglik": fitted.loglik,
        "statistic": test.statistic if test else None,
        "p_value": test.p_value if test else None,
        "rejected": test.p_value <= SIGNIFICANCE if test else None,
    }


def _require_lives(spec: DegradationSpec, lives: LifeIntervals) -> None:
    failing, total = int(np.isfinite(lives.upper).sum()), len(lives.upper)
    if failing < 2:
        hint = f" If the readings move the other way, `--fails {spec.fails}` is wrong." * (
            failing < total
        )
        raise FitError(
            f"{failing} of {counted(total, 'contact')} can be seen to head for the limit, and a "
            "distribution of life needs two or more. Test more contacts, for longer or at a higher "
            f"stress, or judge the readings as they stand with 'pinlife assess'.{hint}"
        )
