"""Simulated drift under stresses that change, with its true life in closed form."""

import math

import numpy as np
from scipy.special import ndtri

STEPS = [(105, 1000), (125, 500), (145, 250)]
TIMES = [0, 100, 250, 500, 750, 1000, 1100, 1250, 1500, 1560, 1650, 1750]
ENERGY, MEDIAN, SIGMA, RISE = 0.7, 30_000.0, 0.3, 10.0  # the median life is that at 105 °C


def factor(celsius, energy=ENERGY):
    """How much faster than at 105 °C a contact ages."""
    return math.exp(energy / 8.617333262e-5 * (1 / 378.15 - 1 / (celsius + 273.15)))


def true_life(profile, share=0.1):
    return MEDIAN * math.exp(SIGMA * ndtri(share)) / sum(s * factor(at) for at, s in profile)


def age(time, steps):
    ends = np.cumsum([0, *(hours for _, hours in steps)])
    return np.interp(time, ends, np.cumsum([0, *(hours * factor(at) for at, hours in steps)]))


def drift(
    seed,
    schedules=(STEPS,),
    *,
    units=15,
    noise=0.03,
    spread=0.0,
    wander=0.0,
    times=TIMES,
    column=None,
    shape=None,
):
    """`units` on each schedule rise from about 5 mΩ, and fail at a change of 10 mΩ.

    `column` adds each row's temperature: that "before" its time, or that "after" it.
    """
    rng, time, rows = np.random.default_rng(seed), np.array(times, float), []
    for index, steps in enumerate(schedules):
        ends = np.cumsum([hours for _, hours in steps])[:-1]
        step = np.searchsorted(ends, time, "right" if column == "after" else "left")
        for unit in range(units):
            used = age(time, steps) / (MEDIAN * math.exp(SIGMA * rng.normal()))
            path = shape(used) if shape else used ** (0.5 + spread * rng.normal())
            errors = noise * rng.normal(size=len(time))
            errors += np.cumsum(wander * rng.normal(size=len(time)))
            values = rng.normal(5, 0.3) + RISE * path + errors
            name = f"{index + 1}-{unit + 1}"
            rows += [(name, t, v, steps[s][0]) for t, v, s in zip(time, values, step, strict=True)]
    headers = ["unit", "time (h)", "resistance (mOhm)", "temperature (C)"][: 3 + bool(column)]
    return dict(zip(headers, map(list, zip(*rows, strict=True)), strict=False))


def constant(seed, levels=(105, 125, 145), **keywords):
    """A test at constant temperatures."""
    return drift(seed, [[(at, TIMES[-1])] for at in levels], column="before", **keywords)
