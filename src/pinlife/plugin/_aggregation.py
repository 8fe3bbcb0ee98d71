"""The contract of an aggregation rule."""

from pinlife._errors import PluginError
from pinlife._types import Floats
from pinlife.plugin._base import Plugin, as_result, guarded


class Aggregation(Plugin):
    """How the contacts of a connector make it fail.

    Derive from it, and write `failure_probability`. pinlife supplies the confidence bounds.

    Attributes
    ----------
    pooled : bool
        True, the default: the distribution is fitted to all contacts. False: it is fitted to each
        connector's worst value.
    options : tuple of str
        The attributes that a user may set, through ``constants=``.

    Examples
    --------
    >>> import numpy as np, pinlife
    >>> class AnyContact(pinlife.plugin.Aggregation):
    ...     def failure_probability(self, p, count):
    ...         return -np.expm1(count * np.log1p(-p))  # 1 - (1 - p)^count
    >>> pinlife.plugin.check(AnyContact)
    """

    pooled: bool = True

    def failure_probability(self, p: Floats, count: float) -> Floats:
        """The connector's probability of failure, from that of one fitted unit.

        Parameters
        ----------
        p : ndarray
            The probability that one fitted unit fails.
        count : float
            The number of such units in a connector: its contacts if `pooled`, else its contacts
            divided by those of a tested connector.

        Returns
        -------
        ndarray
            Probabilities that rise with `p`, in an array of the same shape.
        """
        raise NotImplementedError("an aggregation rule must define failure_probability")

    def _failing(self, p: Floats, count: float) -> Floats:
        """`failure_probability`, checked. A fault of the plugin raises PluginError."""
        failing = guarded(self, "failure_probability", p, count)
        failing = as_result(self, "failure_probability", failing, p.shape)
        if not ((failing >= 0) & (failing <= 1 + 1e-12)).all():
            raise PluginError(f"The plugin {self.name} gave a probability outside 0 to 1.")
        return failing
