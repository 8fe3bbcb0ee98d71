"""The options `--step` and `--profile` of a drift test, around whichever method analyses it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Self

from pinlife._errors import InputError
from pinlife._wording import some
from pinlife.analyses.degradation import service_profile, step_stress
from pinlife.analyses.degradation.service_profile import Built
from pinlife.analyses.degradation.spec import DegradationSpec
from pinlife.analyses.options.exposure import Service, read_profile, read_steps, varying_stress
from pinlife.analyses.options.stress import use_stress
from pinlife.analyses.sections.life_answers import LifeQuestion
from pinlife.inference.acceleration.step_history import Ageing
from pinlife.plugin import Acceleration
from pinlife.tables.readers.drift import DriftReadings


@dataclass(frozen=True, eq=False)
class VaryingStress:
    """`use` is the option as given. The test is `stepped` by `steps`, or by its own rows."""

    model: Acceleration
    readings: DriftReadings
    use: object
    steps: list[tuple[float, float]] | None
    profile: Service | None

    @classmethod
    def of(
        cls,
        model: Acceleration,
        readings: DriftReadings,
        question: LifeQuestion,
        options: tuple[object, object, object],
    ) -> Self:
        """`options` are `use`, `steps` and `profile`."""
        use, steps, profile = options
        units = readings.time_unit, readings.written_time_unit
        hours = question.time if question.unit == "h" else None
        return cls(
            model,
            readings,
            use,
            None if steps is None else read_steps(steps, model, *units),
            None
            if profile is None
            else read_profile(profile, use, model, hours, bare_is_share=True, life_flag="--time"),
        )

    @property
    def stepped(self) -> bool:
        return self.steps is not None or self.readings.stress_rows is not None

    @property
    def first_use(self) -> object:
        """A constant stress to begin with: of a profile, the one furthest from the test's."""
        if self.profile is None:
            return self.use
        name = varying_stress(self.model)
        tested = self.readings.stress[name][0] if name in self.readings.stress else 0.0
        return max((s for s, _ in self.profile.shares), key=lambda s: abs(s[name] - tested))

    def build(self, method: Callable[[DegradationSpec], Built], spec: DegradationSpec) -> Built:
        if not (self.stepped or self.profile):
            return method(spec)
        ageing, tested = Ageing.of(self.model, spec.constants), self.readings.stress
        if self.stepped:
            self._refuse_unused(spec, ageing)
            histories = step_stress.histories_of(self.readings, self.model, self.steps)
            service = self.profile or Service([(use_stress(self.use, self.model), 1.0)], None)
            fields, plugins = step_stress.over_steps(method, spec, ageing, histories, service)
            tested = histories[0].stress
        else:
            assert self.profile is not None
            fields, plugins = service_profile.over_profile(method, spec, self.profile)
        if self.profile:
            service_profile.describe(fields, self.profile, ageing, tested)
        return fields, plugins

    def _refuse_unused(self, spec: DegradationSpec, ageing: Ageing) -> None:
        intercept = self.model.intercept[0]
        if intercept in spec.constants and intercept not in ageing.given:
            raise InputError(
                f"With steps the drift itself is fitted, so {intercept!r} cannot be given. Leave "
                "that `--constant` out."
            )
        for header, levels in self.readings.other_stress.items():
            raise InputError(
                f"{self.readings.source}: column {header!r} has several levels ({some(levels)}), "
                f"which {self.model.name} does not use. Choose an `--acceleration` that does. If "
                "the column is no stress, name it with `--ignore`."
            )

    def settings(self) -> Mapping[str, Any]:
        """As the keywords take them, with every digit."""
        found: dict[str, Any] = {}
        if self.steps is not None:
            unit = self.readings.time_unit
            found["steps"] = [(at, f"{t!r} {unit}" if unit else t) for at, t in self.steps]
        if self.profile is not None:
            name, shares = varying_stress(self.model), self.profile.shares
            found["use"] = {k: v for k, v in shares[0][0].items() if k != name} or None
            found["profile"] = [(stress[name], share) for stress, share in shares]
        return found
