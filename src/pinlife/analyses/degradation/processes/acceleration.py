"""The acceleration of a fitted process or destructive test, and the warnings about it."""

import numpy as np

from pinlife._types import Floats
from pinlife._wording import p_value, stress_text
from pinlife.analyses.degradation.groups import SIGNIFICANCE
from pinlife.analyses.degradation.processes.group import ProcessFit
from pinlife.analyses.sections.probability_plot import evenly
from pinlife.document.acceleration import Interval
from pinlife.document.processes import ProcessAcceleration
from pinlife.inference.bounds.interface import make_request

_MOST_LISTED = 20


def acceleration_section(fit: ProcessFit) -> ProcessAcceleration | None:
    """From the model in which the units differ, where the claim has one. Adds its warnings."""
    group, spec = fit.group, fit.group.spec
    if spec.acceleration is None or spec.use is None:
        return None
    life = fit.checks.get("units", [fit.model])[0].life
    confidence, stresses = spec.question.confidence, group.stresses
    draws = life.draws(
        make_request(confidence, side="lower", **spec.question.simulation.keywords())
    )
    x = np.vstack([life.theta, draws.theta])[:, life.model.own :]
    speed = life.model.clock.speed(x)

    def interval(values: Floats) -> Interval:
        if not stresses.names:
            return Interval(estimate=values[0], lower=None, upper=None, method=None, given=True)
        lower, upper = draws.limits(values[1:], np.array([1 - confidence, 1 + confidence]) / 2)
        return Interval(
            estimate=values[0], lower=lower, upper=upper, method="posterior", given=False
        )

    aged, units = np.flatnonzero(group.aged), np.bincount(group.drift.level)
    section: ProcessAcceleration = {
        "model": spec.acceleration.name,
        "use": spec.use,
        "confidence": confidence,
        "constants": {
            name: interval(x[:, index] / stresses.spread[index])
            for index, name in enumerate(stresses.names)
        },
        "levels": [
            {
                "stress": {name: float(values[level]) for name, values in group.stress.items()},
                "units": int(units[level]),
                "acceleration_factor": interval(speed[:, level] / speed[:, -1]),
            }
            for level in aged[evenly(len(aged), _MOST_LISTED)]
        ],
    }
    _warn(fit, section)
    return section


def _warn(fit: ProcessFit, section: ProcessAcceleration) -> None:
    p = fit.tests["levels_misfit"]
    if p is not None and p <= SIGNIFICANCE:
        fit.warn(
            "not_straight",
            f"The levels do not follow the {section['model']} model ({p_value(p)}), so the life "
            "in service may be far off. Check any constant that was given, try another model, or "
            "leave out the harshest level.",
        )
    for name, constant in section["constants"].items():
        if (constant["lower"] or 0) < 0 < (constant["upper"] or 0):
            fit.warn(
                "effect_not_shown",
                f"The bounds on {name} include zero, so these data do not show that the stress "
                "changes life. Test more units, or levels that lie further apart.",
            )
    for name, value in section["use"].items():
        tested, at = fit.group.stress[name][fit.group.aged], stress_text({name: value})
        if value > tested.max():
            fit.warn(
                "use_above_test",
                f"The use stress, {at}, lies above every tested level. Check its value and unit: "
                "the test cannot show a mechanism that starts at a higher stress.",
            )
        elif 0 < np.ptp(tested) < tested.min() - value:
            fit.warn(
                "stress_extrapolation",
                f"The use stress, {at}, lies further from the tested levels than they lie from "
                "each other. The answer rests on the model holding that far, which the bounds do "
                "not allow for. A test nearer to service would check it.",
            )
