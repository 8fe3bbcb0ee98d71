"""Contacts that screening took for jumps, and that have drifted after all."""

from dataclasses import replace

import numpy as np

from pinlife._types import Codes
from pinlife.inference.degradation.screening import Drift, Screened


def quick_drifters(found: Screened, drift: Drift, sign: float) -> list[int]:
    """Screening takes a contact that is past the limit at its second reading for one that jumped.

    It has drifted if it goes on rising at the later ones, and by half as much again in all.
    """
    quick = []
    for contact in np.flatnonzero(
        np.isfinite(found.failed_by) & (found.traces.count == 1)
    ).tolist():
        rows = exact_rows(drift, contact)
        steps = np.diff(sign * drift.lower[rows])
        if len(steps) > 2 and (steps[:3] > 0).all() and steps[1:].sum() > steps[0] / 2:
            quick.append(contact)
    return quick


def exact_rows(drift: Drift, contact: int, since: float = -np.inf) -> Codes:
    """A contact's readings in order, from a time on and up to the first that is no plain number."""
    rows = np.flatnonzero((drift.contact == contact) & (drift.time >= since))
    rows = rows[np.argsort(drift.time[rows])]
    exact = np.isfinite(drift.lower[rows]) & (drift.lower[rows] == drift.upper[rows])
    return rows[np.logical_and.accumulate(exact)]


def with_drifters(found: Screened, drift: Drift, sign: float, contacts: list[int]) -> Screened:
    """Takes these contacts for smooth ones, with the readings that screening had cut off."""
    if not contacts:
        return found
    rows = np.concatenate([exact_rows(drift, one, found.failed_by[one]) for one in contacts])
    traces, failed_by = found.traces, found.failed_by.copy()
    failed_by[contacts] = np.inf
    traces = replace(
        traces,
        contact=np.append(traces.contact, drift.contact[rows]),
        time=np.append(traces.time, drift.time[rows]),
        value=np.append(traces.value, sign * drift.lower[rows]),
    )
    return replace(found, traces=traces, failed_by=failed_by)
