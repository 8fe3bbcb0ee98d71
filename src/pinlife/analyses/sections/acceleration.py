"""The part of a result that describes its acceleration model, and the warnings about it."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from pinlife._wording import p_value, stress_text
from pinlife.analyses.options.checks import Simulation
from pinlife.document.common import warning
from pinlife.inference.acceleration.factors import (
    acceleration_factor,
    constant_bounds,
    own_fit,
    stress_ranges,
)
from pinlife.inference.bounds.base import Bounds, Request
from pinlife.inference.bounds.interface import make_request
from pinlife.inference.diagnostics.level_tests import LevelTest, common_scale, straightness
from pinlife.inference.fits.fitted import Fit

Entry = dict[str, Any]

_SIGNIFICANCE = 0.05
_MOST_LISTED = 20


def acceleration_section(
    fit: Fit, use: Mapping[str, float], confidence: float, bounds: str, simulation: Simulation
) -> tuple[Entry, list[dict[str, str]]]:
    """The document's `acceleration`, and its warnings. All bounds in it are two-sided."""
    at_use, model = fit.at(use), fit._acceleration
    assert model is not None  # `at` refuses a fit without one
    use = {name: use[name] for name in model.stresses}
    request = make_request(confidence, method=bounds, **simulation.keywords())
    count = len(fit._levels.rows)
    listed = np.linspace(0, count - 1, min(count, _MOST_LISTED)).round().astype(int)
    options = {name: getattr(model, name, None) for name in model.options}
    section = {
        "model": model.name,
        "options": {name: value for name, value in options.items() if value is not None},
        "use": use,
        "confidence": confidence,
        "constants": _constants(fit, request),
        "level_count": count,
        "levels": [_level(at_use, list(use), level, request) for level in listed],
        "common_scale": _test(common_scale(fit, simulation.seed)),
        "straightness": _test(straightness(fit, simulation.seed)),
        "extrapolation": {
            name: {**asdict(found), "spans": found.spans}
            for name, found in stress_ranges(fit, use).items()
        },
    }
    return section, [*_about_tests(section), *_about_effect(fit, section), *_about_use(section)]


def _bounded(estimate: float, found: Bounds | None) -> Entry:
    """`given` marks a figure that follows from given constants alone, and so has no bounds."""
    if found is None:
        return {"estimate": estimate, "lower": None, "upper": None, "method": None, "given": True}
    ends = {"lower": found.lower, "upper": found.upper}
    return {"estimate": estimate, **ends, "method": found.method, "given": False}


def _constants(fit: Fit, request: Request) -> Entry:
    values, found = fit.params, constant_bounds(fit, request)
    return {name: _bounded(values[name], bounds) for name, bounds in found.items()}


def _level(at_use: Fit, names: list[str], level: int, request: Request) -> Entry:
    stress = dict(zip(names, at_use._levels.stress[level].values(), strict=True))
    part, own = at_use._used._rows(at_use._levels.rows[level]), own_fit(at_use, level)
    here = at_use.at(stress)
    with np.errstate(over="ignore", under="ignore"):
        factor = float(np.exp(at_use.location - here.location))
    entry = {
        "stress": stress,
        "units": part.n,
        "failures": part.failures,
        "location": here.location,
        "median": here.quantile(0.5),
        "acceleration_factor": _bounded(factor, acceleration_factor(at_use, here, request)),
    }
    if isinstance(own, str):
        return entry | {"fit": None, "reason": own}
    figures = {"location": own.location, "scale": own.scale, "median": own.quantile(0.5)}
    return entry | {"fit": {"parameters": own.params, **figures}, "reason": None}


def _test(found: LevelTest | str) -> Entry:
    if isinstance(found, str):
        empty = dict.fromkeys(LevelTest.__dataclass_fields__)
        return empty | {"rejected": None, "reason": found}
    return asdict(found) | {"rejected": found.p_value <= _SIGNIFICANCE, "reason": None}


def _about_tests(section: Entry) -> list[dict[str, str]]:
    scale, line, found = section["common_scale"], section["straightness"], []
    if scale["rejected"]:
        message = (
            f"The spread of life differs between the levels ({p_value(scale['p_value'])}), so the "
            "failure mechanism may change with stress. Examine the failed parts, and leave out "
            "a level that fails in another way than service would."
        )
        found.append(warning("unequal_scale", message))
    if line["rejected"]:
        message = (
            f"The levels do not follow the {section['model']} model ({p_value(line['p_value'])}), "
            "so the life in service may be far off. Check any constant that was given, try "
            "another model, or leave out the harshest level."
        )
        found.append(warning("not_straight", message))
    return found


def _about_effect(fit: Fit, section: Entry) -> list[dict[str, str]]:
    use, found = section["use"], []
    for name, tested in section["extrapolation"].items():
        mild, harsh = (fit.at(use | {name: tested[end]}).location for end in ("lowest", "highest"))
        if harsh > mild:
            message = (
                f"In this model life grows with the {name.replace('_', ' ')}, which is unusual "
                "for an accelerating stress. Check that column, and the sign of any constant."
            )
            found.append(warning("implausible_effect", message))
    for name, constant in list(section["constants"].items())[1:]:
        if not constant["given"] and constant["lower"] < 0 < constant["upper"]:
            message = (
                f"The bounds on {name} include zero, so these data do not show that the stress "
                "changes life. Test more units, or levels that lie further apart."
            )
            found.append(warning("effect_not_shown", message))
    return found


def _about_use(section: Entry) -> list[dict[str, str]]:
    found = []
    for name, tested in section["extrapolation"].items():
        value = section["use"][name]
        at = stress_text({name: value})
        if value > tested["highest"]:
            message = (
                f"The use stress, {at}, lies above every level with failures (the highest is "
                f"{stress_text({name: tested['highest']})}). Check its value and unit: the test "
                "cannot show a mechanism that starts at a higher stress."
            )
            found.append(warning("use_above_test", message))
        elif tested["spans"] > 1:
            message = (
                f"The use stress, {at}, lies further from the levels with failures than they lie "
                "from each other. The answer rests on the model holding that far, which the "
                "bounds do not allow for. A test nearer to service would check it."
            )
            found.append(warning("stress_extrapolation", message))
    return found
