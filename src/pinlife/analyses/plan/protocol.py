"""The test sequence of IEC TS 61586: one group of connectors through every stress of service."""

from collections.abc import Iterable, Sequence
from typing import Annotated, Literal

from pinlife._errors import InputError
from pinlife._units import parse_hours, parse_quantity
from pinlife._wording import amount, stress_text
from pinlife.analyses.options import checks, shared
from pinlife.analyses.options.declaration import Option, declared
from pinlife.analyses.options.exposure import Profile
from pinlife.analyses.plan import heat_options
from pinlife.analyses.plan.acceleration import DEFAULT_MODEL, read_constants
from pinlife.analyses.plan.document import plan_result
from pinlife.analyses.plan.dry_heat import dry_heat_fields, service_settings
from pinlife.analyses.plan.service import read_service, read_tests
from pinlife.document.common import WarningEntry, warning
from pinlife.document.plan import DryHeatFields, ProtocolFields, ProtocolStep, StepDuration
from pinlife.results.result import Result

_NOBLE = ("gold", "palladium", "palladium_nickel", "noble")
_PLATINGS = (*_NOBLE, "tin", "nickel", "non_noble")
_THERMAL_CYCLES = {"tin": (500, 1000), "nickel": (50, 100)}
_VIBRATION_HOURS = (1, 8)
_ENVIRONMENTS = ("dust", "vibration", "shock", "current_cycling", "unmated")
_NEAR_SERVICE = "It needs no acceleration factor, but must not go far beyond service levels."


@declared
def protocol(
    *,
    plating: Annotated[str, Option("The contacts' plating.", "METAL", choices=_PLATINGS)],
    life: heat_options.Life = None,
    use: heat_options.Use = None,
    profile: Profile = None,
    test: Annotated[heat_options.Amounts | None, heat_options.TEST] = None,
    mating_cycles: Annotated[
        int | str | None, Option("The mating cycles in the whole service life.", "N")
    ] = None,
    environment: Annotated[
        str | Sequence[str],
        Option("The stresses that service has.", "WHAT", "repeated", _ENVIRONMENTS),
    ] = (),
    gas_factor: Annotated[
        float | str | None, Option("Hours of service for an hour of the gas class.", "N")
    ] = None,
    unmated_time: Annotated[
        float | str | None,
        Option("The part of the life in which one half stands unused and open.", "TIME"),
    ] = None,
    acceleration: heat_options.Model = DEFAULT_MODEL,
    constant: heat_options.Constant = None,
    constants: heat_options.Constants = None,
    info: shared.Info = None,
) -> Result:
    """List the steps that bring connectors to the end of their life (IEC TS 61586).

    Returns
    -------
    Result
        Its document has the `steps` in order, each with its reason, its duration, and what is
        still to be supplied. `supports_reliability` says whether every ageing step has an
        acceleration factor.

    Raises
    ------
    InputError
        If an option cannot be used, or the test would age more slowly than service.
    PluginError
        If the acceleration model cannot be loaded, or fails.

    Examples
    --------
    >>> import pinlife
    >>> plan = pinlife.plan.protocol(plating="tin", life="10y", use=65, test=105, mating_cycles=25)
    >>> [step["step"] for step in plan.to_dict()["steps"]][:3]
    ['first_readings', 'mating_cycles', 'dry_heat']
    """
    metal = checks.choice(_word(plating), "--plating", _PLATINGS)
    has, noble = _environment(environment), metal in _NOBLE
    known = read_constants(acceleration, constant)
    service = read_service(use, life, profile, known.model)
    assert service.hours is not None
    tests = [] if test is None else read_tests(test, known.model, service)
    if len(tests) > 1:
        raise InputError("A protocol has one temperature of dry heat. Give one `--test`.")
    cycles = None
    if mating_cycles is not None:
        cycles = checks.whole_number(mating_cycles, "--mating-cycles", 0)
    factor = _gas_factor(gas_factor, metal)
    unused = _unmated_time(unmated_time, service.hours, metal, has)
    heat_settings = service_settings(service, profile is not None)
    heat_settings |= {"test": tests[0] if tests else None, "constant": known.given or None}
    needs = [f"the model's {name} (--constant {name}=VALUE)" for name in known.missing]
    needs += [] if tests else ["the temperature of the oven (--test)"]
    heat = None
    if not needs:
        heat = dry_heat_fields(known, known.cumulative_exposure(), service, tests, None)

    steps = [
        _step("first_readings", "Each contact's change in resistance counts from here."),
        *([] if cycles == 0 else [_mating(cycles, noble)]),
        *_environment_steps(has, "dust"),
        _heat(heat, needs),
        *(_gas_steps(service.hours, unused, factor, mated="unmated" not in has) if noble else []),
        _thermal_cycling(metal),
        *_environment_steps(has, "current_cycling", "vibration", "shock"),
        _step(
            "last_readings",
            "The connectors are at the end of their life. 'pinlife assess' judges them.",
            to_supply=[
                "the limit that the application can bear, which is not the data sheet's",
                "the number of connectors (pinlife plan connectors)",
            ],
        ),
    ]
    lacking = [
        step["step"] for step in steps if step["ages"] and step["acceleration_factor"] is None
    ]
    fields: ProtocolFields = {
        "plan": "protocol",
        "plating": metal,
        "noble": noble,
        "service_hours": service.hours,
        "steps": steps,
        "supports_reliability": not lacking,
        "warnings": [*map(_no_factor, lacking), *(heat["warnings"] if heat else ())],
    }
    settings = {"plating": metal, **heat_settings, "mating_cycles": cycles, "environment": has}
    settings |= {"gas_factor": factor, "unmated_time": unused, "acceleration": known.model.name}
    return plan_result(fields, settings, [known.model])


def _step(
    name: str,
    reason: str,
    duration: StepDuration | None = None,
    to_supply: Sequence[str] = (),
    ages: bool = False,
    factor: float | None = None,
) -> ProtocolStep:
    return {
        "step": name,
        "reason": reason,
        "duration": duration,
        "to_supply": list(to_supply),
        "ages": ages,
        "acceleration_factor": factor,
    }


def _word(given: object) -> str:
    return "_".join(str(given).replace("-", " ").split())


def _environment(given: object) -> list[str]:
    texts = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    words = [_word(word) for text in texts if text is not None for word in str(text).split(",")]
    return sorted({checks.choice(word, "--environment", _ENVIRONMENTS) for word in words})


def _gas_factor(given: object, metal: str) -> float | None:
    if given is None:
        return None
    if metal not in _NOBLE:
        raise InputError(f"Only noble platings get gas, and {metal} is none. Omit `--gas-factor`.")
    factor = parse_quantity(given, "--gas-factor")
    if factor.unit or factor.value < 1:
        raise InputError(
            f"`--gas-factor` is {factor}. Give the hours of service that one hour of gas stands "
            "for, as a number of 1 or more."
        )
    return factor.value


def _unmated_time(given: object, life: float, metal: str, has: Sequence[str]) -> float | None:
    if given is None:
        return None
    if metal not in _NOBLE:
        raise InputError(
            f"Only noble platings get gas, and {metal} is none. Omit `--unmated-time`."
        )
    if "unmated" in has:
        raise InputError(
            "`--environment unmated` is for the whole life, and `--unmated-time` for a part of "
            "it. Give one of them."
        )
    hours = parse_hours(given, "--unmated-time")
    if hours >= life:
        raise InputError(
            f"`--unmated-time` is {amount(hours, 'h')}, and leaves nothing of the life of "
            f"{amount(life, 'h')}. Give less, or use `--environment unmated`."
        )
    return hours


def _duration(
    unit: Literal["h", "cycles"], least: float, most: float | None = None
) -> StepDuration:
    return {"least": least, "most": least if most is None else most, "unit": unit}


def _mating(cycles: int | None, noble: bool) -> ProtocolStep:
    reason = "Wear opens the plating to the later stresses. Cycles count one for one."
    reason += " They may be split before and after the gas." if noble else ""
    if cycles is None:
        return _step("mating_cycles", reason, None, ["the cycles in service (--mating-cycles)"])
    return _step("mating_cycles", reason, _duration("cycles", cycles))


def _heat(heat: DryHeatFields | None, needs: Sequence[str]) -> ProtocolStep:
    reason = "Heat relaxes the springs of the mated connector, which lowers the contact force."
    if heat is None:
        return _step("dry_heat", reason, None, needs, ages=True)
    factor = heat["acceleration_factor"]
    reason += (
        f" At {stress_text(heat['test'])}, {heat['acceleration']['model']} gives a factor of "
        f"{amount(factor)}."
    )
    return _step("dry_heat", reason, _duration("h", heat["test_hours"]), (), True, factor)


def _gas_steps(
    life: float, unused: float | None, factor: float | None, *, mated: bool
) -> list[ProtocolStep]:
    """One exposure, or two if one half stands `unused` for a part of the life."""
    name = "mixed_flowing_gas"
    reason = "The base metal corrodes through pores and wear tracks of a noble plating."
    if unused is None:
        reason += f" Expose the connectors {'mated' if mated else 'unmated'}, as in service."
        return [_gas(name, reason, life, factor)]
    reason += (
        f" Expose only the half that stands unused in service, for what equals its "
        f"{amount(unused, 'h')}. Keep the other half out of the gas."
    )
    rest = f"Mate the pair, and expose it for the other {amount(life - unused, 'h')} of service."
    return [
        _gas(f"{name}_unmated", reason, unused, factor),
        _gas(f"{name}_mated", rest, life - unused, factor),
    ]


def _gas(name: str, reason: str, hours: float, factor: float | None) -> ProtocolStep:
    if factor is None:
        needs = ["the gas class, and its acceleration factor (--gas-factor)"]
        return _step(name, reason, None, needs, ages=True)
    needs = ["the gas class that the factor belongs to"]
    return _step(name, reason, _duration("h", hours / factor), needs, True, factor)


def _thermal_cycling(metal: str) -> ProtocolStep:
    name, reason = "temperature_cycling", "Thermal expansion moves the contact"
    needs = ["the range of temperature in service"]
    if metal not in _NOBLE:
        name, reason = f"{name}_with_humidity", f"{reason}, and humidity oxidises what that bares"
        needs.append("the humidity")
    cycles = _THERMAL_CYCLES.get(metal)
    needs += [] if cycles else ["the number of cycles"]
    duration = _duration("cycles", *cycles) if cycles else None
    return _step(name, f"{reason}. {_NEAR_SERVICE}", duration, needs)


def _environment_steps(has: Sequence[str], *names: str) -> list[ProtocolStep]:
    steps = [
        _step(
            "dust",
            "Dust settles on the worn surface, before the contact is aged and moved.",
            to_supply=["the kind and amount of dust, and the time"],
        ),
        _step(
            "current_cycling",
            "The load heats and cools the contact from within.",
            to_supply=["the current, the times on and off, and the number of cycles"],
        ),
        _step(
            "vibration",
            f"It may move the aged contact onto corroded metal. {_NEAR_SERVICE}",
            _duration("h", *_VIBRATION_HOURS),
            ["the spectrum and level in service"],
        ),
        _step(
            "shock",
            f"It may shift the aged contact at once. {_NEAR_SERVICE}",
            to_supply=["the pulse in service, and the number of shocks"],
        ),
    ]
    return [step for step in steps if step["step"] in names and step["step"] in has]


def _no_factor(step: str) -> WarningEntry:
    return warning(
        "no_acceleration_factor",
        f"The {step.replace('_', ' ')} has no acceleration factor, so it stands for no known "
        "service life. No statement of reliability can follow from the test until it has one.",
    )
