"""Simulated Weibull tests with delayed entry, step stress or a weak share, and surpyval's fits."""

from dataclasses import dataclass
from typing import Any

import numpy as np

import pinlife
from pinlife.inference.fits.fitted import Fit

ETA, BETA, USE, ENERGY = 1000.0, 2.0, 60.0, 0.7
STEPS = ((105.0, 1000.0), (125.0, 500.0), (145.0, 250.0))
PROFILE = ((60.0, 0.8), (90.0, 0.2))
SHARE = 0.1


def _feature(celsius: Any) -> Any:
    """1 / kT, counted from the use stress."""
    return (1 / (np.asarray(celsius) + 273.15) - 1 / (USE + 273.15)) / 8.617333262e-5


def _life(celsius: Any) -> Any:
    return 2500.0 * np.exp(ENERGY * (_feature(celsius) - _feature(105.0)))


@dataclass(frozen=True)
class Test:
    """`p` names the quantile that is judged, and `truth` is its value."""

    times: np.ndarray
    running: np.ndarray
    model: dict[str, Any]
    p: float
    truth: float
    in_service: bool = False

    def fit(self) -> Fit:
        fit = pinlife.fit(self.times, "weibull", censored=self.running, **self.model)
        if "steps" not in self.model:
            return fit
        return fit._in_service(PROFILE) if self.in_service else fit.at(USE)

    def peer_arguments(self) -> dict[str, Any]:
        """For steps, surpyval takes a row for each unit and step."""
        if "steps" not in self.model:
            given = {"tl": self.model["entry"]} if "entry" in self.model else {"lfp": True}
            return {"x": self.times, "c": self.running.astype(int), **given}
        celsius, hours = np.transpose(STEPS)
        ends = np.cumsum(hours)
        unit, step = np.nonzero(self.times[:, None] > ends - hours)
        going_on = (self.times[unit] > ends[step]) | self.running[unit]
        return {
            "i": unit,
            "xl": (ends - hours)[step],
            "xr": np.minimum(self.times[unit], ends[step]),
            "c": going_on.astype(int),
            "Z": _feature(celsius)[step, None],
        }


def peer_fit(arguments: dict[str, Any]) -> Any:
    import surpyval

    if "Z" in arguments:
        return surpyval.WeibullAFT.fit_tvc(**arguments)
    return surpyval.Weibull.fit(**arguments)


def _quantile(eta: float, p: float) -> float:
    return float(eta * (-np.log1p(-p)) ** (1 / BETA))


def delayed_entry(failures: int, random: np.random.Generator) -> Test:
    """Units aged up to eta are watched for half of eta. About half of them fail."""
    entry = random.uniform(0, ETA, 2 * failures)
    life = ETA * ((entry / ETA) ** BETA + random.exponential(size=len(entry))) ** (1 / BETA)
    stop = entry + ETA / 2
    return Test(np.minimum(life, stop), life > stop, {"entry": entry}, 0.1, _quantile(ETA, 0.1))


def step_stress(failures: int, random: np.random.Generator) -> Test:
    """About nine units in ten fail."""
    celsius, hours = np.transpose(STEPS)
    used, ends = (np.append(0, np.cumsum(each)) for each in (hours / _life(celsius), hours))
    needed = random.weibull(BETA, round(1.09 * failures))
    model = {"acceleration": "arrhenius", "steps": STEPS}
    return Test(
        np.interp(needed, used, ends), needed > used[-1], model, 0.1, _quantile(_life(USE), 0.1)
    )


def service_profile(failures: int, random: np.random.Generator) -> Test:
    test, eta = step_stress(failures, random), 1 / sum(s / _life(at) for at, s in PROFILE)
    return Test(test.times, test.running, test.model, 0.1, _quantile(eta, 0.1), in_service=True)


def weak_share(failures: int, random: np.random.Generator, seen: float = 0.99) -> Test:
    """The test ends when the share `seen` of the weak units has failed."""
    n, stop = round(failures / (SHARE * seen)), _quantile(ETA, seen)
    life = np.where(random.random(n) < SHARE, ETA * random.weibull(BETA, n), np.inf)
    model = {"weak_share": True}
    return Test(np.minimum(life, stop), life > stop, model, SHARE / 10, _quantile(ETA, 0.1))


def weak_share_cut_short(failures: int, random: np.random.Generator) -> Test:
    return weak_share(failures, random, seen=0.5)
