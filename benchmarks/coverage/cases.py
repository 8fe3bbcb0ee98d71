"""Tests with a known truth: Y = location + Z, drawn by SciPy, under each censoring plan."""

import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy import stats

import pinlife

QUANTILES = np.array([0.001, 0.01, 0.1, 0.5])
LAWS = {"weibull": stats.gumbel_l, "lognormal": stats.norm, "loglogistic": stats.logistic}
OVENS, USE = (85.0, 105.0, 125.0), 40.0
ACTIVATION_ENERGY = 0.7

Ends = tuple[np.ndarray, np.ndarray]  # of each unit's Y; infinite where open
Plan = Callable[[np.ndarray, np.ndarray, np.random.Generator], Ends]


def arrhenius(celsius: np.ndarray | float) -> np.ndarray:
    """The feature, which is zero at the use temperature."""
    return (1 / (np.asarray(celsius) + 273.15) - 1 / (USE + 273.15)) / 8.617333262e-5


def stopped_at(y: np.ndarray, stop: np.ndarray | float) -> Ends:
    return np.minimum(y, stop), np.where(y > stop, np.inf, y)


def complete(y: np.ndarray, marks: np.ndarray, rng: np.random.Generator) -> Ends:
    return y, y


def at_a_failure(y: np.ndarray, marks: np.ndarray, rng: np.random.Generator) -> Ends:
    """At the failure of the last mark's rank."""
    return stopped_at(y, np.sort(y)[int(marks[-1]) - 1])


def at_a_time(y: np.ndarray, marks: np.ndarray, rng: np.random.Generator) -> Ends:
    return stopped_at(y, marks[-1])


def staggered(y: np.ndarray, marks: np.ndarray, rng: np.random.Generator) -> Ends:
    """Units entered at an even rate, the first of them the last mark ago."""
    return stopped_at(y, marks[-1] + np.log(rng.random(len(y))))


def inspected(y: np.ndarray, marks: np.ndarray, rng: np.random.Generator) -> Ends:
    edges, cell = np.r_[-np.inf, marks, np.inf], np.searchsorted(marks, y)
    return edges[cell], edges[cell + 1]


@dataclass(frozen=True)
class Test:
    """Times, with the ends that `Sample.intervals` takes."""

    lower: np.ndarray
    upper: np.ndarray
    celsius: np.ndarray | None

    def fit(self, law: str) -> pinlife.Fit:
        sample = pinlife.Sample.intervals(self.lower, self.upper)
        if self.celsius is None:
            return pinlife.fit(sample, law)
        return pinlife.fit(sample, law, acceleration="arrhenius", stress=self.celsius).at(USE)


@dataclass(frozen=True)
class Case:
    law: str
    units: int
    title: str = "complete"
    plan: Plan = complete
    marks: tuple[
        float, ...
    ] = ()  # ranks for `at_a_failure`; else shares failed, in the middle oven
    stress: bool = False
    peers: bool = False  # whether the slow Python peers run too

    @property
    def name(self) -> str:
        units = f"3 ovens × {self.units // 3}" if self.stress else self.units
        return f"{self.law}, {units}, {self.title}"

    @property
    def truth(self) -> np.ndarray:
        """Y at the quantiles, at the use temperature."""
        return LAWS[self.law].ppf(QUANTILES)

    def tests(self) -> Iterator[Test]:
        """Without end. Those with fewer than two failures or no estimate would not be analysed."""
        rng, law = np.random.default_rng(zlib.crc32(self.name.encode())), LAWS[self.law]
        celsius = np.repeat(OVENS, self.units // 3) if self.stress else None
        location = ACTIVATION_ENERGY * arrhenius(USE if celsius is None else celsius)
        marks = np.array(self.marks)
        if self.plan is not at_a_failure:
            marks = law.ppf(marks) + np.median(location)
        while True:
            ends = self.plan(location + law.ppf(rng.random(self.units)), marks, rng)
            test = Test(*np.exp(ends), celsius)
            try:
                if test.fit(self.law).sample.failures >= 2:
                    yield test
            except pinlife.FitError:
                continue


def _time(law: str, units: int, expected: int, *, peers: bool = False) -> Case:
    title = f"stopped at a time, {expected} failures expected"
    return Case(law, units, title, at_a_time, (expected / units,), peers=peers)


CASES = [
    *(Case("weibull", n, peers=n in (5, 10)) for n in (4, 5, 10, 20, 50)),
    *(Case("lognormal", n, peers=n == 10) for n in (4, 10, 50)),
    *(Case("loglogistic", n) for n in (4, 10, 50)),
    Case("weibull", 10, "stopped at the 3rd failure", at_a_failure, (3,)),
    Case("lognormal", 20, "stopped at the 5th failure", at_a_failure, (5,)),
    _time("weibull", 10, 5),
    _time("weibull", 20, 5, peers=True),
    _time("weibull", 50, 5),
    _time("weibull", 20, 10),
    _time("lognormal", 20, 5),
    _time("loglogistic", 20, 5),
    Case("weibull", 30, "staggered entry", staggered, (0.5,)),
    Case("weibull", 30, "four inspections", inspected, (0.1, 0.2, 0.35, 0.5)),
    Case("weibull", 15, stress=True),
    Case("lognormal", 15, stress=True),
    Case("weibull", 30, "stopped at a time", at_a_time, (0.5,), stress=True),
]
