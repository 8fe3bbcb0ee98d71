"""The claim's check `paths` for pseudo lives. The joint fits say which paths the data allow."""

from dataclasses import replace

from pinlife._errors import FitError, InputError, with_flags
from pinlife.analyses.degradation import connector
from pinlife.analyses.degradation.document import Chain
from pinlife.analyses.degradation.groups import drift_group
from pinlife.analyses.degradation.joint.fits import fit_all
from pinlife.analyses.degradation.joint.warnings import about_path
from pinlife.analyses.degradation.spec import DegradationSpec
from pinlife.analyses.sections import life_answers
from pinlife.analyses.sections.claim import check_entry, nothing_shown
from pinlife.document.claim import CheckEntry
from pinlife.document.common import warning
from pinlife.plugin import Path


def path_checks(spec: DegradationSpec, chain: Chain) -> list[CheckEntry]:
    """The check, unless the user gave the path. It adds its warnings."""
    if spec.path_given:
        return []
    try:
        return [_lowest(spec, chain)]
    except (FitError, InputError) as error:
        message = (
            f"The path cannot be checked, so nothing is claimed. {with_flags(error)} With --path, "
            "you answer for the path."
        )
        chain.fields["warnings"].append(warning("no_check", message))
        return [nothing_shown("paths", None, spec.question)]


def _lowest(spec: DegradationSpec, chain: Chain) -> CheckEntry:
    fitted = fit_all(spec, [[] for _ in chain.groups])
    chain.fields["warnings"] += [one for group in fitted for one in about_path(spec, group)]
    if not all(group.found.a_path_fits for group in fitted):
        return nothing_shown("paths", "none fits", spec.question)

    def share(index: int, path: Path) -> connector.GroupLife:
        own = chain.parts[index]
        if path.name == spec.path.name:
            return own
        other = replace(spec, path=path)
        group, law = drift_group(other, index), own.whole.distribution
        return connector.shares(other, [group], [law], own.rule, spec.exponent)[0]

    names, parts = [], []
    for index, group in enumerate(fitted):
        paths = {fit.path.name: fit.path for fit in group.found.allowed}
        shares = {name: share(index, path) for name, path in paths.items()}
        names.append(min(shares, key=lambda name: _bound(spec, shares[name])))
        parts.append(shares[names[-1]])
    basis = ", ".join(dict.fromkeys(names))
    if parts == chain.parts:
        return check_entry("paths", chain.fields, basis)
    found = life_answers.answers(connector.life_of(parts), spec.question, spec.method)
    return check_entry("paths", found, basis)


def _bound(spec: DegradationSpec, share: connector.GroupLife) -> float:
    return connector.group_life(spec, share)["bound"] or 0.0
