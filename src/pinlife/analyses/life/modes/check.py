"""The claim's check `modes`: the failure modes in series, and what the document says of them."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from pinlife._errors import FitError, as_flags, option, with_flags
from pinlife._wording import counted, plugin_title, some
from pinlife.analyses.life.alternatives import Chosen
from pinlife.analyses.life.modes import curves
from pinlife.analyses.life.modes.fits import RARE, FittedMode, ModeModel, fit_mode, modes_seen
from pinlife.analyses.life.spec import LifeSpec
from pinlife.analyses.sections import life_answers
from pinlife.analyses.sections.claim import check_entry, nothing_shown
from pinlife.analyses.sections.distribution_choice import PLAUSIBLE, usual_distributions
from pinlife.analyses.sections.life_answers import LifeQuestion
from pinlife.analyses.sections.warnings import Warnings
from pinlife.document.claim import CheckEntry
from pinlife.document.common import warning
from pinlife.document.life import LifeFields
from pinlife.document.modes import ModeEntry, ModeEstimates
from pinlife.inference.acceleration.factors import stress_ranges
from pinlife.inference.fits.fitted import Fit
from pinlife.inference.systems.failure_modes import LeastFavourable
from pinlife.inference.systems.sparse_mode import SHAPES, SparseMode
from pinlife.inference.systems.system import System, series
from pinlife.tables.columns.life_modes import NOT_GIVEN

_INDEPENDENT = "The failure modes act independently: one does not bring on or hold off another."


def check_modes(
    spec: LifeSpec, chosen: Chosen, pooled: Fit | None, question: LifeQuestion, fields: LifeFields
) -> list[CheckEntry]:
    """The check, if the data name modes. `fields` gets them, with their warnings."""
    if spec.lives.modes is None or not spec.sample.failures:
        return []
    names, codes, rare = modes_seen(spec)
    failures = np.bincount(codes + 1, spec.lives.counts)[1:].astype(int).tolist()
    fields["modes"] = {
        name: _unfitted(spec, count, "it has one failure" if count == 1 else "it has no bound")
        for name, count in zip(names, failures, strict=True)
    }
    if pooled is None:  # one failure in all, which the standard analysis has counted
        return []
    fields["warnings"] += _about_names(fields["modes"], rare)
    fields["assumptions"] += [*_assumed(spec), *[_INDEPENDENT] * (len(names) > 1)]
    try:
        modes, shown, system = in_series(spec, chosen, pooled, question)
        answers = life_answers.answers(system, question, modes[0].spec.method)
    except FitError as error:
        message = f"The failure modes give no bound, so nothing can be claimed. {with_flags(error)}"
        fields["warnings"].append(warning("no_check", message))
        return [nothing_shown("modes", None, question)]
    if answers["verdict"] == "not_met":  # doubt about a model cannot show that the units fail
        likeliest = _likeliest_life(modes, question)
        if any(mode.reason for mode in modes) or likeliest >= (question.time or 0):
            answers["verdict"] = "not_shown"
    for place, (mode, model) in enumerate(zip(modes, shown, strict=True)):
        others = shown[:place] + shown[place + 1 :]
        fields["modes"][mode.name] = _entry(mode, model, others, question)
        fields["warnings"] += _about_mode(mode, model)
    fields["mode_series"] = {
        **answers,
        "column": spec.lives.modes.column,
        **curves.in_service(names, shown, question, answers["quantile"]["bound"]),
        "incidence": curves.incidence(spec, names, codes, shown),
    }
    return [check_entry("modes", answers, some(names, most=3))]


def in_series(
    spec: LifeSpec, chosen: Chosen, pooled: Fit, question: LifeQuestion
) -> tuple[list[FittedMode], list[ModeModel], System]:
    """The modes, the least favourable model of each, and their series."""
    names, codes, _ = modes_seen(spec)
    modes = [
        fit_mode(name, codes == code, spec, chosen, pooled, question)
        for code, name in enumerate(names)
    ]
    shown = _least_favourable(modes, question)
    parts = [LeastFavourable(one, mode.candidates) for one, mode in zip(shown, modes, strict=True)]
    return modes, shown, series(parts)


def _likeliest_life(modes: Sequence[FittedMode], question: LifeQuestion) -> float:
    life = question.asked_of(series(mode.candidates[0] for mode in modes))
    return float(life.quantile(question.share_failing))


def _least_favourable(modes: Sequence[FittedMode], question: LifeQuestion) -> list[ModeModel]:
    """For each mode, the fit that fails most by the time asked, or else by the life asked."""
    time = question.time
    if time is None:
        time = _likeliest_life(modes, question)
    fitted = [[one for one in mode.candidates if isinstance(one, Fit)] for mode in modes]
    return [
        max(fits, key=lambda fit: float(question.asked_of(fit).cdf(time)))
        if fits
        else mode.candidates[0]
        for fits, mode in zip(fitted, modes, strict=True)
    ]


def _unfitted(spec: LifeSpec, failures: int, reason: str | None) -> ModeEntry:
    return {
        "distribution": None,
        "estimator": None,
        "n": spec.sample.n,
        "location": None,
        "scale": None,
        "loglik": None,
        "log_scale": None,
        "params": {},
        "failures": failures,
        "plan": None,
        "reason": reason,
        "allowed": [],
        "alone": {"life": None, "failing": None},
        "without": None,
    }


def _entry(
    mode: FittedMode, model: ModeModel, others: Sequence[ModeModel], question: LifeQuestion
) -> ModeEntry:
    def estimates(models: Sequence[ModeModel]) -> ModeEstimates:
        life, time = question.asked_of(series(models)), question.time
        failing = None if time is None else float(life.cdf(time))
        return {"life": float(life.quantile(question.share_failing)), "failing": failing}

    entry = _unfitted(mode.spec, mode.spec.sample.failures, mode.reason)
    if isinstance(model, Fit):
        entry.update(life_answers.model_entry(model))  # type: ignore[typeddict-item]
        entry["alone"] = estimates([model])
    entry["allowed"] = [one.distribution.name for one in mode.candidates if isinstance(one, Fit)]
    entry["without"] = estimates(others) if others else None
    return entry


def _assumed(spec: LifeSpec) -> list[str]:
    options = spec.of_modes
    said = [
        f"The failure mode {mode!r} is {' or '.join(plugin_title(law.name) for law in laws)}, as "
        "given. The claim allows for no other."
        for mode, laws in options.distributions.items()
    ]
    for mode, values in (*options.fixed.items(), *options.constants.items()):
        known = ", ".join(f"{name} = {value}" for name, value in values.items())
        said.append(f"Taken as known for the failure mode {mode!r}: {known}.")
    if spec.fixed or spec.constants:
        said.append("A shape or constant that was given without a mode's name holds for each mode.")
    return said


def _about_names(entries: dict[str, ModeEntry], rare: Sequence[str]) -> Warnings:
    if NOT_GIVEN in entries:
        yield warning(
            "mode_not_given",
            f"No mode is given for {counted(entries[NOT_GIVEN]['failures'], 'failure')}. Such "
            f"failures count as a mode of their own, {NOT_GIVEN}. Naming theirs narrows the bound.",
        )
    if rare:
        yield warning(
            "rare_modes",
            f"The {len(rare):,} rarest failure modes ({some(rare)}) are fitted as one, {RARE}. If "
            "several names mean one mode, give them one name.",
        )


def _about_mode(mode: FittedMode, model: ModeModel) -> Warnings:
    spec, name = mode.spec, mode.name
    if isinstance(sparse := mode.candidates[-1], SparseMode):
        yield warning("sparse_mode", as_flags(_about_sparse(mode, sparse)))
    if not isinstance(model, Fit):
        return
    for doubt in model._warnings:
        yield warning("doubtful_maximum", f"The failure mode {name!r}: {doubt}")
    for stress, tested in stress_ranges(model, spec.use).items() if spec.use else ():
        ends = tested.lowest, tested.highest
        mild, harsh = (model.at({**(spec.use or {}), stress: end}).location for end in ends)
        if harsh > mild:
            message = f"For the failure mode {name!r}, life grows with the {stress}. Check it."
            yield warning("implausible_effect", message)
    for law in usual_distributions("lives") if spec.fixed or not mode.chosen.open else ():
        with suppress(FitError):
            if spec.fit(law, held=False).loglik > model.loglik + PLAUSIBLE:
                yield warning(
                    "poor_fit",
                    f"{plugin_title(law.name)}, with all its parameters fitted, suits the failure "
                    f"mode {name!r} much better than the distribution or shape that was given.",
                )
                return


def _about_sparse(mode: FittedMode, sparse: SparseMode) -> str:
    spec, unknown, names = mode.spec, [], []
    if not sparse.shape_is_known:
        unknown.append(f"Weibull shape from {SHAPES[0]:g} to {SHAPES[-1]:g}")
        names.append(option("--fixed", f"{mode.name}:beta=VALUE"))
    coefficients = spec.acceleration.coefficients if spec.acceleration else ()
    if free := [name for name in coefficients if name not in spec.constants]:
        unknown.append("acceleration from none to twice that of all failures")
        names += [option("--constant", f"{mode.name}:{name}=VALUE") for name in free]
    opening = f"The failure mode {mode.name!r} has no fit, as {mode.reason}."
    if not unknown:
        return f"{opening} Its bound rests on what was given, and on the count of its failures."
    return (
        f"{opening} Its bound allows for any {' and any '.join(unknown)} that the data do not rule "
        f"out. If earlier tests tell more, add {' and '.join(names)}."
    )
