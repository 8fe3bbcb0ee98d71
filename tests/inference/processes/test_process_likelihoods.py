"""The likelihoods and lives of the processes, against SciPy's distributions and quadrature."""

import numpy as np
import pytest
from scipy import integrate, stats

from pinlife.inference.processes.clock import Clock, Stresses
from pinlife.inference.processes.destructive import Destructive, SingleReadings
from pinlife.inference.processes.gamma import Gamma, RandomGamma
from pinlife.inference.processes.increments import Increments
from pinlife.inference.processes.life import DegradationLife
from pinlife.inference.processes.likelihood import maximise
from pinlife.inference.processes.wiener import RandomWiener, SkewedWiener, Wiener
from pinlife.plugin import _registry

CLOCK = Clock.of(_registry.resolve("paths", "linear"), Stresses.none(), 1.0)
TIMES = [[0, 0.2, 0.5, 1.0], [0, 0.4, 0.9], [0, 0.1, 0.3, 0.6, 0.8]]
VALUES = [[0, 0.5, 1.1, 2.3], [0, 0.6, 1.5], [0, 0.3, 0.7, 1.7, 2.0]]


def steps_of(times=TIMES, values=VALUES):
    unit = np.repeat(np.arange(len(times)), [len(each) for each in times])
    level, margin = np.zeros(len(times), np.intp), np.full(len(times), 5.0)
    return Increments.between(unit, np.concatenate(times), np.concatenate(values), level, margin)


@pytest.mark.parametrize("kind", [Wiener, Gamma])
def test_the_closed_form_is_the_maximum(kind):
    model = kind(steps_of(), CLOCK)
    theta, loglik = model.solved()
    peak = maximise(model.loglik, model.start() + 0.3)
    assert theta == pytest.approx(peak.theta, abs=1e-5)
    rise, tick = model.steps.rise, model.steps.end - model.steps.begin
    first, second = np.exp(theta)
    law = stats.norm(first * tick, second * tick**0.5)
    if kind is Gamma:
        law = stats.gamma(second * tick, scale=first / second)
    assert loglik == pytest.approx(law.logpdf(rise).sum())


LAWS = {RandomWiener: stats.norm(), SkewedWiener: stats.gumbel_r(-0.450053, 0.779697)}


@pytest.mark.parametrize(("kind", "error"), [(RandomWiener, 0.02), (SkewedWiener, 0.05)])
def test_a_random_drift_with_noise_is_integrated_out(kind, error):
    model = kind(steps_of(), CLOCK)
    theta = np.array([np.log(2), np.log(0.12), np.log(0.3), 0.4])
    named, expected = model.params(theta, 1.0), 0.0
    for time, value in zip(TIMES, VALUES, strict=True):
        tick, difference = np.diff(time), np.diff(np.eye(len(time)), axis=0)
        spread = (
            named["sigma"] ** 2 * np.diag(tick) + named["noise"] ** 2 * difference @ difference.T
        )
        drift = np.linspace(0.01, 8, 2000)
        density = stats.multivariate_normal(cov=spread).pdf(np.diff(value) - drift[:, None] * tick)
        expected += np.log(
            integrate.trapezoid(
                density * LAWS[kind].pdf(np.log(drift / 2) / 0.3) / (0.3 * drift), drift
            )
        )
    assert model.loglik(theta[None])[0] == pytest.approx(expected, abs=error)  # Laplace's method


@pytest.mark.parametrize(("step", "spread"), [(0.02, 0.4), (0.3, 0.1), (0.3, 0.15), (0.5, 0.01)])
@pytest.mark.parametrize("time", [1.0, 2.5])
@pytest.mark.parametrize("kind", LAWS)
def test_the_life_under_a_random_drift(kind, step, spread, time):
    model = kind(steps_of(), CLOCK)
    theta = np.array([np.log(2), np.log(step), np.log(spread), 0.0])
    shape, z = (5 / model.params(theta, 1.0)["sigma"]) ** 2, np.linspace(-5, 25, 20001)
    each = stats.invgauss.cdf(time, 5 / (2 * np.exp(spread * z)) / shape, scale=shape)
    expected = integrate.trapezoid(each * LAWS[kind].pdf(z), z)
    assert model.failing(theta[None], np.array([time]))[0] == pytest.approx(expected, rel=0.01)


def test_a_random_scale_is_integrated_out():
    model, theta = RandomGamma(steps_of(), CLOCK), np.log([[2, 30, 0.25]])
    rate = np.linspace(1, 60, 4000)
    mixing, expected = stats.gamma.pdf(rate, 16, scale=15 / 16), 0.0
    for time, value in zip(TIMES, VALUES, strict=True):
        each = stats.gamma.pdf(np.diff(value), 30 * np.diff(time), scale=1 / rate[:, None])
        expected += np.log(integrate.trapezoid(each.prod(axis=1) * mixing, rate))
    assert model.loglik(theta)[0] == pytest.approx(expected)
    failing = integrate.trapezoid(stats.gamma.sf(5, 45, scale=1 / rate) * mixing, rate)
    assert model.failing(theta, np.array([1.5]))[0] == pytest.approx(failing)


def test_ties_join_their_neighbours_and_keep_each_units_time():
    times = [[0.0, 1, 2, 3, 4]] * 3
    steps = steps_of(times, [[0, 0, 2, 3, 3], [1, 1, 1, 1, 1], [0, 1, 1, 2, 4]]).without_ties()
    assert steps.rise.tolist() == [2, 1, 0.5, 1, 1, 2]
    assert steps.begin.tolist() == [0, 2, 0, 0, 1, 3]
    assert steps.end.tolist() == [2, 4, 4, 1, 3, 4]


def test_a_normal_line_has_the_noncentral_t_bound():
    time = np.repeat([0, 0.5, 1.0], 3)
    value = 10 + 3 * time + np.random.default_rng(1).normal(0, 0.4, 9)
    readings = SingleReadings(time, np.zeros(9, np.intp), value, value)
    normal = _registry.resolve("distributions", "normal")
    life = DegradationLife(Destructive(readings, CLOCK, normal, 16.0, "above"))
    bound = life.quantile_bounds(0.1, side="lower").lower
    line = np.polyfit(time, value, 1)
    s = np.sqrt(np.sum((value - np.polyval(line, time)) ** 2) / 7)
    root = np.sqrt(1 / 9 + (bound - 0.5) ** 2 / (9 * time.var()))
    level = stats.nct.cdf((16 - np.polyval(line, bound)) / s / root, 7, stats.norm.ppf(0.9) / root)
    assert level == pytest.approx(0.95, abs=0.0075)  # three standard errors of the draws


def test_readings_censored_on_either_side_or_both():
    time = np.array([0, 0, 0.5, 0.5, 1, 1, 1.0])
    lower = np.array([9, 10, 7, 8, -np.inf, 5, 6.0])
    upper = np.array([9, np.inf, 7, 8, 5.5, 6, 6.0])
    weibull = _registry.resolve("distributions", "weibull")
    readings = SingleReadings(time, np.zeros(7, np.intp), lower, upper)
    life = DegradationLife(Destructive(readings, CLOCK, weibull, 3.0, "below"))
    named = life.params
    law = stats.weibull_min(
        1 / named["sigma"], scale=np.exp(named["start"] + named["slope"] * time)
    )
    each = np.where(lower == upper, law.pdf(np.clip(lower, 1, 9)), law.cdf(upper) - law.cdf(lower))
    assert life.loglik == pytest.approx(np.log(each).sum())
