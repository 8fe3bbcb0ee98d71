"""An interrupt ends the work, and spoils nothing."""

import os
import signal
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from embedding_cases import MATRIX, numbers, stopped

import pinlife
from pinlife.inference.numerics.runner import Runner

posix = pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT to itself")


@pytest.fixture
def ctrl_c():
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield lambda *_: os.kill(os.getpid(), signal.SIGINT)
    signal.signal(signal.SIGINT, before)


def interrupt(done, total):
    raise KeyboardInterrupt


def large_fit(rows):
    return pinlife.fit(np.random.default_rng(0).logistic(size=rows), "logistic")


def endless(fit, method):
    """One call of the engine, which would take many seconds."""
    return fit.quantile_bounds(np.linspace(0.01, 0.99, 100_000), method=method)


@pytest.mark.parametrize("threads", [0, 2])
def test_an_interrupted_simulation_leaves_nothing_behind_in_the_fit(threads):
    fit = stopped()
    with ThreadPoolExecutor(2) as pool, pytest.raises(KeyboardInterrupt):
        fit.quantile_bounds(0.1, executor=pool if threads else None, progress=interrupt)
    assert numbers(fit.quantile_bounds(0.1)) == numbers(stopped().quantile_bounds(0.1))


def test_the_rest_of_a_batch_is_cancelled():
    futures, release = [], threading.Event()

    class HoldsAllButTheFirst(ThreadPoolExecutor):
        def submit(self, task):
            if len(futures) == 1:
                super().submit(release.wait)
            futures.append(super().submit(task))
            return futures[-1]

    with HoldsAllButTheFirst(1) as pool:
        try:
            with pytest.raises(KeyboardInterrupt):
                pinlife.fit_many(MATRIX, "gumbel_max", executor=pool, progress=interrupt)
        finally:
            release.set()
    assert [future.cancelled() for future in futures] == [False, True, True]


def test_a_task_that_is_running_in_a_thread_ends_too():
    fit, started, outcome = large_fit(20_000), threading.Event(), []

    def work(task):
        if task == "short":
            return started.wait()
        started.set()
        try:
            return endless(fit, "likelihood")
        except BaseException as error:
            outcome.append(type(error).__name__)

    with ThreadPoolExecutor(2) as pool, pytest.raises(KeyboardInterrupt):
        list(Runner(executor=pool, progress=interrupt).map(work, ["short", "long"]))
    assert outcome == ["Abandoned"]


@posix
def test_sigint_reaches_into_exact_bounds(ctrl_c):
    fit = large_fit(1500)

    def once_in_the_engine():
        while sys._current_frames()[threading.main_thread().ident].f_code.co_name != "y_limit":
            time.sleep(0.01)
        entered = time.process_time()  # not the clock: a busy machine may not have got that far
        while time.process_time() < entered + 0.1:
            time.sleep(0.01)
        ctrl_c()

    threading.Thread(target=once_in_the_engine, daemon=True).start()
    with pytest.raises(KeyboardInterrupt) as caught:
        endless(fit, "exact")
    assert "interrupted" in [entry.name.rpartition(".")[2] for entry in caught.traceback]
    assert numbers(fit.quantile_bounds(0.1)) == numbers(large_fit(1500).quantile_bounds(0.1))


@posix
@pytest.mark.parametrize("threads", [0, 2])
def test_sigint_ends_bounds_on_a_batch(ctrl_c, threads):
    many, calls = pinlife.fit_many(MATRIX, "logistic"), []

    def progress(done, total):
        calls.append(done)
        ctrl_c()

    with ThreadPoolExecutor(2) as pool, pytest.raises(KeyboardInterrupt):
        many.quantile_bounds(
            0.1, method="calibrated", executor=pool if threads else None, progress=progress
        )
    assert max(calls) < len(many) // 64
