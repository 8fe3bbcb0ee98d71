"""The claim's checks `joint`, `distributions`, `paths` and `modes`, from the joint fits."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from pinlife._errors import FitError, with_flags
from pinlife._wording import plugin_title
from pinlife.analyses.degradation.abrupt import modes_check
from pinlife.analyses.degradation.early_lives import TestedLives
from pinlife.analyses.degradation.groups import naming
from pinlife.analyses.degradation.joint.fits import FittedGroup, life_of
from pinlife.analyses.degradation.spec import DegradationSpec
from pinlife.analyses.sections import life_answers
from pinlife.analyses.sections.claim import check_entry, combined, nothing_shown
from pinlife.document.claim import CheckEntry
from pinlife.document.common import QuantileEntry, WarningEntry, warning
from pinlife.document.life_answers import LifeAnswers
from pinlife.inference.bounds.life_model import LifeModel
from pinlife.inference.joint.fitting import JointFit

_METHOD = "auto"  # `--bounds` chooses among the methods for pseudo lives
_Choice = tuple[JointFit, ...]  # a fit for each group


@dataclass(frozen=True, eq=False)
class JointClaim:
    """Asks the question of each choice of fits once."""

    spec: DegradationSpec
    groups: Sequence[FittedGroup]
    warnings: list[WarningEntry] = field(default_factory=list)
    _answers: dict[_Choice, LifeAnswers] = field(default_factory=dict)
    _lives: dict[JointFit, QuantileEntry] = field(default_factory=dict)

    @property
    def likeliest(self) -> _Choice:
        return tuple(group.likeliest for group in self.groups)

    @property
    def models(self) -> list[LifeModel]:
        """The connector's life by each choice that has been asked about."""
        return [self._life(choice) for choice in self._answers]

    def lives(self) -> list[TestedLives]:
        use = self.spec.use
        return [TestedLives(one.contacts, one.likeliest.failed_by(use)) for one in self.groups]

    def _life(self, choice: _Choice) -> LifeModel:
        return life_of(self.spec, list(zip(self.groups, choice, strict=True)))

    def answers(self, choice: _Choice) -> LifeAnswers:
        if choice not in self._answers:
            life = self._life(choice)
            with naming(self.spec, None):
                self._answers[choice] = life_answers.answers(life, self.spec.question, _METHOD)
        return self._answers[choice]

    def group_life(self, group: FittedGroup, fit: JointFit) -> QuantileEntry:
        """The life of the group's contacts in one connector, were there no other group."""
        if fit not in self._lives:
            life = life_of(self.spec, [(group, fit)])
            self._lives[fit] = life_answers.life_at_reliability(life, self.spec.question, _METHOD)
        return self._lives[fit]

    def checks(self) -> list[CheckEntry]:
        """Raises FitError if the likeliest model has no bound."""
        spec, groups = self.spec, self.groups
        found = [check_entry("joint", self.answers(self.likeliest), self._title(self.likeliest))]
        on_its_path = [
            [fit for fit in group.found.allowed if fit.path is group.likeliest.path]
            for group in groups
        ]
        # A single distribution has several fits if its shape is uncertain.
        if any(len(named) != 1 for named in spec.distributions) or max(map(len, on_its_path)) > 1:
            found.append(self._lowest("distributions", on_its_path))
        if not spec.path_given:
            found.append(
                self._lowest("paths", [group.found.allowed for group in groups])
                if all(group.found.a_path_fits for group in groups)
                else nothing_shown("paths", "none fits", spec.question)
            )
        return [*found, *self._modes()]

    def _modes(self) -> list[CheckEntry]:
        """The weakest choice so far, with opens and jumps as a mode of their own."""
        spec, confidence = self.spec, self.spec.question.confidence
        choice = min(self._answers, key=lambda one: self._answers[one]["quantile"]["bound"] or 0)
        abrupt = [
            (group.contacts, contacts.sudden_times() * fit.least_factors(spec.use, confidence))
            for group, fit in zip(self.groups, choice, strict=True)
            if (contacts := fit.paths.contacts).sudden.any()
        ]
        if not abrupt:
            return []
        with suppress(FitError):  # else they count twice, which errs on the safe side
            choice = tuple(fit.of_drift_alone() for fit in choice)
        return [modes_check(spec, self._life(choice), abrupt, self.warnings)]

    def _lowest(self, check: str, options: Sequence[Sequence[JointFit]]) -> CheckEntry:
        """One fit may give the lowest life, and another the lowest reliability at the time."""
        question = self.spec.question

        def life(group: FittedGroup, fit: JointFit) -> float:
            return self.group_life(group, fit)["bound"] or 0.0

        def surviving(group: FittedGroup, fit: JointFit) -> float:
            model, keywords = life_of(self.spec, [(group, fit)]), question.keywords(_METHOD)
            return -float(model.cdf_bounds(question.time or 0, side="upper", **keywords).upper)

        entries = []
        try:
            for figure in (life, surviving) if question.time else (life,):
                choice = tuple(
                    min(fits, key=lambda fit: figure(group, fit)) if len(fits) > 1 else fits[0]
                    for group, fits in zip(self.groups, options, strict=True)
                )
                entries.append(check_entry(check, self.answers(choice), self._title(choice)))
        except FitError as error:
            message = (
                f"One of the {check} that the data allow gives no bound, so nothing can be "
                f"claimed. {with_flags(error)} To rule it out, give --{check.removesuffix('s')}."
            )
            self.warnings.append(warning("candidate_failed", message))
            return nothing_shown(check, None, question)
        return combined(check, entries, "lower")

    def _title(self, choice: _Choice) -> str:
        titles = [f"{fit.path.name}, {plugin_title(fit.distribution.name)}" for fit in choice]
        if len(set(titles)) == 1:
            return titles[0]
        named = zip(self.groups, titles, strict=True)
        return "; ".join(f"{group.contacts.name}: {title}" for group, title in named)
