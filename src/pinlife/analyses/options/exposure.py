"""A stress that changes with time: the `--step` of a test, and the `--profile` of service."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated

from pinlife._errors import InputError, message_of, option
from pinlife._units import convert, dimension, find_unit, parse_hours, parse_quantity
from pinlife.analyses.options.checks import SHARE_SLACK
from pinlife.analyses.options.declaration import Option
from pinlife.analyses.options.shared import Amount
from pinlife.analyses.options.stress import stress_value, use_stress
from pinlife.inference.acceleration.cumulative_exposure import Step
from pinlife.plugin import Acceleration

_MOST_STEPS = 200
_EXAMPLES = {
    "--step": "a stress with its duration, such as 105=1000h",
    "--profile": "a temperature with its share or time, such as 65=80% or 85=2y",
}

Steps = Annotated[
    Mapping[Amount, Amount] | Sequence[tuple[Amount, Amount] | str] | None,
    Option(
        "The test's stress, step by step, each with its duration: "
        "`--step 105=1000h --step 125=500h`.",
        "STRESS=TIME",
        "repeated",
        singular="step",
    ),
]
Profile = Annotated[
    Mapping[Amount, Amount] | Sequence[tuple[Amount, Amount] | str] | None,
    Option(
        "In place of `--use`, temperatures in their order, each with its share of the life or its "
        "time: `--profile 65=80% --profile 85=20%`, or `--profile 65=8y --profile 85=2y`.",
        "TEMPERATURE=PART",
        "repeated",
    ),
]


@dataclass(frozen=True)
class Service:
    """Stresses in order, each with its share of the life. `hours` is None where it is sought."""

    shares: list[Step]
    hours: float | None

    @property
    def hottest(self) -> float:
        return max(stress["temperature"] for stress, _ in self.shares)

    def steps(self, hours: float) -> list[Step]:
        return [(stress, share * hours) for stress, share in self.shares]


def varying_stress(model: Acceleration) -> str:
    """The stress that steps and profiles give: the temperature, or else the model's first."""
    return "temperature" if "temperature" in model.stresses else model.stresses[0]


def read_steps(
    steps: object, model: Acceleration, unit: str | None, written_unit: str | None
) -> list[tuple[float, float]]:
    """Each step's stress and duration, for times in `unit` that a file wrote in `written_unit`."""
    found = []
    for at, part in _pairs(steps, "--step"):
        duration = parse_quantity(part, f"--step {at}")
        value, given = duration.value, duration.unit
        if given is None and written_unit not in (None, unit):
            raise InputError(
                f"{option(f'--step {at}={part}')} has no unit, and the file counts in "
                f"{written_unit}. Give the duration with its unit, as in 105=1000h."
            )
        if given is not None and unit is None:
            raise InputError(
                f"{option(f'--step {at}={part}')} has a unit, and the file's times have none. Put "
                "theirs in the header, as in 'time (h)', or give the durations as bare numbers."
            )
        if given is not None and unit is not None:
            if not find_unit(unit) or dimension(given) != dimension(unit):
                raise InputError(f"A `--step` lasts {duration}. Give it in the file's {unit}.")
            value = convert(value, given, unit)
        if not 0 < value < math.inf:
            raise InputError("A `--step` has no time, or less. Correct it or leave it out.")
        found.append((_level(at, varying_stress(model), "--step"), value))
    return found


def read_profile(
    profile: object,
    use: object,
    model: Acceleration,
    hours: float | None,
    *,
    bare_is_share: bool,
    life_flag: str,
) -> Service:
    """`use` holds the model's other stresses. `hours` is the life that `life_flag` gave, if any."""
    name, pairs = varying_stress(model), _pairs(profile, "--profile")
    others = {} if use is None else use
    if not isinstance(others, Mapping) or name in (str(n).strip().lower() for n in others):
        raise InputError(f"Give the {name} in service by `--use` or by `--profile`, not both.")
    stresses = [
        use_stress({**others, name: _level(at, name, "--profile")}, model) for at, _ in pairs
    ]
    parts = [parse_quantity(part, f"--profile {at}") for at, part in pairs]
    kinds = {part.unit == "%" or (part.unit is None and bare_is_share) for part in parts}
    if len(kinds) > 1:
        raise InputError("`--profile` mixes shares and times. Give all steps in % or all as times.")
    if min(part.value for part in parts) <= 0:
        raise InputError("A step of `--profile` has no time, or less. Correct it or leave it out.")
    if kinds == {True}:
        amounts = [part.value / 100 if part.unit else part.value for part in parts]
        if abs(sum(amounts) - 1) > SHARE_SLACK:
            raise InputError(
                f"The shares of `--profile` add up to {100 * sum(amounts):g} %, not 100 %. "
                "Give every part of the life, as in `--profile 65=80% --profile 85=20%`."
            )
    else:
        amounts = [parse_hours(part, "A `--profile` time") for part in parts]
        if hours is not None and not math.isclose(sum(amounts), hours, rel_tol=SHARE_SLACK):
            raise InputError(
                f"The times of `--profile` add up to {sum(amounts):g} h, but {option(life_flag)} "
                f"is {hours:g} h. Correct them, or leave out {option(life_flag)}."
            )
        hours = hours or sum(amounts)
    # Shares that add up to 1 are not rescaled, so that the recorded settings reproduce the result.
    whole = 1.0 if math.isclose(sum(amounts), 1, rel_tol=1e-12) else sum(amounts)
    return Service([(s, a / whole) for s, a in zip(stresses, amounts, strict=True)], hours)


def _level(given: object, name: str, flag: str) -> float:
    try:
        return stress_value(given, name)
    except InputError as error:
        raise InputError(message_of(error).replace("--use", flag)) from error


def _pairs(given: object, flag: str) -> list[tuple[object, object]]:
    steps = given.items() if isinstance(given, Mapping) else given
    pairs = []
    for step in steps if isinstance(steps, Iterable) and not isinstance(steps, str) else [steps]:
        pair = step.split("=") if isinstance(step, str) else step
        if not isinstance(pair, list | tuple) or len(pair) != 2:
            raise InputError(
                f"The {option(flag)} step {step!r} cannot be used. Give {_EXAMPLES[flag]}."
            )
        pairs.append((pair[0], pair[1]))
    if not 1 <= len(pairs) <= _MOST_STEPS:
        raise InputError(f"{option(flag)} has {len(pairs):,} steps. Give from 1 to {_MOST_STEPS}.")
    return pairs
