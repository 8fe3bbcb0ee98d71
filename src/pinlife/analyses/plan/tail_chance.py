"""The chance that a larger test passes the check of the tail, if contacts are like the pilot's.

Whole tests are simulated and judged as `assess` will. Each yields the normal score of the
confidence that it reaches. That is close to normal, and rises about as the root of the test's size,
so a few dozen tests at a few sizes give the chance at every size.
"""

import math
from bisect import bisect_left
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from pinlife._errors import FitError, InputError
from pinlife._types import Floats
from pinlife.analyses.assess import connector, tail
from pinlife.analyses.assess.connector import AssessChoice
from pinlife.analyses.assess.groups import ContactGroup, Values, worst_of
from pinlife.analyses.assess.spec import AssessSpec
from pinlife.analyses.options.checks import Simulation
from pinlife.analyses.plan.planning_values import PlannedGroup, PlanningValues
from pinlife.document.assess import TailEntry
from pinlife.inference.bounds.base import normal_level, normal_score
from pinlife.inference.nonparametric import binomial
from pinlife.inference.numerics.runner import Runner
from pinlife.inference.planning.contact_truth import ContactTruth
from pinlife.inference.planning.probability_of_success import SuccessProbability

_SIZES = (2, 5, 12, 30, 80, 250, 1000)
_DRAWS = 48
_SURE = 1e-9  # from 0 and 1, beyond which a confidence says no more


@dataclass(frozen=True)
class _Test:
    groups: list[PlannedGroup]
    truths: list[ContactTruth]
    spec: AssessSpec
    default_method: bool

    def score(self, connectors: int, draw: int) -> float:
        """Of one simulated test, by the weaker of the tail and the standard's model."""
        spec, rng = self.spec, np.random.default_rng([self.spec.simulation.seed, draw])
        tables = [truth.draw(connectors, rng) for truth in self.truths]
        groups = [_read(*pair, spec) for pair in zip(self.groups, tables, strict=True)]
        laws = [group.model.distribution for group in self.groups]
        chosen = AssessChoice(
            distributions=laws, rule=self.groups[0].rule, named=[False] * len(laws)
        )
        try:
            models = [tail.fit_parts(groups, chosen, spec)[0]]
            if self.default_method:  # the others need a simulation for each test
                models.append(list(connector.fit_model(groups, chosen, spec).parts))
            reached = min(connector.confidence_reached(parts, spec, "auto") for parts in models)
        except (FitError, InputError):
            reached = 0.0
        return float(normal_score(min(max(reached, _SURE), 1 - _SURE)))


class TailChance:
    """`reliability` is that of a connector whose contacts have the pilot's tail."""

    def __init__(self, assumed: PlanningValues, spec: AssessSpec, default_method: bool) -> None:
        assert assumed.pilot
        entries = {entry["group"]: entry for entry in assumed.pilot["tails"]}
        groups = [group for group in assumed.groups if group.name in entries]
        simulation, limits = spec.simulation, tuple(group.limit for group in groups)
        alone = replace(spec, limits=limits, simulation=Simulation(simulation.seed, None, None))
        truths = [_truth(entries[group.name], group) for group in groups]
        self._test = _Test(groups, truths, alone, default_method)
        self._runner = Runner(simulation.seed, simulation.executor)
        self._scores: dict[int, Floats] = {}
        self.readings = sum(truth.positions for truth in truths)
        self.reliability = math.prod(entries[g.name]["reliability"] or 0.0 for g in groups)
        self._survival = self.reliability ** (1 / min(g.contact_group.ratio for g in groups))

    def at(self, connectors: int, allowed: int, most: int) -> SuccessProbability:
        """`allowed` connectors may be past the limit. No test beyond `most` is simulated."""
        sizes = sorted({min(size, most) for size in _SIZES})
        above = bisect_left(sizes, connectors)
        scores = self._simulated(sizes[above])
        if sizes[above] != connectors:
            low, high = np.sqrt(sizes[above - 1 : above + 1])
            below = self._simulated(sizes[above - 1])
            scores = below + (scores - below) * (math.sqrt(connectors) - low) / (high - low)
        needed = float(normal_score(self._test.spec.confidence))
        margin = (float(scores.mean()) - needed) / max(float(scores.std(ddof=1)), 0.1)
        density = math.exp(-(margin**2) / 2) / math.sqrt(2 * math.pi)
        error = density * math.sqrt((1 + margin**2 / 2) / _DRAWS)
        passes = 1 - binomial.confidence_shown(connectors, allowed, self._survival)
        chance = passes * float(normal_level(margin))
        return SuccessProbability(connectors, chance, passes * error, allowed, _DRAWS)

    def _simulated(self, connectors: int) -> Floats:
        """In rising order, so that those of two sizes can be interpolated."""
        if connectors not in self._scores:
            work = partial(self._test.score, connectors)
            self._scores[connectors] = np.sort(list(self._runner.map(work, range(_DRAWS))))
        return self._scores[connectors]


def _truth(entry: TailEntry, group: PlannedGroup) -> ContactTruth:
    return ContactTruth(
        scores=-normal_score(entry["curve"]["share"]),
        values=np.array(entry["curve"]["value"], np.float64),
        positions=group.tested or 1,
        connector_share=entry["connector_share"] or 0.0,
        position_share=entry["position_share"] or 0.0,
        resolution=entry["resolution"],
    )


def _read(group: PlannedGroup, table: Floats, spec: AssessSpec) -> ContactGroup:
    """The group as `assess` would have it from these readings."""
    down, across = np.indices(table.shape).reshape(2, -1)
    contacts = Values(table.ravel(), table.ravel(), down)
    worst = worst_of(contacts, spec.high_fails)
    return replace(group.contact_group, contacts=contacts, worst=worst, position=across, rows=down)
