"""The engine must find the parameters of a sample that was simulated from the law."""

import warnings
from collections.abc import Iterator

import numpy as np

import pinlife
from pinlife._errors import FitError, PinlifeWarning
from pinlife._types import Floats
from pinlife.plugin._distribution import Distribution
from pinlife.plugin._python_law import PythonLaw

_SIZE, _CENSORED = 2001, 200
LOCATION, SCALE = 3.0, 0.5
_TOLERANCE = 0.03  # on the quartiles, as a share of the range between them


def faults(plugin: Distribution, shapes: tuple[float, ...] = ()) -> Iterator[str]:
    law = plugin._frozen(shapes)
    scale = plugin.fixed_scale or SCALE
    # One draw from each stratum: chance then moves the estimates far less than the tolerance.
    p = (np.arange(_SIZE) + np.random.default_rng(0).uniform(0.1, 0.9, _SIZE)) / _SIZE
    y = LOCATION + scale * law._at("ppf", p)
    y[-_CENSORED:] = y[-_CENSORED - 1]
    found = _fit(plugin, y, shapes)
    if found is None and shapes:  # other shapes may lead the search in from an end of the support
        found = _fit(plugin, y, ())
    if found is None:
        yield (
            "A simulated sample is not recovered: the fit reaches no maximum. That happens where "
            "the density is flat on top, or highest at an end of its support. If it has a kink, "
            "leave out derivatives."
        )
        return
    quartiles = law._at("ppf", np.array([0.25, 0.75]))
    shift = found.quantile([0.25, 0.75]) - (LOCATION + scale * quartiles)
    if not np.abs(shift).max() <= _TOLERANCE * scale * np.ptp(quartiles):
        yield (
            f"A simulated sample is not recovered: location {LOCATION:g} and scale {scale:g} "
            f"were fitted as {found.location:.4g} and {found.scale:.4g}."
        )
    for i, shape in enumerate(plugin.shapes):
        line = shape._to_line(shapes[i]) + np.array([-0.3, 0.3])
        others = [(*shapes[:i], float(v), *shapes[i + 1 :]) for v in shape._from_line(line)]
        valid = [
            v for v in others if np.isfinite(PythonLaw(plugin, v).values("ppf", p[::99])).all()
        ]
        rivals = [_fit(plugin, y, values) for values in valid]
        alike = [rival is not None and abs(rival.loglik - found.loglik) < 1e-6 for rival in rivals]
        if alike and all(alike):
            yield (
                f"The shape {shape.name} cannot be recovered: other values fit a simulated sample "
                "just as well. It has no effect, or only that of the location or the scale."
            )


def _fit(plugin: Distribution, y: Floats, held: tuple[float, ...]) -> "pinlife.Fit | None":
    """The fit of Y itself, with these shapes held; with none, they are fitted."""
    fixed = {shape.name: value for shape, value in zip(plugin.shapes, held, strict=False)}
    running = np.arange(_SIZE) >= _SIZE - _CENSORED
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", PinlifeWarning)
        try:
            return pinlife.fit(y, plugin._with(log_scale=False), censored=running, fixed=fixed)
        except FitError:
            return None
