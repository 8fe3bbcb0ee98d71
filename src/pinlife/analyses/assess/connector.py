"""A model of the connector, one fit per contact group, and its answer to the question."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pinlife._errors import InputError, prefixed
from pinlife.analyses.assess.groups import ContactGroup, Values
from pinlife.analyses.assess.spec import AssessSpec
from pinlife.analyses.sections.alternatives import ModelChoice
from pinlife.analyses.sections.fit_entries import fit_entry
from pinlife.document.assess import AssessAnswers, GroupFit
from pinlife.document.common import QuantileEntry, ReliabilityEntry
from pinlife.inference.fits.fitted import Fit
from pinlife.inference.fits.fitting import fit
from pinlife.inference.models.sample import Sample
from pinlife.inference.systems.bounds import failure_bounds, failure_confidence
from pinlife.inference.systems.structure import Part, unit_probability
from pinlife.inference.systems.system import System
from pinlife.plugin import Aggregation, Distribution


@dataclass(frozen=True, kw_only=True)
class AssessChoice(ModelChoice):
    """`rule` says how contacts make a connector. `named`: which distributions the user chose."""

    rule: Aggregation
    named: Sequence[bool] = ()


@dataclass(frozen=True)
class ConnectorModel:
    """`fits` and `parts` have an entry for each of `groups`."""

    groups: Sequence[ContactGroup]
    rule: Aggregation
    fits: Sequence[Fit]
    parts: Sequence[Part]


def fit_model(
    groups: Sequence[ContactGroup], choice: AssessChoice, spec: AssessSpec
) -> ConnectorModel:
    """Fit each group with its distribution."""
    counts = [units_per_connector(group, choice.rule) for group in groups]
    fits = [
        _fit_group(group, distribution, choice, spec.stopped)
        for group, distribution in zip(groups, choice.distributions, strict=True)
    ]
    parts = [
        Part(fitted, count=count, rule=choice.rule, fails=spec.fails)
        for fitted, count in zip(fits, counts, strict=True)
    ]
    return ConnectorModel(groups, choice.rule, fits, parts)


def answers(parts: Sequence[Part], spec: AssessSpec, method: str) -> AssessAnswers:
    value = quantile(parts, spec, method) if spec.has_quantile else None
    if not spec.limits:
        return {"quantile": value, "reliability": None, "confidence_reached": None, "verdict": None}
    share = reliability(parts, spec, method)
    judged = value or share
    return {
        "quantile": value,
        "reliability": share,
        "confidence_reached": confidence_reached(parts, spec, method),
        "verdict": spec.verdict(judged["estimate"], judged["bound"]),
    }


def quantile(parts: Sequence[Part], spec: AssessSpec, method: str) -> QuantileEntry:
    """The value that the required share of connectors stays within."""
    subject, probability = _quantile_subject(parts, spec)
    bounds = subject.quantile_bounds(probability, side=spec.side, **spec.keywords(method))
    return {
        "probability": _connector_probability(spec),
        "estimate": float(bounds.estimate),
        "bound": float(bounds.upper if spec.high_fails else bounds.lower),
        "side": spec.side,
        "confidence": spec.confidence,
        "method": bounds.method,
    }


def reliability(parts: Sequence[Part], spec: AssessSpec, method: str) -> ReliabilityEntry:
    """The share of connectors within their limits, with its lower bound."""
    keywords = spec.keywords(method)
    failure = failure_bounds(parts, spec.limits, side="upper", **keywords)
    return {
        "at": spec.shared_limit,
        "estimate": 1 - float(failure.estimate),
        "bound": 1 - float(failure.upper),
        "method": failure.method,
    }


def confidence_reached(parts: Sequence[Part], spec: AssessSpec, method: str) -> float:
    """The confidence at which the bound behind the verdict just meets the requirement."""
    keywords = spec.keywords(method)
    if spec.shared_limit is None:
        allowed = 1 - spec.reliability
        return float(failure_confidence(parts, spec.limits, allowed, **keywords))
    subject, p = _quantile_subject(parts, spec)
    return float(subject._confidence_reached(p, spec.shared_limit, spec.side, **keywords))


def describe(group: ContactGroup, fitted: Fit, rule: Aggregation) -> GroupFit:
    """A group's entry in the result."""
    values = group.contacts if rule.pooled else group.worst
    return {
        **fit_entry(fitted),
        "aggregation": rule.name,
        "pooled": rule.pooled,
        "censored": int(np.count_nonzero(values.lower != values.upper)),
        "connectors": group.worst.connector.size,
        "tested_contacts": group.tested,
        "contacts": group.stated,
        "limit": group.limit,
    }


def _connector_probability(spec: AssessSpec) -> float:
    return spec.reliability if spec.high_fails else round(1 - spec.reliability, 15)


def _quantile_subject(parts: Sequence[Part], spec: AssessSpec) -> tuple[Any, float]:
    """What has the connector's quantile, and at which probability."""
    if len(parts) > 1:
        return System(parts), _connector_probability(spec)
    return parts[0].model, fitted_probability(parts[0], spec)


def fitted_probability(part: Part, spec: AssessSpec) -> float:
    """The share of fitted units below the limit at which the part just meets the requirement."""
    failure = float(unit_probability(part, 1 - spec.reliability))
    return 1 - failure if spec.high_fails else failure


def units_per_connector(group: ContactGroup, rule: Aggregation) -> float:
    """How many of the fitted values, contacts or tested connectors, make one connector."""
    if rule.pooled:
        if group.stated is None:
            raise InputError(
                f"{group.prefix}`--aggregation {rule.name}` fits single contacts, but the data "
                "have no positions. Give connector, position and value; or, if each value is one "
                "contact, say how many a connector has with `--contacts`."
            )
        return group.stated
    if group.stated is not None and group.tested is None:
        raise InputError(
            f"{group.prefix}`--contacts` needs the number of contacts that were tested, and worst "
            "values alone do not show it. Give connector, position and value; or, if each value "
            "is one contact, add `--aggregation independent`."
        )
    return group.ratio


def _fit_group(
    group: ContactGroup, distribution: Distribution, choice: AssessChoice, stopped: str | None
) -> Fit:
    values = group.contacts if choice.rule.pooled else group.worst
    with prefixed(group.prefix):
        positive = distribution.log_scale
        sample = _positive_sample(group, values, distribution) if positive else values.sample
        return fit(sample, distribution, estimator=choice.estimator, stopped=stopped)


def _positive_sample(group: ContactGroup, values: Values, distribution: Distribution) -> Sample:
    """For a distribution of positive values, an interval that starts below zero starts at zero."""
    impossible = values.upper <= 0
    if impossible.any():
        first, contacts = int(impossible.argmax()), group.contacts
        value = values.upper[first]
        row = group.rows[
            (contacts.connector == values.connector[first]) & (contacts.upper == value)
        ]
        raise InputError(
            f"Row {row[0]} gives {value:g}, but {distribution.name} takes only values above "
            "zero. Choose another distribution, or write a value too small to read as <VALUE."
        )
    if (values.lower > 0).all():
        return values.sample
    lower = np.where(values.lower > 0, values.lower, -np.inf)
    return Values(lower, values.upper, values.connector).sample
