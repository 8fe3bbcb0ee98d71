"""The values that a result stores, as tables with every row and every digit."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from pinlife._wording import STRESS_UNITS
from pinlife.document.assess import AssessDocument
from pinlife.document.common import Document
from pinlife.document.degradation import DegradationDocument
from pinlife.document.life import LifeDocument
from pinlife.document.rate import RateDocument
from pinlife.report.render.sheets import Cell

_ENDS = "The two ends are equal for an exact value. An empty end is open: the value is censored."
_SOME = "NOT ALL ROWS: the result stores only some of so many. The analysis used them all."
_LISTED_ELSEWHERE = ("data", "pseudo_lives", "parts", "analyses", "results")
_ONLY_PLOTTED = ("paper", "points", "curve")
_LONGEST_LIST = 40  # numbers; a longer list holds the coordinates of a plot


@dataclass(frozen=True)
class StoredTable:
    """Rows of values as they are stored. The `notes` say how to read them, and what is missing."""

    title: str
    notes: Sequence[str]
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]


def tables_of(document: Document) -> list[StoredTable]:
    """The data of one result, without those of a study's analyses or of its groups."""
    by_analysis: dict[str, Callable[[Any], Iterator[StoredTable]]]
    by_analysis = {"assess": _assess, "life": _life, "degradation": _degradation, "rate": _rate}
    tables = None if "by" in document else by_analysis.get(document["analysis"])
    return [table for table in tables(document) if table.rows] if tables else []


def values_of(item: object, key: str = "") -> Iterator[tuple[str, Cell]]:
    """Each single value under its key, as in ``claim.bound``, without tables of data and plots."""
    if isinstance(item, Mapping):
        for name, value in item.items():
            apart = name in _LISTED_ELSEWHERE and key in ("", "by")
            if not apart and name not in _ONLY_PLOTTED:
                yield from values_of(value, f"{key}.{name}" if key else name)
    elif isinstance(item, list):
        if len(item) <= _LONGEST_LIST or isinstance(item[0], Mapping | str):
            for index, value in enumerate(item):
                yield from values_of(value, f"{key}[{index}]")
    elif isinstance(item, str | int | float):
        yield key, item


def _named(name: str, unit: str | None) -> str:
    return f"{name} ({unit})" if unit else name


def _records(
    title: str, notes: Sequence[str], records: Sequence[Any], units: Mapping[str, str | None]
) -> StoredTable:
    """A row for each record, and a column for each key that any of them fills."""
    rows = [dict(values_of(record)) for record in records]
    keys = list(dict.fromkeys(key for row in rows for key in row))
    units = {**STRESS_UNITS, **units}
    header = [_named(key.replace("_", " "), units.get(key)) for key in keys]
    return StoredTable(title, notes, header, [[row.get(key) for key in keys] for row in rows])


def _assess(document: AssessDocument) -> Iterator[StoredTable]:
    groups, measure = document.get("data") or [], document["measure"] or "value"
    ends = f"{measure} at least", f"{measure} at most"
    units = dict.fromkeys(ends, document["unit"])
    stage = document["input"]["stage"] if document["input"] else None
    notes = [_ENDS]
    if stage and document["input"]:
        over_all = document["input"].get("over_all")
        notes.append("The worst of all stages." if over_all else f"At the stage {stage} only.")
    worst = [
        {"group": one["group"], "connector": name, "rank": rank, ends[0]: low, ends[1]: high}
        for one in groups
        for values in [one["worst"]]
        for name, rank, low, high in zip(
            values["connector"], values["rank"], values["lower"], values["upper"], strict=True
        )
    ]
    cut = any(one["worst"]["truncated"] for one in groups)
    yield _records("Worst values", [_SOME] * cut + notes, worst, units)
    contacts = [
        {"group": one["group"], "connector": name, "position": place, ends[0]: low, ends[1]: high}
        for one in groups
        if (matrix := one["matrix"])
        for name, *row in zip(matrix["connectors"], matrix["lower"], matrix["upper"], strict=True)
        for place, low, high in zip(matrix["positions"], *row, strict=True)
    ]
    cut = any(one["matrix"]["truncated"] for one in groups if one["matrix"])
    yield _records("Contacts", [_SOME] * cut + notes, contacts, units)


def _life(document: LifeDocument) -> Iterator[StoredTable]:
    if (data := document.get("data")) is None:
        return
    ends = "life at least", "life at most"
    columns = data["lower"], data["upper"], data["counts"]
    stresses = [_named(name, STRESS_UNITS.get(name)) for name in data["stress"]]
    header = [*(_named(end, document["unit"]) for end in ends), "units", *stresses]
    rows = list(zip(*columns, *data["stress"].values(), strict=True))
    yield StoredTable("Lives", [_SOME] * data["thinned"] + [_ENDS], header, rows)


def _degradation(document: DegradationDocument) -> Iterator[StoredTable]:
    time, value = document["unit"], document["path"]["unit"]
    units = dict.fromkeys(("life", "failed_by", "last_reading", "other_life", "time"), time)
    units |= dict.fromkeys(("r0", "rms", "value"), value)
    note = "At the stress of the test. A censored life is only known to be longer."
    yield _records("Pseudo lives", [note], document.get("pseudo_lives") or [], units)
    groups = document["data"].get("groups", []) if "data" in document else []
    readings = [
        {"group": one["name"], "contact": path["contact"], **path["stress"], "time": t, "value": y}
        for one in groups
        for path in one.get("paths", ())  # a process stores no readings by contact
        for t, y in zip(path["time"], path["value"], strict=True)
    ]
    cut = len(readings) < document["input"]["readings"]
    note = "The readings as they are plotted. An empty value is an open circuit."
    yield _records("Readings", [_SOME] * cut + [note], readings, units)


def _rate(document: RateDocument) -> Iterator[StoredTable]:
    units = dict.fromkeys(("reference_rate", "rate", "total_rate", "test.bound"), "FIT")
    units |= dict.fromkeys(("temperatures.highest", "temperatures.reference"), "°C")
    units["temperatures.self_heating"] = "K"
    parts = [{**part, "assumptions": " ".join(part["assumptions"])} for part in document["parts"]]
    yield _records("Parts", ["The rate is that of one piece."], parts, units)
