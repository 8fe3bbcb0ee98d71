"""The document's `joint`: each group's model, and what the plots of its path check need."""

import numpy as np

from pinlife.analyses.degradation.joint.checks import JointClaim
from pinlife.analyses.degradation.joint.fits import FittedGroup, life_of
from pinlife.analyses.degradation.plot_data import curve_shares
from pinlife.analyses.degradation.spec import DegradationSpec
from pinlife.analyses.sections.probability_plot import evenly, rounded
from pinlife.document.joint import (
    JointGroup,
    JointParameter,
    JointSection,
    LatePrediction,
    LevelResiduals,
)
from pinlife.inference.joint.path_check import predict_late_readings

_MOST_LEVELS, _MOST_TIMES, _MOST_CONTACTS = 6, 40, 100  # that are plotted


def joint_section(claim: JointClaim, *, alone: bool) -> JointSection:
    life = life_of(claim.spec, [(group, group.likeliest) for group in claim.groups])
    shares = curve_shares(claim.spec)
    time = np.asarray(life.quantile(shares))
    return {
        "alone": alone,
        "groups": [_group(claim, group) for group in claim.groups],
        "curve": {"time": rounded(time).tolist(), "reliability": (1 - shares).tolist()},
    }


def _group(claim: JointClaim, group: FittedGroup) -> JointGroup:
    found, fit = group.found, group.likeliest
    contacts, life = found.paths.contacts, claim.group_life(group, fit)
    return {
        "name": group.contacts.name,
        "path": fit.path.name,
        "distribution": fit.distribution.name,
        "life": {"estimate": life["estimate"], "bound": life["bound"], "method": life["method"]},
        "params": _parameters(claim.spec, group),
        "drifting": len(contacts.smooth.members),
        "flat": len(contacts.flat.members),
        "abrupt": len(contacts.abrupt),
        "settling": contacts.settled,
        "connector_p_value": found.paths.effects.connector_p_value,
        "position_p_value": found.paths.effects.position_p_value,
        "path_fits": found.a_path_fits,
        "candidates": [
            {
                "path": one.path.name,
                "distribution": one.distribution.name,
                "loglik": one.loglik,
                "allowed": one in found.allowed,
                "shape_p_value": test.p_value
                if (test := found.paths.shapes[one.path.name])
                else None,
            }
            for one in found.fits
        ],
        "ruled_out": {
            **dict.fromkeys(found.paths.hopeless, "Its residuals are far larger."),
            **found.paths.failed,
        },
        "residuals": _residuals(claim.spec, group),
        "prediction": _prediction(group),
    }


def _parameters(spec: DegradationSpec, group: FittedGroup) -> dict[str, JointParameter]:
    """Positions get the names that the file has for them."""
    names = spec.readings.position.names if spec.readings.position else ()
    renamed = {f"position_{code}": f"position {name}" for code, name in enumerate(names)}
    return {
        renamed.get(name, name): {"estimate": value, "standard_error": error}
        for name, (value, error) in group.likeliest.parameters.items()
    }


def _residuals(spec: DegradationSpec, group: FittedGroup) -> list[LevelResiduals]:
    means, contacts = group.likeliest.residuals, group.contacts
    levels, found = np.unique(means.level), list[LevelResiduals]()
    for level in levels[evenly(len(levels), _MOST_LEVELS)]:
        rows = np.flatnonzero(means.level == level)
        rows = rows[evenly(len(rows), _MOST_TIMES)]
        member = contacts.members[np.argmax(contacts.drift.level == level)]
        found.append(
            {
                "stress": {name: at[member] for name, at in spec.readings.stress.items()},
                "time": rounded(means.time[rows]).tolist(),
                "mean": rounded(means.mean[rows]).tolist(),
                "standard_error": rounded(means.standard_error[rows]).tolist(),
            }
        )
    return found


def _prediction(group: FittedGroup) -> LatePrediction | None:
    found = predict_late_readings(group.likeliest.paths)
    if found is None:
        return None
    rows = np.argsort(found.observed, kind="stable")[evenly(len(found.observed), _MOST_CONTACTS)]
    return {
        "ratio": found.ratio,
        "predicted": rounded(found.predicted[rows]).tolist(),
        "observed": rounded(found.observed[rows]).tolist(),
    }
