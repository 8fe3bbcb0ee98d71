"""Small, nasty samples against a general optimiser, and likelihood bounds against a profile."""

import numpy as np
import pytest
from engine_oracles import CAUCHY, LAPLACE, PLAIN, draw, in_python, loglik, maximum, peak
from pytest import approx
from scipy import stats

import pinlife

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning:pinlife")


def nasty_case(seed):
    rng = np.random.default_rng(seed)
    n = rng.integers(1, 8)
    y = np.round(3 * rng.normal(size=n), rng.choice([0, 3]))
    y[0] *= rng.choice([1, 1, 1, 30, 1e4])
    mixes = ([1, 0, 0, 0], [0.5, 0.5, 0, 0], [0, 0.5, 0.5, 0], [0, 0.3, 0, 0.7], [0.25] * 4)
    kind = rng.choice(4, n, p=mixes[rng.integers(5)])
    lower = np.where(kind == 2, -np.inf, y)
    upper = np.select([kind == 1, kind == 3], [np.inf, y + rng.choice([1e-3, 1, 1, 50], n)], y)
    counts = rng.choice([[1, 1, 1], [1, 2, 5], [1, 1000, 1e6], [1, 1, 1e9]][rng.integers(4)], n)
    held = [{}, {}, {}, {"scale": rng.choice([1e-2, 1, 1e4])}, {"location": 0.25}][rng.integers(5)]
    return rng.choice(list(PLAIN)), (lower, upper, counts.astype(float)), held


def has_estimate(law, data, fixed):
    """The conditions for a log-concave law (Silvapulle and Burridge 1986). None: too close."""
    lower, upper, counts = data
    running, left = np.isinf(upper), np.isinf(lower)
    if running.all() or left.all():
        return None if "location" in fixed else False
    if "scale" in fixed:
        return True
    ends, one_sided = np.where(left, upper, lower), (running | left).all()
    if "location" in fixed:
        if lower.max() <= fixed["location"] <= upper.min():
            return False
        odds = np.exp(law.logsf(0.0) - law.logcdf(0.0))
        trend = (ends - fixed["location"]) @ (counts * np.where(left, odds, -1.0))
    elif lower.max() <= upper.min():
        return False
    elif one_sided:
        trend = np.average(ends[left], weights=counts[left])
        trend -= np.average(ends[running], weights=counts[running])
    return not one_sided or (None if abs(trend) < 1e-6 else trend > 0)


def check_maximum(fit, law, data, fixed):
    def height(v):
        location = fixed.get("location", fit.location + fit.scale * v[0])
        return loglik(law, *data, location, fixed.get("scale", fit.scale * np.exp(v[1])))

    noise = 1e-8 * (abs(fit.loglik) + 1) + 1e-13 * data[2].sum()
    assert fit.loglik == approx(height([0, 0]), abs=noise)
    assert maximum(height, [[0.1, 0.1]])[1] <= fit.loglik + noise


def profile(law, data, fixed, y, z, near):
    """The highest log-likelihood with location + scale * z = y."""
    if fixed:
        scale = fixed.get("scale") or (y - fixed["location"]) / z
        return loglik(law, *data, y - scale * z, scale)
    ends = np.log(near) - 15, np.log(near + abs(y)) + 30
    return peak(lambda s: loglik(law, *data, y - np.exp(s) * z, np.exp(s)), *ends)[1]


def check_likelihood_bounds(fit, law, data, fixed, p=0.9, confidence=0.9):
    found, z = fit.quantile_bounds(p, confidence, method="likelihood"), law.ppf(p)
    wanted = stats.chi2.ppf(confidence, 1)
    noise = 1e-4 + 1e-10 * abs(fit.loglik) + 1e-13 * data[2].sum()
    for bound in (found.lower, found.upper):
        y = bound if np.isfinite(bound) else np.sign(bound) * 1e9 * fit.scale
        if y == fixed.get("location"):
            y += np.sign(z) * 1e-9 * fit.scale
        drop = 2 * (fit.loglik - profile(law, data, fixed, y, z, fit.scale))
        assert drop == approx(wanted, abs=noise) if y == bound else drop < wanted


def check_every_method(fit, methods):
    for method in methods:
        y = fit.quantile(0.3)
        for found in (
            fit.quantile_bounds(0.9, method=method),
            fit.sf_bounds(y, method=method),
            fit.parameter_bounds("scale", method=method),
        ):
            assert found.lower <= found.upper
            assert method == "auto" or found.lower <= found.estimate <= found.upper
        assert 0 <= fit._confidence_reached(0.9, y, "upper", method=method) <= 1


def check_case(seed, methods):
    name, data, fixed = nasty_case(seed)
    law, sample = PLAIN[name], pinlife.Sample.intervals(*data)
    exists = has_estimate(law, data, fixed)
    if exists is None:
        return
    if not exists:
        with pytest.raises(pinlife.FitError):
            pinlife.fit(sample, name, fixed=fixed)
        return
    fit = pinlife.fit(sample, name, fixed=fixed)
    check_maximum(fit, law, data, fixed)
    check_likelihood_bounds(fit, law, data, fixed)
    check_every_method(fit, methods)


# The later seeds have a flat top, or a row with a count of 1e9.
@pytest.mark.parametrize("seed", [*range(80), 113, 149, 196, 239, 254, 330, 339, 390])
def test_nasty_samples(seed):
    check_case(seed, ["wald", "likelihood"] + ["auto"] * (seed < 10))


@pytest.mark.parametrize("name", PLAIN)
@pytest.mark.parametrize("confidence", [0.5, 0.9999])
def test_likelihood_bounds_lie_on_the_profile(name, confidence):
    y = draw(PLAIN[name], np.random.default_rng(1), 8)
    below, above = np.array([[0, 0, 0, 0, 0, 0.5, 2, np.inf], [0, 0, 0, np.inf, np.inf, 0, 0, 0]])
    data = y - below, y + above, np.ones(8)
    fit = pinlife.fit(pinlife.Sample.intervals(*data), name)
    for p in (1e-6, 0.5, 0.999):
        check_likelihood_bounds(fit, PLAIN[name], data, {}, p, confidence)


def test_a_bound_that_the_data_do_not_limit_is_the_end_of_the_range():
    # 1 of 4 failed by 100 h and 2 of 4 by 200 h: a share that never grows fits almost as well.
    sample = pinlife.Sample.intervals([0, 100, 0, 200], [100, np.inf, 200, np.inf], [1, 3, 2, 2])
    fit = pinlife.fit(sample, "weibull")
    assert fit.quantile_bounds(0.9, method="likelihood").upper == np.inf
    assert fit.quantile_bounds(0.01, method="likelihood").lower == 0
    assert fit.parameter_bounds("beta", method="likelihood").lower == 0


@pytest.mark.parametrize("n", [5, 6, 40])
def test_the_cauchy_law_reaches_the_maximum_and_the_profile(n):
    y = draw(CAUCHY, np.random.default_rng(n), n)
    data, fit = (y, y, np.ones(n)), pinlife.fit(y, in_python(CAUCHY))
    check_maximum(fit, CAUCHY, data, {})
    check_likelihood_bounds(fit, CAUCHY, data, {})
    check_every_method(fit, ["wald"])


def test_a_law_with_a_kink_has_likelihood_bounds_but_no_wald_bounds():
    y = draw(LAPLACE, np.random.default_rng(5), 5)
    fit, median = pinlife.fit(y, in_python(LAPLACE)), np.median(y)
    # Numerical derivatives round the kink off over their step, 6e-5.
    assert [fit.location, fit.scale] == approx([median, np.abs(y - median).mean()], abs=6e-5)
    check_likelihood_bounds(fit, LAPLACE, (y, y, np.ones(5)), {})
    with pytest.raises(pinlife.FitError, match="kink"):
        fit.quantile_bounds(0.5, method="wald")


@pytest.mark.parametrize("n", [4, 6, 10, 40])
def test_any_point_of_a_level_top_is_an_estimate(n):
    rows = np.array([draw(LAPLACE, np.random.default_rng([n, seed]), n) for seed in range(50)])
    fits, ordered = pinlife.fit_many(rows, in_python(LAPLACE)), np.sort(rows)
    assert (fits.location > ordered[:, n // 2 - 1] - 3e-4).all()
    assert (fits.location < ordered[:, n // 2] + 3e-4).all()
    assert fits.scale == approx(np.abs(rows.T - np.median(rows, axis=1)).mean(axis=0), rel=1e-4)


def test_a_level_top_is_named_and_has_bounds():
    y = np.array([-1.9, -0.8, -0.3, 0.6, 1.1, 2.4])
    with pytest.warns(pinlife.PinlifeWarning, match="level top"):
        fit = pinlife.fit(y, in_python(LAPLACE))
    check_likelihood_bounds(fit, LAPLACE, (y, y, np.ones(6)), {})
    with pytest.raises(pinlife.FitError, match="kink"):
        fit.quantile_bounds(0.5, method="wald")


def test_bounds_beside_a_flat_top():
    """With a known, small spread, any median between the two inspections fits equally well."""
    data = np.array([0.0, -np.inf]), np.array([np.inf, 2.3]), np.array([5.0, 5.0])
    fit = pinlife.fit(pinlife.Sample.intervals(*data), "normal", fixed={"scale": 0.1})
    check_likelihood_bounds(fit, PLAIN["normal"], data, {"scale": 0.1})
