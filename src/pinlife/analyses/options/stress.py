"""The options of an accelerated test: its model, and the stress in service."""

from collections.abc import Mapping
from typing import Any

from pinlife._errors import InputError, marked, option
from pinlife._units import convert, dimension, parse_celsius, parse_quantity
from pinlife.document.common import WarningEntry, warning
from pinlife.plugin import Acceleration, _registry

_UNITS = {"humidity": "%", "temperature_range": "K", "voltage": "V", "current": "A"}


def acceleration_model(given: object, constants: Mapping[str, Any]) -> Acceleration:
    """The model with its options set, since they may decide which stresses it needs."""
    model = _registry.resolve("acceleration", given)
    takes = model._constant_names
    if unknown := [name for name in constants if name not in takes]:
        raise InputError(
            f"{model.name} has no constant {unknown[0]!r}. It takes: {', '.join(takes)}. "
            "A distribution's parameter goes in `--fixed`."
        )
    return model._with_options_among(constants)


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
    names = (
        {str(name).strip().lower(): name for name in given} if isinstance(given, Mapping) else {}
    )
    if not isinstance(given, Mapping) or sorted(names) != sorted(n.lower() for n in needed):
        example = " ".join(f"--use {name}=VALUE" for name in needed)
        got = f", and was given {' and '.join(names)}" if names else ""
        raise InputError(
            f"The {acceleration.name} model needs the {' and '.join(needed)} in service{got}. "
            f"Give {option(example if len(needed) > 1 else '--use VALUE')}."
        )
    return {name: stress_value(given[names[name.lower()]], name) for name in needed}


def stress_value(given: object, name: str) -> float:
    what = f"--use {name}"
    if name == "temperature":
        return parse_celsius(given, what)
    quantity, unit = parse_quantity(given, what), _UNITS.get(name)
    if quantity.unit is None:
        return quantity.value
    if unit is None or dimension(quantity.unit) != dimension(unit):
        wanted = f"in {unit}" if unit else "alone, in the unit of the data"
        raise InputError(f"{marked(what)} is {quantity}. Give the number {wanted}.")
    return convert(quantity.value, quantity.unit, unit, difference=True)
