"""Simulated accelerated tests with a known truth."""

import numpy as np

import pinlife

BOLTZMANN = 8.617333262e-5
ENERGY, INTERCEPT, SCALE = 0.5, -8.0, 0.5
LEVELS = (85.0, 105.0, 125.0)


def location(celsius):
    return INTERCEPT + ENERGY / (BOLTZMANN * (np.asarray(celsius) + 273.15))


def trial(random, law, celsius, plan="complete", shift=0.0, scale=SCALE):
    """A fit of one simulated test. The stop time is the coolest level's characteristic life."""
    celsius = np.asarray(celsius)
    n = len(celsius)
    z = np.log(random.exponential(size=n)) if law == "weibull" else random.normal(size=n)
    hours = np.exp(location(celsius) + shift + scale * z)
    stop = np.full(n, np.inf if plan == "complete" else np.exp(location(celsius.min())))
    if plan == "failure":
        for level in np.unique(celsius):
            here = celsius == level
            stop[here] = np.sort(hours[here])[int(0.6 * here.sum()) - 1]
    if plan == "inspected":
        step = stop / 12
        upper = np.ceil(hours / step) * step
        sample = pinlife.Sample.intervals(
            np.where(hours > stop, stop, upper - step).round(6),
            np.where(hours > stop, np.inf, upper).round(6),
        )
    else:
        sample = pinlife.Sample(np.minimum(hours, stop), hours > stop)
    return pinlife.fit(sample, law, acceleration="arrhenius", stress=celsius)
