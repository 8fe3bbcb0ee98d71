"""Delayed entry, step stress and a weak share: published fits, and what is refused."""

import csv
import pickle
from pathlib import Path

import numpy as np
import pytest
import scipy.stats

import pinlife
from pinlife import FitError, InputError, PinlifeWarning, Sample
from pinlife.inference.acceleration.cumulative_exposure import CumulativeExposure
from pinlife.inference.acceleration.equivalent_times import equivalent_times
from pinlife.inference.bounds.parametric_bootstrap import ParametricBootstrap
from pinlife.inference.diagnostics.residuals import observed
from pinlife.inference.models.design import Design
from pinlife.inference.numerics.runner import Runner

INPUTS = Path(__file__).parents[2] / "data" / "inputs"
STEPS = [(105, 1000), (125, 500), (145, 250)]
ARRHENIUS = {"acceleration": "arrhenius", "steps": STEPS}


def fit_file(path, distribution="weibull", **keywords):
    with path.open() as file:
        header, *rows = csv.reader(file)
    table = {name.split()[0]: np.array(cells) for name, *cells in zip(header, *rows, strict=True)}
    for name, keyword in (("entry", "entry"), ("count", "counts")):
        if name in table:
            keywords[keyword] = table[name].astype(float)
    running = ~np.isin(table["status"], ["failed", "1"])
    return pinlife.fit(table["time"].astype(float), distribution, censored=running, **keywords)


@pytest.fixture(scope="module")
def fits():
    return {
        "delayed entry": fit_file(INPUTS / "delayed_entry.csv"),
        "step stress": fit_file(INPUTS / "step_stress.csv", **ARRHENIUS).at(60),
        "weak share": fit_file(INPUTS / "weak_share.csv", weak_share=True),
    }


def test_simulated_files_give_their_known_answers(fits):
    entry, steps, weak = fits.values()
    assert entry.params == pytest.approx({"eta": 6133.319, "beta": 1.597670}, 1e-6)
    found = steps.params["activation_energy"], steps.params["beta"], steps.quantile(0.1)
    assert found == pytest.approx((0.7453269, 1.783649, 25287.71), 1e-6)
    expected = {"eta": 50.75877, "beta": 0.9140811, "weak_share": 0.02}
    assert weak.params == pytest.approx(expected, 1e-6)
    assert weak.loglik == pytest.approx(-118.3852, 1e-6)


def test_published_data(reference_data):
    breakers = fit_file(reference_data / "circuit_breaker.csv")
    assert (breakers.params["beta"], breakers.loglik) == pytest.approx((3.7267452, -1244.861), 1e-6)
    steps = [(131.5, 1.25), (142.5, 0.16), (158, 0.13)]
    stepped = fit_file(
        reference_data / "connector_step_stress.csv", acceleration="arrhenius", steps=steps
    ).at(131.5)
    found = stepped.params["eta"], stepped.params["activation_energy"], stepped.loglik
    assert found == pytest.approx((1.50263, 0.7376898, -37.26141), 1e-6)
    circuits = fit_file(reference_data / "ic_lfp.csv", weak_share=True)
    found = circuits.params["weak_share"], circuits.loglik
    assert found == pytest.approx((0.006744451, -293.0329), 1e-6)


def test_entry_agrees_with_lifelines(fits):
    lifelines = pytest.importorskip("lifelines")
    sample = fits["delayed entry"].sample
    theirs = lifelines.LogNormalFitter().fit(
        sample.lower, sample.upper < np.inf, entry=sample.entry
    )
    ours = pinlife.fit(sample, "lognormal")
    assert (ours.location, ours.scale) == pytest.approx((theirs.mu_, theirs.sigma_), 1e-3)
    assert ours.covariance == pytest.approx(np.array(theirs.variance_matrix_), 1e-2)


def test_no_maximum_is_said():
    with pytest.raises(FitError, match=r"No estimate exists.*delayed entry"):
        fit_file(INPUTS / "delayed_entry_no_estimate.csv")
    with pytest.raises(FitError, match="No estimate exists"):
        pinlife.fit([5, 5, 90], "weibull", censored=[0, 0, 1], counts=[1, 1, 50], weak_share=True)


def test_entry_at_zero_changes_nothing_and_series_are_paired():
    pandas = pytest.importorskip("pandas")
    times, entry = pandas.Series([4.0, 6, 7, 9, 12]), pandas.Series([1.0, 0, 5, 2, 3])
    assert pinlife.fit(times, "normal", entry=0 * entry).quantile_bounds(0.1).method == "exact"
    assert Sample(times, entry=entry[::-1]).entry.tolist() == entry.tolist()
    assert Sample.intervals([None, 0], [5, 6], entry=[2, 3]).lower.tolist() == [2, 3]


@pytest.mark.parametrize("name", ["delayed entry", "step stress", "weak share"])
def test_methods_that_would_ignore_it_refuse_by_name(fits, name):
    fit = fits[name]
    model = {"step stress": ARRHENIUS, "weak share": {"weak_share": True}}.get(name, {})
    for refused in (
        lambda: fit.quantile_bounds(0.01, method="exact"),
        lambda: observed(fit._solution),
        lambda: pinlife.fit(fit.sample, "weibull", estimator="rank", **model),
    ):
        with pytest.raises(InputError, match=name):
            refused()


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"entry": [1, 2, 900]}, "Row 3.*not before"),
        ({"entry": [1, -2, 0]}, "Row 2.*Give an age"),
        ({"entry": [1, np.nan, 0]}, "Row 2.*Give an age"),
        ({"steps": STEPS}, "needs an acceleration model"),
        ({**ARRHENIUS, "stress": [1, 2, 3]}, "not both"),
        ({**ARRHENIUS, "steps": [(105, 100), (125, 100)]}, "after the last step"),
        ({**ARRHENIUS, "steps": [(105, 0), (125, 1000)]}, "above zero"),
        ({**ARRHENIUS, "steps": [105, 125]}, "with its duration"),
        ({"weak_share": 0.02}, "True or False"),
    ],
)
def test_bad_input(keywords, message):
    with pytest.raises(InputError, match=message):
        pinlife.fit([100, 400, 900], "weibull", **keywords)


@pytest.mark.parametrize("name", ["delayed entry", "step stress", "weak share"])
def test_pickles_and_goes_into_a_system(fits, name):
    fit = fits[name]._in_service([(60, 0.9), (90, 0.1)]) if name == "step stress" else fits[name]
    time, how = fit.quantile(0.01), {"side": "lower", "method": "likelihood"}
    system = pinlife.series([(pickle.loads(pickle.dumps(fit)), 3)])
    assert system.sf(time) == pytest.approx(0.99**3)
    alone = fit.sf_bounds(time, **how).lower
    assert system.sf_bounds(time, **how).lower == pytest.approx(alone**3)


def test_beyond_the_weak_share(fits):
    fit = fits["weak share"]
    assert fit.quantile(0.021) == fit.mean == np.inf
    assert fit.pdf(30) == pytest.approx((fit.cdf(30.01) - fit.cdf(29.99)) / 0.02, 1e-5)
    assert fit.given_age(30).sf(50) == pytest.approx(fit.sf(80) / fit.sf(30))
    assert fit.cdf(np.inf) == pytest.approx(0.02)
    most = fit.parameter_bounds("weak_share", side="upper", method="likelihood").upper
    assert fit.cdf_bounds(np.inf, side="upper", method="likelihood").upper == pytest.approx(most)
    lower = fit.quantile_bounds([0.99 * most, 1.01 * most], side="lower", method="likelihood").lower
    assert lower[0] < lower[1] == np.inf


def test_failures_that_still_come_cannot_show_a_share():
    lives = 1000 * (-np.log1p(-(np.arange(20) + 0.5) / 100)) ** 0.5  # of 100 that all can fail
    sample = Sample([*lives, 475], [0] * 20 + [1], [1] * 20 + [80])
    with pytest.warns(PinlifeWarning, match="cannot tell the weak share"):
        fit = pinlife.fit(sample, "weibull", weak_share=True)
    assert fit.parameter_bounds("weak_share").upper == 1
    assert fit.sf_bounds(3000, side="lower").lower < 0.001


def test_larson_miller_profile_is_that_of_a_plan():
    model = {"acceleration": "larson_miller", "fixed": {"constant": 20}, "steps": STEPS}
    fit = fit_file(INPUTS / "step_stress.csv", **model)
    plan = CumulativeExposure(Design(fit._acceleration, {0: -20 * np.log(10)}), 1)
    lives = []
    for profile in ([(65, 0.8), (105, 0.2)], [(105, 0.2), (65, 0.8)]):
        lives.append(fit._in_service(profile).params["eta"])
        shares = [({"temperature": at}, share) for at, share in profile]
        expected = plan.service_hours({"temperature": 125}, fit.at(125).params["eta"], shares)
        assert lives[-1] == pytest.approx(expected, 1e-9)
    assert lives[0] != pytest.approx(lives[1], 1e-3)


def test_equivalent_times_keep_each_units_probability(fits):
    fit = fits["step stress"]
    last = equivalent_times(fit, fit.location).lower.max()
    used = sum(hours / fit.at(at).params["eta"] for at, hours in STEPS)
    assert last == pytest.approx(used * fit.params["eta"])


def test_a_law_with_shapes_takes_entry():
    random = np.random.default_rng(3)
    lives, entry = random.gamma(3, 100, 120), random.uniform(0, 200, 120)
    lives, entry = lives[lives > entry], entry[lives > entry]
    fit = pinlife.fit(lives, pinlife.plugin.Distribution.from_scipy(scipy.stats.gamma), entry=entry)

    def loglik(a, scale):
        law = scipy.stats.gamma(a, scale=scale)
        return (law.logpdf(lives) - law.logsf(entry)).sum()

    a, scale = fit.params["a"], fit.params["scale"]
    assert fit.loglik == pytest.approx(loglik(a, scale))
    assert fit.loglik > max(loglik(a * by, scale / by) for by in (0.99, 1.01))


@pytest.mark.parametrize("kind", ["entry", "old at entry", "steps", "share", "inspected"])
def test_simulated_tests_are_drawn_from_the_fit(kind):
    """With many failures the refits centre on the truth, and the root is standard normal."""
    random = np.random.default_rng(5)
    entry = random.uniform(*(7, 14) if kind == "old at entry" else (0, 1), 400) * (kind != "steps")
    lives, stop, model = np.sqrt(entry**2 + random.exponential(size=400)), entry + 2.5, {}
    if kind == "steps":
        model = {"acceleration": "larson_miller", "steps": [(100, 0.8), (120, np.inf)]}
        lives = np.minimum(lives, 0.4 + lives / 2)
    if kind == "share":
        model, lives[::2] = {"weak_share": True}, np.inf
    lower, upper = np.minimum(lives, stop), np.where(lives < stop, lives, np.inf)
    if kind == "inspected":
        lower, upper = np.maximum(np.floor(4 * lower) / 4, entry), np.ceil(4 * upper) / 4
    fit = pinlife.fit(Sample.intervals(lower, upper, entry=entry), "weibull", **model)
    fit = fit._in_service([(100, 0.9), (120, 0.1)]) if kind == "steps" else fit
    bootstrap = ParametricBootstrap.of(fit._solution, fit._subject(fit._point, of_all=True))
    x = fit._solution.problem.into_frame(fit._point.x)[0]
    rows = np.concatenate(list(bootstrap.refits(300, x, np.array([-1.5]), Runner())))
    assert abs(rows[:, -1].mean()) < 0.25
    assert 0.85 < rows[:, -1].std() < 1.15


def test_a_law_with_shapes_takes_a_weak_share():
    gamma = pinlife.plugin.Distribution.from_scipy(scipy.stats.gamma)
    fit = fit_file(INPUTS / "weak_share.csv", gamma, weak_share=True)
    # The failures have stopped, so the share is binomial and the lives are a complete sample.
    failed = fit.sample.upper < np.inf
    lives = np.repeat(fit.sample.lower[failed], fit.sample.counts[failed].astype(int))
    assert fit.params["a"] == pytest.approx(scipy.stats.gamma.fit(lives, floc=0)[0], 1e-3)
    most = fit.parameter_bounds("weak_share", side="upper").upper
    at_estimate, at_bound = scipy.stats.binom.logpmf(len(lives), fit.sample.n, [0.02, most])
    assert 2 * (at_estimate - at_bound) == pytest.approx(scipy.stats.chi2.ppf(0.9, 1), 1e-2)
