"""The document of an analysis by group."""

from collections.abc import Iterator, Mapping
from typing import Any, cast

from pinlife._errors import InputError
from pinlife._wording import some
from pinlife.analyses.by import each
from pinlife.analyses.by.check import check_groups
from pinlife.analyses.by.grouping import Grouping, Keywords, Stored, Units, side_of
from pinlife.document.by import ComparisonEntry, GroupedFields
from pinlife.document.claim import ClaimEntry
from pinlife.document.common import Provenance, WarningEntry, warning
from pinlife.results.result import Result, result_of
from pinlife.tables.columns.groupings import Data, NoReadingsError
from pinlife.tables.files.source import Source
from pinlife.tables.readers.groups import Groups

_BLANK = "These rows name no group, so they are missing from the one that they belong to."


def by_group(
    grouping: Grouping[Data],
    analysis: each.Analysis,
    source: Source,
    groups: Groups[Data],
    data: Mapping[str, Data],
    keywords: Keywords,
    by: str | None,
) -> Result:
    """`data` has what was read of each group, unless it is empty."""
    outcomes = each.analyse_each(analysis, data, keywords)
    results = {name: one for name, one in outcomes.items() if isinstance(one, dict)}
    errors = {name: one for name, one in outcomes.items() if not isinstance(one, dict)}
    if not results:  # most likely an option is at fault
        raise next(iter(errors.values()), InputError(f"{source.name} has no readings."))
    unjudged = {
        name: each.reason_of(errors.get(name) or NoReadingsError("It has no readings."))
        for name in groups.parts
        if name not in results
    } | dict.fromkeys(groups.blank, _BLANK)
    own = {
        name: each.own_keywords(analysis, keywords, name, list(data), data[name])
        for name in results
    }
    for name, document in results.items():
        check_groups(grouping, analysis, groups.parts[name], data[name], document, own[name])
    first = next(iter(results.values()))
    if len(units := {str(one["unit"]) for one in results.values()}) > 1:
        raise InputError(
            f"{source.name}: the groups are in different units ({some(sorted(units))}). "
            "Give them one unit in the file."
        )
    judged = any(one["verdict"] for one in results.values())
    claims = {
        n: one for n, one in results.items() if n not in unjudged or one["verdict"] == "not_met"
    }
    checks = [each.as_check(name, claims.get(name), judged) for name in groups.parts]
    worst = each.weakest_group(checks, side_of(first))
    weakest = str(worst["basis"])
    nothing = dict.fromkeys(("estimate", "bound", "reliability", "confidence_reached"))
    no_claim = cast(ClaimEntry, nothing | {"decided_by": "groups", "checks": [worst]})
    parts = {
        name: grouping.units(data[name], one, own[name])
        for name, one in results.items()
        if name not in groups.blank
    }
    weakest_first = dict(sorted(results.items(), key=lambda item: item[0] != weakest))
    fields: GroupedFields = {
        "requirement": results.get(weakest, first)["requirement"],
        "unit": first["unit"],
        "verdict": worst["verdict"],
        "claim": claims[weakest]["claim"] if weakest in claims else no_claim,
        "by": {
            "column": groups.column,
            "results": cast(Any, results),
            "unjudged": unjudged,
            "weakest": weakest,
            "own_stages": groups.own_stages,
            "comparison": _compare(grouping, parts, results, weakest, keywords),
        },
        "warnings": [*_warnings(groups, weakest_first, unjudged)],
        "input": {"source": source.name, "notes": list(dict.fromkeys(groups.notes))},
    }
    record = _provenance(results, keywords, by)
    return result_of(grouping.analysis, {**fields, "provenance": record})


def _compare(
    grouping: Grouping[Data],
    parts: Mapping[str, Units],
    results: Mapping[str, Stored],
    weakest: str,
    keywords: Keywords,
) -> ComparisonEntry:
    from pinlife.analyses.by import comparison

    parts = {name: units for name, units in parts.items() if len(units.lower)}
    first = next(iter(results.values()))
    if len(parts) < 2:
        reason = "Fewer than two groups have a result."
    elif any(one.get("step_stress", {}).get("log_life_error") for one in results.values()):
        reason = (
            "Each group's lives rest on its own estimate of the acceleration. Compare the groups' "
            "bounds, or give the model's constants with --constant."
        )
    elif any(units.steps != next(iter(parts.values())).steps for units in parts.values()):
        reason = "The groups went through different steps of stress. Compare the groups' bounds."
    elif any(_service(one) != _service(first) for one in results.values()):
        reason = "The groups' answers are for different stresses. Give --use for one stress."
    elif any(one.get("method") == "destructive" for one in results.values()):
        reason = "A unit that is read once has no life of its own. Compare the groups' bounds."
    else:
        model = grouping.model(Units.joined(list(parts.values())), keywords)
        return comparison.compare(parts, model, first, weakest, each.seed_of(keywords))
    return comparison.not_compared(list(results), first["requirement"]["confidence"], reason)


def _service(document: Stored) -> object:
    return document.get("profile") or document.get("use")


def _warnings(
    groups: Groups[Data], results: Mapping[str, Stored], unjudged: Mapping[str, str]
) -> Iterator[WarningEntry]:
    """One for each code. Where the groups' words differ, they are those of the first."""
    for name, reason in unjudged.items():
        yield warning("group_not_judged", f"{name}: {reason} Nothing is shown for all groups.")
    for message in dict.fromkeys(groups.warnings):
        yield warning("doubtful_groups", message)
    by_code: dict[str, dict[str, list[str]]] = {}
    for name, document in results.items():
        for one in document["warnings"]:
            by_code.setdefault(one["code"], {}).setdefault(name, []).append(one["message"])
    for code, said in by_code.items():
        (first, messages), *others = said.items()
        same = [first, *(name for name, words in others if words == messages)]
        like = [name for name, words in others if words != messages]
        more = f" Likewise: {some(like)}." if like else ""
        yield warning(code, f"{some(same)}: {' '.join(messages)}{more}")


def _provenance(results: Mapping[str, Stored], keywords: Keywords, by: str | None) -> Provenance:
    """The settings that all groups share; where they differ, those that were given."""
    records = [one["provenance"] for one in results.values()]
    for record in records if by is not None else ():
        record["settings"]["by"] = by
    settings = {}
    for key, value in records[0]["settings"].items():
        if all(record["settings"].get(key) == value for record in records):
            settings[key] = value
        elif isinstance(given := keywords.get(key), Mapping):
            settings[key] = {name: str(getattr(one, "name", one)) for name, one in given.items()}
        elif isinstance(given, str | int | float):
            settings[key] = given
    plugins = {(p["kind"], p["name"]): p for record in records for p in record["plugins"]}
    return cast(Provenance, records[0] | {"settings": settings, "plugins": [*plugins.values()]})
