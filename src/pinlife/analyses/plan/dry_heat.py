"""The time in dry heat that equals a service life, and the reverse."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Annotated, Any

from pinlife._errors import InputError
from pinlife._units import parse_hours
from pinlife._wording import amount
from pinlife.analyses.options.declaration import Option, declared
from pinlife.analyses.plan import heat_options
from pinlife.analyses.plan.acceleration import DEFAULT_MODEL, Constants, read_constants
from pinlife.analyses.plan.document import plan_result
from pinlife.analyses.plan.heat_options import Amount
from pinlife.analyses.plan.service import Service, read_service, read_tests
from pinlife.analyses.sections.provenance import provenance
from pinlife.document.common import warning
from pinlife.inference.acceleration.cumulative_exposure import Condition, CumulativeExposure
from pinlife.inference.numerics.runner import DEFAULT_SEED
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
    profile: heat_options.Profile = None,
    acceleration: heat_options.Model = DEFAULT_MODEL,
    constant: heat_options.Constant = None,
    constants: heat_options.Constants = None,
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
    ageing, model = known.ageing(), known.model
    done = None if duration is None else parse_hours(duration, "--duration")
    service = read_service(use, life, profile, model, sought=done is not None)
    tests = read_tests(test, model, service)
    answers = [_convert(ageing, service, one, done) for one in tests]
    for one in answers:
        if one["acceleration_factor"] < 1 - 1e-9:
            raise InputError(
                f"By this {model.name} model the test ages more slowly than service (a factor of "
                f"{one['acceleration_factor']:.3g}). Check the stresses and the constants' signs."
            )
    answer, table = answers[0], answers
    if len(tests) == 1:
        table = _neighbours(ageing, service, tests[0], done)
    orders = _orders(ageing, service, tests[0], done)
    fields = {
        "sought": "test_hours" if done is None else "service_hours",
        **answer,
        "service": [
            {"stress": stress, "share": share, "hours": share * answer["service_hours"]}
            for stress, share in service.shares
        ],
        "acceleration": {
            "model": model.name,
            "constants": known.values,
            "customary": known.customary,
            "depends_on_duration": ageing.order_matters,
        },
        "table": table,
        "sensitivity": _sensitivity(known, service, tests[0], done),
        "orders": orders,
    }
    fields["warnings"] = _warnings(fields)
    settings = {
        **service_settings(service, profile is not None),
        "test": {**tests[0], "temperature": [one["temperature"] for one in tests]},
        "duration": done,
        "acceleration": model.name,
        "constant": known.given or None,
    }
    record = provenance(settings=settings, seed=DEFAULT_SEED, plugins=[("acceleration", model)])
    return plan_result("dry_heat", fields, record)


def service_settings(service: Service, has_profile: bool) -> dict[str, Any]:
    """The keywords that give this service again."""
    use = dict(service.shares[0][0])
    if not has_profile:
        return {"use": use, "life": service.hours}
    del use["temperature"]
    profile = [(stress["temperature"], share) for stress, share in service.shares]
    return {"use": use or None, "life": service.hours, "profile": profile}


def _convert(
    ageing: CumulativeExposure, service: Service, test: Condition, done: float | None
) -> dict[str, Any]:
    if done is None:
        assert service.hours is not None
        life, hours = service.hours, ageing.hours_at(test, service.steps(service.hours))
    else:
        life, hours = ageing.service_hours(test, done, service.shares), done
    factor = life / hours
    return {"test": test, "test_hours": hours, "service_hours": life, "acceleration_factor": factor}


def _attempt(
    ageing: CumulativeExposure, service: Service, test: Condition, done: float | None
) -> list[dict[str, Any]]:
    """A row that was not asked for is left out where the model has no value."""
    try:
        return [_convert(ageing, service, test, done)]
    except InputError:
        return []


def _neighbours(
    ageing: CumulativeExposure, service: Service, test: Condition, done: float | None
) -> list[dict[str, Any]]:
    return [
        row
        for step in _NEIGHBOURS
        if step == 0 or test["temperature"] + step >= service.hottest
        for row in _attempt(
            ageing, service, {**test, "temperature": test["temperature"] + step}, done
        )
    ]


def _sensitivity(
    constants: Constants, service: Service, test: Condition, done: float | None
) -> list[dict[str, Any]]:
    return [
        {"constant": name, "value": value * change, **row}
        for name, value in constants.values.items()
        if not isinstance(value, str) and value != 0
        for change in _CHANGES
        for row in _attempt(constants.changed(name, value * change).ageing(), service, test, done)
    ]


def _orders(
    ageing: CumulativeExposure, service: Service, test: Condition, done: float | None
) -> dict[str, Any] | None:
    """The answer with the profile sorted either way, where its order matters."""
    if not ageing.order_matters or len({s["temperature"] for s, _ in service.shares}) == 1:
        return None
    rising = sorted(service.shares, key=lambda step: step[0]["temperature"])
    return {
        name: _convert(ageing, replace(service, shares=shares), test, done)
        for name, shares in (("coolest_first", rising), ("hottest_first", rising[::-1]))
    }


def _warnings(fields: Mapping[str, Any]) -> list[dict[str, str]]:
    found, model, orders = [], fields["acceleration"], fields["orders"]
    for name in model["customary"]:
        form = "VALUE" if len(model["constants"]) == 1 else f"{name}=VALUE"
        message = (
            f"The {name} is the customary {model['constants'][name]:g}, not one measured on your "
            f"material. Give your own with --constant {form}."
        )
        found.append(warning("customary_constant", message))
    if orders:
        cool, hot = (amount(one[fields["sought"]], "h") for one in orders.values())
        message = (
            "In this model the order of the profile's steps matters. They were taken as given. "
            f"With the coolest first the answer is {cool}, and with the hottest first {hot}."
        )
        found.append(warning("order_matters", message))
    if fields["acceleration_factor"] > _LARGE_FACTOR:
        message = (
            f"The test is over {_LARGE_FACTOR:,} times as fast as service, so a small error in the "
            "model is a large one in the answer. Check the constants, or test cooler."
        )
        found.append(warning("large_factor", message))
    return found
