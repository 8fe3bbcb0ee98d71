"""The wording of the parameters and B-lives, each with its bounds."""

from pinlife._wording import amount, given_percent
from pinlife.document.life import LifeDocument
from pinlife.document.life_figures import BoundedFigure
from pinlife.report.outline import Section, Table
from pinlife.report.sections.life_answers import at_use
from pinlife.report.sections.nonparametric import ESTIMATES


def sections(document: LifeDocument) -> list[Section]:
    """One table, in which a B-life by the data alone stands under the fitted one."""
    unit, seen = document["unit"], document.get("empirical")
    rows = [
        _row(one["name"].replace("_", " "), one, None) for one in document.get("parameters", ())
    ]
    for life in document.get("b_lives", ()):
        name = f"B{100 * life['probability']:g} life"
        rows.append(_row(name, life, unit))
        if alone := life["empirical"]:
            method = ESTIMATES[seen["estimator"]] if seen else ""
            rows.append([*_row(f"{name}, no distribution", alone, unit)[:-1], method])
    if not rows:
        return []
    confidence = document["requirement"]["confidence"]
    note = f"Each bound is one-sided, at {given_percent(confidence)} confidence"
    if confidence > 0.5:
        note += f": together they are a {given_percent(round(2 * confidence - 1, 12))} interval"
    note += ". They rest on this one fit, and are not the claim."
    new = ", from new" * ("age" in document["requirement"])
    table = Table(["", "estimate", "lower", "upper", ""], rows, "<>>><")
    return [Section(f"Parameters and B-lives{at_use(document)}{new}", [table, note])]


def parameter_lines(document: LifeDocument) -> list[str]:
    """``beta 2.53 (1.20 to 4.41)``, for a plot."""
    return [
        "{} {} (fixed)".format(*cells)
        if cells[-1] == "fixed"
        else "{} {} ({} to {})".format(*cells)
        for cells in (
            _row(one["name"].replace("_", " "), one, None) for one in document.get("parameters", ())
        )
    ]


def _row(name: str, found: BoundedFigure, unit: str | None) -> list[str]:
    values = found["estimate"], found["lower"] or None, found["upper"]
    cells = ["none" if value is None else amount(value, unit) for value in values]
    if found["method"] == "fixed":
        cells[1:] = "", ""
    return [name, *cells, found["method"].replace("_", " ")]
