"""The compiled searches on a path, against closed forms and SciPy."""

import numpy as np
import pytest
from pytest import approx
from scipy import optimize

from pinlife._errors import PluginError
from pinlife.inference.degradation.path_fits import ExponentSearch, Traces, time_to
from pinlife.inference.joint.reduction import Curve
from pinlife.plugin import Path, _registry

TIME = np.arange(1, 11) * 100.0


def path(name):
    return _registry.resolve("paths", name)


class Incubating(Path):
    def shape(self, t, exponent):
        return np.maximum(t - 5000, 0) ** 2


@pytest.mark.parametrize(
    ("which", "exponent"),
    [
        (path("power"), 0.02),
        (path("power"), 7.0),
        (path("exponential"), 0.012),
        (path("exponential"), -1e-4),
        (path("logarithmic"), 50.0),
        (Incubating(), 0.0),
    ],
)
def test_the_time_to_a_shape_inverts_the_path(which, exponent):
    times = np.array([5001.0, 7000.0, 40_000.0] + [0.01, 3.0, 1000.0] * bool(exponent))
    each = np.full(len(times), exponent)
    found = time_to(which, which._shape(times, each), each, np.full(len(times), 1000.0))
    assert found == approx(times, rel=1e-11)


def test_a_path_that_levels_off_below_a_shape_never_reaches_it():
    shapes, rate = np.array([101.0, np.nan, 99.0]), np.full(3, -0.01)
    found = time_to(path("exponential"), shapes, rate, np.full(3, 1000.0))
    assert found == approx([np.inf, np.inf, 100 * np.log(100)])


@pytest.mark.parametrize(
    ("name", "form"), [("power", 0.3), ("exponential", -3), ("logarithmic", 4)]
)
def test_the_life_from_a_rise(name, form):
    curve, lives, forms = Curve(path(name)), np.array([900.0, 3e3, 1e8]), np.full(3, float(form))
    exponent, since, until = (
        curve.exponent(forms, np.log(lives)),
        np.full(3, 50.0),
        np.full(3, 500.0),
    )
    start, end, whole = (curve.path._shape(t, exponent) for t in (since, until, lives))
    found = curve.log_life(np.array([since, until, (end - start) / whole]), forms, 1e-9)
    assert np.exp(found) == approx(lives, rel=1e-6)


def traces(values, order=slice(None), which=None):
    count = len(values)
    readings = np.repeat(np.arange(count), len(TIME)), np.tile(TIME, count), values.ravel()
    return Traces(which or path("power"), *(one[order] for one in readings), np.zeros(count), True)


def between(low, high, count):
    return ExponentSearch(np.full(count, low), np.full(count, high))


@pytest.mark.parametrize("shuffled", [False, True])
def test_each_contacts_exponent_is_that_of_scipy(shuffled):
    rng = np.random.default_rng(0)
    values = 5 + (TIME / 1000) ** rng.uniform(0.3, 3, (30, 1)) + rng.normal(0, 0.01, (30, 10))
    readings = traces(values, rng.permutation(300) if shuffled else slice(None))
    found = readings.best_exponent(between(0.01, 8.0, 30), np.arange(30))
    expected = [
        optimize.curve_fit(
            lambda t, a, b, c: a + b * t**c, TIME / 1000, row, [5, 1, 1], ftol=1e-14
        )[0]
        for row in values
    ]
    r0, rise, exponent = np.transpose(expected)
    assert found == approx(exponent, rel=1e-6)
    assert readings.line(found).r0 == approx(r0, rel=1e-6)
    assert readings.line(found).alpha * 1000**found == approx(rise, rel=1e-5)


def test_an_exponent_at_near_or_beyond_the_end_of_its_range():
    truth = np.array([0.2, 0.5, 0.5001, 1.0, 1.9999, 2.0, 3.0])
    found = traces(TIME ** truth[:, None]).best_exponent(between(0.5, 2.0, 7), np.arange(7))
    assert found == approx(truth.clip(0.5, 2), rel=1e-8)


def test_a_pool_shares_the_exponent_of_its_logarithms():
    values = TIME ** np.array([[0.4], [0.8], [1.5]])
    found = traces(values).best_exponent(between(0.01, 8.0, 3), np.array([0, 0, 1]), on_logs=True)
    assert found == approx([0.6, 0.6, 1.5], rel=1e-7)


def test_an_exponent_at_which_the_path_has_no_value_is_not_taken():
    class Partial(Path):
        def shape(self, t, exponent):
            return np.where(exponent > 3, np.nan, t**exponent)

    readings = traces(np.sqrt(TIME)[None], which=Partial())
    assert readings.best_exponent(between(0.01, 8.0, 1), np.arange(1)) == approx(0.5)


def test_a_plugins_fault_comes_through_the_search():
    class Faulty(Path):
        def shape(self, t, exponent):
            raise ZeroDivisionError

    with pytest.raises(PluginError, match="faulty failed in shape"):
        traces(TIME[None], which=Faulty()).best_exponent(between(0.1, 1.0, 1), np.arange(1))


def test_a_rate_is_found_in_a_range_of_many_decades():
    rates = np.geomspace(2e-5, 1e-3, 12)
    values = 5 + np.log1p(rates[:, None] * TIME)
    search = between(*path("logarithmic")._range(1000.0), 12)
    found = traces(values, which=path("logarithmic")).best_exponent(search, np.arange(12))
    assert found == approx(rates, rel=1e-6)
