"""The wording of answers about a life, for every analysis that gives them."""

from collections.abc import Sequence
from functools import partial

from pinlife import _wording
from pinlife._wording import HOURS_A_YEAR, given, given_percent
from pinlife.document.common import Estimate, Refit, ReliabilityEntry
from pinlife.document.life_answers import LifetimeFields
from pinlife.document.life_figures import EmpiricalAnswers
from pinlife.report.outline import RESULT, Block, Section, Statement, present
from pinlife.report.sections import answers, claim, verdict
from pinlife.report.sections.nonparametric import ESTIMATES

_ALONE = "the same, with no distribution"


def headline(document: LifetimeFields, units: str = "units") -> str:
    """The verdict, or else the bound."""
    if document["verdict"] is not None:
        return verdict.HEADLINES[document["verdict"]]
    asked = document["requirement"]
    share, confidence = given_percent(asked["reliability"]), given_percent(asked["confidence"])
    ending = f"{at_use(document)}, at {confidence} confidence"
    further = _further(document)
    if further:
        units += f" that have survived {_age(document)}"
    claimed = claim.figures_of(document)
    if claimed["reliability"] is not None:
        share = _share(document, claimed["reliability"])
        if share.startswith("<"):
            span = further + service_time(document) + (further and f" after {_age(document)}")
            return f"No reliability can be shown for {span}{ending}"
        span = further + service_time(document)
        return f"At least {share.lstrip('>')} of {units} survive {span}{ending}"
    bound = claimed["bound"]
    if "claim" in document and all(one.get("unlimited") for one in document["claim"]["checks"]):
        return f"More than {share} of {units} lie outside the weak share{ending}"
    if bound is None or bound <= 0:
        life = "remaining life" if further else "life"
        return f"No {life} can be shown for {share} of {units}{ending}"
    return f"{share} of {units} survive {further}{duration(document, bound, years=True)}{ending}"


def statement(document: LifetimeFields, units: str = "units") -> Statement:
    """The requirement and what the test shows. Without a verdict, the life that it shows."""
    if document["verdict"] is None:
        return _life_shown(document)
    asked, further, claimed = (
        document["requirement"],
        _further(document),
        claim.figures_of(document),
    )
    if further:
        units += f" that have survived {_age(document)}"
    if (claimed["bound"] or 0) <= 0:
        claimed = {**claimed, "bound": None}
    time = present(asked["time"])
    result = [
        verdict.shown(
            asked,
            claimed,
            f"survive {further}{given(time, document['unit'])}",
            lambda life: f"survive {further}{duration(document, life, years=True)}",
        )
    ]
    if claimed["bound"] is not None and (estimate := claimed["estimate"]) is not None:
        life = duration(document, estimate, years=True)
        result.append(verdict.estimated(life, document["verdict"], estimate >= time))
    required = f"of {units} survive {further}{service_time(document)}{at_use(document)}"
    return verdict.statement(asked, required, result)


def _life_shown(document: LifetimeFields) -> Statement:
    claimed = claim.figures_of(document)
    if (bound := claimed["bound"]) is None or bound <= 0:
        return []
    text = f"The {life_label(document)} is at least {duration(document, bound, years=True)}."
    if claimed["estimate"] is not None:
        estimate = duration(document, claimed["estimate"], years=True)
        text += f" {verdict.estimated(estimate, None, meets=False)}"
    return [(RESULT, text)]


def _further(document: LifetimeFields) -> str:
    return "a further " * ("age" in document["requirement"])


def _age(document: LifetimeFields) -> str:
    age = document["requirement"].get("age", 0.0)
    return given(age, document["unit"]) + _in_years(document, age)


def life_label(document: LifetimeFields) -> str:
    """``life that 90 % survive``."""
    asked = document["requirement"]
    return (
        f"{'remaining ' * ('age' in asked)}life that {given_percent(asked['reliability'])} survive"
    )


def leading(document: LifetimeFields, read: str, model: Sequence[Block]) -> list[Section]:
    """What was read, the claim, the warnings, and the `model` blocks of the standard analysis."""
    return claim.leading(document, read, model, partial(duration, document))


def at_use(document: LifetimeFields) -> str:
    """`` at 40 °C``, or the service profile, or nothing for a test without a stress."""
    if profile := document.get("profile"):
        parts = [
            f"{100 * p['share']:.4g} % at {_wording.stress_text(p['stress'])}" for p in profile
        ]
        return f" with a profile of {_wording.some(parts)}"
    return f" at {_wording.stress_text(document['use'])}" if document["use"] else ""


def service_time(document: LifetimeFields) -> str:
    """``87600 h (10 years)``."""
    time = present(document["requirement"]["time"])
    return given(time, document["unit"]) + _in_years(document, time)


def duration(document: LifetimeFields, value: float | None, *, years: bool = False) -> str:
    """A life, in enough digits to tell it from the required time."""
    if value is None:
        return "none"
    text = _wording.amount(value, document["unit"], against=document["requirement"]["time"])
    return text + _in_years(document, value) if years else text


def lives(document: LifetimeFields, entry: Estimate | Refit) -> list[str]:
    """The cells of an estimated life and its bound."""
    return [duration(document, entry["estimate"]), duration(document, entry["bound"])]


def answer_blocks(
    document: LifetimeFields, mean: Estimate | None = None, seen: EmpiricalAnswers | None = None
) -> list[Block]:
    """The table of answers, with any `mean` life, and how far the data support the requirement.

    What was `seen` without a distribution stands under the fitted answer.
    """
    asked, quantile = document["requirement"], document["quantile"]
    rows = [_life_row(document, life_label(document), quantile)]
    if seen and seen["quantile"]:
        rows.append([_ALONE, *lives(document, seen["quantile"]), ESTIMATES[seen["estimator"]]])
    notes: list[Block] = []
    if reliability := document["reliability"]:
        at = _further(document) + given(present(asked["time"]), document["unit"])
        rate = present(document["failure_rate"])
        method = _method(reliability)
        shares = [_share(document, reliability[key]) for key in ("estimate", "bound")]
        rows.append([f"reliability at {at}", *shares, method])
        if seen and (alone := seen["reliability"]):
            shares = [
                "none" if share is None else _wording.percent(share, against=asked["reliability"])
                for share in (alone["estimate"], alone["bound"])
            ]
            rows.append([_ALONE, *shares, ESTIMATES[seen["estimator"]]])
        rates = [_rate(rate[key], rate["unit"], reliability[key]) for key in ("estimate", "bound")]
        rows.append([f"mean failure rate to {at}", *rates, method])
        if rate["unit"] is None:
            notes.append(
                "The failure rate is per unit of the file's time. For FIT, name that unit in the "
                "header, as in 'time (h)'."
            )
    if mean:
        rows.append(_life_row(document, "mean life" + " from new" * ("age" in asked), mean))
    if document["confidence_reached"] is not None:
        notes.insert(0, answers.support(asked, document["confidence_reached"]))
    return [answers.table(asked, rows), *notes]


def _life_row(document: LifetimeFields, label: str, entry: Estimate) -> list[str]:
    return [label, *lives(document, entry), _method(entry)]


def _method(entry: Estimate | ReliabilityEntry) -> str:
    method = entry["method"]
    return "Clopper-Pearson" if method == "clopper_pearson" else method.replace("_", " ")


def _rate(rate: float | None, unit: str | None, reliability: float | None) -> str:
    if rate is None:
        return "none" if reliability is None else "too high to state"
    unit = unit and unit.replace("1/cycles", "per cycle").replace("1/", "per ", 1)
    return _wording.amount(rate, unit)


def _share(document: LifetimeFields, share: float | None) -> str:
    if share is None:
        return "none"
    return _wording.modelled_percent(share, against=document["requirement"]["reliability"])


def _in_years(document: LifetimeFields, hours: float) -> str:
    if document["unit"] != "h" or hours <= HOURS_A_YEAR:
        return ""
    if hours >= 1e3 * HOURS_A_YEAR:  # no test speaks for so long, so more digits would mislead
        return " (over 1,000 years)"
    return f" ({hours / HOURS_A_YEAR:.4g} years)"
