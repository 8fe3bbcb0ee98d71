"""The `groups` check: a leftover column whose groups clearly differ makes the weakest the claim."""

from typing import Any, cast

import numpy as np

from pinlife._errors import InputError, as_flags, option
from pinlife._types import Codes
from pinlife._wording import some
from pinlife.analyses.by import each
from pinlife.analyses.by.grouping import Grouping, Keywords, Stored, Units, side_of
from pinlife.analyses.sections.claim import settle
from pinlife.analyses.sections.distribution_choice import most_likely
from pinlife.document.claim import CheckEntry
from pinlife.document.common import Verdict, verdict_of, warning
from pinlife.inference.comparison.any_difference import clearly_differ
from pinlife.inference.comparison.pooled import Pooled
from pinlife.tables.cells.labels import Labels
from pinlife.tables.columns.groupings import Data, Opened, possible_groupings
from pinlife.tables.columns.leftovers import name_of
from pinlife.tables.readers.groups import split
from pinlife.tables.structure.headers import Heading

_FALSE_ALARMS = 0.007  # of files, shared among the columns; 1 % is promised
_MOST_NAMES = 100
_SURE_SPREAD_FROM = 5  # failures


def check_groups(
    grouping: Grouping[Data],
    analysis: each.Analysis,
    opened: Opened[Data],
    data: Data,
    document: Stored,
    keywords: Keywords,
) -> None:
    """Add the check to the document of the pooled `data`, if any column calls for it."""
    table = opened.table
    if not (headings := possible_groupings(table)):
        return
    units = grouping.units(data, document, keywords)
    named = {h: _of_units(grouping.labels(data, table, h), units) for h in headings}
    columns = {heading: labels for heading, labels in named.items() if labels}
    if not columns or not (fits := grouping.model(units, keywords).fits(units)):
        return
    pooled, side, checks = Pooled.of(most_likely(fits)), side_of(document), []
    for heading in [h for h, labels in columns.items() if pooled.confounded(labels.codes)]:
        del columns[heading]
        document["assumptions"].append(
            f"The groups in column {heading} are alike. The test cannot show that, since no two "
            "of them ran at the same stress."
        )
    for heading, labels in columns.items():
        level = _FALSE_ALARMS / len(columns)
        if not clearly_differ(pooled, labels.codes, level, each.seed_of(keywords)):
            continue
        weak = [labels.names[code] for code in _not_better(pooled, labels.codes, document)]
        found = _weakest(analysis, opened, heading, weak, document, keywords)
        name = name_of(table, heading)
        message = (
            f"The groups in column {heading} ({some(labels.names)}) clearly differ, so the claim "
            f"must hold for the weakest, {found['basis']}. Compare them with "
            f"{option('--by', name)}. If it does not matter, add {option('--ignore', name)}."
        )
        document["warnings"].insert(0, warning("groups_differ", as_flags(message)))
        checks.append({**found, "basis": f"{name} {found['basis']}"})
    if checks:
        earlier = document["claim"]["checks"]
        if any(one["code"] == "claim_differs" for one in document["warnings"]):
            document["verdict"] = _standard_verdict(document)  # `settle` words that warning anew
            document["warnings"] = [w for w in document["warnings"] if w["code"] != "claim_differs"]
        weakest = each.weakest_group(cast(list[CheckEntry], checks), side)
        settle(cast(Any, document), [*earlier, weakest], side)


def _standard_verdict(document: Stored) -> Verdict | None:
    """That of `quantile` alone, also where another check has taken the place of `model`."""
    for entry in document["claim"]["checks"]:
        if entry["check"] == "model":
            return cast("Verdict | None", entry["verdict"])
    life, time = document["quantile"], document["requirement"]["time"]
    return verdict_of((life["bound"] or 0) >= time, (life["estimate"] or 0) >= time)


def _of_units(labels: Labels | None, units: Units) -> Labels | None:
    """Each unit's label. None if a unit has several, or if the labels hardly repeat."""
    if labels is None or not len(units.lower):
        return None
    entries = np.flatnonzero(units.of_entry >= 0)
    entry = np.zeros(len(units.lower), np.intp)
    entry[units.of_entry[entries]] = entries
    if (labels.codes[entry][units.of_entry[entries]] != labels.codes[entries]).any():
        return None
    found = labels.take(entry)
    return found if 2 <= len(found.names) <= min(units.counts.sum() / 2, _MOST_NAMES) else None


def _not_better(pooled: Pooled, group: Codes, document: Stored) -> list[int]:
    """The groups to judge: all but those that are better both in the middle and in the tail.

    A good group with few units has a wide bound, which is no reason to doubt the others' claim.
    But a group that is better from new may wear out faster, so at an age all are judged.
    """
    if "age" in document["requirement"]:
        return list(range(int(group.max()) + 1))
    if pooled.weak_share is not None:
        return _more_failing(pooled, group)
    sign = 1 if side_of(document) == "lower" else -1
    share = document["requirement"]["reliability"]
    middle, tail = pooled.law.values("ppf", np.array([0.5, 1 - share if sign > 0 else share]))
    fits = pooled.separately(pooled.seen, group)
    failures = np.bincount(group, pooled.failed)
    location = np.array(
        [
            one.intercept if one else np.inf if n == 0 else -np.inf
            for one, n in zip(fits, failures, strict=True)
        ]
    )
    scale = np.array([one.scale if one else 1.0 for one in fits])
    sure = failures >= _SURE_SPREAD_FROM
    typical = sign * (location + scale * middle)
    scale[~sure] = np.median(scale[sure] if sure.any() else scale)
    extreme = sign * (location + scale * tail)
    found: list[int] = np.flatnonzero(
        (typical <= max(sign * middle, typical.min())) | (extreme == extreme.min())
    ).tolist()
    return found


def _more_failing(pooled: Pooled, group: Codes) -> list[int]:
    """With a weak share: the groups in which more fail than in all, early, midway or in the end."""
    assert pooled.weak_share is not None
    shares = np.array([0.05, 0.5, 1 - 1e-9])
    z, fits = pooled.law.values("ppf", shares), pooled.separately(pooled.seen, group)
    failures, found = np.bincount(group, pooled.failed), []
    for code, fit in enumerate(fits):
        if fit:
            own = fit.theta()[-1] + pooled.law.values("logcdf", (z - fit.intercept) / fit.scale)
        if (own >= np.log(pooled.weak_share * shares)).any() if fit else failures[code]:
            found.append(code)
    return found or list(range(len(fits)))


def _weakest(
    analysis: each.Analysis,
    opened: Opened[Data],
    heading: Heading,
    names: list[str],
    document: Stored,
    keywords: Keywords,
) -> CheckEntry:
    parts, data = split(opened, [heading]).parts, {}
    for name in names:
        try:
            data[name] = parts[name].whole()
        except InputError:
            continue  # it then shows nothing
    outcomes = each.analyse_each(analysis, data, keywords)
    documents = {name: one for name, one in outcomes.items() if isinstance(one, dict)}
    judged = document["verdict"] is not None
    checks = [each.as_check(name, documents.get(name), judged) for name in names]
    return each.weakest_group(checks, side_of(document))
