"""How often the 95 % lower bound on a connector's 0.99 life at 25 °C holds, in simulated studies.

To save time, it runs only the steps that lead to the bound. The first study of each case is checked
against `pinlife.degradation`.
"""

from concurrent.futures import Executor
from functools import partial

import numpy as np

import pinlife
from benchmarks.coverage.joint_studies import JointStudy, as_columns, claims
from benchmarks.page import table
from pinlife.analyses.degradation import connector, groups
from pinlife.analyses.degradation import spec as analysis
from pinlife.analyses.options import checks
from pinlife.analyses.sections import life_answers
from pinlife.examples.drift_study import KINDS, SimulatedTest
from pinlife.inference.numerics.runner import DEFAULT_SEED
from pinlife.plugin import _registry
from pinlife.tables.options import ReadOptions
from pinlife.tables.readers.drift import read_drift

RELIABILITY, USE = 0.99, 25.0
LIMITS = {group: kind.limit for group, kind in KINDS.items()}
LAWS = {group: kind.distribution for group, kind in KINDS.items()}
CASES = {  # the study, the exponent, and of how many tests it gets one
    "independent contacts": (SimulatedTest(), "own", 4),
    "a connector effect": (SimulatedTest(connector_effect=0.2), "own", 4),
    "no meter noise": (SimulatedTest(noise=0), "own", 8),
    "twice the noise": (SimulatedTest(noise=0.06), "own", 16),
    "half the test time": (SimulatedTest(readings=10), "own", 16),
    "half the test time, shared exponent": (SimulatedTest(readings=10), "shared", 16),
}
JOINT_CASES = {
    "independent contacts": JointStudy(),
    "a connector effect": JointStudy(SimulatedTest(connector_effect=0.2)),
    "no meter noise": JointStudy(SimulatedTest(noise=0)),
    "twice the noise": JointStudy(SimulatedTest(noise=0.06)),
    "half the test time": JointStudy(SimulatedTest(readings=10)),
    "exponents correlated with life": JointStudy(slope=0.15),
    "wandering residuals": JointStudy(wander=0.02),
    "5 units a level": JointStudy(SimulatedTest(connectors=5)),
    "offsets by day": JointStudy(offset=0.03),
}


def answer(data: dict[str, np.ndarray], exponent: str) -> tuple[float, float, bool]:
    """The estimate, its bound, and whether an effect was found."""
    readings = read_drift(data, ReadOptions(), ["temperature"])
    simulation = checks.Simulation(DEFAULT_SEED, None, None)
    laws = [_registry.resolve("distributions", law) for law in LAWS.values()]
    study = analysis.DegradationSpec(
        readings=readings,
        level=analysis.levels_of(readings),
        question=life_answers.life_question(RELIABILITY, None, 0.95, simulation, None, None)[0],
        limits=list(LIMITS.values()),
        distributions=laws,
        contacts=[None] * len(laws),
        path=_registry.resolve("paths", "power"),
        exponent=exponent,
        measure="reading",
        fails="above",
        acceleration=_registry.resolve("acceleration", "arrhenius"),
        use={"temperature": USE},
        constants={},
        rule=None,
        estimator="mle",
        method="auto",
    )
    kinds = groups.split(study)
    choices = [
        groups.DistributionChoice(study.fit(kind.lives(exponent), law, "mle"), None, {})
        for kind, law in zip(kinds, laws, strict=True)
    ]
    found = connector.effects(study, kinds, choices)["found"]
    shares = connector.shares(
        study, kinds, laws, connector.usual_rule(with_effects=found), exponent
    )
    life = life_answers.life_at_reliability(connector.life_of(shares), study.question, study.method)
    return life["estimate"], life["bound"], found


def check_against_the_whole(data: dict[str, np.ndarray], exponent: str) -> None:
    whole = pinlife.degradation(
        data, limit=LIMITS, distribution=LAWS, use=USE, reliability=RELIABILITY, exponent=exponent
    ).to_dict()["quantile"]
    np.testing.assert_allclose(answer(data, exponent)[:2], (whole["estimate"], whole["bound"]))


def measure(case: str, count: int) -> list[object]:
    """Each case has the same contacts, seed for seed. Ratios are medians."""
    study, exponent, share = CASES[case]
    check_against_the_whole(study.simulate(0), exponent)
    answers = [answer(study.simulate(seed), exponent) for seed in range(count // share)]
    estimate, bound, found = np.array(answers).T
    truth = study.life(RELIABILITY, USE)
    ratios = (f"{np.median(life / truth):.2f}" for life in (estimate, bound))
    return [
        case,
        len(answers),
        f"{100 * np.mean(bound <= truth):.1f}",
        *ratios,
        f"{100 * found.mean():.0f}",
    ]


def check_joint_against_the_whole(study: JointStudy, seed: int) -> None:
    readings = study.simulate(seed)
    whole = pinlife.degradation(
        as_columns(readings), limit=LIMITS, use=USE, reliability=RELIABILITY
    )
    _, bound, _, misfit = claims(readings, RELIABILITY, USE)
    paths = whole.to_dict()["claim"]["checks"][-1]
    np.testing.assert_allclose(paths["bound"] or 0, 0 if misfit else bound, rtol=1e-3)


def one_study(study: JointStudy, seed: int) -> list[float]:
    return claims(study.simulate(seed), RELIABILITY, USE)


def measure_joint(case: str, count: int, executor: Executor) -> list[object]:
    """Each case has seeds of its own. A study whose path is rejected counts with its bound."""
    study, first = JOINT_CASES[case], 100_000 * list(JOINT_CASES).index(case)
    check_joint_against_the_whole(study, first)
    found = executor.map(partial(one_study, study), range(first, first + count), chunksize=20)
    *lives, slotted, alarm = np.array(list(found)).T
    estimate, bound = np.array(lives) / study.test.life(RELIABILITY, USE)
    holds = bound <= 1, slotted <= study.test.life(RELIABILITY, USE, ["slotted"])
    return [
        case,
        count,
        *(f"{100 * np.mean(one):.1f}" for one in holds),
        *(f"{np.median(life):.2f}" for life in (estimate, bound)),
        f"{100 * alarm.mean():.1f}",
    ]


def tables(count: int, executor: Executor) -> dict[str, str]:
    ratios = ["estimate / truth", "bound / truth"]
    header = ["study", "studies", "holds", *ratios, "effect found, %"]
    joint = ["study", "studies", "holds", "for the slotted alone", *ratios, "path rejected, %"]
    return {
        "degradation": table(header, executor.map(partial(measure, count=count), CASES)),
        "joint": table(joint, [measure_joint(case, count // 2, executor) for case in JOINT_CASES]),
    }
