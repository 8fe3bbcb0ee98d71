"""A service profile, as the constant stress that ages a contact just as fast.

Every method answers for one stress, with bounds. Log life over a profile is concave in the
acceleration model's coefficients, and life at the equivalent stress is its chord from zero to their
estimate. So the estimates agree, and towards a weaker acceleration the bound errs on the safe side.
Where a stronger one would shorten the life, the equivalent stress is taken at its upper bound.
"""

import itertools
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from pinlife._errors import FitError
from pinlife._wording import stress_text
from pinlife.analyses.degradation.spec import DegradationSpec
from pinlife.analyses.options.exposure import Service, varying_stress
from pinlife.document.common import warning
from pinlife.inference.acceleration.cumulative_exposure import CumulativeExposure, Step
from pinlife.inference.acceleration.step_history import Ageing
from pinlife.inference.models.design import read_stress
from pinlife.plugin._base import Plugin

Built = tuple[dict[str, Any], list[Plugin]]


def equivalent_stress(
    exposure: CumulativeExposure, service: Service, hours: float
) -> dict[str, float]:
    """Over a life of `hours`. Where the order of the steps matters, it takes the harshest."""
    assert exposure.design.acceleration is not None
    name = varying_stress(exposure.design.acceleration)
    found = [exposure.equivalent_stress(name, o) for o in _orders(exposure, service.steps(hours))]
    return max(found, key=lambda stress: stress[name])


def harshest(
    exposure: CumulativeExposure, stresses: Sequence[dict[str, float]], hours: float
) -> dict[str, float]:
    return min(stresses, key=lambda stress: exposure.hours_at(stress, [(stresses[0], hours)]))


def _orders(exposure: CumulativeExposure, steps: list[Step]) -> list[list[Step]]:
    if not exposure.order_matters:
        return [steps]
    rising = sorted(steps, key=lambda step: tuple(step[0].values()))
    return [steps, rising, rising[::-1]]


def over_profile(
    build: Callable[[DegradationSpec], Built], spec: DegradationSpec, service: Service
) -> Built:
    """A first fit finds the model's constants, and a second answers for the equivalent stress."""
    if spec.acceleration is None:  # the profile is the tested stress throughout
        return build(spec)
    ageing = Ageing.of(spec.acceleration, spec.constants)
    if not (ageing.unknown or ageing.free):
        return build(replace(spec, use=equivalent_stress(ageing.exposure(), service, 1.0)))
    first = build(replace(spec, question=replace(spec.question, time=None)))[0]
    life = first["quantile"]["estimate"]
    fits = _constants(first, [n for n in ageing.model.coefficients if n not in spec.constants])
    found = [one for each in fits for one in _called_for(spec, service, each, life)]
    use = harshest(found[0][0], [stress for _, stress in found], 1e4)
    return build(replace(spec, use=use))


def _constants(fields: Mapping[str, Any], names: Sequence[str]) -> Iterator[Mapping[str, Any]]:
    """Each contact group's constants with their bounds, by each model that the document has."""
    yield from (s["acceleration"]["constants"] for s in fields["steps"] if s["acceleration"])
    for model in (fields["groups"] or {"": fields["model"]}).values():
        if set(names) <= set(model["params"]):
            yield {n: {"estimate": model["params"][n], "lower": None, "upper": None} for n in names}
    for group in fields["joint"]["groups"] if "joint" in fields else ():
        yield {
            name: {"estimate": value, "lower": value - 2 * error, "upper": value + 2 * error}
            for name, entry in group["params"].items()
            for value, error in [(entry["estimate"] or 0.0, entry["standard_error"] or 0.0)]
        }


def _called_for(
    spec: DegradationSpec, service: Service, constants: Mapping[str, Any], life: float | None
) -> Iterator[tuple[CumulativeExposure, dict[str, float]]]:
    """The equivalent stresses that these constants call for. `life` is that at `spec.use`."""
    model, at = spec.acceleration, spec.use
    assert model is not None
    assert at is not None
    intercept, factor = model.intercept
    given = {name: value for name, value in spec.constants.items() if name != intercept}
    fitted = {name: constants[name] for name in model.coefficients if name not in given}
    if any(entry["estimate"] is None for entry in fitted.values()):
        raise FitError("The acceleration has no estimate, so the profile cannot be applied.")
    estimates = {name: entry["estimate"] for name, entry in fitted.items()}
    linear = Ageing.of(model, given | estimates).exposure()
    use = equivalent_stress(linear, service, 1.0)
    yield linear, use

    def advantage(exposure: CumulativeExposure, stress: dict[str, float]) -> float:
        """Log life at this stress over that at the tested levels' middle."""
        tested = exposure.lines({name: spec.readings.stress[name] for name in model.stresses})[0]
        return float(exposure.lines(read_stress(model, stress, 1))[0][0] - tested.mean())

    ends = [[(n, e[end]) for end in ("lower", "upper") if e[end]] for n, e in fitted.items()]
    others = [Ageing.of(model, given | dict(c)).exposure() for c in itertools.product(*ends)]
    if others:
        # The chord serves unless the profile itself loses more at some bound than the chord does.
        least = min(advantage(other, use) for other in others)
        for other in others:
            stress = equivalent_stress(other, service, 1.0)
            if advantage(other, stress) < least - 0.02:
                yield linear, stress

    ageing = Ageing.of(model, given)
    if ageing.free and life and math.isfinite(life):
        # The constant with which the model gives the life that was asked for.
        constant = (math.log(life) - linear.lines(read_stress(model, at, 1))[0][0]) / factor
        carried = ageing.exposure([constant])
        hours = min(carried.service_hours(at, life, o) for o in _orders(carried, service.shares))
        yield linear, equivalent_stress(carried, service, hours)


def describe(
    fields: dict[str, Any], service: Service, ageing: Ageing, tested: Mapping[str, Any]
) -> None:
    """Adds the profile to the document. `tested` has the levels of each stress in the test."""
    name = varying_stress(ageing.model)
    fields["profile"] = [{"stress": dict(s), "share": share} for s, share in service.shares]
    order = "The damages of the profile's stresses add up"
    if ageing.free:
        order = (
            "The time is carried from each stress of the profile to the next. The order then "
            "matters, and the harshest of the given, the rising and the falling one is taken"
        )
    fields["assumptions"].append(
        f"{order}. The profile ages a contact as a constant {stress_text(fields['use'])} does."
    )
    highest, peak = float(np.max(tested[name])), max(s[name] for s, _ in service.shares)
    if peak > highest + 1e-9:
        fields["warnings"] = [w for w in fields["warnings"] if w["code"] != "use_above_test"]
        message = (
            f"The profile reaches {stress_text({name: peak})}, above the test's highest level, "
            f"{stress_text({name: highest})}. The test cannot show a mechanism that starts there."
        )
        fields["warnings"].append(warning("use_above_test", message))
