"""The contracts that plugins fulfil. docs/plugins.md describes them."""

from pinlife._core import builtin_law
from pinlife.plugin._acceleration import Acceleration
from pinlife.plugin._aggregation import Aggregation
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
]
