"""Coverage under a known truth, and the simulator against one written in NumPy."""

from contextlib import suppress

import numpy as np
import pytest
from engine_oracles import LEV, SEV, Linear, draw
from pytest import approx
from scipy import stats

import pinlife
from pinlife.inference.bounds.parametric_bootstrap import ParametricBootstrap
from pinlife.inference.numerics.runner import Runner

DRAWS = 2000


def assert_share(held, wanted, also=np.inf):
    """Within 3.3 standard errors; `also` is the size of the simulation behind `wanted`."""
    error = np.sqrt(wanted * (1 - wanted) * (1 / len(held) + 1 / also))
    assert np.mean(held) == approx(wanted, abs=3.3 * error)


@pytest.mark.parametrize("n", [4, 5, 10, 20])
def test_the_default_bound_holds_95_times_in_100(n):
    many = pinlife.fit_many(draw(LEV, np.random.default_rng(n), (DRAWS, n)), "gumbel_max")
    assert_share(many.quantile_bounds(0.999, side="upper").upper >= LEV.ppf(0.999), 0.95)


@pytest.mark.parametrize(
    ("n", "coverage"),
    [
        (5, {"wald": 0.737, "likelihood": 0.852, "exact": 0.950}),
        (10, {"wald": 0.811, "likelihood": 0.889, "exact": 0.949}),
    ],
)
def test_coverage_of_each_method_on_a_low_weibull_quantile(n, coverage):
    many = pinlife.fit_many(np.exp(draw(SEV, np.random.default_rng(n), (DRAWS // 2, n))), "weibull")
    for method, wanted in coverage.items():
        lower = many.quantile_bounds(0.001, side="lower", method=method).lower
        assert_share(np.log(lower) <= SEV.ppf(0.001), wanted, also=10_000)


def stopped_at(times):
    return lambda t: (np.minimum(t, times), np.where(t > times, np.inf, t))


def stopped_at_failure(t, r=8):
    return stopped_at(np.sort(t)[r - 1])(t)


def inspected(t, times=(0, 0.3, 0.7, 1.2, np.inf)):
    cell = np.searchsorted(times, t)
    return np.take(times, cell - 1), np.take(times, cell)


def inspected_once(t):
    times = np.resize([0.5, 0.8, 1.2], len(t))
    return np.where(t > times, times, 0), np.where(t > times, np.inf, times)


def each_level(*rules):
    def observe(t):
        parts = [rule(part) for rule, part in zip(rules, np.split(t, len(rules)), strict=True)]
        return np.concatenate(parts, axis=1)

    return observe


LOAD = np.repeat([0.0, 1.0, 3.0], 10)
PLANS = {  # how lives become records, the stress, and what the plan must be called
    "time": (stopped_at(0.6), None, "stopped at a time"),
    "failure": (stopped_at_failure, None, "stopped at a failure"),
    "staggered": (stopped_at(np.linspace(0.3, 1.5, 30)), None, "units stopped at different times"),
    "inspected": (inspected, None, "stopped at a time; failures found at inspections"),
    "once": (
        inspected_once,
        None,
        "units stopped at different times; failures found at inspections",
    ),
    "levels": (
        each_level(*map(stopped_at, (0.7, 0.6, 0.2))),
        LOAD,
        "each level stopped at its own time",
    ),
    "levels, failure": (each_level(*[stopped_at_failure] * 3), LOAD, "stopped at a failure"),
}


def run_test(plan, location, scale, rng):
    observe, load, _ = PLANS[plan]
    sample = pinlife.Sample.intervals(*observe(np.exp(location + scale * draw(SEV, rng, 30))))
    return pinlife.fit(
        sample, "weibull", acceleration=None if load is None else Linear(), stress=load
    )


def at_use(fit):
    return fit.at(-1) if "slope" in fit.params else fit


def original_and_repeats(plan, draws):
    """A test's fit, and fits of the same test run again with that fit as the truth."""
    rng, load = np.random.default_rng(5), PLANS[plan][1]
    fit = run_test(plan, 0.0 if load is None else -0.5 * load, 0.7, rng)
    location = (
        fit.location if load is None else fit.params["intercept"] + fit.params["slope"] * load
    )
    repeats = []
    for _ in range(draws):
        with suppress(pinlife.FitError):  # the simulator, too, keeps only tests with an estimate
            repeats.append(at_use(run_test(plan, location, fit.scale, rng)))
    assert len(repeats) > 0.95 * draws
    return fit, repeats


@pytest.mark.parametrize("plan", PLANS)
def test_the_simulator_repeats_the_test_as_it_was_run(plan):
    draws = 700
    fit, repeats = original_and_repeats(plan, draws)
    assert fit.plan == PLANS[plan][2]
    truth, z = at_use(fit), SEV.ppf(0.05)
    x = fit._solution.problem.into_frame(truth._point.x)[0]
    chunks = ParametricBootstrap.of(fit._solution).refits(4 * draws, x, np.array([z]), Runner())
    rows = np.concatenate(list(chunks))
    y = truth.quantile(0.05)
    levels = [r._confidence_reached(0.05, y, "upper", method="likelihood") for r in repeats]
    pairs = [
        (1 / rows[:, 0], [r.scale / fit.scale for r in repeats]),
        (
            rows[:, 1:-2] @ x / rows[:, 0],
            [(r.location - truth.location) / fit.scale for r in repeats],
        ),
        (rows[:, -1], stats.norm.ppf(levels)),
    ]
    for engine, reference in pairs:
        assert stats.ks_2samp(np.round(engine, 3), np.round(reference, 3)).pvalue > 0.001

    # The bound's critical value is passed by 10 % of the repeats, or by fewer at its floor.
    bound = truth.quantile_bounds(0.05, 0.9, side="lower", method="calibrated").lower
    critical = truth._confidence_reached(0.05, bound, "upper", method="likelihood")
    assert critical <= 0.1 + 1e-6
    if critical < 0.1 - 1e-6:
        assert_share(np.array(levels) < critical, 0.1, also=14_400)
    assert truth.cdf_bounds(bound, 0.9, side="upper", method="calibrated").upper == approx(
        0.05, rel=1e-4
    )


def test_the_simulated_pivot_with_stress():
    fit, repeats = original_and_repeats("levels, failure", 1500)
    truth = fit.at(-1)
    found, slope = truth.quantile_bounds(0.01, 0.8), fit.parameter_bounds("slope", 0.8)
    assert found.method == slope.method == "exact"
    pivots = np.array([(np.log(truth.quantile(0.01)) - r.location) / r.scale for r in repeats])
    slopes = np.array([(slope.estimate - r.params["slope"]) / r.scale for r in repeats])
    for end, share in (("lower", 0.1), ("upper", 0.9)):
        assert_share(
            truth.location + fit.scale * pivots < np.log(getattr(found, end)), share, 14_400
        )
        assert_share(slope.estimate + fit.scale * slopes < getattr(slope, end), share, 14_400)


@pytest.mark.parametrize("estimator", ["rank", "blie"])
def test_the_simulated_pivot_of_a_linear_estimator(estimator):
    # With two values every invariant estimator gives one bound: the normal tolerance limit.
    y = np.array([1.0, 2.0])
    bound = pinlife.fit(y, "normal", estimator=estimator).quantile_bounds(0.9, side="upper").upper
    level = stats.nct.cdf((bound - 1.5) / y.std(ddof=1) * 2**0.5, 1, stats.norm.ppf(0.9) * 2**0.5)
    assert level == approx(0.95, abs=0.002)
