"""The levels of an accelerated life test, and the units at each."""

import math
from collections.abc import Mapping
from typing import Annotated, Any

import numpy as np

from pinlife._errors import InputError
from pinlife._wording import amount, counted, given_percent, percent, rounded_up, stress_text
from pinlife.analyses.options import checks, shared
from pinlife.analyses.options.declaration import Option, declared
from pinlife.analyses.options.shared import Amount
from pinlife.analyses.options.stress import use_stress
from pinlife.analyses.plan import life_options
from pinlife.analyses.plan.document import plan_result
from pinlife.analyses.plan.life_options import time_setting
from pinlife.analyses.plan.life_values import LifeValues, assumed_test, with_stored
from pinlife.analyses.sections.warnings import Warnings
from pinlife.document.accelerated import AcceleratedFields, OtherPlan, PlannedLevel, Precision
from pinlife.document.common import warning
from pinlife.document.plan_common import Judgement
from pinlife.inference.bounds.base import normal_level, normal_score
from pinlife.inference.planning.accelerated_test import (
    LEAST_FAILURES,
    LEAST_UNITS,
    AcceleratedTest,
    Allocation,
)
from pinlife.plugin import Acceleration, Distribution
from pinlife.results.result import Result

Level = Amount | Mapping[str, Amount]

_LIKELY = 0.9
_FEW_FAILURES = 30
_MOST_UNITS = 10**6

_STORED = Option("A stored result of life, in place of planning values.", "RESULT", "input")
_HIGHEST = Option(
    "The highest stress that starts no new way of failing.", "[STRESS=]VALUE", "one_or_named"
)
_PARAMETERS = Option(
    "Planning values of the distribution, as in `--parameter beta=2 --parameter eta=500`.",
    "NAME=VALUE",
    "named",
    singular="parameter",
)
_AT = Option(
    "The stress at which the parameters hold.", "[STRESS=]VALUE", "one_or_named", unset="in service"
)
_DISTRIBUTION = Option(
    "The distribution of life. See 'pinlife plugins'.",
    "NAME",
    plugins="distributions",
    unset="the one that has the parameters",
)
_CONSTANTS = Option(
    "Planning values of the acceleration model, as in `--constant activation_energy=0.7`.",
    "NAME=VALUE",
    "named",
    singular="constant",
)
_ACCELERATION = shared.ACCELERATION._replace(unset="arrhenius")


@declared
def accelerated(
    data: Annotated[object, _STORED] = None,
    *,
    highest: Annotated[Level, _HIGHEST],
    units: Annotated[int | str, Option("The units in all.", "N")],
    duration: Annotated[Amount, Option("The time available, such as 2000h.", "TIME")],
    use: shared.Use = None,
    reliability: Annotated[
        Amount, Option("The life to estimate is the one that this share survives.", "P")
    ] = 0.9,
    confidence: shared.Confidence = 0.95,
    life: Annotated[
        Amount | None, Option("A service life that the test is to show.", "TIME")
    ] = None,
    distribution: Annotated[str | Distribution | None, _DISTRIBUTION] = None,
    parameters: Annotated[Mapping[str, Amount] | None, _PARAMETERS] = None,
    at: Annotated[Level | None, _AT] = None,
    acceleration: Annotated[shared.Accelerations | None, _ACCELERATION] = None,
    constants: Annotated[Mapping[str, Amount] | None, _CONSTANTS] = None,
    info: shared.Info = None,
) -> Result:
    """Choose the levels of an accelerated life test, and the units at each.

    They estimate the life at the stress `use` as precisely as can be, with one level to spare for
    a check of the model. The test is taken to estimate every parameter and constant anew.

    Returns
    -------
    Result
        Its document has the `levels`, each with its `stress`, `units` and expected `failures`, and
        the `precision`. If the test cannot serve, `obstacle` says why and what would change that.

    Raises
    ------
    InputError
        If the stored result or an option cannot be used.
    PluginError
        If a plugin cannot be loaded, or fails.

    Examples
    --------
    >>> import pinlife
    >>> plan = pinlife.plan.accelerated(
    ...     use=65, highest=150, units=60, duration="2000h",
    ...     parameters={"beta": 2, "eta": 500}, at=150, constants={"activation_energy": 0.7},
    ... )
    >>> [level["units"] for level in plan.to_dict()["levels"]]
    [33, 12, 15]
    """
    required = checks.probability(reliability, "--reliability")
    level = checks.probability(confidence, "--confidence")
    count = checks.whole_number(units, "--units", 1, _MOST_UNITS)
    if not isinstance(parameters, Mapping | None):
        raise InputError("parameters must map names to values: {'beta': 2, 'eta': 500}.")
    guesses = checks.constants_or_words(constants, "--constant")
    values = given = LifeValues(distribution, parameters or {}, acceleration, guesses, at, use)
    if data is not None:
        values = with_stored(data, given)
    law, model = values.law, values.known.model
    times = {"--duration": duration, "--life": life}
    (time, service), unit = life_options.read_times(times, values.unit)
    if time is None:
        raise InputError("Give the time available, as in `--duration 2000h`.")
    life_options.check_accelerated(model, law, unit)
    ends = use_stress(values.use, model), life_options.read_level(highest, model, "--highest")
    test, assumed = assumed_test(values, *ends, unit, 1 - required)
    quantile = float(test.truth.quantile(1 - required))
    if not 0 < quantile < math.inf:
        raise InputError("These planning values give no finite life in service. Check the units.")
    options = {name: v for name, v in values.known.values.items() if name in model.options}
    fields: AcceleratedFields = {
        "plan": "accelerated",
        "requirement": {"time": service, "reliability": required, "confidence": level},
        "unit": unit,
        "units": count,
        "duration": time,
        "use": ends[0],
        "highest": ends[1],
        "assumed": {
            "distribution": law.name,
            "params": {**test.truth.params},
            "acceleration": model.name,
            "constants": {**assumed, **options},
            "life": quantile,
        },
        "levels": [],
        "precision": None,
        "other_plans": [],
        "obstacle": None,
        "judge": None,
        "input": {"source": values.source, "notes": []} if values.source else None,
        "warnings": [],
    }
    if plan := test.compromise(count, time):
        fields["levels"], fields["precision"] = _levels(plan), _precision(plan, fields)
        fields["other_plans"] = _other_plans(test, plan, fields)
        fields["obstacle"] = _life_not_shown(test, fields)
        fields["judge"] = _judge(fields, model, options)
    else:
        fields["obstacle"] = _too_few_failures(test, count, time, unit)
    fields["warnings"] = list(_warnings(fields, values))
    settings: dict[str, Any] = {"highest": ends[1], "units": count, "use": ends[0]}
    settings |= {"duration": time_setting(time, unit), "life": time_setting(service, unit)}
    settings |= {"reliability": required, "confidence": level, "constants": guesses or None}
    settings["at"] = None if at is None else life_options.read_level(at, model, "--at")
    settings["acceleration"] = None if acceleration is None else model._setting
    if data is None:
        written = {
            n: v if isinstance(v, int | float) else str(v) for n, v in given.parameters.items()
        }
        settings |= {"distribution": law.name, "parameters": written or None}
    return plan_result(fields, settings, [law, model], input_sha256=values.sha256)


def _levels(plan: Allocation) -> list[PlannedLevel]:
    return [
        {
            "stress": {name: float(values[index]) for name, values in plan.stress.items()},
            "units": int(units),
            "share_failing": float(failing),
            "failures": float(units * failing),
        }
        for index, (units, failing) in enumerate(zip(plan.units, plan.failing, strict=True))
    ]


def _precision(plan: Allocation, fields: AcceleratedFields) -> Precision:
    asked, error, life = fields["requirement"], plan.standard_error, fields["assumed"]["life"]
    score = float(normal_score(asked["confidence"]))
    factor = float(np.exp(score * error)) if math.isfinite(error) else math.inf
    chance = None
    if asked["time"]:
        chance = float(normal_level(math.log(life / asked["time"]) / error - score))
    return {"standard_error": error, "factor": factor, "chance": chance}


def _other_plans(
    test: AcceleratedTest, plan: Allocation, fields: AcceleratedFields
) -> list[OtherPlan]:
    units, duration = fields["units"], fields["duration"]
    others = {
        "even_steps": test.even(units, duration),
        "equal_numbers": test.equal_numbers(plan.stress, units, duration),
        "no_check": test.optimum(units, duration),
        "twice_the_units": test.compromise(2 * units, duration),
        "twice_the_time": test.compromise(units, 2 * duration),
    }
    return [
        {"name": name, "levels": _levels(other), "precision": _precision(other, fields)}
        for name, other in others.items()
        if other
    ]


def _too_few_failures(test: AcceleratedTest, units: int, duration: float, unit: str) -> str:
    needed = test.least_units(duration)
    ways = [f"{needed:,.0f} units"] if needed <= _MOST_UNITS else []
    longer = (rounded_up(duration * 1.05**step, 2) for step in range(1, 500))
    if test.least_units(1e300) <= units:
        enough = next((time for time in longer if test.least_units(time) <= units), None)
        ways += [f"a test of {enough:,.12g} {unit}"] if enough else []
        ways.append("a higher --highest, if that is safe")
    failing = percent(float(test.failing(test.highest, duration)), decimals=1)
    return (
        f"Each level needs {LEAST_UNITS} units and {LEAST_FAILURES} expected failures, which "
        f"{counted(units, 'unit')} cannot give: {failing} fail in {amount(duration, unit)} at "
        f"{stress_text(test.highest)}. It takes {', or '.join(ways) or 'more units and time'}. "
        "If the shape and the acceleration are known, see 'pinlife plan demonstration'."
    )


def _life_not_shown(test: AcceleratedTest, fields: AcceleratedFields) -> str | None:
    """Where the test is unlikely to show the required life: why, and what would change that."""
    asked, precision, unit = fields["requirement"], fields["precision"], fields["unit"]
    time, life = asked["time"], fields["assumed"]["life"]
    if not time or not precision or (life > time and (precision["chance"] or 0) >= 0.5):
        return None
    lives = (
        f"By the planning values {given_percent(asked['reliability'])} survive {amount(life, unit)}"
    )
    if life <= time:
        return (
            f"{lives}, which is no more than the {amount(time, unit)} required. No test can be "
            "expected to show it. It takes a better design, or a lower requirement."
        )
    score = float(normal_score(asked["confidence"]) + normal_score(_LIKELY))
    wanted, units = math.log(life / time) / score, float(fields["units"])
    error: float | None = precision["standard_error"]
    for _ in range(3):  # a larger test is freer in its levels, and gains more than its root
        units = min(max(units * ((error or 0) / wanted) ** 2, fields["units"]), 1e12)
        larger = test.compromise(math.ceil(units), fields["duration"])
        error = larger.standard_error if larger else wanted
    return (
        f"{lives}, too near the {amount(time, unit)} required for a test of this precision. A "
        f"chance of {given_percent(_LIKELY)} takes about {rounded_up(math.ceil(units), 2):,.0f} "
        "units, or fewer with a longer --duration."
    )


def _judge(
    fields: AcceleratedFields, model: Acceleration, constants: Mapping[str, float | str]
) -> Judgement:
    asked, assumed = fields["requirement"], fields["assumed"]
    options = {
        "reliability": asked["reliability"],
        "confidence": asked["confidence"],
        "time": time_setting(asked["time"], fields["unit"]),
        "distribution": assumed["distribution"],
        "acceleration": model._setting,
        "use": fields["use"],
        "constants": dict(constants),
        "stopped": "time",
    }
    return {"analysis": "life", "options": {name: v for name, v in options.items() if v}}


def _warnings(fields: AcceleratedFields, values: LifeValues) -> Warnings:
    message = (
        "The plan is only as good as its planning values. If lives are longer, the mildest level "
        "may have no failure: try longer ones too."
    )
    if values.source and values.unit is None:
        message += f" The stored result has no unit, and its times are taken as {fields['unit']}."
    yield warning("assumed_parameters", message)
    failures = sum(level["failures"] for level in fields["levels"])
    if 0 < failures < _FEW_FAILURES:
        message = (
            f"The precision is that of large samples. With about {failures:.0f} failures in all, "
            "expect a bound somewhat further from the estimate."
        )
        yield warning("few_failures", message)
