"""The names inside an analysis's keywords: of plugins, and the keys of its tables.

Contact groups and stages are named by the data, so the analysis checks those when it reads them.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from pinlife.analyses.life.alternatives import usual_laws
from pinlife.analyses.study.keywords import parameters_of, refuse_unknown
from pinlife.inference.models.model import spellings
from pinlife.plugin import Distribution, _registry
from pinlife.tables.columns.part_columns import COLUMNS
from pinlife.tables.options import ReadOptions
from pinlife.tables.readers.drift import drift_roles
from pinlife.tables.readers.lives import life_roles
from pinlife.tables.readers.readings import READING_ROLES
from pinlife.tables.structure.headers import Role

_PLUGINS: dict[str, Any] = {
    "distribution": "distributions",
    "acceleration": "acceleration",
    "aggregation": "aggregation",
    "path": "paths",
}


def with_plugins(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """Each plugin in place of its name, since another process may not have it registered."""
    found = dict(keywords)
    for key, kind in _PLUGINS.items():
        given = found.get(key)
        if isinstance(given, Mapping):
            found[key] = {group: _registry.resolve(kind, name) for group, name in given.items()}
        elif given is not None:
            found[key] = _registry.resolve(kind, given)
    return found


def check_tables(kind: str, keywords: Mapping[str, Any]) -> None:
    """The keys of the tables among `keywords`, which have been through `with_plugins`."""
    tables = {key: value for key, value in keywords.items() if isinstance(value, Mapping)}
    parameter = parameters_of(kind).get("acceleration")
    given = keywords.get("acceleration", parameter and parameter.default)
    constants = tables.get("constants", tables.get("constant", {}))
    known = [*keywords["aggregation"].options] if "aggregation" in keywords else []
    stresses: Sequence[str] = ()
    if given is not None:
        model = _registry.resolve("acceleration", given)
        known += model._constant_names
        stresses = model._with_options_among(constants).stresses
    if known:  # else the model is missing, as the analysis will say
        refuse_unknown(constants, known, "constant")
    for key in ("use", "test") if stresses else ():
        refuse_unknown(map(str.lower, tables.get(key, ())), map(str.lower, stresses), "stress")
    roles = [role.name for role in _roles(kind, stresses)]
    refuse_unknown(map(str.lower, tables.get("columns", ())), roles, "column role")
    for key in tables.keys() & {"fixed", "parameters"}:
        refuse_unknown(tables[key], _parameters(keywords.get("distribution")), "parameter")


def _roles(kind: str, stresses: Sequence[str]) -> Sequence[Role]:
    if kind == "life":
        return life_roles(ReadOptions(), stresses)
    if kind == "degradation":
        return drift_roles(stresses)
    return [column.role for column in COLUMNS] if kind == "rate" else READING_ROLES


def _parameters(given: object) -> list[str]:
    laws = [given] if isinstance(given, Distribution) else usual_laws()
    return [name for law in laws for name in (*spellings(law), *(s.name for s in law.shapes))]
