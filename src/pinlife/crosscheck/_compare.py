"""Runs the checks of lifelines and statsmodels (the peers), catching their warnings and errors."""

import threading
import warnings
from importlib import import_module

import numpy as np

from pinlife._errors import InputError, PinlifeError
from pinlife.crosscheck._comparison import Comparison, NotComparableError
from pinlife.inference.fits.fitted import Fit

_PEERS = ("lifelines", "statsmodels")
_FILTERS = threading.Lock()  # two threads in catch_warnings would each restore the other's filters


def compare(fit: Fit) -> Comparison:
    """Analyse a fit's data again with lifelines and statsmodels, and set the answers side by side.

    What one of them cannot do, or fails at, is listed with the reason.

    Parameters
    ----------
    fit : Fit
        What `pinlife.fit` returned.

    Returns
    -------
    Comparison
        Print it, or read its `agrees`.

    Raises
    ------
    InputError
        If `fit` is not a `Fit`.
    PinlifeError
        If lifelines or statsmodels is missing. The extra ``crosscheck`` installs them.

    Examples
    --------
    >>> import pinlife
    >>> fit = pinlife.fit([410, 620, 750, 880, 1020, 1300], "weibull")
    >>> pinlife.crosscheck.compare(fit).agrees
    True
    """
    if not isinstance(fit, Fit):
        raise InputError(f"compare takes what pinlife.fit returns, not a {type(fit).__name__}.")
    findings, omitted = [], []
    # Importing the peers adds warning filters, so that happens in here too.
    with _FILTERS, warnings.catch_warnings(record=True), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        versions = {peer: _version(peer) for peer in _PEERS}
        for peer in _PEERS:
            for check, run in import_module(f"{__package__}._{peer}").CHECKS.items():
                try:
                    findings.append((peer, check, run(fit)))
                except NotComparableError as reason:
                    omitted.append((peer, check, str(reason)))
                except PinlifeError:
                    raise
                except Exception as error:  # a peer may raise anything
                    said = str(error).strip().split("\n")[0].split(". ")[0].rstrip(".")
                    omitted.append((peer, check, f"it failed with {type(error).__name__}: {said}"))
    return Comparison(findings, omitted, versions, fit.estimator)


def _version(peer: str) -> str:
    try:
        return str(import_module(peer).__version__)
    except ImportError as error:
        raise PinlifeError(
            f"The cross-check needs {peer}, which could not be imported ({error}). Run "
            'pip install ".[crosscheck]" in a clone of pinlife, or '
            "pip install lifelines statsmodels"
        ) from None
