"""The plots of an `assess` result."""

from pinlife._wording import amount, given, given_percent
from pinlife.document.assess import AssessDocument
from pinlife.document.claim import has_further_checks
from pinlife.document.plot_data import Paper
from pinlife.report.outline import present
from pinlife.report.plots import alternatives, readings
from pinlife.report.plots.plot import Plot, of_group, sentences
from pinlife.report.plots.probability import Words, one_sided, probability_plot
from pinlife.report.plots.style import with_unit
from pinlife.report.plots.tail import tail_plot


def plots(document: AssessDocument) -> list[Plot]:
    """With several groups no single probability plot shows the verdict, so the bounds lead."""
    data, asked = document.get("data") or [], document["requirement"]
    quantity = {"change": "change", "reading": "reading"}.get(document["measure"] or "", "value")
    limits, papers, tails, details = asked["limit"], [], [], []
    for entry in data:
        group = entry["group"] if len(data) > 1 else None
        limit = limits[present(group)] if isinstance(limits, dict) else limits
        measure = readings.MeasureLabel(quantity, document["unit"], limit, asked["fails"])
        if paper := entry.get("paper"):
            papers.append(of_group(_probability(document, paper, group, measure), group))
        for tail in document.get("tails", []):
            if tail["group"] == group:
                tails.append(of_group(tail_plot(tail, asked, measure), group))
        if matrix := entry.get("matrix"):
            details.append(of_group(readings.heat_map(matrix, measure), group))
        if (stages := entry.get("stages")) and len(stages["names"]) > 1:
            details.append(of_group(readings.by_stage(stages, measure), group))
    chart = alternatives.charts(document, f"Worst {quantity}")
    return (
        [*papers, *chart, *tails, *details]
        if len(data) == 1
        else [*chart, *papers, *tails, *details]
    )


def _probability(
    document: AssessDocument, paper: Paper, group: str | None, measure: readings.MeasureLabel
) -> Plot:
    asked, limit, unit = document["requirement"], measure.limit, measure.unit
    model = present(document["model"]) if group is None else present(document["groups"])[group]
    above, pooled = asked["fails"] == "above", model["pooled"]
    resized = not pooled and model["contacts"] != model["tested_contacts"]
    units = "contacts" if pooled else "tested connectors" if resized else "connectors"
    required = f"required: {given_percent(asked['reliability'])} of connectors"
    if pooled or resized:
        required += f" with {model['contacts']:,} contacts"
    answer, bound = document["quantile"] if group is None else None, None
    if answer and answer["bound"] is not None:
        scale = None if model["log_scale"] else model["scale"]
        value = amount(answer["bound"], unit, against=limit, scale=scale)
        bound = answer["bound"], f"{answer['side']} bound {value}, {answer['method']}"
    name = measure.name if pooled else f"{'highest' if above else 'lowest'} {measure.name}"
    words = Words(
        x=with_unit(f"{name.capitalize()} of a {'contact' if pooled else 'connector'}", unit),
        y=f"Share of {units} below",
        band=one_sided(paper),
        use="",
        required=required,
        limit=None if limit is None else (limit, f"limit {given(limit, unit)}"),
        bound=bound,
        kinds=("open or above this", "below this", "between these"),
    )
    share = present(paper["required"])["probability"]
    failing = 1 - share if above else share
    caption = sentences(
        "Points near the line mean that the distribution fits.",
        bound
        and limit is not None
        and f"The requirement needs the diamond {'left' if above else 'right'} of the limit.",
        has_further_checks(document)
        and "This is the standard analysis alone: the claim has further checks.",
        document["distribution_free"]["overrules"]
        and "Here the failures that were seen decide the verdict, and not the model.",
        (pooled or resized)
        and f"The horizontal line allows {100 * failing:.3g} % of {units} to fail, which is what "
        f"the requirement comes to with {model['contacts']:,} contacts.",
        group is not None
        and "The horizontal line is what this group would need were it alone: the verdict is "
        "for all groups together.",
    )
    return probability_plot(paper, words, caption, answer["method"] if answer else None)
