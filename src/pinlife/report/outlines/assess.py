"""The wording of an `assess` result."""

from pinlife import _wording
from pinlife._wording import counted, given, given_percent, plugin_title
from pinlife.document.assess import alternative_title
from pinlife.report.outline import (
    INPUT,
    Block,
    Document,
    Outline,
    Section,
    Table,
    listed,
    warnings_of,
)
from pinlife.report.sections import next_test


def outline(document: Document) -> Outline:
    """The answer, its warnings, other ways to ask, the checks, and what was assumed and read."""
    source = document["input"]
    if source is None:
        sections = [Section(None, _pass_fail(document)), *warnings_of(document)]
    else:
        sections = [
            Section(None, _answer(document)),
            *warnings_of(document),
            Section("The same question, asked in other ways", _alternatives(document)),
            *listed("Checks", [*_goodness(document), *_effects(document)]),
        ]
    sections += next_test.sections(document)
    sections += listed("Assumptions", document["assumptions"])
    if source is not None:
        sections += listed(INPUT, _input(source))
    return Outline(_headline(document), document["verdict"], sections)


def _models(document: Document) -> dict[str, Document]:
    """Each fitted model under the prefix of its lines: none, or its group's name."""
    if document["groups"]:
        return {f"{name}: ": model for name, model in document["groups"].items()}
    return {"": document["model"]} if document["model"] else {}


def _within(document: Document) -> str:
    """``below 20 mΩ``: the side of the limit on which a connector passes."""
    asked = document["requirement"]
    if document["input"] is None:
        return "pass"
    if asked["limit"] is None or isinstance(asked["limit"], dict):
        return "within their limits"
    return f"{_safe_side(document)} {given(asked['limit'], document['unit'])}"


def _safe_side(document: Document) -> str:
    return "below" if document["requirement"]["fails"] == "above" else "above"


def _headline(document: Document) -> str:
    asked = document["requirement"]
    share, confidence = given_percent(asked["reliability"]), given_percent(asked["confidence"])
    if document["verdict"] is not None:
        verdict = _wording.VERDICTS[document["verdict"]].upper()
        return f"{verdict}: {share} of connectors {_within(document)}, at {confidence} confidence"
    if document["quantile"] is None or document["quantile"]["bound"] is None:
        return f"No value can be shown for {share} of connectors, at {confidence} confidence"
    bound = _value(document, document["quantile"]["bound"])
    return f"{share} of connectors stay {_safe_side(document)} {bound}, at {confidence} confidence"


def _value(document: Document, value: float | None) -> str:
    if value is None:
        return "unlimited"
    model, limit = document["model"], document["requirement"]["limit"]
    scale = model["scale"] if model and not model["log_scale"] else None
    return _wording.amount(value, document["unit"], against=limit, scale=scale)


def _share(document: Document, share: float) -> str:
    return _wording.modelled_percent(share, against=document["requirement"]["reliability"])


def _counted_share(document: Document, share: float) -> str:
    return _wording.percent(share, against=document["requirement"]["reliability"])


def _header(document: Document, *last: str) -> list[str]:
    return ["", "estimate", f"{given_percent(document['requirement']['confidence'])} bound", *last]


def _support(document: Document) -> str:
    reached = _wording.modelled_percent(
        document["confidence_reached"], against=document["requirement"]["confidence"], decimals=0
    )
    return f"The data support the requirement with {reached} confidence."


def _pass_fail(document: Document) -> list[Block]:
    count, reliability = document["distribution_free"], document["reliability"]
    shares = [_counted_share(document, reliability[key]) for key in ("estimate", "bound")]
    blocks: list[Block] = [
        f"{counted(count['tested'], 'connector')} tested, {count['failed']:,} failed.",
        Table(_header(document, ""), [["share that passes", *shares, "Clopper-Pearson"]], "<>><"),
        _support(document),
    ]
    if document["verdict"] == "not_shown":
        failures = counted(count["failed"], "failure") if count["failed"] else "no failure"
        blocks.append(
            f"With {failures}, it takes {counted(count['needed'], 'connector')} to show it. "
            "Measured values, in place of pass or fail, need far fewer."
        )
    return blocks


def _answer(document: Document) -> list[Block]:
    blocks: list[Block] = [
        prefix + _model_sentence(model, document) for prefix, model in _models(document).items()
    ]
    blocks.append(_measure(document))
    quantile, reliability, rows = document["quantile"], document["reliability"], []
    if quantile:
        share = given_percent(document["requirement"]["reliability"])
        values = [_value(document, quantile[key]) for key in ("estimate", "bound")]
        rows.append([f"{share} stay {_safe_side(document)}", *values, quantile["method"]])
    if reliability:
        show = _share if _models(document) else _counted_share
        shares = [show(document, reliability[key]) for key in ("estimate", "bound")]
        method = "" if quantile else reliability["method"].replace("_", "-")
        rows.append([f"share {_within(document)}", *shares, method])
    blocks.append(Table(_header(document, ""), rows, "<>><"))
    if document["distribution_free"]["overrules"]:
        blocks.append("The failures that were seen decide the verdict, and not a model.")
    elif document["confidence_reached"] is not None:
        blocks.append(_support(document))
    return blocks


def _model_sentence(model: Document, document: Document) -> str:
    tested, connectors = model["tested_contacts"], counted(model["connectors"], "connector")
    if model["pooled"]:
        rule = model["aggregation"].replace("_", " ")
        rule += "".join(f", {name} = {value:g}" for name, value in model["constants"].items())
        what = counted(model["n"], "contact") + (f" of {connectors}" if tested else "")
        what += f" ({rule})"
    elif tested:
        what = f"{connectors}, the worst of {counted(tested, 'contact')} each"
    else:
        what = f"{connectors}, the worst value of each"
    if model["censored"]:
        what += f", {model['censored']:,} censored"
    estimator = _wording.ESTIMATORS.get(model["estimator"], model["estimator"])
    sentence = f"{what}. {plugin_title(model['distribution'])}, {estimator}."
    if model["contacts"] != tested:
        sentence += f" Stated for {counted(model['contacts'], 'contact')} a connector."
    if isinstance(document["requirement"]["limit"], dict):
        sentence += f" Limit {given(model['limit'], document['unit'])}."
    return sentence


def _measure(document: Document) -> str:
    source = document["input"]
    if document["measure"] is None:
        what = "the values as given"
    elif document["measure"] == "change" and source["baseline"] is not None:
        what = f"the change from '{source['baseline']}' to '{source['stage']}'"
    else:
        what = f"the {document['measure']}"
        what += "" if source["stage"] is None else f" at '{source['stage']}'"
    return f"The {'result' if document['verdict'] is None else 'limit'} applies to {what}."


def _alternatives(document: Document) -> list[Block]:
    rows, failures = [], []
    for entry in document["alternatives"]:
        title = alternative_title(entry)
        if entry["error"]:
            failures.append(f"{title} gives no answer. {entry['error']}")
            continue
        show = _value if entry["quantity"] == "quantile" else _share
        verdict = _wording.VERDICTS.get(entry["verdict"], "")
        doubt = f"({entry['doubt'].replace('_', ' ')})" if entry["doubt"] else ""
        figures = [show(document, entry[key]) for key in ("estimate", "bound")]
        rows.append([title, *figures, f"{verdict} {doubt}".strip()])
    tables = [Table(_header(document, ""), rows, "<>><")] if rows else []
    return [*tables, *failures, _distribution_free(document)]


def _distribution_free(document: Document) -> str:
    count = document["distribution_free"]
    text = "With no distribution: "
    if count["bound"] is not None:
        text += f"{count['failed']:,} of {counted(count['tested'], 'connector')} failed"
        text += f" and {count['undecided']:,} may have" if count["undecided"] else ""
        text += f", which shows {_counted_share(document, count['bound'])}. "
    share = given_percent(document["requirement"]["reliability"])
    if count["quantile_bound"] is not None:
        bound = _value(document, count["quantile_bound"])
        return f"{text}{share} stay at or {_safe_side(document)} {bound}."
    if count["needed"] > count["tested"]:
        text += f"To show {share} takes {counted(count['needed'], 'connector')}"
        text += " with no further failure." if count["failed"] else " without a failure."
    return text.rstrip()


def _goodness(document: Document) -> list[str]:
    lines = []
    for prefix, model in _models(document).items():
        tests = model["goodness_of_fit"]
        parts = [
            f"{name} {tests[key]['statistic']:.3f} ({_wording.p_value(tests[key]['p_value'])})"
            for key, name in (("anderson_darling", "Anderson-Darling"), ("mann", "Mann's S"))
            if tests[key]
        ]
        found = ", ".join(parts) + "." if parts else f"not tested. {tests['reason']}"
        lines.append(f"{prefix}Fit: {found}")
    return lines


def _effects(document: Document) -> list[str]:
    lines = []
    for effect in document["effects"]:
        prefix = "" if effect["group"] is None else f"{effect['group']}: "
        line = f"{prefix}{effect['factor'].capitalize()} effect (Friedman): "
        if effect["p_value"] is None:
            line += "not tested, since the readings allow no comparison."
        elif effect["significant"]:
            line += f"found ({_wording.p_value(effect['p_value'])}). "
            line += f"Worst: {', '.join(effect['worst'])}."
        else:
            line += f"none found ({_wording.p_value(effect['p_value'])})."
        lines.append(line)
    return lines


def _input(source: Document) -> list[str]:
    lines = [f"{source['source']}: {counted(source['readings'], 'reading')}.", *source["notes"]]
    if source["stages"]:
        lines.append(f"Stages in order: {_wording.some(source['stages'], most=30)}.")
    return lines
