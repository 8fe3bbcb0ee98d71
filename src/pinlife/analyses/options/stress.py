"""The options of an accelerated test: its model, and the stress in service."""

import re
from collections.abc import Mapping
from typing import Any

from pinlife._errors import InputError, marked, option
from pinlife._units import convert, dimension, is_temperature, parse_celsius, parse_quantity
from pinlife.document.common import WarningEntry, warning
from pinlife.plugin import Acceleration, _registry

_UNITS = {"humidity": "%", "temperature_range": "K", "voltage": "V", "current": "A"}


def acceleration_model(given: object, constants: Mapping[str, Any]) -> Acceleration:
    """The model with its options set, since they may decide which stresses it needs."""
    if isinstance(given, Mapping):
        models = {_stress_name(stress): one for stress, one in given.items()}
        if len(models) < len(given):
            raise InputError("`--acceleration` names one stress twice. Give each one model.")
        given = models
    model = _registry.resolve("acceleration", given)
    constants = model._by_own_names(constants)
    takes = model._constant_names
    if unknown := [name for name in constants if name not in takes]:
        raise InputError(
            f"{model.name} has no constant {unknown[0]!r}. It takes: {', '.join(takes)}. "
            "A distribution's parameter goes in `--fixed`."
        )
    return model._with_options_among(constants)


def for_all_modes(values: Mapping[str, Any]) -> dict[str, Any]:
    """Of `--fixed` or `--constant`, all but those for one failure mode, as ``crimp:beta`` is."""
    return {name: value for name, value in values.items() if ":" not in str(name)}


def _stress_name(given: object) -> str:
    """``current`` for a header such as ``Current (A)``."""
    return re.sub(r"\s*[(\[].*[)\]]$", "", str(given).strip()).lower()


def check_time_unit(
    model: Acceleration, constants: Mapping[str, Any], unit: str | None, source: str
) -> list[WarningEntry]:
    """Refuses times in a `unit` that the model cannot take, and warns of one that is assumed."""
    if model.needs_hours and unit not in (None, "h"):
        raise InputError(
            f"{source}: the times are in {unit}, but the constants of {model.name} are for hours. "
            "Give the times in hours, days or years, or choose another `--acceleration`."
        )
    if model.needs_hours and unit is None:
        message = (
            f"The file gives no unit for its times, and {model.name} takes them as hours. If they "
            "are not, put the unit in the header, as in 'time (days)'."
        )
    elif model.intercept[0] in constants and unit != "h":
        message = (
            f"The value given as {model.intercept[0]!r} holds for one unit of time, as a rule "
            "hours, and the file's times are not marked as hours. Check that they agree."
        )
    else:
        return []
    return [warning("time_unit", message)]


def use_stress(given: object, acceleration: Acceleration) -> dict[str, float]:
    """The service conditions, from ``40``, ``"313K"`` or a mapping by the stresses' names."""
    needed = acceleration.stresses
    if given is not None and not isinstance(given, Mapping) and len(needed) == 1:
        given = {needed[0]: given}
    names = {_stress_name(name): name for name in given} if isinstance(given, Mapping) else {}
    if not isinstance(given, Mapping) or sorted(names) != sorted(map(_stress_name, needed)):
        example = " ".join(f"--use {name}=VALUE" for name in needed)
        got = f", and was given {' and '.join(names)}" if names else ""
        raise InputError(
            f"The {acceleration.name} model needs the {' and '.join(needed)} in service{got}. "
            f"Give {option(example if len(needed) > 1 else '--use VALUE')}."
        )
    return {name: stress_value(given[names[_stress_name(name)]], name) for name in needed}


def stress_value(given: object, name: str) -> float:
    what = f"--use {name}"
    if is_temperature(name):
        return parse_celsius(given, what)
    quantity, unit = parse_quantity(given, what), _UNITS.get(name)
    if quantity.unit is None:
        return quantity.value
    if unit is None or dimension(quantity.unit) != dimension(unit):
        wanted = f"in {unit}" if unit else "alone, in the unit of the data"
        raise InputError(f"{marked(what)} is {quantity}. Give the number {wanted}.")
    return convert(quantity.value, quantity.unit, unit, difference=True)
