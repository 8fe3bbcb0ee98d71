"""Reliability of electrical connectors, with confidence bounds that hold.

pinlife takes the readings or lives that a lab saved, and says whether a connector reaches a
reliability at a confidence. It has two levels. Each name below has its own ``help()``.

Analyses
--------
Each does the work of one command. It takes a file (CSV or Excel) or data in memory, takes the
command's options as keywords, and returns a `Result`.

assess        Do readings, such as contact resistance (LLCR), stay within a limit?
life          How long do units last? From failures and suspensions, also of accelerated tests.
degradation   When will drifting readings reach a limit?
rate          The failure rate of a parts list, by IEC 61709.
plan          A module that plans tests: `dry_heat`, `levels`, `connectors` and `protocol`.
run           All analyses of a study file.
load_result   A result that was stored as JSON.

Statistics
----------
fit           Fit a distribution to values or to a censored `Sample`. Returns a `Fit`, which has
              quantiles and probabilities with their confidence `Bounds`.
empirical     The same answers without a distribution: Kaplan-Meier, or Turnbull for intervals.
fit_many      Fit many samples in one call. Returns `ManyFits`.
model         A `Model`: a distribution whose parameters you give.
series        A `System` that fails with its first part.
k_out_of_n    A `System` that works while k of its n parts do.
plot          The probability plot of a fit, an empirical estimate, or several.
crosscheck    A module that repeats a fit in lifelines and statsmodels.

Extensions
----------
plugin        A module with the base classes for your own distribution, acceleration model,
              aggregation rule or degradation path.
register      Give such a plugin a name.

Errors
------
`InputError`, `FitError` and `PluginError` derive from `PinlifeError`. An analysis lists its doubts
in ``result.warnings``. Other warnings have the category `PinlifeWarning`.

The names in `__all__`, those in the modules that it lists, and
`pinlife.iec61709.temperature_factor` are public. All else is private.

Examples
--------
The command ``pinlife example`` copies the files that the examples use into the current folder.

Do 99.9 % of the connectors stay below 20 mOhm, at 95 % confidence? The estimate does, but its upper
bound does not:

>>> import pinlife
>>> result = pinlife.assess("annex_b.csv", limit="20mOhm")
>>> result.verdict
'not_shown'
>>> round(result.quantile.estimate, 1), round(result.quantile.bound, 1)
(19.1, 30.8)
>>> page = result.to_html("report.html")

The B10 life of a simulated test with suspensions, in hours:

>>> result = pinlife.life("simulated_lives.csv", distribution="weibull", reliability="90%")
>>> round(result.quantile.estimate)
2195

A fit of your own, with a lower bound on the B10 life:

>>> fit = pinlife.fit([410, 620, 750, 880, 1020, 1300], "weibull")
>>> bool(fit.quantile_bounds(0.1, side="lower").lower < fit.quantile(0.1))
True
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
    from pinlife.inference.fits.empirical import empirical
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
    "empirical",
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
    "empirical": "inference.fits.empirical",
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


# Two threads that import different modules of a package at once may see it partly initialised.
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
