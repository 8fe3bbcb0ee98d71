"""The attributes by which a plugin describes itself."""

import math
from collections.abc import Iterator, Mapping
from numbers import Real
from typing import Any

from pinlife import _core
from pinlife.plugin._acceleration import Acceleration
from pinlife.plugin._base import Plugin
from pinlife.plugin._distribution import Distribution
from pinlife.plugin._parameters import Parameter, Shape


def faults(plugin: Plugin) -> Iterator[str]:
    if not _are_names(plugin.options):
        yield _not_names("options")
    if isinstance(plugin, Distribution):
        yield from _of_distribution(plugin)
    if isinstance(plugin, Acceleration):
        yield from _of_acceleration(plugin)


def is_number(value: Any) -> bool:
    return isinstance(value, Real) and math.isfinite(value)


def _all_are(values: Any, kind: type) -> bool:
    return isinstance(values, tuple | list) and all(isinstance(v, kind) for v in values)


def _are_names(names: Any) -> bool:
    return _all_are(names, str) and all(names) and len(set(names)) == len(names)


def _not_names(attribute: str) -> str:
    return f'{attribute} must be a tuple of different names, such as ("a",), with its comma.'


def _of_distribution(plugin: Distribution) -> Iterator[str]:
    if not _all_are(plugin.parameters, Parameter) or len(plugin.parameters) != 2:
        yield "parameters must be two of Parameter: the location's and the scale's."
        return
    if not _all_are(plugin.shapes, Shape):
        yield "shapes must be a tuple of Shape."
        return
    if not _are_names([p.name for p in plugin.parameters] + [s.name for s in plugin.shapes]):
        yield "Each parameter and shape needs a name of its own."
    for parameter in plugin.parameters:
        if parameter.transform not in ("identity", "exp", "inverse"):
            yield f"The transform of {parameter.name} must be identity, exp or inverse."
    for shape in plugin.shapes:
        if not all(shape.low < start < shape.high for start in shape._starts):
            yield f"The shape {shape.name} needs low < high, and its starts between them."
    if not isinstance(plugin.threshold, bool):
        yield "threshold must be True or False. Its value is the location, which is fitted."
    elif plugin.threshold and plugin.log_scale:
        yield "A threshold is the location of the values themselves, so log_scale must be False."
    scale = plugin.fixed_scale
    if scale is not None and not (is_number(scale) and scale > 0):
        yield "fixed_scale must be a positive number, or None."


def _of_acceleration(plugin: Acceleration) -> Iterator[str]:
    if not plugin.stresses or not _are_names(plugin.stresses):
        yield _not_names("stresses")
    if not _are_names(plugin.coefficients):
        yield _not_names("coefficients")
        return
    if len(plugin.coefficients) > _core.MAX_FEATURES:
        yield f"It has over {_core.MAX_FEATURES} coefficients."
    match plugin.intercept:
        case (str(name), factor) if is_number(factor) and factor:
            known = (name, *plugin.coefficients, *plugin.options)
            if not _are_names(known):
                yield "The intercept, each coefficient and each option needs a name of its own."
            if not isinstance(plugin.customary, Mapping) or set(plugin.customary) - set(known):
                yield f"customary may only give values to: {', '.join(known)}."
        case _:
            yield "intercept must be a name and a factor that is not zero."
