"""The document where no pseudo lives can be fitted: the joint model fills its keys."""

from typing import cast

import numpy as np

from pinlife.analyses.degradation import connector, pseudo_life_table, warnings
from pinlife.analyses.degradation.document import aggregation_entry, input_entry, path_entry
from pinlife.analyses.degradation.joint.checks import JointClaim
from pinlife.analyses.degradation.joint.fits import FittedGroup
from pinlife.analyses.degradation.spec import DegradationSpec
from pinlife.analyses.sections.groups import one_or_by_name
from pinlife.document.degradation import DegradationFields, DegradationModel, GroupSteps, PseudoLife


def fields_of(claim: JointClaim) -> DegradationFields:
    spec, groups = claim.spec, claim.groups
    contacts = [group.contacts for group in groups]
    shared = any(fit.has_connector_effect for fit in claim.likeliest)
    rule = spec.rule or connector.usual_rule(with_effects=shared)
    one, by_name = one_or_by_name(contacts, [_model(spec, group, rule.name) for group in groups])
    steps = [_step(claim, group) for group in groups]
    return {
        "requirement": spec.question.requirement(),
        "unit": spec.question.unit,
        "use": spec.use,
        "model": one,
        "groups": by_name,
        **claim.answers(claim.likeliest),
        "limiting_group": min(steps, key=lambda step: step["life"]["estimate"] or 0)["name"],
        "path": path_entry(spec, groups[0].likeliest.path, None),
        "aggregation": aggregation_entry(spec, rule),
        "effects": {"found": shared, "p_value": None, "tests": []},
        "alternatives": [],
        "steps": steps,
        "warnings": [*warnings.about_input(spec)],
        "assumptions": [
            *spec.readings.assumptions,
            *warnings.about_connector(spec, contacts, rule),
        ],
        "input": input_entry(spec),
        "pseudo_lives": [entry for group in groups for entry in _lives(spec, group)],
    }


def _model(spec: DegradationSpec, group: FittedGroup, rule: str) -> DegradationModel:
    fit, contacts = group.likeliest, group.found.paths.contacts
    return {
        "distribution": fit.distribution.name,
        "estimator": "mle",
        "n": len(group.contacts.members),
        "location": fit.life(spec.use, None).location,
        "scale": fit.parameters["scale"].value,
        "loglik": fit.loglik,
        "log_scale": fit.distribution.log_scale,
        "params": {name: found.value for name, found in fit.parameters.items()},
        "failures": len(contacts.smooth.members) + len(contacts.abrupt),
        "plan": "inspected",
        "aggregation": rule,
        "contacts": group.contacts.contacts,
    }


def _step(claim: JointClaim, group: FittedGroup) -> GroupSteps:
    fit, contacts = group.likeliest, group.found.paths.contacts
    life, smooth = claim.group_life(group, fit), contacts.smooth
    return {
        "name": group.contacts.name,
        "limit": group.contacts.limit,
        "tested_contacts": group.contacts.tested,
        "paths": {
            "fitted": len(smooth.members),
            "censored": len(contacts.flat.members),
            "between": len(contacts.abrupt),
            "beyond_test": int((fit.contact_paths.life > smooth.time[smooth.last]).sum()),
            "life_over_test": None,
            "r0_from": "fitted" if contacts.own_start else "zero",
            "own_exponent": None,
            "shared_exponents": [],
            "rms": None,
            "on_logarithms": 0,
            "noise": fit.parameters["noise"].value,
            "set_aside": len(group.contacts.drift.time)
            - len(smooth.time)
            - len(contacts.flat.time),
        },
        "choice": {
            "distribution": fit.distribution.name,
            "by": "user" if len(group.found.paths.designs) == 1 else "likelihood",
            "approximate": False,
            "candidates": [],
        },
        "acceleration": None,
        "life": {"estimate": life["estimate"], "bound": life["bound"], "method": life["method"]},
    }


def _lives(spec: DegradationSpec, group: FittedGroup) -> list[PseudoLife]:
    """Each contact's likeliest path and life, as entries of `pseudo_lives`."""
    fit, size = group.likeliest, len(group.contacts.members)
    paths, others = fit.contact_paths, np.exp(fit.paths.intervals)
    lower, upper, r0, alpha, exponent = np.full((5, size), np.nan)
    order = fit.paths.contacts.order
    lower[order], upper[order] = np.hstack([[paths.life] * 2, others])
    for column, values in ((r0, paths.r0), (alpha, paths.alpha), (exponent, paths.exponent)):
        column[paths.members] = values
    used = np.bincount(paths.contact, minlength=size)
    with np.errstate(invalid="ignore"):
        rms = np.sqrt(np.bincount(paths.contact, paths.residual**2, size) / used)
    figures = {"r0": r0, "alpha": alpha, "exponent": exponent, "rms": rms}
    columns = {
        **pseudo_life_table.life_columns(spec, group.contacts, lower, upper),
        **{name: pseudo_life_table.numbers(values) for name, values in figures.items()},
        "fitted_on": ["readings"] * size,
        "readings": used.tolist(),
        "set_aside": (np.bincount(group.contacts.drift.contact) - used).tolist(),
        "other_life": [None] * size,
        "other_status": [None] * size,
    }
    rows = zip(*columns.values(), strict=True)
    return cast("list[PseudoLife]", [dict(zip(columns, row, strict=True)) for row in rows])
