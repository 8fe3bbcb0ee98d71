"""A second look at the contacts that screening took for jumps, once the group's path is known."""

import numpy as np

from pinlife._types import Codes
from pinlife.inference.joint.paths import PathFit
from pinlife.inference.joint.readings import ContactSeries

_JUMP = 2.0  # as in screening: the factor by which a jump exceeds the path
_NOISE = 2.0  # standard deviations of a reading


def drifted(fit: PathFit) -> Codes:
    """The abrupt contacts that were well on their way before they passed the limit.

    Screening knows one path, with one exponent. Here each contact gets the life at which the fitted
    path meets its reading past the limit. The reading before must have half the rise that this
    calls for, with the form of the least or the most bent of the other contacts.
    """
    contacts, group = fit.contacts, fit.contacts.group
    drift, found = group.drift, []
    for contact, good, failed in zip(
        contacts.abrupt, contacts.last_good, contacts.failed_by, strict=True
    ):
        rows = np.flatnonzero(drift.contact == contact)
        rows = rows[np.argsort(drift.time[rows])]
        rows = np.append(rows[0], rows[np.isin(drift.time[rows], [good, failed])])
        value, time = group.sign * drift.lower[rows], drift.time[rows]
        since, start = (time[0], value[0]) if contacts.own_start else (0.0, 0.0)
        exact = np.isfinite(value).all() and (drift.lower[rows] == drift.upper[rows]).all()
        if not exact or good <= since:
            continue
        distance, form = (
            contacts.limit[contact] - start * (not contacts.on_change),
            np.array([fit.forms.min(), fit.forms.max()]),
        )
        rise = np.tile([[since], [failed], [(value[2] - start) / distance]], 2)
        twice = ContactSeries.of(np.array([0, 0, 1, 1]), np.tile([since, good], 2), np.zeros(4))
        with np.errstate(all="ignore"):
            share = fit.curve.share(twice, fit.curve.log_life(rise, form), form)
        expected = distance * (share[1::2] - share[::2]).min()
        if _JUMP * (value[1] - start + _NOISE * fit.reduced.errors.innovation) >= expected:
            found.append(contact)
    return np.array(found, np.intp)
