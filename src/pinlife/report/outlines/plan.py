"""The wording of a plan."""

from pinlife._wording import amount, counted, formatted, plugin_title
from pinlife.document.plan import LevelsDocument, PlanDocument, ProtocolDocument, ProtocolStep
from pinlife.report.outline import TO_SUPPLY, Block, Outline, Section, Table, listed, warnings_of
from pinlife.report.outlines import (
    plan_accelerated,
    plan_connectors,
    plan_demonstration,
    plan_dry_heat,
)


def outline(document: PlanDocument) -> Outline:
    """The outline of the plan that the document's `plan` names."""
    if document["plan"] == "connectors":
        return plan_connectors.outline(document)
    if document["plan"] == "demonstration":
        return plan_demonstration.outline(document)
    if document["plan"] == "accelerated":
        return plan_accelerated.outline(document)
    if document["plan"] == "dry_heat":
        return plan_dry_heat.outline(document)
    return _levels(document) if document["plan"] == "levels" else _protocol(document)


def _levels(document: LevelsDocument) -> Outline:
    levels, least = document["levels"], document["least_units"]
    rows = [[str(number), formatted(level, ".2f", "°C")] for number, level in enumerate(levels, 1)]
    blocks: list[Block] = [
        Table(["level", "temperature"], rows, ">>"),
        f"Test at least {least} units at each, {least * len(levels)} in all. The hottest level "
        "must not start a way of failing that service does not have.",
    ]
    headline = f"{counted(len(levels), 'temperature')}, spaced evenly in 1 / T"
    return Outline(headline, None, [Section(None, blocks), *warnings_of(document)])


def _protocol(document: ProtocolDocument) -> Outline:
    steps = document["steps"]
    life = plan_dry_heat.service_time(document["service_hours"])
    headline = f"Test sequence for {document['plating'].replace('_', '-')} plating and {life}"
    if not document["supports_reliability"]:
        headline += ": incomplete, so no statement of reliability can follow"
    rows = [[str(n), s["step"].replace("_", " "), duration(s)] for n, s in enumerate(steps, 1)]
    blocks: list[Block] = [
        "One group of connectors goes through all steps, in this order (IEC TS 61586).",
        Table(["", "step", "duration"], rows, "><<"),
    ]
    reasons = [f"{plugin_title(step['step'])}: {step['reason']}" for step in steps]
    needs = [
        f"{plugin_title(step['step'])}: {'; '.join(step['to_supply'])}."
        for step in steps
        if step["to_supply"]
    ]
    sections = [
        Section(None, blocks),
        *warnings_of(document),
        *listed(TO_SUPPLY, needs),
        *listed("Why each step", reasons),
    ]
    return Outline(headline, None, sections)


def duration(step: ProtocolStep) -> str:
    """How long a step lasts, in words. Taking readings has no duration."""
    if (lasts := step["duration"]) is None:
        return "" if step["step"].endswith("readings") else "to be supplied"
    least, most, unit = lasts["least"], lasts["most"], lasts["unit"]
    if least != most:
        return f"{least:,} to {most:,} {unit}"
    return counted(int(least), "cycle") if unit == "cycles" else amount(least, unit)
