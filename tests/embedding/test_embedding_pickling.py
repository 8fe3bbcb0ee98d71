"""What the library returns or raises can cross to another process."""

import copy
import pickle

import pytest
from embedding_cases import ANALYSES, BOUNDED, WORST, numbers, stopped, with_stress

import pinlife


def again(thing):
    return pickle.loads(pickle.dumps(thing))


@pytest.mark.parametrize("case", BOUNDED)
def test_a_copy_gives_the_same_bounds(case):
    make, method = BOUNDED[case]
    original = make()
    bounds = original.quantile_bounds(0.1, 0.8, method=method)
    for clone in (again(original), copy.deepcopy(original)):
        assert numbers(clone.quantile_bounds(0.1, 0.8, method=method)) == numbers(bounds)
    assert (numbers(again(bounds)), again(bounds).method) == (numbers(bounds), bounds.method)


@pytest.mark.parametrize("case", BOUNDED)
def test_arrays_may_be_unpickled_at_odd_addresses_as_by_dask(case):
    original, buffers = BOUNDED[case][0](), []
    data = pickle.dumps(original, 5, buffer_callback=buffers.append)
    clone = pickle.loads(data, buffers=[memoryview(b"." + bytes(b.raw()))[1:] for b in buffers])
    found = [numbers(one.quantile_bounds(0.1, method="wald")) for one in (original, clone)]
    assert found[0] == found[1]


def test_a_fit_with_open_stress_and_a_model():
    fit = with_stress()
    assert again(fit).at(40).params == fit.at(40).params
    assert again(pinlife.model("weibull", eta=2, beta=3)).params == {"eta": 2, "beta": 3}


def test_a_fit_that_stands_twice_in_a_system_stays_one_fit():
    fit = stopped()
    system = pinlife.series([fit, (fit, 3)])
    found = [numbers(one.sf_bounds(100, method="likelihood")) for one in (system, again(system))]
    assert found[0] == found[1]


@pytest.mark.parametrize("name", ANALYSES)
def test_results(name):
    result = ANALYSES[name]()
    assert (again(result).to_dict(), str(again(result))) == (result.to_dict(), str(result))


class Broken(pinlife.plugin.Distribution):
    def ppf(self, p):
        raise ZeroDivisionError


@pytest.mark.parametrize(
    ("kind", "call"),
    [
        (pinlife.InputError, lambda: pinlife.fit([1, -2, 3], "weibull")),
        (pinlife.InputError, lambda: pinlife.assess({"value": [1, "x", 3]})),
        (pinlife.FitError, lambda: pinlife.fit([1, 1, 1], "normal")),
        (pinlife.PluginError, lambda: pinlife.fit(WORST, Broken())),
    ],
)
def test_errors(kind, call):
    with pytest.raises(kind) as caught:
        call()
    clone = again(caught.value)
    assert (type(clone), str(clone)) == (type(caught.value), str(caught.value))
