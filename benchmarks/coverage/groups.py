"""False alarms of the comparison of groups and of the `groups` check, where groups are alike."""

from concurrent.futures import Executor

import numpy as np

from benchmarks.page import table
from pinlife.analyses.by import check, comparison
from pinlife.analyses.by.grouping import CommonModel, Units, candidates
from pinlife.analyses.sections.distribution_choice import most_likely
from pinlife.inference.comparison.any_difference import any_difference, clearly_differ
from pinlife.inference.comparison.pooled import Pooled
from pinlife.inference.comparison.shift import shift
from pinlife.plugin import _registry

CASES = {  # the groups' sizes, the time at which each is stopped, and the temperatures
    "4 and 4": ((4, 4), (np.inf, np.inf), ()),
    "5 and 5": ((5, 5), (np.inf, np.inf), ()),
    "3 groups of 8, half running": ((8, 8, 8), (0.83,) * 3, ()),
    "10 and 10, stopped at different times": ((10, 10), (0.8, 1.5), ()),
    "12 and 12 at 3 temperatures, censored": ((12, 12), (1.5, 1.5), (85, 105, 125)),
}
COLUMNS = (1, 10)


def one_test(case: str, seed: int) -> list[bool]:
    """Whether the test cries out, the ratio's bounds hold, and the check cries out."""
    sizes, stops, levels = CASES[case]
    random, group = np.random.default_rng(seed), np.repeat(np.arange(len(sizes)), sizes)
    life, stress, model = random.weibull(2, len(group)), {}, None
    if levels:
        stress = {"temperature": np.resize(np.array(levels, float), len(group))}
        life *= np.exp(4000 / (stress["temperature"] + 273.15) - 4000 / 378.15)
        model = _registry.resolve("acceleration", "arrhenius")
    stop = np.repeat(stops, sizes)
    upper = np.where(life < stop, life, np.inf)
    units = Units(np.minimum(life, stop), upper, np.ones(len(life)), stress, group)
    fits = CommonModel(candidates(None, "lives"), model).fits(units)
    pooled = Pooled.of(max(fits, key=lambda fit: comparison._merit(fit, group)))
    ratio = shift(pooled, np.flatnonzero(group == 0), np.flatnonzero(group == 1), 0.95)
    pooled = Pooled.of(most_likely(fits))
    found = [
        any_difference(pooled, group, seed).p_value <= 0.05,
        (ratio.lower or -np.inf) < 0 < (ratio.upper or np.inf),
    ]
    for count in COLUMNS:
        columns = [random.permutation(group) for _ in range(count)]
        level = check._FALSE_ALARMS / count
        found.append(any(clearly_differ(pooled, column, level, seed) for column in columns))
    return found


def tables(tests: int, executor: Executor) -> dict[str, str]:
    rows = []
    for case in CASES:
        found = list(executor.map(one_test, [case] * tests, range(tests), chunksize=50))
        rows.append([case, *(f"{100 * share:.1f}" for share in np.mean(found, axis=0))])
    header = ["Weibull lives", "p at most 0.05", "ratio's bounds hold"]
    return {"groups": table([*header, "check, 1 column", "check, 10 columns"], rows)}
