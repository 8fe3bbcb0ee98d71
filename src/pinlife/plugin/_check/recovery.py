"""The engine must find the parameters of a sample that was simulated from the law."""

from collections.abc import Iterator

import numpy as np

from pinlife import _core
from pinlife._types import Floats
from pinlife.plugin._distribution import Distribution
from pinlife.plugin._python_law import PythonLaw

_SIZE, _CENSORED = 2001, 200
_LOCATION, _SCALE = 3.0, 0.5
_TOLERANCE = 0.03  # on the quartiles, as a share of the range between them


def faults(plugin: Distribution, shapes: tuple[float, ...] = ()) -> Iterator[str]:
    law = plugin._frozen(shapes)
    scale = plugin.fixed_scale or _SCALE
    # One draw from each stratum: chance then moves the estimates far less than the tolerance.
    p = (np.arange(_SIZE) + np.random.default_rng(0).uniform(0.1, 0.9, _SIZE)) / _SIZE
    y = _LOCATION + scale * law._at("ppf", p)
    y[-_CENSORED:] = y[-_CENSORED - 1]
    found = _fit(law, y)
    if found.status:
        yield (
            "A simulated sample is not recovered: the fit reaches no maximum. That happens where "
            "the density is flat on top, or highest at an end of its support. If it has a kink, "
            "leave out derivatives."
        )
        return
    quartiles = law._at("ppf", np.array([0.25, 0.75]))
    shift = found.intercept - _LOCATION + (found.scale - scale) * quartiles
    if not np.abs(shift).max() <= _TOLERANCE * scale * np.ptp(quartiles):
        yield (
            f"A simulated sample is not recovered: location {_LOCATION:g} and scale {scale:g} "
            f"were fitted as {found.intercept:.4g} and {found.scale:.4g}."
        )
    for i, shape in enumerate(plugin.shapes):
        line = shape._to_line(shapes[i]) + np.array([-0.3, 0.3])
        others = [(*shapes[:i], float(v), *shapes[i + 1 :]) for v in shape._from_line(line)]
        valid = [
            v for v in others if np.isfinite(PythonLaw(plugin, v).values("ppf", p[::99])).all()
        ]
        rivals = [_fit(plugin._frozen(values), y) for values in valid]
        alike = [not rival.status and abs(rival.loglik - found.loglik) < 1e-6 for rival in rivals]
        if alike and all(alike):
            yield (
                f"The shape {shape.name} cannot be recovered: other values fit a simulated sample "
                "just as well. It has no effect, or only that of the location or the scale."
            )


def _fit(law: Distribution, y: Floats) -> _core.Problem:
    kinds = (np.arange(_SIZE) >= _SIZE - _CENSORED).astype(np.uint8)  # 1 is right-censored
    return _core.Problem(
        law._law(), y, kinds, None, None, None, None, False, True, law.fixed_scale or 0.0
    )
