"""The wording of a result by group."""

from typing import Any, cast

from pinlife import _wording
from pinlife._wording import VERDICTS, amount, counted, given_percent, plugin_title, some
from pinlife.document.by import Contrast, GroupedDocument
from pinlife.document.common import Document
from pinlife.report import outline_of
from pinlife.report.outline import (
    INPUT,
    REQUIREMENT,
    RESULT,
    WARNINGS,
    Block,
    Items,
    Outline,
    Section,
    Statement,
    Table,
    listed,
    warnings_of,
)

_MOST_ROWS, _MOST_SENTENCES, _MOST_CHAPTERS = 40, 12, 12
_METHODS = {"permutation": "by permutation", "simulated": "simulated", "chi_square": "chi-square"}


def outline(document: GroupedDocument) -> Outline:
    """The groups side by side, and then the weakest as it reads alone."""
    found, by = summary(document), document["by"]
    if by["weakest"] not in by["results"]:
        return found
    own, title = outline_of(by["results"][by["weakest"]]), f"The weakest group, {by['weakest']}"
    sections = [*found.sections, Section(title, [*own.opening, *own.sections[0].blocks])]
    sections += [
        Section(one.title and f"{by['weakest']}: {one.title}", one.blocks)
        for one in own.sections[1:]
        if one.title != WARNINGS  # they stand above
    ]
    return Outline(found.headline, found.verdict, sections, found.statement)


def summary(document: GroupedDocument) -> Outline:
    """What the groups show together."""
    by, source = document["by"], document["input"]
    sections = [
        Section(None, _groups(document)),
        Section("Do the groups differ?", [*_tests(document), *_contrasts(document)]),
        *warnings_of(document),
        *listed(INPUT, [f"{source['source']}, by {by['column']}.", *source["notes"]]),
    ]
    return Outline(_headline(document), document["verdict"], sections, _statement(document))


def chapters(document: Document) -> dict[str, Document]:
    """The groups that get a chapter of a page, by its title. Of many, the weakest do."""
    if "by" not in document:
        return {}
    grouped = cast(GroupedDocument, document)
    by = grouped["by"]
    names = _shown(grouped, _MOST_CHAPTERS)
    return {f"{by['column']}: {name}": by["results"][name] for name in names}


def _headline(document: GroupedDocument) -> str:
    by, verdict = document["by"], document["verdict"]
    name = by["weakest"]
    if name in by["unjudged"] and verdict != "not_met":
        return f"{'NOT SHOWN' if verdict else 'No claim'}: the group {name} could not be judged"
    own = outline_of(by["results"][name]).headline
    if verdict == "met":
        return f"{own}, in every group"
    return own if verdict else f"{own}, in the weakest group, {name}"


def _statement(document: GroupedDocument) -> Statement:
    by = document["by"]
    name = by["weakest"]
    judged = next((one for one in weakest_first(document) if by["results"][one]["verdict"]), None)
    if document["verdict"] is None or judged is None:
        return []
    (_, required), (_, result) = outline_of(by["results"][judged]).statement
    if judged != name or (name in by["unjudged"] and document["verdict"] != "not_met"):
        result = "Nothing is shown for all groups together."
    else:
        result = f"The weakest group is {name}. {result}"
    return [(REQUIREMENT, f"{required} {_scope(document, judged)}"), (RESULT, result)]


def _scope(document: GroupedDocument, stated: str) -> str:
    """What the limit of `assess` is on may differ from that of the group that is `stated`."""
    results = cast(dict[str, Any], document["by"]["results"])
    others = {one.get("measure") for one in results.values()} - {results[stated].get("measure")}
    differs = " What the limit is on differs between the groups." * bool(others)
    return f"This applies to every group.{differs}"


def read(document: GroupedDocument) -> str:
    """The line of what was read."""
    by, noun = document["by"], _noun(document)
    units = sum(one["input"][noun] for one in cast(dict[str, Any], by["results"]).values())
    line = f"{units:,} {noun} in {counted(len(by['results']), 'group')}, by {by['column']}"
    lost = len(by["unjudged"].keys() - by["results"].keys())
    return f"{line}; {lost:,} more could not be analysed." if lost else f"{line}."


def figures(document: GroupedDocument) -> list[Block]:
    """For a summary: the groups that were not analysed, the weakest, and whether they differ."""
    by = document["by"]
    table = _table(document, weakest_first(document), len(by["unjudged"]))
    rows = [*table.rows[len(by["results"]) :], *table.rows[: len(by["results"])]]
    differ = f"Do the groups differ? {_difference(document)}"
    return [differ, Table(table.header, rows, table.align)]


def _noun(document: GroupedDocument) -> str:
    return "units" if document["analysis"] == "life" else "connectors"


def _shown(document: GroupedDocument, most: int) -> list[str]:
    """All groups in the file's order, or else the weakest."""
    results = document["by"]["results"]
    return list(results) if len(results) <= most else weakest_first(document)[:most]


def weakest_first(document: GroupedDocument) -> list[str]:
    """The groups that have a result."""
    by = document["by"]
    results = cast(dict[str, Any], by["results"])
    sign = -1 if document["requirement"].get("fails") == "above" else 1

    def strength(name: str) -> tuple[bool, bool, bool, float]:
        bound, met = results[name]["claim"]["bound"], results[name]["verdict"] == "met"
        return name != by["weakest"], met, bound is not None, sign * (bound or 0.0)

    return sorted(results, key=strength)


def _table(document: GroupedDocument, names: list[str], most_lost: int) -> Table:
    """A row for each of `names`, and then for the groups that have no result."""
    by, asked, unit = document["by"], document["requirement"], document["unit"]
    noun, rows = _noun(document), []
    for name in names:
        one = cast(dict[str, Any], by["results"][name])
        claim, share = one["claim"], one["claim"]["reliability"]
        rows.append(
            [
                name,
                f"{one['input'][noun]:,}",
                *(
                    "" if claim[k] is None else amount(claim[k], unit)
                    for k in ("estimate", "bound")
                ),
                ""
                if share is None
                else _wording.modelled_percent(share, against=asked["reliability"]),
                "not judged" if name in by["unjudged"] else VERDICTS.get(one["verdict"] or "", ""),
            ]
        )
    lost = [name for name in by["unjudged"] if name not in by["results"]]
    rows += [[name, "", "", "", "", "not judged"] for name in lost[:most_lost]]
    shares = any(row[4] for row in rows)
    bound = f"{given_percent(asked['confidence'])} bound"
    header = [by["column"], noun, "estimate", bound, "reliability shown" * shares, ""]
    return Table(header, rows, "<>>>><")


def _groups(document: GroupedDocument) -> list[Block]:
    by, asked = document["by"], document["requirement"]
    table = _table(document, _shown(document, _MOST_ROWS), _MOST_ROWS)
    total = len({*by["results"], *by["unjudged"]})
    kind = "test group" if by["own_stages"] else "group"
    what = (
        "value that {} stay within" if document["analysis"] == "assess" else "life that {} survive"
    )
    lead = (
        f"{counted(total, kind)}, each analysed alone. The figures are each one's claim for the "
        f"{what.format(given_percent(asked['reliability']))}."
    )
    if len(table.rows) < total:
        lead += f" These are the weakest {len(table.rows)}; --json has all."
    return [lead, table]


def _difference(document: GroupedDocument) -> str:
    found = document["by"]["comparison"]
    if (p := found["p_value"]) is None:
        return "That cannot be tested."
    return f"{'Yes' if p <= 1 - found['confidence'] else 'That is not shown'} ({_p(p)})."


def _tests(document: GroupedDocument) -> list[Block]:
    found = document["by"]["comparison"]
    if (p := found["p_value"]) is None:
        return [f"That cannot be tested. {found['reason']}"]
    differ = p <= 1 - found["confidence"]
    answer = "Yes, by more than chance explains" if differ else "The test shows no difference"
    law = plugin_title(found["test_distribution"] or "")
    text = (
        f"{answer}: {_p(p)} (likelihood ratio, {law}, {_METHODS[found['method'] or 'chi_square']})."
    )
    if found["logrank_p_value"] is not None:
        text += f" The log-rank test gives {_p(found['logrank_p_value'])}."
    if not differ:
        text += " That does not prove them equal: the bounds say how far apart they may be."
    return [text]


def _p(value: float) -> str:
    text = _wording.p_value(value)
    return text if text.startswith("p") else f"p = {text}"


def subject_of(document: GroupedDocument) -> str:
    """What is compared."""
    if document["analysis"] != "assess":
        return "life"
    first = cast(dict[str, Any], next(iter(document["by"]["results"].values())))
    return f"worst {first['measure'] or 'value'}"


def _contrasts(document: GroupedDocument) -> list[Block]:
    found = document["by"]["comparison"]
    if found["p_value"] is None:
        return []
    names = [n for n in _shown(document, _MOST_SENTENCES) if n in found["ratios"]]
    lead = (
        f"Against {found['reference']}, with two-sided {given_percent(found['confidence'])} bounds"
    )
    if len(names) < len(found["ratios"]):
        lead += f" (the weakest {len(names)}; --json has all)"
    blocks: list[Block] = [f"{lead}:", Items([_sentence(document, name) for name in names])]
    spreads = found["differences"] or found["ratios"]
    stored: list[Any] = [*document["by"]["results"].values()]
    if any("a weak share" in one.get("allows_for", ()) for one in stored):
        blocks.append(
            "These are the lives of the weak units alone. A group in which they last longer may "
            "have more of them, so go by the table above."
        )
    elif uneven := [name for name in names if not spreads[name]["same_spread"]]:
        blocks.append(
            f"The spread of {some(uneven)} is not that of {found['reference']}, so this holds for "
            "typical units only. For the worst units, go by the table above."
        )
    return blocks


def _sentence(document: GroupedDocument, name: str) -> str:
    found, subject = document["by"]["comparison"], subject_of(document)
    ratio, first = found["ratios"][name], found["reference"]
    words = ("shorter", "longer") if subject == "life" else ("lower", "higher")
    opening = f"The {subject} of {name} is"
    if ratio["estimate"] is not None:
        times = f"{ratio['estimate']:.3g} times that of {first}"
        return f"{opening} {times} ({_span(ratio, None)}): {_judged(ratio, 1, words)}."
    if ratio["lower"] is not None or ratio["upper"] is not None:
        return f"{opening} {_span(ratio, None)} times that of {first}: {_judged(ratio, 1, words)}."
    gap, unit = found["differences"].get(name), document["unit"]
    if gap is None or gap["estimate"] is None:
        return f"The data cannot set the {subject} of {name} against that of {first}."
    by = f"{amount(abs(gap['estimate']), unit)} {'above' if gap['estimate'] > 0 else 'below'}"
    return f"{opening} {by} that of {first} ({_span(gap, unit)}): {_judged(gap, 0, words)}."


def _span(contrast: Contrast, unit: str | None) -> str:
    lower, upper = (
        None if end is None else amount(end, unit) if unit else f"{end:.3g}"
        for end in (contrast["lower"], contrast["upper"])
    )
    if lower and upper:
        return f"{lower} to {upper}"
    return f"at least {lower}" if lower else f"at most {upper}" if upper else "no bounds"


def _judged(contrast: Contrast, equal: float, words: tuple[str, str]) -> str:
    if contrast["upper"] is not None and contrast["upper"] < equal:
        return words[0]
    if contrast["lower"] is not None and contrast["lower"] > equal:
        return words[1]
    return f"it could be {words[0]} or {words[1]}"
