"""Threads, fresh processes and a Dask cluster give the very numbers of one thread."""

import multiprocessing
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from functools import cache

import pytest
from embedding_cases import ANALYSES, BOUNDED, LIVES, MATRIX, WORST, PlainLogistic, numbers
from scipy import stats

import pinlife
from pinlife.plugin import Distribution, _registry


class Counting(Executor):
    """Shows that the executor was given the work."""

    def __init__(self, inner):
        self.inner, self.tasks = inner, 0

    def submit(self, *task):
        self.tasks += 1
        return self.inner.submit(*task)


@pytest.fixture(scope="module", params=["threads", "processes", "dask"])
def pool(request, tmp_path_factory):
    if request.param == "threads":
        with ThreadPoolExecutor(3) as threads:
            yield threads
    elif request.param == "processes":
        with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as processes:
            yield processes
    else:
        from distributed import Client, LocalCluster

        cluster = LocalCluster(
            host="127.0.0.1",
            n_workers=1,
            threads_per_worker=2,
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            local_directory=str(tmp_path_factory.mktemp("dask")),
        )
        with cluster, Client(cluster, set_as_default=False) as client:
            yield client.get_executor()


def bounds_of(case):
    make, method = BOUNDED[case]
    return lambda **run: numbers(make().quantile_bounds(0.1, 0.8, method=method, **run))


def registered(plugin, values):
    def work(**run):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(_registry, "_registered", {})
            pinlife.register("mine", plugin)
            fit = pinlife.fit(values, "mine")
        return numbers(fit.quantile_bounds(0.5, 0.6, method="calibrated", side="lower", **run))

    return work


WORK = {
    "fit_many": lambda **run: pinlife.fit_many(MATRIX, "gumbel_max", **run).scale.tolist(),
    **{case: bounds_of(case) for case in ("linear", "stress", "many")},
    "system": lambda **run: numbers(BOUNDED["system"][0]().sf_bounds(100, 0.8, **run)),
    "registered": registered(PlainLogistic(), WORST),
    "from_scipy": registered(Distribution.from_scipy(stats.lognorm), LIVES[:8]),
    **{name: lambda f=f, **run: f(**run).to_dict() for name, f in ANALYSES.items()},
}


@cache
def alone(name):
    return WORK[name]()


@pytest.mark.parametrize("name", WORK)
def test_the_numbers_are_identical(pool, name):
    executor, calls = Counting(pool), []
    found = WORK[name](executor=executor, progress=lambda *call: calls.append(call))
    assert found == alone(name)
    assert executor.tasks > 1
    assert all(0 < done <= total for done, total in calls)
    assert calls[-1][0] == calls[-1][1]


class FailsOnBatches(PlainLogistic):
    def logcdf(self, z):
        if z.size > 1000:
            raise ZeroDivisionError("too many")
        return super().logcdf(z)


def test_a_plugins_error_comes_back_from_a_worker(pool):
    with pytest.raises(pinlife.PluginError, match="too many"):
        pinlife.fit_many(MATRIX, FailsOnBatches(), executor=pool)


@pytest.mark.parametrize("keyword", ["executor", "progress"])
def test_something_else_in_their_place_is_refused(keyword):
    with pytest.raises(pinlife.InputError, match=f"{keyword} must be"):
        pinlife.assess(WORST, **{keyword: 4})
