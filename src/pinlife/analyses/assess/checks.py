"""The checks of the claim beyond the standard's model: all stages, and the tail of all contacts."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from pinlife._errors import FitError, InputError, with_flags
from pinlife._wording import plugin_title
from pinlife.analyses.assess import connector, pass_fail, tail
from pinlife.analyses.assess.connector import AssessChoice
from pinlife.analyses.assess.groups import ContactGroup, split
from pinlife.analyses.assess.measure import History
from pinlife.analyses.assess.spec import AssessSpec
from pinlife.analyses.assess.warnings import contact_names
from pinlife.analyses.sections.claim import check_entry
from pinlife.document.assess import AssessAnswers, GroupFit, TailEntry
from pinlife.document.claim import CheckEntry, check_title
from pinlife.document.common import WarningEntry, warning


@dataclass(frozen=True)
class Checked:
    """The further checks, with what they add to the document."""

    checks: list[CheckEntry] = field(default_factory=list)
    stage_fits: list[GroupFit] = field(default_factory=list)
    tails: list[TailEntry] = field(default_factory=list)
    warnings: list[WarningEntry] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)


def run(
    history: History,
    groups: Sequence[ContactGroup],
    stated: list[int | None],
    chosen: AssessChoice,
    spec: AssessSpec,
) -> Checked:
    """`groups` are those of the standard's model. A check that cannot be made shows nothing."""
    readings, measure = history.readings, history.measure
    found = Checked(assumptions=list(_assumptions(history, groups, chosen)))
    over_stages = not measure.named and len(measure.stages) > 1
    if over_stages:
        groups = split(readings, history.worst(), spec, stated)
    if over_stages or measure.over_all:
        found.warnings.extend(_gaps(history))
    count = pass_fail.count_failures(groups, chosen.rule, spec, len(readings.connector.names))

    def add(name: str, ask: Callable[[], AssessAnswers]) -> None:
        answers: AssessAnswers = {
            "quantile": None,
            "reliability": None,
            "confidence_reached": None,
            "verdict": "not_shown" if spec.limits else None,
        }
        try:
            answers = ask()
        except (FitError, InputError) as error:
            title = check_title(check_entry(name, answers))
            message = f"Nothing can be claimed, since {title} cannot be fitted."
            found.warnings.append(warning("no_check", f"{message} {with_flags(error)}"))
        answers["verdict"] = pass_fail.overrule(answers["verdict"], count, spec)
        found.checks.append(check_entry(name, answers))

    def of_stages() -> AssessAnswers:
        model = connector.fit_model(groups, chosen, spec)
        answers = connector.answers(model.parts, spec, chosen.method)
        for group, fitted in zip(groups, model.fits, strict=True):
            found.stage_fits.append(connector.describe(group, fitted, chosen.rule))
        return answers

    def of_tail() -> AssessAnswers:
        parts, tails = tail.fit_parts(groups, chosen, spec)
        answers = connector.answers(parts, spec, "auto")
        found.tails.extend(tail.describe(one, spec) for one in tails)
        found.warnings.extend(
            warning(
                "tail_assumed",
                f"{one.group.prefix}{one.reason} The check of the tail takes the contacts as "
                "lognormal instead, from just short of the best reading.",
            )
            for one in tails
            if one.reason
        )
        return answers

    if over_stages:
        add("stages", of_stages)
    if any(tail.checked(groups, chosen)):
        add("tail", of_tail)
    return found


def _gaps(history: History) -> Iterator[WarningEntry]:
    """Contacts without a value at an earlier stage. Those without a judged one are told already."""
    contacts = history.judged()
    gaps = history.unread() & ~contacts.past & (contacts.lower <= contacts.upper)
    if gaps.any():
        yield warning(
            "missing_readings",
            f"Not read at every stage: {contact_names(history.readings, contacts, gaps)}. The "
            "worst value over all stages may be worse than the one used.",
        )


def _assumptions(
    history: History, groups: Sequence[ContactGroup], chosen: AssessChoice
) -> Iterator[str]:
    """The choices that the user took over, and the check that the data do not allow."""
    measure, stage = history.measure, history.readings.stage
    several = stage is not None and len(stage.names) - measure.stages.start > 1
    if stage and several and measure.named and not measure.over_all:
        yield (
            f"You chose the stage '{stage.names[measure.stage]}'. The claim is for that stage, "
            "and not for the worst of all stages."
        )
    for group, law, named in zip(groups, chosen.distributions, chosen.named, strict=True):
        if named:
            yield (
                f"{group.prefix}You chose the distribution, {plugin_title(law.name)}. The claim "
                "takes it as true, and does not check its tail."
            )
        elif not tail.has_contacts(group, chosen):
            yield (
                f"{group.prefix}There is one value for each connector, so the standard's model "
                "decides. The readings of the other contacts would let pinlife check its tail."
            )
