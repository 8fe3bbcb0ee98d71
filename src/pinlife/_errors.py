"""The errors and the warning category that pinlife raises."""


class PinlifeError(Exception):
    """Base of every error that pinlife raises on purpose."""


class InputError(PinlifeError, ValueError):
    """The data or an option cannot be used. The message names the cause and the remedy."""


class FitError(PinlifeError):
    """No estimate exists for these data, or none was reached."""


class PluginError(PinlifeError):
    """A plugin could not be loaded, or failed while it ran."""


class PinlifeWarning(UserWarning):
    """Category of every warning that pinlife issues."""
