"""Calls from many threads give the results of one."""

import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest
from embedding_cases import ANALYSES, BOUNDED, numbers


def together(calls):
    """Start all calls at once, with threads that take turns often."""
    barrier, interval = threading.Barrier(len(calls)), sys.getswitchinterval()

    def run(call):
        barrier.wait()
        return call()

    sys.setswitchinterval(1e-4)
    try:
        with ThreadPoolExecutor(len(calls)) as pool:
            return list(pool.map(run, calls))
    finally:
        sys.setswitchinterval(interval)


@pytest.mark.parametrize("case", BOUNDED)
def test_a_shared_fit_answers_each_thread_as_a_fit_of_its_own_would(case):
    make, method = BOUNDED[case]

    def ask(fit, p):
        return numbers(fit.quantile_bounds(p, 0.8, method=method))

    shares, shared = [0.1, 0.11, (0.1, 0.5), 0.1], make()
    alone = {p: ask(make(), p) for p in set(shares)}
    assert together([partial(ask, shared, p) for p in shares]) == [alone[p] for p in shares]


def test_analyses_side_by_side():
    alone = [analyse().to_dict() for analyse in ANALYSES.values()]
    assert [result.to_dict() for result in together(2 * [*ANALYSES.values()])] == 2 * alone


FIRST_USE = """
import sys, threading
from concurrent.futures import ThreadPoolExecutor
import pinlife

values = [2.8, 3.2, 4.0, 4.7, 5.8, 6.9, 7.0, 7.1, 9.6, 10.3]
calls = [
    lambda: pinlife.plan.levels(low=100, high=150).to_dict(),
    lambda: pinlife.assess(values, limit=20).to_dict(),
    lambda: pinlife.life({"time": values}).to_dict(),
    lambda: pinlife.life({"lower": values, "upper": values[1:] + [20]}, bounds="wald").to_dict(),
    lambda: pinlife.assess(tested=30, failed=1).to_dict(),
    lambda: pinlife.fit(values, "weibull").params,
    lambda: pinlife.fit_many([values], "weibull").scale.tolist(),
    lambda: pinlife.series([(pinlife.model("lognormal", mu=1, sigma=2), 3)]).quantile(0.1),
    lambda: pinlife.register.__name__,
    lambda: pinlife.plugin.Distribution.__name__,
    lambda: pinlife.degradation.__name__,
    lambda: pinlife.rate.__name__,
]
barrier = threading.Barrier(len(calls))
sys.setswitchinterval(1e-5)
with ThreadPoolExecutor(len(calls)) as pool:
    first = list(pool.map(lambda call: (barrier.wait(), call())[1], calls))
assert first == [call() for call in calls]
"""


def test_first_use_from_many_threads_imports_and_loads_plugins():
    done = subprocess.run([sys.executable, "-c", FIRST_USE], capture_output=True, timeout=300)
    assert done.returncode == 0, done.stderr.decode()
