"""Simulated data, and a fit of every kind. A worker process imports the plugin from here."""

import numpy as np

import pinlife
from pinlife.plugin import Distribution

WORST = [2.802, 3.209, 4.043, 4.736, 5.752, 6.917, 7.002, 7.097, 9.639, 10.319]
CELSIUS = np.repeat([85, 105, 125], 8)
# Whole numbers, so that every type of array holds them exactly.
LIVES = np.ceil(np.random.default_rng(1).weibull(2, 24) * np.exp(11 - CELSIUS / 25))
HOURS, RUNNING = np.minimum(LIVES, 1200), LIVES > 1200
MATRIX = np.random.default_rng(2).gumbel(5, 2, (12_000, 10))


class PlainLogistic(Distribution):
    def logpdf(self, z):
        return self.logcdf(z) + self.logsf(z)

    def logcdf(self, z):
        return -np.logaddexp(0, -z)

    def logsf(self, z):
        return -np.logaddexp(0, z)

    def ppf(self, p):
        return np.log(p) - np.log1p(-p)


def from_scipy(name):
    from scipy import stats  # late, so that a worker which needs none starts quickly

    return Distribution.from_scipy(getattr(stats, name))


def with_stress():
    return pinlife.fit(HOURS, "weibull", censored=RUNNING, acceleration="arrhenius", stress=CELSIUS)


def stopped():
    return pinlife.fit(HOURS, "weibull", censored=RUNNING)


# What has bounds, and the method to ask of it.
BOUNDED = {
    "quadrature": (lambda: pinlife.fit(WORST, "logistic"), "exact"),
    "linear": (lambda: pinlife.fit(WORST, "gumbel_max", estimator="blie"), "exact"),
    "stopped": (stopped, "calibrated"),
    "stress": (lambda: with_stress().at(40), "calibrated"),
    "intervals": (
        lambda: pinlife.fit(pinlife.Sample.intervals(LIVES, 2 * LIVES), "lognormal"),
        "likelihood",
    ),
    "python": (lambda: pinlife.fit(WORST, PlainLogistic()), "calibrated"),
    "shapes": (lambda: pinlife.fit(LIVES, from_scipy("gamma")), "likelihood"),
    "many": (lambda: pinlife.fit_many(MATRIX[:130], "gumbel_max"), "exact"),
    "system": (
        lambda: pinlife.series(
            [(stopped(), 4), with_stress().at(40), pinlife.model("weibull", eta=1e4, beta=2)]
        ),
        "likelihood",
    ),
}


def numbers(bounds):
    return np.array([bounds.estimate, bounds.lower, bounds.upper]).tolist()


def drift():
    rng = np.random.default_rng(3)
    unit, time = np.repeat(np.arange(24), 4), np.tile([100, 200, 400, 800], 24)
    value = 1 + 20 * np.sqrt(time / LIVES[unit]) + rng.normal(0, 0.05, 96)
    return {"unit": unit, "time": time, "temperature": CELSIUS[unit], "value": value}


LIFE_TABLE = {"time": HOURS, "censored": RUNNING, "temperature": CELSIUS}
ANALYSES = {
    "assess": lambda **run: pinlife.assess(WORST, limit=20, bounds="calibrated", **run),
    "life": lambda **run: pinlife.life(
        LIFE_TABLE, distribution="weibull", acceleration="arrhenius", use=40, **run
    ),
    "degradation": lambda **run: pinlife.degradation(
        drift(), limit=30, use=40, distribution="weibull", path="power", **run
    ),
    "plan": lambda **run: pinlife.plan.connectors(
        parameters={"location": 5, "scale": 1}, limit=25, **run
    ),
}
