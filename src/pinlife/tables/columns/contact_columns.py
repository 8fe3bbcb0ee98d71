"""Drift in a row per time, with a column for each unit or contact."""

import re
from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from pinlife._errors import InputError
from pinlife._types import Floats
from pinlife._units import convert, dimension
from pinlife.tables.cells.labels import Labels
from pinlife.tables.cells.parsing import is_reading
from pinlife.tables.columns.bookkeeping import names_other_numbers
from pinlife.tables.columns.leftovers import as_ignored, profile_of, question
from pinlife.tables.columns.profile import Holds
from pinlife.tables.columns.reading_columns import as_values, may_hold_readings, named_kind
from pinlife.tables.structure.headers import Heading, is_summary, parse_heading, role_match
from pinlife.tables.structure.roles import POSITION, STRESSES
from pinlife.tables.structure.summary_rows import decimal_of, names_climate, row_numbers, stem
from pinlife.tables.structure.table import InputTable, listed

DEGREES = re.compile(
    r"(?<![\d.])(\d{2,3}(?:\.\d+)?)[ _]?(?:[°º] ?([CF])|(?:deg ?)?(C|K))(?![^\W_])"
)
_MOST_ASIDE = 200  # rows
_OTHER_LEVEL = re.compile(r"\d ?(?:%|[mk]?V|mA)(?![^\W_])|\d[.]\d+ ?A\b|\d A\b|\b[TV] ?= ?\d")
_TWO_NAMES = re.compile(r"(\D*\d+|[A-Z](?=[-_./]))[-_ ./:,]*((?<!\d)\d+|[^\W\d_]+[ _]?\d+)")


@dataclass(frozen=True, eq=False)
class ContactColumns:
    """What the headers say of each column of readings. `labels` are by role."""

    labels: dict[str, Labels]
    noun: str
    stress: dict[str, Floats] = field(default_factory=dict)


def find_contact_columns(table: InputTable) -> list[Heading]:
    """The columns of readings beside a time column, if there are several. They get the role."""
    named = table.roles.get("value", [])
    if "time" not in table.roles or len(named) == 1:
        return []
    if "value" in table.chosen:
        return named
    timed = any(map(is_reading, table.sample(table.roles["time"][0])))
    free = [
        heading
        for heading in table.unassigned()
        if may_hold_readings(table, heading)
        and heading.text
        and not is_summary(heading.name)
        and not (heading.unit and dimension(heading.unit) in ("time", "temperature"))
        and profile_of(table, heading).holds is not Holds.DATES
    ]
    if len(free) < 2 or (named and timed):
        return []
    stems = Counter(map(_series, free))
    series = [heading for heading in free if _series(heading) == stems.most_common(1)[0][0]]
    if len(series) < 2 or not _named_like_units(series):
        doubt = f"and {listed(free[1:])} hold numbers, and no header says which are the readings."
        alone = [as_values(table, f"only {h} holds readings", [h]) for h in free[:4]]
        each = as_values(table, "each is a unit or a contact", free)
        raise question(table, free[0], doubt, each, *alone)
    for heading in free:
        between = series[0].index < heading.index < series[-1].index
        if heading not in series and between and not names_other_numbers(heading):
            together = sorted([*series, heading], key=lambda h: h.index)
            raise question(
                table,
                heading,
                "stands among the units' columns, but is not named as they are.",
                as_values(table, "it is a unit too", together),
                as_ignored(table, "it is not", heading),
            )
    table.roles["value"] = series
    return series


def _series(heading: Heading) -> str:
    return stem(heading.name)


def _named_like_units(series: list[Heading]) -> bool:
    """Letters such as U and I may be quantities, and numbers such as 85 and 105 levels."""
    names = list(dict.fromkeys(heading.name for heading in series))
    if all(map(is_reading, names)):
        return all(n.isdecimal() and int(n) for n in names) and any(int(n) % 5 for n in names)
    if all(name.isalpha() for name in names):
        return "".join(names).upper() == "ABCDEFGHIJKLMNOPQRSTUVWXYZ"[: len(names)]
    return True


def read_headers(table: InputTable, values: list[Heading], rows_named: bool) -> ContactColumns:
    """The contacts that the headers name, and their temperatures.

    If the rows name the connectors, the columns are their positions.
    """
    above = [
        "" if parse_heading(0, h.above).unit and not degrees_in(h.above) else h.above
        for h in values
    ]
    stress = _temperatures(table, values)
    names = [DEGREES.sub("", heading.name).strip(" _-,@()[]") for heading in values]
    spans = [DEGREES.sub("", text).strip(" _-,@()[]") for text in above]
    for texts in (names, spans):
        levels = {tuple(re.findall(r"[\d.]+(?= ?(?:%|[mk]?V|m?A))|= ?\d+", t)) for t in texts}
        if len(levels) > 1 and any(map(_OTHER_LEVEL.search, texts)):
            raise _levels_in_headers(table, texts)
    if len(set(spans)) > 1 and all(map(is_reading, spans)):
        raise _levels_in_headers(table, spans)
    parts = [_TWO_NAMES.fullmatch(name) for name in names]
    pairs = [(part[1], part[2]) for part in parts if part]
    pins = all(named_kind(h) == "position" or role_match(h, POSITION) for h in values)
    noun, found = "unit", {"connector": names}
    if rows_named:
        found = {"position": [f"{a} {b}".strip() for a, b in zip(spans, names, strict=True)]}
    elif len(set(spans)) > 1 and all(spans):
        noun, found = "connector", {"connector": spans, "position": names}
        if not pins and not all(named_kind(parse_heading(0, t)) == "connector" for t in spans):
            raise _levels_in_headers(table, spans)
    elif len(pairs) == len(names) and all(
        1 < len(set(o)) < len(o) for o in zip(*pairs, strict=True)
    ):
        noun = "connector"
        found = {"connector": [a for a, _ in pairs], "position": [b for _, b in pairs]}
    elif pins:
        noun = "contact"
    if noun == "unit" and not rows_named:  # the noun is put before each name
        found["connector"] = [re.sub(r"(?i)^unit[ _]?(?=\d)", "", name) for name in names]
    if stress and "connector" in found:
        levels_and_names = zip(stress["temperature"], found["connector"], strict=True)
        found["connector"] = [f"{name} at {level:g} °C".strip() for level, name in levels_and_names]
    contacts = list(zip(*found.values(), strict=True))
    if len(set(contacts)) < len(contacts) or not all(map(all, contacts)):
        raise InputError(
            f"{table.source}: the headers {listed(values)} do not tell the units apart. Give each "
            "column a name of its own."
        )
    return ContactColumns({role: _labels(texts) for role, texts in found.items()}, noun, stress)


def _labels(texts: list[str]) -> Labels:
    codes = {text: code for code, text in enumerate(dict.fromkeys(texts))}
    return Labels(np.array([codes[text] for text in texts], np.intp), tuple(codes))


def degrees_in(text: str) -> set[float]:
    """The temperatures that the text states, in °C."""
    units = {"C": "°C", "F": "°F", "K": "K"}
    return {
        round(float(convert(float(number), units[a or b], "°C")), 9)
        for number, a, b in DEGREES.findall(text)
    }


def _temperatures(table: InputTable, values: list[Heading]) -> dict[str, Floats]:
    said = [degrees_in(f"{heading.above} / {heading.text}") for heading in values]
    if all(len(levels) == 1 for levels in said) and "temperature" not in table.roles:
        table.notes.append("Each column's temperature is from its header.")
        return {"temperature": np.array([min(levels) for levels in said])}
    titled = [text for text in table.titles if DEGREES.fullmatch(text)]
    if any(said) or len(set(filter(degrees_in, titled))) > 1:
        raise _levels_in_headers(table, titled or [heading.text for heading in values])
    return {}


def _levels_in_headers(table: InputTable, texts: list[str]) -> InputError:
    return InputError(
        f"{table.source}: {listed([repr(text[:30]) for text in dict.fromkeys(texts)])} in or near "
        "the headers may be levels of stress or kinds of contact, which cannot be pooled. Put a "
        "temperature in every header, as in 'Unit 1 (85 °C)', or give each reading a row with its "
        "unit, stress and time. If they do not matter, remove them."
    )


def refuse_stress_rows(table: InputTable, values: list[Heading]) -> None:
    """Refuse a row that was set aside, and gives the columns of readings different stresses."""
    aside = table.grid.filled().copy()
    aside[table.body] = False
    for index in np.flatnonzero(aside)[:_MOST_ASIDE] if len(values) > 1 else ():
        row = table.grid.row(index)
        cells = [row[h.index] for h in values if h.index < len(row) and row[h.index]]
        headers = {heading.name for heading in (*table.headings, *table.ignored)}
        names = [parse_heading(0, text) for text in row[: values[0].index] if text]
        names = [name for name in names if name.name not in headers]
        if any(role_match(name, role) for name in names for role in STRESSES):
            levels = row_numbers(cells, table.options.decimal or decimal_of(table.grid))
            levels = levels[np.isfinite(levels)]
            # A room's temperature or humidity wanders, but stays low.
            room = names_climate(names[0].text) and levels.max(initial=0) < 40
            if len(levels) and np.ptp(levels) > 0.05 * np.abs(levels).max() and not room:
                raise _levels_in_headers(table, cells)
