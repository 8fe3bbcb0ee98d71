"""`--age`: the question is about units that have survived so long already."""

from dataclasses import replace

import numpy as np

from pinlife._errors import InputError
from pinlife._units import parse_quantity
from pinlife._wording import given
from pinlife.analyses.sections.life_answers import LifeQuestion, time_in_unit
from pinlife.document.common import WarningEntry, warning
from pinlife.inference.models.model import log_hazard
from pinlife.plugin import Distribution
from pinlife.tables.readers.lives import Lives


def with_age(
    question: LifeQuestion, age: object, lives: Lives
) -> tuple[LifeQuestion, list[WarningEntry]]:
    """The question for units of this age, and what had to be assumed. Zero is a new unit."""
    if age is None or parse_quantity(age, "--age").value == 0:
        return question, []
    value, unit, doubt = time_in_unit(age, question.unit, lives.written_unit, "--age")
    return replace(question, age=value, unit=unit), [warning("time_unit", doubt)] if doubt else []


def assumed(question: LifeQuestion) -> list[str]:
    if question.age is None:
        return []
    return [
        f"The units have survived {given(question.age, question.unit)} under the conditions of "
        "their further service. The answers count from that age."
    ]


def require_wear_out(law: Distribution) -> None:
    """A lower bound on the location bounds the remaining life only if the law's hazard rises."""
    z = law._at("ppf", 1 / (1 + np.exp(np.linspace(20, -20, 81))))
    if (np.diff(log_hazard(law, z)) < -1e-6).any():
        raise InputError(
            f"With fewer than two failures, {law.name} gives no bound on the remaining life, or "
            "with delayed entry. In place of `--age`, add the age to `--time`."
        )
