"""The connector as the tail of all its contacts shows it, in the place of the standard's model."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from pinlife._errors import FitError, prefixed, with_flags
from pinlife._types import Codes, Flags, Floats
from pinlife.analyses.assess import connector
from pinlife.analyses.assess.connector import AssessChoice
from pinlife.analyses.assess.groups import ContactGroup, Values
from pinlife.analyses.assess.spec import AssessSpec
from pinlife.document.assess import TailEntry
from pinlife.inference.bounds.moved import Moved
from pinlife.inference.fits.fitted import Fit
from pinlife.inference.fits.fitting import fit
from pinlife.inference.systems.structure import Part, Structure, unit_probability

if TYPE_CHECKING:  # imported late, since a test of worst values alone has no tail
    from pinlife.inference.tail.model import TailModel, TailPlot

_STAND_IN = "lognormal"  # the heavier of the two laws that IEC TS 61586 calls typical of contacts
_MOST_POINTS = 400
_SPARSE = 4  # cells for each reading, beyond which connectors do not share their positions


@dataclass(frozen=True, eq=False)
class GroupTail:
    """A group's `model`, on an axis where high is bad. `reason` says why it is the stand-in."""

    group: ContactGroup
    model: "TailModel | Fit"
    part: Part
    origin: float = 0.0
    reason: str | None = None


def has_contacts(group: ContactGroup, chosen: AssessChoice) -> bool:
    """Whether the data hold more than each connector's worst value."""
    return chosen.rule.pooled or (group.tested or 1) > 1


def checked(groups: Sequence[ContactGroup], chosen: AssessChoice) -> list[bool]:
    """For each group, whether its tail is in doubt and can be looked at."""
    return [
        has_contacts(group, chosen) and not named
        for group, named in zip(groups, chosen.named, strict=True)
    ]


def fit_parts(
    groups: Sequence[ContactGroup], chosen: AssessChoice, spec: AssessSpec
) -> tuple[list[Part], list[GroupTail]]:
    """A part for each group. One whose tail is not checked keeps the standard's model."""
    parts, tails = [], []
    for group, law, check in zip(
        groups, chosen.distributions, checked(groups, chosen), strict=True
    ):
        if check:
            with prefixed(group.prefix):
                tails.append(_fit_group(group, chosen, spec))
            parts.append(tails[-1].part)
        else:
            parts += connector.fit_model([group], replace(chosen, distributions=[law]), spec).parts
    return parts, tails


def describe(tail: GroupTail, spec: AssessSpec) -> TailEntry:
    """An entry of the document's `tails`."""
    model, sign, size = tail.model, _sign(spec), tail.group.contacts.lower.size
    allowed = unit_probability(tail.part, 1 - spec.reliability)
    if not isinstance(model, Fit):
        summary, plot = model.summary, model.plot(1 - allowed, spec.confidence, _MOST_POINTS)
        allowed /= model.contacts
    else:
        summary, plot = None, _stand_in_plot(tail, model, allowed, spec)
    return {
        "group": tail.group.name,
        "contacts": size,
        "fitted": summary.fitted if summary else size,
        "shape": model.scale if isinstance(model, Fit) else model.summary.shape,
        "connector_share": summary.connector_share if summary else None,
        "position_share": summary.position_share if summary else None,
        "resolution": summary.resolution if summary else None,
        "reason": tail.reason,
        "allowed": allowed,
        "reliability": _reliability(tail),
        "points": {
            "value": (sign * plot.values).tolist(),
            "share": plot.shares.tolist(),
            "censored": plot.censored.tolist(),
        },
        "curve": {
            "share": plot.curve_shares.tolist(),
            "value": (sign * plot.curve).tolist(),
            "bound": (sign * plot.bound).tolist(),
        },
    }


def _reliability(tail: GroupTail) -> float | None:
    if tail.group.limit is None:
        return None
    structure = Structure((tail.part,))
    z = (model._standardise([tail.group.limit]) for model, _ in structure.leaves())
    return float(np.exp(structure.chance(z).holds[0]))


def _sign(spec: AssessSpec) -> float:
    return 1.0 if spec.high_fails else -1.0


def _fit_group(group: ContactGroup, chosen: AssessChoice, spec: AssessSpec) -> GroupTail:
    """The rule gets what it asks for: the model of one contact, or of a tested connector."""
    from pinlife.inference.tail.model import fit_tail

    rule, sign = chosen.rule, _sign(spec)
    count, contacts = connector.units_per_connector(group, rule), 1 if rule.pooled else group.tested
    values, censored = _badness(group, spec)
    try:
        model = fit_tail(*_tables(group, values, censored), contacts=contacts)
    except FitError as error:
        origin = _origin(values)
        shifted = values - origin
        sample = Values(shifted, np.where(censored, np.inf, shifted), group.contacts.connector)
        fitted = fit(sample.sample, _STAND_IN)
        moved = Moved(fitted, sign * origin, sign)
        part = Part(moved, count * (contacts or 1), rule if rule.pooled else None, spec.fails)
        return GroupTail(group, fitted, part, origin, with_flags(error))
    return GroupTail(group, model, Part(Moved(model, 0.0, sign), count, rule, spec.fails))


def _badness(group: ContactGroup, spec: AssessSpec) -> tuple[Floats, Flags]:
    """Each contact at its worst end, with high as bad; or censored, where it has no such end."""
    lower, upper = group.contacts.lower, group.contacts.upper
    near, far = (lower, upper) if spec.high_fails else (-upper, -lower)
    censored = np.isinf(far)
    return np.where(censored, near, far), censored


def _tables(group: ContactGroup, values: Floats, censored: Flags) -> tuple[Floats, Flags]:
    """Connectors down and positions across, with NaN where there is no value."""

    def dense(codes: Codes) -> Codes:
        return np.asarray(np.cumsum(np.bincount(codes) > 0) - 1)[codes]

    def too_sparse(across: Codes) -> bool:
        return bool((down.max() + 1) * (across.max() + 1) > _SPARSE * values.size)

    down = dense(group.contacts.connector)
    across = None if group.position is None else dense(group.position)
    if across is None or too_sparse(across):  # then contacts are numbered within their connector
        order, across = np.argsort(down, kind="stable"), np.empty_like(down)
        across[order] = np.arange(down.size) - np.searchsorted(down[order], down[order])
    if too_sparse(across) and down.max() * across.max() > 1e7:
        raise FitError("The connectors differ too much in their number of contacts.")
    table = np.full((down.max() + 1, across.max() + 1), np.nan)
    flags = np.zeros(table.shape, bool)
    table[down, across], flags[down, across] = values, censored
    return table, flags


def _origin(values: Floats) -> float:
    """Where the stand-in starts. So close to the readings, its tail is heavier than most."""
    lowest = float(values.min())
    above = values[values > lowest]
    if not above.size:
        raise FitError("All contacts have the same value.")
    origin = lowest - (max(float(np.median(values)), float(above.min())) - lowest) / 2
    return max(origin, 0.0) if lowest > 0 else origin


def _stand_in_plot(tail: GroupTail, fitted: Fit, allowed: float, spec: AssessSpec) -> "TailPlot":
    from pinlife.inference.tail.model import TailPlot

    values, censored = _badness(tail.group, spec)
    ranks = np.unique(np.geomspace(1, values.size, _MOST_POINTS).round().astype(np.intp))[::-1]
    picked = np.argsort(values, kind="stable")[values.size - ranks]
    shares = np.geomspace(0.75, min(allowed, 0.25 / values.size), 12)
    found = fitted.quantile_bounds(1 - shares, side="upper", **spec.keywords("auto"))
    curve, bound = (tail.origin + np.asarray(ends) for ends in (found.estimate, found.upper))
    points = values[picked], (ranks - 0.5) / values.size, censored[picked]
    return TailPlot(*points, shares, curve, bound)
