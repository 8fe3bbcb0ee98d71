"""Reliability of electrical connectors, with confidence bounds that hold.

The names in `__all__` and in the modules that it lists are public. All else is private.
"""

import importlib
import threading
from typing import TYPE_CHECKING, Any

from pinlife._errors import FitError, InputError, PinlifeError, PinlifeWarning, PluginError
from pinlife._version import __version__

if TYPE_CHECKING:
    from pinlife import crosscheck, plan, plugin
    from pinlife.analyses.assess import assess
    from pinlife.analyses.degradation import degradation
    from pinlife.analyses.fit_plot import plot
    from pinlife.analyses.life import life
    from pinlife.analyses.rate import rate
    from pinlife.analyses.result import Result
    from pinlife.analyses.stored import load_result
    from pinlife.analyses.study import run
    from pinlife.inference.bounds.base import Bounds
    from pinlife.inference.fitted import Fit
    from pinlife.inference.fitting import fit
    from pinlife.inference.many import ManyFits, fit_many
    from pinlife.inference.model import Model, model
    from pinlife.inference.sample import Sample
    from pinlife.inference.system import System, k_out_of_n, series
    from pinlife.plugin._registry import register

__all__ = [
    "Bounds",
    "Fit",
    "FitError",
    "InputError",
    "ManyFits",
    "Model",
    "PinlifeError",
    "PinlifeWarning",
    "PluginError",
    "Result",
    "Sample",
    "System",
    "__version__",
    "assess",
    "crosscheck",
    "degradation",
    "fit",
    "fit_many",
    "k_out_of_n",
    "life",
    "load_result",
    "model",
    "plan",
    "plot",
    "plugin",
    "rate",
    "register",
    "run",
    "series",
]

# Each name is imported when first used, so that a command pays only for what it needs.
_MODULES = ("crosscheck", "plan", "plugin")
_HOMES = {
    "Bounds": "inference.bounds.base",
    "Fit": "inference.fitted",
    "ManyFits": "inference.many",
    "Model": "inference.model",
    "Result": "analyses.result",
    "Sample": "inference.sample",
    "System": "inference.system",
    "assess": "analyses.assess",
    "degradation": "analyses.degradation",
    "fit": "inference.fitting",
    "fit_many": "inference.many",
    "life": "analyses.life",
    "load_result": "analyses.stored",
    "model": "inference.model",
    "k_out_of_n": "inference.system",
    "plot": "analyses.fit_plot",
    "rate": "analyses.rate",
    "register": "plugin._registry",
    "run": "analyses.study",
    "series": "inference.system",
}


# Threads that enter one package by different modules at once can be left with half of it.
_importing = threading.RLock()


def _import(module: str) -> Any:
    with _importing:
        return importlib.import_module(f"pinlife.{module}")


def _load(name: str) -> Any:
    if name in _MODULES:
        return _import(name)
    if name not in _HOMES:
        raise AttributeError(f"module 'pinlife' has no attribute {name!r}")
    globals()[name] = getattr(_import(_HOMES[name]), name)
    return globals()[name]


if not TYPE_CHECKING:  # else a type checker would accept any misspelt name
    __getattr__ = _load


def __dir__() -> list[str]:
    return __all__
