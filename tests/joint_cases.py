"""Simulated drift with a known truth, and short ways to the joint model's fit of it."""

import numpy as np

from pinlife.inference.degradation.screening import Drift
from pinlife.inference.joint.readings import GroupReadings
from pinlife.inference.joint.selection import fit_groups, fit_paths, lowest_bound
from pinlife.plugin import _registry

TIME = np.arange(13) * 50.0
ALL_PATHS = ("power", "linear", "exponential", "logarithmic")


def lives(seed, contacts=30, median=2000.0, sigma=0.3):
    return median * np.exp(sigma * np.random.default_rng(seed).standard_normal(contacts))


def power_paths(life, exponent=0.7, time=TIME):
    """From 5 to the limit of 10. A row for each contact."""
    return 5 + 5 * (time / life[:, None]) ** np.reshape(exponent, (-1, 1))


def noisy(values, seed, noise=0.02):
    return values + noise * np.random.default_rng([seed, 1]).standard_normal(values.shape)


def group(values, limit=10.0, time=TIME, **keywords):
    contacts, readings = values.shape
    contact, read = np.repeat(np.arange(contacts), readings), values.ravel()
    times = np.broadcast_to(time, values.shape).ravel()
    return _group(contact, times, read, limit, **keywords)


def from_file(path, limit, **keywords):
    """Columns: unit, temperature or none, time, value."""
    table = np.loadtxt(path, delimiter=",", skiprows=1)
    _, first, contact = np.unique(table[:, 0], return_index=True, return_inverse=True)
    if table.shape[1] == 4:
        keywords["stress"] = {"temperature": table[first, 1]}
    return _group(contact, table[:, -2].copy(), table[:, -1].copy(), limit, **keywords)


def _group(contact, time, read, limit, **keywords):
    contacts = contact.max() + 1
    celsius = keywords.get("stress", {}).get("temperature", np.zeros(contacts))
    names = [f"contact {index}" for index in range(contacts)]
    drift = Drift(contact, time, read, read, names, np.unique(celsius, return_inverse=True)[1])
    return GroupReadings(drift, limit, **keywords)


def fitted_paths(readings, paths=("power",), laws=("lognormal",), model=None, constants=None):
    return fit_paths(
        readings,
        [_registry.resolve("paths", path) for path in paths],
        [_registry.resolve("distributions", law) for law in laws],
        model and _registry.resolve("acceleration", model),
        constants,
    )


def candidates(readings, *arguments, **keywords):
    return fit_groups([fitted_paths(readings, *arguments, **keywords)])[0]


def best_fit(readings, *arguments, **keywords):
    return candidates(readings, *arguments, **keywords).fits[0]


def b10(fit, use=None, contacts=1):
    return fit.life(use, contacts).quantile_bounds(0.1, side="lower")


def claimed(found, share=0.1, use=None):
    life = lowest_bound([found], use, [1], share, 0.95)[0][1]
    return life.quantile_bounds(share, side="lower")
