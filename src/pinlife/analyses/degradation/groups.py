"""A contact group: its paths, its pseudo lives, and the distribution that they follow."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from pinlife._errors import FitError, InputError
from pinlife._types import Codes
from pinlife._wording import counted
from pinlife.analyses.degradation.spec import DegradationSpec, LifeIntervals
from pinlife.analyses.sections.life_answers import Fields
from pinlife.inference.degradation.pseudo_lives import Paths, PseudoLives, pseudo_lives
from pinlife.inference.degradation.screening import Drift
from pinlife.inference.diagnostics.residual_tests import residual_fit
from pinlife.inference.fits.fitted import Fit
from pinlife.plugin import Distribution, _registry

SIGNIFICANCE = 0.05
_CANDIDATES = ("weibull", "lognormal")


@dataclass(frozen=True, eq=False)
class DriftGroup:
    """`members` are its contacts among all. The other arrays go by member."""

    name: str | None
    limit: float
    members: Codes
    connector: Codes
    drift: Drift
    found: PseudoLives
    stated: int | None

    @property
    def prefix(self) -> str:
        """What a message about this group starts with."""
        return "" if self.name is None else f"Group {self.name}: "

    @property
    def tested(self) -> int:
        """Its contacts in a tested connector."""
        return int(np.bincount(self.connector).max())

    @property
    def contacts(self) -> int:
        """Its contacts in the connector that the result is for."""
        return self.stated or self.tested

    def paths(self, exponent: str) -> Paths:
        return (self.found.shared if exponent == "shared" else None) or self.found.own

    def lives(self, exponent: str) -> LifeIntervals:
        paths = self.paths(exponent)
        return LifeIntervals(paths.lower, paths.upper, self.members)

    def shortest(self, exponent: str) -> LifeIntervals:
        """Each connector's shortest life, censored if that one is."""
        lives = self.lives(exponent)
        order = np.lexsort((lives.upper, lives.lower, self.connector))
        starts = np.flatnonzero(np.diff(self.connector[order], prepend=-1))
        first, failed_by = order[starts], np.minimum.reduceat(lives.upper[order], starts)
        upper = np.where(np.isinf(lives.upper[first]), np.inf, failed_by)
        return LifeIntervals(lives.lower[first], upper, self.members[first])


@dataclass(frozen=True, eq=False)
class DistributionChoice:
    """`fit` is the chosen law's, by maximum likelihood. `rival` is another that the data allow."""

    fit: Fit
    rival: Distribution | None
    fields: Fields


def candidates() -> list[Distribution]:
    return [_registry.resolve("distributions", name) for name in _CANDIDATES]


@contextmanager
def naming(spec: DegradationSpec, group: DriftGroup | str | None) -> Iterator[None]:
    """Puts the file and the group before an error's message."""
    try:
        yield
    except (FitError, InputError) as error:
        name = group.name if isinstance(group, DriftGroup) else group
        where = spec.readings.source + ("" if name is None else f", group {name}")
        kind = FitError if isinstance(error, FitError) else InputError
        raise kind(f"{where}: {error}") from error


def split(spec: DegradationSpec) -> list[DriftGroup]:
    return [_group(spec, index) for index in range(len(spec.limits))]


def _group(spec: DegradationSpec, index: int) -> DriftGroup:
    readings, labels = spec.readings, spec.readings.group
    inside = labels.codes == index if labels else np.ones(len(readings.names), bool)
    name = labels.names[index] if labels and len(labels.names) > 1 else None
    members, rows = np.flatnonzero(inside), inside[readings.contact]
    drift = Drift(
        (np.cumsum(inside) - 1)[readings.contact[rows]],
        readings.time[rows],
        readings.lower[rows],
        readings.upper[rows],
        [readings.names[member] for member in members.tolist()],
        spec.level[members],
    )
    with naming(spec, name):
        found = pseudo_lives(
            drift,
            spec.path,
            spec.limits[index],
            measure=spec.measure,
            fails=spec.fails,
            confidence=spec.question.confidence,
        )
    # Lives at different stresses cannot be compared, even within a connector.
    key = readings.connector.codes[members]
    connector = np.unique(key * (int(spec.level.max()) + 1) + drift.level, return_inverse=True)[1]
    return DriftGroup(
        name, spec.limits[index], members, connector, drift, found, spec.contacts[index]
    )


def choose(
    spec: DegradationSpec, group: DriftGroup, given: Distribution | None
) -> DistributionChoice:
    """The law that was given, else the one with the highest Anderson-Darling p-value."""
    lives = group.lives(spec.exponent)
    laws = [law for law in candidates() if given is None or law.name != given.name]
    tried: list[tuple[Fit, Fields]] = []
    with naming(spec, group):
        _require_lives(spec, lives)
        for law in [*([given] if given else []), *laws]:
            try:
                fitted = spec.fit(lives, law, "mle")
            except FitError:
                if law is given or (law is laws[-1] and not tried):
                    raise
                continue
            tried.append((fitted, _tested(fitted, spec.question.simulation.seed)))
    by, best = "user", tried[0]
    if given is None and all(entry["p_value"] for _, entry in tried):
        by = "anderson_darling"
        best = max(tried, key=lambda pair: (pair[1]["p_value"], -pair[1]["statistic"]))
    elif given is None:
        by, best = "likelihood", max(tried, key=lambda pair: pair[0].loglik)
    rivals = [f.distribution for f, entry in tried if f is not best[0] and not entry["rejected"]]
    fields = {
        "distribution": best[0].distribution.name,
        "by": by,
        "approximate": not best[0].sample.complete,
        "candidates": [entry for _, entry in tried],
    }
    return DistributionChoice(best[0], rivals[0] if rivals and given is None else None, fields)


def _tested(fitted: Fit, seed: int) -> Fields:
    test = residual_fit(fitted, seed)
    return {
        "distribution": fitted.distribution.name,
        "loglik": fitted.loglik,
        "statistic": test and test.statistic,
        "p_value": test and test.p_value,
        "rejected": test and test.p_value <= SIGNIFICANCE,
    }


def _require_lives(spec: DegradationSpec, lives: LifeIntervals) -> None:
    failing, total = int(np.isfinite(lives.upper).sum()), len(lives.upper)
    if failing < 2:
        hint = f" If the readings move the other way, --fails {spec.fails} is wrong." * (
            failing < total
        )
        raise FitError(
            f"{failing} of {counted(total, 'contact')} can be seen to head for the limit, and a "
            "distribution of life needs two or more. Test more contacts, for longer or at a higher "
            f"stress, or judge the readings as they stand with 'pinlife assess'.{hint}"
        )
