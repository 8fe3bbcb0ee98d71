import pickle

import mpmath as mp
import numpy as np
import pytest
from pytest import approx
from scipy import stats

import pinlife

SLOTTED = pinlife.model("weibull", eta=1_983_947, beta=2.75)
SPRING = pinlife.model("lognormal", mu=13.9112, sigma=0.31)
FAILED = [0.5, 0.1, 0.01, 0.001]


@pytest.mark.parametrize(
    ("counts", "lives"),
    [
        ((4, 40), [557_681, 428_027, 224_918, 97_223]),
        ((40, 4), [452_060, 228_861, 97_383, 42_085.5]),
    ],
)
def test_connector_lives_of_wang_et_al(counts, lives):
    """The last figure is the closed form for 40 Weibull contacts, which alone matter there."""
    inverse_t = 1 / (np.array([120, 140, 158]) + 273.15)
    log_eta, mu = (
        np.polyval(np.polyfit(inverse_t, printed, 1), 1 / 298.15)
        for printed in (np.log([6405.33, 3252.68, 1315.11]), [6.74, 5.86, 4.76])
    )
    slotted = pinlife.model("weibull", location=log_eta, beta=2.75)
    spring = pinlife.model("lognormal", mu=mu, sigma=0.31)
    connector = pinlife.series(zip((slotted, spring), counts, strict=True))
    assert connector.quantile(FAILED) == approx(lives, abs=0.5)


def test_their_printed_table_follows_from_exchanged_counts():
    connector = pinlife.series([(SLOTTED, 40), (SPRING, 4)])
    assert connector.quantile(FAILED) == approx([452_026, 228_856, 97_381, 42_085], rel=1e-4)


def exact_failure(t, k):
    """Of k out of 4 slotted and 40 spring contacts, by enumeration."""
    with mp.workdps(60):
        a, b = -mp.expm1(-((mp.mpf(t) / 1_983_947) ** 2.75)), mp.ncdf((mp.log(t) - 13.9112) / 0.31)
        return sum(
            mp.binomial(4, i)
            * a**i
            * (1 - a) ** (4 - i)
            * mp.binomial(40, j)
            * b**j
            * (1 - b) ** (40 - j)
            for i in range(5)
            for j in range(41)
            if 44 - i - j < k
        )


@pytest.mark.parametrize("k", [44, 42, 10, 1])
@pytest.mark.parametrize("p", [1e-12, 1e-6, 0.3, 1 - 2.0**-40])
def test_far_tails(k, p):
    parts = [(SLOTTED, 4), (SPRING, 40)]
    system = pinlife.series(parts) if k == 44 else pinlife.k_out_of_n(k, parts)
    t = system.quantile(p)
    exact = exact_failure(t, k)
    assert (p, system.cdf(t)) == approx((float(exact),) * 2, rel=1e-9, abs=0)
    assert (1 - p, system.sf(t)) == approx((float(1 - exact),) * 2, rel=1e-9, abs=0)


def test_nested_systems_and_mixed_scales():
    wear = pinlife.model("normal", mu=9e5, sigma=1e5)
    pair = pinlife.k_out_of_n(1, [(SLOTTED, 2)])
    system = pinlife.series([(pair, 3), wear])
    expected = (1 - SLOTTED.cdf(7e5) ** 2) ** 3 * stats.norm.sf(-2)
    assert system.sf(7e5) == approx(expected, rel=1e-12)
    assert system.quantile(1 - expected) == approx(7e5, rel=1e-10)
    assert (system.cdf(np.inf), pair.cdf(0)) == (1, 0)


def sample_fit(seed, name="weibull", n=8):
    return pinlife.fit(np.random.default_rng(seed).weibull(2, n), name)


def test_a_fit_is_drawn_once_for_all_its_units():
    fit = sample_fit(1)
    own = fit.quantile_bounds(1 - 0.99 ** (1 / 40))
    for parts in ([(fit, 40)], [(fit, 15), (fit, 25)]):
        bounds = pinlife.series(parts).quantile_bounds(0.01)
        assert (bounds.lower, bounds.upper) == approx((own.lower, own.upper), rel=1e-5)


def test_two_exponential_fits_match_their_gamma_distributions():
    a, b = sample_fit(1, "exponential", 4), sample_fit(2, "exponential", 6)
    rng = np.random.default_rng(0)
    rate = 3 * rng.gamma(4, 1 / (4 * a.params["mean"]), 400_000)
    rate += 5 * rng.gamma(6, 1 / (6 * b.params["mean"]), 400_000)
    bound = pinlife.series([(a, 3), (b, 5)]).sf_bounds(0.01, side="lower").lower
    assert np.mean(np.exp(-0.01 * rate) >= bound) == approx(0.95, abs=0.0075)


def test_the_bold_side_of_a_series_holds_too():
    """With three fits that matter alike, the plain percentile holds in about 5 tests of 6."""
    truth, held = -np.expm1(-3 * 0.05**2), []
    for seed in range(0, 450, 3):
        system = pinlife.series([sample_fit(seed + part, n=5) for part in range(3)])
        held.append(system.cdf_bounds(0.05, side="lower").lower <= truth)
    assert np.mean(held) >= 0.9  # three standard errors below 95 %
    life = system.quantile_bounds(0.01, side="upper").upper
    assert system._confidence_reached(0.01, life, "upper") == approx(0.95, abs=5e-3)


def test_bounds_on_life_and_on_reliability_agree():
    system = pickle.loads(
        pickle.dumps(pinlife.series([(sample_fit(1), 4), (sample_fit(2, "lognormal"), 40)]))
    )
    life = system.quantile_bounds(0.01, side="lower")
    assert life.lower < life.estimate
    assert system.sf_bounds(life.lower, side="lower").lower == approx(0.99, abs=1e-6)
    assert system._confidence_reached(0.01, life.lower, "lower") == approx(0.95, abs=3e-4)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: pinlife.series([]), "needs parts"),
        (lambda: pinlife.series([(SLOTTED, 2.5)]), "whole number"),
        (lambda: pinlife.series([(4, SLOTTED)]), "must be a model"),
        (lambda: pinlife.k_out_of_n(5, [(SLOTTED, 4)]), "from 1 to the 4"),
        (lambda: pinlife.series([SLOTTED]).quantile_bounds(0.1), "Bounds need data"),
    ],
)
def test_bad_systems(build, message):
    with pytest.raises(pinlife.InputError, match=message):
        build()


def test_a_bound_is_called_exact_only_with_a_single_fit():
    one, other = (pinlife.fit(lives, "weibull") for lives in ([3, 5, 6, 9], [4, 5, 8, 13]))
    alone, both = (pinlife.series([(one, 4), (second, 40)]) for second in (one, other))
    assert alone.quantile_bounds(0.1).method == "exact"
    assert both.quantile_bounds(0.1).method == both.sf_bounds(1).method == "approximate"
    assert both.quantile_bounds(0.1, method="wald").method == "wald"
