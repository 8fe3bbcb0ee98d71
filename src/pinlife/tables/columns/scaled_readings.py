"""Readings under a header that gives a factor, as in "R (x 0.1 mΩ)"."""

import re
from collections.abc import Sequence

import numpy as np

from pinlife._errors import InputError
from pinlife._units import dimension, find_unit
from pinlife.tables.cells.numbers import Numbers
from pinlife.tables.columns.checked import read_numbers
from pinlife.tables.structure.headers import Heading
from pinlife.tables.structure.hidden import check_display
from pinlife.tables.structure.scales import Scale, header_scale
from pinlife.tables.structure.table import InputTable

_MEASURED = ("resistance", "force", "voltage")
_EXPOSURE = re.compile(r"\d|cycl|zykl|hour|stunde|matings?|after|nach|次|回", re.IGNORECASE)


def read_scaled(table: InputTable, headings: Sequence[Heading]) -> Numbers:
    """The columns' numbers, each times the factor that stands before the unit in its header."""
    scales = [_scale(table, heading) for heading in headings]
    if not any(scales):
        return read_numbers(table, headings)
    check_display(table, headings)
    plain = [s.heading if s else h for h, s in zip(headings, scales, strict=True)]
    numbers = read_numbers(table, plain)
    factors = np.tile([scale.factor if scale else 1.0 for scale in scales], len(table.body))
    numbers.lower[:], numbers.upper[:] = numbers.lower * factors, numbers.upper * factors
    table.notes += [
        f"The numbers under {heading} are multiplied by {scale.factor:g}."
        for heading, scale in zip(headings, scales, strict=True)
        if scale
    ]
    return numbers


def _scale(table: InputTable, heading: Heading) -> Scale | None:
    scale = header_scale(table.source, heading, _MEASURED)
    if scale is None:
        return None
    before, _, after = heading.text.partition(scale.words)
    words = re.findall(r"[^\s\d()\[\]]+", scale.words)[-1:] + re.findall(r"[^\s()\[\]]+", after)[:1]
    with_unit = any((unit := find_unit(w)) and dimension(unit) in _MEASURED for w in words)
    with_unit = with_unit and not re.match(r" ?[()\[\]].*\w", after)
    spelled = len(scale.words) > 3 and scale.words[:2].isalpha()
    if not with_unit and scale.factor > 1 and (not spelled or _EXPOSURE.search(before + after)):
        return None  # a stage, such as "After 10 k cycles"
    cells = table.sample(heading)
    # "(0.1 mΩ)" over numbers with decimals may be the meter's resolution.
    resolution = scale.words[0] == "0" and any(re.search(r"[.,]\d*[1-9]", c) for c in cells)
    own_units = table.unit_column or any(re.search(r"\d ?[^\d\s.,eE+-]", c) for c in cells)
    if not with_unit or resolution or own_units:
        raise InputError(
            f"{table.source}: {scale.words!r} in {heading} may be a factor for its numbers. If so, "
            "put it before the unit, as in (x 0.1 mOhm), and give no unit elsewhere. If not, "
            "take it out of the header."
        )
    return scale
