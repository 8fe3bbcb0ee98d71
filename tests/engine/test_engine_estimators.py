"""Rank regression, BLIE, batches of fits, and the arguments that are refused."""

import numpy as np
import pytest
from engine_oracles import LAWS, LOGGED, PLAIN, SEV, draw
from pytest import approx

import pinlife

Y = np.array([1.1, 1.9, 2.2, 3.0, 3.4, 4.7, 5.0, 6.3])
RUNNING = np.array([0, 1, 0, 0, 1, 1, 0, 0], bool)


def johnson_ranks(running):
    n, ranks = len(running), [0.0]
    for i in np.flatnonzero(~running):
        ranks.append(ranks[-1] + (n + 1 - ranks[-1]) / (n - i + 1))
    return np.array(ranks[1:])


@pytest.mark.parametrize("name", ["gumbel_max", "weibull", "lognormal", "logistic"])
@pytest.mark.parametrize(
    ("positions", "a", "b"), [("benard", 0.3, 0.4), ("gringorten", 0.44, 0.12)]
)
@pytest.mark.parametrize("running", [np.zeros(8, bool), RUNNING], ids=["complete", "censored"])
def test_rank_regression_is_least_squares(name, positions, a, b, running):
    y = (np.log(Y) if name in LOGGED else Y)[~running]
    z = LAWS[name].ppf((johnson_ranks(running) - a) / (8 + b))

    def fitted(**keywords):
        keywords |= {"censored": running[::-1], "estimator": "rank", "positions": positions}
        fit = pinlife.fit(Y[::-1], name, **keywords)
        return [fit.scale, fit.location]

    slope, intercept = np.polyfit(y, z, 1)
    assert fitted() == approx([1 / slope, -intercept / slope])
    assert fitted(regress="value") == approx(np.polyfit(z, y, 1))
    assert fitted(fixed={"scale": 2}) == approx([2, np.mean(y - 2 * z)])
    assert fitted(fixed={"location": 1}, regress="value") == approx([(y - 1) @ z / (z @ z), 1])


@pytest.mark.parametrize("name", PLAIN)
@pytest.mark.parametrize("failures", [6, 4])
def test_blie_is_the_linear_invariant_rule_with_the_least_squared_error(name, failures):
    """Among such rules, least squares over simulated standard samples finds the best."""
    samples = np.sort(draw(PLAIN[name], np.random.default_rng(0), (200_000, 6)))[:, :failures]
    gaps = np.diff(samples)
    for_location = np.linalg.lstsq(gaps, -samples[:, 0])[0]
    for_scale = np.linalg.lstsq(gaps, np.ones(len(gaps)))[0]
    y = Y[:failures]
    fit = pinlife.fit(np.minimum(Y[:6], y[-1]), name, censored=Y[:6] > y[-1], estimator="blie")
    assert fit.location == approx(y[0] + for_location @ np.diff(y), abs=0.01)
    assert fit.scale == approx(for_scale @ np.diff(y), abs=0.01)


@pytest.mark.parametrize("estimator", ["rank", "blie"])
def test_a_linear_estimate_reports_its_own_likelihood(estimator):
    fit = pinlife.fit(Y, "gumbel_min", estimator=estimator)
    assert fit.loglik == approx(
        np.sum(SEV.logpdf((Y - fit.location) / fit.scale) - np.log(fit.scale))
    )


@pytest.mark.parametrize("name", LAWS)
@pytest.mark.parametrize("fixed", [None, {"location": 0.5}, {"scale": 1.0}], ids=str)
def test_fit_many_equals_fit(name, fixed):
    if name == "exponential" and fixed:
        fixed = {"scale": 1.0}
    matrix = np.random.default_rng(0).uniform(1, 9, (5, 7))
    censored = matrix > 7
    censored[1], censored[2] = True, False
    many = pinlife.fit_many(matrix, name, censored=censored, fixed=fixed)
    assert many.converged.tolist() == [True, False, True, True, True]

    def answers(fit):
        bounds = [
            fit.quantile_bounds([0.1, 0.9], method="likelihood").upper,
            fit.sf_bounds([3, 6], method="wald").lower,
        ]
        pairs = [fit.quantile([0.2, 0.7]), fit.cdf([2, 5]), fit.sf([2, 5]), *bounds]
        return np.array([fit.location, fit.scale, fit.loglik, *np.concatenate(pairs, axis=-1).T]).T

    table = answers(many)
    assert np.isnan(table[1]).all()
    for row in (0, 2, 3, 4):
        one = pinlife.fit(matrix[row], name, censored=censored[row], fixed=fixed)
        assert table[row] == approx(answers(one), rel=1e-9)


FIT = pinlife.fit(Y, "weibull", censored=RUNNING)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: pinlife.fit([], "normal"), "no values"),
        (lambda: pinlife.fit([1, np.nan], "normal"), "Row 2"),
        (lambda: pinlife.fit([1, "x"], "normal"), "numbers"),
        (lambda: pinlife.fit([[1, 2]], "normal"), "one column"),
        (lambda: pinlife.fit([1, 2, 0], "weibull"), "Row 3"),
        (lambda: pinlife.fit([1, 2], "normal", censored=[0, 2]), "true or false"),
        (lambda: pinlife.fit([1, 2], "normal", counts=[1, 0.5]), "whole number"),
        (lambda: pinlife.fit(Y, "weibull", fixed={"beta": -1}), "above zero"),
        (lambda: pinlife.fit(Y, "weibull", fixed={"mu": 1}), "no parameter"),
        (lambda: pinlife.fit(Y, "weibull", fixed={"beta": 1, "eta": 2}), "nothing is left"),
        (lambda: pinlife.fit(Y, "weibull", estimator="moments"), "estimator must be"),
        (lambda: pinlife.fit(Y, "weibull", censored=RUNNING, estimator="blie"), "censored before"),
        (lambda: pinlife.fit(Y, "weibull", censored=Y > 5, stopped="failure"), "stopped at a"),
        (lambda: pinlife.Sample.intervals([2], [1]), "above the upper"),
        (lambda: pinlife.fit_many(Y, "normal"), "each row"),
        (lambda: FIT.quantile(99.9), "between 0 and 1"),
        (lambda: FIT.cdf(np.nan), "NaN"),
        (lambda: FIT.quantile_bounds(0.5, 95), "confidence"),
        (lambda: FIT.quantile_bounds(0.5, side="both"), "side"),
        (lambda: FIT.quantile_bounds(0.5, method="exact"), "another plan"),
        (lambda: FIT.quantile_bounds(0.5, seed=-1), "seed"),
        (lambda: FIT.at(40), "no acceleration"),
    ],
)
def test_bad_arguments_are_named(call, words):
    with pytest.raises(pinlife.InputError, match=words):
        call()
