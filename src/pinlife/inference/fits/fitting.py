"""`fit`: from a caller's arguments to a fitted model."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pinlife._errors import InputError, PinlifeWarning
from pinlife._pairing import paired
from pinlife.inference.estimation.linear_estimators import Estimator
from pinlife.inference.estimation.solution import Solution
from pinlife.inference.fits.fitted import Fit
from pinlife.inference.models.design import make_design, read_stress
from pinlife.inference.models.sample import Sample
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
    acceleration: str | Acceleration | None = None,
    stress: ArrayLike | Mapping[str, ArrayLike] | None = None,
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
    acceleration : str or pinlife.plugin.Acceleration, optional
        An acceleration model's name, such as "arrhenius", or an instance of a plugin.
    stress : array_like or mapping, optional
        Each value's stress (°C for a temperature), or several stresses by name.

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
        given = {"values": values, "censored": censored, "counts": counts}
        (column, censored, counts), stress = _with_stress(given, stress)
        values = Sample(column, censored, counts)
        values._index = None  # so that the fit holds nothing of pandas
    elif censored is not None or counts is not None:
        raise InputError("A Sample has its own censoring and counts. Give them when making it.")
    else:
        _, stress = _with_stress({}, stress, getattr(values, "_index", None))
    if stopped not in (None, "time", "failure"):
        raise InputError(f"stopped must be time or failure, not {stopped!r}.")
    linear = None
    if (estimator, positions, regress) != ("mle", "benard", "quantile"):
        linear = Estimator(estimator, positions, regress)
    model = None if acceleration is None else resolve("acceleration", acceleration)
    design, columns = make_design(plugin, model, fixed), None
    if design.acceleration is not None:
        if not plugin.log_scale:
            raise InputError(
                f"An acceleration model moves the logarithm of life, and {plugin.name} is not a "
                "distribution of logarithms. Use one such as weibull or lognormal."
            )
        columns = read_stress(design.acceleration, stress, len(values._values))
    elif stress is not None:
        raise InputError('stress needs an acceleration model, such as acceleration="arrhenius".')
    solution = Solution(values, plugin, design, columns, stopped, linear)
    if stopped == "failure":
        _ = solution.plan  # refuses data that contradict it
    for message in (*solution.warnings, *mistaken_location(solution, fixed)):
        warnings.warn(message, PinlifeWarning, stacklevel=2)
    return Fit(solution)


def mistaken_location(solution: Solution, fixed: Mapping[str, Any] | None) -> list[str]:
    """A warning if the logarithm's location is fixed as if it were a threshold, like SciPy's."""
    law = solution.family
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


def _with_stress(columns: dict[str, Any], stress: Any, index: Any = None) -> tuple[list[Any], Any]:
    """The columns and the stress, or each of several stresses, paired by their index."""
    by_name = hasattr(stress, "keys") and getattr(stress, "ndim", 2) != 1
    stresses = dict(stress) if by_name else {"stress": stress}
    found = paired([*columns.items(), *stresses.items()], index)
    rest = found[len(columns) :]
    return found[: len(columns)], dict(zip(stresses, rest, strict=True)) if by_name else rest[0]
