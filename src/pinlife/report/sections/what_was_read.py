"""The line under the verdict: what an engineer would check against the file.

Results of earlier releases lack some of the figures, and their line is shorter.
"""

from pinlife._wording import counted
from pinlife.document.assess import AssessDocument, AssessInput
from pinlife.document.degradation import DegradationDocument
from pinlife.document.life import LifeDocument
from pinlife.document.processes import ProcessDocument
from pinlife.document.rate import RateDocument


def of_assess(document: AssessDocument, source: AssessInput) -> str:
    counts = [
        counted(source.get("connectors", document["distribution_free"]["tested"]), "connector")
    ]
    if contacts := source.get("contacts"):
        counts.append(counted(contacts, "contact"))
    else:
        counts.append(counted(source["readings"], "value"))
    if len(source["stages"]) > 1:
        counts.append(counted(len(source["stages"]), "stage"))
    line = ", ".join(counts)
    if (worst := source.get("worst")) is not None:
        end = "largest" if document["requirement"]["fails"] == "above" else "smallest"
        beyond = ("above " if end == "largest" else "below ") * worst["censored"]
        value = _figure(worst["value"], document["unit"])
        line += f"; {end} {document['measure'] or 'value'} {beyond}{value}"
    if opens := source.get("open"):
        line += f"; {counted(opens, 'open circuit')}"
    return f"{line}."


def of_life(document: LifeDocument) -> str:
    source = document["input"]
    failures = counted(source["failures"], "failure")
    if source["inspected"]:
        failures += f" ({source['inspected']:,} found at inspections)"
    return f"{counted(source['units'], 'unit')}: {failures}, {source['running']:,} still running."


def of_degradation(document: DegradationDocument | ProcessDocument) -> str:
    source = document["input"]
    ends = (life.get("last_reading") for life in document.get("pseudo_lives") or ())
    last = max((end for end in ends if isinstance(end, int | float)), default=None)
    line = (
        f"{counted(source['contacts'], 'contact')} in {counted(source['connectors'], 'connector')}"
        f", at {counted(source['levels'], 'stress level')}: "
        f"{counted(source['readings'], 'reading')}"
    )
    if span := source.get("time_span"):
        line += f", {span['first']:.6g} to {_figure(span['last'], document['unit'])}"
    elif last is not None:
        line += f", up to {_figure(last, document['unit'])}"
    if opens := source.get("open"):
        line += f"; {counted(opens, 'open circuit')}"
    return f"{line}."


def of_rate(document: RateDocument) -> str:
    parts = document["parts"]
    pieces, kinds = sum(part["quantity"] for part in parts), {part["kind"] for part in parts}
    rows = counted(document["input"]["rows"], "row")
    return f"{counted(pieces, 'piece')} of {counted(len(kinds), 'kind')}, in {rows}."


def _figure(value: float, unit: str | None) -> str:
    return f"{value:.6g} {unit or ''}".rstrip()
