"""The names inside an analysis's keywords: of plugins, and the keys of its tables.

Contact groups and stages are named by the data, so the analysis checks those when it reads them.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from pinlife.analyses.catalogue import Analysis
from pinlife.analyses.options.declaration import Option
from pinlife.analyses.options.stress import acceleration_model, for_all_modes
from pinlife.analyses.sections.distribution_choice import given_distributions, usual_distributions
from pinlife.analyses.study.keywords import refuse_unknown
from pinlife.inference.models.model import spellings
from pinlife.plugin import _registry


def with_plugins(options: Mapping[str, Option], keywords: Mapping[str, Any]) -> dict[str, Any]:
    """Each plugin in place of its name, since another process may not have it registered."""
    found = dict(keywords)
    for key, given in keywords.items():
        if kind := options[key].plugins:
            found[key] = _resolved(kind, given)
    return found


def _resolved(kind: Any, given: object) -> object:
    if isinstance(given, Mapping):
        return {group: _resolved(kind, name) for group, name in given.items()}
    if isinstance(given, list):
        return [_resolved(kind, name) for name in given]
    return _registry.resolve(kind, given)


def check_tables(analysis: Analysis, keywords: Mapping[str, Any]) -> None:
    """The keys of the tables among `keywords`, which have been through `with_plugins`."""
    tables = {key: value for key, value in keywords.items() if isinstance(value, Mapping)}
    option = analysis.options.get("acceleration")
    given = keywords.get("acceleration", option and option.default)
    constants = for_all_modes(tables.get("constants", tables.get("constant", {})))
    known = [*keywords["aggregation"].options] if "aggregation" in keywords else []
    stresses: Sequence[str] = ()
    if given is not None:
        model = acceleration_model(given, {})
        constants = model._by_own_names(constants)
        known += model._constant_names
        stresses = model._with_options_among(constants).stresses
    if known:  # else the model is missing, as the analysis will say
        refuse_unknown(constants, known, "constant")
    for key in ("use", "test") if stresses else ():
        refuse_unknown(map(str.lower, tables.get(key, ())), map(str.lower, stresses), "stress")
    roles = [role.name for role in analysis.roles(stresses)]
    refuse_unknown(map(str.lower, tables.get("columns", ())), roles, "column role")
    for key in tables.keys() & {"fixed", "parameters"}:
        refuse_unknown(
            for_all_modes(tables[key]), _parameters(keywords.get("distribution")), "parameter"
        )


def _parameters(given: object) -> list[str]:
    named = [] if isinstance(given, Mapping) else given_distributions(given)
    laws = named or usual_distributions("lives")
    return [name for law in laws for name in (*spellings(law), *(s.name for s in law.shapes))]
