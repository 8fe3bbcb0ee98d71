"""How often the claim of a Wiener or gamma process, or of a destructive test, holds.

The claim is the 95 % lower bound on the B10 life. It holds if, by any of its checks, the upper
bound on the share failed at the true B10 life is 10 % or more, which saves the search for the
bound. One test in 25 also goes through `pinlife.degradation`, which must agree.
"""

from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial
from unittest import mock

import numpy as np
from scipy import optimize, special, stats

import pinlife
from benchmarks.page import table
from pinlife.analyses.degradation import methods
from pinlife.analyses.degradation.processes.checks import in_series
from pinlife.analyses.degradation.processes.document import fit_groups

LIMIT, USE, HOT, ENERGY = 10.0, 60.0, (85.0, 105.0, 125.0), 0.7
START = 20.0  # LIMIT is the distance from it
TIMES = np.array([0, 50, 100, 200, 300, 400, 550, 700, 850, 1000.0])
RISE, SIGMA, SHAPE = 3.0, 0.5, 36.0  # over the whole test, at the highest temperature


def speed(celsius):
    return np.exp(ENERGY / 8.617333262e-5 * (1 / (HOT[-1] + 273.15) - 1 / (celsius + 273.15)))


@dataclass(frozen=True)
class Case:
    """`spread` is that of the units' log rates, and `shared` that of the connectors'."""

    method: str
    units: int
    spread: float = 0.0
    noise: float = 0.0
    exponent: float = 1.0
    accelerated: bool = False
    contacts: int = 1
    shared: float = 0.0
    chosen: bool = False  # whether pinlife chooses the path and the distribution

    def clock(self, time, celsius):
        return (time * speed(celsius) / TIMES[-1]) ** self.exponent

    @property
    def options(self) -> dict[str, object]:
        options = {
            "method": self.method,
            "limit": START + LIMIT,
            "use": USE if self.accelerated else None,
        }
        if not self.chosen:
            options["path"] = "linear" if self.exponent == 1 else "power"
            options["distribution"] = "normal" if self.method == "destructive" else None
        return options

    def simulate(self, seed: int) -> dict[str, np.ndarray]:
        rng, count = np.random.default_rng([seed, self.units]), self.units * self.contacts
        unit = np.arange(count) // self.contacts
        celsius = np.take(HOT, unit % 3) if self.accelerated else np.full(count, HOT[-1])
        if self.method == "destructive":
            time = np.take([1000, 0, 250, 500, 1000.0], unit % 5)
            value = (
                START + 2 + RISE * self.clock(time, celsius) + SIGMA / 2 * rng.normal(size=count)
            )
            return {"unit": unit, "temperature": celsius, "time": time, "value": value}
        tick = np.diff(self.clock(TIMES, celsius[:, None]))
        own = self.spread * rng.normal(size=count) + self.shared * rng.normal(size=count)[unit]
        rate = RISE * np.exp(own)[:, None]
        if self.method == "gamma":
            rise = rng.gamma(SHAPE * tick) * rate / SHAPE
        else:
            rise = rng.normal(rate * tick, SIGMA * np.sqrt(tick))
        value = np.c_[np.zeros(count), rise.cumsum(axis=1)]
        value += START + self.noise * rng.normal(size=value.shape)
        by_contact = {"connector": unit, "position": np.arange(count) % self.contacts}
        columns = {**by_contact, "temperature": celsius}
        columns = {name: np.repeat(column, len(TIMES)) for name, column in columns.items()}
        return {**columns, "time": np.tile(TIMES, count), "value": value.ravel()}

    def failing(self, time: float) -> float:
        """The true share of connectors, by SciPy's distributions."""
        clock = self.clock(time, USE if self.accelerated else HOT[-1])
        if self.method == "destructive":
            return stats.norm.sf(LIMIT, 2 + RISE * clock, SIGMA / 2)
        z = np.linspace(-6, 6, 121)
        weight = stats.norm.pdf(z) / stats.norm.pdf(z).sum()
        rate = RISE * np.exp(self.spread * z + self.shared * z[:, None])
        if self.method == "gamma":
            each = special.gammaincc(SHAPE * clock, LIMIT * SHAPE / rate)
        else:
            shape = (LIMIT / SIGMA) ** 2
            each = stats.invgauss.cdf(clock, LIMIT / rate / shape, scale=shape)
        return 1 - weight @ (1 - each @ weight) ** self.contacts

    def truth(self) -> float:
        return np.exp(optimize.brentq(lambda y: self.failing(np.exp(y)) - 0.1, 4, 16))


def _cases() -> dict[str, Case]:
    cases = {}
    for method in ("wiener", "gamma"):
        for units in (5, 10, 15):
            cases[f"{method}, units alike|{units}"] = Case(method, units)
            cases[f"{method}, units differ|{units}"] = Case(method, units, spread=0.3)
        hot = Case(method, 15, exponent=0.5, accelerated=True)
        cases[f"{method}, 3 temperatures, power 0.5, alike|15"] = hot
        cases[f"{method}, 3 temperatures, power 0.5, differ|15"] = replace(hot, spread=0.3)
        cases[f"{method}, units differ a little|5"] = Case(method, 5, spread=0.15)
    cases["wiener, units differ, meter noise|10"] = Case("wiener", 10, spread=0.2, noise=0.3)
    cases["wiener, 6 contacts, connectors differ|10"] = Case(
        "wiener", 10, spread=0.15, contacts=6, shared=0.25
    )
    for units in (5, 10, 15):
        cases[f"destructive, linear|{units}"] = Case("destructive", units)
    hot = Case("destructive", 30, exponent=0.5, accelerated=True)
    cases["destructive, 3 temperatures, power 0.5|30"] = hot
    cases["destructive, linear, all chosen by pinlife|15"] = Case("destructive", 15, chosen=True)
    return cases


CASES = _cases()


class _Caught(Exception):
    """Carries the readings and options out of `pinlife.degradation`."""


def holds(case: Case, seed: int, truth: float) -> tuple[bool, bool] | None:
    """Whether the model's own bound holds, and whether the claim does. None if it is refused."""

    def catch(_, spec):
        raise _Caught(spec)

    def by(variant) -> bool:
        return (
            not variant.parts or in_series([variant]).cdf_bounds(truth, side="upper").upper >= 0.1
        )

    try:
        with mock.patch.object(methods, "build", catch):
            pinlife.degradation(case.simulate(seed), **case.options)
    except _Caught as caught:
        spec = caught.args[0]
    try:
        (fit,) = fit_groups(spec, case.method)
        model = by(fit.model)
        return model, model or any(by(one) for each in fit.checks.values() for one in each)
    except pinlife.PinlifeError:
        return None


def measure(name: str, count: int) -> list[object]:
    case = CASES[name]
    truth = case.truth()
    found = [holds(case, seed, truth) for seed in range(count)]
    answered = [seed for seed, one in enumerate(found) if one is not None]
    bounds = [
        pinlife.degradation(case.simulate(seed), **case.options).claim.bound or 0
        for seed in answered[: max(count // 25, 1)]
    ]
    assert [bound <= truth for bound in bounds] == [found[s][1] for s in answered[: len(bounds)]]
    shares = np.mean([found[seed] for seed in answered], axis=0)
    ratio = f"{np.median(bounds) / truth:.2f}"
    return [*name.split("|"), len(answered), *(f"{100 * share:.1f}" for share in shares), ratio]


def tables(count: int, executor: Executor) -> dict[str, str]:
    header = ["test", "units", "tests", "`quantile` holds", "claim holds", "claim / truth"]
    return {"processes": table(header, executor.map(partial(measure, count=count // 2), CASES))}
