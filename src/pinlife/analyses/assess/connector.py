"""A model of the connector, one fit per contact group, and its answer to the question."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pinlife._errors import FitError, InputError
from pinlife.analyses.assess.groups import ContactGroup, Values
from pinlife.analyses.assess.spec import AssessSpec
from pinlife.document.common import verdict_of
from pinlife.inference.fits.fitted import Fit
from pinlife.inference.fits.fitting import fit
from pinlife.inference.models.sample import Sample
from pinlife.inference.systems.bounds import failure_bounds, failure_confidence
from pinlife.inference.systems.structure import Part, unit_probability
from pinlife.inference.systems.system import System
from pinlife.plugin import Aggregation, Distribution


@dataclass(frozen=True)
class ConnectorModel:
    """`fits` and `parts` have an entry for each of `groups`."""

    groups: Sequence[ContactGroup]
    rule: Aggregation
    fits: Sequence[Fit]
    parts: Sequence[Part]


def fit_model(
    groups: Sequence[ContactGroup],
    laws: Sequence[Distribution],
    rule: Aggregation,
    estimator: str,
    spec: AssessSpec,
) -> ConnectorModel:
    """Fit each group with its law."""
    counts = [_units_per_connector(group, rule) for group in groups]
    fits = [_fit_group(g, law, rule, estimator) for g, law in zip(groups, laws, strict=True)]
    parts = [
        Part(fitted, count=count, rule=rule, fails=spec.fails)
        for fitted, count in zip(fits, counts, strict=True)
    ]
    return ConnectorModel(groups, rule, fits, parts)


def quantile(model: ConnectorModel, spec: AssessSpec, method: str) -> dict[str, Any]:
    """The value that the required share of connectors stays within."""
    subject, probability = _quantile_subject(model, spec)
    bounds = subject.quantile_bounds(probability, side=spec.side, **spec.keywords(method))
    return {
        "probability": _connector_probability(spec),
        "estimate": float(bounds.estimate),
        "bound": float(bounds.upper if spec.high_fails else bounds.lower),
        "side": spec.side,
        "confidence": spec.confidence,
        "method": bounds.method,
    }


def reliability(model: ConnectorModel, spec: AssessSpec, method: str) -> dict[str, Any]:
    """The share of connectors within their limits, with its lower bound."""
    keywords = spec.keywords(method)
    failure = failure_bounds(model.parts, spec.limits, side="upper", **keywords)
    return {
        "at": spec.shared_limit,
        "estimate": 1 - float(failure.estimate),
        "bound": 1 - float(failure.upper),
        "method": failure.method,
    }


def confidence_reached(model: ConnectorModel, spec: AssessSpec, method: str) -> float:
    """The confidence at which the bound behind the verdict just meets the requirement."""
    keywords = spec.keywords(method)
    if spec.shared_limit is None:
        allowed = 1 - spec.reliability
        return float(failure_confidence(model.parts, spec.limits, allowed, **keywords))
    subject, p = _quantile_subject(model, spec)
    return float(subject._confidence_reached(p, spec.shared_limit, spec.side, **keywords))


def verdict(answer: Mapping[str, Any], spec: AssessSpec) -> str | None:
    """From the quantile where the question has one, else from the reliability."""
    if not spec.limits:
        return None
    limit, figures = spec.shared_limit, (answer["bound"], answer["estimate"])
    if limit is None:
        return verdict_of(*(share >= spec.reliability for share in figures))
    return verdict_of(*(spec.within(value, limit) for value in figures))


def describe(group: ContactGroup, fitted: Fit, rule: Aggregation) -> dict[str, Any]:
    """A group's entry in the result."""
    values = group.contacts if rule.pooled else group.worst
    return {
        "distribution": fitted.distribution.name,
        "aggregation": rule.name,
        "estimator": fitted.estimator,
        "n": values.lower.size,
        "location": fitted.location,
        "scale": fitted.scale,
        "loglik": fitted.loglik,
        "params": dict(fitted.params),
        "log_scale": fitted.distribution.log_scale,
        "pooled": rule.pooled,
        "censored": np.count_nonzero(values.lower != values.upper),
        "connectors": group.worst.connector.size,
        "tested_contacts": group.tested,
        "contacts": group.stated,
        "limit": group.limit,
    }


def _connector_probability(spec: AssessSpec) -> float:
    return spec.reliability if spec.high_fails else round(1 - spec.reliability, 15)


def _quantile_subject(model: ConnectorModel, spec: AssessSpec) -> tuple[Any, float]:
    """What has the connector's quantile, and at which probability."""
    if len(model.parts) > 1:
        return System(model.parts), _connector_probability(spec)
    return model.fits[0], fitted_probability(model.parts[0], spec)


def fitted_probability(part: Part, spec: AssessSpec) -> float:
    """The share of fitted units below the limit at which the part just meets the requirement."""
    failure = float(unit_probability(part, 1 - spec.reliability))
    return 1 - failure if spec.high_fails else failure


def _units_per_connector(group: ContactGroup, rule: Aggregation) -> float:
    if rule.pooled:
        if group.stated is None:
            raise InputError(
                f"{group.prefix}--aggregation {rule.name} fits single contacts, but the data have "
                "no positions. Give connector, position and value; or, if each value is one "
                "contact, say how many a connector has with --contacts."
            )
        return group.stated
    if group.stated is not None and group.tested is None:
        raise InputError(
            f"{group.prefix}--contacts needs the number of contacts that were tested, and worst "
            "values alone do not show it. Give connector, position and value; or, if each value "
            "is one contact, add --aggregation independent."
        )
    return group.ratio


def _fit_group(group: ContactGroup, law: Distribution, rule: Aggregation, estimator: str) -> Fit:
    values = group.contacts if rule.pooled else group.worst
    sample = _positive_sample(group, values, law) if law.log_scale else values.sample
    try:
        return fit(sample, law, estimator=estimator)
    except (FitError, InputError) as error:
        if group.name is None:
            raise
        raise type(error)(f"{group.prefix}{error}") from error


def _positive_sample(group: ContactGroup, values: Values, law: Distribution) -> Sample:
    """For a law of positive values, an interval that starts below zero starts at zero."""
    impossible = values.upper <= 0
    if impossible.any():
        first, contacts = int(impossible.argmax()), group.contacts
        value = values.upper[first]
        row = group.rows[
            (contacts.connector == values.connector[first]) & (contacts.upper == value)
        ]
        raise InputError(
            f"{group.prefix}Row {row[0]} gives {value:g}, but {law.name} takes only values above "
            "zero. Choose another distribution, or write a value too small to read as <VALUE."
        )
    if (values.lower > 0).all():
        return values.sample
    lower = np.where(values.lower > 0, values.lower, -np.inf)
    return Values(lower, values.upper, values.connector).sample
