"""A second look at the contacts that screening took for jumps, once the group's path is known."""

import numpy as np

from pinlife.inference.degradation.drifters import exact_rows
from pinlife.inference.degradation.screening import JUMP
from pinlife.inference.joint.paths import PathFit
from pinlife.inference.joint.readings import ContactSeries

_NOISE = 2.0  # standard deviations of a reading


def drifted(fit: PathFit) -> tuple[int, ...]:
    """The abrupt contacts that were well on their way before they passed the limit.

    Screening knows one path, with one exponent. Here each contact gets the life at which the fitted
    path meets its reading past the limit. The reading before must have half the rise that this
    calls for, with the form of the least or the most bent of the other contacts.
    """
    contacts, drift, found = fit.contacts, fit.contacts.group.drift, []
    form = np.array([fit.forms.min(), fit.forms.max()])
    for contact, failed in zip(contacts.abrupt.tolist(), contacts.failed_by, strict=True):
        rows = exact_rows(drift, contact)
        rows = rows[drift.time[rows] <= failed]
        time, value = drift.time[rows], contacts.group.sign * drift.lower[rows]
        if len(rows) < 2 + contacts.own_start or time[-1] < failed:
            continue
        since, start = (time[0], value[0]) if contacts.own_start else (0.0, 0.0)
        distance = contacts.limit[contact] - start * (not contacts.on_change)
        rise = np.tile([[since], [failed], [(value[-1] - start) / distance]], 2)
        twice = ContactSeries.of(np.array([0, 0, 1, 1]), np.tile([since, time[-2]], 2), np.zeros(4))
        with np.errstate(all="ignore"):
            share = fit.curve.share(twice, fit.curve.log_life(rise, form), form)
        expected = distance * (share[1::2] - share[::2]).min()
        if JUMP * (value[-2] - start + _NOISE * fit.reduced.errors.innovation) >= expected:
            found.append(contact)
    return tuple(found)
