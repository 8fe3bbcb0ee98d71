"""The worked examples of IEC TS 61586:2017 Annex B and IEC 61586:1997 Annex A."""

import numpy as np
import pytest
from pytest import approx

import pinlife
from pinlife.inference.estimation.order_statistics import blie_weights
from pinlife.inference.nonparametric.plotting_positions import plotting_positions

TEN = [2.802, 3.209, 4.043, 4.736, 5.752, 6.917, 7.002, 7.097, 9.639, 10.319]
FIVE = [3.209, 4.736, 7.097, 9.639, 10.319]
TWENTY = [2.619, 2.801, 3.209, 4.036, 4.042, 4.088, 4.168, 4.674, 4.736, 5.591]
TWENTY += [5.752, 6.917, 7.002, 7.097, 8.095, 8.663, 8.677, 9.639, 10.319, 11.064]
ANNEX_A = [0.150, 0.153, 0.170, 0.176]


@pytest.mark.parametrize(
    ("values", "estimates", "wald", "printed", "likelihood", "exact"),
    [
        (
            TEN,
            (4.985704, 2.040535, 19.0802),
            (12.8128, 25.3476),
            (12.81, 25.35),
            (14.2027, 27.6990),
            (14.9341, 30.8179),
        ),
        (
            FIVE,
            (5.626136, 2.461527, 22.6285),
            (11.9814, 33.2757),
            (11.98, 33.27),
            (15.0093, 39.6917),
            (16.5301, 52.9467),
        ),
        (
            TWENTY,
            (4.958642, 2.057039, 19.1671),
            (14.6447, 23.6896),
            (14.64, 23.69),
            (15.4091, 24.7914),
            (15.8355, 25.9484),
        ),
    ],
)
def test_annex_b(values, estimates, wald, printed, likelihood, exact):
    fit = pinlife.fit(values, "gumbel_max")
    assert (fit.location, fit.scale) == approx(estimates[:2], abs=5e-7)
    assert fit.quantile(0.999) == approx(estimates[2], abs=5e-5)
    for method, expected in {"wald": wald, "likelihood": likelihood, "auto": exact}.items():
        bounds = fit.quantile_bounds(0.999, confidence=0.90, method=method)
        assert (bounds.lower, bounds.upper) == approx(expected, abs=6e-5)
    assert bounds.method == "exact"
    bounds = fit.quantile_bounds(0.999, confidence=0.90, method="wald")
    assert (bounds.lower, bounds.upper) == approx(printed, abs=0.01)


def test_reliability_at_the_limit():
    fit = pinlife.fit(TEN, "gumbel_max")
    assert fit.loglik == approx(-22.8458, abs=5e-5)
    assert fit.cdf(20) == approx(0.9993627, abs=5e-8)
    assert fit.cdf_bounds(20, side="lower").lower == approx(0.980935, abs=5e-7)
    assert fit._confidence_reached(0.999, 20, "upper", method="wald") == approx(0.5954, abs=5e-5)
    assert fit._confidence_reached(0.999, 20, "upper") == approx(0.4550, abs=5e-5)


@pytest.mark.parametrize(("name", "bound"), [("normal", 19.3857), ("lognormal", 55.8796)])
def test_other_distributions(name, bound):
    assert pinlife.fit(TEN, name).quantile_bounds(0.999, side="upper").upper == approx(
        bound, abs=5e-5
    )


def test_the_misprinted_value():
    fit = pinlife.fit([4.376 if v == 4.736 else v for v in TEN], "gumbel_max")
    bounds = fit.quantile_bounds(0.999, confidence=0.90, method="wald")
    assert (bounds.estimate, bounds.lower, bounds.upper) == approx(
        (19.0276, 12.7274, 25.3278), abs=5e-5
    )


def test_annex_a_positions_and_weights():
    _, positions = plotting_positions(pinlife.Sample(ANNEX_A), "gringorten")
    assert positions == approx([0.1359, 0.3786, 0.6214, 0.8641], abs=5e-5)
    location, scale = blie_weights(
        pinlife.model("gumbel_min", location=0, scale=1).distribution, 4, 4
    )
    assert location == approx([0.064336, 0.147340, 0.261510, 0.526813], abs=1e-6)
    assert scale == approx([-0.203052, -0.182749, -0.070109, 0.455910], abs=1e-6)


def test_annex_a_estimates_and_printed_bounds():
    fit = pinlife.fit(ANNEX_A, "gumbel_max", estimator="blie")
    assert (fit.location, fit.scale) == approx((0.15540, 0.00914), abs=5e-6)
    # The printed bounds come from tables that were simulated too, to three digits.
    location = fit.parameter_bounds("location", confidence=0.90)
    assert (location.lower, location.upper) == approx((0.142, 0.169), abs=0.002)
    bounds = fit.quantile_bounds([0.90, 0.95, 0.99], confidence=0.90)
    assert bounds.method == "exact"
    assert bounds.lower == approx(np.array([0.166, 0.171, 0.181]), abs=0.001)
    assert bounds.upper == approx(np.array([0.232, 0.255, 0.307]), rel=0.01)
