"""Base classes for your own distributions and models. docs/plugins.md is the guide.

Distribution   The law of a value or a life. `Parameter` and `Shape` name its parameters.
Acceleration   How life changes with stress.
Aggregation    How the contacts of a connector make it fail.
Path           How a reading drifts with time.

Derive from one of them and verify your class with `check`. Then pass an instance wherever a
plugin's name is taken, or give it a name with `pinlife.register` or an entry point. `builtin_law`
and `get_include` serve compiled distributions.
"""

import os

from pinlife import _core
from pinlife.plugin._acceleration import Acceleration
from pinlife.plugin._aggregation import Aggregation
from pinlife.plugin._check import check
from pinlife.plugin._distribution import Distribution
from pinlife.plugin._parameters import Parameter, Shape
from pinlife.plugin._path import Path

__all__ = [
    "Acceleration",
    "Aggregation",
    "Distribution",
    "Parameter",
    "Path",
    "Shape",
    "builtin_law",
    "check",
    "get_include",
]


def builtin_law(name: str) -> object:
    """One of pinlife's compiled standard distributions, to build your own on.

    Parameters
    ----------
    name : {"smallest_extreme_value", "largest_extreme_value", "normal", "logistic"}
        The standard distribution.

    Returns
    -------
    object
        A capsule, to be set as `Distribution.compiled`.

    Raises
    ------
    PluginError
        If the name is unknown.

    Examples
    --------
    >>> from pinlife.plugin import Distribution, builtin_law
    >>> class MyLognormal(Distribution):
    ...     compiled = builtin_law("normal")
    ...     log_scale = True
    >>> round(float(MyLognormal().ppf(0.975)), 2)
    1.96
    """
    return _core.builtin_law(name)


def get_include() -> str:
    """Find the headers for building a compiled distribution.

    Returns
    -------
    str
        The folder with pinlife_law.h and pinlife_law.pxd, for the compiler's include path.

    Examples
    --------
    >>> import os, pinlife
    >>> "pinlife_law.h" in os.listdir(pinlife.plugin.get_include())
    True
    """
    return os.path.join(os.path.dirname(os.path.dirname(__file__)), "include")
