"""Weibayes, for any distribution: a bound from few or no failures, given the shape."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pinlife._errors import FitError, InputError
from pinlife._types import Floats
from pinlife.inference.models.design import make_design, read_stress
from pinlife.inference.models.model import Model, log_tail, to_y
from pinlife.inference.models.sample import Sample
from pinlife.inference.numerics.roots import solve_increasing
from pinlife.plugin._registry import resolve


def known_shape_bound(
    sample: Sample,
    distribution: object,
    fixed: Mapping[str, Any] | None,
    confidence: float,
    acceleration: object = None,
    stress: Any = None,
    use: Any = None,
) -> Model:
    """The model at the lower confidence bound of its location, at the stress `use`.

    The cumulative hazard of all units together is the mean of a Poisson count of failures. It is
    set to that count's upper bound. For Weibull this is Nelson's (1985) bound, known as Weibayes.
    A failure within an interval is credited only with the time that it surely lasted.
    """
    from scipy.special import gammaincinv

    plugin = resolve("distributions", distribution)
    model = None if acceleration is None else resolve("acceleration", acceleration)
    design = make_design(plugin, model, fixed)
    if design.scale is None:
        shape = plugin.parameters[1].name
        raise InputError(f"This bound needs the shape. Give it, as in `--fixed {shape}=2`.")
    if missing := [shape.name for shape in plugin.shapes if shape.name not in design.shapes]:
        raise InputError(f"This bound needs every shape. Give `--fixed {missing[0]}=VALUE`.")
    plugin = plugin._frozen(tuple(design.shapes.values()))
    if plugin.log_scale:
        sample = sample._for_logarithms(plugin.name)[0]
    y = to_y(plugin, sample.lower)
    factors, known, factor_at_use, known_at_use = np.ones(len(y)), np.zeros(len(y)), 1.0, 0.0
    if design.acceleration is not None:
        unknown = design.fitted_constants()
        if len(unknown) > 1:
            raise InputError(
                f"So few failures cannot determine {' and '.join(unknown)}. "
                f"Give one, as in `--constant {unknown[-1]}=VALUE`."
            )
        x, known = design.columns(read_stress(design.acceleration, stress, len(y)))
        point = design.at(read_stress(design.acceleration, use, 1))
        factors, factor_at_use, known_at_use = x[-1], point.x[-1], point.known
    elif design.given:
        raise InputError("The location is fixed, so there is no bound on it.")
    ratio = factors / factor_at_use  # of a unit's location to that at use, less what is known
    if not (ratio > 0).all():
        raise InputError("This bound needs the acceleration model's coefficients. Give them.")
    counts, scale = sample.counts, design.scale
    lasted = np.isfinite(y) & (counts > 0)
    if not lasted.any():
        raise FitError("No unit is known to have lasted at all, so there is no lower bound.")
    entered = np.where(sample.entry > 0, to_y(plugin, sample.entry) - known, -np.inf)[lasted]
    y, ratio, counts = (y - known)[lasted], ratio[lasted], counts[lasted]
    late = np.isfinite(entered)
    allowed = gammaincinv(sample.failures + 1, confidence)

    def spare_hazard(location: Floats) -> Floats:
        hazard = -counts @ log_tail(plugin, "logsf", (y - ratio * location) / scale)
        if late.any():  # the hazard before its entry could not show in a unit
            before = (entered - ratio * location)[late] / scale
            hazard = np.maximum(hazard + counts[late] @ log_tail(plugin, "logsf", before), 0.0)
        with np.errstate(divide="ignore"):
            return np.array([np.log(allowed) - np.log(hazard)])

    if late.all() and not spare_hazard(np.array([(entered / ratio).min() - 30 * scale]))[0] < 0:
        raise FitError("The units were watched too briefly for any lower bound on their life.")

    location = solve_increasing(spare_hazard, np.array([(y / ratio).max()]), scale, 1e-13 * scale)
    return Model(plugin, float(location[0] + known_at_use), scale)
