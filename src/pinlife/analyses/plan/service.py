"""The service that a test is to stand for, and the test's own conditions."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from pinlife._errors import InputError, message_of
from pinlife._units import parse_celsius, parse_hours, parse_quantity
from pinlife.analyses.options.checks import SHARE_SLACK
from pinlife.analyses.options.stress import use_stress
from pinlife.inference.acceleration.cumulative_exposure import Condition, Step
from pinlife.plugin import Acceleration

_MOST_STEPS = 200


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


def read_service(
    use: object, life: object, profile: object, model: Acceleration, *, sought: bool = False
) -> Service:
    """With a `profile` of temperatures, `use` holds only the model's other stresses."""
    hours = None if life is None else parse_hours(life, "--life")
    if profile is None:
        service = Service([(use_stress(use, model), 1.0)], hours)
    else:
        service = _profile(profile, _other_stresses(use), model, hours, sought)
    if sought and service.hours is not None:
        raise InputError(
            "`--duration` asks which service life a test stands for. Leave out `--life`, and give "
            "a `--profile` in shares, such as 65=80%."
        )
    if not sought and service.hours is None:
        raise InputError("Give the service life, such as `--life 10y`.")
    return service


def read_tests(test: object, model: Acceleration, service: Service) -> list[Condition]:
    """The conditions of the test: one for each of its temperatures."""
    named = test if isinstance(test, Mapping) else {"temperature": test}
    stresses = {str(name).strip().lower(): value for name, value in named.items()}
    temperatures = stresses.get("temperature")
    if isinstance(temperatures, str) or not isinstance(temperatures, Iterable):
        temperatures = [] if temperatures is None else [temperatures]
    temperatures = list(temperatures)
    if not temperatures or sorted(stresses) != sorted(name.lower() for name in model.stresses):
        flags = " ".join(f"--test {name}=VALUE" for name in model.stresses)
        raise InputError(
            f"The {model.name} model needs the {' and '.join(model.stresses)} of the test. "
            f"Give `{flags if len(model.stresses) > 1 else '--test VALUE'}`."
        )
    try:
        tests = [use_stress(stresses | {"temperature": one}, model) for one in temperatures]
    except InputError as error:
        raise InputError(message_of(error).replace("--use", "--test")) from error
    for one in tests:
        if one["temperature"] < service.hottest - 1e-9:
            raise InputError(
                f"The test, at {one['temperature']:g} °C, is cooler than service, which reaches "
                f"{service.hottest:g} °C. Give a `--test` at least that hot, and check the units."
            )
    return list(tests)


def _other_stresses(use: object) -> Mapping[str, object]:
    if use is None:
        return {}
    if not isinstance(use, Mapping) or "temperature" in (str(n).strip().lower() for n in use):
        raise InputError("Give the temperature in service by `--use` or by `--profile`, not both.")
    return use


def _profile(
    profile: object,
    others: Mapping[str, object],
    model: Acceleration,
    hours: float | None,
    sought: bool,
) -> Service:
    pairs = _pairs(profile)
    stresses = [
        use_stress({**others, "temperature": parse_celsius(at, "A `--profile` temperature")}, model)
        for at, _ in pairs
    ]
    parts = [parse_quantity(part, f"--profile {at}") for at, part in pairs]
    bare_is_share = sought or hours is not None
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
                f"The times of `--profile` add up to {sum(amounts):g} h, but `--life` is "
                f"{hours:g} h. Correct them, or leave out `--life`."
            )
        hours = hours or sum(amounts)
    # Shares that add up to 1 are not rescaled, so that the recorded settings reproduce the result.
    whole = 1.0 if math.isclose(sum(amounts), 1, rel_tol=1e-12) else sum(amounts)
    return Service([(s, a / whole) for s, a in zip(stresses, amounts, strict=True)], hours)


def _pairs(profile: object) -> list[tuple[object, object]]:
    steps = profile.items() if isinstance(profile, Mapping) else profile
    pairs = []
    for step in steps if isinstance(steps, Iterable) and not isinstance(steps, str) else [steps]:
        pair = step.split("=") if isinstance(step, str) else step
        if not isinstance(pair, list | tuple) or len(pair) != 2:
            raise InputError(
                f"The `--profile` step {step!r} cannot be used. Give a temperature with its share "
                "or time, such as 65=80% or 85=2y."
            )
        pairs.append((pair[0], pair[1]))
    if not 1 <= len(pairs) <= _MOST_STEPS:
        raise InputError(f"`--profile` has {len(pairs):,} steps. Give from 1 to {_MOST_STEPS}.")
    return pairs
