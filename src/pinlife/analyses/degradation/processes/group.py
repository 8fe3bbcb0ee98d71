"""One contact group, and what fitting it gives: a model, its variants, and tests."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Self

import numpy as np

from pinlife._errors import FitError, with_flags
from pinlife._types import Codes, Flags, Floats
from pinlife._wording import p_value
from pinlife.analyses.degradation.connector import usual_rule
from pinlife.analyses.degradation.groups import SIGNIFICANCE, GroupContacts, contact_group
from pinlife.analyses.degradation.spec import DegradationSpec
from pinlife.analyses.sections.distribution_choice import PLAUSIBLE
from pinlife.document.common import WarningEntry, warning
from pinlife.document.degradation import EffectTest
from pinlife.document.processes import ProcessCandidate, ProcessTests
from pinlife.inference.processes.clock import Stresses
from pinlife.inference.processes.diagnostics import classes_differ
from pinlife.inference.processes.life import DegradationLife
from pinlife.inference.systems.structure import Part
from pinlife.plugin import Aggregation

if TYPE_CHECKING:
    from pinlife.analyses.degradation.processes.screening import Stepped

_SHARES = {"connector": 0.8, "position": 0.2}  # of the false alarms
MISFIT = 0.005  # the p-value below which a path does not fit


@dataclass(frozen=True, eq=False)
class ProcessGroup(GroupContacts):
    """`drift.level` counts the rows of `stress`. A connector may be at several levels."""

    spec: DegradationSpec
    stress: dict[str, Floats]

    @classmethod
    def of(cls, spec: DegradationSpec, index: int) -> Self:
        group, readings = contact_group(spec, index), spec.readings
        _, one, level = np.unique(group.drift.level, return_index=True, return_inverse=True)
        connector = np.unique(readings.connector.codes[group.members], return_inverse=True)[1]
        group = replace(group, drift=replace(group.drift, level=level), connector=connector)
        stress = {key: values[group.members[one]] for key, values in readings.stress.items()}
        return cls(**vars(group), spec=spec, stress=stress)

    @property
    def rule(self) -> Aggregation:
        return self.spec.rule or usual_rule(with_effects=False)

    @cached_property
    def aged(self) -> Flags:
        """The levels with a reading after time 0."""
        return np.bincount(self.drift.level[self.drift.contact], self.drift.time > 0) > 0

    @cached_property
    def stresses(self) -> Stresses:
        model, use = self.spec.acceleration, self.spec.use
        if model is None or use is None:
            return Stresses.none(len(self.aged))
        stress = {name: np.append(self.stress[name], use[name]) for name in model.stresses}
        return Stresses.of(model, self.spec.constants, stress, self.aged)


@dataclass(frozen=True, eq=False)
class Variant:
    """A group's life under one choice, as `parts` in series; none if that cannot be fitted.

    A `doubt` is a choice that the data only allow, so it cannot show that a connector fails.
    """

    parts: tuple[Part, ...]
    basis: str | None = None
    doubt: bool = False

    @property
    def life(self) -> DegradationLife:
        assert isinstance(self.parts[0].model, DegradationLife)
        return self.parts[0].model


@dataclass(eq=False)
class ProcessFit:
    """The group's `model`, and by check the variants of which the weakest counts."""

    group: ProcessGroup
    model: Variant
    tests: ProcessTests
    read: "Stepped | None" = None  # None for a destructive test
    checks: dict[str, list[Variant]] = field(default_factory=dict)
    candidates: list[ProcessCandidate] = field(default_factory=list)
    random_drift: dict[str, float | None] | None = None
    effects: list[EffectTest] = field(default_factory=list)
    warnings: list[WarningEntry] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)

    def warn(self, code: str, message: str) -> None:
        self.warnings.append(warning(code, self.group.prefix + message))

    def attempt(self, check: str, make: Callable[[], Variant]) -> None:
        """A check that the claim needs. If it cannot be made, nothing is shown."""
        try:
            variant = make()
        except FitError as error:
            variant = Variant((), doubt=True)
            self.give_up(check, error)
        self.checks.setdefault(check, []).append(variant)

    def give_up(self, check: str, error: FitError) -> None:
        message = f"The check '{check}' cannot be made, so no life is claimed. {with_flags(error)}"
        self.warn("check_failed", message)

    def allowed(self, lives: list[tuple[DegradationLife, str]]) -> list[bool]:
        """Records these fits, each with the name of its path, and says which the data allow."""
        best = max(life.loglik for life, _ in lives)
        self.candidates = [
            {
                "distribution": life.model.name,
                "path": path,
                "loglik": life.loglik,
                "rejected": life.loglik < best - PLAUSIBLE,
                "params": {**life.params},
            }
            for life, path in lives
        ]
        return [not entry["rejected"] for entry in self.candidates]

    def judge_path(self, p: float | None) -> None:
        """Where pinlife chose the path and even the best does not fit, nothing is shown."""
        self.tests["path_misfit"] = p
        if p is None or p >= MISFIT:
            return
        given = self.group.spec.path_given
        self.warn(
            "path_misfit",
            f"{'The path does not fit' if given else 'No usual path fits'} the readings "
            f"({p_value(p)}), so {'the life may be far off' if given else 'no life is claimed'}. "
            "Look at the plot for settling or a change of pace. "
            + ("Try another --path." if given else "With --path, you answer for the path."),
        )
        if not given:
            self.checks["paths"] = [Variant((), "none fits", doubt=True)]

    def test_effects(self, residuals: Floats, used: Flags, fitted: int) -> bool:
        """Whether the claim must rest on each connector's worst contact."""
        group, positions = self.group, self.group.spec.readings.position
        if positions is None or group.tested == 1:
            return False
        classes = {"connector": group.connector, "position": positions.codes[group.members]}
        for effect, codes in classes.items():
            p = classes_differ(residuals, codes[used], fitted if effect == "connector" else 1)
            if p is not None:
                self.effects.append(
                    {
                        "group": group.name,
                        "effect": effect,
                        "statistic": None,
                        "p_value": p,
                        "adjusted_p_value": (adjusted := min(p / _SHARES[effect], 1.0)),
                        "found": adjusted <= SIGNIFICANCE,
                    }
                )
        if not any(test["effect"] == "connector" for test in self.effects):
            self.warn(
                "effects_untested",
                "Too few connectors were tested to show whether they differ. The bound takes them "
                "as alike, and is too high if they are not. Test more connectors.",
            )
        found = any(test["found"] for test in self.effects)
        if found and group.spec.rule is not None:
            self.warn(
                "dependent_contacts",
                f"Connectors or positions differ, but {group.rule.name} takes contacts as "
                "independent and alike, so its bound may be too high. Leave out --aggregation.",
            )
        return found and group.spec.rule is None


def worst_of_each(classes: Codes, badness: Floats) -> Flags:
    """Marks the worst contact of each class, such as a connector."""
    order = np.lexsort((-badness, classes))
    worst = np.zeros(len(classes), bool)
    worst[order[np.diff(classes[order], prepend=-1) != 0]] = True
    return worst


def contacts_in_series(group: ProcessGroup, life: DegradationLife, among: int) -> Part:
    """The group's part of a connector. `life` is fitted to `among` contacts, or to their worst."""
    count = group.contacts * life.model.units / among
    return Part(life, group.contacts if life.model.units == among else count, group.rule, "below")
