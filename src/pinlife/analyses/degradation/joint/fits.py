"""The joint fits of each contact group, and the connector's life that a choice among them gives."""

from collections.abc import Sequence
from dataclasses import dataclass

from pinlife.analyses.degradation.groups import GroupContacts, contact_group, naming
from pinlife.analyses.degradation.spec import DegradationSpec
from pinlife.analyses.sections.distribution_choice import usual_distributions
from pinlife.inference.bounds.life_model import LifeModel
from pinlife.inference.joint.fitting import JointFit
from pinlife.inference.joint.readings import GroupReadings
from pinlife.inference.joint.selection import Candidates, GroupPaths, fit_groups, fit_paths
from pinlife.inference.systems.structure import Part
from pinlife.inference.systems.system import System
from pinlife.plugin import Distribution, Path, _registry

_USUAL_PATHS = ("power", "linear", "exponential", "logarithmic")  # the most flexible first


@dataclass(frozen=True, eq=False)
class FittedGroup:
    contacts: GroupContacts
    found: Candidates

    @property
    def likeliest(self) -> JointFit:
        return self.found.fits[0]


def candidate_paths(spec: DegradationSpec) -> list[Path]:
    if spec.path_given:
        return [spec.path]
    return [_registry.resolve("paths", name) for name in _USUAL_PATHS]


def fit_all(spec: DegradationSpec, named: Sequence[Sequence[Distribution]]) -> list[FittedGroup]:
    """Every candidate path with the distributions `named` for each group, or the usual ones."""
    groups = [contact_group(spec, index) for index in range(len(spec.limits))]
    paths = [paths_of(spec, *pair) for pair in zip(groups, named, strict=True)]
    with naming(spec, None):
        found = fit_groups(paths, spec.question.simulation.seed)
    return [FittedGroup(*pair) for pair in zip(groups, found, strict=True)]


def paths_of(
    spec: DegradationSpec, group: GroupContacts, laws: Sequence[Distribution]
) -> GroupPaths:
    laws, readings = laws or usual_distributions("pseudo lives"), _readings(spec, group)
    with naming(spec, group.name):
        return fit_paths(readings, candidate_paths(spec), laws, spec.acceleration, spec.constants)


def _readings(spec: DegradationSpec, group: GroupContacts) -> GroupReadings:
    readings = spec.readings
    stress = readings.stress if spec.acceleration else {}
    return GroupReadings(
        group.drift,
        group.limit,
        spec.measure == "change",
        spec.fails,
        {name: values[group.members] for name, values in stress.items()},
        group.connector,
        None if readings.position is None else readings.position.codes[group.members],
    )


def life_of(spec: DegradationSpec, chosen: Sequence[tuple[FittedGroup, JointFit]]) -> LifeModel:
    """These groups in series. Without a rule of the user's, contacts share their connector."""
    rule, parts, connectors = spec.rule, [], object()
    for group, fit in chosen:
        contacts, tested = group.contacts.contacts, group.contacts.tested
        source = connectors if fit.has_connector_effect else None
        if rule is None:
            life = fit.life(spec.use, contacts, source)
            if len(chosen) == 1:
                return life
            parts.append(Part(life, fails="below"))
        elif rule.pooled:
            parts.append(Part(fit.life(spec.use, None, source), contacts, rule, "below"))
        else:
            parts.append(Part(fit.life(spec.use, tested, source), contacts / tested, rule, "below"))
    return System(parts)
