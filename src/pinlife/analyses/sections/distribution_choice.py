"""Which distributions an analysis considers when the user names none, and how it ranks them."""

from collections.abc import Callable, Sequence

from pinlife._errors import FitError
from pinlife.inference.fits.fitted import Fit
from pinlife.plugin import Distribution, _registry

# The data rule out a distribution whose log-likelihood lies further than this below the best
# one's: it is then over 20 times less likely.
PLAUSIBLE = 3.0

# By what is fitted, the customary one first. The worst of many contacts follows a law of extreme
# values (IEC TS 61586).
_USUAL = {
    "lives": ("weibull", "lognormal", "loglogistic"),
    "pseudo lives": ("weibull", "lognormal"),
    "shortest lives": ("weibull",),
    "worst values, failing above": ("gumbel_max", "lognormal", "normal"),
    "worst values, failing below": ("gumbel_min", "weibull", "lognormal", "normal"),
    "contacts, failing above": ("normal", "lognormal", "gumbel_max"),
    "contacts, failing below": ("normal", "lognormal", "weibull"),
}


def usual_distributions(fitted_to: str) -> list[Distribution]:
    return [_registry.resolve("distributions", name) for name in _USUAL[fitted_to]]


def fit_each(candidates: Sequence[Distribution], fit: Callable[[Distribution], Fit]) -> list[Fit]:
    """The fits that exist. If none does, the first candidate's error is raised."""
    fits, errors = [], []
    for distribution in candidates:
        try:
            fits.append(fit(distribution))
        except FitError as error:
            errors.append(error)
    if not fits:
        raise errors[0]
    return fits


def most_likely(fits: Sequence[Fit]) -> Fit:
    """With equally many parameters, this is also the choice of AIC and BIC."""
    top = max(fit.loglik for fit in fits)
    # Two inspections fit every distribution equally well: rounding must not make that choice.
    # It grows with the log-likelihood, which is in the billions for as many units.
    return next(fit for fit in fits if fit.loglik >= top - max(1e-7, 1e-14 * abs(top)))
