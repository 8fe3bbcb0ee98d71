"""Every analysis, once. The commands and the kinds of a study file come from here.

An entry holds what a signature cannot say; the options are declared in the signature. Nothing here
imports an analysis until it is asked for, so that listing the commands is quick.
"""

from collections.abc import Callable, Mapping, Sequence
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from pinlife.analyses.options.declaration import Option
    from pinlife.results.result import Result
    from pinlife.tables.structure.headers import Role


class Analysis(NamedTuple):
    """What the command line and a study file need to know of one analysis."""

    name: str  # as the command is typed, and as a study's `kind`
    home: str  # a module in `analyses`, with a function of its own name
    summary: str
    examples: Sequence[str]  # the command's options, as they are typed
    remark: str = ""  # for the command's help
    roles: Callable[[Sequence[str]], Sequence["Role"]] = lambda stresses: ()
    verdict_needs: Sequence[str] | None = None  # keywords besides the data; None if there is none
    has_plots: bool = True
    blank_sheet: Sequence[str] = ()  # the headers of a table to fill in

    @property
    def function(self) -> Callable[..., "Result"]:
        module = import_module(f"pinlife.analyses.{self.home}")
        function: Callable[..., Result] = getattr(module, self.home.rpartition(".")[2])
        return function

    @property
    def options(self) -> Mapping[str, "Option"]:
        from pinlife.analyses.options.declaration import options_of

        return options_of(self.function)


def _reading_roles(stresses: Sequence[str]) -> Sequence["Role"]:
    from pinlife.tables.readers.readings import READING_ROLES

    return READING_ROLES


def _life_roles(stresses: Sequence[str]) -> Sequence["Role"]:
    from pinlife.tables.columns.life_roles import life_roles
    from pinlife.tables.options import ReadOptions

    # Roles such as "censored" are offered only once a column has been named.
    return life_roles(ReadOptions(columns={"time": "time"}), stresses)


def _drift_roles(stresses: Sequence[str]) -> Sequence["Role"]:
    from pinlife.tables.readers.drift import drift_roles

    return drift_roles(stresses)


def _part_roles(stresses: Sequence[str]) -> Sequence["Role"]:
    from pinlife.tables.columns.part_columns import COLUMNS

    return [column.role for column in COLUMNS]


_READING_HEADERS = ("connector", "position", "stage", "value (mOhm)")

_ENTRIES = (
    Analysis(
        "assess",
        "assess",
        "Say whether a connector test shows a reliability.",
        ["readings.csv --limit 20mOhm", "--tested 30 --failed 0 --reliability 90%"],
        roles=_reading_roles,
        blank_sheet=_READING_HEADERS,
        verdict_needs=["limit"],
    ),
    Analysis(
        "life",
        "life",
        "Estimate life from times to failure, with or without stress.",
        [
            "lives.csv --time 1000h --reliability 90%",
            "oven.csv --acceleration arrhenius --use 40 --time 10y",
        ],
        roles=_life_roles,
        blank_sheet=("time (h)", "status", "count"),
        verdict_needs=["time", "reliability"],
    ),
    Analysis(
        "degradation",
        "degradation",
        "Estimate a connector's life from its contacts' drift.",
        [
            "drift.csv --limit 30mOhm --use 40",
            "drift.csv --limit slotted=4.5mOhm \\\n"
            "    --limit spring=15mOhm --use 25 --time 10y --reliability 99%",
        ],
        remark="--limit is required.",
        roles=_drift_roles,
        blank_sheet=("connector", "position", "temperature (C)", "time (h)", "value (mOhm)"),
        verdict_needs=["time", "reliability"],
    ),
    Analysis(
        "rate",
        "rate",
        "Convert the failure rates of a parts list, by IEC 61709.",
        ["parts.csv --ambient 70", "parts.csv --profile 40=80% --profile 85=20%"],
        roles=_part_roles,
        blank_sheet=(
            "part",
            "kind",
            "quantity",
            "reference_rate (FIT)",
            "voltage",
            "rated_voltage",
        ),
    ),
    Analysis(
        "plan demonstration",
        "plan.demonstration",
        "Find the units or the time that show a reliability.",
        [
            "--reliability 95% --confidence 90% --failures 1",
            "--reliability 95% --life 1000h \\\n    --duration 1500h --fixed beta=2",
        ],
        remark="With --units in place of --duration, find the test time.",
    ),
    Analysis(
        "plan accelerated",
        "plan.accelerated",
        "Choose the levels of a life test, and their units.",
        [
            "--use 65 --highest 150 --units 60 \\\n"
            "    --duration 2000h --parameter beta=2 --parameter eta=500h \\\n"
            "    --at 150 --constant activation_energy=0.7",
            "earlier.json --highest 150 \\\n    --units 60 --duration 2000h",
        ],
    ),
    Analysis(
        "plan dry-heat",
        "plan.dry_heat",
        "Find the test time that equals a service life.",
        [
            "--use 65 --life 10y --test 105",
            "--use 65 --duration 500h --test 105",
            "--profile 65=8y --profile 85=2y --test 125",
        ],
        remark="With --duration, find the service life that a test stands for. "
        "Give --test several times for a table over those temperatures.",
    ),
    Analysis(
        "plan connectors",
        "plan.connectors",
        "Find how many connectors to test.",
        ["pilot.csv --limit 30mOhm", "--parameter location=5 --parameter scale=1 --limit 20"],
        remark="That is the number with which 'pinlife assess' is likely to say met.",
        roles=_reading_roles,
        blank_sheet=_READING_HEADERS,
    ),
    Analysis(
        "plan levels",
        "plan.levels",
        "Space test temperatures evenly in 1 / T.",
        ["--low 120 --high 158 --count 3"],
        has_plots=False,
    ),
    Analysis(
        "plan protocol",
        "plan.protocol",
        "List the steps of an end-of-life test (IEC TS 61586).",
        [
            "--plating tin --life 10y --use 65 --test 105 \\\n"
            "    --mating-cycles 25 --environment vibration"
        ],
    ),
)

# Also the only code that a study file can reach.
ANALYSES = {analysis.name: analysis for analysis in _ENTRIES}
