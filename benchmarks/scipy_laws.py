"""`from_scipy` over every continuous distribution of SciPy that has at most two shapes.

Each fits a simulated, censored sample of its own. SciPy's fit starts from its default and from the
true parameters, and the better of the two counts. SciPy's public functions judge both estimates.
"""

import argparse
import multiprocessing
import resource
import time
import warnings
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any

import numpy as np
from scipy import stats
from scipy.stats._distr_params import distcont  # the shapes of SciPy's own tests

import pinlife
from benchmarks.page import publish, table, versions
from pinlife.plugin import Distribution

UNITS, FAILING, SCALE = 200, 0.8, 3.0
_SAME = 1e-6  # in log-likelihood
_REACHED = "fitted to SciPy's likelihood or better"
_OUTCOMES = (
    _REACHED,
    "fitted; SciPy's own fit failed or ran out of time",
    "refused: its support is fixed, and is neither the line nor the positive half",
    "refused: a shape must be whole",
    "refused: it is a distribution of angles",
    "no estimate: the likelihood peaks at an end of the support",
    "short of SciPy's likelihood",
    "not fitted in time",
)
Tell = Callable[[object], None]
Data = tuple[np.ndarray, np.ndarray]  # the values, and which are censored
_REFUSALS = {"at every shape": 2, "must be whole": 3, "on a circle": 4}


def _sample(truth: Any, tell: Tell) -> None:
    values = truth.rvs(UNITS, random_state=np.random.default_rng(0))
    stop = np.quantile(values, FAILING)
    tell((np.minimum(values, stop), values > stop))


def _loglik(law: Any, values: np.ndarray, running: np.ndarray) -> float:
    stopped = running.sum() * law.logsf(values.max())
    return float(np.nan_to_num(law.logpdf(values[~running]).sum() + stopped, nan=-np.inf))


def _peaks_at_edge(truth: Any) -> bool:
    """Whether the density is above zero at a lower end, which then climbs to the first value."""
    return bool(np.isfinite(truth.support()[0]) and truth.pdf(truth.ppf(1e-12)) > 1e-3)


def _ours(plugin: Distribution, source: Any, sample: Data, tell: Tell) -> None:
    values, running = sample
    fit = pinlife.fit(values, plugin, censored=running)
    judged = _loglik(source(**fit.params), values, running)
    if not abs(judged - fit.loglik) < 1e-4:
        raise AssertionError(f"pinlife states {fit.loglik}, and SciPy finds {judged} there")
    tell(judged)


def _theirs(source: Any, shapes: tuple[float, ...], sample: Data, tell: Tell) -> None:
    held = {"floc": 0} if Distribution.from_scipy(source).log_scale else {"loc": 0}
    values, running = sample
    data, best = stats.CensoredData.right_censored(values, running), -np.inf
    for start, keywords in ((shapes, {**held, "scale": SCALE}), ((), held)):
        best = max(best, _loglik(source(*source.fit(data, *start, **keywords)), values, running))
        tell(best)


def _within(seconds: int, work: Callable[..., None], *arguments: Any) -> list[Any]:
    """All that the work told before it ended or ran out of processor time; then any error."""

    def child(pipe: Connection) -> None:
        resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))
        warnings.simplefilter("ignore")
        try:
            work(*arguments, pipe.send)
        except Exception as error:  # SciPy may raise anything
            pipe.send(error)

    ours, theirs = multiprocessing.Pipe(duplex=False)
    process = multiprocessing.get_context("fork").Process(target=child, args=(theirs,))
    process.start()
    theirs.close()
    told = []
    try:
        while True:
            told.append(ours.recv())
    except EOFError:
        process.join()
    return told


def outcome(source: Any, shapes: tuple[float, ...], seconds: int) -> tuple[str, str]:
    """One of the outcomes, or a fault; and the detail that lets a reader verify it."""
    try:
        plugin = Distribution.from_scipy(source)
    except pinlife.PluginError as error:
        kinds = [_OUTCOMES[index] for words, index in _REFUSALS.items() if words in str(error)]
        return next(iter(kinds), "a fault"), str(error)
    truth = source(*shapes, scale=SCALE)
    sample = next(iter(_within(seconds, _sample, truth)), None)
    if sample is None:
        return "SciPy did not draw the sample in time", ""
    ours = next(iter(_within(seconds, _ours, plugin, source, sample)), None)
    if ours is None:
        return _OUTCOMES[-1], ""
    if isinstance(ours, pinlife.FitError):
        true_reason = not plugin.log_scale and _peaks_at_edge(truth)
        return _OUTCOMES[5] if true_reason else "no estimate, though one may exist", str(ours)
    if isinstance(ours, Exception):
        return "a fault", repr(ours)
    told = _within(seconds, _theirs, source, shapes, sample)
    theirs = [one for one in told if isinstance(one, float)]
    if not theirs or theirs[-1] < -1e300:
        return _OUTCOMES[1], ""
    gain = ours - theirs[-1]
    return _REACHED if gain > -_SAME else _OUTCOMES[-2], f"{gain:+.2g}"


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.scipy_laws")
    parser.add_argument("names", nargs="*", metavar="NAME", help="all if none is given")
    parser.add_argument("--seconds", type=int, default=3, help="of processor time, for each fit")
    parser.add_argument("--write", action="store_true", help="update docs/plugins.md")
    options = parser.parse_args()
    pinlife.fit([1.0, 2.0, 4.0], Distribution.from_scipy(stats.gamma))  # imports, before the forks
    cases = {name: tuple(shapes) for name, shapes in reversed(distcont) if len(shapes) <= 2}
    found: dict[str, list[str]] = {kind: [] for kind in _OUTCOMES}
    for name in options.names or sorted(cases):
        began = time.perf_counter()
        kind, detail = outcome(getattr(stats, name), cases[name], options.seconds)
        print(f"{name} ({time.perf_counter() - began:.1f} s): {kind}. {detail}", flush=True)
        found.setdefault(kind, []).append(f"`{name}`")
    rows = [
        [kind, ", ".join(names) if len(names) <= 12 else "", len(names)]
        for kind, names in found.items()
        if names
    ]
    total = sum(map(len, found.values()))
    heading = (
        f"{total} distributions of {versions('scipy')}, with {options.seconds} s for each fit:"
    )
    text = f"{heading}\n\n{table(['outcome', 'which', 'count'], rows, left=2)}"
    publish("plugins.md", "scipy laws", text, write=options.write)


if __name__ == "__main__":
    main()
