"""How the failure probabilities of parts combine. Both tails are kept as logarithms."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from pinlife._types import Floats
from pinlife.inference.models.life_distribution import LifeDistribution
from pinlife.inference.numerics.roots import solve_increasing
from pinlife.plugin import Aggregation


class Tails(NamedTuple):
    """The logarithms of the probabilities of failing and of holding."""

    fails: Floats
    holds: Floats

    @property
    def log_odds(self) -> Floats:
        return self.fails - self.holds


def log_complement(log_p: Floats) -> Floats:
    """log(1 - p), accurate for p near 0 and near 1."""
    with np.errstate(all="ignore"):
        found, small = np.asarray(np.log(-np.expm1(np.minimum(log_p, 0)))), log_p < -1
        found[small] = np.log1p(-np.exp(log_p[small]))
        return found


@dataclass(frozen=True)
class Part:
    """`count` units of one model, which make a connector by `rule` (None: all must hold).

    `fails` says on which side of the limit a unit has failed. A life fails below.
    """

    model: "LifeDistribution | Structure"
    count: float = 1
    rule: Aggregation | None = None
    fails: str = "above"


@dataclass(frozen=True)
class Structure:
    """Parts in series, or with `needed` such that this many of all their units must hold."""

    parts: tuple[Part, ...]
    needed: int | None = None

    def leaves(self) -> list[tuple[LifeDistribution, str]]:
        """Each model with its failing side, in the order in which `chance` takes their z."""
        found: list[tuple[LifeDistribution, str]] = []
        for part in self.parts:
            inner = part.model
            found += inner.leaves() if isinstance(inner, Structure) else [(inner, part.fails)]
        return found

    def given_age(self, age: float) -> "Structure | None":
        """The series of its units' remaining lives. None if it is not a series throughout."""
        if self.needed is not None or any(part.rule for part in self.parts):
            return None
        parts = []
        for part in self.parts:
            if (aged := part.model.given_age(age)) is None:
                return None
            parts.append(replace(part, model=aged))
        return Structure(tuple(parts))

    def chance(self, z: Iterator[Floats]) -> Tails:
        """The probabilities of failing and of holding, from each model's standardised value."""
        if self.needed is not None:
            units = [Tails(*_unit_logs(part, z, *Tails._fields)) for part in self.parts]
            return _at_least(self.needed, units, [int(part.count) for part in self.parts])
        each = (_all_hold(part, *_unit_logs(part, z, _field(part))) for part in self.parts)
        holds = np.asarray(sum(each))
        return Tails(log_complement(holds), holds)


def _unit_logs(part: Part, z: Iterator[Floats], *wanted: str) -> list[Floats]:
    """These fields of one unit's `Tails`."""
    if isinstance(part.model, Structure):
        inner = part.model.chance(z)
        return [getattr(inner, field) for field in wanted]
    at, upper = next(z), "fails" if part.fails == "above" else "holds"
    return [part.model._log_tail("logsf" if field == upper else "logcdf", at) for field in wanted]


def _field(part: Part) -> str:
    """The field of one unit's `Tails` that `_all_hold` takes. Each is costly to compute."""
    return "holds" if part.rule is None else "fails"


def _all_hold(part: Part, unit: Floats) -> Floats:
    if part.rule is None:
        return part.count * unit
    with np.errstate(divide="ignore", under="ignore"):
        failing = part.rule._failing(np.atleast_1d(np.exp(unit)), part.count)
        return np.log1p(-np.minimum(failing, 1.0)).reshape(unit.shape)


def _at_least(needed: int, units: Sequence[Tails], counts: Sequence[int]) -> Tails:
    """Counts whichever is fewer, the failures allowed or the survivors needed, one unit at a time.

    Only positive terms are added, so both tails keep their relative accuracy.
    """
    fatal = sum(counts) - needed + 1
    if needed < fatal:
        mirrored = _at_least(fatal, [Tails(unit.holds, unit.fails) for unit in units], counts)
        return Tails(mirrored.holds, mirrored.fails)
    shape = np.broadcast_shapes(*(unit.fails.shape for unit in units))
    failed = np.zeros((fatal + 1, *shape))  # the last entry: `fatal` or more
    failed[0] = 1.0
    with np.errstate(divide="ignore", under="ignore"):
        for unit, count in zip(units, counts, strict=True):
            fails, holds = np.exp(unit.fails), np.exp(unit.holds)
            for _ in range(count):
                moving = failed[:-1] * fails
                failed[:-1] *= holds
                failed[1:] += moving
        lost, kept = np.log(failed[-1]), np.log(failed[:-1].sum(axis=0))
    return Tails(
        np.where(lost < -1, lost, log_complement(kept)),
        np.where(kept < -1, kept, log_complement(lost)),
    )


def unit_probability(part: Part, connector_failure: float) -> float:
    """The failure probability of one fitted unit at which the connector has the given one."""
    wanted = np.log1p(-connector_failure)

    def excess(log_odds: Floats) -> Floats:
        unit = Tails(-np.logaddexp(0, -log_odds), -np.logaddexp(0, log_odds))
        holds = _all_hold(part, getattr(unit, _field(part)))
        with np.errstate(divide="ignore"):
            return np.asarray(np.log(-holds) - np.log(-wanted))

    start = np.array([np.log(connector_failure / part.count) - wanted])
    return float(np.exp(-np.logaddexp(0, -solve_increasing(excess, start, 0.5, 1e-14)))[0])
