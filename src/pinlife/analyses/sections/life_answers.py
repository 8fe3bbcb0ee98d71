"""What is asked of a life, and the answers that a model of it gives."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, TypeVar, cast

import numpy as np

from pinlife._errors import InputError
from pinlife._units import convert, dimension, find_unit, parse_quantity
from pinlife.analyses.options import checks
from pinlife.analyses.sections.fit_entries import fit_entry
from pinlife.analyses.sections.time_error import TimeError
from pinlife.document.common import QuantileEntry, Verdict, WarningEntry, verdict_of, warning
from pinlife.document.life_answers import AtTime, LifeAnswers, LifeModelEntry, TimeRequirement
from pinlife.inference.bounds.base import Bounds
from pinlife.inference.bounds.interface import Bounded, make_request
from pinlife.inference.bounds.life_model import LifeModel
from pinlife.inference.fits.fitted import Fit
from pinlife.inference.models.life_distribution import LifeDistribution

DEFAULT_RELIABILITY = 0.9
_HOURS_PER_FIT = 1e9
_Life = TypeVar("_Life", bound=Bounded | LifeDistribution)


@dataclass(frozen=True)
class LifeQuestion:
    """`time` is in `unit`, as the data are. `judged`: both a time and a reliability were given.

    With an `age`, the question is about the life that remains to the units which survive it.
    `time_error` is there if the data's times were converted with constants that are estimates.
    """

    reliability: float
    time: float | None
    unit: str | None
    judged: bool
    confidence: float
    simulation: checks.Simulation
    age: float | None = None
    time_error: TimeError | None = None

    @property
    def share_failing(self) -> float:
        return float(1 - Decimal(repr(self.reliability)))

    def keywords(self, method: str) -> dict[str, Any]:
        """For any bound that this question needs."""
        return {"confidence": self.confidence, "method": method, **self.simulation.keywords()}

    def widening(self, found: Bounds) -> float:
        """The factor by which a model's lower bound on life allows for the `time_error`."""
        if self.time_error is None:
            return 1.0
        return self.time_error.factor(float(found.estimate), float(found.lower), self.confidence)

    def requirement(self) -> TimeRequirement:
        asked = TimeRequirement(
            time=self.time, reliability=self.reliability, confidence=self.confidence
        )
        return asked if self.age is None else {**asked, "age": self.age}

    def asked_of(self, life: _Life) -> _Life:
        """The life that the question is about, from the model of new units."""
        return life if self.age is None else cast(_Life, cast(LifeModel, life).given_age(self.age))

    def expect(self, life: Bounded, method: str, shares: Sequence[float]) -> None:
        """Let one simulation serve the lives at these `shares` and the reliability at `time`."""
        if isinstance(life, LifeModel):
            times = np.array([] if self.time is None or self.age else [self.time])
            life._expect(
                np.array(shares), times, make_request(side="upper", **self.keywords(method))
            )

    def verdict(self, estimate: float | None, bound: float | None) -> Verdict | None:
        """From the life at the reliability."""
        if self.time is None or not self.judged or estimate is None or bound is None:
            return None
        return verdict_of(bound >= self.time, estimate >= self.time)


def life_question(
    reliability: object,
    time: object,
    confidence: object,
    simulation: checks.Simulation,
    unit: str | None,
    written_unit: str | None,
) -> tuple[LifeQuestion, list[WarningEntry]]:
    """The options checked against data in `unit`, which the file wrote as `written_unit`."""
    share = DEFAULT_RELIABILITY if reliability is None else reliability
    at, doubt = None, None
    if time is not None:
        at, unit, doubt = time_in_unit(time, unit, written_unit)
    question = LifeQuestion(
        checks.probability(share, "--reliability"),
        at,
        unit,
        time is not None and reliability is not None,
        checks.probability(confidence, "--confidence"),
        simulation,
    )
    return question, [warning("time_unit", doubt)] if doubt else []


def time_in_unit(
    given: object, unit: str | None, written: str | None, flag: str = "--time"
) -> tuple[float, str | None, str | None]:
    """An option's time in the data's unit, that unit, and what had to be assumed."""
    asked, doubt = parse_quantity(given, flag), None
    value = asked.value
    if asked.unit is None:
        if written and written[0].isdigit():
            raise InputError(
                f"`{flag}` is {asked}, but the file counts in units of {written}. Give it with its "
                f"unit, as in `{flag} 1000{written.split()[-1]}`."
            )
        if unit == "h" and written and written != "h":
            value = convert(value, written, "h")
            doubt = f"{flag} {asked} has no unit, and is taken in the file's: {asked} {written}."
        elif unit == "h" and not written:
            doubt = f"{flag} {asked} has no unit, and is taken in hours."
    elif dimension(asked.unit) not in ("time", "cycles", "length"):
        raise InputError(f"`{flag}` is {asked}. Give a time, such as 1000h, 30d or 10y.")
    elif unit is None:
        unit = "h" if dimension(asked.unit) == "time" else asked.unit
        value = convert(value, asked.unit, unit)
        doubt = (
            f"The file gives no unit for its times. To compare them with {asked}, they are taken "
            f"to be in {'hours' if unit == 'h' else unit}. If they are not, put the unit in the "
            "header, as in 'time (days)'."
        )
    elif find_unit(unit) and dimension(unit) == dimension(asked.unit):
        value = convert(value, asked.unit, unit)
    else:
        raise InputError(
            f"`{flag}` is {asked}, but the file's times are in {unit}. Give the number of {unit} "
            "that the service life amounts to."
        )
    if not 0 < value < math.inf:
        raise InputError(f"`{flag}` is {asked}, but must be a finite time above zero.")
    return value, unit, doubt


def model_entry(fit: Fit) -> LifeModelEntry:
    """The document's `model`."""
    return {**fit_entry(fit), "failures": fit.sample.failures, "plan": fit.plan}


def quantile_entry(
    question: LifeQuestion, estimate: float | None, bound: float | None, method: str
) -> QuantileEntry:
    return {
        "probability": question.share_failing,
        "estimate": estimate,
        "bound": bound,
        "side": "lower",
        "confidence": question.confidence,
        "method": method,
    }


def life_at_reliability(life: Bounded, question: LifeQuestion, method: str) -> QuantileEntry:
    """The document's `quantile`, from the model of new units."""
    if question.age is None:
        question.expect(life, method, [])
    return _quantile(question.asked_of(life), question, method)


def _quantile(life: Bounded, question: LifeQuestion, method: str) -> QuantileEntry:
    found = life.quantile_bounds(question.share_failing, side="lower", **question.keywords(method))
    bound = float(found.lower) * question.widening(found)
    return quantile_entry(question, float(found.estimate), bound, found.method)


def _time_of_bound(life: Bounded, question: LifeQuestion, time: float, method: str) -> float:
    """The later time at which the model's bound on the failures allows for the `time_error`."""
    share, keywords, later = question.share_failing, question.keywords(method), time
    for last in (False, True) if question.time_error else ():
        later = time / question.widening(life.quantile_bounds(share, side="lower", **keywords))
        if not last:  # the widening depends a little on the share
            share = min(
                max(float(life.cdf_bounds(later, side="upper", **keywords).upper), 1e-6), 0.99
            )
    return later


def cumulative_hazard(failing: float, surviving: float) -> float:
    """-ln R, from whichever share keeps its digits."""
    if failing < 0.5:
        return -math.log1p(-failing)
    return -math.log(surviving) if surviving > 0 else math.inf


def at_time(question: LifeQuestion, estimate: float | None, bound: float, method: str) -> AtTime:
    """`reliability` and `failure_rate`, from the cumulative hazard and its upper bound.

    The mean failure rate is -ln R(t) / t. It is in FIT only where the times are hours.
    """
    assert question.time is not None
    factor = (_HOURS_PER_FIT if question.unit == "h" else 1.0) / question.time
    return {
        "reliability": {
            "at": question.time,
            "estimate": None if estimate is None else math.exp(-estimate),
            "bound": math.exp(-bound),
            "method": method,
        },
        "failure_rate": {
            "estimate": None if estimate is None else estimate * factor,
            "bound": bound * factor,
            "side": "upper",
            "unit": "FIT" if question.unit == "h" else question.unit and f"1/{question.unit}",
        },
    }


def only(quantile: QuantileEntry) -> LifeAnswers:
    """The answers where no time was asked about."""
    return {
        "quantile": quantile,
        "reliability": None,
        "failure_rate": None,
        "confidence_reached": None,
        "verdict": None,
    }


def answers(life: Bounded, question: LifeQuestion, method: str) -> LifeAnswers:
    """`quantile`, `reliability`, `failure_rate`, `confidence_reached` and `verdict`.

    `life` is the model of new units, whatever the age in the question.
    """
    life = question.asked_of(life)
    question.expect(life, method, [])
    quantile = _quantile(life, question, method)
    fields = only(quantile)
    if question.time is None:
        return fields
    keywords = question.keywords(method)
    later = _time_of_bound(life, question, question.time, method)
    failing = life.cdf_bounds(later, side="upper", **keywords)
    lost = float(failing.estimate), float(failing.upper)
    kept = 1 - lost[0], 1 - lost[1]
    if min(kept) < 1e-6:
        surviving = life.sf_bounds(later, side="lower", **keywords)
        kept = float(surviving.estimate), float(surviving.lower)
    estimate, bound = map(cumulative_hazard, lost, kept)
    if later != question.time:
        at = life.cdf_bounds(question.time, side="upper", **keywords).estimate
        estimate = cumulative_hazard(float(at), 1 - float(at))
    fields = {**fields, **at_time(question, estimate, bound, failing.method)}
    if question.judged:
        fields["verdict"] = question.verdict(quantile["estimate"], quantile["bound"])
        if question.time_error:
            fields["confidence_reached"] = question.time_error.confidence_reached(
                quantile["estimate"] or 0,
                quantile["bound"] or 0,
                question.confidence,
                question.time,
            )
        else:
            fields["confidence_reached"] = life._confidence_reached(
                question.share_failing, question.time, "lower", **keywords
            )
    return fields
