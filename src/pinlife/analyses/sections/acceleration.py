"""The part of a result that describes its acceleration model, and the warnings about it."""

from collections.abc import Mapping

import numpy as np

from pinlife._wording import p_value, stress_text
from pinlife.analyses.options.checks import Simulation
from pinlife.analyses.sections.probability_plot import evenly
from pinlife.analyses.sections.warnings import Warnings
from pinlife.document.acceleration import (
    AccelerationSection,
    Extrapolation,
    Interval,
    Level,
    LevelFit,
    LevelTestEntry,
)
from pinlife.document.common import WarningEntry, warning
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

_SIGNIFICANCE = 0.05
_MOST_LISTED = 20


def acceleration_section(
    fit: Fit, use: Mapping[str, float], confidence: float, bounds: str, simulation: Simulation
) -> tuple[AccelerationSection, list[WarningEntry]]:
    """The document's `acceleration`, and its warnings. All bounds in it are two-sided."""
    at_use, model = fit.at(use), fit._acceleration
    assert model is not None  # `at` refuses a fit without one
    use = {name: use[name] for name in model.stresses}
    request = make_request(confidence, method=bounds, **simulation.keywords())
    count = len(fit._levels.rows)
    listed = evenly(count, _MOST_LISTED)
    options = {name: getattr(model, name, None) for name in model.options}
    section: AccelerationSection = {
        "model": model.name,
        "options": {name: value for name, value in options.items() if value is not None},
        "use": use,
        "confidence": confidence,
        "constants": fitted_constants(fit, request),
        "level_count": count,
        "levels": [_level(at_use, list(use), level, request) for level in listed],
        "common_scale": _test(common_scale(fit, simulation.seed)),
        "straightness": _test(straightness(fit, simulation.seed)),
        "extrapolation": _ranges(fit, use),
    }
    ranges = section["extrapolation"]
    effect = _about_effect(fit, use, ranges, section["constants"])
    return section, [*_about_tests(section), *effect, *_about_use(use, ranges)]


def about_steps(fit: Fit, use: Mapping[str, float], constants: dict[str, Interval]) -> Warnings:
    """The warnings that need no levels, for a step-stress test."""
    ranges = _ranges(fit, use)
    yield from _about_effect(fit, dict(use), ranges, constants)
    yield from _about_use(use, ranges)


def _ranges(fit: Fit, use: Mapping[str, float]) -> dict[str, Extrapolation]:
    return {
        name: Extrapolation(
            lowest=found.lowest, highest=found.highest, beyond=found.beyond, spans=found.spans
        )
        for name, found in stress_ranges(fit, use).items()
    }


def _bounded(estimate: float, found: Bounds | None) -> Interval:
    """`given` marks a figure that follows from given constants alone, and so has no bounds."""
    if found is None:
        return {"estimate": estimate, "lower": None, "upper": None, "method": None, "given": True}
    lower, upper = float(found.lower), float(found.upper)
    return Interval(estimate=estimate, lower=lower, upper=upper, method=found.method, given=False)


def fitted_constants(fit: Fit, request: Request) -> dict[str, Interval]:
    values, found = fit.params, constant_bounds(fit, request)
    return {name: _bounded(values[name], bounds) for name, bounds in found.items()}


def _level(at_use: Fit, names: list[str], level: int, request: Request) -> Level:
    stress = dict(zip(names, at_use._levels.stress[level].values(), strict=True))
    part, own = at_use._used._rows(at_use._levels.rows[level]), own_fit(at_use, level)
    here = at_use.at(stress)
    with np.errstate(over="ignore", under="ignore"):
        factor = float(np.exp(at_use.location - here.location))
    return {
        "stress": stress,
        "units": part.n,
        "failures": part.failures,
        "location": here.location,
        "median": float(here.quantile(0.5)),
        "acceleration_factor": _bounded(factor, acceleration_factor(at_use, here, request)),
        "fit": None if isinstance(own, str) else _level_fit(own),
        "reason": own if isinstance(own, str) else None,
    }


def _level_fit(own: Fit) -> LevelFit:
    median = float(own.quantile(0.5))
    return LevelFit(
        parameters={**own.params}, location=own.location, scale=own.scale, median=median
    )


def _test(found: LevelTest | str) -> LevelTestEntry:
    made = found if isinstance(found, LevelTest) else None
    return {
        "method": made.method if made else None,
        "statistic": made.statistic if made else None,
        "degrees_of_freedom": made.degrees_of_freedom if made else None,
        "p_value": made.p_value if made else None,
        "pooled": made.pooled if made else None,
        "rejected": made.p_value <= _SIGNIFICANCE if made else None,
        "reason": found if isinstance(found, str) else None,
    }


def _about_tests(section: AccelerationSection) -> Warnings:
    scale, line = section["common_scale"], section["straightness"]
    if scale["rejected"] and scale["p_value"] is not None:
        message = (
            f"The spread of life differs between the levels ({p_value(scale['p_value'])}), so the "
            "failure mechanism may change with stress. Examine the failed parts, and leave out "
            "a level that fails in another way than service would."
        )
        yield warning("unequal_scale", message)
    if line["rejected"] and line["p_value"] is not None:
        message = (
            f"The levels do not follow the {section['model']} model ({p_value(line['p_value'])}), "
            "so the life in service may be far off. Check any constant that was given, try "
            "another model, or leave out the harshest level."
        )
        yield warning("not_straight", message)


def _about_effect(
    fit: Fit,
    use: dict[str, float],
    ranges: Mapping[str, Extrapolation],
    constants: Mapping[str, Interval],
) -> Warnings:
    for name, tested in ranges.items():
        ends = tested["lowest"], tested["highest"]
        mild, harsh = (fit.at(use | {name: end}).location for end in ends)
        if harsh > mild:
            message = (
                f"In this model life grows with the {name.replace('_', ' ')}, which is unusual "
                "for an accelerating stress. Check that column, and the sign of any constant."
            )
            yield warning("implausible_effect", message)
    for name, constant in list(constants.items())[1:]:
        if (constant["lower"] or 0) < 0 < (constant["upper"] or 0):
            message = (
                f"The bounds on {name} include zero, so these data do not show that the stress "
                "changes life. Test more units, or levels that lie further apart."
            )
            yield warning("effect_not_shown", message)


def _about_use(use: Mapping[str, float], ranges: Mapping[str, Extrapolation]) -> Warnings:
    for name, tested in ranges.items():
        value = use[name]
        at = stress_text({name: value})
        if value > tested["highest"]:
            message = (
                f"The use stress, {at}, lies above every level that gave a life (the highest is "
                f"{stress_text({name: tested['highest']})}). Check its value and unit: the test "
                "cannot show a mechanism that starts at a higher stress."
            )
            yield warning("use_above_test", message)
        elif (tested["spans"] or 0) > 1:
            message = (
                f"The use stress, {at}, lies further from the levels that gave lives than they lie "
                "from each other. The answer rests on the model holding that far, which the "
                "bounds do not allow for. A test nearer to service would check it."
            )
            yield warning("stress_extrapolation", message)
