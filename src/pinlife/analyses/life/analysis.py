"""The `life` function: its options, checked and turned into one question."""

from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from dataclasses import asdict
from typing import Any

from pinlife._errors import FitError, InputError
from pinlife._wording import some
from pinlife.analyses.life import alternatives, document
from pinlife.analyses.life.spec import LifeSpec
from pinlife.analyses.options import checks
from pinlife.analyses.options.stress import acceleration_model, check_time_unit, use_stress
from pinlife.analyses.sections.life_answers import life_question
from pinlife.analyses.sections.provenance import provenance
from pinlife.inference.bounds.base import METHODS
from pinlife.inference.models.sample import Sample
from pinlife.inference.numerics.array_checks import RowError
from pinlife.inference.numerics.runner import DEFAULT_SEED
from pinlife.plugin import Acceleration, Distribution
from pinlife.results.result import Result, result_of
from pinlife.tables.options import ReadOptions, named_columns
from pinlife.tables.readers.lives import Lives, read_lives


def life(
    data: object,
    *,
    reliability: float | str | None = None,
    time: float | str | None = None,
    confidence: float | str = 0.95,
    distribution: str | Distribution | None = None,
    fixed: Mapping[str, float | str] | None = None,
    acceleration: str | Acceleration | None = None,
    use: float | str | Mapping[str, float | str] | None = None,
    constants: Mapping[str, float | str] | None = None,
    stopped: str | None = None,
    estimator: str = "mle",
    bounds: str = "auto",
    crosscheck: bool = False,
    column: Mapping[str, str] | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    seed: int = DEFAULT_SEED,
    executor: Executor | None = None,
    progress: Callable[..., object] | None = None,
) -> Result:
    """The life that the share `reliability` (0.9 if not given) survives, with its lower bound.

    `data` is a path, a DataFrame or a mapping of columns. With `time` there is also the reliability
    and the mean failure rate at that time, and with both `time` and `reliability` a verdict.
    With `acceleration`, the answers are for the stress `use`.

    The keywords are the options of ``pinlife life``. Raises `InputError` for data or options that
    cannot be used, and `FitError` where the data allow no estimate.
    """
    simulation = checks.Simulation(checks.whole_number(seed, "--seed", 0), executor, progress)
    columns = named_columns(column, columns)
    reading = ReadOptions(columns=columns, sheet=sheet, decimal=decimal, encoding=encoding)
    known = checks.constants_or_words(constants, "--constant")
    model = _acceleration(acceleration, use, known)
    lives = read_lives(data, reading, model.stresses if model else ())
    if model is None:
        _refuse_pooling(lives)
    question, doubts = life_question(
        reliability, time, confidence, simulation, lives.unit, lives.written_unit
    )
    if model:
        doubts += check_time_unit(model, known, question.unit, lives.table.source)
    spec = LifeSpec(
        lives,
        Sample.intervals(lives.lower, lives.upper, lives.counts),
        model,
        None if model is None else use_stress(use, model),
        _fixed(fixed, model),
        known,
        None if stopped is None else checks.choice(stopped, "--stopped", ("time", "failure")),
        checks.choice(estimator, "--estimator", checks.ESTIMATORS),
        checks.choice(bounds, "--bounds", METHODS),
    )
    chosen = alternatives.named_law(distribution, spec)
    try:
        fields, laws = document.build(spec, chosen, question, crosscheck=crosscheck)
    except RowError as error:
        raise InputError(f"{lives.table.at(error.index)}: {error.reason}") from error
    except (FitError, InputError) as error:
        read = f"{spec.sample.failures:,} of {spec.sample.n:,} units read as failed"
        raise type(error)(f"{lives.table.source} ({read}): {error}") from error
    settings = {
        "reliability": None if reliability is None else question.reliability,
        "time": None if time is None else str(time),
        "confidence": question.confidence,
        "distribution": chosen.law.name if chosen and chosen.by == "user" else None,
        **_model_settings(spec),
        "crosscheck": crosscheck or None,
        **asdict(reading),
    }
    plugins: list[tuple[str, Any]] = [("distributions", law) for law in laws]
    record = provenance(
        settings=settings,
        seed=simulation.seed,
        plugins=plugins + ([("acceleration", model)] if model else []),
        input_sha256=lives.table.sha256,
    )
    warnings = [*doubts, *fields["warnings"]]
    return result_of("life", fields | {"warnings": warnings, "provenance": record})


def _acceleration(given: object, use: object, constants: Mapping[str, Any]) -> Acceleration | None:
    if given is None:
        if use is not None or constants:
            raise InputError(
                f"{'--constant' if use is None else '--use'} needs an acceleration model, such as "
                "--acceleration arrhenius. A distribution's parameter goes in --fixed."
            )
        return None
    return acceleration_model(given, constants)


def _fixed(given: Mapping[str, object] | None, model: Acceleration | None) -> dict[str, Any]:
    fixed = checks.constants_or_words(given, "--fixed")
    for name in model._constant_names if model else ():
        if name in fixed:
            raise InputError(f"{name} belongs to the acceleration model. Give it with --constant.")
    return fixed


def _refuse_pooling(lives: Lives) -> None:
    for header, levels in lives.other_stress.items():
        raise InputError(
            f"{lives.table.source}: column {header!r} has several levels ({some(levels)}), whose "
            "lives cannot be pooled. Add a model and the stress in service, as in --acceleration "
            "arrhenius --use 40, or keep the rows of one level. If the column is no stress, "
            "remove it."
        )


def _model_settings(spec: LifeSpec) -> dict[str, Any]:
    return {
        "fixed": spec.fixed or None,
        "acceleration": spec.acceleration.name if spec.acceleration else None,
        "use": spec.use,
        "constants": spec.constants or None,
        "stopped": spec.stopped,
        "estimator": spec.estimator,
        "bounds": spec.method,
    }
