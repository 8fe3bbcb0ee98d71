"""The time in dry heat that equals a service life, and the reverse."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Annotated, Any

from pinlife._errors import InputError
from pinlife._units import parse_hours
from pinlife._wording import amount
from pinlife.analyses.options import shared
from pinlife.analyses.options.declaration import Option, declared
from pinlife.analyses.options.exposure import Profile, Service
from pinlife.analyses.plan import heat_options
from pinlife.analyses.plan.acceleration import DEFAULT_MODEL, ModelConstants, read_constants
from pinlife.analyses.plan.document import plan_result
from pinlife.analyses.plan.heat_options import Amount
from pinlife.analyses.plan.service import read_service, read_tests
from pinlife.analyses.sections.warnings import Warnings
from pinlife.document.common import warning
from pinlife.document.plan import ChangedExposure, DryHeatFields, Exposure, ProfileOrders
from pinlife.document.plan_common import AssumedAcceleration
from pinlife.inference.acceleration.cumulative_exposure import Condition, CumulativeExposure
from pinlife.results.result import Result

Tests = Amount | Sequence[Amount] | Mapping[str, Amount | Sequence[Amount]]

_CHANGES = (0.75, 0.9, 1.0, 1.1, 1.25)
_NEIGHBOURS = (-20, -10, 0, 10, 20)  # K
_LARGE_FACTOR = 1000


@declared
def dry_heat(
    *,
    use: heat_options.Use = None,
    life: heat_options.Life = None,
    test: Annotated[Tests | None, heat_options.TEST] = None,
    duration: Annotated[
        Amount | None, Option("The time of a finished test, in place of `--life`.", "TIME")
    ] = None,
    profile: Profile = None,
    acceleration: heat_options.Model = DEFAULT_MODEL,
    constant: heat_options.Constant = None,
    constants: heat_options.Constants = None,
    info: shared.Info = None,
) -> Result:
    """Find the time in dry heat that ages a connector as much as its service life does.

    With the test's `duration` in place of `life`, find the service life that it stands for.
    Several test temperatures give a table, and the answer for the first.

    Returns
    -------
    Result
        Its document has `test_hours`, `service_hours` and the `acceleration_factor`, and their
        `sensitivity` to the model's constants.

    Raises
    ------
    InputError
        If an option cannot be used, or the test would age more slowly than service.
    PluginError
        If the acceleration model cannot be loaded, or fails.

    Examples
    --------
    >>> import pinlife
    >>> plan = pinlife.plan.dry_heat(use=65, life="10y", test=105)
    >>> round(plan.to_dict()["test_hours"])
    201
    """
    known = read_constants(acceleration, constant)
    exposure, model = known.cumulative_exposure(), known.model
    test_hours = None if duration is None else parse_hours(duration, "--duration")
    service = read_service(use, life, profile, model, sought=test_hours is not None)
    tests = read_tests(test, model, service)
    fields = dry_heat_fields(known, exposure, service, tests, test_hours)
    settings = {
        **service_settings(service, profile is not None),
        "test": {**tests[0], "temperature": [one["temperature"] for one in tests]},
        "duration": test_hours,
        "acceleration": model.name,
        "constant": known.given or None,
    }
    return plan_result(fields, settings, [model])


def dry_heat_fields(
    constants: ModelConstants,
    exposure: CumulativeExposure,
    service: Service,
    tests: Sequence[Condition],
    duration: float | None,
) -> DryHeatFields:
    """The answer for the first of the `tests`: its time, or the life that `duration` stands for."""
    table = [_convert(exposure, service, one, duration) for one in tests]
    for row in table:
        if row["acceleration_factor"] < 1 - 1e-9:
            raise InputError(
                f"By this {constants.model.name} model the test ages more slowly than service (a "
                f"factor of {row['acceleration_factor']:.3g}). Check the stresses and the "
                "constants' signs."
            )
    answer, test = table[0], tests[0]
    fields: DryHeatFields = {
        "plan": "dry_heat",
        "sought": "test_hours" if duration is None else "service_hours",
        **answer,
        "service": [
            {"stress": dict(stress), "share": share, "hours": share * answer["service_hours"]}
            for stress, share in service.shares
        ],
        "acceleration": assumed_acceleration(constants),
        "table": table if len(tests) > 1 else _neighbours(exposure, service, test, duration),
        "sensitivity": _sensitivity(constants, service, test, duration),
        "orders": _orders(exposure, service, test, duration),
        "warnings": [],
    }
    fields["warnings"] = list(_warnings(fields))
    return fields


def service_settings(service: Service, has_profile: bool) -> dict[str, Any]:
    """The keywords that give this service again."""
    use = dict(service.shares[0][0])
    if not has_profile:
        return {"use": use, "life": service.hours}
    del use["temperature"]
    profile = [(stress["temperature"], share) for stress, share in service.shares]
    return {"use": use or None, "life": service.hours, "profile": profile}


def _convert(
    exposure: CumulativeExposure, service: Service, test: Condition, duration: float | None
) -> Exposure:
    if duration is None:
        assert service.hours is not None
        life, hours = service.hours, exposure.hours_at(test, service.steps(service.hours))
    else:
        life, hours = exposure.service_hours(test, duration, service.shares), duration
    return {
        "test": dict(test),
        "test_hours": hours,
        "service_hours": life,
        "acceleration_factor": life / hours,
    }


def _try_convert(
    exposure: CumulativeExposure, service: Service, test: Condition, duration: float | None
) -> list[Exposure]:
    """The conversion as a list of one, or an empty list where the model cannot make it."""
    try:
        return [_convert(exposure, service, test, duration)]
    except InputError:
        return []


def _neighbours(
    exposure: CumulativeExposure, service: Service, test: Condition, duration: float | None
) -> list[Exposure]:
    return [
        row
        for step in _NEIGHBOURS
        if step == 0 or test["temperature"] + step >= service.hottest
        for row in _try_convert(
            exposure, service, {**test, "temperature": test["temperature"] + step}, duration
        )
    ]


def _sensitivity(
    constants: ModelConstants, service: Service, test: Condition, duration: float | None
) -> list[ChangedExposure]:
    return [
        {"constant": name, "value": value * change, **row}
        for name, value in constants.values.items()
        if not isinstance(value, str) and value != 0
        for change in _CHANGES
        for row in _try_convert(
            constants.changed(name, value * change).cumulative_exposure(), service, test, duration
        )
    ]


def _orders(
    exposure: CumulativeExposure, service: Service, test: Condition, duration: float | None
) -> ProfileOrders | None:
    """The answer with the profile sorted either way, where its order matters."""
    if not exposure.order_matters or len({s["temperature"] for s, _ in service.shares}) == 1:
        return None
    rising = sorted(service.shares, key=lambda step: step[0]["temperature"])
    return {
        "coolest_first": _convert(exposure, replace(service, shares=rising), test, duration),
        "hottest_first": _convert(exposure, replace(service, shares=rising[::-1]), test, duration),
    }


def assumed_acceleration(constants: ModelConstants) -> AssumedAcceleration:
    """The model as a plan's document has it."""
    return {
        "model": constants.model.name,
        "constants": dict(constants.values),
        "customary": list(constants.customary),
        "depends_on_duration": constants.cumulative_exposure().order_matters,
    }


def about_acceleration(model: AssumedAcceleration, factor: float, *, bare: bool) -> Warnings:
    """`bare`: a model's one constant may be given without its name."""
    for name in model["customary"]:
        form = "VALUE" if bare and len(model["constants"]) == 1 else f"{name}=VALUE"
        message = (
            f"The {name} is the customary {model['constants'][name]:g}, not one measured on your "
            f"material. Give your own with --constant {form}."
        )
        yield warning("customary_constant", message)
    if factor > _LARGE_FACTOR:
        message = (
            f"The test is over {_LARGE_FACTOR:,} times as fast as service, so a small error in the "
            "model is a large one in the answer. Check the constants, or test cooler."
        )
        yield warning("large_factor", message)


def _warnings(fields: DryHeatFields) -> Warnings:
    yield from about_acceleration(fields["acceleration"], fields["acceleration_factor"], bare=True)
    orders = fields["orders"]
    if orders:
        cool = amount(orders["coolest_first"][fields["sought"]], "h")
        hot = amount(orders["hottest_first"][fields["sought"]], "h")
        message = (
            "In this model the order of the profile's steps matters. They were taken as given. "
            f"With the coolest first the answer is {cool}, and with the hottest first {hot}."
        )
        yield warning("order_matters", message)
