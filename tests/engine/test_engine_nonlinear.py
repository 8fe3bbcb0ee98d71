"""The engine against a likelihood written out with SciPy, with everything that bends it at once."""

import numpy as np
import pytest
from scipy import optimize, stats

import pinlife
from pinlife.plugin import Distribution

STEPS = [(100.0, 600.0), (120.0, 300.0), (140.0, 600.0)]
PROFILE = [(80.0, 0.7), (110.0, 0.3)]
CRITICAL = stats.norm.ppf(0.95)


class PythonLogistic(Distribution):
    log_scale = True

    def logpdf(self, z):
        return self.logcdf(z) + self.logsf(z)

    def logcdf(self, z):
        return -np.logaddexp(0, -z)

    def logsf(self, z):
        return -np.logaddexp(0, z)

    def ppf(self, p):
        return np.log(p) - np.log1p(-p)


LAWS = {
    "weibull": ("weibull", lambda z: -np.expm1(-np.exp(z))),
    "python": (PythonLogistic(), lambda z: 1 / (1 + np.exp(-z))),
}


def shift_at(times, steps, model, log_life, slope):
    """How much longer than the location a unit lives that fails at each time."""
    kelvin = np.array([at for at, _ in steps]) + 273.15
    locations = (
        log_life + slope * (373.15 / kelvin - 1) - (model == "eyring") * np.log(kelvin / 373.15)
    )
    lengths = np.array([length for _, length in steps])
    spent = np.clip(times[:, None] - (np.cumsum(lengths) - lengths), 0, lengths)
    shift = np.log(spent @ np.exp(-locations))
    for _ in range(12 if model == "larson_miller" else 0):
        carried, level = np.zeros(len(times)), np.zeros(len(times))
        constant = log_life - slope + shift  # log(hours) - constant is in proportion to 1 / T
        for k in range(len(steps)):
            carried = np.exp(constant + level / kelvin[k]) if k else 0.0
            level = (np.log(carried + spent[:, k]) - constant) * kelvin[k]
        shift = shift + (level - slope * 373.15) / kelvin.mean()
    return shift


def simulated_sample(share):
    random = np.random.default_rng(2)
    lives = np.interp(random.weibull(2, 90), [0, 0.6, 1.4, 6], [0, 600, 900, 1500])
    lives[random.random(90) > share] = np.inf
    entry = np.where(np.arange(90) % 3, 0, random.uniform(0, 700, 90))
    lives, entry = lives[lives > entry], entry[lives > entry]
    lower, upper = np.minimum(lives, 1500), lives.copy()
    inspected = (np.arange(len(lives)) % 4 == 1) & (lives < 1500)
    lower[inspected] = np.maximum(np.floor(lives / 500) * 500, entry)[inspected]
    upper[inspected] = np.ceil(lives / 500)[inspected] * 500
    return pinlife.Sample.intervals(lower, upper, 1 + np.arange(len(lives)) % 2, entry)


@pytest.mark.parametrize(
    ("law", "model", "weak"),
    [
        ("weibull", "arrhenius", False),
        ("weibull", "larson_miller", True),
        ("python", "eyring", True),
    ],
)
def test_maximum_and_profile_bound(law, model, weak):
    sample, (distribution, cdf) = simulated_sample(0.6 if weak else 1), LAWS[law]
    fit = pinlife.fit(sample, distribution, acceleration=model, steps=STEPS, weak_share=weak)
    exact = sample.lower == sample.upper
    low, high = sample.lower * (1 - 1e-5 * exact), sample.upper * (1 + 1e-5 * exact)
    times = np.concatenate([low, high, sample.entry])
    inside = (times > 0) & (times < np.inf)

    def loglik(log_life, slope, scale, share=1.0):
        failed = np.where(times > 0, 1.0, 0.0)
        failed[inside] = share * cdf(shift_at(times[inside], STEPS, model, log_life, slope) / scale)
        before, after, entered = failed.reshape(3, -1)
        each = (after - before) / np.where(exact, high - low, 1) / (1 - entered)
        return sample.counts @ np.log(each)

    kelvin = 393.15
    slope = fit.at(120).location - fit.at(100).location
    slope = (slope + (model == "eyring") * np.log(kelvin / 373.15)) / (373.15 / kelvin - 1)
    found = np.array([fit.at(100).location, slope, fit.scale, fit._weak_share][: 3 + weak])
    assert loglik(*found) == pytest.approx(fit.loglik, abs=1e-5)
    for nudge in 1e-3 * np.diag(found):
        assert max(loglik(*found + nudge), loglik(*found - nudge)) < fit.loglik

    service = fit._in_service(PROFILE)
    bound = service.quantile_bounds(0.1, side="lower", method="likelihood").lower
    lived = [(at, share * bound) for at, share in PROFILE]

    def excess(at):
        z = shift_at(np.array([bound]), lived, model, *at[:2])[0] / at[2]
        return np.log((at[3] if weak else 1) * cdf(z) / 0.1)

    with np.errstate(all="ignore"):
        best = optimize.minimize(
            lambda at: -loglik(*at),
            found,
            method="SLSQP",
            bounds=[(5, 9), (0, 60), (0.1, 2), (0.3, 0.99)][: len(found)],
            constraints={"type": "eq", "fun": excess},
            options={"ftol": 1e-8, "eps": 1e-5},
        )
    assert np.sqrt(2 * (fit.loglik + best.fun)) == pytest.approx(CRITICAL, abs=1e-3)
    assert service.cdf_bounds(bound, side="upper", method="likelihood").upper == pytest.approx(0.1)


@pytest.mark.parametrize("model", ["arrhenius", "larson_miller"])
def test_derivatives_match_differences(model):
    fit = pinlife.fit(
        simulated_sample(0.6), "lognormal", acceleration=model, steps=STEPS, weak_share=True
    )
    problem = fit._solution.problem
    theta = problem.theta() - 0.1
    _, gradient, information = problem.evaluate(theta)
    for i, nudge in enumerate(1e-5 * np.eye(len(theta))):
        up, down = problem.evaluate(theta + nudge), problem.evaluate(theta - nudge)
        assert (up[0] - down[0]) / 2e-5 == pytest.approx(gradient[i], rel=1e-5, abs=1e-5)
        assert (down[1] - up[1]) / 2e-5 == pytest.approx(information[i], rel=1e-5, abs=1e-5)


def test_one_step_of_several_stresses_is_a_constant_stress():
    lives, stress = [310, 480, 520, 700, 950], {"temperature": 85, "humidity": 85}
    model = {"acceleration": "peck", "fixed": {"activation_energy": 0.8, "exponent": 2.7}}
    stepped = pinlife.fit(lives, "weibull", steps=[(stress, 400), (stress, 600)], **model)
    constant = pinlife.fit(lives, "weibull", stress=stress, **model)
    assert stepped.params == pytest.approx(constant.params)
    assert stepped.covariance == pytest.approx(constant.covariance, 1e-5)
