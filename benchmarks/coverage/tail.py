"""The bound on a connector's worst contact: the standard's Gumbel method, and the claim.

The claim is the larger of that bound and the one from the tail of all contacts.
"""

from concurrent.futures import Executor
from functools import partial
from zlib import crc32

import numpy as np

import pinlife
from benchmarks.coverage.contact_truths import OTHERS, TRUTHS, Truth
from benchmarks.page import table
from pinlife.inference.tail.model import fit_tail

RELIABILITY = 0.999
SIZES = ((5, 20), (10, 8), (10, 40))
MARGINS = (2, 3, 5)  # the limit over the true quantile
HEADER = ["contacts", "readings"] + [
    f"{method} {figure}" for method in ("Gumbel", "claim") for figure in ("holds", "median", "met")
]


def _tail_bound(readings: np.ndarray, confidence: float) -> float:
    try:
        model = fit_tail(readings)
    except pinlife.FitError:  # too many ties: the standard's bound stands alone
        return -np.inf
    return model.quantile_bounds(RELIABILITY, confidence, side="upper").upper


def _figures(ratios: np.ndarray) -> list[str]:
    """`ratios` has each test's bound over the truth."""
    met = " / ".join(f"{100 * np.mean(ratios <= margin):.0f}" for margin in MARGINS)
    return [f"{100 * np.mean(ratios >= 1):.1f}", f"{np.median(ratios):.2f}", met]


def row(case: tuple[str, Truth, int, int, float], count: int) -> list[str]:
    name, truth, connectors, contacts, confidence = case
    tests = truth.draw(count, connectors, contacts, crc32(name.encode()))
    fits = pinlife.fit_many(tests.max(axis=2), "gumbel_max")
    gumbel = fits.quantile_bounds(RELIABILITY, confidence, side="upper").upper
    claim = np.fmax(gumbel, [_tail_bound(test, confidence) for test in tests])
    true = truth.quantile(RELIABILITY, contacts)
    return [name, f"{connectors} × {contacts}", *_figures(gumbel / true), *_figures(claim / true)]


def tables(count: int, executor: Executor) -> dict[str, str]:
    cases = [(name, truth, *size, 0.95) for name, truth in TRUTHS.items() for size in SIZES]
    return {
        name: table(HEADER, executor.map(partial(row, count=tests), rows), left=2)
        for name, rows, tests in (("tail", cases, count), ("tail, others", OTHERS, count // 4))
    }
