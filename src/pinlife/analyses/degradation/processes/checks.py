"""The checks of the claim: for each, the groups in series, each at its weakest."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial

from pinlife._errors import FitError
from pinlife.analyses.degradation.processes.group import ProcessFit, Variant
from pinlife.analyses.degradation.spec import DegradationSpec
from pinlife.analyses.sections import life_answers
from pinlife.analyses.sections.claim import check_entry, nothing_shown
from pinlife.document.claim import CheckEntry
from pinlife.inference.systems.system import System

# `modes` comes last: its variants are added to the weakest life that the others have found.
_ORDER = ("units", "noise", "connectors", "paths", "distributions", "modes")


def in_series(variants: Sequence[Variant]) -> System:
    return System([part for variant in variants for part in variant.parts])


def further_checks(
    spec: DegradationSpec, fits: Sequence[ProcessFit]
) -> list[tuple[CheckEntry, System | None]]:
    """Those beside `model`. A group that a check does not concern enters at its weakest so far."""
    bound = cache(partial(_bound, spec))

    def weakest(variants: Sequence[Variant]) -> Variant:
        return min(variants, key=bound) if len(variants) > 1 else variants[0]

    def of_group(fit: ProcessFit, check: str) -> Variant:
        variant = weakest(fit.checks[check])
        if check == "modes" and variant.parts:
            return replace(variant, parts=weakest(earlier[fit]).parts + variant.parts)
        return variant

    earlier = {fit: [fit.model] for fit in fits}
    found: list[tuple[CheckEntry, System | None]] = []
    for check in _ORDER:
        own = {fit: of_group(fit, check) for fit in fits if check in fit.checks}
        if not own:
            continue
        basis = "; ".join(dict.fromkeys(one.basis for one in own.values() if one.basis)) or None
        entry, life = nothing_shown(check, basis, spec.question), None
        if all(variant.parts for variant in own.values()):
            try:
                whole = in_series([own.get(fit) or weakest(earlier[fit]) for fit in fits])
                answers = life_answers.answers(whole, spec.question, spec.method)
            except FitError as error:
                next(iter(own)).give_up(check, error)
            else:
                entry, life = check_entry(check, answers, basis), whole
                for fit, variant in own.items():
                    earlier[fit].append(variant)
        if entry["verdict"] == "not_met" and all(variant.doubt for variant in own.values()):
            entry["verdict"] = "not_shown"
        found.append((entry, life))
    return found


def _bound(spec: DegradationSpec, variant: Variant) -> float:
    """The bound on the group's life alone. A variant that has none is the weakest."""
    with suppress(FitError):
        if variant.parts:
            life = in_series([variant])
            return life_answers.life_at_reliability(life, spec.question, spec.method)["bound"] or 0
    return -1.0
