"""A demonstration test: all units ran for one time, few failed, and the shape is known.

The number of failures is then binomial, and has nearly all that the test can tell. Its bound holds
exactly, where that of a fit to a few failures holds only roughly. It is also the bound by which
such tests are planned, so the plan and the verdict agree.
"""

from dataclasses import dataclass

import numpy as np

from pinlife.analyses.life import few_failures
from pinlife.analyses.life.spec import LifeSpec
from pinlife.analyses.sections.life_answers import LifeQuestion
from pinlife.document.claim import CheckEntry
from pinlife.document.life_answers import LifeAnswers
from pinlife.inference.models.design import Design, make_design, read_stress
from pinlife.inference.models.model import Model
from pinlife.inference.nonparametric import binomial
from pinlife.inference.planning.demonstration import KnownShape
from pinlife.plugin import Distribution

_REJECTS = 0.95


@dataclass(frozen=True)
class _Count:
    """The location in the test is `shift + ratio * (the location in service)`."""

    units: int
    failed: int
    duration: float
    shift: float
    ratio: float


def check(
    spec: LifeSpec, law: Distribution, question: LifeQuestion, fitted: LifeAnswers
) -> CheckEntry | None:
    """The check `count`, which takes the place of `model`. None unless the test is of this kind."""
    if spec.allows_for or question.age is not None:
        return None
    design = make_design(law, spec.acceleration, spec.constants | spec.fixed)
    if design.scale is None or len(design.shapes) < len(law.shapes):
        return None
    count = _count(spec, design)
    if count is None or _refuted(spec, law, question):
        return None
    frozen = law._frozen(tuple(design.shapes.values()))
    shape = KnownShape(Model(frozen, 0.0, design.scale), count.shift, count.ratio)
    surviving = binomial.lower_bound(count.units, count.failed, question.confidence)
    bounding = shape.in_service(count.duration, surviving)
    bound, estimate = (
        float(bounding.quantile(question.share_failing)),
        fitted["quantile"]["estimate"],
    )
    entry: CheckEntry = {
        "check": "count",
        "estimate": estimate if estimate is not None and estimate >= bound else None,
        "bound": bound,
        "reliability": None if question.time is None else float(bounding.sf(question.time)),
        "confidence_reached": None,
        "verdict": None,
        "basis": f"{count.failed:,} of {count.units:,}",
    }
    if question.time is not None and question.judged:
        at_limit = shape.surviving(count.duration, question.time, question.reliability)
        reached = binomial.confidence_shown(count.units, count.failed, at_limit)
        entry["confidence_reached"] = reached
        entry["verdict"] = "not_met" if fitted["verdict"] == "not_met" else "not_shown"
        if reached >= question.confidence:
            entry["verdict"] = "met"
    return entry


def _count(spec: LifeSpec, design: Design) -> _Count | None:
    lives, units, failed = spec.lives, spec.sample.n, spec.sample.failures
    if (spec.method, spec.estimator) != ("auto", "mle") or not 0 < failed <= units / 2:
        return None
    used = lives.counts > 0
    lower, upper, counts = lives.lower[used], lives.upper[used], lives.counts[used]
    running = np.isinf(upper)
    duration = float(lower[running].max())
    if lower[running].min() < duration or upper[~running].max() > duration or duration <= 0:
        return None
    ended_by_failure = failed > 1 and counts[~running & (lower == duration)].sum() == 1
    if spec.stopped == "failure" or (spec.stopped is None and ended_by_failure):
        return None  # its own bound is exact
    if design.acceleration is None:
        return None if design.given else _Count(units, failed, duration, 0.0, 1.0)
    if len(design.fitted_constants()) != 1:
        return None
    if any(np.ptp(values[used]) for values in lives.stress.values()):
        return None
    level = {name: values[used][:1] for name, values in lives.stress.items()}
    test, use = (design.at(read_stress(design.acceleration, s, 1)) for s in (level, spec.use))
    if not test.x[-1] * use.x[-1] > 0:
        return None
    ratio = float(test.x[-1] / use.x[-1])
    return _Count(units, failed, duration, test.known - ratio * use.known, ratio)


def _refuted(spec: LifeSpec, law: Distribution, question: LifeQuestion) -> bool:
    """Whether too many failed within the service life itself. Then their times must speak."""
    tally = few_failures.tally(spec, law, None)
    if tally is None or question.time is None:
        return False
    early = int(tally.counts[tally.upper <= question.time].sum())
    return binomial.upper_bound(spec.sample.n, early, _REJECTS) < question.reliability
