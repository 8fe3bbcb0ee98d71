"""The rate of a part that rests on its own test: the bound that the stored result claims."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from pinlife._errors import InputError
from pinlife._wording import VERDICTS, amount, given, percent, some, stress_text
from pinlife.analyses.rate.row import Row
from pinlife.analyses.rate.stored_results import StoredResults
from pinlife.analyses.rate.temperature import Profile, ambient_of, check_rating
from pinlife.document.rate import FIT_HOURS, PartEntry, PartTest, TestedShare

Stored = Mapping[str, Any]  # a document of `life` or `degradation`, of any release

_USEFUL_LIFE = 0.9  # the share that survives for as long as the standard's rates hold
_FAR_TAIL = 0.9999
_SAME_TEMPERATURE = 0.05  # K


def tested_rate(row: Row, profile: Profile, stored: StoredResults) -> PartTest:
    """One piece's mean rate, -ln R(t) / t. Of several groups, the highest counts."""
    name = row.part.result
    document = stored.document(name)
    if document["analysis"] not in ("life", "degradation"):
        raise InputError(
            f"{name!r} is a result of {document['analysis']}, which gives no life. Name one of "
            "life or degradation."
        )
    groups: Mapping[str | None, Stored] = {None: document}
    if by := document.get("by"):
        if by["unjudged"]:
            raise InputError(
                f"{name!r} shows nothing for the group {some(list(by['unjudged']))}, so it gives "
                "no rate for all. Analyse the part's own group alone."
            )
        groups = by["results"]
    rise = row.number("self_heating") or 0.0
    service = [(celsius + rise, share) for celsius, share in ambient_of(row, profile)]
    check_rating(row, max(service)[0])
    tests = {group: _test(row, one, group) for group, one in groups.items()}
    weakest = max(tests, key=lambda group: tests[group]["bound"])
    differences = [text for one in groups.values() for text in _differences(row, one, service)]
    row.warnings.extend(("test_conditions", text) for text in dict.fromkeys(differences))
    doubts = _doubts(document, groups[weakest], tests[weakest])
    row.warnings.extend(("test_doubts", text) for text in doubts)
    return tests[weakest]


def tested_share(entries: Sequence[PartEntry], total: float) -> TestedShare | None:
    """The rows that rest on tests. Their bounds hold together by Bonferroni's inequality."""
    tested = [(entry["total_rate"], test) for entry in entries if (test := entry.get("test"))]
    if not tested:
        return None
    risks = {test["result"]: 1 - test["confidence"] for _, test in tested}
    bound = math.fsum(rate for rate, _ in tested)
    return {
        "bound": bound,
        "share": bound / total if total else None,
        "confidence": max(0.0, round(1 - math.fsum(risks.values()), 12)),
    }


def _test(row: Row, document: Stored, group: str | None) -> PartTest:
    name, asked, claim = row.part.result, document["requirement"], document.get("claim")
    time, at_time = asked["time"], document["reliability"]
    if time is None:  # the claim is then a life, which the required share reaches
        time, reliability = (claim or document["quantile"])["bound"], asked["reliability"]
    else:
        reliability = claim["reliability"] if claim else at_time and at_time["bound"]
    if not time or time < 0 or not reliability:
        raise InputError(
            f"{name!r} shows no reliability above zero, so it bounds no rate. See its warnings, "
            "or run it again with a shorter `--time`."
        )
    per_hour = _units_per_hour(row, document["unit"])
    hours = time / per_hour
    # A claim has no estimate of the reliability. The model's is its estimate only if the bound is.
    own = bool(at_time) and at_time["bound"] == reliability and at_time["estimate"]
    age = asked.get("age")
    return {
        "result": name,
        "analysis": document["analysis"],
        "group": group,
        "bound": abs(math.log(reliability)) / hours * FIT_HOURS,
        "estimate": abs(math.log(own)) / hours * FIT_HOURS if own else None,
        "confidence": asked["confidence"],
        "reliability": reliability,
        "hours": hours,
        "age_hours": age / per_hour if age else None,
        "use": document["use"],
        "decided_by": claim["decided_by"] if claim else None,
    }


def _units_per_hour(row: Row, unit: str | None) -> float:
    name = row.part.result
    if unit == "h":
        return 1.0
    if unit != "cycles":
        said = f"are in {unit}" if unit else "have no unit"
        raise InputError(
            f"The lives in {name!r} {said}, and a rate in FIT needs hours or cycles. Give the "
            "unit in the test's file, as in 'time (h)', and run it again."
        )
    cycles = row.number("cycles_per_hour")
    if not cycles:
        raise InputError(f"The lives in {name!r} are in cycles. Give the row's cycles_per_hour.")
    row.notes.append(
        f"The part sees {given(cycles)} cycles an hour. Ageing with time alone is left out."
    )
    return cycles


def _differences(row: Row, document: Stored, service: Profile) -> Iterator[str]:
    """How the result's stress differs from the row's. A harsher service is refused."""
    name, others = row.part.result, dict(document["use"] or {})
    tested, hottest = others.pop("temperature", None), max(service)[0]
    if tested is None:
        yield (
            "The result names no temperature. The test's conditions are taken to be those of "
            f"service, at {hottest:g} °C."
        )
    elif not _same_profile(document.get("profile") or (), service):
        if hottest > tested + _SAME_TEMPERATURE:
            raise InputError(
                f"{name!r} holds at {tested:.6g} °C, but the part reaches {hottest:g} °C. Run it "
                f"again with `--use {hottest:g}`."
            )
        if min(service)[0] < tested - _SAME_TEMPERATURE:
            yield (
                f"The result holds at {tested:.6g} °C. Its bound is kept as it is for the cooler "
                "service, which is taken to be no harsher."
            )
    for stress in others.keys() & {"voltage", "current", "power"}:
        if (value := row.number(stress)) is not None and value > others[stress]:
            raise InputError(
                f"{name!r} holds at a {stress} of {others[stress]:g}, but the row has {value:g}. "
                "Run it again for that."
            )
    if others:
        yield f"The result holds at {stress_text(others)}. Service is taken to be no harsher."


def _same_profile(steps: Sequence[Stored], service: Profile) -> bool:
    stored = [(step["stress"].get("temperature", math.inf), step["share"]) for step in steps]
    return len(stored) == len(service) and all(
        abs(a - b) <= _SAME_TEMPERATURE and math.isclose(share_a, share_b, rel_tol=1e-6)
        for (a, share_a), (b, share_b) in zip(sorted(stored), sorted(service), strict=True)
    )


def _doubts(whole: Stored, document: Stored, test: PartTest) -> Iterator[str]:
    hours = amount(test["hours"], "h")
    if test["decided_by"] is None:
        yield (
            "The result has no claim, since an earlier release stored it. Its bound rests on one "
            "model, and may be too low: run the analysis again."
        )
    if document["requirement"]["time"] is None:
        yield (
            f"The result has no --time, so the rate is the mean up to the life that it claims, "
            f"{hours}. Run it again with the service life as --time."
        )
    if test["age_hours"]:
        yield (
            f"The result is for parts that have already survived {amount(test['age_hours'], 'h')}. "
            "It leaves out earlier failures, and does not hold for new parts."
        )
    if test["reliability"] < _USEFUL_LIFE:
        yield (
            f"Only {percent(test['reliability'])} are shown to survive {hours}. A constant rate "
            "describes a part only up to the life that 90 % reach."
        )
    elif test["reliability"] > max(_FAR_TAIL, document["requirement"]["reliability"]):
        yield "The rate lies in the model's far tail, where it means no more than 'very low'."
    if whole["verdict"] not in (None, "met"):
        yield f"The test's own requirement is {VERDICTS[whole['verdict']]}."
    if codes := list(dict.fromkeys(one["code"] for one in whole["warnings"])):
        yield f"The result has warnings of its own: {', '.join(codes)}."
