"""The units, or the time, with which a passed test shows a reliability."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pinlife._errors import InputError
from pinlife._wording import amount, counted, given_percent, percent, rounded_up
from pinlife.analyses.options import checks, shared
from pinlife.analyses.options.declaration import Option, declared
from pinlife.analyses.options.shared import Amount
from pinlife.analyses.options.stress import use_stress
from pinlife.analyses.plan import life_options
from pinlife.analyses.plan.acceleration import model_constants
from pinlife.analyses.plan.demonstration_basis import Basis, Stressed, check_shape
from pinlife.analyses.plan.document import plan_result
from pinlife.analyses.plan.dry_heat import about_acceleration, assumed_acceleration
from pinlife.analyses.plan.life_options import time_setting
from pinlife.analyses.sections.warnings import Warnings
from pinlife.document.common import warning
from pinlife.document.demonstration import (
    DemonstrationFields,
    DemonstrationTest,
    OtherAssumption,
    PassChance,
)
from pinlife.document.plan_common import Judgement
from pinlife.inference.nonparametric import binomial
from pinlife.inference.numerics.array_checks import number
from pinlife.inference.planning.demonstration import chance_to_pass
from pinlife.plugin import Distribution
from pinlife.plugin._base import Plugin
from pinlife.results.result import Result

Sought = Literal["units", "duration"]

_GOOD = 10  # a good design has so many times fewer failures than are allowed
_LIKELY = 0.9
_MOST_FAILURES = 10_000

_FIXED = Option("The known shape, as in `--fixed beta=2`.", "NAME=VALUE", "named")
_DISTRIBUTION = Option(
    "The distribution of life. See 'pinlife plugins'.",
    "NAME",
    plugins="distributions",
    unset="the one that has the fixed parameter",
)
_EXPECTED = Option(
    "The reliability that you expect of the design, for its chance of passing.",
    "P",
    unset="a tenth of the failures that the requirement allows",
)
_TEST = Option("The stress in the test, written as for `--use`.", "[STRESS=]VALUE", "one_or_named")


@declared
def demonstration(
    *,
    reliability: Annotated[Amount, Option("The share that must survive, as in 95%.", "P")],
    confidence: shared.Confidence = 0.95,
    failures: Annotated[int | str, Option("The failures that the test allows.", "N")] = 0,
    life: Annotated[
        Amount | None, Option("The service life, such as 10y or 500cycles.", "TIME")
    ] = None,
    duration: Annotated[
        Amount | None, Option("How long each unit is tested.", "TIME", unset="one life")
    ] = None,
    units: Annotated[
        int | str | None, Option("The units at hand, to find the test time.", "N")
    ] = None,
    fixed: Annotated[Mapping[str, Amount] | None, _FIXED] = None,
    distribution: Annotated[str | Distribution | None, _DISTRIBUTION] = None,
    expected: Annotated[Amount | None, _EXPECTED] = None,
    acceleration: Annotated[shared.Accelerations | None, shared.ACCELERATION] = None,
    use: shared.Use = None,
    test: Annotated[Amount | Mapping[str, Amount] | None, _TEST] = None,
    constants: shared.AccelerationConstants = None,
    info: shared.Info = None,
) -> Result:
    """Find how many units a test needs to show a reliability, or how long it must last.

    Without a `life` it is a pass/fail test. With a life and a `fixed` shape, time can be traded
    for units. Given both `units` and `duration`, the plan says whether they are enough.

    Returns
    -------
    Result
        Its document has the `units` and the `duration`. If they do not show the requirement,
        `obstacle` says why and what would change that.

    Raises
    ------
    InputError
        If an option cannot be used, or the test would age more slowly than service.
    PluginError
        If a plugin cannot be loaded, or fails.

    Examples
    --------
    >>> import pinlife
    >>> pinlife.plan.demonstration(reliability="95%", confidence="90%").to_dict()["units"]
    45
    >>> plan = pinlife.plan.demonstration(
    ...     reliability="95%", confidence="90%", life="1000h", duration="1500h", fixed={"beta": 2}
    ... )
    >>> plan.to_dict()["units"]
    20
    """
    required = checks.probability(reliability, "--reliability")
    level = checks.probability(confidence, "--confidence")
    allowed = checks.whole_number(failures, "--failures", 0, _MOST_FAILURES)
    count = None if units is None else checks.whole_number(units, "--units", 1)
    good = 1 - (1 - required) / _GOOD
    good = good if expected is None else checks.probability(expected, "--expected")
    (service, time), unit = life_options.read_times({"--life": life, "--duration": duration})
    known = {n: number(v, n) for n, v in checks.constants_or_words(fixed, "--fixed").items()}
    law = None
    if known or distribution is not None:
        law = life_options.life_distribution(distribution, known, "--fixed")
        check_shape(law, known)
    stressed = _stressed(acceleration, use, test, constants)
    if service is None and (time or law or stressed):
        raise InputError("Give the service life that the test is to show, as in `--life 10y`.")
    basis = Basis(required, level, service, law, known, stressed)
    plugins: list[Plugin] = [law] if law else []
    settings: dict[str, Any] = {"reliability": required, "confidence": level, "failures": allowed}
    settings |= {"life": time_setting(service, unit), "duration": time_setting(time, unit)}
    settings |= {"units": count, "expected": None if expected is None else good}
    settings |= {"distribution": law.name if law else None, "fixed": known or None}
    if stressed:
        model = stressed.constants.model
        life_options.check_accelerated(model, law, unit)
        plugins.append(model)
        settings |= {"acceleration": model._setting, "use": stressed.use, "test": stressed.test}
        settings["constants"] = stressed.constants.given or None
    return plan_result(_fields(basis, count, time, allowed, good, unit), settings, plugins)


def _stressed(model: object, use: object, test: object, constants: object) -> Stressed | None:
    if model is None:
        if use is not None or test is not None or constants:
            raise InputError(
                "`--use`, `--test` and `--constant` need an acceleration model, such as "
                "`--acceleration arrhenius`."
            )
        return None
    known = model_constants(model, constants)
    levels = use_stress(use, known.model), life_options.read_level(test, known.model, "--test")
    return Stressed(known, *levels)


def _fields(
    basis: Basis, units: int | None, duration: float | None, failures: int, good: float, unit: str
) -> DemonstrationFields:
    life, equivalent, stressed = basis.life, basis.equivalent, basis.stressed
    factor = life / equivalent if life and equivalent else 1.0
    if factor < 1 - 1e-9:
        raise InputError(
            f"By this model the test ages more slowly than service (a factor of {factor:.3g}). "
            "Check the stresses and the constants' signs."
        )
    sought: Sought = "duration" if units and duration is None and basis.shape else "units"
    if sought == "duration":
        duration = basis.duration(units or 0, failures)
    elif duration is None and equivalent is not None:
        duration = rounded_up(equivalent) if stressed else equivalent

    def solved(by: Basis, allowed: int) -> DemonstrationTest:
        if sought == "duration":
            return by.test(units, by.duration(units or 0, allowed), allowed, good)
        return by.test(by.units(duration, allowed), duration, allowed, good)

    obstacle = _obstacle(basis, units, duration, failures, unit)
    plan = basis.test(units, duration, failures, good) if units else solved(basis, failures)
    if obstacle:
        plan = {**plan, "units": units, "chance": None}
    others = sorted({*range(4), failures, failures + 1})
    times = basis.durations(duration) if basis.shape and duration else []
    fields: DemonstrationFields = {
        "plan": "demonstration",
        "requirement": {
            "time": life,
            "reliability": basis.reliability,
            "confidence": basis.confidence,
        },
        "unit": unit if life else None,
        "sought": sought,
        **plan,
        "obstacle": obstacle,
        "expected": good,
        "distribution": basis.distribution.name if basis.distribution else None,
        "fixed": dict(basis.fixed),
        "use": stressed.use if stressed else None,
        "test": stressed.test if stressed else None,
        "acceleration": assumed_acceleration(stressed.constants) if stressed else None,
        "equivalent_duration": equivalent,
        "by_failures": [solved(basis, n) for n in others] if basis.shape or not obstacle else [],
        "trade": [basis.test(basis.units(t, failures), t, failures, good) for t in times],
        "operating_characteristic": [],
        "likely_to_pass": None,
        "sensitivity": [],
        "judge": None,
        "warnings": [],
    }
    if not obstacle and (count := plan["units"]):
        fields["operating_characteristic"] = _operating_characteristic(basis, plan, count, good)
        surviving = binomial.lower_bound(count, failures, 1 - _LIKELY)
        likely = basis.reliability_at(duration, surviving)
        fields["likely_to_pass"] = {"reliability": likely, "chance": _LIKELY}
        fields["sensitivity"] = [
            _under(name, value, other, solved(other, failures), count, duration)
            for name, value, other in basis.doubts()
        ]
        fields["judge"] = _judge(basis, count, failures, unit)
    fields["warnings"] = list(_warnings(basis, fields, factor))
    return fields


def _obstacle(
    basis: Basis, units: int | None, duration: float | None, failures: int, unit: str
) -> str | None:
    """Why the test cannot show the requirement, and what would change that."""
    one_life = amount(rounded_up(basis.equivalent or 0.0), unit)
    if basis.shape is None and duration and duration < (basis.equivalent or 0) * (1 - 1e-12):
        return (
            f"The test ends before one service life, which takes {one_life}, and without a known "
            "shape it says nothing of later times. Test that long, or give the shape from earlier "
            "tests, as in --fixed beta=2."
        )
    if units and units < basis.fewest(failures):
        return (
            f"{counted(units, 'unit')} cannot allow {counted(failures, 'failure')}. Test at least "
            f"{basis.units(duration, failures) or basis.fewest(failures):,}, or allow fewer."
        )
    if basis.shape and duration is None:
        return "This distribution gives no test time above zero. Use weibull or lognormal."
    needed = basis.units(duration, failures)
    if needed is None:
        return f"In so short a test next to no unit would fail. One life takes {one_life}."
    if units is None or units >= needed:
        return None
    shown = percent(basis.shown(units, duration, failures), against=basis.reliability)
    ways = [f"{needed:,} units"]
    if longer := basis.duration(units, failures):
        ways.append(f"a test of {amount(rounded_up(longer), unit)}")
    fewer = [n for n in range(failures) if (basis.units(duration, n) or units + 1) <= units]
    ways += [f"at most {counted(fewer[-1], 'failure')}"] if fewer else []
    if basis.shape is None:
        ways.append("a longer test under a known shape (--life and --fixed)")
    return (
        f"Passing with {counted(units, 'unit')} shows only {shown}. To show "
        f"{given_percent(basis.reliability)} it takes {', or '.join(ways)}."
    )


def _operating_characteristic(
    basis: Basis, plan: DemonstrationTest, units: int, good: float
) -> list[PassChance]:
    shares = {1 - (1 - basis.reliability) / times for times in (1.5, 2, 3, 5, 10, 20, 50, 100)}
    shares = {one for one in shares if abs(one - good) > 1e-3 * (1 - good)}
    return [
        {
            "reliability": one,
            "chance": chance_to_pass(
                units, plan["failures"], basis.surviving(plan["duration"], one)
            ),
        }
        for one in sorted({basis.reliability, good, *shares})
    ]


def _under(
    name: str, value: float, truth: Basis, need: DemonstrationTest, units: int, time: float | None
) -> OtherAssumption:
    """The test that another `truth` needs, and what the planned one shows under it."""
    shown: float | None = truth.shown(units, time, need["failures"])
    if abs((shown or 0) - truth.reliability) < 1e-7 * (1 - truth.reliability):
        shown = truth.reliability  # all but the margin against rounding
    duration = need["duration"]
    if truth.shape is None:  # then a test must last one life, whatever its units
        duration = truth.equivalent
        shown = shown if (time or 0) >= (duration or 0) else None
    return {
        "name": name,
        "value": value,
        "units": need["units"],
        "duration": duration,
        "shown": shown,
    }


def _judge(basis: Basis, units: int, failures: int, unit: str) -> Judgement:
    options: dict[str, Any] = {"reliability": basis.reliability, "confidence": basis.confidence}
    if basis.distribution is None:
        return {"analysis": "assess", "options": {"tested": units, "failed": failures, **options}}
    options |= {"time": time_setting(basis.life, unit), "distribution": basis.distribution.name}
    options |= {"fixed": dict(basis.fixed)} if basis.fixed else {}
    if stressed := basis.stressed:
        options |= {"acceleration": stressed.constants.model._setting, "use": stressed.use}
        options |= {"constants": dict(stressed.constants.values)}
    return {"analysis": "life", "options": options | {"stopped": "time"}}


def _warnings(basis: Basis, fields: DemonstrationFields, factor: float) -> Warnings:
    duration, equivalent, chance = fields["duration"], basis.equivalent, fields["chance"]
    if fields["obstacle"] is None and duration and equivalent:
        lives = duration / equivalent
        if basis.shape and abs(lives - 1) > 1e-3:
            message = (
                f"The test lasts {lives:.3g} times the life, so the plan holds only for the shape "
                f"that was given. If lives scatter {'more' if lives > 1 else 'less'} than that, a "
                "passed test shows less than it claims."
            )
            yield warning("assumed_shape", message)
        elif lives > 1.001:
            message = (
                "Without a known shape, the time beyond one life saves no units, and a failure in "
                "it need not be counted. Give the shape from earlier tests, as in --fixed beta=2."
            )
            yield warning("time_unused", message)
    if chance is not None and chance < 0.5:
        message = (
            f"A design with a reliability of {given_percent(fields['expected'])} fails this test "
            "more often than it passes."
        )
        if fields["expected"] > basis.reliability:
            message += " A larger test that allows more --failures is likelier to pass."
        yield warning("unlikely_to_pass", message)
    if fields["acceleration"]:
        yield from about_acceleration(fields["acceleration"], factor, bare=False)
