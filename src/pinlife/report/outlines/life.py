"""The wording of a `life` result."""

from pinlife import _wording
from pinlife._wording import counted, formatted, plugin_title, stress_text
from pinlife.document.common import Estimate, Refit
from pinlife.document.life import LifeDocument, alternative_title
from pinlife.report.outline import (
    ASSUMPTIONS,
    INPUT,
    Block,
    Outline,
    Section,
    listed,
    present,
)
from pinlife.report.sections import (
    acceleration,
    answers,
    crosscheck,
    exposure,
    life_answers,
    life_figures,
    modes,
    nonparametric,
    what_was_read,
)


def outline(document: LifeDocument) -> Outline:
    """The answer, its warnings, other ways to ask, the checks, and what was assumed and read."""
    answer = [
        *_model(document),
        *life_answers.answer_blocks(document, document["mean_life"], document.get("empirical")),
        *_distribution_free(document),
    ]
    sections = life_answers.leading(document, what_was_read.of_life(document), answer)
    sections += modes.sections(document)
    sections += life_figures.sections(document)
    if document["alternatives"]:
        title = f"The {life_answers.life_label(document)}, asked in other ways"
        sections.append(Section(title, _alternatives(document)))
    sections += exposure.sections(document)
    if document["acceleration"]:
        sections += acceleration.sections(document["acceleration"], document["unit"])
    if document["nonparametric"]:
        sections += nonparametric.sections(document["nonparametric"], document["unit"])
    if document["crosscheck"]:
        sections += crosscheck.sections(document["crosscheck"])
    source = document["input"]
    sections += listed(ASSUMPTIONS, document["assumptions"])
    rows = f"{source['source']}: {counted(source['rows'], 'row')}."
    sections += listed(INPUT, [rows, *source["notes"]])
    headline, statement = life_answers.headline(document), life_answers.statement(document)
    return Outline(headline, document["verdict"], sections, statement)


def _model(document: LifeDocument) -> list[Block]:
    model, choice = document["model"], document["choice"]
    if choice is None:
        return []
    law = plugin_title(choice["distribution"])
    why = {
        "user": "as asked",
        "fixed": f"since {' and '.join(choice['fixed'])} is given",
        "likelihood": "since it has the highest likelihood of Weibull, lognormal and loglogistic",
    }[choice["by"]]
    if candidates := choice.get("candidates"):
        rank = "the first" if model is None else "by AIC the best"
        why = f"{rank} of the candidates ({', '.join(map(plugin_title, candidates))})"
    if model is None:
        return [f"{law}, {why}."]
    params = answers.parameters(model["params"]).replace("_", " ")
    estimator = _wording.ESTIMATORS.get(model["estimator"], model["estimator"])
    if document["use"]:
        estimator += f", at {stress_text(document['use'])}"
    return [f"{law}, {why}. By {estimator}: {params}.", f"Censoring plan assumed: {model['plan']}."]


def _distribution_free(document: LifeDocument) -> list[Block]:
    count, asked = document["distribution_free"], document["requirement"]
    if count is None:
        return []
    at = _wording.given(float(f"{count['at']:.6g}"), document["unit"])
    if age := asked.get("age"):
        beyond = f"the age of {_wording.given(age, document['unit'])}"
        at = f"{at} after {beyond}" if count["at"] else f"beyond {beyond}"
    if count["tested"] == count["failed"]:
        return [f"With no distribution: no unit is known to have lasted {at}."]
    bound = _wording.percent(count["bound"], against=asked["reliability"])
    text = (
        f"With no distribution: {count['failed']:,} of {counted(count['tested'], 'unit')} failed "
        f"by {at}, which shows a reliability of {bound}."
    )
    return [f"{text} {answers.sample_needed(asked, count, 'unit')}".rstrip()]


def _alternatives(document: LifeDocument) -> list[Block]:
    def row(title: str, answer: Estimate | Refit, loglik: float | None, remark: str) -> list[str]:
        return [
            title,
            *life_answers.lives(document, answer),
            formatted(present(loglik), ".2f"),
            remark,
        ]

    choice, model = present(document["choice"]), present(document["model"])
    title = f"{plugin_title(choice['distribution'])}, as above"
    rows = [row(title, document["quantile"], model["loglik"], answers.remark(document["verdict"]))]
    failures = []
    for entry in document["alternatives"]:
        title = alternative_title(entry, choice)
        if entry["error"]:
            failures.append(f"{title} gives no answer. {entry['error']}")
            continue
        remark = answers.remark(entry["verdict"], entry["doubt"])
        rows.append(row(title, entry, entry["loglik"], remark))
    return [answers.table(document["requirement"], rows, "log-lik."), *failures]
