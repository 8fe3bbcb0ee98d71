"""pinlife and its peers on the same data and one thread, with the likelihood that each reached."""

import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import surpyval
from scipy import stats

import pinlife
from benchmarks.page import machine, table, versions
from benchmarks.speed import peers
from benchmarks.speed.samples import Data, Estimate, lives, worst_values
from benchmarks.speed.timing import apart, figure, seconds, written
from pinlife import _core
from pinlife.plugin import Distribution

_SAME_PEAK = 0.01  # in log-likelihood; a fit that falls further short does not count


class PythonWeibull(Distribution):
    log_scale = True

    def logpdf(self, z: np.ndarray) -> np.ndarray:
        return z - np.exp(z)

    def logsf(self, z: np.ndarray) -> np.ndarray:
        return -np.exp(z)

    def logcdf(self, z: np.ndarray) -> np.ndarray:
        return np.log(-np.expm1(-np.exp(z)))

    def ppf(self, p: np.ndarray) -> np.ndarray:
        return np.log(-np.log1p(-p))


@dataclass(frozen=True)
class Race:
    """Each library's seconds and log-likelihood, or why it has none. `targets` are speed-ups."""

    work: str
    entries: dict[str, tuple[float, float] | str]
    targets: dict[str, float]  # by "Python" for the fastest Python peer, or by a library

    def summary(self) -> Iterator[list[str]]:
        timed = {name: e for name, e in self.entries.items() if not isinstance(e, str)}
        ours, peak = timed.pop("pinlife")
        if any(loglik > peak + 1e-6 for _, loglik in timed.values()):
            raise AssertionError(f"{self.work}: a peer reached a higher likelihood")
        right = {name: e[0] for name, e in timed.items() if not e[1] < peak - _SAME_PEAK}
        for against, target in self.targets.items():
            names = [n for n in right if n == against or (against == "Python" and n != "R")]
            if best := min(names, key=right.get, default=None):
                times = right[best] / ours
                found = [written(ours), f"{best}, {written(right[best])}", figure(times)]
                yield [self.work, *found, figure(target) + ("" if times >= target else ", missed")]

    def detail(self, names: list[str]) -> list[str]:
        peak = self.entries["pinlife"][1]

        def cell(entry: tuple[float, float] | str) -> str:
            if isinstance(entry, str):
                return entry
            short = peak - entry[1]
            return f"{written(entry[0])} ({f'−{short:.0e}' if short > 1e-9 else '0'})"

        return [self.work, f"{peak:.4f}", *(cell(self.entries.get(name, "")) for name in names)]


def fit(data: Data, law: str | Distribution | None = None) -> pinlife.Fit:
    stress = {} if data.x is None else {"acceleration": "arrhenius", "stress": data.celsius}
    return pinlife.fit(data.values, law or data.law, censored=data.running, **stress)


def _ours(data: Data, law: Distribution | None = None) -> tuple[float, float]:
    found = fit(data, law)
    at = found if data.x is None else found.at(105)
    estimate = Estimate(at.location, at.scale, found.params.get("activation_energy", 0.0))
    return seconds(lambda: fit(data, law), 3), data.loglik(estimate)


def _judged(data: Data, found: tuple[float, Estimate] | str) -> tuple[float, float] | str:
    return found if isinstance(found, str) else (found[0], data.loglik(found[1]))


def _one_fit(work: str, data: Data, targets: dict[str, float]) -> Race:
    calls = {name: adapter(data) for name, adapter in peers.IN_PYTHON.items()}
    found = {name: apart(call) for name, call in calls.items() if call} | {"R": peers.in_r(data)}
    entries = {name: _judged(data, one) for name, one in found.items() if one}
    return Race(work, {"pinlife": _ours(data), **entries}, targets)


def _with_bound(data: Data, plain: Race) -> Race:
    taken = seconds(lambda: fit(data).quantile_bounds(0.999, side="upper"))
    entries = {"pinlife": (taken, np.nan), "SciPy": (plain.entries["SciPy"][0], np.nan)}
    return Race("that fit and its exact bound, against a fit alone", entries, {"SciPy": 10})


def _many() -> Race:
    rows = worst_values(10_000, 10)

    def ours() -> np.ndarray:
        found = pinlife.fit_many(rows, "gumbel_max")
        return np.array([found.location, found.scale])

    def entry(call: Callable[[], np.ndarray]) -> tuple[float, float]:
        taken, estimates = apart(call)
        return taken, stats.gumbel_r.logpdf(rows.T, *estimates).sum()

    loop = entry(lambda: np.array([stats.gumbel_r.fit(row) for row in rows]).T)
    return Race("10,000 such fits", {"pinlife": entry(ours), "SciPy": loop}, {"SciPy": 500})


def _likelihood_bounds() -> Race:
    data, p = lives("weibull", 50), np.linspace(0.01, 0.99, 50)
    flags = data.running.astype(int)
    ours = apart(lambda: fit(data).quantile_bounds(p, method="likelihood"))
    theirs = apart(lambda: surpyval.Weibull.fit(data.values, c=flags).quantile_cb(p, method="lr"))
    np.testing.assert_allclose(theirs[1].T, [ours[1].lower, ours[1].upper], rtol=1e-4)
    entries = {"pinlife": (ours[0], np.nan), "surpyval": (theirs[0], np.nan)}
    return Race("likelihood bounds on 50 quantiles, 50 values", entries, {"surpyval": 500})


def _calibrated() -> Race:
    data = lives("weibull", 50)
    taken = seconds(lambda: fit(data).quantile_bounds(0.1, side="lower", method="calibrated"))
    entries = {
        "pinlife": (taken, np.nan),
        "lifelines": (apart(peers.by_lifelines(data))[0], np.nan),
    }
    return Race("a calibrated bound, 50 values, against a fit alone", entries, {"lifelines": 1})


def _plugin() -> Race:
    data = lives("weibull", 10_000)
    theirs = _judged(data, apart(peers.by_custom_fitter(data)))
    entries = {"pinlife": _ours(data, PythonWeibull()), "lifelines": theirs}
    return Race("a Python plugin, 10,000 censored values", entries, {"lifelines": 5})


def _command() -> Race:
    example = Path(pinlife.__file__).parent / "examples" / "annex_b.csv"
    with tempfile.TemporaryDirectory() as cache:  # bytecode is kept, as installed packages have it

        def taken(*arguments: object) -> tuple[float, float]:
            command = [sys.executable, "-E", "-X", f"pycache_prefix={cache}", *arguments]
            subprocess.run(command, check=True, capture_output=True)
            return seconds(lambda: subprocess.run(command, capture_output=True), 5), np.nan

        ours = taken("-m", "pinlife", "assess", example, "--limit", "20mOhm")
        entries = {"pinlife": ours, "SciPy": taken("-c", "import scipy.stats")}
    work = "`pinlife assess`, whole process, against `import scipy.stats`"
    return Race(work, entries, {"SciPy": 1 / 0.6})


def _races() -> Iterator[Race]:
    ten = Data("gumbel_max", worst_values(10))
    plain = _one_fit("Gumbel fit, 10 values", ten, {"Python": 100})
    yield from (plain, _with_bound(ten, plain), _many())
    for law, target in (("Weibull", 80), ("lognormal", 30)):
        data = lives(law.lower(), 1_000_000)
        yield _one_fit(f"{law}, 1,000,000 values, 30 % censored", data, {"Python": target})
    for n, targets in ((840, {"Python": 150, "R": 60}), (100_000, {"Python": 50})):
        yield _one_fit(
            f"Weibull-Arrhenius, {n:,} values", lives("weibull", n, stress=True), targets
        )
    yield from (_likelihood_bounds(), _calibrated(), _plugin(), _command())


def tables() -> dict[str, str]:
    races, names = list(_races()), ["pinlife", *peers.IN_PYTHON, "R"]
    fitted = [race.detail(names) for race in races if not np.isnan(race.entries["pinlife"][1])]
    header = ["work", "pinlife", "the fastest peer", "times as fast", "target"]
    kernels = _core.INSTRUCTION_SET
    libraries = versions("numpy", "scipy", "surpyval", "reliability", "lifelines")
    return {
        "machine": f"{machine()}, {kernels} kernels;\n{libraries}, {peers.r_version()}.",
        "summary": table(header, [row for race in races for row in race.summary()]),
        "peers": table(["work", "log-likelihood", *names], fitted),
    }
