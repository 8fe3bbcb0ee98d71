"""What a plan takes to be true of the connectors: a pilot's fit, or assumed parameters."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np

from pinlife._errors import FitError, InputError
from pinlife._units import convert, dimension, parse_quantity
from pinlife.analyses.assess import alternatives, assess
from pinlife.analyses.assess.connector import units_per_connector
from pinlife.analyses.assess.groups import ContactGroup, Values
from pinlife.analyses.assess.pass_fail import spare_contacts
from pinlife.analyses.options import checks
from pinlife.analyses.options.groups import GroupOptions
from pinlife.analyses.sections.claim import Side, weakest
from pinlife.analyses.sections.groups import Group
from pinlife.document.assess import AssessDocument, GroupFit
from pinlife.inference.models.model import Model, model
from pinlife.inference.systems.structure import Part, Structure
from pinlife.plugin import Aggregation, Distribution, _registry


@dataclass(frozen=True, eq=False)
class PlannedGroup(Group):
    """A contact group. `tested` and `stated` count a connector's contacts, as in `assess`."""

    model: Model
    limit: float
    rule: Aggregation
    fails: str
    tested: int | None
    stated: int | None

    @property
    def contact_group(self) -> ContactGroup:
        """The group as `assess` will describe it, but without readings."""
        codes = np.empty(0, np.intp)
        none = Values(np.empty(0), np.empty(0), codes)
        counts = (self.tested, self.stated)
        return ContactGroup(self.name, self.limit, none, none, None, codes, codes > 0, *counts)

    @property
    def part(self) -> Part:
        return Part(
            self.model, units_per_connector(self.contact_group, self.rule), self.rule, self.fails
        )

    @property
    def values(self) -> int:
        """How many values a tested connector adds to the fit."""
        return self.tested if self.rule.pooled and self.tested else 1

    @property
    def spare(self) -> int:
        """How many of a tested connector's contacts may fail while it still works."""
        return spare_contacts(self.contact_group, self.rule) if self.contact_group.ratio == 1 else 0

    @property
    def z(self) -> float:
        """The limit, standardised by the location and scale."""
        return float(self.model._standardise(self.limit))

    @property
    def log_reliability(self) -> float:
        return float(Structure((self.part,)).chance(iter([np.array([self.z])])).holds[0])


@dataclass(frozen=True)
class PlanningValues:
    """The contact groups as assumed. `pilot` is the assessment of the pilot data, if any."""

    groups: list[PlannedGroup]
    unit: str | None
    pilot: AssessDocument | None
    over_stages: bool = False


def from_pilot(data: object, keywords: Mapping[str, Any]) -> PlanningValues:
    """The model that `assess` fits to the data, with these keywords.

    Where the worst of all stages shows less than the last stage, it is the model of that.
    """
    pilot = cast(AssessDocument, assess(data, **keywords).to_dict())
    assert pilot["input"]
    source = pilot["input"]["source"]
    entries: list[tuple[str | None, GroupFit]] = [*(pilot["groups"] or {}).items()]
    if not entries and pilot["model"]:
        entries = [(None, pilot["model"])]
    if not entries:
        raise FitError(f"{source}: too many connectors failed to fit a model. Use `--parameter`.")
    made = {entry["check"]: entry for entry in pilot["claim"]["checks"]}
    if failed := [one["message"] for one in pilot["warnings"] if one["code"] == "no_check"]:
        raise FitError(f"{source}: {failed[0]}")
    over_stages = False
    if "stages" in made and (table := pilot["by_stage"]):
        side: Side = "upper" if pilot["requirement"]["fails"] == "above" else "lower"
        if over_stages := weakest([made["stages"], made["model"]], side) is made["stages"]:
            entries = [(name, fit) for (name, _), fit in zip(entries, table["worst"], strict=True)]
    given, rule = keywords["distribution"], _rule(keywords)
    if isinstance(given, Mapping) and not pilot["groups"]:
        given = next(iter(given.values()), None)
    distributions = GroupOptions(list(pilot["groups"] or ()), source).distributions(given)
    groups = []
    for (name, entry), distribution in zip(entries, distributions, strict=True):
        law = _distribution(distribution or entry["distribution"])
        shapes = tuple(cast(float, entry["params"][shape.name]) for shape in law.shapes)
        fitted = Model(law._frozen(shapes), entry["location"], entry["scale"])
        assert entry["limit"] is not None
        counts = entry["tested_contacts"], entry["contacts"]
        groups.append(
            PlannedGroup(name, fitted, entry["limit"], rule, pilot["requirement"]["fails"], *counts)
        )
    return PlanningValues(groups, pilot["unit"], pilot, over_stages)


def from_parameters(parameters: object, keywords: Mapping[str, Any], fails: str) -> PlanningValues:
    """Parameters under their usual names, in the unit of the limit."""
    if not isinstance(parameters, Mapping):
        raise InputError("parameters must map names to values: {'location': 5, 'scale': 1}.")
    for name in ("limit", "distribution", "contacts"):
        if isinstance(keywords[name], Mapping):
            raise InputError(f"Assumed parameters describe one contact group. Give one `--{name}`.")
    rule, limit = _rule(keywords), parse_quantity(keywords["limit"], "--limit")
    distribution = _distribution(keywords["distribution"] or alternatives.usual(rule, fails)[0])
    numbers = {
        str(n): _parameter(n, value, distribution, limit.unit) for n, value in parameters.items()
    }
    group = PlannedGroup(None, model(distribution, **numbers), limit.value, rule, fails, None, None)
    if rule.pooled != (keywords["contacts"] is not None):
        raise InputError(
            f"With `--aggregation {rule.name}` the parameters are those of "
            + (
                "one contact. Say how many a connector has with `--contacts`."
                if rule.pooled
                else "a connector's worst contact. Leave out `--contacts`, or if they are those "
                "of any contact, add `--aggregation independent`."
            )
        )
    if rule.pooled:
        contacts = checks.whole_number(keywords["contacts"], "--contacts", 1)
        group = replace(group, tested=contacts, stated=contacts)
    return PlanningValues([group], limit.unit, None)


def _rule(keywords: Mapping[str, Any]) -> Aggregation:
    constants = checks.constants_of(keywords["constants"])
    rule = keywords["aggregation"] or alternatives.DEFAULT_RULE
    return _registry.resolve("aggregation", rule, constants or None)


def _distribution(given: object) -> Distribution:
    return _registry.resolve("distributions", given)


def _parameter(name: str, given: object, distribution: Distribution, unit: str | None) -> float:
    quantity = parse_quantity(given, f"--parameter {name}")
    if quantity.unit is None:
        return quantity.value
    first = distribution.parameters[0]
    has_unit = not distribution.log_scale or (name == first.name and first.transform == "exp")
    has_unit &= all(name != shape.name for shape in distribution.shapes)
    if not has_unit or unit is None or dimension(unit) != dimension(quantity.unit):
        raise InputError(
            f"`--parameter {name}` is {quantity}. Give the number alone, for values in the unit of "
            "the limit."
        )
    is_spread = name in ("scale", distribution.parameters[1].name)
    return convert(quantity.value, quantity.unit, unit, difference=is_spread)
