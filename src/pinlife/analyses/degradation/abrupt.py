"""Contacts that went open or jumped past the limit, as a failure mode of their own.

They need not follow the drift's distribution of life. Fitted into it, a few that strike at random
would hardly move it, and it would promise far too much for early times.
"""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from pinlife._errors import FitError, InputError, with_flags
from pinlife._types import Floats
from pinlife.analyses.degradation.groups import GroupContacts
from pinlife.analyses.degradation.joint.fits import paths_of
from pinlife.analyses.degradation.spec import DegradationSpec
from pinlife.analyses.sections import life_answers
from pinlife.analyses.sections.claim import check_entry, nothing_shown
from pinlife.document.claim import CheckEntry
from pinlife.document.common import WarningEntry, warning
from pinlife.inference.bounds.life_model import LifeModel
from pinlife.inference.degradation.screening import Screened
from pinlife.inference.fits.fitting import fit
from pinlife.inference.models.design import PLAIN
from pinlife.inference.models.sample import Sample
from pinlife.inference.systems.sparse_mode import SHAPES, SparseMode
from pinlife.inference.systems.structure import Part
from pinlife.inference.systems.system import System

_FEW = 5  # failures, below which they cannot show the shape of their distribution
_LEAST_SHAPE = 0.5  # the lowest Weibull beta that is then allowed for: that of infant mortality
_BASIS = "drift, and opens or jumps"


def sudden_times(spec: DegradationSpec, group: GroupContacts, screened: Screened) -> Floats:
    """By contact: when it was last seen whole, and when it failed if that was suddenly.

    The joint model's paths tell a jump from a steep drift, where they can be fitted.
    """
    if screened.sudden.any():
        with suppress(FitError, InputError):
            return paths_of(spec, group, ()).contacts.sudden_times()
    return np.array([screened.last, np.where(screened.sudden, screened.failed_by, np.inf)])


def abrupt_mode(spec: DegradationSpec, group: GroupContacts, in_service: Floats) -> Part:
    """From `sudden_times`, carried to the use stress."""
    sample, life = Sample.intervals(*in_service), None
    if sample.failures >= _FEW:
        with suppress(FitError):
            life = fit(sample, "weibull", stopped="time")
    mode = life or SparseMode(sample, PLAIN, {}, np.zeros(0), SHAPES[SHAPES >= _LEAST_SHAPE])
    rule = spec.rule if spec.rule and spec.rule.pooled else None
    return Part(mode, group.contacts, rule, "below")


def modes_check(
    spec: DegradationSpec,
    drift: LifeModel,
    abrupt: Sequence[tuple[GroupContacts, Floats]],
    warnings: list[WarningEntry],
) -> CheckEntry:
    """The connector's life by `drift`, in series with each group's `abrupt_mode`."""
    parts = drift._structure.parts if isinstance(drift, System) else [Part(drift, fails="below")]
    try:
        life = System([*parts, *(abrupt_mode(spec, *one) for one in abrupt)])
        return check_entry("modes", life_answers.answers(life, spec.question, "auto"), _BASIS)
    except FitError as error:
        message = f"Opens and jumps have no bound, so nothing is claimed. {with_flags(error)}"
        warnings.append(warning("no_check", message))
        return nothing_shown("modes", _BASIS, spec.question)


def about_abrupt(named: str, *, sudden: bool) -> str:
    if not sudden:
        return (
            f"{named} went open or jumped, about when the drift was due at the limit. Each "
            "counts as failed between two readings."
        )
    return (
        f"{named} went open or jumped past the limit. The claim takes those that did so long "
        "before their drift was due as a failure mode of their own, with the drift's "
        "acceleration. Examine them: the mechanism may accelerate differently."
    )
