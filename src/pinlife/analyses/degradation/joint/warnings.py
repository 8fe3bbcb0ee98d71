"""What a reader must know about the joint fits: warnings and assumptions."""

from collections.abc import Iterator, Sequence

import numpy as np

from pinlife._wording import counted, p_value, some
from pinlife.analyses.degradation.abrupt import about_abrupt
from pinlife.analyses.degradation.joint.fits import FittedGroup
from pinlife.analyses.degradation.spec import DegradationSpec
from pinlife.analyses.sections.distribution_check import assumed
from pinlife.analyses.sections.warnings import Warnings
from pinlife.document.common import warning

_FAR = 2.0  # the median life, in lengths of its contact's readings


def about_path(spec: DegradationSpec, group: FittedGroup) -> Warnings:
    """The outcome of the check of the path."""
    found, fit, prefix = group.found, group.likeliest, group.contacts.prefix
    test = found.paths.shapes[fit.path.name]
    if test and all(found.rejects(one.path) for one in found.allowed):
        misfit = (
            f"{fit.path.name} path misses the readings by up to {100 * test.misfit:.2g} % of their "
            f"rise, alike in all contacts ({p_value(test.p_value)})"
        )
        message = (
            f"The {misfit}, so the bound may be wrong. Leave out --path to have others tried."
            if spec.path_given
            else f"No usual path fits, so nothing is claimed. Even the {misfit}. Look at the "
            "residuals in the report. Try leaving out the readings from before a change of "
            "mechanism, or a path from a plugin. With --path, you answer for the path."
        )
        yield warning("path_misfit", prefix + message)
    elif test is None:
        yield warning(
            "path_untested",
            f"{prefix}There are too few readings of each contact to test the shape of the "
            f"{fit.path.name} path. Read the contacts more often.",
        )
    if len(erratic := found.erratic):
        names = some([group.contacts.drift.names[index] for index in erratic[:5]], len(erratic))
        yield warning(
            "erratic_contacts",
            f"{prefix}The readings of {counted(len(erratic), 'contact')} ({names}) stray from the "
            "path far more than the others. Check them for a slip, and examine the parts. "
            + (
                "The claim must hold for the pseudo lives too."
                if spec.path_given
                else "Nothing is claimed, unless you answer for the path with --path."
            ),
        )


def about_fit(group: FittedGroup) -> Warnings:
    fit, prefix = group.likeliest, group.contacts.prefix
    contacts = fit.paths.contacts
    if contacts.settled:
        yield warning(
            "settling",
            f"{prefix}The contacts first move away from the limit, and then towards it. The path "
            f"is fitted without each one's first {counted(contacts.settled, 'reading')}.",
        )
    if count := len(contacts.abrupt):
        names = some([group.contacts.drift.names[index] for index in contacts.abrupt[:5]], count)
        yield warning(
            "abrupt_failures",
            prefix
            + about_abrupt(
                f"{counted(count, 'contact')} ({names})", sudden=bool(contacts.sudden.any())
            ),
        )
    reach = float(np.median(fit.contact_paths.life / contacts.smooth.time[contacts.smooth.last]))
    if reach > _FAR:
        yield warning(
            "extrapolation",
            f"{prefix}The median contact's life is {reach:.3g} times as long as its readings. The "
            f"answer rests on the {fit.path.name} path holding that far, which no test of these "
            "readings can show. A longer test would check it.",
        )


def assumptions(spec: DegradationSpec, groups: Sequence[FittedGroup]) -> Iterator[str]:
    yield (
        "Each contact keeps to its path up to the limit. The claim allows for the meter's noise, "
        "and for the differences between contacts."
    )
    if spec.path_given:
        yield f"The path is {spec.path.name}, as given. The claim allows for no other."
    for group, named in zip(groups, spec.distributions, strict=True):
        if len(named) == 1:
            yield group.contacts.prefix + assumed(named[0])
        if group.found.paths.contacts.own_start and not (group.contacts.drift.time == 0).any():
            yield f"{group.contacts.prefix}For the claim, each contact's start is fitted."
