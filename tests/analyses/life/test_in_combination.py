"""Entry, steps, a profile and a weak share, with few failures, lots, modes and dates.

All data are simulated.
"""

import numpy as np
import pytest
from scipy import optimize, stats

import pinlife

QUICK = {"distribution": "weibull", "bounds": "likelihood"}
STEPS = [(105, 1000), (125, 500), (145, 250)]
HEAT = {"acceleration": "arrhenius", "steps": STEPS, "use": 60}
KNOWN = {"constants": {"activation_energy": 0.7}}


def factor(celsius, energy=0.7):
    return np.exp(energy / 8.617333262e-5 * (1 / 333.15 - 1 / (np.array(celsius) + 273.15)))


def in_service(times, energy=0.7):
    used = np.cumsum(np.r_[0, factor([105, 125, 145], energy) * [1000, 500, 250]])
    return np.interp(times, [0, 1000, 1500, 1750], used)


def table(lives, stop, **columns):
    status = np.where(lives < stop, "failed", "running")
    return {"time": np.minimum(lives, stop), "status": status, **columns}


def lots(kind, ratio, seed=1):
    """Two lots. B has `ratio` times the life, or the weak share divided by it."""
    rng, n = np.random.default_rng(seed), 400 if kind == "weak" else 80
    lot = np.tile(["A", "B"], n // 2)
    size = np.where(lot == "B", ratio, 1.0)
    if kind == "entry":  # B is older, which alone makes it look better
        entry = rng.uniform(0, 400, n) + 500 * (lot == "B")
        lives = np.sqrt(entry**2 + (1000 * size) ** 2 * rng.exponential(size=n))
        return table(lives, entry + 1000, entry=entry, lot=lot), QUICK
    if kind == "steps":
        clock = np.arange(1751.0)
        lives = np.interp(80_000 * size * rng.weibull(2, n), in_service(clock), clock)
        return table(lives, 1750, lot=lot), QUICK | HEAT
    lives = np.where(rng.random(n) < 0.06 / size, 50 * rng.weibull(1.5, n), np.inf)
    return table(lives, 2000, lot=lot), QUICK | {"weak_share": True}


@pytest.mark.parametrize("kind", ["entry", "steps", "weak"])
def test_a_harmless_lot_passes_and_a_weak_one_is_found(kind):
    data, options = lots(kind, 1)
    assert "groups" not in [one.check for one in pinlife.life(data, **options).claim.checks]
    data, options = lots(kind, 0.3)
    check = pinlife.life(data, **options).to_dict()["claim"]["checks"][-1]
    assert (check["check"], check["basis"]) == ("groups", "lot B")
    found = pinlife.life(data, by="lot", **options).to_dict()["by"]["comparison"]
    assert max(found["p_value"], found["logrank_p_value"]) < 0.01


def weibull_ratio(loglik, start):
    best = optimize.minimize(lambda p: -loglik(*p), start, method="Nelder-Mead", tol=1e-9)
    return np.exp(best.x[2]), -best.fun


def test_the_comparison_with_entry_agrees_with_a_direct_one():
    data, options = lots("entry", 0.8)
    time, entry = data["time"], data["entry"]
    failed, b = data["status"] == "failed", data["lot"] == "B"
    found = pinlife.life(data, by="lot", **options).to_dict()["by"]["comparison"]

    def loglik(mu, beta, shift):
        law = stats.weibull_min(beta, scale=np.exp(mu + shift * b))
        return (np.where(failed, law.logpdf(time), law.logsf(time)) - law.logsf(entry)).sum()

    ratio, _ = weibull_ratio(loglik, [7, 2, -0.2])
    assert found["ratios"]["B"]["estimate"] == pytest.approx(ratio, rel=1e-4)
    share = np.array([b[(entry < t) & (time >= t)].mean() for t in time[failed]])
    statistic = (b[failed] - share).sum() ** 2 / (share * (1 - share)).sum()
    assert found["logrank_p_value"] == pytest.approx(stats.chi2.sf(statistic, 1))


def test_the_ratio_under_steps_refits_the_activation_energy():
    data, options = lots("steps", 0.4)
    time, failed, b = data["time"], data["status"] == "failed", data["lot"] == "B"
    found = pinlife.life(data, by="lot", **options).to_dict()["by"]["comparison"]["ratios"]["B"]

    def loglik(mu, beta, shift, energy):
        z = in_service(time, energy) / np.exp(mu + shift * b)
        rate = factor([105, 125, 145], energy)[np.searchsorted([1000, 1500], time)]
        return (failed * np.log(beta * z**beta * rate / in_service(time, energy)) - z**beta).sum()

    ratio, _ = weibull_ratio(loglik, [11.3, 2, -0.9, 0.7])
    assert found["estimate"] == pytest.approx(ratio, rel=1e-3)
    assert found["lower"] < 0.4 < found["upper"]


def survivors(times, counts, **columns):
    return {"time": times, "status": ["running"] * len(times), "count": counts, **columns}


def weibayes(exposure, failures=0):
    """The B10 life for a shape of 2."""
    return np.sqrt(-np.log(0.9) * exposure / stats.gamma.ppf(0.95, failures + 1))


def test_no_failure_with_entry():
    data = survivors([1000, 1000], [20, 500], entry=[0, 900])
    shaped = pinlife.life(data, fixed={"beta": 2})
    assert shaped.claim.bound == pytest.approx(weibayes(520 * 1000**2 - 500 * 900**2))
    counted = pinlife.life(data, time=950, reliability=0.9)
    assert counted.claim.reliability == pytest.approx(0.05 ** (1 / 20))
    assert counted.verdict == "not_shown"
    assert pinlife.life(data, age=900, time=100, reliability=0.99).verdict == "met"
    late = survivors([1000], [500], entry=[900])
    assert pinlife.life(late, time=950, reliability=0.9).verdict == "not_shown"


def test_no_failure_with_steps_and_a_profile():
    data, age = survivors([1750], [30]), in_service(1750)
    assert pinlife.life(data, **HEAT, **KNOWN).claim.bound == pytest.approx(age, rel=1e-6)
    mixed = {**HEAT, **KNOWN, "use": None, "profile": [(60, 0.8), (90, 0.2)]}
    result = pinlife.life(data, fixed={"beta": 2}, **mixed)
    rate = 0.8 + 0.2 * factor(90)
    assert result.claim.bound == pytest.approx(weibayes(30 * age**2) / rate, rel=1e-6)
    assert factor(result.to_dict()["use"]["temperature"]) == pytest.approx(rate, rel=1e-6)
    with pytest.raises(pinlife.FitError, match="activation_energy"):
        pinlife.life(data, **HEAT)
    with pytest.raises(pinlife.InputError, match="after the last step"):
        pinlife.life(survivors([1800], [30]), **HEAT, **KNOWN)


def test_no_failure_with_a_weak_share_is_counted():
    data, asked = survivors([1000], [30]), {"weak_share": True, "reliability": 0.9}
    assert pinlife.life(data, time=1000, **asked).verdict == "met"
    assert pinlife.life(data, time=1001, fixed={"beta": 2}, **asked).verdict == "not_shown"


@pytest.mark.parametrize("kind", ["entry", "steps"])
def test_each_mode_allows_for_it_and_a_sparse_one_has_a_bound(kind):
    data, options = lots(kind, 1)
    del data["lot"]
    failed = data["status"] == "failed"
    mode = np.where(failed, "wear", "").astype("U5")
    mode[np.flatnonzero(failed)[0]] = "crimp"
    known = {"constants": {"crimp:activation_energy": 0.7}} if kind == "steps" else {}
    result = pinlife.life({**data, "mode": mode}, fixed={"crimp:beta": 2}, **options, **known)
    found = result.to_dict()
    alone = {**data, "status": np.where(mode == "wear", "failed", "running")}
    assert found["modes"]["wear"]["params"] == pytest.approx(
        pinlife.life(alone, **options).model.params
    )
    assert 0.8 < result.claim.bound / result.quantile.bound < 1.05
    ages = in_service(data["time"]) if kind == "steps" else data["time"]
    exposure = (ages**2 - data.get("entry", 0) ** 2).sum()
    curves = found["mode_series"]["alone"]
    expected = -np.expm1(-(np.array(curves["time"]) ** 2) / exposure)
    assert curves["shares"]["crimp"] == pytest.approx(expected, rel=1e-3)


def test_aalen_johansen_leaves_out_units_before_their_entry():
    data = {
        "time": [10, 20, 30, 40, 50],
        "entry": [0, 0, 25, 0, 0],
        "count": [2, 2, 4, 4, 12],
        "mode": ["a", "b", "a", "b", ""],
        "status": ["failed"] * 4 + ["running"],
    }
    (found,) = pinlife.life(data, **QUICK).to_dict()["mode_series"]["incidence"]
    assert found["observed"]["shares"]["a"] == pytest.approx([0.1, 0.1, 0.26, 0.26])


def test_entry_as_dates():
    data, _ = lots("entry", 1)
    entry, days = np.floor(data["entry"]), np.ceil(data["time"])
    entry[:5] = 0
    born = np.datetime64("2020-01-13") - entry.astype(int) + 30 * (entry == 0)
    dated = {
        "installed": born.astype(str),
        "entry date": ["2020-01-13"] * len(born),
        "last date": (born + days.astype(int)).astype(str),
        "status": data["status"],
    }
    ages = {"time (d)": days, "entry": entry, "status": data["status"]}
    expected = pinlife.life(ages, **QUICK).claim.bound
    for columns in (None, {"start": "installed", "end": "last date"}):
        assert pinlife.life(dated, columns=columns, **QUICK).claim.bound == pytest.approx(expected)


def test_steps_under_a_model_of_several_stresses():
    data, options = lots("steps", 1)
    del data["lot"]
    expected = pinlife.life(data, **options).quantile.estimate
    options = options | {
        "acceleration": {"temperature": "arrhenius", "current": "inverse_power"},
        "use": {"temperature": 60, "current": 1},
        "constants": {"exponent": 2},
    }
    result = pinlife.life({**data, "current": np.full(80, 3.0)}, **options)
    assert result.quantile.estimate == pytest.approx(9 * expected)
    with pytest.raises(pinlife.InputError, match="current differs"):
        pinlife.life({**data, "current": np.tile([2.0, 3.0], 40)}, **options)
    options["acceleration"]["temperature"] = "larson_miller"
    with pytest.raises(pinlife.InputError, match="no rule for ageing"):
        pinlife.life({**data, "current": np.full(80, 3.0)}, **options)


def test_larson_miller_ages_alike_in_a_mapping():
    data, _ = lots("steps", 1)
    given = {"censored": data["status"] == "running", "steps": STEPS}
    one, other = (
        pinlife.fit(data["time"], "weibull", acceleration=model, **given)
        for model in ("larson_miller", {"temperature": "larson_miller"})
    )
    assert one.params == pytest.approx(other.params)


def test_the_ratio_with_a_weak_share_is_that_of_the_weak_units():
    data, options = lots("weak", 0.6)
    time, failed, b = data["time"], data["status"] == "failed", data["lot"] == "B"
    result = pinlife.life(data, by="lot", **options)

    def loglik(mu, beta, shift):  # every weak unit has failed, so the share drops out
        return stats.weibull_min.logpdf(time, beta, scale=np.exp(mu + shift * b))[failed].sum()

    found = result.to_dict()["by"]["comparison"]["ratios"]["B"]["estimate"]
    assert found == pytest.approx(weibull_ratio(loglik, [4, 1.5, 0.3])[0], rel=1e-3)
    assert "weak units alone" in " ".join(result.to_html().split())
