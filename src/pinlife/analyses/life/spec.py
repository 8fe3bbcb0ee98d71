"""The data of a life test, with all that the user said about its model."""

from dataclasses import dataclass, field
from typing import Any

from pinlife.analyses.life.modes.options import ModeOptions
from pinlife.inference.acceleration.cumulative_exposure import Step
from pinlife.inference.fits.fitted import Fit
from pinlife.inference.fits.fitting import fit
from pinlife.inference.models.sample import Sample
from pinlife.plugin import Acceleration, Distribution
from pinlife.tables.readers.lives import Lives


@dataclass(frozen=True)
class LifeSpec:
    """`fixed` holds the distribution's known parameters, `constants` the acceleration model's."""

    lives: Lives
    sample: Sample
    acceleration: Acceleration | None
    use: dict[str, float] | None
    fixed: dict[str, Any]
    constants: dict[str, Any]
    stopped: str | None
    estimator: str
    method: str
    of_modes: ModeOptions = field(default_factory=ModeOptions)
    steps: list[Step] | None = None
    profile: list[tuple[dict[str, float], float]] | None = None
    weak_share: bool = False
    _fits: dict[tuple[object, ...], tuple[Distribution, Fit]] = field(
        default_factory=dict, init=False, repr=False, compare=False
    )

    def fit(self, distribution: Distribution, estimator: str = "mle", *, held: bool = True) -> Fit:
        """The fit over all levels, with the `fixed` parameters unless `held` is false.

        Each is made once, so that all who ask share its simulations.
        """
        key = (id(distribution), estimator, held and bool(self.fixed))
        if key not in self._fits:  # keeping the distribution keeps its id from being reused
            self._fits[key] = distribution, self._fit(distribution, estimator, held=held)
        return self._fits[key][1]

    def _fit(self, distribution: Distribution, estimator: str, *, held: bool) -> Fit:
        return fit(
            self.sample,
            distribution,
            fixed=self.constants | (self.fixed if held else {}),
            stopped=self.stopped,
            estimator=estimator,
            acceleration=self.acceleration,
            stress=self.lives.stress or None,
            steps=self.steps,
            weak_share=self.weak_share,
        )

    @property
    def allows_for(self) -> list[str]:
        """What goes beyond one population, watched from new, at constant stress."""
        has = {
            "delayed entry": self.sample._entry is not None,
            "step stress": self.steps,
            "a service profile": self.profile,
            "a weak share": self.weak_share,
        }
        return [name for name, present in has.items() if present]

    def at_use(self, fitted: Fit) -> Fit:
        if self.profile:
            return fitted._in_service(self.profile)
        return fitted if self.use is None else fitted.at(self.use)
