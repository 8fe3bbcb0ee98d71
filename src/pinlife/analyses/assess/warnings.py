"""The warnings and assumptions of an assessment."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from pinlife._types import Flags
from pinlife._wording import VERDICTS, counted, given_percent, p_value, plugin_title, some
from pinlife.analyses.assess.connector import ConnectorModel
from pinlife.analyses.assess.diagnostics import LEVEL
from pinlife.analyses.assess.groups import ContactGroup
from pinlife.analyses.assess.measure import Contacts
from pinlife.analyses.assess.pass_fail import Count
from pinlife.analyses.assess.spec import AssessSpec
from pinlife.analyses.sections.claim import worst_verdict
from pinlife.analyses.sections.groups import group_prefix
from pinlife.analyses.sections.warnings import Warnings, doubtful_columns
from pinlife.document.assess import AssessAlternative, AssessModel, EffectEntry, alternative_title
from pinlife.document.claim import CheckEntry
from pinlife.document.common import WarningEntry, warning
from pinlife.tables.readers.readings import Readings

END_OF_LIFE = (
    "It holds for the life that the test stands for, and says nothing of when failures come."
)

_FEW_BEYOND = 0.2  # fitted values to be expected beyond the quantile
_FAR = 100  # times the values, for a limit that may be in another unit


def about_readings(
    readings: Readings, contacts: Contacts, groups: Sequence[ContactGroup]
) -> Warnings:
    """Open circuits, failures at other stages, missing readings, and a limit out of scale."""

    named = partial(contact_names, readings, contacts)
    yield from doubtful_columns(readings.warnings)
    if contacts.open.any():
        yield warning(
            "open_circuit",
            f"Open circuit: {named(contacts.open)}. An open contact has failed. Where it is "
            "open, a fit takes it as above the limit and above every reading.",
        )
    past = contacts.past & ~contacts.open
    if past.any():
        yield warning("past_limit", f"Past the limit at some stage of the test: {named(past)}.")
    later = contacts.past_later & ~contacts.past
    if later.any():
        yield warning(
            "failed_later",
            f"Open or past the limit after the judged stage, and not counted: {named(later)}.",
        )
    unread = np.isnan(contacts.lower) & ~contacts.lost
    if unread.any():
        yield warning(
            "missing_readings",
            f"No value to judge, since a reading is missing: {named(unread)}. The connector's "
            "worst value may be worse than the one used; one with no value at all is left out.",
        )
    yield from _short_connectors(readings, contacts, groups)
    for group in groups:
        yield from _out_of_scale(group)


def about_count(count: Count, spec: AssessSpec, verdict: str, stands: str) -> WarningEntry:
    """Why the model's `verdict` is not the one that `stands`."""
    reason = "rejects" if stands == "not_met" else "does not show"
    return warning(
        "overruled",
        f"The model alone gives '{VERDICTS[verdict]}'. But {count.failed:,} of "
        f"{counted(count.tested, 'connector')} failed in the test, and that count {reason} "
        f"{given_percent(spec.reliability)}.",
    )


def about_model(
    model: ConnectorModel, entries: Sequence[AssessModel], spec: AssessSpec
) -> Warnings:
    """A poor fit, and a quantile far beyond the data. `entries` describe the fits."""
    for group, entry in zip(model.groups, entries, strict=True):
        test = entry["goodness_of_fit"]["anderson_darling"]
        if test and test["p_value"] < LEVEL:
            yield warning(
                "poor_fit",
                f"{group.prefix}{plugin_title(entry['distribution'])} fits the data poorly "
                f"({p_value(test['p_value'])}). Look for an outlier or a second failure "
                "mechanism, or choose another --distribution.",
            )
    worth = min(entry["n"] / part.count for entry, part in zip(entries, model.parts, strict=True))
    if worth * (1 - spec.reliability) < _FEW_BEYOND:
        yield warning(
            "extrapolation",
            "The answer lies far beyond the data: it is about the worst connector in "
            f"{1 / (1 - spec.reliability):,.0f}, and the test amounts to {round(worth, 1):,g} "
            "such connectors. It rests on the distribution's tail, which the data cannot check "
            "that far out.",
        )


def about_effects(effects: Sequence[EffectEntry], pooled: bool) -> Warnings:
    """Position and connector effects, and what they mean for the chosen rule."""
    for effect in effects:
        if effect["significant"] and effect["p_value"] is not None:
            prefix = group_prefix(effect["group"])
            advice = (
                "The contacts are not independent, so this result may be too good: use "
                "--aggregation worst_contact."
                if pooled
                else "Taking each connector's worst contact allows for that."
            )
            yield warning(
                f"{effect['factor']}_effect",
                f"{prefix}The {effect['factor']}s differ ({p_value(effect['p_value'])}); worst: "
                f"{', '.join(effect['worst'])}. {advice}",
            )


def about_alternatives(
    entries: Sequence[AssessAlternative], checks: Sequence[CheckEntry], method: str
) -> Warnings:
    """A verdict that another defensible choice would change, and the use of Wald's bound.

    The alternatives are those of the first check. Where another overturns it, they do not matter.
    """
    verdict = checks[0]["verdict"]
    differing = [
        f"'{VERDICTS[entry['verdict']]}' with {alternative_title(entry)}"
        for entry in entries
        if entry["verdict"] and entry["verdict"] != verdict and not entry["doubt"]
    ]
    if differing and worst_verdict([check["verdict"] for check in checks]) == verdict:
        subject = "verdict" if len(checks) == 1 else "standard analysis"
        yield warning(
            "model_sensitive", f"The {subject} depends on the choice: it is {'; '.join(differing)}."
        )
    if method in ("wald", "likelihood"):
        yield warning(
            "approximate_bound",
            f"On small samples a {method} bound holds far less often than it states, and errs on "
            "the unsafe side. Leave out --bounds for one that holds.",
        )


def assumptions(model: ConnectorModel) -> list[str]:
    """What the model takes for granted."""
    found = []
    if model.rule.pooled:
        found.append("Contacts are alike and fail independently, whatever their position.")
    for group, fitted in zip(model.groups, model.fits, strict=True):
        if group.tested is None and model.rule.pooled:
            found.append(f"{group.prefix}Each value is one contact, not a connector's worst.")
        elif group.stated != group.tested:
            found.append(
                f"{group.prefix}The result is for {counted(group.stated or 0, 'contact')}, and "
                f"{group.tested} were tested. That assumes contacts like the tested ones, under "
                "the same stress, and that sets of them fail independently. A larger housing may "
                "run hotter; in a smaller one, the worst position may remain."
            )
        if not fitted.sample.complete:
            found.append(f"{group.prefix}The censoring plan behind the bound: {fitted.plan}.")
    if len(model.groups) > 1:
        found.append("The contact groups fail independently, and the connector fails with any.")
    return found


def contact_names(readings: Readings, contacts: Contacts, flags: Flags) -> str:
    """The first few of the flagged contacts."""
    found = contacts.reading[flags]
    return some([_contact_name(readings, index) for index in found[:5]], found.size)


def _contact_name(readings: Readings, index: int) -> str:
    if readings.position is None:
        return f"row {readings.rows[index]}"
    connector = readings.connector.names[readings.connector.codes[index]]
    return f"{connector} position {readings.position.names[readings.position.codes[index]]}"


def _short_connectors(
    readings: Readings, contacts: Contacts, groups: Sequence[ContactGroup]
) -> Warnings:
    """Connectors for which the file has fewer contacts than for others, even blank ones."""
    names = readings.connector.names
    listed = np.bincount(readings.connector.codes[contacts.reading], minlength=len(names))
    full = sum(group.tested or 1 for group in groups)
    short = np.flatnonzero(listed < full)
    if short.size:
        yield warning(
            "missing_readings",
            f"Fewer than {full} contacts were read in "
            f"{some([names[code] for code in short[:5]], short.size)}. The connector's worst "
            "value may be worse than the one used.",
        )


def _out_of_scale(group: ContactGroup) -> Warnings:
    sizes = np.abs(np.r_[group.worst.lower, group.worst.upper])
    sizes = sizes[np.isfinite(sizes)]
    if not group.limit or not sizes.size:
        return
    if abs(group.limit) > _FAR * sizes.max():
        found = f"The limit is over {_FAR} times every value."
    elif sizes.min() > _FAR * abs(group.limit):
        found = f"Every connector's worst value is over {_FAR} times the limit."
    else:
        return
    yield warning("check_units", f"{group.prefix}{found} Check that both are in the same unit.")
