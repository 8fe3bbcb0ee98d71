"""A fit and its bounds, as every document holds them."""

from pinlife.document.common import Estimate, ModelEntry
from pinlife.inference.bounds.base import Bounds
from pinlife.inference.fits.fitted import Fit


def fit_entry(fit: Fit) -> ModelEntry:
    """What the `model` of every analysis has."""
    return {
        "distribution": fit.distribution.name,
        "log_scale": fit.distribution.log_scale,
        "estimator": fit.estimator,
        "n": fit.sample.n,
        "location": fit.location,
        "scale": fit.scale,
        "loglik": fit.loglik,
        "params": {**fit.params},
    }


def with_lower_bound(found: Bounds) -> Estimate:
    return {"estimate": float(found.estimate), "bound": float(found.lower), "method": found.method}
