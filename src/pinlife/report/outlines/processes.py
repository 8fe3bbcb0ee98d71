"""The wording of a `degradation` result by a process, or of a destructive test."""

from collections.abc import Mapping

from pinlife._wording import counted, formatted, given_percent, p_value, plugin_title, stress_text
from pinlife.document.acceleration import Interval
from pinlife.document.degradation import DegradationDocument, DegradationModel
from pinlife.document.processes import ProcessAcceleration, ProcessDocument, ProcessSteps
from pinlife.report.outline import (
    ASSUMPTIONS,
    INPUT,
    REQUIREMENT,
    Block,
    Outline,
    Section,
    Statement,
    Table,
    listed,
)
from pinlife.report.sections import answers, exposure, life_answers, what_was_read

_TESTS = {
    "units_differ": "the units differ only by chance",
    "meter_noise": "the meter adds no noise",
    "path_misfit": "the readings follow the best path",
    "levels_misfit": "the levels follow the acceleration model",
}


def outline(document: ProcessDocument) -> Outline:
    """The answer, its warnings, each group's model and tests, and what was assumed and read."""
    answer = [_method(document), *life_answers.answer_blocks(document), *_groups(document)]
    read = f"{what_was_read.of_degradation(document)} {failure(document)}"
    sections = life_answers.leading(document, read, answer)
    for step in document["steps"]:
        suffix = "" if step["name"] is None else f" (group {step['name']})"
        sections.append(Section(f"The model{suffix}", _model(document, step)))
        if tests := _tests(document, step):
            sections.append(Section(f"Tests{suffix}", tests))
        if step["acceleration"]:
            sections.append(Section(f"Acceleration{suffix}", _acceleration(step["acceleration"])))
    sections += exposure.sections(document)
    source = document["input"]
    file = f"{source['source']}: {counted(source['readings'], 'reading')}"
    file += f", and {source['missing']:,} missing." if source["missing"] else "."
    sections += listed(ASSUMPTIONS, document["assumptions"])
    sections += listed(INPUT, [file, *source["notes"]])
    return Outline(headline(document), document["verdict"], sections, statement(document))


def _model_of(document: ProcessDocument, step: ProcessSteps) -> DegradationModel:
    return document["model"] or (document["groups"] or {})[step["name"] or ""]


def headline(document: ProcessDocument | DegradationDocument) -> str:
    """Of any `degradation` result. It says what the limit is on, since `assess` differs."""
    text = life_answers.headline(document, "connectors")
    return text if document["verdict"] else f"{text} (limit on the {document['path']['measure']})"


def statement(document: ProcessDocument | DegradationDocument) -> Statement:
    """Of any `degradation` result. The requirement says what the limit is on."""
    note = f" The limit is on the {document['path']['measure']}."
    pairs = life_answers.statement(document, "connectors")
    return [(label, text + note * (label == REQUIREMENT)) for label, text in pairs]


def failure(document: ProcessDocument | DegradationDocument) -> str:
    path = document["path"]
    limits = ", ".join(
        exposure.limit_text(step["limit"], path) + (f" ({step['name']})" if step["name"] else "")
        for step in document["steps"]
    )
    return f"A contact fails when its {path['measure']} is {path['fails']} {limits}."


def _method(document: ProcessDocument) -> str:
    path, first = document["path"], _model_of(document, document["steps"][0])
    time = f"a {path['name']} path"
    if not path["exponent"] and first["params"].get("path_exponent") == 0.5:
        time = "the root of time"
    method = f"{plugin_title(document['method'])} process"
    if document["method"] == "destructive":
        method = "Each unit is read once. Destructive degradation"
    size = sum(_model_of(document, step)["contacts"] for step in document["steps"])
    rule = f", by the rule {document['aggregation']['name']}" * (size > 1)
    return f"{method} on {time}, for a connector of {counted(size, 'contact')}{rule}."


def _groups(document: ProcessDocument) -> list[Block]:
    if not document["groups"]:
        return []
    rows = [
        [
            f"{step['name']}, {counted(_model_of(document, step)['contacts'], 'contact')}",
            *life_answers.lives(document, step["life"]),
            "",
        ]
        for step in document["steps"]
    ]
    return [
        f"The group {document['limiting_group']} limits the connector. Each group alone:",
        answers.table(document["requirement"], rows),
    ]


def _parameters(params: Mapping[str, float | None]) -> str:
    return answers.parameters({name.replace("_", " "): value for name, value in params.items()})


def _model(document: ProcessDocument, step: ProcessSteps) -> list[Block]:
    model, where = _model_of(document, step), life_answers.at_use(document)
    title = plugin_title(model["distribution"])
    if document["method"] == "destructive":
        title += " readings, as logarithms" if model["log_scale"] else " readings"
    blocks: list[Block] = [
        f"{title}{where}, by maximum likelihood: {_parameters(model['params'])}."
    ]
    if step["random_drift"]:
        blocks.append(f"With a rate for each unit: {_parameters(step['random_drift'])}.")
    if len(candidates := step["choice"]["candidates"]) > 1:
        rows = [
            [
                plugin_title(entry["distribution"]),
                entry["path"],
                formatted(entry["loglik"], ".2f"),
                "ruled out" * entry["rejected"],
            ]
            for entry in candidates
        ]
        blocks.append(Table(["", "path", "log-lik.", ""], rows, "<<><"))
    return blocks


def _tests(document: ProcessDocument, step: ProcessSteps) -> list[Block]:
    found: Mapping[str, object] = step["paths"]
    rows = [
        [text, p_value(p)] for key, text in _TESTS.items() if isinstance(p := found[key], float)
    ]
    rows += [
        [f"the {test['effect']}s are alike", p_value(test["p_value"])]
        for test in document["effects"]["tests"]
        if test["group"] == step["name"]
    ]
    return [Table(["a small p speaks against this:", ""], rows, "<<")] if rows else []


def _acceleration(section: ProcessAcceleration) -> list[Block]:
    def figures(entry: Interval) -> list[str]:
        ends = " to ".join(answers.figure(entry[key]) for key in ("lower", "upper"))
        return [answers.figure(entry["estimate"]), "given" if entry["given"] else ends]

    rows = [[name.replace("_", " "), *figures(one)] for name, one in section["constants"].items()]
    rows += [
        [
            f"factor at {stress_text(level['stress'])}, {counted(level['units'], 'unit')}",
            *figures(level["acceleration_factor"]),
        ]
        for level in section["levels"]
    ]
    header = ["", "estimate", f"{given_percent(section['confidence'])} interval"]
    lead = f"{plugin_title(section['model'])}, for the time that a given change takes."
    return [lead, Table(header, rows, "<>>")]
