"""Warnings that several analyses give."""

from pinlife.document.common import warning
from pinlife.inference.fits.fitted import Fit


def doubtful_maxima(*fits: Fit) -> list[dict[str, str]]:
    """Warnings of a likelihood that is unbounded, level or has several peaks."""
    return [warning("doubtful_maximum", doubt) for fit in fits for doubt in fit._warnings]
