"""The document of `life`."""

from typing import Literal, NotRequired, TypedDict

from pinlife._wording import plugin_title
from pinlife.document.acceleration import AccelerationSection
from pinlife.document.common import Coordinates, Count, Estimate, Header, Input, JudgedAlternative
from pinlife.document.crosscheck import CrosscheckSection
from pinlife.document.life_answers import LifeModelEntry, LifetimeFields
from pinlife.document.life_figures import LifeFigures
from pinlife.document.modes import WithModes
from pinlife.document.nonparametric import NonparametricSection
from pinlife.document.plot_data import LifePlots

ChosenBy = Literal["user", "fixed", "likelihood"]


class LifeChoice(TypedDict):
    """The distribution, what chose it, and the parameters that were `fixed`.

    `candidates` are those that the user set in place of the usual ones.
    """

    distribution: str
    by: ChosenBy
    fixed: dict[str, float | str]
    loglik: float | None
    candidates: NotRequired[list[str]]


class LifeAlternative(JudgedAlternative):
    """The life at the required reliability by another distribution or bound."""

    loglik: float | None


class SurvivalCount(TypedDict):
    """The binomial bound on the reliability `at` a time, from the count of failures alone."""

    at: float
    tested: Count
    failed: Count
    bound: float
    needed: int | None


class LifeInput(Input):
    """The units. `inspected` counts the failures that are known only between two inspections."""

    rows: Count
    units: Count
    failures: Count
    inspected: int
    running: Count


class LifeRows(TypedDict):
    """The lives as intervals, each for `counts` units."""

    lower: Coordinates
    upper: Coordinates
    counts: list[int]
    stress: dict[str, list[float]]
    thinned: bool


class LifeData(LifeRows, LifePlots):
    """What the plots are drawn from."""


class LifeFields(LifetimeFields, LifeFigures, WithModes):
    """A life from times to failure. With fewer than two failures there is no `model`."""

    model: LifeModelEntry | None
    mean_life: Estimate | None
    choice: LifeChoice | None
    alternatives: list[LifeAlternative]
    distribution_free: SurvivalCount | None
    acceleration: AccelerationSection | None
    nonparametric: NonparametricSection | None
    crosscheck: CrosscheckSection | None
    input: LifeInput
    allows_for: NotRequired[list[str]]
    data: NotRequired[LifeData]


class LifeDocument(Header, LifeFields):
    """The result of `life`."""


def alternative_title(entry: LifeAlternative, choice: LifeChoice | None) -> str:
    """A short name for an entry of `alternatives`."""
    law = plugin_title(entry["distribution"] or "")
    if entry["differs"] == "method":
        return f"{law}, {'Wald' if entry['method'] == 'wald' else 'default'} bound"
    freed = choice and choice["fixed"] and "candidates" not in choice
    return f"{law}, nothing fixed" if freed else law
