"""A distribution whose law is compiled."""

from pinlife.plugin import Distribution
from pinlife_example._logistic import law


class CompiledLogistic(Distribution):
    """The logistic law once more, so that it can be compared with the built-in."""

    compiled = law
