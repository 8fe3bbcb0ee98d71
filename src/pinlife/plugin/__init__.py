"""The contracts that plugins fulfil. docs/plugins.md describes them."""

import os

from pinlife._core import builtin_law
from pinlife.plugin._acceleration import Acceleration
from pinlife.plugin._aggregation import Aggregation
from pinlife.plugin._check import check
from pinlife.plugin._distribution import Distribution, Parameter, Shape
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


def get_include() -> str:
    """The folder with pinlife_law.h and pinlife_law.pxd, for building a compiled law."""
    return os.path.join(os.path.dirname(os.path.dirname(__file__)), "include")
