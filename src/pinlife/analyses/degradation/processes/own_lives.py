"""Each contact's own life along the fitted path: for `--lives`, and to compare groups of units."""

from collections.abc import Sequence
from typing import cast

import numpy as np

from pinlife._types import Floats
from pinlife.analyses.degradation.early_lives import TestedLives
from pinlife.analyses.degradation.processes.destructive import single_readings
from pinlife.analyses.degradation.processes.group import ProcessFit
from pinlife.document.processes import OwnLife
from pinlife.inference.processes.destructive import Destructive
from pinlife.inference.processes.increments import Process


def entries(fits: Sequence[ProcessFit]) -> list[OwnLife]:
    return [entry for fit in fits for entry in _entries(fit)]


def in_service(fit: ProcessFit) -> TestedLives:
    life = fit.model.life
    speed = life.model.clock.speed(life.theta[None, life.model.own :])[0]
    with np.errstate(all="ignore"):
        return TestedLives(fit.group, _intervals(fit)[1] * speed[fit.group.drift.level] / speed[-1])


def _intervals(fit: ProcessFit) -> tuple[Floats, Floats]:
    """Where each life lies, as tested. One that the path never reaches lies beyond the readings."""
    life, drift = fit.model.life, fit.group.drift
    model, x = life.model, life.theta[life.model.own :]
    last = drift.time[np.diff(drift.contact, append=-1) != 0]
    if isinstance(model, Destructive):
        needed = model.clock_at_limit(life.theta, single_readings(fit.group))
        lower, upper = np.sort([model.clock.time_at(x, drift.level, end) for end in needed], axis=0)
        return np.where(np.isinf(lower), last, lower), upper
    assert fit.read is not None
    read, steps = fit.read, fit.read.steps
    exposure = Process(steps, model.clock).moments(x[None])[2][0]
    rate = steps.total / np.bincount(steps.unit, exposure)
    own = np.full(len(last), np.inf)
    own[read.used] = model.clock.time_at(x, steps.level, steps.margin / np.maximum(rate, 0))
    abrupt = np.isfinite(read.failed_by)
    return np.where(abrupt | np.isinf(own), read.last, own), np.where(abrupt, read.failed_by, own)


def _entries(fit: ProcessFit) -> list[OwnLife]:
    group, readings = fit.group, fit.group.spec.readings
    with np.errstate(all="ignore"):
        lower, upper = _intervals(fit)
    last = group.drift.time[np.diff(group.drift.contact, append=-1) != 0].tolist()
    counts, position = np.bincount(group.drift.contact).tolist(), readings.position
    status = np.where(lower == upper, "fitted", np.where(np.isinf(upper), "censored", "between"))
    rows = [
        {
            "contact": readings.names[member],
            "connector": readings.connector.names[readings.connector.codes[member]],
            "position": position and position.names[position.codes[member]],
            "group": group.name,
            **{name: float(values[member]) for name, values in readings.stress.items()},
            "life": float(lower[index]),
            "status": str(status[index]),
            "failed_by": float(upper[index]) if status[index] == "between" else None,
            "last_reading": last[index],
            "readings": counts[index],
        }
        for index, member in enumerate(group.members.tolist())
    ]
    return cast(list[OwnLife], rows)  # each stress adds a key
