"""How often a distribution's default bounds hold, in tests that are simulated from it.

It fits through `pinlife.fit`, as the plugin's users will.
"""

import math
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from numbers import Integral

import numpy as np

import pinlife
from pinlife._errors import FitError, InputError, PinlifeWarning
from pinlife._types import Floats
from pinlife.plugin._check.distribution import usual_shapes
from pinlife.plugin._check.recovery import LOCATION, SCALE
from pinlife.plugin._distribution import Distribution

TESTS = 400
CONFIDENCE = 0.95  # of each one-sided bound
_FEWEST_TESTS = 20
_PROMISED = 0.93  # by a method that is not exact
_FALSE_ALARM = 0.0005  # of each of the eight rows
_SHARES = np.array([0.1, 0.9])
# Each: the units, and the share that is expected to have failed when the test stops.
_PLANS = {"20 values": (20, 1.0), "30 values, 30 % censored": (30, 0.7)}


@dataclass(frozen=True)
class BoundCoverage:
    """How often one bound at 95 % confidence held, as `check` returns it with ``coverage=True``.

    Parameters
    ----------
    sample : str
        The simulated test, such as "20 values".
    p : float
        The share below the quantile that was bounded: 0.1 for the B10 life.
    side : {"lower", "upper"}
        Which bound.
    method : str
        The method that the bounds had by default, such as "exact".
    tests : int
        The simulated tests that gave a bound.
    refused : int
        The further tests that gave a `FitError` in its place.
    unlimited : int
        The tests whose bound was the end of the range. Such a bound always holds.
    held : float
        The share of `tests` in which the bound held.
    standard_error : float
        That of `held`.
    least : float
        The lowest `held` that chance explains. Anything lower is a fault.

    Examples
    --------
    >>> import pinlife
    >>> first = pinlife.plugin.check("normal", coverage=True, tests=20)[0]
    >>> first.sample, first.p, first.side, first.held >= first.least
    ('20 values', 0.1, 'lower', True)
    """

    sample: str
    p: float
    side: str
    method: str
    tests: int
    refused: int
    unlimited: int
    held: float
    standard_error: float
    least: float


@dataclass(frozen=True)
class CoverageStudy:
    """`progress(done, total)` counts simulated tests."""

    tests: int = TESTS
    seed: int = 0
    progress: Callable[[int, int], object] | None = None

    def __post_init__(self) -> None:
        for flag, value, least in (("tests", self.tests, _FEWEST_TESTS), ("seed", self.seed, 0)):
            if not (isinstance(value, Integral) and value >= least):
                raise InputError(
                    f"`--{flag}` must be a whole number, {least} or more, not {value!r}."
                )
        if self.progress is not None and not callable(self.progress):
            raise InputError(
                f"progress must be a function of (done, total), not {self.progress!r}."
            )

    def run(self, plugin: Distribution) -> Iterator[BoundCoverage]:
        law = plugin._frozen(usual_shapes(plugin))
        for number, (sample, (units, failing)) in enumerate(_PLANS.items()):
            random = np.random.default_rng([self.seed, number])
            stop = _quantile(law, np.array([failing]))[0] if failing < 1 else np.inf
            found = []
            for test in range(self.tests):
                values = _quantile(law, random.uniform(size=units))
                found.append(_bounds(plugin, values, stop, int(random.integers(2**31))))
                if self.progress:
                    self.progress(number * self.tests + test + 1, len(_PLANS) * self.tests)
            yield from _tallied(sample, law, found)


def faults(rows: tuple[BoundCoverage, ...]) -> Iterator[str]:
    for row in rows:
        if 2 * (row.tests - row.unlimited) < row.tests + row.refused:
            yield f"With {row.sample}, most simulated tests gave no estimate or an unlimited bound."
        elif row.held < row.least:
            yield (
                f"With {row.sample}, the {row.side} {100 * CONFIDENCE:g} % bound on the "
                f"{100 * row.p:g} % quantile held in only {100 * row.held:.1f} % of {row.tests} "
                f"simulated tests (standard error {100 * row.standard_error:.1f})."
            )


def _quantile(law: Distribution, p: Floats) -> Floats:
    y = LOCATION + (law.fixed_scale or SCALE) * law._at("ppf", p)
    return np.exp(y) if law.log_scale else y


def _bounds(
    plugin: Distribution, values: Floats, stop: float, seed: int
) -> "pinlife.Bounds | None":
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", PinlifeWarning)  # a bound must hold despite such doubts
        try:
            fit = pinlife.fit(np.minimum(values, stop), plugin, censored=values > stop)
            return fit.quantile_bounds(_SHARES, round(2 * CONFIDENCE - 1, 9), seed=seed)
        except FitError:
            return None


def _tallied(
    sample: str, law: Distribution, found: "list[pinlife.Bounds | None]"
) -> Iterator[BoundCoverage]:
    given = [bounds for bounds in found if bounds is not None]
    methods, tests = Counter(bounds.method for bounds in given), len(given)
    method = max(methods, key=methods.__getitem__, default="none")
    least = _least(tests, CONFIDENCE if set(methods) == {"exact"} else _PROMISED)
    for i, truth in enumerate(_quantile(law, _SHARES)):
        for side, end in (("lower", 0.0 if law.log_scale else -np.inf), ("upper", np.inf)):
            limits = np.array([getattr(bounds, side)[i] for bounds in given])
            held = int(np.sum(limits <= truth if side == "lower" else limits >= truth))
            share = held / max(tests, 1)
            yield BoundCoverage(
                sample=sample,
                p=float(_SHARES[i]),
                side=side,
                method=method,
                tests=tests,
                refused=len(found) - tests,
                unlimited=int(np.sum(limits == end)),
                held=share,
                standard_error=math.sqrt(share * (1 - share) / max(tests, 1)),
                least=least,
            )


def _least(tests: int, promised: float) -> float:
    """The critical value of the one-sided binomial test, as a share."""
    from scipy.special import bdtr

    plausible = bdtr(np.arange(tests + 1), tests, promised) > _FALSE_ALARM
    return int(np.argmax(plausible)) / max(tests, 1)
