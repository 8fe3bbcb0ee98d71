"""The service that a test is to stand for, and the test's own conditions."""

from collections.abc import Iterable, Mapping

from pinlife._errors import InputError, message_of
from pinlife._units import parse_hours
from pinlife.analyses.options.exposure import Service, read_profile
from pinlife.analyses.options.stress import use_stress
from pinlife.inference.acceleration.cumulative_exposure import Condition
from pinlife.plugin import Acceleration


def read_service(
    use: object, life: object, profile: object, model: Acceleration, *, sought: bool = False
) -> Service:
    """With a `profile` of temperatures, `use` holds only the model's other stresses."""
    hours = None if life is None else parse_hours(life, "--life")
    if profile is None:
        service = Service([(use_stress(use, model), 1.0)], hours)
    else:
        shares = sought or hours is not None
        service = read_profile(profile, use, model, hours, bare_is_share=shares, life_flag="--life")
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
