"""How the location depends on stress, and which of its terms are fitted."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from pinlife import _core
from pinlife._errors import InputError, PluginError
from pinlife._types import Floats
from pinlife.inference.models.model import location_and_scale, spellings, take_shapes
from pinlife.inference.numerics.array_checks import floats, number, refuse
from pinlife.plugin import Acceleration, Distribution

if TYPE_CHECKING:
    from pinlife.inference.models.stress_steps import StressSteps

Stress = dict[str, Floats]


@dataclass(frozen=True)
class Combination:
    """A linear function of the fitted coefficients, `x . coefficients + known`.

    The location at a stress is one. x has the intercept's entry, then those of the fitted features.
    """

    x: Floats
    known: float
    # A service profile's steps, less `known`. The location is then curved, and this its tangent.
    profile: Floats | None = None


@dataclass(frozen=True)
class Design:
    """The location is a sum of terms: the intercept, then each feature times its coefficient."""

    acceleration: Acceleration | None = None
    given: Mapping[int, float] = field(default_factory=dict)  # coefficients, by term
    scale: float | None = None
    shapes: Mapping[str, float] = field(default_factory=dict)
    weak_share: bool = False  # whether the share of units that can fail is fitted
    steps: "StressSteps | None" = None  # of a step-stress test

    @property
    def terms(self) -> int:
        return 1 + (len(self.acceleration.coefficients) if self.acceleration else 0)

    @property
    def fitted_features(self) -> list[int]:
        return [term for term in range(1, self.terms) if term not in self.given]

    def term_values(self, stress: Stress) -> tuple[Floats, Floats]:
        """Every term's factor (a row each) and the offset, at each of these stresses."""
        plugin = self.acceleration
        if plugin is None:
            return np.ones((1, 1)), np.zeros(1)
        features, offset = plugin._terms(stress)
        rows = np.empty((1 + len(features), *offset.shape))
        rows[0] = 1.0
        for term, feature in enumerate(features, 1):
            rows[term] = feature
        if _core.first_not_finite(rows) >= 0 or _core.first_not_finite(offset) >= 0:
            index = np.argmin(np.isfinite(rows).all(axis=0) & np.isfinite(offset))
            at = ", ".join(f"{name} {values[index]:g}" for name, values in stress.items())
            raise InputError(f"The {plugin.name} model has no value at {at}. Check that stress.")
        return rows, offset

    def split(self, rows: Floats, offset: Floats) -> tuple[Floats, Floats]:
        """The rows of the intercept and the fitted features, and the sum of the given terms."""
        if not self.given:
            return rows, offset
        for term, coefficient in self.given.items():
            offset = offset + coefficient * rows[term]
        kept = [0, *self.fitted_features]
        return (rows if len(kept) == len(rows) else rows[kept]), offset

    def columns(self, stress: Stress) -> tuple[Floats, Floats]:
        """The fitted terms and the sum of the given ones, at each of these stresses."""
        return self.split(*self.term_values(stress))

    def combination(self, factors: Floats, offset: float = 0.0) -> Combination:
        x, known = self.split(factors[:, None], np.array([offset]))
        x = x[:, 0].copy()
        if 0 in self.given:
            x[0] = 0.0
        return Combination(x, float(known[0]))

    def at(self, stress: Stress) -> Combination:
        """The location at one stress."""
        rows, offset = self.term_values(stress)
        return self.combination(rows[:, 0], offset[0])

    def named_terms(self) -> dict[str, tuple[int, float]]:
        """Each constant of the acceleration model: its term, and its factor in that term."""
        if self.acceleration is None:
            return {}
        name, factor = self.acceleration.intercept
        features = {c: (term, 1.0) for term, c in enumerate(self.acceleration.coefficients, 1)}
        return {name: (0, factor), **features}

    def fitted_constants(self) -> list[str]:
        """The names of the acceleration model's constants that are not given."""
        return [name for name, (term, _) in self.named_terms().items() if term not in self.given]


PLAIN = Design()


def make_design(
    distribution: Distribution, acceleration: Acceleration | None, fixed: Mapping[str, Any] | None
) -> Design:
    """Sorts `fixed` into the distribution's parameters and the acceleration model's constants."""
    if not fixed and acceleration is None and distribution.fixed_scale is None:
        return PLAIN
    if acceleration is not None and len(acceleration.coefficients) > _core.MAX_FEATURES:
        raise PluginError(f"{acceleration.name} has over {_core.MAX_FEATURES} coefficients.")
    if fixed is None and acceleration is not None and distribution.fixed_scale is None:
        return Design(acceleration)
    if not isinstance(fixed, Mapping | None):
        raise InputError('fixed must map names to values, such as {"beta": 2}.')
    rest = dict(fixed or {})
    shapes = take_shapes(distribution, rest)
    given: dict[int, float] = {}
    if acceleration is not None:
        rest = acceleration._by_own_names(rest)
        options = {name: rest.pop(name) for name in acceleration.options if name in rest}
        acceleration = acceleration._with_options(options)
        terms = Design(acceleration).named_terms()
        for name in [name for name in rest if name in terms]:
            given[terms[name][0]] = terms[name][1] * number(rest.pop(name), name)
        for name in rest:
            if spellings(distribution).get(name, ("",))[0] != "scale":
                known = ", ".join([*terms, *acceleration.options, distribution.parameters[1].name])
                raise InputError(
                    f"{name!r} cannot be given with {acceleration.name}. These can: {known}."
                )
    held = location_and_scale(distribution, rest)
    if "location" in held:
        given[0] = held["location"]
    design = Design(acceleration, given, held.get("scale"), shapes)
    shaped = len(shapes) < len(distribution.shapes)
    if shaped and len(given) == design.terms and (distribution.log_scale or design.scale):
        raise InputError("Shapes are fitted only along with the location. Leave that free.")
    if design.scale is not None and len(given) == design.terms:
        raise InputError("Every parameter is fixed, so nothing is left to fit. Use pinlife.model.")
    return design


def read_stress(acceleration: Acceleration, stress: Any, length: int) -> Stress:
    """The stresses that the model needs, as columns. One number stands for every row."""
    needed = acceleration.stresses
    if stress is None or (len(needed) > 1 and not hasattr(stress, "keys")):
        raise InputError(f"The {acceleration.name} model needs {' and '.join(needed)}, by name.")
    by_name = (
        dict(stress) if hasattr(stress, "keys") and np.ndim(stress) != 1 else {needed[0]: stress}
    )
    if set(by_name) != set(needed):
        raise InputError(
            f"The {acceleration.name} model needs {' and '.join(needed)}, "
            f"and was given {' and '.join(map(str, by_name)) or 'nothing'}."
        )
    columns: Stress = {}
    for name in needed:
        values = floats(by_name[name], name)
        if values.shape not in ((), (length,)):
            raise InputError(f"{name} has {values.size} entries where {length} are needed.")
        columns[name] = values = np.full(length, values) if values.ndim == 0 else values
        least = -273.15 if name == "temperature" else -np.inf
        if not _core.all_above(values, least):
            refuse(~np.isfinite(values), values, f"the {name} is {{}}. Give a number.")
            refuse(values <= least, values, "{} °C is at or below absolute zero. Give °C.")
    return columns
