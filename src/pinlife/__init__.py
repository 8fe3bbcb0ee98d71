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
    from pinlife.analyses.life import life
    from pinlife.analyses.plot_fit import plot
    from pinlife.analyses.rate import rate
    from pinlife.analyses.study import run
    from pinlife.inference.bounds.base import Bounds
    from pinlife.inference.fits.batch import ManyFits, fit_many
    from pinlife.inference.fits.fitted import Fit
    from pinlife.inference.fits.fitting import fit
    from pinlife.inference.models.model import Model, model
    from pinlife.inference.models.sample import Sample
    from pinlife.inference.systems.system import System, k_out_of_n, series
    from pinlife.plugin._registry import register
    from pinlife.results.loading import load_result
    from pinlife.results.result import Result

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
    "Fit": "inference.fits.fitted",
    "ManyFits": "inference.fits.batch",
    "Model": "inference.models.model",
    "Result": "results.result",
    "Sample": "inference.models.sample",
    "System": "inference.systems.system",
    "assess": "analyses.assess",
    "degradation": "analyses.degradation",
    "fit": "inference.fits.fitting",
    "fit_many": "inference.fits.batch",
    "life": "analyses.life",
    "load_result": "results.loading",
    "model": "inference.models.model",
    "k_out_of_n": "inference.systems.system",
    "plot": "analyses.plot_fit",
    "rate": "analyses.rate",
    "register": "plugin._registry",
    "run": "analyses.study",
    "series": "inference.systems.system",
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
