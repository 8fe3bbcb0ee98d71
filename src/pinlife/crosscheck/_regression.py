"""A fit's problem in the one form that peers can take, and their answer back in the fit's terms."""

from dataclasses import dataclass

import numpy as np

from pinlife._types import Floats
from pinlife.crosscheck._comparison import NotComparableError, PeerFinding, Value
from pinlife.inference.fits.fitted import Fit
from pinlife.inference.fits.linear_model import linear_model
from pinlife.inference.models.model import to_y

SMALLEST, _LARGEST = "smallest_extreme_value", "largest_extreme_value"

# What the peers' general-purpose optimisers reach, and far below any sampling error.
_SAME_LOGLIK = 1e-3
_SAME_ESTIMATE = 0.01  # of the scale


@dataclass(frozen=True)
class Regression:
    """`y = x @ coefficients + scale * Z`, with y in (lower, upper] and Z from `family`.

    Offsets are subtracted and largest values are mirrored into smallest. x has orthonormal columns
    and y is centred and scaled by least squares, which uses nothing that pinlife estimated.
    """

    family: str
    lower: Floats
    upper: Floats
    counts: Floats
    x: Floats
    intercept: bool  # whether x's first column is all ones
    scale: float | None  # 1 where it is given
    terms: Floats  # with `origin` and `stretch`, the way back to the fit's coefficients
    origin: Floats
    stretch: float
    jacobian: float  # from y's log-likelihood to the data's


def family_of(fit: Fit) -> tuple[str, float]:
    """The peers' law, and the sign that turns the fit's law into it."""
    family = fit.distribution._law().family
    if family is None:
        raise NotComparableError("the distribution has a law of its own, which the peer lacks")
    return (SMALLEST, -1.0) if family == _LARGEST else (family, 1.0)


def regression_of(fit: Fit) -> Regression:
    if fit._beyond_plain:
        raise NotComparableError(f"the comparison cannot allow for {fit._beyond_plain}")
    family, sign = family_of(fit)
    model, law = linear_model(fit), fit.distribution
    used, intercept = model.sample, model.fits_intercept
    low, high = to_y(law, used.lower), to_y(law, used.upper)
    exact, rows = low == high, len(low)
    jacobian = -float(used.counts[exact] @ low[exact]) if law.log_scale else 0.0
    low, high = low - model.offset, high - model.offset
    x = model.x[0 if intercept else 1 :].T
    q, r = np.linalg.qr(x)
    size = np.sign(np.diag(r)) * np.sqrt(rows)
    terms = np.linalg.inv(r) * size
    typical = np.where(np.isfinite(high), high, low)
    origin = terms @ ((q * size).T @ typical) / rows
    centre = x @ origin
    ends = np.r_[low - centre, high - centre]
    spread = model.fixed_scale or float(np.sqrt(np.mean(ends[np.isfinite(ends)] ** 2))) or 1.0
    lower, upper = np.sort(sign * ends.reshape(2, -1) / spread, axis=0)
    jacobian -= used.counts[exact].sum() * np.log(spread)
    scale = 1.0 if model.fixed_scale else None
    back = (terms, origin, sign * spread, float(jacobian))
    return Regression(family, lower, upper, used.counts, q * size, intercept, scale, *back)


def judged(
    fit: Fit, problem: Regression, method: str, answer: tuple[Floats, float, float]
) -> PeerFinding:
    """Sets the fit against a peer's coefficients, scale and log-likelihood for `problem`."""
    found, scale, loglik = answer
    if not np.isfinite([*found, scale, loglik]).all():
        raise NotComparableError("it failed: its answer is not a finite number")
    scale, loglik = float(scale * abs(problem.stretch)), float(loglik + problem.jacobian)
    fitted = problem.origin + problem.stretch * problem.terms @ found
    coefficients = fitted if problem.intercept else np.r_[0.0, fitted]
    theirs = fit._params_with(coefficients, scale)
    values = [Value(name, ours, float(theirs[name])) for name, ours in fit.params.items()]
    values.append(Value("log-likelihood", fit.loglik, loglik))

    shift = (coefficients - linear_model(fit).coefficients)[0 if problem.intercept else 1 :]
    moved = np.abs(problem.x @ np.linalg.solve(problem.terms, shift)).max()
    close = max(moved, abs(scale - fit.scale)) <= _SAME_ESTIMATE * fit.scale
    if abs(loglik - fit.loglik) > _SAME_LOGLIK:
        return PeerFinding(method, values, False, "peer" if loglik > fit.loglik else "pinlife")
    return PeerFinding(method, values, bool(close), None if close else "neither")
