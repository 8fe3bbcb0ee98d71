"""`fit`: from a caller's arguments to a fitted model."""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pinlife import _core
from pinlife._errors import InputError, PinlifeWarning
from pinlife._pairing import UNLABELLED, paired
from pinlife.inference.estimation.linear_estimators import Estimator
from pinlife.inference.estimation.solution import Solution
from pinlife.inference.fits.fitted import Fit
from pinlife.inference.models.design import Design, Stress, make_design, read_stress
from pinlife.inference.models.sample import Sample
from pinlife.inference.models.stress_steps import StressSteps
from pinlife.plugin import Acceleration, Distribution
from pinlife.plugin._registry import resolve

_ABSURD = 15.0  # in log life, above the longest time


def fit(
    values: ArrayLike | Sample,
    distribution: str | Distribution,
    *,
    censored: ArrayLike | None = None,
    counts: ArrayLike | None = None,
    fixed: Mapping[str, Any] | None = None,
    stopped: str | None = None,
    estimator: str = "mle",
    positions: str = "benard",
    regress: str = "quantile",
    acceleration: str | Acceleration | Mapping[str, str | Acceleration] | None = None,
    stress: ArrayLike | Mapping[str, ArrayLike] | None = None,
    entry: ArrayLike | None = None,
    steps: Iterable[tuple[float | Mapping[str, float], float]] | None = None,
    weak_share: bool = False,
) -> Fit:
    """Fit a distribution to lives or values, which may be censored and may depend on stress.

    Parameters
    ----------
    values : array_like or Sample
        The values. Left- and interval-censored values need a `Sample`.
    distribution : str or pinlife.plugin.Distribution
        A distribution's name, such as "weibull", or an instance of a plugin.
    censored : array_like of bool, optional
        True for a suspension: the real value lies above the one given.
    counts : array_like of int, optional
        How many units each value stands for.
    fixed : mapping, optional
        Parameters, or constants of the acceleration model, to hold: ``{"beta": 2}``.
    stopped : {"time", "failure"}, optional
        Whether the test was stopped at a time (Type I censoring) or at a failure (Type II).
        By default this is read from the data.
    estimator : {"mle", "rank", "blie"}, default "mle"
        Maximum likelihood, rank regression, or best linear invariant estimation.
    positions : {"benard", "gringorten"}, default "benard"
        The plotting positions of rank regression.
    regress : {"quantile", "value"}, default "quantile"
        Which of the two rank regression takes as the dependent variable.
    acceleration : str, pinlife.plugin.Acceleration or mapping, optional
        An acceleration model's name, such as "arrhenius", or an instance of a plugin. A mapping
        gives one for each stress: ``{"temperature": "arrhenius", "current": "inverse_power"}``.
    stress : array_like or mapping, optional
        Each value's stress (°C for a temperature), or several stresses by name.
    entry : array_like, optional
        The age at which each unit came under observation (delayed entry, or left truncation).
        0 is a unit that was watched from new.
    steps : sequence of (stress, duration), optional
        For a step-stress test, in place of `stress`: the steps that every unit went through, such
        as ``[(105, 1000), (125, 500)]``. Several stresses are a mapping. The values are times since
        the start of the test, and ageing adds up by cumulative exposure.
    weak_share : bool, default False
        Whether only a share of the units can fail (a limited failure population). The share is
        ``params["weak_share"]``, and the other parameters are those of the weak units. Quantiles
        and probabilities are those of all units, so a quantile above the share is infinite.

    Returns
    -------
    Fit
        The estimates, with methods for quantiles, probabilities and their bounds.

    Raises
    ------
    InputError
        If the data or an argument cannot be used.
    FitError
        If no estimate exists, or none was reached. The message says why.

    Warns
    -----
    PinlifeWarning
        If the likelihood has no single clear maximum, or a fixed location looks like SciPy's `loc`.
        If the data cannot tell a weak share from its life.

    Examples
    --------
    Four failures, and 16 units that were still running at 1000 hours:

    >>> import pinlife
    >>> hours = [410, 620, 790, 930, 1000]
    >>> fit = pinlife.fit(hours, "weibull", censored=[0, 0, 0, 0, 1], counts=[1, 1, 1, 1, 16])
    >>> round(fit.params["eta"]), round(fit.params["beta"], 2)
    (1804, 2.53)
    """
    plugin = resolve("distributions", distribution)
    if not isinstance(values, Sample):
        if stress is not None and not UNLABELLED.issuperset(
            map(type, (values, censored, counts, entry, stress))
        ):
            given = {"values": values, "censored": censored, "counts": counts, "entry": entry}
            (values, censored, counts, entry), stress = _with_stress(given, stress)
        values = Sample(values, censored, counts, entry)
        values._index = None  # so that the fit holds nothing of pandas
    elif censored is not None or counts is not None or entry is not None:
        raise InputError(
            "A Sample has its own censoring and counts, and entry. Give them when making it."
        )
    else:
        _, stress = _with_stress({}, stress, getattr(values, "_index", None))
    if stopped not in (None, "time", "failure"):
        raise InputError(f"stopped must be time or failure, not {stopped!r}.")
    linear = None
    if estimator != "mle" or positions != "benard" or regress != "quantile":
        linear = Estimator(estimator, positions, regress)
    model = None if acceleration is None else resolve("acceleration", acceleration)
    design = make_design(plugin, model, fixed)
    if weak_share is not False:
        design = _with_weak_share(design, weak_share)
    if steps is not None:
        design = replace(design, steps=StressSteps.of_test(design, steps))
    unstressed = model is None and stress is None
    columns = None if unstressed else _stress_columns(design, plugin, values, stress)
    solution = Solution(values, plugin, design, columns, stopped, linear)
    if stopped == "failure":
        _ = solution.plan  # refuses data that contradict it
    fitted, messages = Fit(solution), solution.warnings
    for message in (*messages, *mistaken_location(fitted, fixed)) if fixed else messages:
        warnings.warn(message, PinlifeWarning, stacklevel=2)
    return fitted


def with_weak_share(plain: Fit) -> Fit | None:
    """The same model with a weak share. None if its location is fixed: a share needs that free."""
    was = plain._solution
    if len(was.design.given) == was.design.terms:
        return None
    design = replace(was.design, weak_share=True)
    return Fit(Solution(plain.sample, was.family, design, was.stress, was.stopped, None))


def mistaken_location(fitted: Fit, fixed: Mapping[str, Any] | None) -> list[str]:
    """A warning if the logarithm's location is fixed as if it were a threshold, like SciPy's."""
    solution, law = fitted._solution, fitted._family
    if not (fixed and "location" in fixed and law.log_scale):
        return []
    location, usual = solution.design.given[0], law.parameters[0]
    if location != 0 and location < np.log(solution.used._values.max()) + _ABSURD:
        return []
    with np.errstate(over="ignore"):
        held = f"{usual.name} at {float(usual._from_engine(location)):g}"
    return [
        f"Here, location is that of the logarithm of life, so fixing it at {location:g} holds "
        f"{held}. It is not SciPy's loc or floc, a threshold, which {law.name} does not have. "
        "For the usual fit, leave it out."
    ]


def _stress_columns(
    design: Design, law: Distribution, sample: Sample, stress: Any
) -> Stress | None:
    """Each row's stress. With steps, it is the one at which the row ended."""
    if design.acceleration is None:
        raise InputError('stress needs an acceleration model, such as acceleration="arrhenius".')
    if not law.log_scale:
        raise InputError(
            f"An acceleration model moves the logarithm of life, and {law.name} is not a "
            "distribution of logarithms. Use one such as weibull or lognormal."
        )
    if design.steps is None:
        return read_stress(design.acceleration, stress, len(sample._values))
    if stress is not None:
        raise InputError("Give either each unit's constant stress or the steps, not both.")
    return design.steps.stress_at_end(sample)


def _with_weak_share(design: Design, asked: object) -> Design:
    if asked not in (True, False):
        raise InputError(f"weak_share must be True or False, not {asked!r}. The share is fitted.")
    if asked and len(design.given) == design.terms:
        raise InputError("A weak share is fitted only along with the location. Leave that free.")
    if asked and len(design.fitted_features) == _core.MAX_FEATURES:
        raise InputError(f"A weak share leaves room for {_core.MAX_FEATURES - 1} coefficients.")
    return replace(design, weak_share=True) if asked else design


def _with_stress(columns: dict[str, Any], stress: Any, index: Any = None) -> tuple[list[Any], Any]:
    """The columns and the stress, or each of several stresses, paired by their index."""
    by_name = hasattr(stress, "keys") and getattr(stress, "ndim", 2) != 1
    stresses = dict(stress) if by_name else {"stress": stress}
    found = paired([*columns.items(), *stresses.items()], index)
    rest = found[len(columns) :]
    return found[: len(columns)], dict(zip(stresses, rest, strict=True)) if by_name else rest[0]
