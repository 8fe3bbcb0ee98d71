from dataclasses import replace
from itertools import islice

import numpy as np
import pytest
import statsmodels.api as sm
from accelerated_trials import BOLTZMANN, ENERGY, LEVELS, SCALE, location, trial
from pytest import approx
from scipy import stats
from scipy.optimize import minimize

import pinlife
from pinlife import InputError
from pinlife.analyses.options.checks import Simulation
from pinlife.analyses.options.stress import use_stress
from pinlife.analyses.sections.acceleration import acceleration_section
from pinlife.inference.diagnostics.level_tests import common_scale, straightness
from pinlife.inference.diagnostics.residuals import simulated_tests
from pinlife.inference.models.sample import RIGHT
from pinlife.plugin._registry import resolve
from pinlife.report.outline import Outline
from pinlife.report.render import text
from pinlife.report.sections.acceleration import sections
from pinlife.results.result import Result

FIVE_EACH, TWENTY_EACH = np.repeat(LEVELS, 5), np.repeat(LEVELS, 20)


def described(fit, use=40.0):
    section, warnings = acceleration_section(
        fit, {"temperature": use}, 0.9, "auto", Simulation(0, None, None)
    )
    section = Result(section).to_dict()
    page = text.render(Outline("", None, sections(section, "h")))
    return section, [each["code"] for each in warnings], " ".join(page.split())


def within_chance(hits, trials, share):
    return stats.binomtest(int(hits), trials, share).pvalue > 0.002


def test_lognormal_figures_equal_those_of_least_squares():
    fit = trial(np.random.default_rng(1), "lognormal", FIVE_EACH)
    y, x = np.log(fit.sample.lower), 1 / (BOLTZMANN * (FIVE_EACH + 273.15))
    line = sm.OLS(y, sm.add_constant(x)).fit()
    free = sm.OLS(y, np.eye(3).repeat(5, axis=0)).fit()
    section, _, page = described(fit)
    energy, ends = section["constants"]["activation_energy"], line.conf_int(0.1)[1]
    assert [energy["lower"], energy["upper"]] == approx(ends, rel=1e-6)
    assert section["common_scale"]["p_value"] == approx(stats.bartlett(*y.reshape(3, 5)).pvalue)
    assert section["straightness"]["p_value"] == approx(free.compare_f_test(line)[1])
    for level, at, own in zip(section["levels"], x[::5], y.reshape(3, 5), strict=True):
        factor, step = level["acceleration_factor"], 1 / (BOLTZMANN * 313.15) - at
        assert [factor["lower"], factor["upper"]] == approx(np.exp(step * ends), rel=1e-5)
        assert level["fit"]["parameters"] == approx({"mu": own.mean(), "sigma": own.std()})
    assert "45 K outside, 1.1 times that range" in page


def test_weibull_ratios_equal_those_of_scipy():
    fit = trial(np.random.default_rng(2), "weibull", FIVE_EACH)
    y = np.log(fit.sample.lower).reshape(3, 5)
    own = sum(stats.gumbel_l.logpdf(row, *stats.gumbel_l.fit(row)).sum() for row in y)
    common = -minimize(
        lambda t: -stats.gumbel_l.logpdf(y, t[:3, None], np.exp(t[3])).sum(), [*y.mean(1), 0]
    ).fun
    line = fit.loglik + y.sum()
    assert common_scale(fit, 0).statistic == approx(2 * (own - common), abs=1e-5)
    assert straightness(fit, 0).statistic == approx(2 * (common - line), abs=1e-5)


@pytest.mark.parametrize("plan", ["complete", "failure", "time", "inspected"])
def test_simulated_tests_follow_the_plan(plan):
    fit = trial(np.random.default_rng(3), "weibull", TWENTY_EACH, plan)
    tests = list(islice(simulated_tests(fit._solution, 0), 500))
    assert all((np.bincount(t.level, t.counts) == 20).all() for t in tests)
    failed = np.mean([np.bincount(t.level, t.counts * (t.kind != RIGHT))[0] for t in tests])
    by_the_stop = 20 * fit.at(85).cdf(np.exp(location(85)))
    assert failed == approx({"complete": 20, "failure": 12}.get(plan, by_the_stop), abs=0.3)


@pytest.mark.parametrize(
    ("plan", "celsius", "trials"),
    [
        ("failure", FIVE_EACH, 100),
        ("time", FIVE_EACH, 100),
        ("complete", np.repeat(LEVELS, 50), 500),
    ],
)
def test_false_alarms_are_as_rare_as_stated(plan, celsius, trials):
    random = np.random.default_rng(4)
    fits = [trial(random, "weibull", celsius, plan) for _ in range(trials)]
    for check in (common_scale, straightness):
        found = [check(fit, seed) for seed, fit in enumerate(fits)]
        p = np.array([each.p_value for each in found if not isinstance(each, str)])
        assert len(p) > 0.9 * trials
        assert within_chance((p <= 0.05).sum(), len(p), 0.05)
        assert within_chance((p <= 0.25).sum(), len(p), 0.25)


@pytest.mark.parametrize("plan", ["complete", "failure"])
def test_exact_bounds_hold_their_level(plan):
    """The pivots' law needs no parameter, so the first fit's simulation serves every trial."""
    random, trials = np.random.default_rng(5), 1000
    truth = np.exp(location(40) + SCALE * np.log(-np.log(0.9)))
    held, pivots = np.zeros(4), {}
    for _ in range(trials):
        fit = trial(random, "weibull", FIVE_EACH, plan)
        solution = fit._solution
        estimates = {"coefficients": solution.coefficients, "scale": solution.scale}
        pivots = solution.methods = {k: replace(v, **estimates) for k, v in pivots.items()}
        life = fit.at(40).quantile_bounds(0.1, 0.9)
        energy = fit.parameter_bounds("activation_energy", 0.9)
        assert life.method == "exact"
        held += [
            life.lower < truth,
            truth < life.upper,
            energy.lower < ENERGY,
            energy.upper > ENERGY,
        ]
    assert all(within_chance(hits, trials, 0.95) for hits in held), held


@pytest.mark.parametrize("celsius", [TWENTY_EACH, np.linspace(85, 125, 300)])
def test_broken_assumptions_are_found(celsius):
    random, middle = np.random.default_rng(6), abs(celsius - 105) < 8
    bent = described(trial(random, "weibull", celsius, shift=1.0 * middle))
    assert "not_straight" in bent[1]
    assert "line: rejected" in bent[2]
    wide = described(trial(random, "weibull", celsius, scale=np.where(celsius > 115, 1.2, 0.3)))
    assert "unequal_scale" in wide[1]
    assert wide[0]["level_count"] == len(set(celsius))
    assert ("20 of 300 levels" in wide[2]) == (len(celsius) == 300)


def test_warnings_about_the_effect_and_the_use_stress():
    random = np.random.default_rng(7)
    fit = trial(random, "lognormal", TWENTY_EACH)
    assert "stress_extrapolation" in described(fit, 40)[1]
    assert "stress_extrapolation" not in described(fit, 60)[1]
    assert "use_above_test" in described(fit, 313)[1]
    backwards = trial(random, "lognormal", TWENTY_EACH, shift=-2 * location(TWENTY_EACH))
    assert "implausible_effect" in described(backwards)[1]
    flat = pinlife.fit([1, 2, 3] * 2, "lognormal", acceleration="arrhenius", stress=[85, 105] * 3)
    assert "effect_not_shown" in described(flat)[1]


def test_a_level_without_failures_counts():
    hours, celsius = [9e4] * 5 + [700, 1150, 1600, 240, 390, 560], [85] * 5 + [105] * 3 + [125] * 3
    fit = pinlife.fit(
        hours, "weibull", censored=np.equal(celsius, 85), acceleration="arrhenius", stress=celsius
    )
    section, codes, _ = described(fit)
    first = section["levels"][0]
    assert (first["units"], first["failures"], first["reason"]) == (5, 0, "no failures")
    assert "not_straight" in codes
    assert section["extrapolation"]["temperature"]["lowest"] == 105


def test_one_level_with_a_given_energy():
    given = {"activation_energy": 0.7}
    fit = pinlife.fit([2, 3, 5], "weibull", acceleration="arrhenius", stress=85, fixed=given)
    section, _, page = described(fit)
    factor = section["levels"][0]["acceleration_factor"]
    assert factor["estimate"] == approx(np.exp(0.7 / BOLTZMANN * (1 / 313.15 - 1 / 358.15)))
    assert factor["given"]
    assert section["constants"]["activation_energy"]["given"]
    assert page.count("not tested") == 2


def test_use_stress():
    arrhenius, peck, cycling = (
        resolve("acceleration", name) for name in ("arrhenius", "peck", "coffin_manson")
    )
    assert use_stress("313.15K", arrhenius) == approx({"temperature": 40})
    assert use_stress("90F", cycling) == approx({"temperature_range": 50})
    both = use_stress({"Humidity": "60%", "temperature": 30}, peck)
    assert both == {"temperature": 30, "humidity": 60}
    for given, model in [(None, arrhenius), (40, peck), ("5V", cycling), ("-300", arrhenius)]:
        with pytest.raises(InputError, match="`use"):
            use_stress(given, model)
