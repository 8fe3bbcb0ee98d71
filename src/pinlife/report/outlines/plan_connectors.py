"""The wording of a plan for the number of connectors."""

from pinlife import _wording
from pinlife._wording import counted, formatted, given, given_percent, modelled_percent
from pinlife.document.plan import AssumedModel, ConnectorsDocument, SimulatedSize
from pinlife.report.outline import (
    ASSUMPTIONS,
    INPUT,
    Block,
    Outline,
    Section,
    Table,
    listed,
    warnings_of,
)
from pinlife.report.sections import answers


def outline(document: ConnectorsDocument) -> Outline:
    """The number, what it rests on, and the chance at other sizes."""
    blocks: list[Block] = [*_assumed(document), _outcome(document), _pass_fail(document)]
    sections = [Section(None, blocks), *warnings_of(document)]
    if document["data"]:
        rows = [
            [f"{one['connectors']:,}", _chance(document, one), _error(one), f"{one['allowed']:,}"]
            for one in document["data"]
        ]
        header = [f"{_noun(document)}s", "chance", "standard error", "may be past the limit"]
        sections.append(Section("The chance of success", [Table(header, rows, ">>>>")]))
    method = "default" if document["method"] == "auto" else document["method"]
    assumptions = [
        f"The test is judged by 'pinlife assess' with the {method} bound and "
        f"{_wording.ESTIMATORS[document['estimator']]}. Every reading is a number, taken at the "
        "end of life, and the distribution holds far into its tail.",
        "The number is for a new test, judged by itself. Adding connectors until a test passes "
        "makes its bound hold less often than it says.",
    ]
    sections += listed(ASSUMPTIONS, assumptions)
    if source := document["input"]:
        read = f"{source['source']}: {counted(source['readings'], 'reading')}."
        if document["measure"]:
            read += f" The limit applies to the {document['measure']}."
        sections += listed(INPUT, [read, *source["notes"]])
    return Outline(_headline(document), None, sections)


def _models(document: ConnectorsDocument) -> dict[str, AssumedModel]:
    """Each model, keyed by the words that name its group in a sentence."""
    if document["groups"]:
        return {f" for {name}": model for name, model in document["groups"].items()}
    return {"": document["model"]} if document["model"] else {}


def _noun(document: ConnectorsDocument) -> str:
    """What the plan counts: contacts, if the pilot has single contacts and no connectors."""
    single = all(m["pooled"] and not m["tested_contacts"] for m in _models(document).values())
    return "contact" if single else "connector"


def _headline(document: ConnectorsDocument) -> str:
    asked, noun = document["requirement"], _noun(document)
    within = "within their limits"
    if not isinstance(asked["limit"], dict):
        side = "below" if asked["fails"] == "above" else "above"
        within = f"{side} {given(asked['limit'], document['unit'])}"
    claim = (
        f"{given_percent(asked['reliability'])} {within}, at "
        f"{given_percent(asked['confidence'])} confidence"
    )
    if document["connectors"] is not None:
        return f"Test {counted(document['connectors'], noun)} to show {claim}"
    if document["outcome"] == "no_number":
        return f"No number of {noun}s would show {claim}"
    return f"No test of up to {counted(document['most'], noun)} is likely enough to show {claim}"


def _assumed(document: ConnectorsDocument) -> list[str]:
    lines = []
    for suffix, model in _models(document).items():
        parameters = answers.parameters(model["params"])
        rule = model["aggregation"].replace("_", " ")
        rule += f", {counted(model['contacts'], 'contact')}" if model["contacts"] else ""
        lines.append(
            f"{'From the pilot' if document['input'] else 'Assumed'}{suffix}: "
            f"{_wording.plugin_title(model['distribution'])}, {parameters} ({rule})."
        )
    if document.get("over_stages"):
        lines.append("That is each contact's worst value at any stage.")
    if document.get("tail_reliability") is not None:
        lines.append(
            "The test must also pass the check of the tail, with contacts like the pilot's."
        )
    required = document["requirement"]["reliability"]
    share = modelled_percent(document["assumed_reliability"], against=required)
    return [*lines, f"Such connectors have a reliability of {share}."]


def _outcome(document: ConnectorsDocument) -> str:
    best, wanted = document["best"], given_percent(document["probability"])
    if best is None:
        return (
            "That does not exceed the requirement, so a test could pass only by luck. Improve the "
            "design, or reconsider the limit and the reliability."
        )
    chance = f"{_chance(document, best)} (standard error {_error(best)})"
    if document["outcome"] == "found":
        return f"The test succeeds with a chance of {chance}; {wanted} was asked for."
    return (
        f"The best chance found is {chance}, with {counted(best['connectors'], _noun(document))}; "
        f"{wanted} was asked for. The design is too close to the requirement, and in a large test "
        "a connector past the limit overrules the model. Improve the design, or reconsider the "
        "limit and the reliability."
    )


def _pass_fail(document: ConnectorsDocument) -> str:
    count = document["pass_fail"]
    return (
        f"By pass or fail alone it takes {counted(count['connectors'], 'connector')} without a "
        f"failure, which has a chance of {modelled_percent(count['probability'], decimals=1)}."
    )


def _chance(document: ConnectorsDocument, one: SimulatedSize) -> str:
    if one["probability"] > max(0.999, document["probability"]):
        return ">99.9 %"
    return modelled_percent(one["probability"], against=document["probability"], decimals=1)


def _error(one: SimulatedSize) -> str:
    return formatted(100 * one["standard_error"], ".2f", "points")
