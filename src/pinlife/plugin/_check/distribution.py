"""A distribution: its four methods and its derivatives must describe one law."""

import itertools
from collections.abc import Iterator
from functools import partial

import numpy as np

from pinlife._types import Floats
from pinlife.plugin._base import guarded
from pinlife.plugin._check import arrays, recovery
from pinlife.plugin._distribution import Distribution
from pinlife.plugin._python_law import PythonLaw

# From about 1e-6 to 1 - 1e-6. It misses the median, where a law such as Laplace's has its kink.
_P = 1 / (1 + np.exp(-np.linspace(-13.7, 13.8, 111)))
_TOLERANCE = 1e-4  # relative
_TOLERANCE_IN_TAILS = 1e-3
_DEEPEST = np.log(1e-30)  # far past the 1e-16 at which 1 - cdf is zero
_RESOLVED = 1e-8  # the smallest step, relative to z, at which rounding is still harmless
_MOST_SETTINGS = 6


def faults(plugin: Distribution) -> Iterator[str]:
    if not plugin.shapes:
        yield from list(_of_law(plugin, PythonLaw(plugin))) or recovery.faults(plugin)
        return
    settings = _settings(plugin)
    if not settings:
        yield "ppf is not finite at any of the shapes that a fit starts from. Set Shape.starts."
        return
    for values in settings:
        law = plugin._frozen(values)
        found = list(_of_law(law, PythonLaw(plugin, values)))
        if found:
            where = ", ".join(f"{name} = {v:.4g}" for name, v in law._shape_values.items())
            yield from (f"With {where}: {fault}" for fault in found)
            return
    yield from list(_of_shape_arrays(plugin, settings)) or recovery.faults(
        plugin, usual_shapes(plugin)
    )


def _settings(plugin: Distribution) -> list[tuple[float, ...]]:
    """Some of the shapes that a fit starts from."""
    settings = [
        values
        for values in itertools.product(*(shape._starts for shape in plugin.shapes))
        if np.isfinite(PythonLaw(plugin, values).values("ppf", np.array([0.01, 0.99]))).all()
    ]
    return settings[:: -(-len(settings) // _MOST_SETTINGS) or 1]


def usual_shapes(plugin: Distribution) -> tuple[float, ...]:
    """The shapes to simulate from: the first at which maximum likelihood is regular, if any is.

    At an end of the support, the density must fall faster than the root of the tail's probability
    (Smith 1985). A Weibull's with a threshold does so for a beta above 2.
    """

    def irregular(values: tuple[float, ...]) -> bool:
        law = plugin._frozen(values)
        density = law._at("logpdf", law._at("ppf", np.array([[1e-6, 1 - 1e-6], [1e-4, 1 - 1e-4]])))
        return not (density[1] - density[0] > np.log(10.5)).all()

    return min(_settings(plugin), key=irregular, default=())


def _of_law(law: Distribution, python: PythonLaw) -> Iterator[str]:
    z = law._at("ppf", _P)
    if not (np.isfinite(z).all() and (np.diff(z) >= 0).all()):
        yield "ppf must be finite and rise with p, from p = 1e-6 to 1 - 1e-6."
        return
    basic = list(_of_threshold(law)) if law.threshold else []
    basic += list(arrays.faults("ppf", partial(law._law().values, "ppf"), _P))
    for method in ("logpdf", "logcdf", "logsf"):
        basic += arrays.faults(method, partial(law._law().values, method), z)
    resolved = np.gradient(z) > _RESOLVED * np.abs(z)  # not so at the very end of a support
    z, p = z[resolved], _P[resolved]
    for method in ("logpdf", "logcdf", "logsf"):
        values = law._at(method, z)
        if not np.isfinite(values).all():
            i = np.argmin(np.isfinite(values))
            basic.append(f"{method} is {values[i]} at z = {z[i]:.6g}, which is ppf({p[i]:.6g}).")
    found = basic or list(_agreement(law, z, p))
    yield from found
    if found:
        return
    lower, upper = _tail_points(law, "logcdf", z[0]), _tail_points(law, "logsf", z[-1])
    found = [*_tail(law, "logcdf", lower), *_tail(law, "logsf", upper)]
    yield from found or _derivatives(law, python, np.concatenate([lower[:-1], z, upper[:-1]]))


def _of_threshold(law: Distribution) -> Iterator[str]:
    below = np.array([-1e-9, -1e-3, -1.0, -1e3])
    for method, wanted in (("logpdf", -np.inf), ("logcdf", -np.inf), ("logsf", 0.0)):
        found = law._at(method, below)
        if (found != wanted).any():
            i = np.argmax(found != wanted)
            yield (
                f"{method} is {found[i]:.6g} at z = {below[i]:g}. Below a threshold, which is at "
                f"z = 0, it must be {wanted:g}."
            )
    z = law._at("ppf", _P[:1])[0]
    if z > 0 and law._at("logpdf", np.array([0.9 * z]))[0] == -np.inf:
        yield f"The support starts near z = {z:.4g}. With a threshold, it must start at z = 0."


def _agreement(law: Distribution, z: Floats, p: Floats) -> Iterator[str]:
    cdf, sf = np.exp(law._at("logcdf", z)), np.exp(law._at("logsf", z))
    smaller = np.minimum(p, 1 - p)
    excess = np.abs(cdf + sf - 1) / smaller
    if excess.max() > _TOLERANCE:
        i = np.argmax(np.where(excess > _TOLERANCE, np.abs(cdf + sf - 1), 0))
        yield (
            f"logcdf and logsf disagree: at z = {z[i]:.6g} their probabilities are {cdf[i]:.9g} "
            f"and {sf[i]:.9g}, which do not add up to 1."
        )
    wrong = np.abs(cdf - p) > _TOLERANCE * smaller
    if wrong.any():
        i = np.argmax(np.abs(cdf - p) * wrong)
        yield (
            f"ppf and logcdf disagree: ppf({p[i]:.9g}) is {z[i]:.6g}, where logcdf gives the "
            f"probability {cdf[i]:.9g}."
        )
    mass, gained = _mass(law, z, np.diff(cdf)), np.diff(cdf)
    wrong = ~(np.abs(mass / gained - 1) <= _TOLERANCE)
    if wrong.any():
        i = np.argmax(np.abs(mass - gained) * wrong)
        yield (
            f"logpdf and logcdf disagree: from z = {z[i]:.4g} to {z[i + 1]:.4g} the density "
            f"integrates to {mass[i]:.6g}, and the probability grows by {gained[i]:.6g}."
        )


def _mass(law: Distribution, z: Floats, expected: Floats) -> Floats:
    """The density's integral between neighbours. A kink or a step takes a finer rule."""
    nodes, weights = np.polynomial.legendre.leggauss(8)
    mass, rows = np.zeros(len(z) - 1), np.arange(len(z) - 1)
    for panels in (4, 1024):
        shares = ((np.arange(panels)[:, None] + (nodes + 1) / 2) / panels).ravel()
        width = np.diff(z)[rows]
        density = np.exp(law._at("logpdf", z[rows, None] + width[:, None] * shares))
        mass[rows] = np.abs(width) * (density @ np.tile(weights, panels)) / (2 * panels)
        rows = np.flatnonzero(~(np.abs(mass / expected - 1) <= _TOLERANCE))
        if not 0 < rows.size <= 8:
            break
    return mass


def _tail_points(law: Distribution, method: str, start: float) -> Floats:
    """Steps outward, each by the length over which the tail falls to about a third."""
    points = [start]
    for _ in range(300):
        z = np.array(points[-1:])
        tail = law._at(method, z)[0]
        length = np.exp(tail - law._at("logpdf", z)[0])
        if not (tail > _DEEPEST and _RESOLVED * abs(z[0]) < length < 1e100):
            break
        points.append(z[0] + (length if method == "logsf" else -length))
    return np.array(points)


def _tail(law: Distribution, method: str, z: Floats) -> Iterator[str]:
    other = "logsf" if method == "logcdf" else "logcdf"
    tail, density, rest = (law._at(name, z) for name in (method, "logpdf", other))
    side = "upper" if method == "logsf" else "lower"
    if not (np.abs(rest) < 1e-3).all():
        i = np.argmin(np.abs(rest) < 1e-3)
        yield f"{other} is {rest[i]:.6g} at z = {z[i]:.6g}, in the {side} tail. It must be near 0."
    if np.isnan([tail[-1], density[-1]]).any():
        yield (
            f"{method if np.isnan(tail[-1]) else 'logpdf'} is nan at z = {z[-1]:.6g}, in the "
            f"{side} tail. Beyond the end of a support, return -inf."
        )
        return
    if tail[-1] == density[-1] == -np.inf:  # the support has ended
        z, tail = z[:-1], tail[:-1]
    if len(z) < 2:
        return
    lost = -np.diff(np.exp(tail))
    wrong = ~(np.abs(_mass(law, z, lost) / lost - 1) <= _TOLERANCE_IN_TAILS)
    if wrong.any() or not np.isfinite(tail[-1]):
        i = np.argmax(np.append(wrong, True))
        end = f", and is {tail[-1]} at z = {z[-1]:.4g}" if np.isinf(tail[-1]) else ""
        yield (
            f"The {side} tail is wrong: {method} parts from the density at z = {z[i]:.4g}, where "
            f"the probability is {np.exp(tail[i]):.2g}{end}. Compute it directly: do not clip it, "
            "and do not take the logarithm of 1 minus a probability."
        )


def _derivatives(law: Distribution, python: PythonLaw, z: Floats) -> Iterator[str]:
    if law._runs_compiled():
        methods = ["logpdf", "logcdf", "logsf"]
    elif guarded(python.plugin, "derivatives", z.copy(), *python.shapes) is not None:
        methods = ["logpdf"]
    else:
        return
    tail = np.minimum(law._at("logcdf", z), law._at("logsf", z))
    length = np.minimum(np.exp(tail - law._at("logpdf", z)), np.maximum(1.0, np.abs(z)))
    kept = length > 1e-4 * np.abs(z)
    z, length = z[kept], length[kept]
    low, high = z - 1e-5 * length, z + 1e-5 * length
    for method in methods:
        below, at, above = (np.array(law._law().terms(method, x.copy())) for x in (low, z, high))
        for order, word in ((1, "first"), (2, "second")):
            slope = (above[order - 1] - below[order - 1]) / (high - low)
            rounding = 1e-8 * (np.abs(at[order - 1]) + length ** (1.0 - order)) / length
            wrong = ~(np.abs(at[order] - slope) <= _TOLERANCE * np.abs(slope) + rounding)
            if wrong.any():
                i = np.argmax(np.where(wrong, tail[kept], -np.inf))
                yield (
                    f"The {word} derivative of {method} is wrong: at z = {z[i]:.4g} it is given "
                    f"as {at[order][i]:.6g}, and differences give {slope[i]:.6g}."
                )
                break


def _of_shape_arrays(plugin: Distribution, settings: list[tuple[float, ...]]) -> Iterator[str]:
    """A fit tries many shapes in one call."""
    laws, p = [PythonLaw(plugin, values) for values in settings], np.array([0.2, 0.7])
    z = [law.values("ppf", p) for law in laws]
    mixed = PythonLaw(plugin, tuple(np.repeat(column, len(p)) for column in np.transpose(settings)))
    for method in ("logpdf", "logcdf", "logsf", "ppf"):
        at = [p] * len(laws) if method == "ppf" else z
        apart = np.concatenate([law.values(method, x) for law, x in zip(laws, at, strict=True)])
        if not np.allclose(mixed.values(method, np.concatenate(at)), apart, rtol=1e-7):
            yield f"{method} gives other results when its shapes are arrays, an entry for each z."
    mixed.terms("logpdf", np.concatenate(z))  # raises if `derivatives` cannot take such arrays
