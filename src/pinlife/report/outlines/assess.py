"""The wording of an `assess` result."""

from functools import partial

from pinlife import _wording
from pinlife._wording import counted, given, given_percent, plugin_title
from pinlife.document.assess import AssessDocument, AssessInput, AssessModel, alternative_title
from pinlife.document.claim import has_further_checks
from pinlife.document.common import shared_limit
from pinlife.report.outline import (
    ASSUMPTIONS,
    INPUT,
    Block,
    Outline,
    Section,
    Statement,
    listed,
    present,
    warnings_of,
)
from pinlife.report.sections import answers, claim, next_test, stage_table, verdict, what_was_read


def outline(document: AssessDocument) -> Outline:
    """The answer, its warnings, other ways to ask, the checks, and what was assumed and read."""
    source = document["input"]
    if source is None:
        sections = [Section(None, _pass_fail(document)), *warnings_of(document)]
    else:
        read = what_was_read.of_assess(document, source)
        first, *others = claim.leading(document, read, _answer(document), partial(_value, document))
        varied = "standard analysis" if has_further_checks(document) else "same question"
        bound = partial(_wording.amount, against=shared_limit(document["requirement"]))
        sections = [
            first,
            *stage_table.sections(document, bound),
            *others,
            Section(f"The {varied}, asked in other ways", _alternatives(document)),
            *listed("Checks", [*_goodness(document), *_tails(document), *_effects(document)]),
        ]
    sections += next_test.sections(document)
    sections += listed(ASSUMPTIONS, document["assumptions"])
    if source is not None:
        sections += listed(INPUT, _input(source))
    return Outline(_headline(document), document["verdict"], sections, _statement(document))


def _models(document: AssessDocument) -> dict[str, AssessModel]:
    """The fitted models, by what their lines start with: the group's name, if there are several."""
    if document["groups"]:
        return {f"{name}: ": model for name, model in document["groups"].items()}
    return {"": document["model"]} if document["model"] else {}


def _within(document: AssessDocument) -> str:
    """``below 20 mΩ``: the side of the limit on which a connector passes."""
    if document["input"] is None:
        return "pass"
    if (limit := shared_limit(document["requirement"])) is None:
        return "within their limits"
    return f"{_safe_side(document)} {given(limit, document['unit'])}"


def _safe_side(document: AssessDocument) -> str:
    return "below" if document["requirement"]["fails"] == "above" else "above"


def _headline(document: AssessDocument) -> str:
    asked = document["requirement"]
    share, confidence = given_percent(asked["reliability"]), given_percent(asked["confidence"])
    if document["verdict"] is not None:
        return verdict.HEADLINES[document["verdict"]]
    if (claimed := claim.figures_of(document)["bound"]) is None:
        return f"No value can be shown for {share} of connectors, at {confidence} confidence"
    bound = _value(document, claimed)
    return f"{share} of connectors stay {_safe_side(document)} {bound}, at {confidence} confidence"


def _statement(document: AssessDocument) -> Statement:
    if document["verdict"] is None:
        return []
    asked, count = document["requirement"], document["distribution_free"]
    claimed, side, limit = claim.figures_of(document), _safe_side(document), shared_limit(asked)
    within = "pass" if document["input"] is None else f"stay {_within(document)}"
    seen = ""
    if count["failed"] and document["input"] is not None:
        seen = f"{count['failed']:,} of {counted(count['tested'], 'connector')} failed in the test."
        if document["verdict"] != "met" and count["bound"] and not count["overrules"]:
            seen = (
                f"{seen[:-1]}; that count alone shows {_counted_share(document, count['bound'])}."
            )
    if count["overrules"]:  # the model's figures are then not what the test shows
        claimed = {**claimed, "estimate": None, "bound": None, "reliability": count["bound"]}
    result = [
        verdict.shown(asked, claimed, within, lambda x: f"stay {side} {_value(document, x)}"),
    ]
    if (estimate := claimed["estimate"]) is not None and claimed["bound"] is not None:
        meets = limit is not None and (estimate <= limit if side == "below" else estimate >= limit)
        result.append(verdict.estimated(_value(document, estimate), document["verdict"], meets))
    (label, required), shown = verdict.statement(asked, f"of connectors {within}", [*result, seen])
    if document["input"] and len(document["input"]["stages"]) > 1 and document["measure"]:
        required += f" The limit is on the {document['measure']}."
    return [(label, required), shown]


def _value(document: AssessDocument, value: float | None) -> str:
    if value is None:
        return "unlimited"
    model, limit = document["model"], shared_limit(document["requirement"])
    scale = model["scale"] if model and not model["log_scale"] else None
    return _wording.amount(value, document["unit"], against=limit, scale=scale)


def _share(document: AssessDocument, share: float | None) -> str:
    return _wording.modelled_percent(present(share), against=document["requirement"]["reliability"])


def _counted_share(document: AssessDocument, share: float | None) -> str:
    return _wording.percent(present(share), against=document["requirement"]["reliability"])


def _pass_fail(document: AssessDocument) -> list[Block]:
    count, reliability = document["distribution_free"], present(document["reliability"])
    shares = [_counted_share(document, reliability[key]) for key in ("estimate", "bound")]
    blocks: list[Block] = [
        f"{counted(count['tested'], 'connector')} tested, {count['failed']:,} failed.",
        answers.table(document["requirement"], [["share that passes", *shares, "Clopper-Pearson"]]),
        answers.support(document["requirement"], present(document["confidence_reached"])),
    ]
    if document["verdict"] == "not_shown":
        failures = counted(count["failed"], "failure") if count["failed"] else "no failure"
        needed = counted(present(count["needed"]), "connector")
        blocks.append(
            f"With {failures}, it takes {needed} to show it. "
            "Measured values, in place of pass or fail, need far fewer."
        )
    return blocks


def _answer(document: AssessDocument) -> list[Block]:
    blocks: list[Block] = [
        prefix + _model_sentence(model, document) for prefix, model in _models(document).items()
    ]
    blocks.append(measure(document))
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
    blocks.append(answers.table(document["requirement"], rows))
    if document["distribution_free"]["overrules"]:
        blocks.append("The failures that were seen decide the verdict, and not a model.")
    elif document["confidence_reached"] is not None and not has_further_checks(document):
        blocks.append(answers.support(document["requirement"], document["confidence_reached"]))
    return blocks


def _model_sentence(model: AssessModel, document: AssessDocument) -> str:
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
        sentence += f" Stated for {counted(present(model['contacts']), 'contact')} a connector."
    if isinstance(document["requirement"]["limit"], dict):
        sentence += f" Limit {given(present(model['limit']), document['unit'])}."
    return sentence


def measure(document: AssessDocument) -> str:
    """Which values the model is fitted to."""
    source = present(document["input"])
    if document["measure"] is None:
        what = "the values as given"
    elif source.get("over_all"):
        what = f"each contact's worst {document['measure']} at any stage"
        what += "" if source["baseline"] is None else f" after '{source['baseline']}'"
    elif document["measure"] == "change" and source["baseline"] is not None:
        what = f"the change from '{source['baseline']}' to '{source['stage']}'"
    else:
        what = f"the {document['measure']}"
        what += "" if source["stage"] is None else f" at '{source['stage']}'"
    if has_further_checks(document):
        return f"It is fitted to {what}."
    return f"The {'result' if document['verdict'] is None else 'limit'} applies to {what}."


def _alternatives(document: AssessDocument) -> list[Block]:
    rows, failures = [], []
    for entry in document["alternatives"]:
        title = alternative_title(entry)
        if entry["error"]:
            failures.append(f"{title} gives no answer. {entry['error']}")
            continue
        show = _value if entry["quantity"] == "quantile" else _share
        figures = [show(document, entry[key]) for key in ("estimate", "bound")]
        rows.append([title, *figures, answers.remark(entry["verdict"], entry["doubt"])])
    tables: list[Block] = [answers.table(document["requirement"], rows)] if rows else []
    passes = any(entry["verdict"] == "met" for entry in document["alternatives"])
    if passes and document["verdict"] != "met" and has_further_checks(document):
        tables.append("These leave out the claim's checks, so a 'met' here is not the verdict.")
    return [*tables, *failures, _distribution_free(document)]


def _distribution_free(document: AssessDocument) -> str:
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
    return (text + answers.sample_needed(document["requirement"], count, "connector")).rstrip()


def _goodness(document: AssessDocument) -> list[str]:
    lines = []
    for prefix, model in _models(document).items():
        tests = model["goodness_of_fit"]
        named = {"Anderson-Darling": tests["anderson_darling"], "Mann's S": tests["mann"]}
        parts = [
            f"{name} {test['statistic']:.3f} ({_wording.p_value(test['p_value'])})"
            for name, test in named.items()
            if test
        ]
        found = ", ".join(parts) + "." if parts else f"not tested. {tests['reason']}"
        lines.append(f"{prefix}Fit: {found}")
    return lines


def _tails(document: AssessDocument) -> list[str]:
    return [
        ("" if tail["group"] is None else f"{tail['group']}: ")
        + f"Tail: from the worst {tail['fitted']:,} of {counted(tail['contacts'], 'contact')}; "
        f"{'taken as' if tail['reason'] else 'far out like'} a lognormal with sigma "
        f"{tail['shape']:.2f}."
        for tail in document.get("tails", [])
    ]


def _effects(document: AssessDocument) -> list[str]:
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


def _input(source: AssessInput) -> list[str]:
    lines = [f"{source['source']}: {counted(source['readings'], 'reading')}.", *source["notes"]]
    if source["stages"]:
        lines.append(f"Stages in order: {_wording.some(source['stages'], most=30)}.")
    return lines
