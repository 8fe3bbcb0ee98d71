"""The wording of a `degradation` result."""

from typing import cast

from pinlife import _wording
from pinlife._wording import (
    amount,
    counted,
    formatted,
    given_percent,
    p_value,
    plugin_title,
)
from pinlife.document.degradation import (
    EXPONENT_TITLES,
    DegradationDocument,
    GroupSteps,
    Range,
    alternative_title,
    model_of,
)
from pinlife.document.processes import ProcessDocument, by_process
from pinlife.report.outline import (
    ASSUMPTIONS,
    INPUT,
    Block,
    Items,
    Outline,
    Section,
    Table,
    listed,
    present,
)
from pinlife.report.outlines import processes
from pinlife.report.sections import (
    acceleration,
    answers,
    exposure,
    joint,
    life_answers,
    what_was_read,
)

_CHOSEN = {
    "user": "as asked",
    "anderson_darling": "by the highest Anderson-Darling p-value",
    "likelihood": "by the highest likelihood, as the lives are too few for a test of fit",
}


def outline(document: DegradationDocument) -> Outline:
    """The answer, its warnings, other ways to ask, each step, and what was assumed and read."""
    if by_process(document):
        return processes.outline(cast(ProcessDocument, document))
    found = document.get("joint")
    alone = bool(found and found["alone"])
    answer = [*life_answers.answer_blocks(document), *_groups(document)]
    if not alone:
        answer = [_pseudo_lives(document), _rule(document), *answer]
    first, *sections = life_answers.leading(document, processes.failure(document), answer)
    sections.insert(0, Section(None, [what_was_read.of_degradation(document), *first.blocks]))
    if found:
        *before, standard = sections
        title = "The likeliest model" if alone else "The standard analysis, by pseudo lives"
        sections = [*before, *joint.sections(document, found), Section(title, standard.blocks)]
    if document["alternatives"]:
        sections.append(Section("The same life, asked in other ways", _alternatives(document)))
    if document["effects"]["tests"]:
        sections.append(Section("Connector and position effects", _effects(document)))
    for step in () if alone else document["steps"]:
        own = [
            Section("Paths and pseudo lives", [Items(_paths(document, step))]),
            Section("Distribution of life", _distribution(document, step)),
        ]
        if step["acceleration"]:
            own += acceleration.sections(step["acceleration"], document["unit"], "lives")
        suffix = "" if step["name"] is None else f" (group {step['name']})"
        sections += [Section(f"{each.title}{suffix}", each.blocks) for each in own]
    sections += exposure.sections(document)
    source = document["input"]
    read = f"{source['source']}: {counted(source['readings'], 'reading')}"
    read += f", and {source['missing']:,} missing." if source["missing"] else "."
    sections += listed(ASSUMPTIONS, document["assumptions"])
    sections += listed(INPUT, [read, *source["notes"]])
    return Outline(
        processes.headline(document), document["verdict"], sections, processes.statement(document)
    )


def _pseudo_lives(document: DegradationDocument) -> str:
    path = document["path"]
    paths = f"{plugin_title(path['name'])} paths"
    if path["exponent"]:
        paths += f", with {EXPONENT_TITLES[path['exponent']]}"
    return f"{paths}."


def _rule(document: DegradationDocument) -> str:
    rule, effects = document["aggregation"], document["effects"]
    if rule["by"] == "user":
        why = "as asked"
    elif effects["p_value"] is None:
        why = "since the data allow no test for connector or position effects"
    else:
        kinds = sorted({test["effect"] for test in effects["tests"] if test["found"]})
        seen = " and ".join(kinds) or "no connector or position"
        why = f"since the lives show {seen} effects ({p_value(effects['p_value'])})"
    size = sum(model_of(document, step["name"])["contacts"] for step in document["steps"])
    return f"For a connector of {counted(size, 'contact')}, by the rule {rule['name']}, {why}."


def _groups(document: DegradationDocument) -> list[Block]:
    if not document["groups"]:
        return []
    rows = []
    for step in document["steps"]:
        model = model_of(document, step["name"])
        title = f"{step['name']}, {counted(model['contacts'], 'contact')}"
        law = plugin_title(model["distribution"])
        rows.append([title, *life_answers.lives(document, step["life"]), law])
    share = given_percent(document["requirement"]["reliability"])
    return [
        f"At {share}, the group {document['limiting_group']} limits the connector. "
        "The life of each group alone:",
        answers.table(document["requirement"], rows),
    ]


def _alternatives(document: DegradationDocument) -> list[Block]:
    quantile = document["quantile"]
    rows = [["as above", *life_answers.lives(document, quantile), quantile["method"]]]
    rows += [
        [alternative_title(entry), *life_answers.lives(document, entry), present(entry["method"])]
        for entry in document["alternatives"]
        if not entry["error"]
    ]
    return [
        answers.table(document["requirement"], rows),
        "Likelihood bounds are quick, and too high where lives are few. To rely on another row, "
        "ask for it with --exponent, --aggregation or --distribution.",
        *(
            f"With {alternative_title(entry)} there is no answer. {entry['error']}"
            for entry in document["alternatives"]
            if entry["error"]
        ),
    ]


def _effects(document: DegradationDocument) -> list[Block]:
    rows = [
        [
            test["effect"] + (f", {test['group']}" if test["group"] else ""),
            p_value(test["p_value"]),
            p_value(test["adjusted_p_value"]),
            "found" if test["found"] else "",
        ]
        for test in document["effects"]["tests"]
    ]
    return [Table(["rank test on the residuals", "alone", "among all tests", ""], rows, "<<<<")]


def _span(entry: Range) -> str:
    low, middle, high = (amount(entry[key]) for key in ("lowest", "median", "highest"))
    return f"{low} to {high}, median {middle}"


def _paths(document: DegradationDocument, step: GroupSteps) -> list[str]:
    paths = step["paths"]
    items = [
        f"Lives: {paths['fitted']:,} from a fitted path, {paths['censored']:,} censored, "
        f"{paths['between']:,} between two readings."
    ]
    if paths["life_over_test"]:
        items.append(
            f"{paths['beyond_test']:,} of the fitted lives lie beyond the test. Life over the time "
            f"of the last reading: {_span(paths['life_over_test'])}."
        )
    if paths["own_exponent"]:
        shared = [amount(value) for value in paths["shared_exponents"] if value is not None]
        items.append(
            f"Exponent per contact: {_span(paths['own_exponent'])}. Shared"
            f"{', by level' * (len(shared) > 1)}: {_wording.some(shared)}."
        )
    if paths["rms"]:
        unit = f" ({document['path']['unit']})" if document["path"]["unit"] else ""
        items.append(f"Scatter about a path, as root mean square{unit}: {_span(paths['rms'])}.")
    if paths["noise"] is not None:
        items.append(
            f"The readings show noise of about {amount(paths['noise'], document['path']['unit'])}, "
            f"so only {counted(paths['on_logarithms'], 'path')} stood clear enough of it for a "
            "fit on logarithms. The rest are fitted on the readings, with none left out for noise."
        )
    if paths["set_aside"]:
        items.append(f"Left out, far past the limit: {counted(paths['set_aside'], 'reading')}.")
    return items


def _distribution(document: DegradationDocument, step: GroupSteps) -> list[Block]:
    choice, model = step["choice"], model_of(document, step["name"])
    rows = []
    for entry in choice["candidates"]:
        test = ["", "not tested"]
        if entry["p_value"] is not None:
            test = [formatted(present(entry["statistic"]), ".3f"), p_value(entry["p_value"])]
        rows.append([plugin_title(entry["distribution"]), *test, formatted(entry["loglik"], ".2f")])
    blocks: list[Block] = [
        f"Of the contacts: {plugin_title(choice['distribution'])}, {_CHOSEN[choice['by']]}.",
        Table(["", "Anderson-Darling", "", "log-lik."], rows, "<><>"),
    ]
    if choice["approximate"]:
        blocks.append(
            "For this test, each life that is not exact got a value drawn from the fit, so the "
            "p-values are approximate."
        )
    by_contact = document["aggregation"]["pooled"] or step["tested_contacts"] == 1
    what = "a contact's life" if by_contact else "each connector's shortest life in the group"
    constants = step["acceleration"]["constants"] if step["acceleration"] else {}
    params = answers.parameters({k: v for k, v in model["params"].items() if k not in constants})
    estimator = _wording.ESTIMATORS.get(model["estimator"], model["estimator"])
    law = plugin_title(model["distribution"])
    where = life_answers.at_use(document)
    return [*blocks, f"The model of {what}{where}, by {estimator}: {law}, {params}."]
