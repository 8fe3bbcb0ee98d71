"""What all plugins share: a name, options, and a guard around their code."""

import copy
import re
from collections.abc import Callable, Mapping
from functools import partial
from types import MappingProxyType
from typing import Any, Self

import numpy as np

from pinlife._errors import InputError, PinlifeError, PluginError
from pinlife._types import Floats

_CACHED = ("_engine_law", "_fitted_shapes")


class Plugin:
    """Base of the contracts."""

    name: str
    """The name that it is registered under. The default is the class's name in snake case."""

    options: tuple[str, ...] = ()
    """Attributes that a user may set, as constants."""

    example_options: Mapping[str, object] = MappingProxyType({})
    """Values for `check` to use, where the plugin cannot run without its options."""

    def __init_subclass__(cls, **keywords: Any) -> None:
        super().__init_subclass__(**keywords)
        if "name" not in vars(cls):
            cls.name = re.sub(r"(?<=.)(?=[A-Z][a-z])", "_", cls.__name__).lower()
        # A subclass may write an attribute as a property. Its errors become PluginError too.
        for key, value in list(vars(cls).items()):
            if isinstance(value, property) and key[0] != "_" and hasattr(super(cls, cls), key):
                setattr(cls, key, value.getter(partial(_read, key, value)))

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).copy().items() if key not in _CACHED}

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name!r}>"

    @property
    def _members(self) -> list["Plugin"]:
        """The plugins that a result records for this one."""
        return [self]

    def _with(self, **attributes: object) -> Self:
        clone = copy.copy(self)
        vars(clone).update(attributes)
        return clone

    def _with_options(self, constants: Mapping[str, object]) -> Self:
        for key in constants:
            if key not in self.options:
                takes = (
                    f"It takes: {', '.join(self.options)}." if self.options else "It takes none."
                )
                raise InputError(f"{self.name} has no constant {key!r}. {takes}")
        return self._with(**constants) if constants else self

    def _with_options_among(self, constants: Mapping[str, object]) -> Self:
        """As `_with_options`, but constants that are not its options are passed over."""
        return self._with_options({k: v for k, v in constants.items() if k in self.options})


def guarded(plugin: Plugin, method: str, *args: Any, **keywords: Any) -> Any:
    """Call a plugin. Overflow in the tails is ordinary, and its exceptions become PluginError."""
    try:
        function: Callable[..., Any] = getattr(plugin, method)
        with np.errstate(all="ignore"):
            result = function(*args, **keywords)
            return list(result) if hasattr(result, "__next__") else result  # runs a generator
    except PinlifeError:
        raise
    except (Exception, SystemExit) as error:
        raise failure(plugin.name, method, error) from error


def _read(key: str, attribute: property, plugin: Plugin) -> Any:
    try:
        return attribute.__get__(plugin)
    except PinlifeError:
        raise
    except Exception as error:
        raise failure(type(plugin).__name__, key, error) from error


def failure(name: str, where: str, error: BaseException) -> PluginError:
    return PluginError(f"The plugin {name} failed in {where}: {type(error).__name__}: {error}")


def as_results(
    plugin: Plugin, method: str, results: Any, count: int, shape: tuple[int, ...]
) -> list[Floats]:
    """The same as `as_result`, for a method that returns several arrays."""
    listed = isinstance(results, (tuple, list)) or np.ndim(results) > len(shape)
    if not listed or len(results) != count:
        raise PluginError(
            f"The plugin {plugin.name}: {method} must return a list or tuple of length {count}."
        )
    return [as_result(plugin, method, result, shape) for result in results]


def as_result(plugin: Plugin, method: str, result: Any, shape: tuple[int, ...]) -> Floats:
    """A plugin's return value as a contiguous array of the shape that it was asked for."""
    try:
        array = np.asarray(result, dtype=np.float64)
        if result is None or array.shape not in (shape, ()):
            raise ValueError(f"got {'None' if result is None else array.shape}")
    except (TypeError, ValueError) as error:
        raise PluginError(
            f"The plugin {plugin.name}: {method} must return numbers of shape {shape} ({error})."
        ) from error
    return np.ascontiguousarray(array) if array.shape == shape else np.full(shape, array)
