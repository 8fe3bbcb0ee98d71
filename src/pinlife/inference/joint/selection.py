"""Fits every candidate path and distribution, and takes the lowest bound that the data allow."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from pinlife._errors import FitError, message_of
from pinlife._types import Codes
from pinlife.inference.degradation.shape_profile import Shapes, plausible_shapes
from pinlife.inference.joint.effects import CONNECTOR_LEVEL, EffectTests, look_for_effects
from pinlife.inference.joint.fitting import JointFit, fit_distribution
from pinlife.inference.joint.jumps import drifted
from pinlife.inference.joint.life import JointLife
from pinlife.inference.joint.path_check import ShapeTest, erratic_contacts, shape_test
from pinlife.inference.joint.paths import PathFit, begin, converge
from pinlife.inference.joint.readings import GroupReadings, SortedContacts, sort_contacts
from pinlife.inference.joint.reduction import Curve
from pinlife.inference.joint.terms import Terms
from pinlife.inference.models.design import Design, make_design
from pinlife.inference.numerics.runner import DEFAULT_SEED
from pinlife.inference.numerics.small_arrays import median
from pinlife.plugin import Acceleration, Distribution, Path

ALLOWED = 3.0  # in log-likelihood, below the best
SHAPE_LEVEL = 0.05  # of the test of the shape, over all groups
# In log-likelihood, and that much more for each contact: the most that a path with larger
# residuals could win back by describing the contacts more simply.
_HOPELESS, _HOPELESS_EACH = 30.0, 1.0


@dataclass(frozen=True, eq=False)
class GroupPaths:
    """The paths of one group. Each that was asked for is in one of the three, by name."""

    contacts: SortedContacts
    designs: list[tuple[Distribution, Design]]
    fits: dict[str, PathFit]
    hopeless: list[str]  # with residuals so much larger than another's that the fit was cut short
    failed: dict[str, str]  # with the reason
    effects: EffectTests

    @cached_property
    def shapes(self) -> dict[str, ShapeTest | None]:
        """The test of each fitted path."""
        return {name: shape_test(fit) for name, fit in self.fits.items()}


@dataclass(frozen=True, eq=False)
class Candidates:
    """The joint fits of one group, the likeliest first."""

    paths: GroupPaths
    fits: list[JointFit]
    failed: dict[tuple[str, str], str]  # by path and distribution, with the reason
    shape_level: float

    @property
    def allowed(self) -> list[JointFit]:
        return [fit for fit in self.fits if fit.loglik >= self.fits[0].loglik - ALLOWED]

    @property
    def erratic(self) -> Codes:
        """The group's contacts that the likeliest path does not describe."""
        return erratic_contacts(self.fits[0].paths)

    def rejects(self, path: Path) -> bool:
        test = self.paths.shapes[path.name]
        return test is not None and test.p_value < self.shape_level

    @property
    def a_path_fits(self) -> bool:
        """Whether an allowed path passes the test of its shape, and no contact is erratic.

        If not, nothing is met.
        """
        return not (len(self.erratic) or all(self.rejects(fit.path) for fit in self.allowed))


def fit_paths(
    group: GroupReadings,
    paths: Sequence[Path],
    distributions: Sequence[Distribution],
    acceleration: Acceleration | None = None,
    constants: Mapping[str, Any] | None = None,
) -> GroupPaths:
    """The first step, for one group. `constants` is `fixed` of `pinlife.fit`.

    Put a flexible path first: it serves to tell a jump from a drift. Where the contacts settle,
    more of their first readings are left out until a path passes the test of its shape. Where
    the values are changes and no path from zero passes, each contact gets a start of its own: a
    quick first change may have ended before the first reading.
    """
    designs = [(one, make_design(one, acceleration, constants)) for one in distributions]
    contacts = _sorted(group, paths)
    found = _fit_each(contacts, paths, designs)
    while smooth := drifted(min(found.fits.values(), key=_innovation)):
        group = replace(group, drifted=group.drifted + smooth)
        contacts = _sorted(group, paths)
        found = _fit_each(contacts, paths, designs)
    first = found
    if not contacts.own_start and not _one_passes(first):
        with suppress(FitError):
            freed = _fit_each(replace(contacts, own_start=True, on_change=False), paths, designs)
            if any(test and test.p_value >= SHAPE_LEVEL for test in freed.shapes.values()):
                return freed
    most = contacts.settled + min(contacts.settled, int(median(contacts.smooth.count)) - 4)
    for settled in range(contacts.settled + 1, most + 1):
        if _one_passes(found):
            return found
        found = _fit_each(_sorted(group, paths, settled), paths, designs)
    return found if found is first or _one_passes(found) else first


def _sorted(
    group: GroupReadings, paths: Sequence[Path], settling: int | None = None
) -> SortedContacts:
    """By the first path that leaves contacts enough to fit. A wrong one may see jumps in all."""
    try:
        return sort_contacts(group, paths[0], settling)
    except FitError:
        for path in paths[1:]:
            with suppress(FitError):
                return sort_contacts(group, path, settling)
        raise


def _one_passes(found: GroupPaths) -> bool:
    return any(test is None or test.p_value >= SHAPE_LEVEL for test in found.shapes.values())


def _fit_each(
    contacts: SortedContacts, paths: Sequence[Path], designs: list[tuple[Distribution, Design]]
) -> GroupPaths:
    begun, fits, failed, hopeless = [], dict[str, PathFit](), {}, []
    terms = Terms.of(contacts, designs[0][1])
    for path in paths:
        try:
            begun.append(begin(contacts, Curve(path), terms))
        except FitError as error:
            failed[path.name] = message_of(error)
    free = len(contacts.smooth.time) - 3 * len(contacts.smooth.members)
    margin = _HOPELESS + _HOPELESS_EACH * len(contacts.smooth.members)
    for fit in sorted(begun, key=_innovation):
        worst = min(map(_innovation, fits.values()), default=np.inf) * np.exp(margin / max(free, 1))
        try:
            done = converge(fit, worst)
        except FitError as error:
            failed[fit.curve.path.name] = message_of(error)
            continue
        if _innovation(done) > worst:
            hopeless.append(fit.curve.path.name)
        else:
            fits[fit.curve.path.name] = done
    if not fits:
        raise FitError(next(failed[path.name] for path in paths))
    effects = look_for_effects(min(fits.values(), key=_innovation))
    return GroupPaths(contacts, designs, fits, hopeless, failed, effects)


def _innovation(fit: PathFit) -> float:
    return fit.reduced.errors.innovation


def shows_connector_effect(groups: Sequence[GroupPaths]) -> bool:
    """Whether any group does. It is then fitted in all that can, since they share connectors."""
    found = [p for group in groups if (p := group.effects.connector_p_value) is not None]
    return bool(found) and min(found) * len(found) < CONNECTOR_LEVEL


def fit_candidates(
    paths: GroupPaths, *, connector_effect: bool, groups: int = 1, seed: int = DEFAULT_SEED
) -> Candidates:
    """The second step, for one of so many `groups`: each distribution on each path."""
    fits, failed, effects = [], {}, paths.effects
    for name, path in paths.fits.items():
        for distribution, design in paths.designs:
            fit = partial(
                fit_distribution,
                path,
                distribution,
                connector_effect=connector_effect and effects.connector_p_value is not None,
                positions=effects.positions,
                seed=seed,
            )
            try:
                fits += _at_each_shape(fit, distribution, design)
            except FitError as error:
                failed[name, distribution.name] = message_of(error)
    if not fits:
        raise FitError(next(iter(failed.values())))
    fits.sort(key=lambda fit: -fit.loglik)
    return Candidates(paths, fits, failed, SHAPE_LEVEL / groups)


def _at_each_shape(
    fit: Callable[[Design], JointFit], law: Distribution, design: Design
) -> list[JointFit]:
    """One fit, unless the law has a shape that is not given."""

    def at(shapes: Shapes) -> JointFit:
        return fit(replace(design, shapes=shapes))

    return [at(one) for one in plausible_shapes(law, design.shapes, lambda one: at(one).loglik)]


def fit_groups(groups: Sequence[GroupPaths], seed: int = DEFAULT_SEED) -> list[Candidates]:
    """The second step for all groups of a connector."""
    effect = shows_connector_effect(groups)
    return [
        fit_candidates(group, connector_effect=effect, groups=len(groups), seed=seed)
        for group in groups
    ]


def lowest_bound(
    groups: Sequence[Candidates],
    use: Mapping[str, float] | None,
    contacts: Sequence[float | None],
    share: float,
    confidence: float,
) -> list[tuple[JointFit, JointLife]]:
    """For each group, the allowed fit with the lowest bound on the life by which `share` fails.

    `contacts` is as in `JointFit.life`. The lives go in series: `System([Part(life,
    fails="below"), ...])`. Those with a connector effect are drawn as one there.
    """

    def bound(pair: tuple[JointFit, JointLife]) -> float:
        return float(pair[1].quantile_bounds(share, confidence, side="lower").lower)

    chosen, shared = [], object()
    for group, count in zip(groups, contacts, strict=True):
        pairs = [
            (fit, fit.life(use, count, shared if fit.has_connector_effect else None))
            for fit in group.allowed
        ]
        chosen.append(pairs[0] if len(pairs) == 1 else min(pairs, key=bound))
    return chosen
