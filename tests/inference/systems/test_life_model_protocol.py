"""A model that is no Fit: a constant failure rate, with its chi-square confidence distribution."""

import ast
import math
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import pinlife
from pinlife.analyses.options.checks import Simulation
from pinlife.analyses.sections.life_answers import LifeQuestion, answers
from pinlife.analyses.sections.nonparametric import compared_curve
from pinlife.analyses.sections.probability_plot import model_paper, quick
from pinlife.inference.bounds.life_model import LifeModel
from pinlife.inference.systems.bounds import failure_bounds
from pinlife.inference.systems.structure import Part


def log_odds(hazard):
    return hazard + np.log(-np.expm1(-hazard))


class RateEstimate(LifeModel):
    """The estimates alone, without any of the optional methods."""

    _name, _methods = "constant rate", ("exact",)

    def __init__(self, failures, hours):
        self.failures, self.hours = failures, hours

    def quantile(self, p):
        return -np.log1p(-np.asarray(p)) * self.hours / self.failures

    def _standardise(self, values):
        with np.errstate(divide="ignore"):
            return np.asarray(log_odds(np.maximum(values, 0) * self.failures / self.hours))


class ConstantRate(RateEstimate):
    """In a test stopped at a failure, rate * hours has a gamma distribution."""

    def rates(self, scores):
        return stats.gamma.ppf(stats.norm.cdf(scores), self.failures) / self.hours

    def _z_limits(self, values, scores, request):
        return "exact", log_odds(np.outer(self.rates(scores), values))

    def _quantile_bounds(self, p, request):
        limits = np.outer(1 / self.rates(-request.scores()), -np.log1p(-p))
        return request.answer(self.quantile(p), limits, (0.0, np.inf), "exact")

    def _score(self, p, value, request):
        return stats.norm.ppf(stats.gamma.sf(-np.log1p(-p) / value * self.hours, self.failures))


# Chi-square tables: the 95 % point is 18.307 with 10 degrees of freedom, and 31.410 with 20.
FIVE_FAILURES, UPPER_RATE = ConstantRate(5, 1e5), 18.307 / 2e5


def question(time):
    return LifeQuestion(0.9, time, "h", True, 0.95, Simulation(0, None, None))


@pytest.mark.parametrize(
    ("time", "verdict"), [(1100, "met"), (1200, "not_shown"), (2200, "not_met")]
)
@pytest.mark.parametrize("units", [None, 40])
def test_its_answers_are_those_of_the_chi_square_table(time, verdict, units):
    life, n = (pinlife.series([(FIVE_FAILURES, units)]), units) if units else (FIVE_FAILURES, 1)
    found = answers(life, question(time / n), "auto")
    assert found["quantile"]["estimate"] == approx(-math.log(0.9) / 5e-5 / n)
    assert found["quantile"]["bound"] == approx(-math.log(0.9) / UPPER_RATE / n, rel=1e-4)
    assert found["reliability"]["bound"] == approx(math.exp(-UPPER_RATE * time), rel=1e-5)
    assert found["failure_rate"]["bound"] == approx(n * UPPER_RATE * 1e9, rel=1e-4)
    reached = stats.chi2.cdf(-2e5 * math.log(0.9) / time, 10)
    assert found["confidence_reached"] == approx(reached, abs=1e-5)
    assert (found["verdict"], found["quantile"]["method"]) == (verdict, "exact")


def test_two_such_models_are_drawn_apart_and_one_is_drawn_once():
    """Two tests of equal length add up to one with ten failures."""
    apart = pinlife.series([FIVE_FAILURES, ConstantRate(5, 1e5)]).sf_bounds(1000, side="lower")
    assert stats.chi2.cdf(-math.log(apart.lower) * 200, 20) == approx(0.95, abs=0.0075)
    assert apart.method == "approximate"
    once = pinlife.series([FIVE_FAILURES, FIVE_FAILURES]).sf_bounds(1000, side="lower")
    assert once.lower == approx(math.exp(-2000 * UPPER_RATE), rel=1e-5)


def test_beside_a_fit_it_is_not_taken_as_known():
    fit = pinlife.fit([5e3, 1e4, 1.5e4, 3e4, 4e4], "exponential")  # five failures in 1e5 hours
    bound = pinlife.series([FIVE_FAILURES, fit]).sf_bounds(1000, side="lower").lower
    assert stats.chi2.cdf(-math.log(bound) * 200, 20) == approx(0.95, abs=0.0075)


def test_redundancy_a_known_part_and_a_limit_from_above():
    failing, wear = -math.expm1(-1000 * UPPER_RATE), pinlife.model("normal", mu=1200, sigma=100)
    system = pinlife.series([pinlife.k_out_of_n(1, [(FIVE_FAILURES, 2)]), wear])
    expected = (1 - failing**2) * stats.norm.sf(-2)
    assert system.sf_bounds(1000, side="lower").lower == approx(expected, rel=1e-6)
    assert system.quantile_bounds(1 - expected, side="lower").lower == approx(1000, rel=1e-5)
    above = failure_bounds([Part(FIVE_FAILURES, fails="above")], [1000], side="lower")
    assert above.lower == approx(1 - failing, rel=1e-5)


def test_it_gets_a_probability_plot_and_a_comparison_with_the_data():
    sample = pinlife.Sample([5e3, 1e4, 1.5e4, 3e4, 4e4])
    keywords = quick(FIVE_FAILURES, {"confidence": 0.95, "method": "auto"})
    weibull = pinlife.model("weibull", eta=1, beta=1).distribution
    paper = model_paper(weibull, [(None, sample, FIVE_FAILURES)], FIVE_FAILURES, 0.1, keywords)
    assert paper["line"] == approx(np.exp(paper["z"]) / 5e-5, rel=1e-4)
    assert paper["band"]["lower"] == approx(np.exp(paper["band"]["z"]) / UPPER_RATE, rel=1e-4)
    curve = compared_curve(None, sample, FIVE_FAILURES, 0.95)
    assert curve["band"]["fitted"] == approx(stats.expon.cdf(sample.lower, scale=2e4))


@pytest.mark.parametrize(
    ("ask", "lacking"),
    [
        (
            lambda: FIVE_FAILURES.quantile_bounds(0.1, method="wald"),
            "wald bounds. Use auto or exact",
        ),
        (lambda: FIVE_FAILURES.sf_bounds(1, method="likelihood"), "likelihood bounds"),
        (lambda: answers(FIVE_FAILURES, question(1), "calibrated"), "calibrated bounds"),
        (lambda: pinlife.series([FIVE_FAILURES]).cdf_bounds(1, method="wald"), "wald bounds"),
        (lambda: RateEstimate(5, 1e5).quantile_bounds(0.1), "bounds on a quantile"),
        (lambda: RateEstimate(5, 1e5)._confidence_reached(0.1, 1, "lower"), "confidence at which"),
        (
            lambda: pinlife.series([FIVE_FAILURES, RateEstimate(5, 1e5)]).sf_bounds(1),
            "bounds on a probability",
        ),
    ],
)
def test_what_it_lacks_is_refused_by_name(ask, lacking):
    with pytest.raises(pinlife.InputError, match=f"The constant rate model has no {lacking}"):
        ask()


def test_only_the_statistics_know_how_a_fit_was_solved():
    """Systems do not know it either, so that they take any life model."""
    package, found = Path(pinlife.__file__).parent, set()
    for path in package.rglob("*.py"):
        nodes = ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if any(isinstance(n, ast.Attribute) and n.attr in ("_solution", "_point") for n in nodes):
            found.add(path.relative_to(package).parts[:2])
    assert ("inference", "fits") in found
    assert [at for at in found if at[0] != "inference" or at[1] == "systems"] == []
