"""Reliability of electrical connectors, with confidence bounds that hold."""

from pinlife._errors import FitError, InputError, PinlifeError, PinlifeWarning, PluginError
from pinlife._version import __version__

__all__ = ["FitError", "InputError", "PinlifeError", "PinlifeWarning", "PluginError", "__version__"]
