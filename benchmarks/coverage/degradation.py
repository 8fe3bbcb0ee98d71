"""How often the 95 % lower bound on a connector's 0.99 life at 25 °C holds, in simulated studies.

`python -m benchmarks.coverage.degradation STUDIES [CASE ...]`. To save time, it runs only the steps
that lead to the bound; the first study of each case is checked against `pinlife.degradation`.
"""

import sys

import numpy as np

import pinlife
from pinlife.analyses import lifetime, options
from pinlife.analyses.degradation import connector, groups
from pinlife.analyses.degradation import study as analysis
from pinlife.examples.drift_study import KINDS, Study
from pinlife.inference.simulation import DEFAULT_SEED
from pinlife.plugin import _registry
from pinlife.tables.drift import read_drift
from pinlife.tables.options import ReadOptions

RELIABILITY, USE = 0.99, 25.0
LIMITS = {group: kind.limit for group, kind in KINDS.items()}
LAWS = {group: kind.distribution for group, kind in KINDS.items()}
CASES = {  # the study, and the exponent
    "independent": (Study(), "own"),
    "effect": (Study(connector_effect=0.2), "own"),
    "no-noise": (Study(noise=0), "own"),
    "no-noise-effect": (Study(noise=0, connector_effect=0.2), "own"),
    "double-noise": (Study(noise=0.06), "own"),
    "half-length": (Study(readings=10), "own"),
    "half-length-shared": (Study(readings=10), "shared"),
}


def answer(data: dict[str, np.ndarray], exponent: str) -> tuple[float, float, bool]:
    """The estimate, its bound, and whether an effect was found."""
    readings = read_drift(data, ReadOptions(), ["temperature"])
    simulation = options.Simulation(DEFAULT_SEED, None, None)
    laws = [_registry.resolve("distributions", law) for law in LAWS.values()]
    study = analysis.Study(
        readings=readings,
        level=analysis.levels_of(readings),
        question=lifetime.life_question(RELIABILITY, None, 0.95, simulation, None, None)[0],
        limits=list(LIMITS.values()),
        laws=laws,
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
        groups.Choice(study.fit(kind.lives(exponent), law, "mle"), None, {})
        for kind, law in zip(kinds, laws, strict=True)
    ]
    found = connector.effects(study, kinds, choices)["found"]
    shares = connector.shares(
        study, kinds, laws, connector.usual_rule(with_effects=found), exponent
    )
    life = lifetime.life_at_reliability(connector.life_of(shares), study.question, study.method)
    return life["estimate"], life["bound"], found


def check_against_the_whole(data: dict[str, np.ndarray], exponent: str) -> None:
    whole = pinlife.degradation(
        data, limit=LIMITS, distribution=LAWS, use=USE, reliability=RELIABILITY, exponent=exponent
    ).to_dict()["quantile"]
    np.testing.assert_allclose(answer(data, exponent)[:2], (whole["estimate"], whole["bound"]))


def report(case: str, studies: int) -> str:
    """Each case has the same contacts, seed for seed. Ratios are geometric means."""
    study, exponent = CASES[case]
    check_against_the_whole(study.simulate(0), exponent)
    answers = [answer(study.simulate(seed), exponent) for seed in range(studies)]
    estimate, bound, found = np.array(answers).T
    truth = study.life(RELIABILITY, USE)
    held = np.mean(bound <= truth)
    error = np.sqrt(held * (1 - held) / studies)

    def ratio(values: np.ndarray) -> str:
        logs = np.log(values)
        return f"{np.exp(logs.mean()):.2f} ± {logs.std(ddof=1) / np.sqrt(studies):.0%}"

    return (
        f"{case}, {studies} studies: holds {held:.1%} ± {error:.1%}; "
        f"estimate/truth {ratio(estimate / truth)}; estimate/bound {ratio(estimate / bound)}; "
        f"effect found in {found.mean():.0%}"
    )


if __name__ == "__main__":
    for name in sys.argv[2:] or CASES:
        print(report(name, int(sys.argv[1])), flush=True)
