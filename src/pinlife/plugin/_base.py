"""What all plugins share: a name, options, and a guard around their code."""

import copy
import re
from collections.abc import Callable, Mapping
from typing import Any, Self

import numpy as np

from pinlife._errors import InputError, PinlifeError, PluginError
from pinlife._types import Floats


class Plugin:
    """Base of the contracts."""

    name: str
    """The name that it was found under; else its class's."""

    options: tuple[str, ...] = ()
    """Attributes that a user may set, as constants."""

    def __init_subclass__(cls, **keywords: Any) -> None:
        super().__init_subclass__(**keywords)
        if "name" not in vars(cls):
            cls.name = re.sub(r"(?<=.)(?=[A-Z][a-z])", "_", cls.__name__).lower()

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "_engine_law"}

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name!r}>"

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


def guarded(plugin: Plugin, method: str, *args: Any, **keywords: Any) -> Any:
    """Call a plugin. Overflow in the tails is ordinary, and its exceptions become PluginError."""
    try:
        function: Callable[..., Any] = getattr(plugin, method)
        with np.errstate(all="ignore"):
            return function(*args, **keywords)
    except PinlifeError:
        raise
    except Exception as error:
        raise PluginError(
            f"The plugin {plugin.name} failed in {method}: {type(error).__name__}: {error}"
        ) from error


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
