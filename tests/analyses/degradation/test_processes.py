"""`degradation` by a Wiener or gamma process. All data but the reference sets are simulated."""

import json

import numpy as np
import pytest
from scipy import stats

import pinlife

TIMES = np.array([0, 50, 100, 200, 300, 400, 550, 700, 850, 1000.0])


def paths(units=12, spread=0.0, *, shape=400, noise=0.0, exponent=1.0, speed=1.0, seed=0):
    """Gamma paths from 5 that rise by 3 in 1,000 h, a row for each unit."""
    rng = np.random.default_rng(seed)
    tick = np.diff((TIMES / 1000 * np.reshape(speed, (-1, 1))) ** exponent) * np.ones((units, 1))
    rate = 3 * np.exp(spread * stats.norm.ppf((rng.permutation(units) + 0.5) / units))
    rise = rng.gamma(shape * tick) / shape * rate[:, None]
    return 5 + np.c_[np.zeros(units), rise.cumsum(axis=1)] + rng.normal(0, noise, (units, 10))


def table(values, **by_unit):
    by_unit = by_unit if "connector" in by_unit else {"unit": np.arange(len(values)), **by_unit}
    columns = {name: np.repeat(column, len(TIMES)) for name, column in by_unit.items()}
    return {**columns, "time (h)": np.tile(TIMES, len(values)), "value": values.ravel()}


def analyse(data, method="wiener", **options):
    data = table(data) if isinstance(data, np.ndarray) else data
    return pinlife.degradation(data, method=method, **{"limit": 15, "path": "linear", **options})


def codes(result):
    return {warning.code for warning in result.warnings}


def judged(time):
    return {"time": time, "reliability": 0.9}


@pytest.mark.parametrize(
    ("name", "limit", "method", "params", "loglik", "b10"),
    [
        ("gaas_laser", 10, "wiener", [0.002037907, 0.01265967], 45.51955, 4363.487),
        ("gaas_laser", 10, "gamma", [0.02878358, 0.07080102], 69.63518, 4399.136),
        ("terminal_cracks", 0.4, "wiener", [0.376, 0.08104155], 202.0633, 0.7985293),
        ("terminal_cracks", 0.4, "gamma", [20.09201, 0.01871391], 215.8214, 0.7998547),
    ],
)
def test_reference_fits(reference_data, name, limit, method, params, loglik, b10):
    result = analyse(reference_data / f"{name}.csv", method, limit=limit)
    found = [*result.model.params.values(), result.model.loglik, result.quantile.estimate]
    assert found == pytest.approx([*params, loglik, b10], rel=1e-6)
    assert ("units_differ" in codes(result)) == (name == "gaas_laser")


@pytest.mark.parametrize("method", ["wiener", "gamma"])
def test_a_good_connector_passes_and_units_that_differ_do_not(method):
    assert analyse(paths(), method, **judged(2700)).verdict == "met"
    result = analyse(paths(spread=0.3), method, **judged(2400))  # the true B10 is 2,260 h
    assert result.claim.checks[0].verdict == "met"
    assert result.verdict != "met"
    assert result.claim.decided_by == "units"


def test_a_far_tail_allows_for_weibull_lives():
    life = stats.weibull_min(4, scale=3333)
    values = paths(20, shape=4000, speed=3333 / life.ppf((np.arange(20) + 0.5) / 20))
    checks = {one.check: one.bound for one in analyse(values, reliability=0.9999).claim.checks}
    assert checks["distributions"] < life.ppf(1e-4) < checks["units"]


def test_meter_noise_does_not_hide_that_units_differ():
    values = paths(spread=0.15, noise=0.3, shape=1e5)
    result = analyse(values, limit=105)
    truth = 100 / 0.003 / np.exp(0.15 * stats.norm.ppf(0.9))
    assert 0.7 * truth < result.claim.bound < truth
    assert result.to_dict()["steps"][0]["random_drift"]["noise"] == pytest.approx(0.3, rel=0.2)


def test_gamma_refuses_falling_readings_and_allows_for_rounding():
    with pytest.raises(pinlife.InputError, match=r"never moves away.*method=.wiener"):
        analyse(paths(noise=0.3), "gamma")
    result = analyse((paths(spread=0.15) * 2).round() / 2, "gamma")
    assert "tied_readings" in codes(result)
    assert "noise" in [check.check for check in result.claim.checks]
    assert 1800 < result.claim.bound < 10 / 0.003 / np.exp(0.15 * stats.norm.ppf(0.9))


def test_falling_and_changes_mirror_rising_readings():
    values = paths()
    rising = analyse(values)
    falling = analyse(20 - values, limit=-10, measure="change", fails="below")
    assert falling.claim.bound == pytest.approx(rising.claim.bound, rel=1e-4)
    assert falling.model.params["drift"] == pytest.approx(-rising.model.params["drift"])


def test_contacts_that_start_near_the_limit_shorten_the_life():
    start = np.linspace(-4, 4, 12)[:, None]
    assert analyse(paths() + start).claim.bound < (10 - 3.2) / 0.003


@pytest.mark.parametrize("method", ["wiener", "gamma"])
def test_acceleration_and_a_power_of_time(method):
    celsius = np.resize([85.0, 105, 125], 30)

    def speed(at):
        return np.exp(0.7 / 8.617333e-5 * (1 / 398.15 - 1 / (at + 273.15)))

    values = paths(30, shape=2000, exponent=0.5, speed=speed(celsius))
    result = analyse(table(values, temperature=celsius), method, path="power", use=60)
    assert result.model.params["activation_energy"] == pytest.approx(0.7, abs=0.03)
    assert result.model.params["path_exponent"] == pytest.approx(0.5, abs=0.02)
    assert result.quantile.estimate == pytest.approx(1000 * (10 / 3) ** 2 / speed(60), rel=0.15)


def test_contacts_and_groups_are_in_series():
    values = paths(shape=30)
    one = analyse(values, reliability=0.9**0.25)
    assert analyse(values, contacts=4).claim.bound == pytest.approx(one.claim.bound, rel=1e-4)
    twice = table(
        np.vstack([values, values]), connector=np.arange(24) % 12, group=np.repeat(["a", "b"], 12)
    )
    assert analyse(twice, contacts={"a": 2, "b": 2}).quantile.estimate == pytest.approx(
        one.quantile.estimate
    )


def test_a_weak_supplier_decides_and_can_be_compared():
    supplier = np.repeat(["A", "B"], [18, 6])
    data = table(paths(24, 0.05, speed=np.where(supplier == "B", 2, 1)), supplier=supplier)
    assert "groups_differ" in codes(analyse(data))
    comparison = analyse(data, by="supplier").to_dict()["by"]["comparison"]
    assert comparison["ratios"]["B"]["estimate"] == pytest.approx(0.5, rel=0.1)


def test_one_weak_position_is_not_averaged_away():
    connector, position = np.divmod(np.arange(120), 20)
    values = paths(120, 0.05, speed=np.where(position == 0, 3, 1))
    result = analyse(table(values, connector=connector, position=position))
    assert result.claim.decided_by == "connectors"
    assert 800 < result.claim.bound < 10 / 0.009


@pytest.mark.parametrize("reading", ["OPEN", ">100", 40.0])
def test_an_open_or_a_jump_counts_as_a_failure(reading):
    values = paths().astype(object)
    values[0, 5:] = reading
    result = analyse(values, **judged(2000))
    assert result.verdict != "met"
    assert result.claim.decided_by == "modes"
    assert result.claim.bound < 1000
    assert "abrupt_failures" in codes(result)


def test_a_path_that_pinlife_chose_must_fit():
    values = paths(shape=4000) + 2 * np.maximum(TIMES / 1000 - 0.7, 0) - 0.6 * (TIMES > 0)
    result = analyse(values, path=None, **judged(500))
    assert (result.verdict, result.claim.bound) == ("not_shown", None)
    assert "path_misfit" in codes(result)
    assert "No usual path fits" in str(result)


@pytest.mark.parametrize(
    ("values", "options", "message"),
    [
        (paths(2), {}, "three or more contacts"),
        (12 - paths(), {}, "do not head for the limit"),
        (5 + np.outer([1, 2, 3], TIMES) / 1000, {}, "exactly on a line.*pseudo_life"),
        (paths(), {"distribution": "weibull"}, "is for pseudo lives"),
        (paths(), {"bounds": "wald"}, "is for pseudo lives"),
        (paths(), {"method": "destructive"}, "is read 10 times"),
    ],
)
def test_refusals_name_the_cause(values, options, message):
    with pytest.raises(pinlife.PinlifeError, match=message):
        analyse(values, **options)


def test_a_stored_result_reads_draws_and_repeats_alike():
    data = table(paths(spread=0.2))
    result = analyse(data, "gamma", path=None, **judged(1000))
    loaded = pinlife.load_result(json.loads(result.to_json()))
    assert str(loaded) == str(result)
    assert "Readings and the model" in loaded.to_html()
    again = pinlife.degradation(data, **result.to_dict()["provenance"]["settings"])
    assert again.claim == result.claim
