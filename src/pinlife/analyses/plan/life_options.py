"""What the plans of life tests share: times, the distribution, and the command that judges."""

import math
from collections.abc import Mapping
from typing import Any

from pinlife._errors import InputError, marked, message_of
from pinlife._units import convert, dimension, parse_quantity
from pinlife.analyses.options.stress import use_stress
from pinlife.analyses.sections.distribution_choice import usual_distributions
from pinlife.analyses.sections.provenance import limit_setting
from pinlife.inference.models.model import spellings
from pinlife.plugin import Acceleration, Distribution, _registry


def read_times(
    given: Mapping[str, object], unit: str | None = None
) -> tuple[list[float | None], str]:
    """Each time, by its flag, in their common unit: `unit`, or hours unless they have another.

    A bare number is in that unit.
    """
    found = {flag: parse_quantity(one, flag) for flag, one in given.items() if one is not None}
    written = next((one.unit for one in found.values() if one.unit), "h")
    unit = unit or ("h" if dimension(written) == "time" else written)
    times = {}
    for flag, one in found.items():
        kind = dimension(one.unit) if one.unit else None
        if kind not in (None, "time", "cycles", "length"):
            raise InputError(f"{marked(flag)} is {one}. Give a time, such as 10y or 500cycles.")
        if one.unit and kind != dimension(unit):
            raise InputError(f"{marked(flag)} is {one}, but the plan counts in {unit}. Use one.")
        times[flag] = convert(one.value, one.unit, unit) if one.unit else one.value
        if not 0 < times[flag] < math.inf:
            raise InputError(f"{marked(flag)} is {one}, but must be a finite time above zero.")
    return [times.get(flag) for flag in given], unit


def time_setting(value: float | None, unit: str) -> str | None:
    """A time as its option takes it."""
    return None if value is None else str(limit_setting(value, unit)).replace(" ", "")


def read_level(given: object, model: Acceleration, flag: str) -> dict[str, float]:
    """The stresses that the option `flag` gives, written as for `--use`."""
    try:
        return use_stress(given, model)
    except InputError as error:
        message = message_of(error).replace("--use", flag).replace(" in service", "")
        raise InputError(message) from error


def life_distribution(given: object, parameters: Mapping[str, Any], flag: str) -> Distribution:
    """The one that is named, or else the usual one that has these parameters."""
    if given is not None:
        return _registry.resolve("distributions", given)
    for law in usual_distributions("lives"):
        if set(parameters) <= set(spellings(law)) - {"location", "scale"}:
            return law
    raise InputError(
        f"{marked(flag)} {', '.join(parameters)} does not say which distribution is meant. Give "
        "beta (Weibull) or sigma (lognormal), or add `--distribution`."
    )


def check_accelerated(model: Acceleration, law: Distribution | None, unit: str) -> None:
    """Refuse what `life` could not analyse."""
    if law is not None and not law.log_scale:
        raise InputError(
            f"Acceleration multiplies lives, and {law.name} is no distribution of log life. "
            "Use a `--distribution` such as weibull or lognormal."
        )
    if model.needs_hours and unit != "h":
        raise InputError(
            f"The times are in {unit}, but the constants of {model.name} are for hours. Give "
            "hours, days or years, or choose another `--acceleration`."
        )
