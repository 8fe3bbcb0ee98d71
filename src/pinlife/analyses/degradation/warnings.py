"""What a reader must know before relying on the answer: warnings and assumptions."""

from collections.abc import Iterator, Sequence

import numpy as np

from pinlife._types import Flags
from pinlife._wording import amount, counted, p_value, plugin_title, some
from pinlife.analyses.degradation.connector import GroupLife
from pinlife.analyses.degradation.groups import DriftGroup, GroupContacts
from pinlife.analyses.degradation.spec import DegradationSpec
from pinlife.analyses.sections.assumptions import INTRINSIC
from pinlife.analyses.sections.groups import group_prefix
from pinlife.analyses.sections.warnings import (
    Warnings,
    doubtful_columns,
    doubtful_maxima,
    far_apart,
)
from pinlife.document.common import warning
from pinlife.document.degradation import (
    DegradationChoice,
    DegradationFields,
    PathSummary,
    alternative_title,
)
from pinlife.inference.degradation.screening import first_time
from pinlife.plugin import Aggregation

_FAR = 2.0  # the median life, in lengths of its path's readings
_FEW_LIVES = 5
_SLOW_GROWTH = 0.3  # diffusion gives an exponent of 1/3 or more; an offset in the values lowers it
_EXPONENT_REMEDY = (
    "The paths stop too far short of the limit to settle it. Test for longer, or rely on the "
    "shorter life."
)


def about_input(spec: DegradationSpec) -> Warnings:
    yield from doubtful_columns(spec.readings.warnings)
    if spec.readings.changes and spec.measure == "reading":
        yield warning(
            "values_are_changes",
            "The headers speak of changes, so the limit is applied to the change as the file gives "
            "it. If it is meant for the whole reading, subtract the initial value from it.",
        )
    yield from _starts_near_limit(spec)


def _starts_near_limit(spec: DegradationSpec) -> Warnings:
    """A limit that was meant for the change would then give a far longer life."""
    readings, labels = spec.readings, spec.readings.group
    if spec.measure == "change" or spec.fails == "below" or readings.changes:
        return
    if readings.share_of_first:  # a limit of 100 % or less was refused
        if (limit := min(spec.limits)) < 300:
            yield warning(
                "limit_on_reading",
                f"The limit is on the reading: {limit:g} % of the first is a rise by "
                f"{limit - 100:g} %. For a rise by {limit:g} %, add --measure change.",
            )
        return
    contacts = len(readings.names)
    start = first_time(readings.contact, readings.time, np.isfinite(readings.lower), contacts)
    first = readings.time == start[readings.contact]
    for index, limit in enumerate(spec.limits):
        rows = first & (labels.codes[readings.contact] == index) if labels else first
        if rows.any() and 0 < limit < 3 * (usual := float(np.median(readings.lower[rows]))):
            name = labels.names[index] if labels and len(labels.names) > 1 else None
            yield warning(
                "limit_on_reading",
                f"{group_prefix(name)}The limit is on the reading, and the first readings of about "
                f"{amount(usual, readings.unit)} take up {100 * usual / limit:.0f} % of it. If it "
                "is meant for the change, as in 'pinlife assess', add --measure change.",
            )


def about_answer(spec: DegradationSpec, fields: DegradationFields) -> Warnings:
    estimate = fields["quantile"]["estimate"]
    for entry in fields["alternatives"]:
        if entry["differs"] != "exponent":
            continue
        start = f"The life depends on the exponent: with {alternative_title(entry)}"
        if entry["error"]:
            yield warning("model_sensitive", f"{start} there is no estimate. {entry['error']}")
        elif far_apart(estimate, entry["estimate"]):
            lives = (
                amount(life or 0, spec.question.unit) for life in (entry["estimate"], estimate)
            )
            message = f"{start} it is {', not '.join(lives)}. {_EXPONENT_REMEDY}"
            yield warning("model_sensitive", message)
    p = fields["effects"]["p_value"]
    if p and fields["effects"]["found"] and spec.rule is not None and spec.rule.pooled:
        yield warning(
            "dependent_contacts",
            f"The lives show connector or position effects ({p_value(p)}"
            f"), but {spec.rule.name} takes contacts as independent and alike, so its bound may "
            "be too high. Compare worst_contact below.",
        )
    tested = {test["group"] for test in fields["effects"]["tests"] if test["effect"] == "connector"}
    untested = [s for s in fields["steps"] if s["tested_contacts"] > 1 and s["name"] not in tested]
    if untested and fields["aggregation"]["pooled"]:
        yield warning(
            "effects_untested",
            "Too few connectors were tested to show whether they differ. The bound takes them as "
            "alike, and is too high if they are not. Test more connectors.",
        )
    if spec.method in ("wald", "likelihood"):
        yield warning(
            "approximate_bound",
            f"With few lives, {spec.method} bounds hold less often than stated, and err on the "
            "unsafe side. Leave out --bounds for the default.",
        )
    if (fields["quantile"]["bound"] or 0) < 0:
        yield warning(
            "negative_life",
            "The bound lies below zero, which this distribution allows. Use weibull or lognormal.",
        )


def about_paths(spec: DegradationSpec, group: DriftGroup, summary: PathSummary) -> Warnings:
    paths = group.paths(spec.exponent)

    def named(which: Flags) -> str:
        names = [group.drift.names[index] for index in np.flatnonzero(which)[:5]]
        return f"{counted(int(which.sum()), 'contact')} ({some(names, int(which.sum()))})"

    reach, censored = summary["life_over_test"], np.isinf(paths.upper)
    if reach and reach["median"] > _FAR:
        yield warning(
            "extrapolation",
            f"The median pseudo life is {reach['median']:.3g} times as long as its readings. The "
            f"answer rests on the {spec.path.name} path holding that far, which the bounds do "
            "not allow for. A longer test would check it.",
        )
    growth = summary["own_exponent"]
    guessed = summary["r0_from"] == "zero" and not spec.readings.changes
    if guessed and spec.path.fit_logarithms and growth and growth["median"] < _SLOW_GROWTH:
        yield warning(
            "values_are_changes",
            "There is no reading at time 0, so the values are taken as changes. But they grow as "
            f"slowly as whole readings would (median exponent {growth['median']:.2g}). If they "
            "are whole readings, the life is too long: add each contact's reading at time 0.",
        )
    if censored.any():
        yield warning(
            "flat_paths",
            f"{named(censored)} showed no clear drift towards the limit. Each counts as censored, "
            "at the lower bound on its life.",
        )
    if summary["between"]:
        yield warning(
            "abrupt_failures",
            f"{named(~censored & (paths.lower < paths.upper))} went open, or passed the limit "
            f"sooner than a {spec.path.name} path through the earlier readings explains. Each "
            "counts as failed between two readings. Examine them: the mechanism may differ from "
            "that of the drift, and accelerate differently.",
        )
    if group.found.screened.inexact.any():
        yield warning(
            "inexact_readings",
            f"{named(group.found.screened.inexact)} had readings such as <0.1, which are fitted "
            "at the number given. Check that these are early and small.",
        )


def about_fit(group: DriftGroup, share: GroupLife, choice: DegradationChoice) -> Warnings:
    yield from doubtful_maxima(share.whole)
    test = next(e for e in choice["candidates"] if e["distribution"] == choice["distribution"])
    by_contact = share.rule.pooled or group.tested == 1
    if test["rejected"] and test["p_value"] is not None and by_contact:
        yield warning(
            "poor_fit",
            f"{plugin_title(choice['distribution'])} does not fit the pseudo lives "
            f"({p_value(test['p_value'])}), so the bound may be wrong. Look for outliers and "
            "mixed kinds of contact, or give another --distribution. Where noise scatters the "
            "exponents, --exponent shared steadies the lives.",
        )
    if share.whole.sample.failures < _FEW_LIVES:
        yield warning(
            "few_failures",
            f"The fit rests on only {share.whole.sample.failures} uncensored lives, too few to "
            "check its distribution. Test more connectors.",
        )
    fewest = int(np.bincount(group.connector).min())
    if fewest < group.tested:
        scaled = "" if by_contact else " Their shortest lives are scaled from the mean number."
        yield warning(
            "unequal_contacts",
            f"The connectors have from {fewest} to {group.tested} contacts with readings. The "
            f"result is for {group.contacts}; --contacts gives another number.{scaled}",
        )


def assumptions(
    spec: DegradationSpec, groups: Sequence[DriftGroup], rule: Aggregation
) -> Iterator[str]:
    yield (
        f"For its pseudo life, each contact keeps to a {spec.path.name} path. Bounds from pseudo "
        "lives take them as observed: they allow for their scatter, and not for a wrong path."
    )
    for group in groups:
        origin = group.found.screened.origin_from
        if origin == "zero":
            yield (
                f"{group.prefix}There is no reading at time 0, so the values are taken to be "
                "changes, and r0 as zero. If they are not, add each contact's reading at time 0."
            )
        elif origin == "fitted":
            yield (
                f"{group.prefix}There is no reading at time 0, so r0 is fitted with each path. "
                "If it is known, add it as a reading at time 0."
            )
    yield from about_connector(spec, groups, rule)


def about_connector(
    spec: DegradationSpec, groups: Sequence[GroupContacts], rule: Aggregation
) -> Iterator[str]:
    """The assumptions that every method makes."""
    if all(group.tested == 1 and group.stated is None for group in groups):
        each = " of each group" * (len(groups) > 1)
        yield f"A connector has one contact{each}. For another number, give --contacts."
    elif rule.pooled or all(group.tested == 1 for group in groups):
        yield "The contacts of a connector fail independently of each other."
    elif any(group.contacts != group.tested for group in groups):
        yield "A connector of another size fails like that many tested ones in series."
    if len(groups) > 1:
        yield "The groups fail independently, and the connector fails with the first of them."
    if spec.constants:
        values = ", ".join(f"{name} = {value}" for name, value in spec.constants.items())
        yield f"Given, and so without uncertainty in the bounds: {values}."
    yield INTRINSIC
