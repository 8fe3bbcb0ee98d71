"""`fit`: from a caller's arguments to a fitted model."""

import warnings
from collections.abc import Mapping
from typing import Any

from numpy.typing import ArrayLike

from pinlife._errors import InputError, PinlifeWarning
from pinlife.inference.estimation.linear_estimators import Estimator
from pinlife.inference.estimation.solution import Solution
from pinlife.inference.fits.fitted import Fit
from pinlife.inference.models.design import make_design, read_stress
from pinlife.inference.models.sample import Sample
from pinlife.plugin import Acceleration, Distribution
from pinlife.plugin._registry import resolve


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
    """Fit a distribution. Raises `FitError` where no estimate exists or none was reached.

    Args:
        values: The values, or a `Sample`.
        distribution: A plugin's name, or an instance.
        censored: True where the real value lies above the one given.
        counts: How many units each value stands for.
        fixed: Parameters, or an acceleration model's constants, to hold: `{"beta": 2}`.
        stopped: "time" or "failure". Read from the data if not given.
        estimator: "mle" (maximum likelihood), "rank" (rank regression) or "blie".
        positions: For rank regression, "benard" or "gringorten".
        regress: For rank regression, which is regressed on the other: "quantile" or "value".
        acceleration: An acceleration plugin's name, or an instance.
        stress: Each value's stress (°C for a temperature), or several stresses by name.
    """
    plugin = resolve("distributions", distribution)
    if not isinstance(values, Sample):
        values = Sample(values, censored, counts)
    elif censored is not None or counts is not None:
        raise InputError("A Sample has its own censoring and counts. Give them when making it.")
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
    for message in solution.warnings:
        warnings.warn(message, PinlifeWarning, stacklevel=2)
    return Fit(solution)
