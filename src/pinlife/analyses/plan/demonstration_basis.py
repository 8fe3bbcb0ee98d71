"""What a demonstration takes as known, and the test that follows from it."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from pinlife._errors import InputError
from pinlife._wording import rounded_up
from pinlife.analyses.plan.acceleration import ModelConstants
from pinlife.document.demonstration import DemonstrationTest
from pinlife.inference.models.model import model, spellings
from pinlife.inference.nonparametric import binomial
from pinlife.inference.planning.demonstration import KnownShape, chance_to_pass
from pinlife.plugin import Distribution

MOST_UNITS = 10**12
_SHAPE_CHANGES = (0.5, 0.75, 1.0, 1.25, 1.5, 2.0)
_CONSTANT_CHANGES = (0.75, 0.9, 1.1, 1.25)
_SAFE = 1 + 1e-9  # so that rounding cannot put a passed test on the wrong side


@dataclass(frozen=True)
class Stressed:
    """The acceleration model, the stress in service, and that in the test."""

    constants: ModelConstants
    use: dict[str, float]
    test: dict[str, float]

    def hours(self, life: float) -> float:
        """The time in the test that ages a unit as its `life` in service does."""
        return self.constants.cumulative_exposure().hours_at(self.test, [(self.use, life)])


@dataclass(frozen=True)
class Basis:
    """The requirement and the assumptions. Without a `distribution`, a test only counts."""

    reliability: float
    confidence: float
    life: float | None
    distribution: Distribution | None
    fixed: Mapping[str, float]
    stressed: Stressed | None

    @cached_property
    def equivalent(self) -> float | None:
        """The time in the test that stands for one life."""
        return self.stressed.hours(self.life) if self.stressed and self.life else self.life

    @cached_property
    def shape(self) -> KnownShape | None:
        if self.distribution is None or self.life is None:
            return None
        known = KnownShape(model(self.distribution, location=0.0, **self.fixed))
        if self.stressed is None:
            return known
        exposure = self.stressed.constants.cumulative_exposure()
        use, test = exposure.line(self.stressed.use), exposure.line(self.stressed.test)
        ratio = test[1] / use[1]
        return replace(known, shift=test[0] - ratio * use[0], ratio=ratio)

    def surviving(self, duration: float | None, reliability: float) -> float:
        """The share that survives the test, where the share `reliability` survives the life."""
        if self.shape is None or self.life is None or duration is None:
            return reliability
        return self.shape.surviving(duration, self.life, reliability)

    def reliability_at(self, duration: float | None, surviving: float) -> float:
        """The inverse of `surviving`."""
        if self.shape is None or self.life is None or duration is None:
            return surviving
        return float(self.shape.in_service(duration, surviving).sf(self.life))

    def units(self, duration: float | None, failures: int) -> int | None:
        """None if no number will do. `life` counts only while at most half of the units fail."""
        surviving = self.surviving(duration, self.reliability)
        if not surviving < 1 - 0.99 / MOST_UNITS:
            return None
        needed = binomial.units_needed(surviving, self.confidence, failures)
        return max(needed, self.fewest(failures))

    def fewest(self, failures: int) -> int:
        return max(failures + 1, 2 * failures if self.shape else 0)

    def duration(self, units: int, failures: int) -> float | None:
        """None if no time will do."""
        if self.shape is None or self.life is None or units < self.fewest(failures):
            return None
        surviving = binomial.lower_bound(units, failures, self.confidence)
        found = float(self.shape.in_test(self.life, self.reliability).quantile(1 - surviving))
        found *= _SAFE
        return found if 0 < found < math.inf else None

    def shown(self, units: int, duration: float | None, failures: int) -> float:
        """The reliability that a test shows, if it has so many failures."""
        return self.reliability_at(duration, binomial.lower_bound(units, failures, self.confidence))

    def test(
        self, units: int | None, duration: float | None, failures: int, good: float
    ) -> DemonstrationTest:
        """With the chance that a design of the reliability `good` passes it."""
        chance = None
        if units is not None and (duration is not None or self.shape is None):
            chance = chance_to_pass(units, failures, self.surviving(duration, good))
        return {"units": units, "duration": duration, "failures": failures, "chance": chance}

    def durations(self, around: float) -> list[float]:
        """Test times for the table of the trade."""
        assert self.equivalent is not None
        usual = [rounded_up(self.equivalent * times) for times in (0.5, 1, 1.5, 2, 3, 5)]
        return sorted([around, *(one for one in usual if abs(one / around - 1) > 1e-3)])

    def doubts(self) -> Iterator[tuple[str, float, "Basis"]]:
        """Each assumed number at other values, with the basis that has it."""
        for name, value in self.fixed.items():
            for other in (value * change for change in _SHAPE_CHANGES if value):
                yield from _usable(name, other, replace(self, fixed={**self.fixed, name: other}))
        if self.stressed is None:
            return
        known = self.stressed.constants
        for name, given in known.values.items():
            if isinstance(given, str) or given == 0:
                continue
            for other in (given * change for change in _CONSTANT_CHANGES):
                stressed = replace(self.stressed, constants=known.changed(name, other))
                yield from _usable(name, other, replace(self, stressed=stressed))


def check_shape(law: Distribution, fixed: Mapping[str, float]) -> None:
    """Everything but the location must be given."""
    roles = {name: role for name, (role, _) in spellings(law).items()}
    for name in fixed:
        if roles.get(name) == "location":
            raise InputError(f"The test is to show {name}. Give only the shape with `--fixed`.")
    missing = [shape.name for shape in law.shapes if shape.name not in fixed]
    if law.fixed_scale is None and "scale" not in map(roles.get, fixed):
        missing.insert(0, law.parameters[1].name)
    if missing:
        flags = " ".join(f"--fixed {name}=VALUE" for name in missing)
        raise InputError(f"This plan needs the shape of {law.name}. Give `{flags}`.")
    model(law, location=0.0, **fixed)


def _usable(name: str, value: float, basis: Basis) -> Iterator[tuple[str, float, Basis]]:
    with suppress(InputError):  # a value that the model cannot take
        if basis.equivalent and (basis.shape or not basis.fixed):
            yield name, value, basis
