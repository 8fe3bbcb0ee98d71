"""Which distributions an analysis considers, and how it ranks them."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from pinlife._errors import FitError, InputError
from pinlife.inference.fits.fitted import Fit
from pinlife.plugin import Distribution, _registry

# The data rule out a distribution whose log-likelihood lies further than this below the best
# one's: it is then over 20 times less likely. Each fitted parameter costs 1 first: see `support`.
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


def given_distributions(given: object) -> list[Distribution]:
    """What `--distribution` names: none, one that is taken as known, or several candidates."""
    if given is None:
        return []
    names = given if isinstance(given, Sequence) and not isinstance(given, str) else [given]
    if not names:
        raise InputError("`--distribution` is an empty list. Name one or more, or leave it out.")
    found: list[Distribution] = []
    for name in names:
        law = _registry.resolve("distributions", name)
        twin = next((other for other in found if other.name == law.name), None)
        if twin is None:
            found.append(law)
        elif twin is not law and not isinstance(name, str):
            raise InputError(
                f"`--distribution` has two different candidates called {law.name}. Register "
                "each under a name of its own."
            )
    return found


def distribution_setting(given: Sequence[Distribution]) -> str | list[str] | None:
    """As the keyword takes them."""
    names = [law.name for law in given]
    return names if len(names) > 1 else next(iter(names), None)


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


def support(fit: Fit) -> float:
    """The log-likelihood less the number of fitted parameters, which is AIC over -2."""
    return fit.loglik - fit._fitted_parameters


def most_likely(fits: Sequence[Fit]) -> Fit:
    """The choice of AIC. With equally many parameters, it has the highest likelihood."""
    top = max(map(support, fits))
    # Two inspections fit every distribution equally well: rounding must not make that choice.
    # It grows with the log-likelihood, which is in the billions for as many units.
    return next(fit for fit in fits if support(fit) >= top - max(1e-7, 1e-14 * abs(top)))


def allowed(
    candidates: Sequence[Distribution], fit: Callable[[Distribution], Fit]
) -> list[Distribution]:
    """Those that the data do not rule out. One that cannot be fitted is not ruled out."""
    found = {}
    for law in candidates:
        with suppress(FitError):
            found[law.name] = support(fit(law))
    top = max(found.values(), default=0.0)
    return [law for law in candidates if found.get(law.name, top) >= top - PLAUSIBLE]
