"""The wording of a plan for a demonstration test."""

from pinlife._wording import (
    amount,
    counted,
    given,
    given_percent,
    modelled_percent,
    percent,
    plugin_title,
    rounded_up,
    stress_text,
)
from pinlife.document.demonstration import DemonstrationDocument, DemonstrationTest
from pinlife.report.outline import Block, Outline, Section, Table, warnings_of
from pinlife.report.outlines.plan_dry_heat import model_text
from pinlife.report.sections import judgement


def outline(document: DemonstrationDocument) -> Outline:
    """The test, its chance, the trade, and how far it rests on what was assumed."""
    asked, unit = document["requirement"], document["unit"]
    goal = f"{given_percent(asked['reliability'])} reliability"
    if asked["time"]:
        goal = f"that {given_percent(asked['reliability'])} survive {given(asked['time'], unit)}"
    goal += f" at {stress_text(document['use'])}" if document["use"] else ""
    goal += f", at {given_percent(asked['confidence'])} confidence"
    headline = f"This test cannot show {goal}"
    blocks: list[Block] = [document["obstacle"]] if document["obstacle"] else []
    if not blocks:
        headline = f"Test {_test(document)} to show {goal}"
        allowed = document["failures"]
        blocks = [f"At most {allowed:,} may fail." if allowed else "None may fail."]
    if (likely := document["likely_to_pass"]) and document["chance"] is not None:
        blocks.append(
            f"A design whose true reliability is {given_percent(document['expected'])} passes with "
            f"a chance of {_chance(document['chance'])}. For a chance of "
            f"{given_percent(likely['chance'])} it needs {percent(likely['reliability'])}."
        )
    sections = [Section(None, [*blocks, *_assumed(document)]), *warnings_of(document)]
    sections += judgement.sections(document["judge"], unit, list(document["test"] or ()))
    for title, tests in (
        ("Test time against units", document["trade"]),
        ("With other numbers of failures allowed", document["by_failures"]),
    ):
        sections += [Section(title, [_tests(document, tests)])] if tests else []
    if document["sensitivity"]:
        sections.append(Section("If an assumption is wrong", [_sensitivity(document)]))
    if curve := document["operating_characteristic"]:
        rows = [[percent(one["reliability"]), _chance(one["chance"])] for one in curve]
        table = Table(["true reliability", "chance to pass"], rows, ">>")
        sections.append(Section("The chance to pass", [table]))
    return Outline(headline, None, sections)


def time_text(duration: float | None, unit: str | None) -> str:
    """Rounded up, so that a test of this time is long enough."""
    return "none" if duration is None else given(rounded_up(duration, 5), unit)


def _test(document: DemonstrationDocument) -> str:
    text = counted(document["units"] or 0, "unit")
    if document["duration"]:
        text += f" for {time_text(document['duration'], document['unit'])}"
    return text + (f" at {stress_text(document['test'])}" if document["test"] else "")


def _chance(share: float | None) -> str:
    return "" if share is None else modelled_percent(share, decimals=1)


def _units(units: int | None) -> str:
    return "none" if units is None else f"{units:,}"


def _assumed(document: DemonstrationDocument) -> list[Block]:
    blocks: list[Block] = []
    if document["distribution"]:
        shape = "".join(f", {name} = {given(value)}" for name, value in document["fixed"].items())
        blocks.append(f"Taken as known: {plugin_title(document['distribution'])}{shape}.")
    if (model := document["acceleration"]) and (equivalent := document["equivalent_duration"]):
        blocks.append(
            f"Model: {model_text(model)}. One life takes {amount(equivalent, document['unit'])} "
            "in the test."
        )
    return blocks


def _tests(document: DemonstrationDocument, tests: list[DemonstrationTest]) -> Table:
    timed = document["requirement"]["time"] is not None
    rows = [
        [
            f"{one['failures']:,}",
            *([time_text(one["duration"], document["unit"])] if timed else []),
            _units(one["units"]),
            _chance(one["chance"]),
        ]
        for one in tests
    ]
    header = ["failures", *(["test time"] if timed else []), "units"]
    header.append(f"chance to pass at {given_percent(document['expected'])}")
    return Table(header, rows, ">" * len(header))


def _sensitivity(document: DemonstrationDocument) -> Table:
    required = document["requirement"]["reliability"]
    rows = [
        [
            f"{one['name']} = {one['value']:.4g}",
            _units(one["units"]),
            time_text(one["duration"], document["unit"]),
            "nothing" if one["shown"] is None else modelled_percent(one["shown"], against=required),
        ]
        for one in document["sensitivity"]
    ]
    return Table(["if", "units", "test time", "the planned test shows"], rows, "<>>>")
